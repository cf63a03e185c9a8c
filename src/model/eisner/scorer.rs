//! A kind's log probability, divided among the parts of a tree.

use super::estimate::{Counts, FLOOR, Weights};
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
        self.counts.probability(factor, self.weights, event)
    }

    /// Model X's log probability of the tagged words, or 0 for a kind that has no such phase.
    pub fn string_score(&self, words: &[Tagged]) -> f64 {
        if !self.recipe.string {
            return 0.0;
        }
        let probability =
            |event| Factor::STRING.map(|factor| self.probability(factor, &event)).iter().product();
        trigrams(words).map(probability).map(f64::ln).sum()
    }

    pub fn tree_score(&self, words: &[Tagged], heads: &[usize]) -> f64 {
        let mut scorer = Scorer::new(*self, words);
        parts_of(heads).into_iter().map(|part| f64::from(scorer.score(part))).sum()
    }
}

/// Scores parts in any order, but fastest in the chart's. A sibling matters only through its short
/// tag, so the scores of the latest arc and the latest head are kept by that.
pub struct Scorer<'a> {
    grammar: Grammar<'a>,
    words: &'a [Tagged],
    arc: (usize, usize),
    /// The product of the factors that the arc takes whatever its sibling.
    arc_probability: f64,
    /// NaN until computed.
    after: [f32; MOST_CLASSES],
    refuser: (usize, Side),
    /// Running sums, outward from the head, of the log probability of saying no to each word.
    refusals: [Vec<f64>; MOST_CLASSES],
}

impl<'a> Scorer<'a> {
    pub fn new(grammar: Grammar<'a>, words: &'a [Tagged]) -> Self {
        Self {
            grammar,
            words,
            arc: (0, 0),
            arc_probability: 1.0,
            after: [f32::NAN; MOST_CLASSES],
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

    fn sequence_probability(&self, event: &Event) -> f64 {
        self.grammar.recipe.sequence.map_or(1.0, |factor| self.grammar.probability(factor, event))
    }

    #[inline]
    fn attach(&mut self, head: usize, sibling: Option<usize>, dependent: usize) -> f32 {
        let (grammar, words) = (self.grammar, self.words);
        if self.arc != (head, dependent) {
            let event = Event::attach(words, head, None, dependent);
            self.arc = (head, dependent);
            self.arc_probability =
                grammar.recipe.arc.iter().map(|&f| grammar.probability(f, &event)).product();
            self.after = [f32::NAN; MOST_CLASSES];
        }
        let class = words[sibling.unwrap_or(0)].short as usize;
        if self.after[class].is_nan() {
            let event = Event::attach(words, head, sibling, dependent);
            self.after[class] = (self.arc_probability * self.sequence_probability(&event)).ln() as f32;
        }
        if !grammar.recipe.refusals {
            return self.after[class];
        }
        let from = place(words, head);
        self.after[class]
            + self.refuse(head, Side::of(from, dependent), sibling, from.abs_diff(dependent) - 1)
    }

    fn stop(&mut self, head: usize, side: Side, last: Option<usize>) -> f32 {
        if self.grammar.recipe.refusals {
            self.refuse(head, side, last, beyond(self.words, place(self.words, head), side).len())
        } else {
            self.sequence_probability(&Event::stop(self.words, head, side, last)).ln() as f32
        }
    }

    /// The score of saying no to every word past `sibling`, as far as `reach` words from the head.
    /// As a difference of running sums it takes constant time, which keeps model A in O(n³).
    fn refuse(&mut self, head: usize, side: Side, sibling: Option<usize>, reach: usize) -> f32 {
        if self.refuser != (head, side) {
            self.refuser = (head, side);
            self.refusals.iter_mut().for_each(Vec::clear);
        }
        let (words, from) = (self.words, place(self.words, head));
        let class = words[sibling.unwrap_or(0)].short as usize;
        if self.refusals[class].is_empty() {
            self.refusals[class].push(0.0);
        }
        while self.refusals[class].len() <= reach {
            let step = self.refusals[class].len();
            let word = if side == Side::Earlier { from - step } else { from + step };
            let no = 1.0 - self.sequence_probability(&Event::attach(words, head, sibling, word));
            let sum = self.refusals[class][step - 1] + no.max(FLOOR).ln();
            self.refusals[class].push(sum);
        }
        let sums = &self.refusals[class];
        (sums[reach] - sums[sibling.map_or(0, |sibling| sibling.abs_diff(from))]) as f32
    }
}
