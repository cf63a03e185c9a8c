//! Weighing a network's scores against a linear model's.

use super::linear::{minimise, softmax};

/// The network's and the linear model's score for each of some values.
pub type ScorePairs<V = usize> = Vec<(V, [f32; 2])>;

pub fn weigh<V>(pairs: &ScorePairs<V>, [net, linear]: [f32; 2]) -> Vec<f32> {
    let mut scores: Vec<f32> = pairs.iter().map(|(_, scores)| net * scores[0] + linear * scores[1]).collect();
    softmax(&mut scores);
    scores
}

pub fn surprise(p: f32) -> f64 {
    // A floor, since some held-out answers are wrong themselves.
    -f64::from(p + 1e-3).ln()
}

/// Each case comes with its answer. `trust` says how firmly the weights are held at their start.
pub fn fit_pair<V: PartialEq>(start: [f32; 2], trust: f64, cases: &[(ScorePairs<V>, V)]) -> [f32; 2] {
    let loss = |&weights: &[f32; 2]| {
        let case = |(pairs, answer): &(ScorePairs<V>, V)| {
            pairs.iter().position(|o| o.0 == *answer).map_or(0.0, |at| surprise(weigh(pairs, weights)[at]))
        };
        cases.iter().map(case).sum::<f64>() + trust * distrust(&weights, &start)
    };
    minimise(start, loss)
}

/// Keeps the weights near their start when there are few sentences to fit them on.
pub fn distrust(weights: &[f32], start: &[f32]) -> f64 {
    weights.iter().zip(start).map(|(weight, start)| f64::from((weight / start).ln().powi(2))).sum()
}
