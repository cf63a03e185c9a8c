//! Lossless reading of treebank files, the rules of their format, and edits to a sentence.

mod dialect;
mod sentence;
mod word;

pub use dialect::{Column, Dialect};
pub use sentence::{Sentence, blocks};
pub use word::{Text, Token, Word, WordId};
