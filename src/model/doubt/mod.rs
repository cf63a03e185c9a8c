//! How likely each annotated head, relation and tag is to be wrong.
//!
//! Three parts work together. The parser says what it would have chosen. The context model says what the
//! rest of the annotation implies. A calibrator, fitted on held-out sentences, weighs the two. For
//! heads, a network that knows people's errors has the last word, and the file's roughness scales it.

mod annotation;
mod calibration;
mod calibrator;
mod clues;
mod context;
mod decisions;
mod evidence;
mod features;
mod heads;
mod people;
mod profile;
mod review;
mod roughness;
#[cfg(test)]
mod tests;

pub(super) use calibration::Calibration;
pub(super) use context::ContextModel;
pub(super) use heads::{HeadReview, WordClues};
pub(super) use profile::Profile;
pub use profile::{Fit, Mismatch};
pub(super) use review::doubts;
pub use roughness::{Roughness, RoughnessEvidence};

use crate::conll::{Text, WordId};

#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    pub word: WordId,
    pub suggestion: Suggestion,
    /// The estimated chance that the annotation is wrong, in a file of the usual roughness.
    pub confidence: f64,
    /// How much of that, for a head, is the chance of a slip and not of a misreading.
    pub slip_share: f64,
    /// The least confidence, in a file of any roughness, from the sole fact that the arc crosses.
    pub by_crossing: f64,
    /// Whether it is worth showing by default. The rest are mere disagreements, or are part of another.
    pub likely: bool,
    /// Whether the model would choose the annotated head too, and minds only that its arc crosses.
    pub only_crosses: bool,
    /// The word whose doubt stands for the wrong decision that has moved this head too.
    pub part_of: Option<WordId>,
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
