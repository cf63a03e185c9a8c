//! Passes over the sentences, with Adam.

use fastrand::Rng;
use rayon::prelude::*;

use super::gradient::{Item, Objective};
use crate::model::multi::network::Tape;
use crate::model::multi::tuning::{Part, Tuning};
use crate::model::training::{TrainError, TrainingSet};
use crate::model::vectors::Adam;

/// A step's sentences are dealt into this many shares, whatever the number of threads, so that the
/// result does not depend on it.
const SHARES: usize = 2;
const DROPOUT: f32 = 0.12;

pub struct Descent<'a> {
    pub training: &'a TrainingSet<'a>,
    pub stage: &'a str,
    pub passes: usize,
    /// Scales every part's rate.
    pub pace: f32,
}

/// The highest learning rate, and how strongly the weights are pulled to zero. For an adapter, zero
/// is the base.
fn rate_and_decay(part: Part) -> (f32, f32) {
    match part {
        Part::Encoder => (4e-4, 1.0),
        Part::Scorer => (1e-3, 1.0),
        Part::Spelling => (2e-2, 0.1),
        Part::Labels => (1e-3, 0.0),
    }
}

impl Descent<'_> {
    pub fn run(
        &self,
        objective: &Objective,
        tuning: &mut Tuning,
        items: &[Item],
        rng: &mut Rng,
    ) -> Result<(), TrainError> {
        let words: usize = items.iter().map(|item| item.words.len()).sum();
        let (step_words, total) = ((words / 40).clamp(80, 300), (words * self.passes) as f32);
        let mut adam: Vec<Adam> =
            tuning.tensors().iter().map(|(_, tensor)| Adam::new(tensor.values().len())).collect();
        let mut gradients = [(); SHARES].map(|()| tuning.clone());
        let mut order: Vec<&Item> = Vec::new();
        for _ in 0..self.passes {
            let start = order.len();
            order.extend(items);
            rng.shuffle(&mut order[start..]);
        }
        let (mut order, mut done) = (order.into_iter().peekable(), 0);
        while order.peek().is_some() {
            self.training.report(self.stage, done as f32 / total)?;
            let mut shares: [(usize, Vec<&Item>, u64); SHARES] =
                std::array::from_fn(|_| (0, Vec::new(), rng.u64(..)));
            while let Some(item) = order.next_if(|_| shares[0].0 + shares[SHARES - 1].0 < step_words) {
                (shares[0].0, done) = (shares[0].0 + item.words.len(), done + item.words.len());
                shares[0].1.push(item);
                shares.sort_by_key(|share| share.0);
            }
            gradients.par_iter_mut().zip(&shares).for_each(|(gradient, (_, items, seed))| {
                gradient.tensors().into_iter().for_each(|(_, tensor)| tensor.values_mut().fill(0.0));
                if !items.is_empty() {
                    objective.add_gradient(tuning, items, gradient, &mut Tape::recording(DROPOUT, *seed));
                }
            });
            // The rate rises over the first tenth, and then falls to nearly nothing.
            let progress = done as f32 / total;
            let pace = self.pace * (10.0 * progress).min((1.02 - progress) / 0.92);
            let [first, second] = &mut gradients;
            let sums = first.tensors().into_iter().zip(second.tensors());
            for (((part, tensor), adam), ((_, sum), (_, more))) in
                tuning.tensors().into_iter().zip(&mut adam).zip(sums)
            {
                let (rate, decay) = rate_and_decay(part);
                sum.add(more);
                adam.descend(tensor.values_mut(), 0, sum.values(), pace * rate, decay);
            }
        }
        // Rounded as a file will hold them, so that a model is the same before and after it is saved.
        tuning.tensors().into_iter().for_each(|(_, tensor)| tensor.round());
        Ok(())
    }
}
