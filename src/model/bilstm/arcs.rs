//! From scores to head posteriors.
//!
//! A first pass scores every arc on its own, and prunes. The chart then weighs whole projective
//! trees over the arcs that are left. A word's posterior mixes the chart's with one in which each
//! word chooses freely, and it is the free share that lets arcs cross.

use serde::{Deserialize, Serialize};

use super::net::Encoded;
use crate::chart::{Forest, Part, Pins, Posteriors, Side};
use crate::model::heads::{Beam, choose_freely, mix_with_chart};
use crate::model::linear::{Feature, Tokens, Weights, arc_features, distance_range, features, softmax};

/// The linear model scores longer arcs only to the root.
const LONGEST_ARC: usize = 120;
const TOO_FAR: f32 = -25.0;

fn is_too_far(head: usize, dependent: usize) -> bool {
    head != 0 && head.abs_diff(dependent) > LONGEST_ARC
}

/// Evens out the network's scores before pruning, since it is too sure of itself.
const FIRST_PASS_SHARPNESS: f32 = 0.8;

/// How the network and the linear model are weighed. Fitted on held-out sentences.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Blend {
    pub chart: [f32; 2],
    pub free: [f32; 2],
    /// The odds of the free posterior against the chart's.
    pub free_odds: f32,
}

impl Blend {
    pub const START: Self = Self { chart: [0.6, 0.6], free: [0.6, 0.6], free_odds: 0.3 };
}

/// An arc's features own one weight for any distance, and one for each range of distances.
pub fn arc_columns(head: usize, dependent: usize) -> [usize; 2] {
    [0, distance_range(head, dependent)]
}

/// Replaces `out` with the features that a part has beyond its arc's.
pub fn part_features(tokens: &Tokens, part: Part, out: &mut Vec<Feature>) {
    out.clear();
    add_part_features(tokens, part, out);
}

fn add_part_features(tokens: &Tokens, part: Part, out: &mut Vec<Feature>) {
    match part {
        Part::Attach { head: 0, .. } => {}
        Part::Attach { head, sibling: None, dependent } => {
            let (h, d) = (&tokens[head], &tokens[dependent]);
            features!(out, head < dependent;
                100: [h.upos, d.upos, distance_range(head, dependent)], 101: [h.fine, d.fine],
                102: [h.lemma, d.upos], 103: [h.upos, d.form],
            );
        }
        Part::Attach { head, sibling: Some(sibling), dependent } => {
            let (h, s, d) = (&tokens[head], &tokens[sibling], &tokens[dependent]);
            features!(out, head < dependent;
                110: [h.upos, s.upos, d.upos], 111: [h.upos, s.fine, d.fine], 112: [h.fine, s.inflected, d.inflected],
                113: [s.upos, d.upos, distance_range(sibling, dependent)], 114: [h.upos, s.form, d.upos],
                115: [h.upos, s.upos, d.form], 116: [s.lemma, d.lemma], 117: [h.lemma, s.upos, d.upos],
                118: [h.upos, s.upos, s.marker, d.upos, d.marker],
            );
        }
        Part::Stop { head, side, last: None } => {
            let (h, next) = (&tokens[head], tokens.near(head, if side == Side::Later { 1 } else { -1 }));
            features!(out, side; 120: [h.fine], 121: [h.form, h.upos], 122: [h.fine, next.fine], 123: [h.upos, next.form]);
        }
        Part::Stop { head, side, last: Some(last) } => {
            let (h, l) = (&tokens[head], &tokens[last]);
            let next = tokens.near(last, if side == Side::Later { 1 } else { -1 });
            features!(out, side;
                130: [h.upos, l.upos], 131: [h.fine, l.fine], 132: [h.lemma, l.upos], 133: [h.upos, l.form],
                134: [h.upos, l.upos, next.upos],
            );
        }
    }
}

/// One sentence's arc scores. The linear ones are computed when first needed.
pub struct Arcs<'a, W> {
    tokens: &'a Tokens,
    weights: &'a W,
    net: Option<&'a Encoded>,
    linear: Vec<f32>,
    features: Vec<Feature>,
}

impl<'a, W: Weights> Arcs<'a, W> {
    pub fn new(tokens: &'a Tokens, weights: &'a W, net: Option<&'a Encoded>) -> Self {
        let linear = vec![f32::NAN; (tokens.words() + 1).pow(2)];
        Self { tokens, weights, net, linear, features: Vec::with_capacity(96) }
    }

    pub fn linear(&mut self, head: usize, dependent: usize) -> f32 {
        let score = &mut self.linear[dependent * (self.tokens.words() + 1) + head];
        if score.is_nan() {
            *score = if is_too_far(head, dependent) {
                TOO_FAR
            } else {
                arc_features(self.tokens, head, dependent, &mut self.features);
                self.weights.score_two(&self.features, arc_columns(head, dependent))
            };
        }
        *score
    }

    /// Does `linear` for some arcs, and finds each one's features while the last one's weights are on their way.
    fn score_ahead(&mut self, arcs: &[(usize, usize)]) {
        let (width, mut waiting, mut features) = (self.tokens.words() + 1, None, Vec::with_capacity(96));
        let near = arcs.iter().filter(|&&(head, dependent)| !is_too_far(head, dependent));
        for arc in near.map(Some).chain([None]) {
            let arc = arc.filter(|&&(head, dependent)| self.linear[dependent * width + head].is_nan());
            if let Some(&(head, dependent)) = arc {
                arc_features(self.tokens, head, dependent, &mut features);
                self.weights.prefetch(&features);
            }
            if let Some(&(head, dependent)) = std::mem::replace(&mut waiting, arc) {
                self.linear[dependent * width + head] =
                    self.weights.score_two(&self.features, arc_columns(head, dependent));
            }
            std::mem::swap(&mut features, &mut self.features);
        }
    }

