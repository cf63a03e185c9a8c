//! Splitting running text into sentences, tokens and words.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::training::{Example, Lesson, TrainError};
use crate::conll::{Token, Word};

/// One sentence of running text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Segmented {
    pub words: Vec<Word>,
    pub tokens: Vec<Token>,
    /// Each token's bytes in the paragraph. Only white space lies outside them.
    pub spans: Vec<Range<usize>>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tokenizer {}

impl Tokenizer {
    /// `examples` are all the training file's sentences, in their order.
    pub fn train(_examples: &[Example], _lesson: &Lesson) -> Result<Self, TrainError> {
        Ok(Self {})
    }

    pub fn tokenize(&self, paragraph: &str) -> Vec<Segmented> {
        let mut sentence = Segmented::default();
        for (index, form) in paragraph.split_whitespace().enumerate() {
            let start = form.as_ptr().addr() - paragraph.as_ptr().addr();
            sentence.words.push(Word::new(form));
            sentence.tokens.push(Token { form: form.into(), words: index..index + 1, space_after: true });
            sentence.spans.push(start..start + form.len());
        }
        if sentence.words.is_empty() { Vec::new() } else { vec![sentence] }
    }
}
