//! The kind `multi`: a pretrained multilingual encoder scores tags, arcs and relations.
//!
//! The base is trained by the recipe in `models/recipe`. Adapting it to a treebank happens here.

mod adapt;
mod base;
mod build;
mod encoder;
mod labels;
mod language;
mod network;
mod reading;
mod recent;
mod scorer;
mod spellings;
mod tagging;
#[cfg(test)]
mod tests;
mod tuning;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(super) use adapt::{encode_all, load as load_adapted, train as train_adapted};
pub(super) use base::{Base, Trouble};
pub use build::{LanguageData, build as build_multi};
pub use encoder::{cache_folder, convert_encoder, encoder_path, is_encoder_intact};
pub(super) use language::{Language, Languages};
#[cfg(test)]
pub use tests::tiny;

use super::tokenizer::{Guide, Segmented, Tokenizer};
use super::training::{Example, TrainError};

pub const MULTI: &str = "multi";

/// What an adapted model records of its base.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Origin {
    checksum: String,
    /// The base's language that the treebank is in, if any.
    language: Option<usize>,
    /// Whether the treebank has the multiword tokens that the base would give it.
    follows_multiwords: bool,
}

impl Origin {
    pub fn checksum(&self) -> &str {
        &self.checksum
    }

    pub fn language(&self) -> Language {
        Language::Named(self.language)
    }
}

/// The base that a model is, or was adapted from.
#[derive(Clone)]
pub(super) struct Based {
    base: Arc<Base>,
    /// `None` in the base itself.
    origin: Option<Origin>,
}

impl Based {
    pub fn new(base: Arc<Base>, origin: Option<Origin>) -> Self {
        let origin = origin.map(|origin| Origin {
            language: origin.language.filter(|&l| l < base.languages().len()),
            ..origin
        });
        Self { base, origin }
    }

    /// Finds the treebank's language, and learns its tokeniser as a correction of that language's.
    pub fn adapt(
        base: &Arc<Base>,
        language: Language,
        examples: &[Example],
    ) -> Result<(Self, Tokenizer), TrainError> {
        let sample = || examples.iter().step_by(examples.len() / 200 + 1);
        let language = base.languages().detect(&language::text_of(sample()), language, |_| true);
        let (mut proposed, mut followed) = (0, 0);
        for example in sample() {
            let sentences = base.tokenize(&language::text_of([example]), Language::Named(language));
            for token in
                sentences.iter().flat_map(|sentence| &sentence.tokens).filter(|token| token.words.len() > 1)
            {
                proposed += 1;
                followed += usize::from(
                    example.tokens.iter().any(|own| own.form == token.form && own.words.len() > 1),
                );
            }
        }
        let origin = Origin {
            checksum: base.checksum().into(),
            language,
            follows_multiwords: 2 * followed >= proposed,
        };
        let based = Self::new(base.clone(), Some(origin));
        let known = language.map(|language| base.knowledge(language).tokenizer());
        let tokenizer = Tokenizer::train_guided(examples, known, &|text| based.guide(text))?;
        Ok((based, tokenizer))
    }

    pub fn base(&self) -> &Arc<Base> {
        &self.base
    }

    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    fn guide(&self, text: &str) -> Guide {
        match self.origin {
            Some(Origin { language: language @ Some(_), follows_multiwords, .. }) => Guide::from_sentences(
                text,
                self.base.tokenize(text, Language::Named(language)),
                follows_multiwords,
            ),
            _ => Guide::default(),
        }
    }

    /// `own` is an adapted model's tokeniser.
    pub fn tokenize(&self, paragraph: &str, language: Language, own: &Tokenizer) -> Vec<Segmented> {
        match self.origin {
            Some(_) => own.tokenize_with(paragraph, &self.guide(paragraph)),
            None => self.base.tokenize(paragraph, language),
        }
    }
}
