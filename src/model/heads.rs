//! The steps from arc scores to a tree that both networks share.

use super::linear::{argmax, softmax};
use crate::chart::{Forest, Part, Pins, Posteriors, best_spanning_tree, is_tree};

/// Which heads survive the first pass.
#[derive(Clone, Copy)]
pub struct Beam {
    /// As a share of the best head's probability.
    pub least: f32,
    pub most_heads: usize,
}

impl Beam {
    pub const WIDE: Self = Self { least: 1e-7, most_heads: 16 };

    pub fn floors(self, first: &Posteriors) -> Vec<f32> {
        (1..=first.words()).map(|dependent| self.floor(first.row(dependent))).collect()
    }

    /// The lowest probability that stays in the beam.
    fn floor(self, row: &[f32]) -> f32 {
        let floor = row.iter().copied().fold(0.0, f32::max) * self.least;
        if row.iter().filter(|&&p| p > floor).count() <= self.most_heads {
            return floor;
        }
        *row.to_vec().select_nth_unstable_by(self.most_heads, |a, b| b.total_cmp(a)).1
    }
}

/// Each word's own choice among the heads that the pins leave it, by `score(head, dependent)`.
pub fn choose_freely(n: usize, pins: &Pins, mut score: impl FnMut(usize, usize) -> f32) -> Posteriors {
    let mut free = Posteriors::zeros(n);
    let rooted = pins.arcs().any(|(head, _)| head == 0);
    let tops: Vec<usize> = (0..=n).map(|word| pins.top(word)).collect();
    for dependent in 1..=n {
        let row = free.row_mut(dependent);
        if let Some(head) = pins.get(dependent) {
            row[head] = 1.0;
            continue;
        }
        for (head, cell) in row.iter_mut().enumerate() {
            let is_ruled_out = tops[head] == dependent || (head == 0 && rooted);
            *cell = if is_ruled_out { f32::NEG_INFINITY } else { score(head, dependent) };
        }
        softmax(row);
    }
    free
}

/// Mixes the chart's posterior of one word into its free choice, which keeps this `share`.
pub fn mix_with_chart(free: &mut [f32], chart: &[f32], share: f32) {
    // A head that the pins rule out stays out, though the chart may not know of the pin.
    for (p, in_chart) in free.iter_mut().zip(chart).filter(|(p, _)| **p > 0.0) {
        *p = share * *p + (1.0 - share) * in_chart;
    }
    let total: f32 = free.iter().sum::<f32>().max(f32::MIN_POSITIVE);
    free.iter_mut().for_each(|p| *p /= total);
}

/// Each arc's probability, from `score(head, dependent)`: a `free_share` of each word's own choice,
/// and the rest from the chart, which weighs whole trees.
pub fn weigh_trees(
    n: usize,
    pins: &Pins,
    free_share: f32,
    score: impl Fn(usize, usize) -> f32,
) -> Posteriors {
    const BEAM: Beam = Beam { least: 0.002, most_heads: 8 };
    // The chart cannot hold a pin that crosses, so there its word is left to find a stand-in.
    let (mut free, first) = (choose_freely(n, pins, &score), choose_freely(n, &pins.projective(), &score));
    let chart = |beam: Beam| {
        let floors = beam.floors(&first);
        let allowed = |head, dependent: usize| first.get(head, dependent) > floors[dependent - 1];
        let of_part = |part| {
            if let Part::Attach { head, dependent, .. } = part {
                first.get(head, dependent).ln()
            } else {
                0.0
            }
        };
        Some(Forest::new(n, allowed, of_part).marginals()?.posteriors())
    };
    if let Some(chart) = chart(BEAM).or_else(|| chart(Beam::WIDE)) {
        for dependent in (1..=n).filter(|&dependent| pins.get(dependent).is_none()) {
            mix_with_chart(free.row_mut(dependent), chart.row(dependent), free_share);
        }
    }
    free
}

/// The tree that holds the pins and can expect the most right heads.
pub fn best_tree(posteriors: &Posteriors, pins: &Pins) -> Vec<usize> {
    let n = posteriors.words();
    let heads: Vec<usize> = (1..=n).map(|dependent| argmax(posteriors.row(dependent))).collect();
    if is_tree(&heads) {
        return heads;
    }
    // The logarithm only orders heads that are all but impossible.
    best_spanning_tree(n, pins, |head, dependent| {
        let p = posteriors.get(head, dependent);
        p + 0.01 * (p + 1e-30).ln()
    })
}
