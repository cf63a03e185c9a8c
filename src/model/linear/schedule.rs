//! Passes over the training sentences, until the held-out ones stop improving.

use fastrand::Rng;

use super::{Learner, Table};
use crate::model::training::{TrainError, TrainingSet};

pub struct Schedule<'a> {
    pub training: &'a TrainingSet<'a>,
    pub stage: &'a str,
    pub slots: usize,
    pub rate: f32,
    /// With nothing held out, exactly this many.
    pub most_passes: usize,
}

impl Schedule<'_> {
    /// Calls `learn` with each index below `count`, in a new order every pass. `right` counts the
    /// held-out decisions that some weights get right. Returns the best weights, and their pass.
    pub fn run(
        &self,
        count: usize,
        mut learn: impl FnMut(&mut Learner, usize, &mut Rng),
        right: impl Fn(&Table) -> usize,
    ) -> Result<(Table, usize), TrainError> {
        /// Counts on a few sentences are too noisy to stop on any sooner.
        const FEWEST_PASSES: usize = 4;
        let mut rng = Rng::with_seed(self.training.options.seed);
        let mut learner = Learner::new(self.slots, self.rate);
        let mut order: Vec<usize> = (0..count).collect();
        let mut best: Option<(Table, usize, usize)> = None;
        for pass in 1..=self.most_passes {
            rng.shuffle(&mut order);
            for (done, &index) in order.iter().enumerate() {
                if done % 64 == 0 {
                    let passes = (pass - 1) as f32 + done as f32 / count as f32;
                    self.training.report(self.stage, passes / self.most_passes as f32)?;
                }
                learn(&mut learner, index, &mut rng);
                learner.step();
            }
            if pass >= FEWEST_PASSES && !self.training.held_out.is_empty() {
                let table = learner.table();
                let score = right(&table);
                match &best {
                    Some((_, at, higher)) if score < *higher && pass > at + 1 => break,
                    Some((_, _, higher)) if score < *higher => {}
                    _ => best = Some((table, pass, score)),
                }
            }
        }
        Ok(best.map_or_else(|| (learner.table(), self.most_passes), |(table, pass, _)| (table, pass)))
    }
}
