//! The correction to a model's choice of heads.

use fastrand::Rng;

use crate::chart::{Pins, Posteriors};
use crate::model::heads::weigh_trees;
use crate::model::linear::{
    Feature, Learner, Tokens, Weights, arc_features, distance_range, features, softmax,
};

const SLOTS: usize = 1 << 18;
const PASSES: usize = 2;
const RATE: f32 = 0.01;
/// The weight of the model's own score.
const TRUST: f32 = 0.8;
const FLOOR: f32 = 1e-3;
const BEST_HEADS: usize = 6;
/// The chart has most of the say, so that a pin moves the arcs that would cross it.
const FREE_SHARE: f32 = 0.2;

struct Candidate {
    head: usize,
    prior: f32,
    features: Vec<Feature>,
}

fn prior(p: f32) -> f32 {
    TRUST * (p + FLOOR).ln()
}

/// The model's best few heads for a word, and its two neighbours.
fn candidates(tokens: &Tokens, posteriors: &Posteriors, dependent: usize) -> Vec<Candidate> {
    let ranked = posteriors.ranked(dependent).into_iter().enumerate();
    let near = ranked.filter(|&(rank, (head, _))| rank < BEST_HEADS || head.abs_diff(dependent) == 1);
    let candidate = |(rank, (head, p)): (usize, (usize, f32))| {
        let (h, d, distance) = (&tokens[head], &tokens[dependent], distance_range(head, dependent));
        let (is_top, mut features) = (head > 0 && posteriors.get(0, head) > 0.5, Vec::new());
        arc_features(tokens, head, dependent, &mut features);
        features!(features, head < dependent;
            60: [], 61: [d.upos], 62: [d.upos, distance], 63: [h.upos, d.upos, distance], 64: [d.form, distance],
            65: [d.suffix, h.upos, distance == 1], 66: [d.upos, rank.min(2)], 67: [d.form, rank.min(2)],
            68: [h.form, distance == 1], 69: [d.upos, is_top],
        );
        Candidate { head, prior: prior(p), features }
    };
    near.map(candidate).collect()
}

pub struct ArcCase {
    candidates: Vec<Candidate>,
    answer: usize,
}

impl ArcCase {
    /// `None` if the annotator's head is no candidate.
    pub fn new(tokens: &Tokens, posteriors: &Posteriors, head: usize, dependent: usize) -> Option<Self> {
        let candidates = candidates(tokens, posteriors, dependent);
        Some(Self { answer: candidates.iter().position(|candidate| candidate.head == head)?, candidates })
    }
}

pub struct ArcCorrection {
    weights: Learner,
}

impl ArcCorrection {
    pub fn learn(cases: &[&ArcCase]) -> Self {
        let (mut weights, mut order, mut rng) =
            (Learner::new(SLOTS, RATE), cases.to_vec(), Rng::with_seed(1));
        for _ in 0..PASSES {
            rng.shuffle(&mut order);
            for ArcCase { candidates, answer } in &order {
                let score = |candidate: &Candidate| candidate.prior + weights.score(&candidate.features, 0);
                let mut slopes: Vec<f32> = candidates.iter().map(score).collect();
                softmax(&mut slopes);
                slopes[*answer] -= 1.0;
                for (candidate, slope) in candidates.iter().zip(slopes) {
                    weights.update(&candidate.features, 0, -slope);
                }
            }
        }
        Self { weights }
    }

    /// Corrects the model's `posteriors`, which were given the same pins.
    pub fn apply(&self, tokens: &Tokens, posteriors: &Posteriors, pins: &Pins) -> Posteriors {
        let n = posteriors.words();
        let scores_of = |dependent: usize| {
            let candidates = candidates(tokens, posteriors, dependent);
            let changes: Vec<f32> =
                candidates.iter().map(|candidate| self.weights.score(&candidate.features, 0)).collect();
            // A head that is no candidate gains no more than any that is.
            let least = changes.iter().copied().fold(f32::MAX, f32::min);
            let mut scores: Vec<f32> = posteriors.row(dependent).iter().map(|&p| prior(p) + least).collect();
            for (candidate, change) in candidates.iter().zip(changes) {
                scores[candidate.head] += change - least;
            }
            scores
        };
        let scores: Vec<Vec<f32>> = (1..=n).map(scores_of).collect();
        weigh_trees(n, pins, FREE_SHARE, |head, dependent| scores[dependent - 1][head])
    }
}
