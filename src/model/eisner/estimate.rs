//! Probabilities from counts, by backing off along a factor's reductions (the paper's section 3.1).

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::counting::{Pruning, count};
use super::events::{Annotated, Event};
use super::factors::{Factor, LONGEST_LIST, MOST_CONTEXTS, Recipe};
use super::table::{Count, Recent, Sizes, Subject, Table};
use crate::model::{Kind, TrainError};

/// The paper's shortcut can estimate 0. With a floor instead, some tree is always best, and it is
/// one with the fewest such estimates.
pub const FLOOR: f64 = 1e-12;

/// How far a coarser estimate is trusted, for one kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    /// By factor and reduction: how many observations the estimate of the remaining ones is worth.
    pub back_off: [[f32; LONGEST_LIST - 1]; Factor::COUNT],
    /// If not, a context seen 8 times or more is trusted outright, as in the paper.
    pub fitted: bool,
    /// Scores are multiplied by this to give posteriors. It never changes the best tree.
    pub sharpness: f32,
}

impl Weights {
    pub const PAPER: Self =
        Self { back_off: [[3.0; LONGEST_LIST - 1]; Factor::COUNT], fitted: false, sharpness: 1.0 };

    pub fn is_sound(&self) -> bool {
        let mut values = self.back_off.as_flattened().iter().chain([&self.sharpness]);
        values.all(|value| (1e-3..=1e7).contains(value))
    }
}

/// The latest look-ups for one factor.
pub type Memo = [Recent; MOST_CONTEXTS];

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
            let entries = count(table, sentences, pruning, go_on).ok_or(TrainError::Cancelled)?;
            table.fill(&entries);
            done.fetch_add(1, Ordering::Relaxed);
            Ok(())
        })
    }

    /// The counts in a factor's most specific context.
    pub fn specific(&self, factor: Factor, event: &Event) -> Count {
        self.tables[self.lists[factor as usize][0][0]].get(event, &mut Recent::default())
    }

    pub fn probability(&self, factor: Factor, weights: &Weights, event: &Event, memo: &mut Memo) -> f64 {
        let (list, mut recent) = (&self.lists[factor as usize], memo.iter_mut());
        let mut reductions = [(0.0, 0.0); LONGEST_LIST];
        for (disjuncts, sums) in list.iter().zip(&mut reductions) {
            // Disjuncts pool their numerators, and their denominators.
            for (&table, recent) in disjuncts.iter().zip(&mut recent) {
                let count = self.tables[table].get(event, recent);
                *sums = (sums.0 + f64::from(count.hits), sums.1 + f64::from(count.trials));
            }
        }
        back_off(&reductions[..list.len()], &weights.back_off[factor as usize], weights.fitted).max(FLOOR)
    }
}

/// The estimate from each reduction's hits and trials, the least severe first.
#[inline]
pub fn back_off(reductions: &[(f64, f64)], weights: &[f32], fitted: bool) -> f64 {
    let Some((&(hits, trials), finer)) = reductions.split_last() else { return 1.0 };
    finer.iter().zip(weights).rfold((hits + 0.005) / (trials + 0.5), |coarse, (&(hits, trials), &weight)| {
        let weight = match fitted {
            _ if trials == 0.0 => return coarse,
            // One occurrence would multiply a tiny probability many times over, so the rarer an
            // outcome is expected to be, the more observations that expectation is worth.
            true => f64::from(weight) / coarse.sqrt(),
            false if trials >= 8.0 => 0.0,
            false => f64::from(weight),
        };
        (hits + weight * coarse) / (trials + weight)
    })
}
