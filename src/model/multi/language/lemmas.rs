//! Lemmas in little space: the rewrite of a word's longest known ending, given its tags.
//!
//! An ending is listed only where it mends what the shorter ones get wrong.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::conll::{Text, Word};
use crate::model::linear::{hash_text, mix};
use crate::model::rewrite::Rewrite;

const LONGEST_ENDING: usize = 7;
/// Endings of each length and then the whole form, each with the UPOS and then with the features too.
const LEVELS: usize = 2 * (LONGEST_ENDING + 2);

#[derive(Default, Serialize, Deserialize)]
pub struct Lemmas {
    rewrites: Vec<Rewrite>,
    /// Sorted, and beside each key its rewrite.
    keys: Vec<u32>,
    choices: Vec<u32>,
}

/// From the most general to the most specific. They are short, so that they are stored in few bytes.
fn keys(word: &Word) -> [u32; LEVELS] {
    let [upos, feats] = [&word.upos, &word.feats].map(|cell| cell.as_deref().map_or(1, hash_text));
    let (form, mut ending) = (word.form.to_lowercase(), upos);
    let mut letters = form.chars().rev();
    std::array::from_fn(|level| {
        if level == LEVELS - 2 {
            ending = mix(upos, hash_text(&form));
        } else if level > 0 && level % 2 == 0 {
            ending = mix(ending, letters.next().map_or(0, u64::from));
        }
        (mix(mix(ending, if level % 2 == 1 { feats } else { 0 }), level as u64) >> 36) as u32
    })
}

/// The lemma of a word of which nothing is known.
pub fn plain_lemma(word: &Word) -> Text {
    if matches!(word.upos.as_deref(), Some("PROPN" | "SYM" | "X")) {
        word.form.clone()
    } else {
        word.form.to_lowercase()
    }
}

impl Lemmas {
    pub fn is_trained(&self) -> bool {
        !self.rewrites.is_empty()
    }

    /// The lemmas that the word's endings suggest, the best first.
    pub fn suggestions<'a>(&'a self, word: &'a Word) -> impl Iterator<Item = Text> + 'a {
        let lemma = |key: u32| {
            let choice = self.choices.get(self.keys.binary_search(&key).ok()?)?;
            self.rewrites.get(*choice as usize)?.apply(&word.form)
        };
        keys(word).into_iter().rev().filter_map(lemma).chain(std::iter::once_with(|| plain_lemma(word)))
    }

    pub fn learn(words: &[&Word]) -> Self {
        let mut counts = BTreeMap::<_, (&Word, f32)>::new();
        for word in words.iter().filter(|word| word.lemma.is_some()) {
            counts.entry((&word.form, &word.upos, &word.feats, &word.lemma)).or_insert((word, 0.0)).1 += 1.0;
        }
        // Each distinct word, its count, its keys, its own rewrite, and whether it comes out right so far.
        let own = |word: &Word| Rewrite::between(&word.form, word.lemma.as_deref().unwrap_or_default());
        let is_plain = |word: &Word| word.lemma == Some(plain_lemma(word));
        let mut types: Vec<_> = counts
            .into_values()
            .map(|(word, count)| (word, count, keys(word), own(word), is_plain(word)))
            .collect();
        let (mut entries, mut numbers, mut rewrites) = (BTreeMap::new(), FxHashMap::default(), Vec::new());
        for level in 0..LEVELS {
            // An ending must serve several words. A whole form serves its own, as often as it comes.
            let is_whole = level >= LEVELS - 2;
            types.sort_by_key(|entry| entry.2[level]);
            for group in types.chunk_by_mut(|a, b| a.2[level] == b.2[level]) {
                let mut wanted = BTreeMap::<&Rewrite, usize>::new();
                group
                    .iter()
                    .filter(|entry| !entry.4)
                    .for_each(|entry| *wanted.entry(&entry.3).or_default() += 1);
                let mut wanted: Vec<_> = wanted.into_iter().collect();
                wanted.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
                let is_right = |rewrite: &Rewrite, word: &Word| {
                    rewrite.apply(&word.form).map(|lemma| word.lemma == Some(lemma))
                };
                let gain = |rewrite: &Rewrite| -> f32 {
                    let changes = group.iter().filter_map(|(word, count, _, _, was_right)| {
                        let change = f32::from(is_right(rewrite, word)?) - f32::from(*was_right);
                        Some(change * if is_whole { *count } else { 1.0 })
                    });
                    changes.sum()
                };
                let best = wanted
                    .iter()
                    .take(3)
                    .map(|(rewrite, _)| (gain(rewrite), *rewrite))
                    .max_by(|a, b| a.0.total_cmp(&b.0));
                let Some((_, best)) = best.filter(|best| best.0 >= if is_whole { 1.0 } else { 2.0 }) else {
                    continue;
                };
                let best = best.clone();
                group.iter_mut().for_each(|entry| entry.4 = is_right(&best, entry.0).unwrap_or(entry.4));
                let number = *numbers.entry(best).or_insert_with_key(|best| {
                    rewrites.push(best.clone());
                    rewrites.len() as u32 - 1
                });
                entries.insert(group[0].2[level], number);
            }
        }
        let (keys, choices) = entries.into_iter().unzip();
        Self { rewrites, keys, choices }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endings_reach_new_words_and_exceptions_keep_their_own() {
        let verb = |form: &str, lemma: &str| Word {
            upos: Some("VERB".into()),
            lemma: Some(lemma.into()),
            ..Word::new(form)
        };
        let pairs =
            ["walked walk", "talked talk", "jumped jump", "tried try", "cried cry", "went go", "died die"];
        let words = pairs.map(|pair| pair.split_once(' ').map(|(form, lemma)| verb(form, lemma)).unwrap());
        let lemmas = Lemmas::learn(&words.each_ref());
        let lemma = |form: &str| lemmas.suggestions(&verb(form, "?")).next().unwrap();
        assert_eq!(
            ["Kicked", "fried", "Went", "died", "Run"].map(lemma),
            ["kick", "fry", "go", "die", "run"]
        );
    }
}
