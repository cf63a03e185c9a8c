//! Comparing with a gold file, or with another annotator's.

mod comparison;
mod file;
mod pairing;
mod score;

pub use comparison::{Comparison, unaligned};
pub use file::{Gold, GoldSentence};
pub use pairing::{Pairing, Unpaired};
pub use score::Score;
