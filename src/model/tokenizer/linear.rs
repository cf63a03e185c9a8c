//! Logistic regression over hashed features, which makes each of the tokeniser's decisions.

use serde::{Deserialize, Serialize};

use crate::model::linear::AdaGrad;

/// Stored weights are whole multiples of this.
const STEP: f32 = 1.0 / 32.0;
const LARGEST_TABLE: usize = 1 << 19;
const PASSES: usize = 10;
const RATE: f32 = 0.15;
/// How many features in 256 are hidden from each step.
const DROPOUT: u8 = 38;
/// An answer that is this close to right teaches nothing.
const SETTLED: f32 = 0.01;

/// One yes-or-no question about a place in the text.
#[derive(Default)]
pub struct Question {
    /// The log odds of a yes before anything is learned.
    pub prior: f32,
    pub features: Vec<u32>,
}

/// Sets a question's features. Each bracket conjoins its values, and is told from the others by its
/// place in the list, so a change to a list invalidates stored models.
macro_rules! features {
    ($question:expr; $($lists:tt)*) => {{
        $question.features.clear();
        features![$question => $($lists)*];
    }};
    // This form adds to the features.
    ($question:expr => $([$($part:expr),*]),* $(,)?) => {{
        let features = &mut $question.features;
        $(features.push($crate::model::tokenizer::key::mix(&[features.len() as u32, $(u32::from($part)),*]));)*
    }};
}
pub(super) use features;

/// Without weights, the prior decides.
#[derive(Default, Serialize, Deserialize)]
pub struct Classifier {
    weights: Vec<i8>,
}

fn slot(feature: u32, slots: usize) -> usize {
    ((u64::from(feature) * slots as u64) >> 32) as usize
}

impl Classifier {
    pub fn log_odds(&self, question: &Question) -> f32 {
        let weight = |&feature: &u32| self.weights.get(slot(feature, self.weights.len()));
        let sum: i32 = question.features.iter().filter_map(weight).map(|&weight| i32::from(weight)).sum();
        question.prior + sum as f32 * STEP
    }
}

/// Questions with their right answers. All have the same number of features.
#[derive(Default)]
pub struct Answers {
    features: Vec<u32>,
    cases: Vec<(f32, bool)>,
}

impl Answers {
    pub fn push(&mut self, question: &Question, answer: bool) {
        self.features.extend(&question.features);
        self.cases.push((question.prior, answer));
    }

    /// AdaGrad with dropout, which makes the general features learn what the specific ones
    /// would otherwise memorise.
    pub fn learn(&self, seed: u64) -> Classifier {
        if self.cases.is_empty() {
            return Classifier::default();
        }
        let width = self.features.len() / self.cases.len();
        let slots = self.features.len().clamp(1 << 14, LARGEST_TABLE);
        let mut table = vec![(0.0_f32, AdaGrad::default()); slots];
        let mut order: Vec<usize> = (0..self.cases.len()).collect();
        let mut random = fastrand::Rng::with_seed(seed);
        let mut kept = Vec::with_capacity(width);
        let share = 1.0 - f32::from(DROPOUT) / 256.0;
        for _ in 0..PASSES {
            random.shuffle(&mut order);
            for &case in &order {
                let (prior, answer) = self.cases[case];
                let features = self.features[case * width..][..width].iter();
                kept.clear();
                kept.extend(features.filter(|_| random.u8(..) >= DROPOUT).map(|&f| slot(f, slots)));
                let log_odds = prior + kept.iter().map(|&slot| table[slot].0).sum::<f32>();
                let error = f32::from(answer) - 1.0 / (1.0 + (-log_odds).exp());
                // Most cases are easy. Passing over them keeps the table sparse, and so the file small.
                if error.abs() < SETTLED {
                    continue;
                }
                for &slot in &kept {
                    let (weight, history) = &mut table[slot];
                    *weight += history.change(RATE, error);
                }
            }
        }
        Classifier {
            weights: table.iter().map(|(weight, _)| (weight * share / STEP).round() as i8).collect(),
        }
    }
}