    pub fn part(&mut self, part: Part) -> f32 {
        part_features(self.tokens, part, &mut self.features);
        self.weights.score(&self.features, 0)
    }

    fn blended(&mut self, [net, linear]: [f32; 2], head: usize, dependent: usize) -> f32 {
        net * self.net.map_or(0.0, |encoded| encoded.heads(dependent)[head])
            + linear * self.linear(head, dependent)
    }

    /// Each word's own choice among the heads that the pins leave it.
    pub fn first_pass(&mut self, pins: &Pins, sharpness: f32) -> Posteriors {
        choose_freely(self.tokens.words(), pins, |head, dependent| match self.net {
            Some(encoded) => FIRST_PASS_SHARPNESS * encoded.heads(dependent)[head],
            None => sharpness * self.linear(head, dependent),
        })
    }

    fn chart(&mut self, first: &Posteriors, floors: &[f32], blend: &Blend) -> Option<Posteriors> {
        let allowed = |head, dependent: usize| first.get(head, dependent) > floors[dependent - 1];
        // What is the same in every tree need not be scored: the arc of a word with one candidate,
        // and all on a head's side where no candidate has a rival.
        let n = first.words();
        let contested: Vec<bool> = (1..=n).map(|d| is_contested(first.row(d), floors[d - 1])).collect();
        let (mut open, mut arcs) = (vec![[false; 2]; n + 1], Vec::with_capacity(4 * n));
        for dependent in (1..=n).filter(|dependent| contested[dependent - 1]) {
            for head in (0..=n).filter(|&head| allowed(head, dependent)) {
                open[head][Side::of(head, dependent) as usize] = true;
                arcs.push((head, dependent));
            }
        }
        self.score_ahead(&arcs);
        // The time goes in waiting for memory, so every part's weights are asked for before the first is added.
        let (mut features, mut ends) = (Vec::with_capacity(64 * n), Vec::with_capacity(16 * n));
        let mut forest = Forest::new(n, allowed, |part| {
            let (is_scored, arc) = match part {
                Part::Attach { head, dependent, .. } if contested[dependent - 1] => {
                    (true, self.blended(blend.chart, head, dependent))
                }
                Part::Attach { head, dependent, .. } => (open[head][Side::of(head, dependent) as usize], 0.0),
                Part::Stop { head, side, .. } => (open[head][side as usize], 0.0),
            };
            if is_scored {
                let start = features.len();
                add_part_features(self.tokens, part, &mut features);
                self.weights.prefetch(&features[start..]);
            }
            ends.push(features.len());
            arc
        });
        let mut start = 0;
        for (score, end) in forest.scores_mut().iter_mut().zip(ends) {
            *score += blend.chart[1] * self.weights.score(&features[start..end], 0);
            start = end;
        }
        Some(forest.marginals()?.posteriors())
    }

    /// Lets the linear model redivide what the network gave to the heads in the beam.
    fn rescore(&mut self, row: &mut [f32], floor: f32, dependent: usize, blend: &Blend) {
        let heads: Vec<usize> = (0..row.len()).filter(|&head| row[head] > floor).collect();
        let mass: f32 = heads.iter().map(|&head| row[head]).sum();
        let mut scores: Vec<f32> =
            heads.iter().map(|&head| self.blended(blend.free, head, dependent)).collect();
        softmax(&mut scores);
        heads.into_iter().zip(scores).for_each(|(head, p)| row[head] = mass * p);
    }

    pub fn posteriors(&mut self, pins: &Pins, blend: &Blend) -> Posteriors {
        let n = self.tokens.words();
        let beam = match self.net {
            Some(_) => Beam { least: 0.015, most_heads: 6 },
            None => Beam { least: 0.0005, most_heads: 10 },
        };
        let mut free = self.first_pass(pins, blend.free[1]);
        let free_floors = beam.floors(&free);
        // The chart cannot hold a pin that crosses, so there its word is left to find a stand-in.
        let projective = pins.projective();
        let lifted = (projective != *pins).then(|| self.first_pass(&projective, blend.free[1]));
        let first = lifted.as_ref().unwrap_or(&free);
        let chart = self.chart(
            first,
            &lifted.as_ref().map_or_else(|| free_floors.clone(), |l| beam.floors(l)),
            blend,
        );
        let chart = chart.or_else(|| self.chart(first, &Beam::WIDE.floors(first), blend));
        let share = blend.free_odds / (1.0 + blend.free_odds);
        for dependent in (1..=n).filter(|&dependent| pins.get(dependent).is_none()) {
            let (row, floor) = (free.row_mut(dependent), free_floors[dependent - 1]);
            if self.net.is_some() && is_contested(row, floor) {
                self.rescore(row, floor, dependent, blend);
            }
            if let Some(chart) = &chart {
                mix_with_chart(row, chart.row(dependent), share);
            }
        }
        free
    }
}

fn is_contested(row: &[f32], floor: f32) -> bool {
    row.iter().filter(|&&p| p > floor).count() > 1
}
