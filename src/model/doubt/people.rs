//! The odds that a person has chosen a wrong head.
//!
//! Planted errors only resemble people's. So the last word goes to one small network for all models and
//! languages, which `models/recipe/errors.py` fits on real differences between annotators.

use std::sync::LazyLock;

use serde::Deserialize;

use super::clues::Clues;

#[derive(Deserialize)]
struct Network {
    /// A row for each hidden unit: its weights, its bias, and its weight in the result.
    hidden: Vec<Vec<f32>>,
    /// The weights straight from the clues to the result, and its bias.
    direct: Vec<f32>,
}

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../../../models/errors.json")).expect("a test reads the same file")
});

fn weighed(weights: &[f32], clues: &Clues) -> f32 {
    weights.iter().zip(clues.iter().chain(&[1.0])).map(|(weight, clue)| weight * clue).sum()
}

/// The odds of a rival against the annotated head, in a file of the usual roughness.
pub fn odds(clues: &Clues) -> f64 {
    let hidden = NETWORK.hidden.iter().map(|unit| weighed(unit, clues).tanh() * unit[clues.len() + 1]);
    let score = hidden.sum::<f32>() + weighed(&NETWORK.direct, clues);
    if score.is_nan() { 0.0 } else { f64::from(score.clamp(-30.0, 30.0)).exp() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::doubt::clues::CLUES;

    #[test]
    fn the_network_has_a_weight_for_each_clue() {
        assert!(
            NETWORK.direct.len() == CLUES + 1 && NETWORK.hidden.iter().all(|unit| unit.len() == CLUES + 2)
        );
    }
}
