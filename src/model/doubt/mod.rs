//! How likely each annotated head, relation and tag is to be wrong.
//!
//! Three parts work together. The parser says what it would have chosen. The context model says what the
//! rest of the annotation implies. A calibrator, fitted on held-out sentences, weighs the two.

mod annotation;
mod calibration;
mod calibrator;
mod clues;
mod context;
mod evidence;
mod features;
mod people;
mod profile;
mod review;
#[cfg(test)]
mod tests;

pub(super) use calibration::Calibration;
pub(super) use context::ContextModel;
pub(super) use profile::Profile;
pub use profile::{Fit, Mismatch};
pub(super) use review::{doubts, head_clues, rank_heads};

use crate::conll::{Text, WordId};

#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    pub word: WordId,
    pub suggestion: Suggestion,
    /// The estimated chance that the annotation is wrong.
    pub confidence: f64,
    /// Whether it is worth showing by default. The rest are mere disagreements, or follow from the
    /// same wrong decision as one that is shown.
    pub likely: bool,
    /// Whether the model would choose the annotated head too, and minds only that its arc crosses.
    pub only_crosses: bool,
}

/// The best replacement for the doubted cell.
#[derive(Clone, Debug, PartialEq)]
pub enum Suggestion {
    Head {
        head: WordId,
        deprel: Option<Text>,
    },
    Deprel(Text),
    Upos(Text),
    Lemma(Text),
    /// The whole cell.
    Feats(Text),
}

impl Suggestion {
    /// The cell's new text, unless that is a head.
    pub fn value(&self) -> Option<&str> {
        match self {
            Self::Head { .. } => None,
            Self::Deprel(value) | Self::Upos(value) | Self::Lemma(value) | Self::Feats(value) => Some(value),
        }
    }
}
