//! What the treebank says of each form.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::key::Key;
use crate::model::training::Example;

/// All zero for an unknown form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Entry {
    /// The `tag_id` of its commonest tag. A multiword token counts its last word's.
    pub tag: u8,
    /// Within a sentence it is capitalised 1: seldom, 2: sometimes, 3: mostly.
    pub capitals: u8,
    /// It is a word 1: once, 2: a few times, 3: often.
    pub as_word: u8,
    /// The same, of being a multiword token.
    pub as_multiword: u8,
}

impl Entry {
    pub fn frequency(self) -> u8 {
        self.as_word.max(self.as_multiword)
    }
}

pub fn tag_id(tag: &str) -> u8 {
    (Key::of(tag).id() % 255 + 1) as u8
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Vec<(u32, Entry)>", into = "Vec<(u32, Entry)>")]
pub struct Lexicon(FxHashMap<u32, Entry>);

impl From<Vec<(u32, Entry)>> for Lexicon {
    fn from(entries: Vec<(u32, Entry)>) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl From<Lexicon> for Vec<(u32, Entry)> {
    fn from(lexicon: Lexicon) -> Self {
        let mut entries: Self = lexicon.0.into_iter().collect();
        entries.sort_unstable();
        entries
    }
}

/// One occurrence of a form.
pub struct Occurrence {
    form: u32,
    tag: u8,
    /// Unknown at the start of a sentence.
    is_capitalised: Option<bool>,
    is_multiword: bool,
}

pub fn occurrences(example: &Example) -> impl Iterator<Item = Occurrence> {
    let words = example.words.iter().enumerate().map(|(index, word)| (&word.form, index..index + 1));
    let multiwords = example.tokens.iter().filter(|token| token.words.len() > 1);
    words.chain(multiwords.map(|token| (&token.form, token.words.clone()))).map(|(form, words)| {
        let last = example.words.get(words.end - 1);
        Occurrence {
            form: Key::of(form).id(),
            tag: last.and_then(|word| word.upos.as_ref().or(word.xpos.as_ref())).map_or(0, |tag| tag_id(tag)),
            is_capitalised: (words.start > 0).then(|| form.starts_with(char::is_uppercase)),
            is_multiword: words.len() > 1,
        }
    })
}

#[derive(Default)]
struct Counts {
    tags: Vec<(u8, u32)>,
    by_capital: [u32; 2],
    by_multiword: [u32; 2],
}

impl Lexicon {
    pub fn count<'a>(occurrences: impl Iterator<Item = &'a Occurrence>) -> Self {
        let mut forms = FxHashMap::<u32, Counts>::default();
        for occurrence in occurrences {
            let counts = forms.entry(occurrence.form).or_default();
            match counts.tags.iter_mut().find(|(tag, _)| *tag == occurrence.tag) {
                Some((_, count)) => *count += 1,
                None => counts.tags.push((occurrence.tag, 1)),
            }
            if let Some(is_capitalised) = occurrence.is_capitalised {
                counts.by_capital[usize::from(is_capitalised)] += 1;
            }
            counts.by_multiword[usize::from(occurrence.is_multiword)] += 1;
        }
        let entry = |counts: Counts| {
            let [as_word, as_multiword] = counts
                .by_multiword
                .map(|count| [1, 2, 6].iter().filter(|&&least| count >= least).count() as u8);
            let capitals = match counts.by_capital {
                [0, 0] => 0,
                [small, capital] if small >= 6 * capital => 1,
                [small, capital] if 2 * small >= capital => 2,
                _ => 3,
            };
            let tag = counts.tags.iter().max_by_key(|(_, count)| count).map_or(0, |(tag, _)| *tag);
            Entry { tag, capitals, as_word, as_multiword }
        };
        Self(forms.into_iter().map(|(form, counts)| (form, entry(counts))).collect())
    }

    pub fn get(&self, form: Key) -> Entry {
        self.0.get(&form.id()).copied().unwrap_or_default()
    }
}
