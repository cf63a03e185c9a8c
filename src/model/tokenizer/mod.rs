//! Splitting running text into sentences, tokens and words.
//!
//! The text is cut into pieces by Unicode classes. Three classifiers then decide which pieces join
//! into tokens, which tokens stand for several words, and where sentences end. Each starts from a
//! prior that needs no training, and the treebank corrects it.
//!
//! Stored models hold hashes of features, so the features are part of the model file's format.

mod characters;
mod cleaning;
mod guide;
mod key;
mod lexicon;
mod linear;
mod multiwords;
mod patterns;
mod pieces;
mod sentences;
#[cfg(test)]
mod tests;
mod tokens;
mod training;

use std::ops::Range;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::conll::{Text, Token, Word};
use characters::is_blank;
pub use cleaning::Cleaned;
pub(super) use guide::Guide;
use lexicon::Lexicon;
use linear::{Classifier, Question};
use multiwords::{Multiwords, Place};
use pieces::{Cutter, Piece};
use tokens::TokenEnds;

/// One sentence of running text. Its forms have their accents composed, as CoNLL-U requires.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Segmented {
    pub words: Vec<Word>,
    pub tokens: Vec<Token>,
    /// Each token's bytes in the paragraph. Only white space, control characters, byte-order
    /// marks and what `Cleaned` takes out lie outside them.
    pub spans: Vec<Range<usize>>,
}

impl Segmented {
    fn push(&mut self, form: Text, words: Option<Vec<Text>>, span: Range<usize>, space_after: bool) {
        let start = self.words.len();
        match words {
            Some(words) => self.words.extend(words.iter().map(|form| Word::new(form))),
            None => self.words.push(Word::new(&form)),
        }
        self.tokens.push(Token { form, words: start..self.words.len(), space_after });
        self.spans.push(span);
    }
}

/// The default has learned nothing, and splits by Unicode classes.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tokenizer {
    lexicon: Lexicon,
    cutter: Cutter,
    token_ends: TokenEnds,
    multiwords: Multiwords,
    sentence_ends: Classifier,
}

impl Tokenizer {
    pub fn tokenize(&self, paragraph: &str) -> Vec<Segmented> {
        self.tokenize_with(paragraph, &Guide::default())
    }

    pub fn tokenize_with(&self, paragraph: &str, guide: &Guide) -> Vec<Segmented> {
        let tokens = self.token_ends.join(&guide.mark(self.cutter.cut(paragraph)), &self.lexicon);
        let seen = sentences::see(&tokens, &self.lexicon);
        let mut question = Question::default();
        let read = |(index, token): (usize, &Piece)| {
            let form = form(&paragraph[token.span.clone()]);
            let place = Place { form: &form, tokens: &seen, index, lexicon: &self.lexicon };
            let guided = guide.words(token).filter(|_| seen[index].entry.frequency() == 0);
            let words = guided.or_else(|| self.multiwords.expand(&place, &mut question));
            (form, words)
        };
        let forms: Vec<_> = tokens.iter().enumerate().map(read).collect();
        let ends =
            sentences::ends(&self.sentence_ends, &seen, |index| forms[index].1.as_ref().map_or(1, Vec::len));

        let (mut forms, mut start) = (forms.into_iter(), 0);
        let assemble = |end: usize| {
            let mut sentence = Segmented::default();
            sentence.words.reserve(end - start + 2);
            sentence.tokens.reserve(end - start);
            sentence.spans.reserve(end - start);
            for (index, (form, words)) in (start..end).zip(&mut forms) {
                let space_after = tokens.get(index + 1).is_none_or(Piece::is_spaced);
                sentence.push(form, words, tokens[index].span.clone(), space_after);
            }
            start = end;
            sentence
        };
        ends.into_iter().map(assemble).collect()
    }
}

fn form(written: &str) -> Text {
    if written.is_ascii() {
        return written.into();
    }
    written.nfc().map(|c| if is_blank(c) { ' ' } else { c }).collect()
}
