//! Matching the words of two tokenisations of about the same sentence.

use unicode_normalization::UnicodeNormalization;

use crate::conll::{Token, Word};

/// A hash of running text that ignores white space and how accents are composed (FNV-1a).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextKey(u64);

impl TextKey {
    pub const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    pub fn of(tokens: &[Token]) -> Self {
        tokens.iter().fold(Self::EMPTY, |key, token| key.then(&token.form))
    }

    /// The key of this text with `more` after it.
    pub fn then(self, more: &str) -> Self {
        letters(more)
            .fold(self, |key, letter| Self((key.0 ^ u64::from(letter)).wrapping_mul(0x100_0000_01b3)))
    }
}

/// The characters that a `TextKey` depends on.
pub fn letters(text: &str) -> impl Iterator<Item = char> + '_ {
    text.nfd().filter(|letter| !letter.is_whitespace())
}

/// For each of our words, the index of the same word among theirs: a longest common subsequence.
pub fn align(ours: &[Word], theirs: &[Word]) -> Vec<Option<usize>> {
    if ours.iter().map(|word| &word.form).eq(theirs.iter().map(|word| &word.form)) {
        return (0..ours.len()).map(Some).collect();
    }
    let keys = |words: &[Word]| words.iter().map(|word| TextKey::EMPTY.then(&word.form)).collect::<Vec<_>>();
    let (ours, theirs) = (keys(ours), keys(theirs));
    let width = theirs.len() + 1;
    let mut common = vec![0u32; (ours.len() + 1) * width];
    for a in (0..ours.len()).rev() {
        for b in (0..theirs.len()).rev() {
            common[a * width + b] = if ours[a] == theirs[b] {
                common[(a + 1) * width + b + 1] + 1
            } else {
                common[(a + 1) * width + b].max(common[a * width + b + 1])
            };
        }
    }
    let (mut aligned, mut a, mut b) = (vec![None; ours.len()], 0, 0);
    while a < ours.len() && b < theirs.len() {
        if ours[a] == theirs[b] {
            aligned[a] = Some(b);
            (a, b) = (a + 1, b + 1);
        } else if common[(a + 1) * width + b] >= common[a * width + b + 1] {
            a += 1;
        } else {
            b += 1;
        }
    }
    aligned
}
