//! Telling a text's language by its letters: naive Bayes over trigrams and short words.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::model::linear::mix;

const MOST_GRAMS: usize = 3000;
/// Costs are stored in these parts of a nat.
const UNIT: f32 = 16.0;
const UNSEEN: f32 = 12.0;
/// No more of a text than this is looked at.
const ENOUGH_GRAMS: usize = 2000;

/// The hashes of a text's grams, in their upper 24 bits.
pub struct Grams(Vec<u32>);

fn grams(text: &str, most: usize) -> Vec<u32> {
    let hash =
        |letters: &[char]| (mix(letters.iter().fold(5, |hash, &c| mix(hash, c.into())), 0) >> 40 << 8) as u32;
    let mut grams = Vec::new();
    // Addresses, numbers and tags belong to no one language.
    for chunk in
        text.split_whitespace().filter(|chunk| !chunk.contains("://") && !chunk.starts_with(['@', '#']))
    {
        let letters: Vec<char> = chunk.nfc().flat_map(char::to_lowercase).take(most).collect();
        for word in
            letters.split(|&c| !c.is_alphabetic() && !is_combining_mark(c)).filter(|word| !word.is_empty())
        {
            // The scripts of East Asia have so many letters that one says enough.
            if word.iter().any(|c| ('\u{3040}'..='\u{d7a3}').contains(c)) {
                grams.extend(word.chunks(1).map(hash));
            } else {
                let word = [&[' '], word, &[' ']].concat();
                grams.extend(
                    word.windows(3).map(hash).chain((4..=7).contains(&word.len()).then(|| hash(&word))),
                );
            }
        }
        if grams.len() >= most {
            break;
        }
    }
    grams
}

impl Grams {
    pub fn of(text: &str) -> Self {
        Self(grams(text, ENOUGH_GRAMS))
    }
}

/// How one language is written.
#[derive(Serialize, Deserialize)]
pub struct Spelling {
    /// Sorted. Each gram has its cost in its low byte.
    grams: Vec<u32>,
    /// The mean cost of a gram in new text of this language.
    usual: f32,
}

impl Spelling {
    /// `unseen` is more text of the language.
    pub fn learn(text: &str, unseen: &str) -> Self {
        let all = grams(text, usize::MAX);
        let mut counts = FxHashMap::<u32, u32>::default();
        all.iter().for_each(|&gram| *counts.entry(gram).or_default() += 1);
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable_by_key(|&(gram, count)| (std::cmp::Reverse(count), gram));
        let cost = |count: u32| (UNIT * (all.len() as f32 / count as f32).ln().min(UNSEEN)) as u32;
        let mut kept: Vec<u32> =
            counts.into_iter().take(MOST_GRAMS).map(|(gram, count)| gram | cost(count)).collect();
        kept.sort_unstable();
        let (mut spelling, unseen) = (Self { grams: kept, usual: 0.0 }, Grams(grams(unseen, usize::MAX)));
        spelling.usual = spelling.cost(&unseen) / unseen.0.len().max(1) as f32;
        spelling
    }

    /// In nats.
    pub fn cost(&self, text: &Grams) -> f32 {
        let cost = |&gram: &u32| {
            let entry = self.grams.get(self.grams.partition_point(|&known| known < gram));
            entry.filter(|&known| known & !255 == gram).map_or(UNSEEN, |known| (known & 255) as f32 / UNIT)
        };
        text.0.iter().map(cost).sum()
    }

    /// Whether a text of this cost is too unlike the language to be in it. Another subject or style
    /// costs more too, and a short text may be odd by chance.
    pub fn rejects(&self, text: &Grams, cost: f32) -> bool {
        let count = text.0.len().max(1) as f32;
        let (strangeness, chance) = ((cost / count - self.usual) / (UNSEEN - self.usual), 1.0 / count.sqrt());
        text.0.is_empty() || strangeness > (0.24 + chance).min(0.9)
    }
}
