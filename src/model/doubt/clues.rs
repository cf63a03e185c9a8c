//! All that is known of one annotated head and one rival, as numbers. None names a word, so what is learned
//! from them in one language holds in the next.

use std::cell::OnceCell;

use super::annotation::Annotation;
use super::calibrator::Calibrator;
use super::evidence::Evidence;
use crate::chart::Posteriors;
use crate::conll::{Word, universal};
use crate::model::linear::argmax;

/// Their order is part of `models/errors.json`.
pub const CLUES: usize = 44;
pub type Clues = [f32; CLUES];

/// So many of a word's other heads are looked into, of those with this share of the odds.
const MOST_RIVALS: usize = 3;
const LEAST_SHARE: f64 = 0.03;

/// A probability's logarithm, on a scale of about -2 to 0.
fn log(p: f32) -> f32 {
    (p.max(0.0) + 1e-5).ln() / 5.0
}

fn log_odds(odds: f64) -> f32 {
    (odds.clamp(1e-6, 1e6).ln() / 5.0) as f32
}

/// One sentence, as it is annotated now.
pub struct Scene<'a> {
    pub evidence: &'a Evidence<'a>,
    pub calibrator: &'a Calibrator,
    pub tree: &'a Annotation,
    pub words: &'a [Word],
    /// The opinion of the base that the model was adapted from, which has none of the treebank's habits.
    pub base: &'a dyn Fn() -> Option<&'a Posteriors>,
    pub crossing_share: f32,
    pub breaks_rule: bool,
}

impl Scene<'_> {
    /// The clues for each of the strongest rivals of a word's head. `odds` are the calibrator's.
    pub fn rivals(&self, word: usize, odds: &[(usize, f64)]) -> Vec<(usize, Clues)> {
        let Self { evidence, tree, words, .. } = *self;
        let Some((annotated, parser)) = tree.heads[word].zip(evidence.posteriors()) else {
            return Vec::new();
        };
        let total: f64 = odds.iter().map(|odds| odds.1).sum();
        let favourite = Some(argmax(parser.row(word))).filter(|&best| best != annotated && best != word);
        let strong = odds.iter().filter(|odds| odds.1 >= LEAST_SHARE * total).map(|odds| odds.0);
        let mut rivals: Vec<usize> =
            favourite.into_iter().chain(strong.filter(|&head| Some(head) != favourite)).collect();
        rivals.truncate(MOST_RIVALS);

        let (subtree, hypotheses) = (tree.subtree(word), evidence.head_hypotheses(tree, word));
        let [labelled, unlabelled] =
            [true, false].map(|with| evidence.context.heads(tree, word, &subtree, with));
        let crosses = tree.is_crossing(word);
        let uncrossed = OnceCell::new();
        let uncrossed = |head: usize| match tree.crossings(annotated, word) {
            0 => labelled[head],
            _ => uncrossed.get_or_init(|| evidence.context.heads_if_none_crossed(tree, word, &subtree))[head],
        };
        let relation = words[word - 1].deprel.as_deref().map_or("", universal);
        // The probability of the annotated relation under a head, and that of the best.
        let suits = |head: usize| {
            let mut heads = tree.plain_heads();
            heads[word - 1] = head;
            let ranked = evidence.reading.relations(&heads, word);
            let same = ranked.iter().filter(|ranked| universal(&ranked.0) == relation).map(|ranked| ranked.1);
            (same.sum::<f32>(), ranked.first().map_or(0.0, |best| best.1))
        };
        let (suits_annotated, base) = (suits(annotated).0, (self.base)());
        let support = |other: usize| tree.heads[other].map_or(1.0, |head| parser.get(head, other));
        let others = || (1..=tree.words()).filter(move |&other| other != word);
        let disputed: Vec<(usize, usize, usize)> = others()
            .filter_map(|other| Some((other, tree.heads[other]?, argmax(parser.row(other)))))
            .filter(|&(other, head, best)| head != best && tree.tokens[other].landmark != 1 << 16)
            .collect();
        let sureness = others().map(|other| parser.get(argmax(parser.row(other)), other)).sum::<f32>();
        let count = tree.words() as f32;
        let flag = f32::from;
        let clues = |rival: usize| {
            let of_kind = |is_slip: bool| {
                let own = hypotheses.iter().filter(|it| it.value == rival && it.is_slip() == is_slip);
                log_odds(own.map(|it| self.calibrator.odds_of(it)).sum())
            };
            let step = [word, annotated, rival];
            let linked = disputed.iter().filter(|&&(other, head, best)| is_linked(step, [other, head, best]));
            let gains = linked
                .map(|&(other, head, best)| log(parser.get(best, other)) - log(parser.get(head, other)));
            let (linked, gain) = gains.fold((0.0, 0.0), |(count, sum), gain| (count + 1.0, sum + gain));
            let by_base = |head| base.map_or(0.0, |base| log(base.get(head, word)));
            let (suits_rival, best_at_rival) = suits(rival);
            let distance =
                |head: usize| if head == 0 { 0.0 } else { (head.abs_diff(word) as f32).ln() / 2.0 };
            [
                of_kind(true),
                of_kind(false),
                log_odds(total),
                log(parser.get(annotated, word)),
                log(parser.get(rival, word)),
                parser.get(annotated, word),
                parser.get(rival, word),
                log(labelled[annotated]),
                log(labelled[rival]),
                log(unlabelled[annotated]),
                log(unlabelled[rival]),
                log(uncrossed(annotated)),
                log(uncrossed(rival)),
                flag(!tree.can_take(word, rival, &subtree)),
                flag(crosses),
                flag(crosses) * log(self.crossing_share),
                flag(tree.crossings(rival, word) > 0),
                flag(tree.heads[annotated] == Some(rival)),
                flag(tree.heads[rival] == Some(annotated)),
                flag(rival.abs_diff(annotated) == 1),
                flag(tree.tokens[word].landmark == 1 << 16),
                log(suits_annotated),
                log(suits_rival),
                best_at_rival,
                flag(base.is_some()),
                by_base(annotated),
                by_base(rival),
                base.map_or(0.0, |base| base.get(rival, word) - base.get(annotated, word)),
                f32::min(linked, 3.0) / 2.0,
                gain / f32::max(linked, 1.0),
                disputed.len() as f32 / (count + 2.0) * 3.0,
                (sureness + 1.0) / count,
                count.ln() / 3.0,
                distance(annotated),
                distance(rival),
                flag(annotated == 0),
                flag(rival == 0),
                flag(self.breaks_rule),
                if annotated == 0 { 0.0 } else { log(support(annotated)) },
                if rival == 0 { 0.0 } else { log(support(rival)) },
                flag(matches!(relation, "case" | "mark" | "cc" | "det" | "aux" | "cop")),
                flag(matches!(relation, "nmod" | "obl")),
                flag(matches!(relation, "conj" | "parataxis" | "appos")),
                flag(matches!(relation, "acl" | "advcl")),
            ]
        };
        rivals.into_iter().map(|rival| (rival, clues(rival))).collect()
    }
}

/// Whether two moves, each a word with its old and its new head, turn on the same pair of words: two that
/// trade places, or a dependent that changes sides with them.
pub fn is_linked([word, from, to]: [usize; 3], other: [usize; 3]) -> bool {
    let shared = other.iter().filter(|position| [word, from, to].contains(position)).count();
    shared >= 2
}
