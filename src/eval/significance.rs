//! The paper's paired Monte Carlo test (its section 5.6).
//!
//! Errors within a sentence are not independent, so whole sentences are the unit. Each pass swaps
//! the two systems' results on a random half of them, and looks for a difference as large as the real one.

use rayon::prelude::*;
use serde::Serialize;

use super::scores::{Scores, Share, Tally};

const PASSES: usize = 10_000;
const SEED: u64 = 1996;

/// The p-value of each difference, where both systems have that score.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Values {
    pub attachment: Option<f64>,
    pub tagging: Option<f64>,
    pub uas: Option<f64>,
    pub las: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    pub against: String,
    #[serde(flatten)]
    pub two_sided: Values,
    /// The paper's test, in the direction of the difference that was observed.
    pub one_sided: Values,
}

/// For each system, its comparisons with all the others, in their order.
pub fn compare_all(systems: &[Scores]) -> Vec<Vec<Comparison>> {
    let compare = |one: &Scores, other: &Scores| {
        let test = |share: fn(&Tally) -> Share| {
            let pairs = || one.sentences.iter().map(share).zip(other.sentences.iter().map(share));
            let differences = pairs().map(|(a, b)| a.part as i32 - b.part as i32);
            pairs().any(|(a, b)| a.whole > 0 && b.whole > 0).then(|| p_values(differences))
        };
        let [attachment, tagging] = [test(|tally| tally.attachment), test(|tally| tally.tagging)];
        let [uas, las] = [test(|tally| tally.uas), test(|tally| tally.las)];
        let [one_sided, two_sided] = [0, 1].map(|sides| {
            let [attachment, tagging, uas, las] = [attachment, tagging, uas, las].map(|p| Some(p?[sides]));
            Values { attachment, tagging, uas, las }
        });
        Comparison { against: other.name.clone(), two_sided, one_sided }
    };
    let row = |(index, one): (usize, &Scores)| {
        let others = systems.iter().enumerate().filter(|other| other.0 != index);
        others.map(|(_, other)| compare(one, other)).collect()
    };
    systems.par_iter().enumerate().map(row).collect()
}

/// One-sided, and two-sided. The observed colouring counts as one more pass, so neither is ever 0.
pub fn p_values(differences: impl Iterator<Item = i32>) -> [f64; 2] {
    let differences: Vec<i32> = differences.filter(|&difference| difference != 0).collect();
    let total: i32 = differences.iter().sum();
    let (observed, sign) = (total.abs(), if total < 0 { -1 } else { 1 });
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
    let mut as_large = [1, 1];
    for _ in 0..PASSES {
        rng.fill(&mut colours);
        // The sign makes the result the same whichever system is named first.
        let sum = sign * sums.iter().zip(&colours).map(|(sums, &byte)| sums[usize::from(byte)]).sum::<i32>();
        as_large[0] += usize::from(sum >= observed);
        as_large[1] += usize::from(sum.abs() >= observed);
    }
    as_large.map(|count| count as f64 / (PASSES + 1) as f64)
}
