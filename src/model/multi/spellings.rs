//! Features of a word's letters. They carry a language whose words the encoder has never seen.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::conll::Word;
use crate::model::linear::{affixes, mix};

const MOST: usize = 12_000;

/// The hashes of the features that a treebank has more than once, sorted.
#[derive(Default, Serialize, Deserialize)]
pub struct Spellings(Vec<u32>);

fn features(form: &str) -> impl Iterator<Item = u32> {
    let affixes = affixes(form);
    let all = [affixes.whole].into_iter().chain(affixes.prefixes).chain(affixes.suffixes);
    all.map(|hash| (mix(hash, 0) >> 32) as u32)
}

impl Spellings {
    pub fn collect(words: &[&Word]) -> Self {
        let mut counts = FxHashMap::<u32, usize>::default();
        words
            .iter()
            .flat_map(|word| features(&word.form))
            .for_each(|feature| *counts.entry(feature).or_default() += 1);
        let mut counts: Vec<_> = counts.into_iter().filter(|&(_, count)| count > 1).collect();
        counts.sort_unstable_by_key(|&(feature, count)| (std::cmp::Reverse(count), feature));
        let mut kept: Vec<u32> = counts.into_iter().take(MOST).map(|(feature, _)| feature).collect();
        kept.sort_unstable();
        Self(kept)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The numbers of the root's features, which are none, and then of each word's.
    pub fn of(&self, words: &[Word]) -> Vec<Vec<usize>> {
        let known = |word: &Word| {
            features(&word.form).filter_map(|feature| self.0.binary_search(&feature).ok()).collect()
        };
        std::iter::once(Vec::new()).chain(words.iter().map(known)).collect()
    }
}
