//! A kind's log probability, divided among the parts of a tree.

use super::estimate::{Counts, FLOOR, Memo, Weights};
use super::events::{Event, Tagged, beyond, place, trigrams};
use super::factors::{Factor, Recipe};
use super::table::MOST_CLASSES;
use crate::chart::{Part, Side, parts_of};

/// One kind, with its counts and weights.
#[derive(Clone, Copy)]
pub struct Grammar<'a> {
    pub counts: &'a Counts,
    pub weights: &'a Weights,
    pub recipe: Recipe,
}

impl Grammar<'_> {
    pub fn probability(&self, factor: Factor, event: &Event) -> f64 {
        self.counts.probability(factor, self.weights, event, &mut Memo::default())
    }

    /// Model X's log probability of the tagged words, or 0 for a kind that has no such phase.
    pub fn string_score(&self, words: &[Tagged]) -> f64 {
        if !self.recipe.string {
            return 0.0;
        }
        trigrams(words).map(|event| self.product(&Factor::STRING, &event).ln()).sum()
    }

    fn sequence(&self, event: &Event, memo: &mut Memo) -> f64 {
        self.recipe.sequence.map_or(1.0, |factor| self.counts.probability(factor, self.weights, event, memo))
    }

    fn product(&self, factors: &[Factor], event: &Event) -> f64 {
        factors.iter().map(|&factor| self.probability(factor, event)).product()
    }

    pub fn tree_score(&self, words: &[Tagged], heads: &[usize]) -> f64 {
        let mut scorer = Scorer::new(*self, words);
        parts_of(heads).into_iter().map(|part| f64::from(scorer.score(part))).sum()
    }
}

/// What is known of one dependent under the latest head that asked about it. A sibling matters only
/// through its `short` tag, so values are kept by that, and are NaN until they are computed.
#[derive(Clone)]
struct Arc {
    head: Option<usize>,
    memo: Memo,
    /// The probability of the sequence's factor.
    chances: [f64; MOST_CLASSES],
    /// Its logarithm, with those of the factors that ignore the sibling.
    scores: [f32; MOST_CLASSES],
    /// The product of those other factors.
    others: f64,
}

impl Arc {
    fn new(head: Option<usize>) -> Self {
        Self {
            head,
            memo: Memo::default(),
            chances: [f64::NAN; MOST_CLASSES],
            scores: [f32::NAN; MOST_CLASSES],
            others: f64::NAN,
        }
    }
}

/// Scores parts in any order, but fastest a head at a time, which is the chart's.
pub struct Scorer<'a> {
    grammar: Grammar<'a>,
    words: &'a [Tagged],
    /// By dependent.
    arcs: Vec<Arc>,
    stops: Memo,
    refuser: (usize, Side),
    /// By the sibling's `short` tag: running sums, outward from the refuser, of the log probability
    /// of saying no to each word. They start at the first word that could follow such a sibling.
    refusals: [Vec<f64>; MOST_CLASSES],
}

impl<'a> Scorer<'a> {
    pub fn new(grammar: Grammar<'a>, words: &'a [Tagged]) -> Self {
        let arcs = vec![Arc::new(None); words.len()];
        Self {
            grammar,
            words,
            arcs,
            stops: Memo::default(),
            refuser: (0, Side::Later),
            refusals: Default::default(),
        }
    }

    #[inline]
    pub fn score(&mut self, part: Part) -> f32 {
        match part {
            // The chart's root has no stop of its own, so its one arc carries that.
            Part::Attach { head: 0, dependent, .. } => {
                self.attach(0, None, dependent) + self.stop(0, Side::Earlier, Some(dependent))
            }
            Part::Attach { head, sibling, dependent } => self.attach(head, sibling, dependent),
            Part::Stop { head, side, last } => self.stop(head, side, last),
        }
    }

    fn class(&self, sibling: Option<usize>) -> usize {
        self.words[sibling.unwrap_or(0)].short as usize
    }

    #[inline]
    fn chance(&mut self, head: usize, sibling: Option<usize>, dependent: usize) -> f64 {
        let class = self.class(sibling);
        let arc = &mut self.arcs[dependent];
        if arc.head != Some(head) {
            *arc = Arc::new(Some(head));
        }
        if arc.chances[class].is_nan() {
            arc.chances[class] =
                self.grammar.sequence(&Event::attach(self.words, head, sibling, dependent), &mut arc.memo);
        }
        arc.chances[class]
    }

    #[inline]
    fn attach(&mut self, head: usize, sibling: Option<usize>, dependent: usize) -> f32 {
        let (chance, class) = (self.chance(head, sibling, dependent), self.class(sibling));
        let (grammar, words, arc) = (&self.grammar, self.words, &mut self.arcs[dependent]);
        if arc.others.is_nan() {
            arc.others = grammar.product(grammar.recipe.arc, &Event::attach(words, head, None, dependent))
                * grammar.product(grammar.recipe.spelling, &Event::word(words[dependent]));
        }
        if arc.scores[class].is_nan() {
            arc.scores[class] = (arc.others * chance).ln() as f32;
        }
        let (score, from) = (arc.scores[class], place(words, head));
        if !grammar.recipe.refusals {
            return score;
        }
        score + self.refuse(head, Side::of(from, dependent), sibling, from.abs_diff(dependent) - 1)
    }

    fn stop(&mut self, head: usize, side: Side, last: Option<usize>) -> f32 {
        if self.grammar.recipe.refusals {
            self.refuse(head, side, last, beyond(self.words, place(self.words, head), side).len())
        } else {
            self.grammar.sequence(&Event::stop(self.words, head, side, last), &mut self.stops).ln() as f32
        }
    }

    /// The score of saying no to every word past `sibling`, as far as `reach` words from the head.
    /// As a difference of running sums it takes constant time, which keeps model A in O(n³).
    fn refuse(&mut self, head: usize, side: Side, sibling: Option<usize>, reach: usize) -> f32 {
        if self.refuser != (head, side) {
            self.refuser = (head, side);
            self.refusals.iter_mut().for_each(Vec::clear);
        }
        let (words, class, from) = (self.words, self.class(sibling), place(self.words, head));
        if self.refusals[class].is_empty() {
            let nearest = sibling
                .and_then(|_| beyond(words, from, side).position(|word| words[word].short as usize == class));
            self.refusals[class].resize(nearest.map_or(1, |skipped| skipped + 2), 0.0);
        }
        for step in self.refusals[class].len()..=reach {
            let word = if side == Side::Earlier { from - step } else { from + step };
            let sum =
                self.refusals[class][step - 1] + (1.0 - self.chance(head, sibling, word)).max(FLOOR).ln();
            self.refusals[class].push(sum);
        }
        let sums = &self.refusals[class];
        (sums[reach] - sums[sibling.map_or(0, |sibling| sibling.abs_diff(from))]) as f32
    }
}
