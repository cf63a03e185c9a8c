//! What was learned of each language by itself: its spelling, tokens, lemmas and labels.

mod detector;
mod lemmas;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::encoder::Vocabulary;
use super::labels::{Inventory, Labels};
use crate::conll::Word;
use crate::model::tokenizer::{Guide, Segmented, Tokenizer};
use crate::model::training::{Example, TrainError};
use detector::{Grams, Spelling};
pub use lemmas::{Lemmas, plain_lemma};

/// In nats: how much likelier another language must be, for a part of a text to be taken as in it.
const LOYALTY: f32 = 60.0;

/// Which language a text is taken to be in. A number is a place in `Languages`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Language {
    /// Each paragraph or sentence is told by itself.
    #[default]
    Any,
    /// The same, but the text as a whole seems to be in this one, or in none that was learned.
    Mostly(Option<usize>),
    /// The user has named this one, or one that was not learned.
    Named(Option<usize>),
}

#[derive(Default, Serialize, Deserialize)]
pub struct Knowledge {
    tokenizer: Tokenizer,
    lemmas: Lemmas,
    inventory: Inventory,
}

impl Knowledge {
    pub fn tokenizer(&self) -> &Tokenizer {
        &self.tokenizer
    }

    pub fn tokenize(&self, paragraph: &str, vocabulary: &Vocabulary) -> Vec<Segmented> {
        self.tokenizer.tokenize_with(paragraph, &subword_guide(paragraph, vocabulary))
    }

    pub fn lemmas(&self) -> &Lemmas {
        &self.lemmas
    }

    pub fn inventory(&self) -> &Inventory {
        &self.inventory
    }
}

/// The encoder's vocabulary knows far more Chinese, Japanese and Thai words than the treebanks do.
fn subword_guide(text: &str, vocabulary: &Vocabulary) -> Guide {
    Guide::from_subwords(text, |run| vocabulary.lengths(run))
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    code: String,
    name: String,
    spelling: Spelling,
    /// A `Knowledge`, compressed, since a run needs few of them.
    #[serde(with = "serde_bytes")]
    packed: Vec<u8>,
    #[serde(skip)]
    knowledge: OnceLock<Knowledge>,
}

/// The sentences as running text.
pub fn text_of<'a>(examples: impl IntoIterator<Item = &'a Example>) -> String {
    let tokens = examples.into_iter().flat_map(|example| &example.tokens);
    tokens.flat_map(|token| [token.form.as_str(), if token.space_after { " " } else { "" }]).collect()
}

impl Entry {
    fn unpack(&self) -> Option<Knowledge> {
        postcard::from_bytes(&zstd::decode_all(&self.packed[..]).ok()?).ok()
    }

    pub fn learn(
        [code, name]: [&str; 2],
        examples: &[Example],
        held_out: &[Example],
        labels: &Labels,
        vocabulary: &Vocabulary,
    ) -> Result<Self, TrainError> {
        let words: Vec<&Word> = examples.iter().flat_map(|example| &example.words).collect();
        let tokenizer = match Tokenizer::would_be_misled_by(examples) {
            true => Tokenizer::default(),
            false => Tokenizer::train_guided(examples, None, &|text| subword_guide(text, vocabulary))?,
        };
        let knowledge = Knowledge {
            tokenizer,
            lemmas: Lemmas::learn(&words),
            inventory: Inventory::collect(&words, labels),
        };
        let bytes =
            postcard::to_stdvec(&knowledge).map_err(|error| TrainError::Unsuitable(error.to_string()))?;
        Ok(Self {
            code: code.into(),
            name: name.into(),
            spelling: Spelling::learn(&text_of(examples), &text_of(held_out)),
            packed: zstd::bulk::compress(&bytes, 15)
                .map_err(|error| TrainError::Unsuitable(error.to_string()))?,
            knowledge: OnceLock::new(),
        })
    }
}

/// In the order of the network's outputs.
#[derive(Serialize, Deserialize)]
pub struct Languages(Vec<Entry>);

impl Languages {
    pub fn new(entries: Vec<Entry>) -> Self {
        Self(entries)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn find(&self, code: &str) -> Option<usize> {
        self.0.iter().position(|entry| entry.code == code)
    }

    /// UD's code for the language, and its name in English.
    pub fn names(&self, language: usize) -> [&str; 2] {
        [&self.0[language].code, &self.0[language].name]
    }

    pub fn knowledge(&self, language: usize, labels: &Labels) -> &Knowledge {
        let entry = &self.0[language];
        entry.knowledge.get_or_init(|| {
            // The file's checksum has held, so only a file made to do harm comes to the default.
            entry.unpack().filter(|knowledge| knowledge.inventory.is_sound(labels)).unwrap_or_default()
        })
    }

    pub fn tokenizer(&self, language: usize) -> Option<Tokenizer> {
        self.0[language].unpack().map(|knowledge| knowledge.tokenizer)
    }

    /// The text's language, among those that are `possible`. `None` if it is none that was learned.
    pub fn detect(&self, text: &str, expected: Language, possible: impl Fn(usize) -> bool) -> Option<usize> {
        let mostly = match expected {
            Language::Named(language) => return language,
            Language::Mostly(language) => Some(language),
            Language::Any => None,
        };
        let grams = Grams::of(text);
        let is_expected = |language: usize| mostly == Some(Some(language));
        let costs = (0..self.len()).filter(|&language| possible(language) || is_expected(language));
        let costs = costs.map(|language| (language, self.0[language].spelling.cost(&grams)));
        let biased =
            |&(language, cost): &(usize, f32)| cost - if is_expected(language) { LOYALTY } else { 0.0 };
        let (best, cost) = costs.min_by(|a, b| biased(a).total_cmp(&biased(b)))?;
        let is_accepted = !self.0[best].spelling.rejects(&grams, cost);
        match mostly {
            // A line of an unknown language may well pass for one of its relatives.
            Some(None) => None,
            Some(expected) if !is_accepted => expected,
            _ => is_accepted.then_some(best),
        }
    }
}
