//! A sentence while it is being operated on.

use std::ops::{Index, IndexMut};

use super::layers::Layer;
use super::{Outcome, refuse};
use crate::conll::validate::quoted;
use crate::conll::{Column, Dialect, Line, Sentence, Text, WordId, items};

/// A line's identity, which outlasts any change of its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key(pub usize);

pub(super) const ROOT: Key = Key(0);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// A multiword token, with its words.
    Token(Vec<Key>),
    Empty,
    Comment,
    /// Numbering starts again after it.
    Blank,
    #[default]
    Other,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Item {
    pub kind: Kind,
    /// The line that it was read from. A new or moved line has none.
    pub origin: Option<Line>,
    /// ID, HEAD and DEPS are stale here, and are written anew at the end.
    pub cells: Vec<String>,
    pub head: Option<Key>,
    pub deps: Vec<(Key, Text)>,
    /// The white space after a token in the running text.
    pub gap: String,
    /// The words or the empty node that it stood for at the start. A new word has none.
    pub sources: Vec<Key>,
}

pub(super) struct Draft<'a> {
    pub sentence: &'a Sentence,
    /// Indexed by `Key`. The first stands for the root, and then come the sentence's lines.
    pub items: Vec<Item>,
    /// The lines, as they will be.
    pub order: Vec<Key>,
    /// Whether the enhanced graph reached every node at the start, and so must at the end.
    pub was_connected: bool,
    /// What the tokens spelled at the start, for each sentence.
    pub spelled: Vec<String>,
    /// Whether `# text` agreed with the tokens, so that rewriting it loses nothing.
    pub was_aligned: bool,
    pub layers: Vec<Box<dyn Layer>>,
}

impl Index<Key> for Draft<'_> {
    type Output = Item;

    fn index(&self, key: Key) -> &Item {
        &self.items[key.0]
    }
}

impl IndexMut<Key> for Draft<'_> {
    fn index_mut(&mut self, key: Key) -> &mut Item {
        &mut self.items[key.0]
    }
}

impl<'a> Draft<'a> {
    pub fn dialect(&self) -> &'a Dialect {
        self.sentence.dialect()
    }

    pub fn key(line: Line) -> Key {
        Key(line.index() + 1)
    }

    /// A word, by the number that it had at the start.
    pub fn word(&self, word: WordId) -> Outcome<Key> {
        match self.sentence.row(word) {
            Some(row) => Ok(Self::key(row.line)),
            None => refuse(format!("The sentence has no word {word}")),
        }
    }

    /// The lines of each sentence, without the blank ones.
    pub fn parts(&self) -> Vec<Vec<Key>> {
        let parts = self.order.split(|&key| self[key].kind == Kind::Blank);
        parts.filter(|part| !part.is_empty()).map(<[Key]>::to_vec).collect()
    }

    pub fn words_in(&self, part: &[Key]) -> Vec<Key> {
        part.iter().copied().filter(|&key| self[key].kind == Kind::Word).collect()
    }

    pub fn words(&self) -> Vec<Key> {
        self.words_in(&self.order)
    }

    /// The multiword tokens, and the words outside them.
    pub fn tokens_in(&self, part: &[Key]) -> Vec<Key> {
        let mut inside: &[Key] = &[];
        let is_token = |key: &Key| match &self[*key].kind {
            Kind::Token(words) => {
                inside = words;
                true
            }
            Kind::Word => !inside.contains(key),
            _ => false,
        };
        part.iter().copied().filter(is_token).collect()
    }

    /// The multiword token that holds a word, or else the word.
    pub fn token_of(&self, word: Key) -> Key {
        self.order.iter().copied().find(|&key| self.members(key).contains(&word)).unwrap_or(word)
    }

    /// A multiword token's words. Anything else has none.
    pub fn members(&self, token: Key) -> &[Key] {
        match &self[token].kind {
            Kind::Token(words) => words,
            _ => &[],
        }
    }

    pub fn place(&self, key: Key) -> usize {
        self.order.iter().position(|&other| other == key).unwrap_or(self.order.len())
    }

    /// A cell, which is `_` if the dialect lacks it.
    pub fn get(&self, key: Key, column: Column) -> &str {
        self.dialect()
            .place(column)
            .and_then(|place| self[key].cells.get(place))
            .map_or("_", |cell| cell.trim_matches(' '))
    }

    pub fn set(&mut self, key: Key, column: Column, value: impl Into<String>) {
        let value = value.into();
        if let Some(place) = self.dialect().place(column).filter(|_| self.get(key, column) != value) {
            self[key].cells[place] = value;
        }
    }

    pub fn form(&self, key: Key) -> &str {
        self.get(key, Column::Form)
    }

    /// How refusals name a row.
    pub fn name(&self, key: Key) -> String {
        quoted(self.form(key))
    }

    /// The `|`-separated items of FEATS or MISC.
    pub fn list(&self, key: Key, column: Column) -> Vec<String> {
        let cell = self.get(key, column);
        if matches!(cell, "_" | "") { Vec::new() } else { cell.split('|').map(str::to_owned).collect() }
    }

    pub fn set_list(&mut self, key: Key, column: Column, items: &[String]) {
        self.set(key, column, if items.is_empty() { "_".to_owned() } else { items.join("|") });
    }

    /// Adds an item to FEATS or MISC, where the alphabet puts it.
    pub fn add_to_list(&mut self, key: Key, column: Column, item: String) {
        self.set(key, column, items::with(self.get(key, column), &item));
    }

    pub fn insert(&mut self, place: usize, item: Item) -> Key {
        let key = Key(self.items.len());
        self.items.push(item);
        self.order.insert(place, key);
        key
    }

    /// Adds a row that has a FORM and nothing else, as wide as `like`.
    pub fn insert_row(&mut self, place: usize, kind: Kind, form: &str, like: Key) -> Key {
        let cells = vec!["_".to_owned(); self[like].cells.len()];
        let key = self.insert(place, Item { kind, cells, gap: " ".to_owned(), ..Item::default() });
        self.set(key, Column::Form, form);
        key
    }

    pub fn remove(&mut self, key: Key) {
        self.order.retain(|&other| other != key);
    }

    /// A comment's key and value.
    pub fn comment(&self, line: Key) -> Option<(&str, &str)> {
        let text =
            self[line].cells.first().filter(|_| self[line].kind == Kind::Comment)?.strip_prefix('#')?;
        let (key, value) = text.split_once('=').unwrap_or((text, ""));
        Some((key.trim(), value.trim()))
    }

    pub fn find_comment(&self, part: &[Key], key: &str) -> Option<(Key, &str)> {
        part.iter().find_map(|&line| {
            self.comment(line).filter(|&(name, _)| name == key).map(|(_, value)| (line, value))
        })
    }

    pub fn insert_comment(&mut self, place: usize, text: String) {
        self.insert(place, Item { kind: Kind::Comment, cells: vec![text], ..Item::default() });
    }
}

/// A FORM that the user gave, fit for a cell.
pub(super) fn checked_form(form: &str) -> Outcome<String> {
    let form = crate::conll::composed(&form.split_whitespace().collect::<Vec<_>>().join(" "));
    if form.is_empty() { refuse("A word cannot be empty") } else { Ok(form.into()) }
}
