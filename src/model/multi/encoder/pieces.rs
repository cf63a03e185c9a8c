//! Words as the encoder's pieces. `models/recipe/pieces.py` does the same.

use std::ops::Range;

use kitoken::Kitoken;

use crate::conll::Word;

pub const START: u32 = 0;
pub const END: u32 = 2;
const UNKNOWN: u32 = 3;
/// A space by itself, which says nothing of a word.
const SPACE: u32 = 6;
/// A longer word, such as a web address, keeps this many pieces from each end.
const MOST_AT_AN_END: usize = 6;

/// The most pieces that are read at once. Training saw none longer, and the encoder has no
/// positions past 512.
pub const WINDOW: usize = 200;
/// A word is read with at least this many pieces on each side, where the sentence has them.
const CONTEXT: usize = 40;

pub struct Vocabulary(Kitoken);

impl Vocabulary {
    /// Converts the publisher's `tokenizer.json` to the bytes that `load` reads.
    pub fn convert(json: &[u8]) -> Result<Vec<u8>, String> {
        Ok(Kitoken::from_tokenizers_slice(json).map_err(|error| error.to_string())?.to_vec())
    }

    pub fn load(bytes: &[u8]) -> Result<Self, String> {
        Kitoken::from_slice(bytes).map(Self).map_err(|error| error.to_string())
    }

    fn split(&self, text: &str) -> Vec<u32> {
        let mut pieces = self.0.encode(text, false).unwrap_or_default();
        pieces.retain(|&piece| piece != SPACE);
        pieces
    }

    fn word(&self, form: &str) -> Vec<u32> {
        let mut pieces = self.split(form);
        if form.chars().nth(1).is_some() && pieces.iter().all(|&piece| piece == UNKNOWN) {
            // In a script that the encoder lacks, Latin stand-ins at least tell the words apart.
            let stand_in = |letter: char| char::from(b'a' + (u32::from(letter) % 25) as u8);
            pieces = self.split(&form.chars().map(stand_in).collect::<String>());
        }
        if pieces.len() > 2 * MOST_AT_AN_END {
            pieces.drain(MOST_AT_AN_END..pieces.len() - MOST_AT_AN_END);
        }
        if pieces.is_empty() { vec![UNKNOWN] } else { pieces }
    }

    pub fn sentence(&self, words: &[Word]) -> Pieces {
        let mut sentence = Pieces { pieces: Vec::new(), words: Vec::new() };
        for word in words {
            let start = sentence.pieces.len();
            sentence.pieces.extend(self.word(&word.form));
            sentence.words.push(start..sentence.pieces.len());
        }
        sentence
    }

    /// How many characters each piece of a text without spaces has. An unknown one counts as one.
    pub fn lengths(&self, text: &str) -> Vec<usize> {
        let length = |piece: u32| {
            let bytes = self.0.decode([piece], false).unwrap_or_default();
            String::from_utf8_lossy(&bytes).trim().chars().count().max(1)
        };
        self.split(text).into_iter().map(length).collect()
    }
}

pub struct Pieces {
    pieces: Vec<u32>,
    words: Vec<Range<usize>>,
}

/// A stretch of a sentence that the encoder reads at once.
pub struct Window {
    /// With `START` and `END`.
    pub pieces: Vec<u32>,
    /// The places of the first and the last piece of each word that this window speaks for. A
    /// sentence's first window speaks for the root too.
    pub ends: Vec<[usize; 2]>,
}

impl Pieces {
    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    /// Each word belongs to one window, and may be context in its neighbours.
    pub fn windows(&self) -> Vec<Window> {
        let (mut windows, mut rest) = (Vec::new(), &self.words[..]);
        while let Some(first) = rest.first() {
            let start = first.start.saturating_sub(CONTEXT).min(self.len().saturating_sub(WINDOW));
            let end = self.len().min(start + WINDOW);
            let last_own = if end == self.len() { end } else { end - CONTEXT };
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|word| word.end <= last_own));
            let root = windows.is_empty().then_some([0, 0]);
            windows.push(Window {
                pieces: [&[START], &self.pieces[start..end], &[END]].concat(),
                ends: root
                    .into_iter()
                    .chain(own.iter().map(|word| [word.start + 1 - start, word.end - start]))
                    .collect(),
            });
        }
        windows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_word_of_a_long_sentence_is_read_once_and_in_context() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in [1, 20, 31, 100, 1000] {
            let (mut words, mut end) = (Vec::new(), 0);
            for _ in 0..count {
                let start = end;
                end += rng.usize(1..=2 * MOST_AT_AN_END);
                words.push(start..end);
            }
            let sentence = Pieces { pieces: (10..10 + end as u32).collect(), words };
            let mut read = Vec::new();
            for Window { pieces, ends } in sentence.windows() {
                assert!(pieces.len() <= WINDOW + 2);
                for [first, last] in ends.into_iter().filter(|&ends| ends != [0, 0]) {
                    let word = pieces[first] as usize - 10..pieces[last] as usize - 9;
                    assert!(
                        first > word.start.min(CONTEXT)
                            && pieces.len() - 2 - last >= (end - word.end).min(CONTEXT)
                    );
                    read.push(word);
                }
            }
            assert_eq!(read, sentence.words);
        }
    }
}
