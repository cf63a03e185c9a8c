//! Gathering the doubts about heads into decisions, so that one wrong decision gives one warning.
//!
//! The surest error is mended in a copy, with all that must or should move with it, and the other doubts are
//! weighed again in that copy. What only looked wrong because of the first error then falls away.

use super::annotation::Annotation;
use super::calibration::reattach;
use super::clues::is_linked;
use super::heads::{HeadReview, Move};
use super::roughness::{LIKELY, Roughness};
use super::{Doubt, Suggestion};
use crate::conll::{Text, WordId, universal};

/// A sentence with more decisions than this is not weighed again after each.
const MOST_DECISIONS: usize = 12;
/// A move is part of a decision that it is linked to, if its confidence is this share of the first move's.
const LEAST_SHARE: f64 = 0.5;

fn doubt(step: Move, deprel: Option<Text>, leader: usize) -> Doubt {
    let part_of = Some(WordId::at(leader)).filter(|_| leader != step.word);
    Doubt {
        word: WordId::at(step.word),
        suggestion: Suggestion::Head { head: WordId::at(step.to), deprel },
        confidence: step.confidence,
        slip_share: step.slip_share,
        by_crossing: step.by_crossing,
        likely: step.confidence > LIKELY && !step.only_crosses && part_of.is_none(),
        only_crosses: step.only_crosses,
        part_of,
    }
}

/// Makes one move in `heads`. Returns the other words that it forces to move.
fn force(review: &HeadReview, heads: &mut [usize], step: Move) -> Vec<usize> {
    let tree = review.tree();
    let old_root = tree.dependents[0].first().copied().filter(|_| step.to == 0);
    let is_reversal = review.breaks_rule(step.word) && tree.heads[step.from] == Some(step.to);
    let mut forced = Vec::from_iter(reattach(heads, &tree.subtree(step.word), step.word, step.to));
    if is_reversal {
        // The guidelines give the first word whatever belongs to the whole expression.
        let relation = review.words()[step.word - 1].deprel.as_deref().map(universal);
        let is_one_word = matches!(relation, Some("goeswith" | "fixed" | "flat"));
        let follows = |&other: &usize| other != step.word && (is_one_word || other < step.word);
        forced.extend(
            [step.from].into_iter().chain(tree.dependents[step.from].iter().copied().filter(follows)),
        );
        forced.iter().for_each(|word| heads[word - 1] = step.word);
    } else if let Some(root) = old_root.filter(|_| forced.is_empty()) {
        heads[root - 1] = step.word;
        forced.push(root);
    }
    forced
}

/// Whether `word` stands at or above `other`. The heads may have a cycle.
fn is_above(heads: &[usize], word: usize, other: usize) -> bool {
    std::iter::successors(Some(other), |&at| Some(heads[at.checked_sub(1)?]))
        .take(heads.len() + 1)
        .any(|at| at == word)
}

/// The moves of the decision that starts with `first`, which are taken out of `open`, and the heads after them.
fn gather(review: &HeadReview, first: Move, open: &mut Vec<Move>) -> (Vec<Move>, Vec<usize>) {
    let (mut heads, mut moves) = (review.tree().plain_heads(), vec![first]);
    for word in force(review, &mut heads, first) {
        // A head that must move with a wrong one is as likely to be wrong.
        let from = review.tree().heads[word].unwrap_or(0);
        let own = open.iter().position(|step| step.word == word).map(|index| open.remove(index).to);
        let own = own.filter(|&to| to != 0 && heads[word - 1] != 0 && !is_above(&heads, word, to));
        heads[word - 1] = own.unwrap_or(heads[word - 1]);
        moves.push(Move { word, from, to: heads[word - 1], ..first });
    }
    loop {
        let belongs = |step: &Move| {
            step.confidence >= LEAST_SHARE * first.confidence
                && !step.only_crosses
                && step.to != 0
                && heads[step.word - 1] != 0
                && moves.iter().any(|known| is_linked(known.positions(), step.positions()))
                && !is_above(&heads, step.word, step.to)
        };
        let Some(index) = open.iter().rposition(belongs) else { return (moves, heads) };
        let step = open.remove(index);
        heads[step.word - 1] = step.to;
        moves.push(step);
    }
}

/// Leaves the review with the likely errors mended.
pub fn head_doubts(review: &mut HeadReview) -> Vec<Doubt> {
    let mut open: Vec<Move> = (1..=review.words().len()).filter_map(|word| review.doubt(word)).collect();
    let mut doubts: Vec<Doubt> = Vec::new();
    let relation = |review: &HeadReview, heads: &[usize], word: usize| {
        review.evidence().reading.relation_after_move(heads, word, review.words()[word - 1].deprel.as_deref())
    };
    for _ in 0..MOST_DECISIONS {
        open.sort_by(|a, b| a.confidence.total_cmp(&b.confidence).then(b.word.cmp(&a.word)));
        let may_be_shown = |step: &mut Move| Roughness::may_show(step.confidence);
        let Some(first) = open.pop_if(may_be_shown) else { break };
        let (moves, heads) = gather(review, first, &mut open);
        let mut words = review.words().to_vec();
        for &step in &moves {
            let deprel = relation(review, &heads, step.word);
            (words[step.word - 1].head, words[step.word - 1].deprel) =
                (Some(WordId::at(step.to)), deprel.clone());
            if doubts.iter().all(|known| known.word.position() != step.word) {
                doubts.push(doubt(step, deprel, first.word));
            }
        }
        if first.confidence > LIKELY {
            review.mend(words);
            open = open.iter().filter_map(|step| review.doubt(step.word)).collect();
        }
    }
    let alone = |step: Move| {
        let (tree, mut heads): (&Annotation, _) = (review.tree(), review.tree().plain_heads());
        reattach(&mut heads, &tree.subtree(step.word), step.word, step.to);
        doubt(step, relation(review, &heads, step.word), step.word)
    };
    doubts.extend(open.into_iter().map(alone));
    doubts
}
