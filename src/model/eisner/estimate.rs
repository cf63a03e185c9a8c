//! Probabilities from counts, by backing off along a factor's reductions (the paper's section 3.1).

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::events::{Annotated, Event};
use super::factors::{Factor, LONGEST_LIST, Recipe};
use super::table::{Count, Pruning, Sizes, Subject, Table};
use crate::model::{Kind, TrainError};

/// The paper's shortcut can estimate 0. With a floor instead, some tree is always best, and it is
/// one with the fewest such estimates.
pub const FLOOR: f64 = 1e-12;

/// How far a coarser estimate is trusted, for one kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    /// By factor and reduction: how many observations the estimate of the remaining ones is worth.
    pub back_off: [[f32; LONGEST_LIST - 1]; Factor::COUNT],
    /// Whether a context seen 8 times or more is trusted outright.
    pub shortcut: bool,
    /// Scores are multiplied by this to give posteriors. It never changes the best tree.
    pub sharpness: f32,
}

impl Weights {
    pub const PAPER: Self =
        Self { back_off: [[3.0; LONGEST_LIST - 1]; Factor::COUNT], shortcut: true, sharpness: 1.0 };

    pub fn is_sound(&self) -> bool {
        let mut values = self.back_off.as_flattened().iter().chain([&self.sharpness]);
        values.all(|value| (1e-3..=1e7).contains(value))
    }
}

/// The tables of one or more kinds.
pub struct Counts {
    pub tables: Vec<Table>,
    /// By factor, reduction and disjunct: the table's index.
    lists: [Vec<Vec<usize>>; Factor::COUNT],
}

impl Counts {
    /// Empty tables for everything that these kinds estimate.
    pub fn new(kinds: &[Kind], sizes: Sizes) -> Self {
        let mut subjects = Vec::new();
        let mut lists: [Vec<Vec<usize>>; Factor::COUNT] = Default::default();
        let tree_factors = kinds.iter().flat_map(|&kind| Recipe::of(kind).tree_factors());
        for factor in Factor::STRING.into_iter().chain(tree_factors) {
            let definition = factor.definition();
            let mut index_of = |&context| {
                let subject = Subject { process: definition.process, predicts: definition.predicts, context };
                subjects.iter().position(|&known| known == subject).unwrap_or_else(|| {
                    subjects.push(subject);
                    subjects.len() - 1
                })
            };
            let reductions = definition.reductions.iter();
            lists[factor as usize] =
                reductions.map(|contexts| contexts.iter().map(&mut index_of).collect()).collect();
        }
        Self { tables: subjects.into_iter().map(|subject| Table::new(subject, sizes)).collect(), lists }
    }

    pub fn count(
        &mut self,
        sentences: &[Annotated],
        pruning: Pruning,
        report: impl Fn(f32) -> Result<(), TrainError> + Sync,
    ) -> Result<(), TrainError> {
        let (done, all) = (AtomicUsize::new(0), self.tables.len() as f32);
        self.tables.par_iter_mut().with_max_len(1).try_for_each(|table| {
            let go_on = || report(done.load(Ordering::Relaxed) as f32 / all).is_ok();
            table.count(sentences, pruning, go_on).ok_or(TrainError::Cancelled)?;
            done.fetch_add(1, Ordering::Relaxed);
            Ok(())
        })
    }

    /// The counts in a factor's most specific context.
    pub fn specific(&self, factor: Factor, event: &Event) -> Count {
        self.tables[self.lists[factor as usize][0][0]].get(event)
    }

    pub fn probability(&self, factor: Factor, weights: &Weights, event: &Event) -> f64 {
        // Disjuncts pool their numerators, and their denominators.
        let reductions = self.lists[factor as usize].iter().map(|disjuncts| {
            let counts = disjuncts.iter().map(|&table| self.tables[table].get(event));
            counts.fold((0.0, 0.0), |sum, count| {
                (sum.0 + f64::from(count.hits), sum.1 + f64::from(count.trials))
            })
        });
        back_off(reductions, &weights.back_off[factor as usize], weights.shortcut).max(FLOOR)
    }
}

/// The estimate from each reduction's hits and trials, the least severe first.
#[inline]
pub fn back_off(
    reductions: impl ExactSizeIterator<Item = (f64, f64)>,
    weights: &[f32],
    shortcut: bool,
) -> f64 {
    let last = reductions.len() - 1;
    // The recursion, unrolled: `share` is how much of the answer the remaining reductions decide.
    let (mut estimate, mut share) = (0.0, 1.0);
    for (index, (hits, trials)) in reductions.enumerate() {
        if index == last {
            return estimate + share * (hits + 0.005) / (trials + 0.5);
        }
        if shortcut && trials >= 8.0 {
            return estimate + share * hits / trials;
        }
        let weight = f64::from(weights[index]);
        share /= trials + weight;
        estimate += share * hits;
        share *= weight;
    }
    estimate
}
