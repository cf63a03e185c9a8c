//! The calibrator turns evidence into the probability that an annotation is wrong.
//!
//! It is a choice among hypotheses: the annotation is right, or it should be this other value, or that
//! one. The first hypothesis scores 0, and each other scores a weighted sum of the evidence for it.

use serde::{Deserialize, Serialize};

pub const INPUTS: usize = 16;
pub type Inputs = [f32; INPUTS];

/// A way in which the annotation could be wrong. Several hypotheses may lead to one value.
#[derive(Clone)]
pub struct Hypothesis {
    pub value: usize,
    pub inputs: Inputs,
}

impl Hypothesis {
    /// The first input marks one kind of hypothesis. Only heads have a second kind.
    fn kind(&self) -> usize {
        usize::from(self.inputs[0] == 0.0)
    }

    pub fn is_slip(&self) -> bool {
        self.kind() == 0
    }
}

/// A held-out decision, as it was or with an error planted.
pub struct Case {
    pub hypotheses: Vec<Hypothesis>,
    /// The right value, if the annotated one is wrong.
    pub truth: Option<usize>,
    pub weight: f32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calibrator {
    weights: Inputs,
    /// The confidence from which a doubt is shown by default.
    pub threshold: f64,
}

impl Calibrator {
    /// No doubt that is less probable than this is shown by default.
    const LOWEST_THRESHOLD: f64 = 0.5;

    /// Subtle errors look much like a model's own, so few of those are assumed.
    const MOST_PRESENT: [f64; 2] = [4.0, 0.3];

    pub const fn new(weights: Inputs) -> Self {
        Self { weights, threshold: 0.8 }
    }

    fn score(&self, hypothesis: &Hypothesis) -> f32 {
        let score: f32 =
            hypothesis.inputs.iter().zip(self.weights).map(|(input, weight)| input * weight).sum();
        if score.is_nan() { -60.0 } else { score.clamp(-60.0, 60.0) }
    }

    pub fn odds_of(&self, hypothesis: &Hypothesis) -> f64 {
        f64::from(self.score(hypothesis)).exp()
    }

    /// Each value's odds against the annotated one, highest first.
    pub fn odds(&self, hypotheses: &[Hypothesis]) -> Vec<(usize, f64)> {
        let mut odds: Vec<(usize, f64)> = Vec::new();
        for hypothesis in hypotheses {
            let more = self.odds_of(hypothesis);
            match odds.last_mut().filter(|last| last.0 == hypothesis.value) {
                Some(last) => last.1 += more,
                None => odds.push((hypothesis.value, more)),
            }
        }
        odds.sort_by(|a, b| b.1.total_cmp(&a.1));
        odds
    }

    pub fn confidence(odds: &[(usize, f64)]) -> f64 {
        let total: f64 = odds.iter().map(|odds| odds.1).sum();
        total / (1.0 + total)
    }

    /// Fits the weights by maximum likelihood, held near their start where the cases are few. The
    /// threshold then lets through as many doubts as give `allowed` false ones.
    ///
    /// Held-out sentences have errors of their own, which must not teach the calibrator that a glaring
    /// error is often right. So a case as it was is either sound or one of those, and their number
    /// is fitted too.
    pub fn fit(&self, cases: &[Case], allowed: f64) -> Self {
        const STEPS: usize = 120;
        const PULL: f64 = 2.0;
        let mut calibrator = self.clone();
        // For each kind of hypothesis: the errors that were there already, for each one planted.
        let mut present = [0.2; 2];
        let (mut means, mut squares) = ([0.0; INPUTS], [0.0_f64; INPUTS]);
        let mut odds = Vec::new();
        for step in 0..STEPS {
            let mut slope: [f64; INPUTS] =
                std::array::from_fn(|k| PULL * f64::from(self.weights[k] - calibrator.weights[k]));
            // Expected counts of the errors that were there, and of those planted.
            let (mut found, mut expected) = ([0.2; 2], [1.0; 2]);
            for case in cases {
                odds.clear();
                odds.extend(
                    case.hypotheses.iter().map(|hypothesis| f64::from(calibrator.score(hypothesis).exp())),
                );
                let hypotheses = || case.hypotheses.iter().zip(&odds);
                let agreeing = |hypothesis: &Hypothesis| match case.truth {
                    Some(truth) => f64::from(hypothesis.value == truth),
                    None => present[hypothesis.kind()],
                };
                let all = 1.0
                    + hypotheses()
                        .map(|(hypothesis, odds)| (1.0 + present[hypothesis.kind()]) * odds)
                        .sum::<f64>();
                let right = f64::from(case.truth.is_none())
                    + hypotheses().map(|(hypothesis, odds)| agreeing(hypothesis) * odds).sum::<f64>();
                for (hypothesis, odds) in hypotheses() {
                    let (kind, weight) = (hypothesis.kind(), f64::from(case.weight));
                    let (seen, predicted) =
                        (weight * agreeing(hypothesis) * odds / right, weight * odds / all);
                    found[kind] += if case.truth.is_none() { seen } else { 0.0 };
                    expected[kind] += predicted;
                    let push = seen - (1.0 + present[kind]) * predicted;
                    slope
                        .iter_mut()
                        .zip(hypothesis.inputs)
                        .for_each(|(slope, input)| *slope += push * f64::from(input));
                }
            }
            present = [0, 1].map(|kind| (found[kind] / expected[kind]).min(Self::MOST_PRESENT[kind]));
            let rate = 0.25 * (1.0 - step as f64 / STEPS as f64);
            for k in 0..INPUTS {
                means[k] = 0.8 * means[k] + 0.2 * slope[k];
                squares[k] = 0.9 * squares[k] + 0.1 * slope[k] * slope[k];
                calibrator.weights[k] += (rate * means[k] / (squares[k].sqrt() + 1e-6)) as f32;
            }
        }
        calibrator.threshold = calibrator.threshold_for(cases, present, allowed);
        calibrator
    }

    fn threshold_for(&self, cases: &[Case], present: [f64; 2], mut allowed: f64) -> f64 {
        let alarm = |case: &Case| {
            let real: f64 = case
                .hypotheses
                .iter()
                .map(|hypothesis| present[hypothesis.kind()] * f64::from(self.score(hypothesis).exp()))
                .sum();
            (Self::confidence(&self.odds(&case.hypotheses)), 1.0 / (1.0 + real))
        };
        let mut alarms: Vec<(f64, f64)> =
            cases.iter().filter(|case| case.truth.is_none()).map(alarm).collect();
        alarms.sort_by(|a, b| b.0.total_cmp(&a.0));
        let first_excess = alarms.into_iter().find(|(_, chance_of_being_false)| {
            allowed -= chance_of_being_false;
            allowed < 0.0
        });
        first_excess.map_or(0.0, |alarm| alarm.0).max(Self::LOWEST_THRESHOLD)
    }
}
