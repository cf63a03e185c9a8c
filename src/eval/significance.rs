//! The paper's paired Monte Carlo test (its section 5.6).
//!
//! Errors within a sentence are not independent, so whole sentences are the unit. Each pass swaps
//! the two systems' results on a random half of them, and looks for a difference as large as the real one.

use rayon::prelude::*;
use serde::Serialize;

use super::scores::{Scores, Share, Tally};

const PASSES: usize = 10_000;
const SEED: u64 = 1996;

/// The two-sided p-value of each difference from another system, where both have that score.
#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    pub against: String,
    pub attachment: Option<f64>,
    pub tagging: Option<f64>,
    pub uas: Option<f64>,
    pub las: Option<f64>,
}

/// For each system, its comparisons with all the others, in their order.
pub fn compare_all(systems: &[Scores]) -> Vec<Vec<Comparison>> {
    let compare = |one: &Scores, other: &Scores| {
        let test = |share: fn(&Tally) -> Share| {
            let pairs = || one.sentences.iter().map(share).zip(other.sentences.iter().map(share));
            let differences = pairs().map(|(a, b)| a.part as i32 - b.part as i32);
            pairs().any(|(a, b)| a.whole > 0 && b.whole > 0).then(|| p_value(differences))
        };
        Comparison {
            against: other.name.clone(),
            attachment: test(|tally| tally.attachment),
            tagging: test(|tally| tally.tagging),
            uas: test(|tally| tally.uas),
            las: test(|tally| tally.las),
        }
    };
    let row = |(index, one): (usize, &Scores)| {
        let others = systems.iter().enumerate().filter(|other| other.0 != index);
        others.map(|(_, other)| compare(one, other)).collect()
    };
    systems.par_iter().enumerate().map(row).collect()
}

/// The observed colouring counts as one more pass, so the result is never 0.
pub fn p_value(differences: impl Iterator<Item = i32>) -> f64 {
    let differences: Vec<i32> = differences.filter(|&difference| difference != 0).collect();
    let observed = differences.iter().sum::<i32>().abs();
    // One random byte colours eight sentences, so their sum under each colouring is tabled.
    let signed_sum = |eight: &[i32], colours: usize| -> i32 {
        eight
            .iter()
            .enumerate()
            .map(|(k, &difference)| if colours >> k & 1 == 1 { -difference } else { difference })
            .sum()
    };
    let sums: Vec<[i32; 256]> = differences
        .chunks(8)
        .map(|eight| std::array::from_fn(|colours| signed_sum(eight, colours)))
        .collect();
    let (mut rng, mut colours) = (fastrand::Rng::with_seed(SEED), vec![0; sums.len()]);
    let as_large = (0..PASSES).filter(|_| {
        rng.fill(&mut colours);
        sums.iter().zip(&colours).map(|(sums, &byte)| sums[usize::from(byte)]).sum::<i32>().abs() >= observed
    });
    (as_large.count() + 1) as f64 / (PASSES + 1) as f64
}
