//! The steps from arc scores to a tree that both networks share.

use super::linear::{argmax, softmax};
use crate::chart::{Pins, Posteriors, best_spanning_tree, is_tree};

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
