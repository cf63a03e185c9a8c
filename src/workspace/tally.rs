//! How far the annotator has got: the sentences that are reviewed, and those that are left.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::analysis::is_left;
use crate::conll::{Sentence, Word};

/// It adds and subtracts exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub reviewed: usize,
    pub left: usize,
    /// Changes whenever the annotation of a reviewed sentence does.
    pub digest: u64,
}

pub fn digest(words: &[Word]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(words)
}

impl Tally {
    pub fn of(sentence: &Sentence) -> Self {
        match sentence.words() {
            [] => Self::default(),
            _ if is_left(sentence) => Self::left(1),
            words => Self { reviewed: 1, left: 0, digest: digest(words) },
        }
    }

    pub fn left(left: usize) -> Self {
        Self { left, ..Self::default() }
    }

    pub fn is_finished(&self) -> bool {
        self.reviewed > 0 && self.left == 0
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.reviewed += other.reviewed;
        self.left += other.left;
        self.digest = self.digest.wrapping_add(other.digest);
    }
}

impl std::ops::SubAssign for Tally {
    fn sub_assign(&mut self, other: Self) {
        self.reviewed -= other.reviewed;
        self.left -= other.left;
        self.digest = self.digest.wrapping_sub(other.digest);
    }
}
