//! Scores, breakdowns and significance: the CoNLL 2018 measures, those of Eisner (1996), and agreement.

mod agreement;
mod alignment;
mod confusion;
mod holes;
mod prediction;
mod scores;
mod significance;
mod tables;
#[cfg(test)]
mod tests;

pub use agreement::{Agreement, Counts, Measures};
pub use confusion::Confusion;
pub use holes::fill_holes;
pub use prediction::{Tags, predict};
pub use scores::{Scores, score};
pub use significance::compare_all;
pub use tables::{number, row, table, tables};

use crate::conll::{Token, Word};

/// One line of `eval --format json`.
#[derive(serde::Serialize)]
pub struct Report<'a> {
    #[serde(flatten)]
    pub scores: &'a Scores,
    pub significance: &'a [significance::Comparison],
}

/// One sentence, as the gold file or a system has it.
#[derive(Clone, Debug)]
pub struct Parse {
    pub words: Vec<Word>,
    pub tokens: Vec<Token>,
    /// The line that it starts on, from 1.
    pub line: usize,
    /// False for a sentence of the gold file that cannot serve as gold. It still helps to align.
    pub is_scored: bool,
}
