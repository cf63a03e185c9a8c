//! How much the adapted network and the linear model each count, fitted on held-out sentences.

use rayon::prelude::*;

use super::Adapted;
use crate::chart::Pins;
use crate::conll::{Column, Text, Word};
use crate::model::blend::{ScorePairs, fit_pair};
use crate::model::multi::reading::Blends;
use crate::model::training::Example;

/// More words than this only make the fit slower.
const ENOUGH_WORDS: usize = 4000;

/// A few held-out sentences say little, so the weights are held firmly at their start.
const TRUST: f64 = 4.0;

/// The linear model counts for more in a language where the base is guessing.
pub fn start(is_guessing: bool) -> Blends {
    let pair = if is_guessing { [0.6, 0.3] } else { [0.65, 0.15] };
    Blends { tags: pair, heads: pair, relations: pair }
}

#[derive(Default)]
struct Cases {
    tags: Vec<(ScorePairs<Text>, Text)>,
    heads: Vec<(ScorePairs, usize)>,
    relations: Vec<(ScorePairs<Text>, Text)>,
}

fn cases(model: &Adapted, example: &Example) -> Option<Cases> {
    let (heads, mut cases) = (example.tree()?, Cases::default());
    let reading = model.reading(&example.words.iter().map(|word| Word::new(&word.form)).collect::<Vec<_>>());
    let pins = Pins::none(heads.len());
    let pairs = reading.head_pairs(&pins);
    for (word, position) in example.words.iter().zip(1..) {
        let column = if word.upos.is_some() { Column::Upos } else { Column::Xpos };
        cases.tags.extend(word.get(column).map(|tag| (reading.tag_pairs(position, column), tag.into())));
        cases.heads.push((
            (0..=heads.len()).map(|head| (head, pairs(head, position))).collect(),
            heads[position - 1],
        ));
        cases
            .relations
            .extend(word.deprel.clone().map(|relation| (reading.relation_pairs(&heads, position), relation)));
    }
    Some(cases)
}

pub fn fit(model: &Adapted, held_out: &[&Example]) -> Blends {
    let start = model.learned.blends;
    let stride =
        held_out.iter().map(|example| example.words.len()).sum::<usize>().div_ceil(ENOUGH_WORDS).max(1);
    let mut all = Cases::default();
    for more in
        held_out.par_iter().step_by(stride).filter_map(|example| cases(model, example)).collect::<Vec<_>>()
    {
        all.tags.extend(more.tags);
        all.heads.extend(more.heads);
        all.relations.extend(more.relations);
    }
    Blends {
        tags: fit_pair(start.tags, TRUST, &all.tags),
        heads: fit_pair(start.heads, TRUST, &all.heads),
        relations: fit_pair(start.relations, TRUST, &all.relations),
    }
}
