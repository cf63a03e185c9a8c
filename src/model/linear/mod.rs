//! Log-linear models over hashed features: the parts that the `crf` kind and error finding share.

mod adagrad;
mod arc_features;
mod hash;
mod minimise;
mod schedule;
mod tokens;
mod weights;

pub use adagrad::AdaGrad;
pub use arc_features::{arc_features, distance_range};
pub(crate) use hash::features;
pub use hash::{Feature, hash_text, mix};
pub use minimise::minimise;
pub use schedule::Schedule;
pub use tokens::{Affixes, Tokens, affixes, shape};
pub use weights::{Learner, Table, Weights};

/// Turns scores into probabilities, and returns the logarithm of their total.
pub fn softmax(scores: &mut [f32]) -> f32 {
    let top = scores.iter().copied().fold(f32::MIN, f32::max);
    let mut total = 0.0;
    for score in scores.iter_mut() {
        *score = if *score - top > -80.0 { (*score - top).exp() } else { 0.0 };
        total += *score;
    }
    let total = total.max(f32::MIN_POSITIVE);
    scores.iter_mut().for_each(|score| *score /= total);
    top + total.ln()
}

/// The index of the first of the highest scores.
pub fn argmax(scores: &[f32]) -> usize {
    let higher =
        |best: (usize, f32), (k, &score): (usize, &f32)| if score > best.1 { (k, score) } else { best };
    scores.iter().enumerate().fold((0, f32::NEG_INFINITY), higher).0
}
