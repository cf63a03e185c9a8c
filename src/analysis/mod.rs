//! Sentence in; findings, alternatives and edits out.
