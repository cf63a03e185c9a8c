//! What something else says of a text, for the tokeniser to start from.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Segmented;
use super::characters::{Class, is_written_solid};
use super::pieces::Piece;
use crate::conll::Text;

/// What a guide says of the place where a piece starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hint {
    #[default]
    None,
    /// Its place in a subword and that subword's length, as one number. 0 where there is none.
    Subword(u8),
    /// Another tokeniser has no token start here.
    Inside,
    Starts {
        sentence: bool,
        multiword: bool,
    },
}

/// The log odds that another tokeniser is right, before anything is learned.
const TRUST: f32 = 3.0;

impl Hint {
    pub fn starts_token(self) -> Option<bool> {
        matches!(self, Self::Inside | Self::Starts { .. }).then_some(self != Self::Inside)
    }

    pub fn starts_sentence(self) -> Option<bool> {
        self.starts_token().map(|_| matches!(self, Self::Starts { sentence: true, .. }))
    }

    pub fn is_multiword(self) -> Option<bool> {
        self.starts_token().map(|_| matches!(self, Self::Starts { multiword: true, .. }))
    }

    pub fn subword(self) -> u8 {
        if let Self::Subword(place) = self { place } else { 0 }
    }
}

/// The log odds of a yes, where a guide has an `answer`.
pub fn prior(answer: Option<bool>) -> Option<f32> {
    answer.map(|yes| if yes { TRUST } else { -TRUST })
}

/// The default says nothing. A tokeniser must be used with the kind of guide that it learned with.
#[derive(Default)]
pub struct Guide {
    /// One for each byte of the text.
    hints: Vec<Hint>,
    multiwords: FxHashMap<Range<usize>, Vec<Text>>,
}

impl Guide {
    /// `lengths` cuts a run of letters that are written without spaces, and counts each part's characters.
    pub fn from_subwords(text: &str, lengths: impl Fn(&str) -> Vec<usize>) -> Self {
        let mut hints = vec![Hint::Subword(0); text.len()];
        let is_solid = |c: char| {
            is_written_solid(c) && matches!(Class::of(c), Class::Ideograph | Class::Caseless | Class::Symbol)
        };
        for run in text.split(|c| !is_solid(c)).filter(|run| !run.is_empty()) {
            let (start, lengths) = (run.as_ptr().addr() - text.as_ptr().addr(), lengths(run));
            if lengths.iter().sum::<usize>() == run.chars().count() {
                let places = lengths
                    .into_iter()
                    .flat_map(|length| (0..length).map(move |k| 8 * length.min(5) + k.min(4)));
                for ((offset, _), place) in run.char_indices().zip(places) {
                    hints[start + offset] = Hint::Subword(place as u8);
                }
            }
        }
        Self { hints, multiwords: FxHashMap::default() }
    }

    /// From another tokeniser's `sentences` of the text, with or without its multiword tokens.
    pub fn from_sentences(text: &str, sentences: Vec<Segmented>, with_multiwords: bool) -> Self {
        let mut guide = Self { hints: vec![Hint::Inside; text.len()], multiwords: FxHashMap::default() };
        for Segmented { words, tokens, spans } in sentences {
            for (index, (token, span)) in tokens.into_iter().zip(spans).enumerate() {
                let multiword = with_multiwords && token.words.len() > 1;
                guide.hints[span.start] = Hint::Starts { sentence: index == 0, multiword };
                if multiword {
                    guide
                        .multiwords
                        .insert(span, words[token.words].iter().map(|word| word.form.clone()).collect());
                }
            }
        }
        guide
    }

    pub(super) fn hint(&self, offset: usize) -> Hint {
        self.hints.get(offset).copied().unwrap_or_default()
    }

    pub(super) fn mark(&self, mut pieces: Vec<Piece>) -> Vec<Piece> {
        if !self.hints.is_empty() {
            pieces.iter_mut().for_each(|piece| piece.hint = self.hint(piece.span.start));
        }
        pieces
    }

    pub(super) fn words(&self, token: &Piece) -> Option<Vec<Text>> {
        self.multiwords.get(&token.span).cloned()
    }
}
