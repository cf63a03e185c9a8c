//! The ways in which a treebank's multiword tokens divide into words.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::characters::{fold, is_blank};
use super::key::Key;
use crate::conll::Text;

/// No multiword token has more words than this.
const MOST_WORDS: usize = 16;
/// Nor more bytes than this, which bounds the search for its stem.
const LONGEST_FORM: usize = 200;

/// A token `prefix + stem + suffix` stands for `words`, with the stem put into one of them.
/// All is folded. `auxquels` has the prefix `aux`, the words `à` and `les`, and its stem at the end of the second.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Pattern {
    prefix: Text,
    suffix: Text,
    words: Vec<Text>,
    /// The word that takes the stem, and the byte at which it does. Without it, the prefix is the whole token.
    host: Option<(usize, usize)>,
}

pub fn folded(text: &str) -> Text {
    text.chars().map(fold).collect()
}

impl Pattern {
    /// The pattern of this token alone.
    pub fn exact(token: &str, words: Vec<Text>) -> Option<Self> {
        let pattern = Self { prefix: token.into(), suffix: Text::default(), words, host: None };
        pattern.is_sound().then_some(pattern)
    }

    /// An exact pattern, with the longest stretch that the token shares with a word left open.
    pub fn generalised(&self) -> Option<Self> {
        let token = &self.prefix;
        let mut best = (0, 0, 0, 0);
        for (index, word) in self.words.iter().enumerate() {
            for (in_token, _) in token.char_indices() {
                for (in_word, _) in word.char_indices() {
                    let pairs = token[in_token..].chars().zip(word[in_word..].chars());
                    let length = pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
                    if length > best.0 {
                        best = (length, index, in_token, in_word);
                    }
                }
            }
        }
        (best.0 > 0).then(|| self.around(best))?
    }

    /// An exact pattern, with the word that begins or ends the token left open, however short.
    pub fn with_open_ends(&self) -> impl Iterator<Item = Self> {
        let (token, last) = (&self.prefix, self.words.len() - 1);
        let (head, tail) = (&self.words[0], &self.words[last]);
        let first = token.starts_with(head.as_str()).then(|| (head.len(), 0, 0, 0));
        let last = token.ends_with(tail.as_str()).then(|| (tail.len(), last, token.len() - tail.len(), 0));
        [first, last].into_iter().flatten().filter_map(|stem| self.around(stem))
    }

    fn around(&self, (length, host, in_token, in_word): (usize, usize, usize, usize)) -> Option<Self> {
        let mut words = self.words.clone();
        words[host].replace_range(in_word..in_word + length, "");
        let (prefix, suffix) = (self.prefix[..in_token].into(), self.prefix[in_token + length..].into());
        Some(Self { prefix, suffix, words, host: Some((host, in_word)) }).filter(Self::is_sound)
    }

    /// Whether applying it is safe and yields words that a CoNLL file can hold.
    fn is_sound(&self) -> bool {
        let is_word = |(index, word): (usize, &Text)| {
            let holds_stem = self.host.is_some_and(|(host, _)| host == index);
            (holds_stem || !word.is_empty()) && word.len() <= LONGEST_FORM && !word.contains(is_blank)
        };
        let has_host = |(host, at)| self.words.get(host).is_some_and(|word: &Text| word.is_char_boundary(at));
        (2..=MOST_WORDS).contains(&self.words.len())
            && (1..=LONGEST_FORM).contains(&(self.prefix.len() + self.suffix.len()))
            && self.words.iter().enumerate().all(is_word)
            && self.host.is_none_or(has_host)
    }

    pub fn is_exact(&self) -> bool {
        self.host.is_none()
    }

    /// The stem of a folded token that fits the pattern.
    pub fn stem<'a>(&self, token: &'a str) -> Option<&'a str> {
        let stem = token.strip_suffix(self.suffix.as_str())?.strip_prefix(self.prefix.as_str())?;
        (stem.is_empty() == self.is_exact()).then_some(stem)
    }

    pub fn affix_length(&self) -> usize {
        self.prefix.chars().count() + self.suffix.chars().count()
    }

    /// The word that holds the stem, or else the first.
    pub fn host(&self, stem: &str) -> Key {
        let (host, at) = self.host.unwrap_or_default();
        let (before, after) = self.words[host].split_at(at);
        Key::of(before).join(Key::of(stem)).join(Key::of(after))
    }

    pub fn folded_words(&self, stem: &str) -> Vec<Text> {
        let mut words = self.words.clone();
        if let Some((host, at)) = self.host {
            words[host].insert_str(at, stem);
        }
        words
    }

    /// The words of `token`, with its capitals and typography.
    pub fn words(&self, token: &str, stem: &str) -> Vec<Text> {
        let mut words = self.folded_words(stem);
        if words.iter().flat_map(|word| word.chars()).eq(token.chars().map(fold)) {
            let mut written = token.chars();
            return words.iter().map(|word| written.by_ref().take(word.chars().count()).collect()).collect();
        }
        if let Some((host, at)) = self.host {
            let written: Text =
                token.chars().skip(self.prefix.chars().count()).take(stem.chars().count()).collect();
            words[host].replace_range(at..at + stem.len(), &written);
        }
        let capitals = token.chars().filter(|c| c.is_uppercase()).count();
        if capitals > 1 && !token.contains(char::is_lowercase) {
            return words.iter().map(|word| word.to_uppercase()).collect();
        }
        if token.starts_with(char::is_uppercase) {
            let mut rest = words[0].chars();
            words[0] = rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect();
        }
        words
    }

    /// What every token that fits has: its whole form, its last character, or its first.
    fn clue(&self) -> Clue {
        match (self.host, self.suffix.chars().next_back()) {
            (None, _) => Clue::Whole(Key::of(&self.prefix).id()),
            (_, Some(last)) => Clue::Last(last),
            _ => Clue::First(self.prefix.chars().next().unwrap_or_default()),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Clue {
    Whole(u32),
    First(char),
    Last(char),
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Pattern>", into = "Vec<Pattern>")]
pub struct Patterns {
    all: Vec<Pattern>,
    by_clue: FxHashMap<Clue, Vec<usize>>,
}

impl From<Vec<Pattern>> for Patterns {
    fn from(mut all: Vec<Pattern>) -> Self {
        all.retain(Pattern::is_sound);
        let mut by_clue = FxHashMap::<_, Vec<_>>::default();
        for (index, pattern) in all.iter().enumerate() {
            by_clue.entry(pattern.clue()).or_default().push(index);
        }
        Self { all, by_clue }
    }
}

impl From<Patterns> for Vec<Pattern> {
    fn from(patterns: Patterns) -> Self {
        patterns.all
    }
}

impl Patterns {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The patterns that a folded token fits, each with its number and the stem. `id` is the token's key.
    pub fn fitting<'a>(
        &'a self,
        token: &'a str,
        id: u32,
    ) -> impl Iterator<Item = (usize, &'a Pattern, &'a str)> {
        let clues = [
            Some(Clue::Whole(id)),
            token.chars().next_back().map(Clue::Last),
            token.chars().next().map(Clue::First),
        ];
        let indices = clues.into_iter().filter_map(|clue| self.by_clue.get(&clue?)).flatten();
        indices.filter_map(move |&index| {
            let stem = self.all[index].stem(token).filter(|stem| !stem.contains(is_blank))?;
            Some((index, &self.all[index], stem))
        })
    }
}
