//! Hashed weights: floats while they learn, and one byte each afterwards.

use serde::{Deserialize, Serialize};

use super::{AdaGrad, Feature};
use crate::model::vectors::{LANES, prefetch, vectorised};

/// A feature owns a row of up to this many neighbouring weights, so one cache miss serves them all.
const WIDEST_ROW: usize = 1024;

/// A gradient this small is not worth the collisions that its weights would cause.
const SMALLEST_GRADIENT: f32 = 0.005;

pub trait Weights: Sync {
    /// The sum of one column of the features' rows.
    fn score(&self, features: &[Feature], column: usize) -> f32;

    /// The sum of two columns.
    fn score_two(&self, features: &[Feature], columns: [usize; 2]) -> f32;

    /// The sums of the first `scores.len()` columns.
    fn scores(&self, features: &[Feature], scores: &mut [f32]);

    /// Starts to fetch the rows of features that will soon be scored.
    fn prefetch(&self, features: &[Feature]);
}

#[inline(always)]
fn row(feature: Feature, slots: usize) -> usize {
    (((feature >> 32) * (slots - WIDEST_ROW) as u64) >> 32) as usize
}

/// Trained weights.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "StoredTable")]
pub struct Table {
    step: f32,
    #[serde(with = "serde_bytes")]
    slots: Vec<u8>,
}

#[derive(Deserialize)]
struct StoredTable {
    step: f32,
    #[serde(with = "serde_bytes")]
    slots: Vec<u8>,
}

impl TryFrom<StoredTable> for Table {
    type Error = &'static str;

    fn try_from(StoredTable { step, slots }: StoredTable) -> Result<Self, Self::Error> {
        let sound = slots.len() > WIDEST_ROW && (0.0..=1.0).contains(&step);
        sound.then_some(Self { step, slots }).ok_or("a weight table is malformed")
    }
}

impl Default for Table {
    fn default() -> Self {
        Self { step: 0.0, slots: vec![0; WIDEST_ROW + 1] }
    }
}

impl Table {
    pub const WIDEST_ROW: usize = WIDEST_ROW;
}

impl Weights for Table {
    fn prefetch(&self, features: &[Feature]) {
        features.iter().for_each(|&feature| prefetch(&self.slots[row(feature, self.slots.len())]));
    }

    fn score_two(&self, features: &[Feature], [a, b]: [usize; 2]) -> f32 {
        let weights = |&feature| {
            let row = &self.slots[row(feature, self.slots.len())..];
            i32::from(row[a] as i8) + i32::from(row[b] as i8)
        };
        features.iter().map(weights).sum::<i32>() as f32 * self.step
    }

    fn score(&self, features: &[Feature], column: usize) -> f32 {
        let weight = |&feature| i32::from(self.slots[row(feature, self.slots.len()) + column] as i8);
        features.iter().map(weight).sum::<i32>() as f32 * self.step
    }

    fn scores(&self, features: &[Feature], scores: &mut [f32]) {
        for &feature in features {
            let weights = &self.slots[row(feature, self.slots.len())..][..scores.len()];
            weights.iter().step_by(64).chain(weights.last()).for_each(prefetch);
        }
        scores.fill(0.0);
        let mut sums = [0_i16; WIDEST_ROW];
        // Whole vectors leave no remainder to add one by one.
        let sums = &mut sums.as_chunks_mut::<LANES>().0[..scores.len().div_ceil(LANES)];
        // Sixteen bits hold the sum of 256 bytes.
        vectorised(
            #[inline(always)]
            || {
                for features in features.chunks(256) {
                    for &feature in features {
                        let weights = &self.slots[row(feature, self.slots.len())..];
                        for (sums, weights) in sums.iter_mut().zip(weights.as_chunks::<LANES>().0) {
                            for k in 0..LANES {
                                sums[k] += i16::from(weights[k] as i8);
                            }
                        }
                    }
                    for (score, sum) in scores.iter_mut().zip(sums.as_flattened_mut()) {
                        *score += f32::from(*sum) * self.step;
                    }
                    sums.fill([0; LANES]);
                }
            },
        );
    }
}

/// Weights under training by AdaGrad, averaged over all steps.
pub struct Learner {
    weights: Vec<f32>,
    /// For each weight: its summed squared gradient, and its changes each times their step's number.
    history: Vec<(AdaGrad, f32)>,
    rate: f32,
    steps: f32,
}

impl Learner {
    pub fn new(slots: usize, rate: f32) -> Self {
        let slots = slots.max(1 << 14) + WIDEST_ROW;
        Self { weights: vec![0.0; slots], history: vec![Default::default(); slots], rate, steps: 1.0 }
    }

    /// Moves one column of the features' rows up by `gradient`.
    pub fn update(&mut self, features: &[Feature], column: usize, gradient: f32) {
        if gradient.abs() < SMALLEST_GRADIENT {
            return;
        }
        for &feature in features {
            let slot = row(feature, self.weights.len()) + column;
            let (squares, changes) = &mut self.history[slot];
            let change = squares.change(self.rate, gradient);
            self.weights[slot] += change;
            *changes += change * self.steps;
        }
    }

    /// One step toward `answer`, in a choice among columns that now have these probabilities.
    pub fn update_choice(&mut self, features: &[Feature], mut probabilities: Vec<f32>, answer: usize) {
        probabilities[answer] -= 1.0;
        self.descend(features, &probabilities);
    }

    /// Moves each column down by its slope.
    pub fn descend(&mut self, features: &[Feature], slopes: &[f32]) {
        for (column, slope) in
            slopes.iter().enumerate().filter(|(_, slope)| slope.abs() > 4.0 * SMALLEST_GRADIENT)
        {
            self.update(features, column, -slope);
        }
    }

    /// Marks the end of a sentence, for the average.
    pub fn step(&mut self) {
        self.steps += 1.0;
    }

    /// The averaged weights, rounded to a quarter of the learning rate. Finer steps gain nothing
    /// and compress far worse.
    pub fn table(&self) -> Table {
        let step = self.rate / 4.0;
        let averaged =
            self.weights.iter().zip(&self.history).map(|(weight, past)| weight - past.1 / self.steps);
        let rounded = |weight: f32| (weight / step + 0.5_f32.copysign(weight)) as i8 as u8;
        Table { step, slots: averaged.map(rounded).collect() }
    }
}

impl Weights for Learner {
    fn prefetch(&self, features: &[Feature]) {
        features.iter().for_each(|&feature| prefetch(&self.weights[row(feature, self.weights.len())]));
    }

    fn score_two(&self, features: &[Feature], [a, b]: [usize; 2]) -> f32 {
        let weights = |&feature| {
            let row = &self.weights[row(feature, self.weights.len())..];
            row[a] + row[b]
        };
        features.iter().map(weights).sum()
    }

    fn score(&self, features: &[Feature], column: usize) -> f32 {
        features.iter().map(|&feature| self.weights[row(feature, self.weights.len()) + column]).sum()
    }

    fn scores(&self, features: &[Feature], scores: &mut [f32]) {
        scores.fill(0.0);
        for &feature in features {
            let weights = &self.weights[row(feature, self.weights.len())..];
            scores.iter_mut().zip(weights).for_each(|(score, weight)| *score += weight);
        }
    }
}
