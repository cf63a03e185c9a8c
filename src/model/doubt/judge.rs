//! The judge turns evidence into the probability that an annotation is wrong.
//!
//! It is a choice among stories: the annotation is right, or it should be this other value, or that
//! one. The first story scores 0, and each other scores a weighted sum of the evidence for it.

use serde::{Deserialize, Serialize};

pub const SIGNS: usize = 16;
pub type Signs = [f32; SIGNS];

/// A way in which the annotation could be wrong. Several stories may lead to one value.
#[derive(Clone)]
pub struct Story {
    pub value: usize,
    pub signs: Signs,
}

impl Story {
    /// The first sign marks one kind of story. Only heads have a second kind.
    fn kind(&self) -> usize {
        usize::from(self.signs[0] == 0.0)
    }
}

/// A held-out decision, as it was or with an error planted.
pub struct Case {
    pub stories: Vec<Story>,
    /// The right value, if the annotated one is wrong.
    pub truth: Option<usize>,
    pub weight: f32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Judge {
    weights: Signs,
    /// The confidence from which a doubt is shown by default.
    pub threshold: f64,
}

impl Judge {
    /// No doubt that is less probable than this is shown by default.
    const LOWEST_THRESHOLD: f64 = 0.5;

    /// Subtle errors look much like a model's own, so few of those are assumed.
    const MOST_PRESENT: [f64; 2] = [4.0, 0.3];

    pub const fn new(weights: Signs) -> Self {
        Self { weights, threshold: 0.8 }
    }

    fn score(&self, story: &Story) -> f32 {
        let score: f32 = story.signs.iter().zip(self.weights).map(|(sign, weight)| sign * weight).sum();
        if score.is_nan() { -60.0 } else { score.clamp(-60.0, 60.0) }
    }

    /// Each value's odds against the annotated one, highest first.
    pub fn odds(&self, stories: &[Story]) -> Vec<(usize, f64)> {
        let mut odds: Vec<(usize, f64)> = Vec::new();
        for story in stories {
            let more = f64::from(self.score(story)).exp();
            match odds.last_mut().filter(|last| last.0 == story.value) {
                Some(last) => last.1 += more,
                None => odds.push((story.value, more)),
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
    /// Held-out sentences have errors of their own, which must not teach the judge that a glaring
    /// error is often right. So a case as it was is either sound or one of those, and their number
    /// is fitted too.
    pub fn fit(&self, cases: &[Case], allowed: f64) -> Self {
        const STEPS: usize = 120;
        const PULL: f64 = 2.0;
        let mut judge = self.clone();
        // For each kind of story: the errors that were there already, for each one planted.
        let mut present = [0.2; 2];
        let (mut means, mut squares) = ([0.0; SIGNS], [0.0_f64; SIGNS]);
        let mut odds = Vec::new();
        for step in 0..STEPS {
            let mut slope: [f64; SIGNS] =
                std::array::from_fn(|k| PULL * f64::from(self.weights[k] - judge.weights[k]));
            // Expected counts of the errors that were there, and of those planted.
            let (mut found, mut expected) = ([0.2; 2], [1.0; 2]);
            for case in cases {
                odds.clear();
                odds.extend(case.stories.iter().map(|story| f64::from(judge.score(story).exp())));
                let stories = || case.stories.iter().zip(&odds);
                let agreeing = |story: &Story| match case.truth {
                    Some(truth) => f64::from(story.value == truth),
                    None => present[story.kind()],
                };
                let all =
                    1.0 + stories().map(|(story, odds)| (1.0 + present[story.kind()]) * odds).sum::<f64>();
                let right = f64::from(case.truth.is_none())
                    + stories().map(|(story, odds)| agreeing(story) * odds).sum::<f64>();
                for (story, odds) in stories() {
                    let (kind, weight) = (story.kind(), f64::from(case.weight));
                    let (seen, predicted) = (weight * agreeing(story) * odds / right, weight * odds / all);
                    found[kind] += if case.truth.is_none() { seen } else { 0.0 };
                    expected[kind] += predicted;
                    let push = seen - (1.0 + present[kind]) * predicted;
                    slope
                        .iter_mut()
                        .zip(story.signs)
                        .for_each(|(slope, sign)| *slope += push * f64::from(sign));
                }
            }
            present = [0, 1].map(|kind| (found[kind] / expected[kind]).min(Self::MOST_PRESENT[kind]));
            let rate = 0.25 * (1.0 - step as f64 / STEPS as f64);
            for k in 0..SIGNS {
                means[k] = 0.8 * means[k] + 0.2 * slope[k];
                squares[k] = 0.9 * squares[k] + 0.1 * slope[k] * slope[k];
                judge.weights[k] += (rate * means[k] / (squares[k].sqrt() + 1e-6)) as f32;
            }
        }
        judge.threshold = judge.threshold_for(cases, present, allowed);
        judge
    }

    fn threshold_for(&self, cases: &[Case], present: [f64; 2], mut allowed: f64) -> f64 {
        let alarm = |case: &Case| {
            let real: f64 = case
                .stories
                .iter()
                .map(|story| present[story.kind()] * f64::from(self.score(story).exp()))
                .sum();
            (Self::confidence(&self.odds(&case.stories)), 1.0 / (1.0 + real))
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
