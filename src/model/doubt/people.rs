//! The odds that a person has chosen a wrong head, by a slip or by a misreading.
//!
//! Planted errors only resemble people's. So the last word goes to one small network for all models and
//! languages, which `models/recipe/errors.py` fits on real differences between annotators.

use std::sync::LazyLock;

use serde::Deserialize;

use super::clues::Clues;

/// Something for slips, and for misreadings.
pub type ByKind = [f64; 2];

#[derive(Deserialize)]
struct Network {
    /// For each hidden unit, the weights of the clues and a bias.
    hidden: Vec<Vec<f32>>,
    /// For each kind of error the same, and then the weights of the hidden units.
    outputs: [Vec<f32>; 2],
    rates: ByKind,
}

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    serde_json::from_str(include_str!("../../../models/errors.json")).expect("a test reads the same file")
});

fn weighed(weights: &[f32], inputs: &[f32]) -> f32 {
    weights.iter().zip(inputs).map(|(weight, input)| weight * input).sum()
}

/// The odds of a rival against the annotated head, in a file of the usual roughness.
pub fn odds(clues: &Clues) -> ByKind {
    let mut inputs = [&clues[..], &[1.0]].concat();
    let hidden: Vec<f32> = NETWORK.hidden.iter().map(|unit| weighed(unit, &inputs).tanh()).collect();
    inputs.extend(hidden);
    NETWORK.outputs.each_ref().map(|output| {
        let score = weighed(output, &inputs);
        f64::from(if score.is_nan() { -30.0 } else { score.clamp(-30.0, 30.0) }).exp()
    })
}

/// The mean chance of each kind of error that a word of such a file is given.
pub fn usual_rates() -> ByKind {
    NETWORK.rates
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::doubt::clues::CLUES;

    #[test]
    fn the_network_has_a_weight_for_each_clue() {
        assert!(NETWORK.hidden.iter().all(|unit| unit.len() == CLUES + 1));
        assert!(NETWORK.outputs.iter().all(|output| output.len() == CLUES + 1 + NETWORK.hidden.len()));
    }
}
