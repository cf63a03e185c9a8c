//! Words as the paper sees them: lower-cased, with a capitalisation class, and attenuated if unknown.

use compact_str::format_compact;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::table::MOST_WORDS;
use crate::conll::{Text, Word};
use crate::model::Example;

/// The paper attenuates a word throughout the first article that has it. Except in what `convert`
/// writes, a `# newdoc` may be a line or a book, so a run of this many sentences, its mean article, stands in.
pub const SECTION: usize = 11;

/// Upper case keeps these apart from every word.
const NUMBER: &str = "MORPH-NUM";
const SHORT: &str = "MORPH-SHORT";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cap {
    Down,
    Up,
    Init,
    Mixed,
}

pub fn capitalisations(words: &[Word]) -> impl Iterator<Item = Cap> + '_ {
    let first = words.iter().position(|word| word.form.chars().any(char::is_alphanumeric));
    words.iter().enumerate().map(move |(index, word)| {
        let capitals = word.form.chars().filter(|c| c.is_uppercase()).count();
        let starts_with_one = word.form.chars().find(|c| c.is_alphabetic()).is_some_and(char::is_uppercase);
        match capitals {
            0 => Cap::Down,
            1 if starts_with_one && first == Some(index) => Cap::Init,
            2.. if !word.form.chars().any(char::is_lowercase) => Cap::Up,
            _ => Cap::Mixed,
        }
    })
}

pub fn lowercase(form: &str) -> Text {
    if form.is_ascii() { Text::from_str_to_lowercase(form) } else { form.to_lowercase().nfc().collect() }
}

/// The symbol for a lower-cased word's morphological class.
pub fn attenuate(word: &str) -> Text {
    let mut backward = word.chars().rev();
    match (backward.next(), backward.next(), backward.nth(3)) {
        (Some(last), ..) if last.is_numeric() => NUMBER.into(),
        (Some(last), Some(before), Some(_)) => format_compact!("MORPH-{before}{last}"),
        _ => SHORT.into(),
    }
}

/// A word of a sentence, before it has a tag.
#[derive(Clone, Copy)]
pub struct Spelling {
    /// Equal to `class` if the word is unknown.
    pub word: u32,
    pub class: u32,
    pub cap: Cap,
}

/// Words and classes, numbered from 1, the most frequent first.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Vec<Text>", into = "Vec<Text>")]
pub struct Vocabulary {
    entries: Vec<Text>,
    numbers: FxHashMap<Text, u32>,
}

impl From<Vec<Text>> for Vocabulary {
    fn from(entries: Vec<Text>) -> Self {
        Self { numbers: entries.iter().cloned().zip(1..).collect(), entries }
    }
}

impl From<Vocabulary> for Vec<Text> {
    fn from(vocabulary: Vocabulary) -> Self {
        vocabulary.entries
    }
}

impl Vocabulary {
    pub fn learn(examples: &[&Example]) -> Self {
        let words = examples.iter().flat_map(|example| &example.words).map(|word| lowercase(&word.form));
        let entries = words.flat_map(|word| [attenuate(&word), word]).chain([SHORT.into()]);
        super::most_frequent(entries, MOST_WORDS - 1).into()
    }

    /// The number of entries, with the mark.
    pub fn size(&self) -> usize {
        self.entries.len() + 1
    }

    pub fn knows(&self, form: &str) -> bool {
        self.numbers.contains_key(&lowercase(form))
    }

    pub fn spell(&self, words: &[Word]) -> Vec<Spelling> {
        let number = |entry: &str| self.numbers.get(entry).copied();
        let spell = |(word, cap): (&Word, Cap)| {
            let word = lowercase(&word.form);
            // An ending that training never met says no more than a short word's does.
            let class = number(&attenuate(&word)).or_else(|| number(SHORT)).unwrap_or(0);
            Spelling { word: number(&word).unwrap_or(class), class, cap }
        };
        words.iter().zip(capitalisations(words)).map(spell).collect()
    }
}
