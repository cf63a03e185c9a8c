//! A sentence's words, hashed once so that features are cheap.

use std::ops::Range;

use super::{hash_text, mix};
use crate::conll::Word;

/// The hashes of a form's lower case: whole, its first 1 to 4 letters, and its last 1 to 5.
#[derive(Clone, Copy, Default)]
pub struct Affixes {
    pub whole: u64,
    pub prefixes: [u64; 4],
    pub suffixes: [u64; 5],
}

fn fold_case(letter: char) -> u64 {
    let lower =
        if letter.is_ascii() { Some(letter.to_ascii_lowercase()) } else { letter.to_lowercase().next() };
    u64::from(lower.unwrap_or(letter))
}

fn hash_lower(text: &str) -> u64 {
    text.chars().fold(1, |hash, letter| mix(hash, fold_case(letter)))
}

pub fn affixes(form: &str) -> Affixes {
    fn growing<const N: usize>(mut hash: u64, mut letters: impl Iterator<Item = char>) -> [u64; N] {
        std::array::from_fn(|_| {
            hash = mix(hash, letters.next().map_or(0, fold_case));
            hash
        })
    }
    Affixes {
        whole: hash_lower(form),
        prefixes: growing(2, form.chars()),
        suffixes: growing(3, form.chars().rev()),
    }
}

/// The first few runs of capitals, small letters, digits and each other sign, as in `Aa-0`.
pub fn shape(form: &str) -> u64 {
    let (mut hash, mut last, mut runs, mut doubled) = (4, '\0', 0, false);
    for letter in form.chars() {
        let class = match letter {
            _ if letter.is_lowercase() => 'a',
            _ if letter.is_uppercase() => 'A',
            _ if letter.is_numeric() => '0',
            _ if letter.is_alphabetic() => 'x',
            _ => letter,
        };
        if class != last {
            (hash, last, runs, doubled) = (mix(hash, u64::from(class)), class, runs + 1, false);
        } else if class == 'A' && !doubled {
            (hash, doubled) = (mix(hash, 1), true);
        }
        if runs == 4 {
            break;
        }
    }
    hash
}

#[derive(Clone, Default)]
pub struct Token {
    pub form: u64,
    pub lemma: u64,
    pub suffix: u64,
    pub upos: u64,
    /// UPOS with XPOS, or with the features that say most about syntax where XPOS is missing or
    /// is a long positional code.
    pub fine: u64,
    /// UPOS with Case and VerbForm.
    pub inflected: u64,
    pub feats: u64,
    /// The form of the adposition or conjunction that introduces this word's phrase, if any.
    pub marker: u64,
    /// Counts a verb, a punctuation mark or a coordinator, each in its own 16 bits.
    pub landmark: u64,
    pairs: Range<u32>,
}

/// Indexed by position, with the root at 0. Positions just outside the sentence are its edges.
#[derive(Clone)]
pub struct Tokens {
    tokens: Vec<Token>,
    /// Each morphological feature's name, and its name with its value.
    pairs: Vec<(u64, u64)>,
}

const MARGIN: usize = 2;
const MOST_FEATURES: usize = 12;

impl Tokens {
    pub fn new(words: &[Word]) -> Self {
        let edge = |name: u64| Token {
            form: name,
            lemma: name,
            upos: name,
            fine: name,
            inflected: name,
            ..Token::default()
        };
        let mut all = Self { tokens: Vec::with_capacity(words.len() + 2 * MARGIN + 1), pairs: Vec::new() };
        all.tokens.extend([edge(1), edge(1), edge(2)]);
        let (mut marker, mut marker_age) = (0, 0);
        for word in words {
            let mut token = all.hash(word);
            token.marker = if marker_age < 5 { marker } else { 0 };
            marker_age += 1;
            match word.upos.as_deref() {
                Some("ADP" | "SCONJ" | "CCONJ") => (marker, marker_age) = (token.form, 0),
                Some("VERB" | "PUNCT") => marker = 0,
                _ => {}
            }
            all.tokens.push(token);
        }
        all.tokens.extend([edge(3), edge(3)]);
        all
    }

    fn hash(&mut self, word: &Word) -> Token {
        let upos = hash_text(word.upos.as_deref().or(word.xpos.as_deref()).unwrap_or(""));
        let (start, mut inflected, mut typed, mut feats) = (self.pairs.len() as u32, upos, 0, upos);
        for item in word.feats.iter().flat_map(|feats| feats.split('|')).take(MOST_FEATURES) {
            let (name, value) = item.split_once('=').unwrap_or((item, ""));
            let name_hash = hash_text(name);
            let pair = mix(name_hash, hash_text(value));
            self.pairs.push((name_hash, pair));
            feats = mix(feats, pair);
            match name {
                "Case" | "VerbForm" => inflected = mix(inflected, pair),
                "PronType" | "Poss" | "NumType" | "Voice" | "ExtPos" => typed = mix(typed, pair),
                _ => {}
            }
        }
        let form = hash_lower(&word.form);
        let short_xpos = word.xpos.as_deref().filter(|xpos| xpos.len() <= 6);
        Token {
            form,
            lemma: word.lemma.as_deref().map_or(form, hash_lower),
            suffix: word.form.chars().rev().take(3).fold(3, |hash, letter| mix(hash, fold_case(letter))),
            upos,
            fine: mix(inflected, short_xpos.map_or(typed, hash_text)),
            inflected,
            feats,
            marker: 0,
            landmark: match word.upos.as_deref() {
                Some("VERB") => 1,
                Some("PUNCT") => 1 << 16,
                Some("CCONJ") => 1 << 32,
                _ => 0,
            },
            pairs: start..self.pairs.len() as u32,
        }
    }

    pub fn words(&self) -> usize {
        self.tokens.len() - 2 * MARGIN - 1
    }

    /// The token up to two places from `position`.
    pub fn near(&self, position: usize, offset: isize) -> &Token {
        &self.tokens[(position + MARGIN).wrapping_add_signed(offset)]
    }

    pub fn pairs(&self, token: &Token) -> &[(u64, u64)] {
        &self.pairs[token.pairs.start as usize..token.pairs.end as usize]
    }

    /// A copy in which some words are unknown, so that training cannot lean on the words alone.
    pub fn with_words_hidden(&self, share: f32, rng: &mut fastrand::Rng) -> Self {
        let mut copy = self.clone();
        for token in &mut copy.tokens[MARGIN + 1..][..self.words()] {
            if rng.f32() < share {
                (token.form, token.lemma) = (5, 5);
            }
        }
        copy
    }
}

impl std::ops::Index<usize> for Tokens {
    type Output = Token;

    fn index(&self, position: usize) -> &Token {
        self.near(position, 0)
    }
}
