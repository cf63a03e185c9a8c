//! Running a model on the gold file's tokens.

use rayon::prelude::*;

use super::Parse;
use super::scores::Share;
use crate::brackets::{ANY_REFINEMENT, unrefined};
use crate::chart::Pins;
use crate::conll::{Text, Word, WordId};
use crate::model::{LONGEST_SENTENCE, Model};

/// Scores are sums of rounded terms, so a smaller lead than this is a tie.
const ROUNDING: f64 = 1e-4;

/// The language is told from this many tokens.
const SAMPLE: usize = 500;

/// What a model is told besides the tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tags {
    /// UPOS, XPOS, FEATS and LEMMA.
    Gold,
    /// The paper's true tags: XPOS without what `convert` has added, which the model must still choose.
    Unrefined,
    Predicted,
}

/// The model's parses, and the share of sentences whose gold analysis it would have preferred to
/// the one that its search found.
pub fn predict(model: &Model, gold: &[Parse], tags: Tags) -> (Vec<Parse>, Share) {
    let forms = gold.iter().flat_map(|parse| &parse.tokens).take(SAMPLE);
    let model = &model.clone().expecting(&forms.flat_map(|token| [&token.form, " "]).collect::<String>());
    let predict_some = |some: &[Parse]| -> Vec<_> {
        model.prepare(some.iter().filter(|parse| parse.is_scored).map(|parse| &parse.words[..]));
        some.iter().map(|parse| predict_one(model, parse, tags)).collect()
    };
    let results: Vec<_> = gold.par_chunks(model.batch()).flat_map_iter(predict_some).collect();
    let mut search_error = Share::default();
    results.iter().filter_map(|result| result.1).for_each(|missed| search_error.add(missed));
    (results.into_iter().map(|result| result.0).collect(), search_error)
}

fn predict_one(model: &Model, gold: &Parse, tags: Tags) -> (Parse, Option<bool>) {
    let tagged: Vec<_> =
        gold.words.iter().map(|word| Word { head: None, deprel: None, ..word.clone() }).collect();
    let given = match tags {
        Tags::Gold => tagged.clone(),
        Tags::Unrefined => {
            let open = |word: &Word| Some(Text::from(unrefined(word.xpos.as_ref()?).0) + ANY_REFINEMENT);
            gold.words.iter().map(|word| Word { xpos: open(word), ..Word::new(&word.form) }).collect()
        }
        Tags::Predicted => gold.words.iter().map(|word| Word::new(&word.form)).collect(),
    };
    let with = |words| Parse { words, tokens: gold.tokens.clone(), ..*gold };
    if !gold.is_scored || given.len() > LONGEST_SENTENCE {
        return (with(given), None);
    }
    let reading = model.read(&given);
    let mut words = reading.words().to_vec();
    let heads = reading.best_heads(&Pins::none(words.len()));
    if let Some(heads) = &heads {
        for (index, word) in words.iter_mut().enumerate() {
            word.head = Some(WordId::at(heads[index]));
            word.deprel = reading.best_relation(heads, index + 1);
        }
    }
    let gold_heads: Vec<_> = gold.words.iter().map(|word| word.head.map_or(0, WordId::position)).collect();
    let missed = reading.score(heads.as_ref().unwrap_or(&gold_heads)).and_then(|found| {
        let best =
            if given == tagged { reading.score(&gold_heads) } else { model.read(&tagged).score(&gold_heads) };
        Some(best? > found + ROUNDING)
    });
    (with(words), missed)
}
