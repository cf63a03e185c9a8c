//! Going through one sentence's tags, heads and relations, in that order.

use super::calibrator::Calibrator;
use super::context::LabelModel;
use super::decisions::head_doubts;
use super::evidence::Alternatives;
use super::heads::HeadReview;
use super::{Doubt, Suggestion};
use crate::conll::{Text, Word, WordId, universal};
use crate::model::Model;

fn relation_doubt(model: &Model, review: &HeadReview, heads: &[usize], word: usize) -> Option<Doubt> {
    let evidence = review.evidence();
    let alternatives = evidence.relation_alternatives(review.tree(), heads, review.words(), word)?;
    value_doubt(
        &model.calibration().relation,
        &evidence.context.relations,
        &alternatives,
        word,
        Suggestion::Deprel,
    )
}

fn tag_doubt(model: &Model, review: &HeadReview, word: usize) -> Option<Doubt> {
    let evidence = review.evidence();
    let alternatives = evidence.tag_alternatives(review.tree(), review.words(), word)?;
    value_doubt(&model.calibration().tag, &evidence.context.tags, &alternatives, word, Suggestion::Upos)
}

fn value_doubt(
    calibrator: &Calibrator,
    labels: &LabelModel,
    alternatives: &Alternatives,
    word: usize,
    suggest: fn(Text) -> Suggestion,
) -> Option<Doubt> {
    let odds = calibrator.odds(&alternatives.hypotheses);
    let (general, confidence) = (&labels.values()[odds.first()?.0], Calibrator::confidence(&odds));
    let with_subtype =
        alternatives.ranked.iter().map(|ranked| &ranked.0).find(|value| universal(value) == general);
    (!alternatives.parser_agrees || confidence > 0.5).then(|| Doubt {
        word: WordId::at(word),
        suggestion: suggest(with_subtype.unwrap_or(general).clone()),
        confidence,
        likely: confidence > calibrator.threshold,
        slip_share: 0.0,
        by_crossing: 0.0,
        only_crosses: false,
        part_of: None,
    })
}

pub fn doubts(model: &Model, words: &[Word]) -> Vec<Doubt> {
    // A sentence in another language is no error, even in a file that fits on the whole.
    if words.iter().all(|word| word.upos.is_none() && word.head.is_none()) || model.fit(words).is_foreign() {
        return Vec::new();
    }
    let mut review = HeadReview::new(model, words);
    let tagged = (1..=words.len()).filter(|word| words[word - 1].upos.is_some());
    let mut doubts: Vec<Doubt> = tagged.filter_map(|word| tag_doubt(model, &review, word)).collect();
    // A wrong tag misleads the parser, so the tree is judged with the tag mended.
    if doubts.iter().any(|doubt| doubt.likely) {
        let mut mended = words.to_vec();
        for doubt in doubts.iter().filter(|doubt| doubt.likely) {
            if let Suggestion::Upos(upos) = &doubt.suggestion {
                mended[doubt.word.position() - 1].upos = Some(upos.clone());
            }
        }
        review = HeadReview::new(model, &mended);
    }
    doubts.extend(head_doubts(&mut review));
    let heads = review.tree().plain_heads();
    for (word, position) in words.iter().zip(1..) {
        let is_moved = review.tree().heads[position] != word.head.map(WordId::position);
        let Some(doubt) = (!is_moved).then(|| relation_doubt(model, &review, &heads, position)).flatten()
        else {
            continue;
        };
        if !doubts
            .iter()
            .any(|other| other.word == doubt.word && (other.likely || other.confidence > doubt.confidence))
        {
            doubts.push(doubt);
        }
    }
    doubts.sort_by_key(|doubt| doubt.word);
    doubts
}
