//! What the network is told of each word: rows of its embedding table.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::conll::Word;
use crate::model::linear::{Feature, affixes, features, hash_text, shape};

/// Keeps the embedding table to about 3 MB.
const MOST_ROWS: usize = 24_000;

/// The features of a form. The first is the whole word.
pub fn spelling(form: &str, out: &mut Vec<Feature>) {
    let a = affixes(form);
    features!(out, 0;
        1: [a.whole], 2: [shape(form)], 3: [a.suffixes[0]], 4: [a.suffixes[1]], 5: [a.suffixes[2]],
        6: [a.suffixes[3]], 7: [a.prefixes[0]], 8: [a.prefixes[2]], 9: [a.prefixes[3]],
        10: [form.chars().count().min(12)],
    );
}

/// The features of whichever tags the word has.
pub fn tags(word: &Word, out: &mut Vec<Feature>) {
    if let Some(upos) = &word.upos {
        features!(out, 0; 20: [hash_text(upos)]);
    }
    if let Some(xpos) = &word.xpos {
        features!(out, 0; 21: [hash_text(xpos)]);
    }
    for item in word.feats.iter().flat_map(|feats| feats.split('|')) {
        features!(out, 0; 22: [hash_text(item)]);
    }
}

/// The features that have a row, in the rows' order.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Vec<u64>", into = "Vec<u64>")]
pub struct Vocabulary {
    features: Vec<Feature>,
    rows: FxHashMap<Feature, u32>,
}

impl From<Vec<Feature>> for Vocabulary {
    fn from(features: Vec<Feature>) -> Self {
        Self { rows: features.iter().copied().zip(0..).collect(), features }
    }
}

impl From<Vocabulary> for Vec<Feature> {
    fn from(vocabulary: Vocabulary) -> Self {
        vocabulary.features
    }
}

impl Vocabulary {
    /// The most frequent features, and how often each occurs.
    pub fn count<'a>(words: impl Iterator<Item = &'a Word>) -> (Self, Vec<u32>) {
        let mut counts = FxHashMap::<Feature, u32>::default();
        let mut all = Vec::new();
        for word in words {
            spelling(&word.form, &mut all);
            tags(word, &mut all);
            all.drain(..).for_each(|feature| *counts.entry(feature).or_default() += 1);
        }
        let mut counts: Vec<_> = counts.into_iter().filter(|&(_, count)| count >= 2).collect();
        counts.sort_unstable_by_key(|&(feature, count)| (std::cmp::Reverse(count), feature));
        let (features, counts): (Vec<_>, _) = counts.into_iter().take(MOST_ROWS).unzip();
        (features.into(), counts)
    }

    pub fn len(&self) -> usize {
        self.features.len()
    }

    pub fn row(&self, feature: Feature) -> Option<usize> {
        self.rows.get(&feature).map(|&row| row as usize)
    }
}
