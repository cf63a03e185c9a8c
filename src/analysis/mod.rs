//! Sentence in; findings, alternatives and edits out.

pub mod fill;
