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

/// A distinct word, while the rewrites are learned.
struct Type<'a> {
    word: &'a Word,
    count: f32,
    keys: [u32; LEVELS],
    own: Rewrite,
    /// Whether it comes out right so far without its features, and with them. The first must do by
    /// itself, since the tagger often gets the features wrong.
    is_right: [bool; 2],
}

impl<'a> Type<'a> {
    fn new(word: &'a Word, count: f32) -> Self {
        let own = Rewrite::between(&word.form, word.lemma.as_deref().unwrap_or_default());
        Self { word, count, keys: keys(word), own, is_right: [word.lemma == Some(plain_lemma(word)); 2] }
    }

    /// Whether the rewrite gives its lemma. `None` if it does not apply.
    fn judge(&self, rewrite: &Rewrite) -> Option<bool> {
        rewrite.apply(&self.word.form).map(|lemma| self.word.lemma == Some(lemma))
    }
}

/// The rewrite that is worth listing for the words that share a key at this level, if any is.
fn best_rewrite(group: &[Type], level: usize) -> Option<Rewrite> {
    // An ending must serve several words. A whole form serves its own, as often as it comes.
    let (is_whole, view) = (level >= LEVELS - 2, level % 2);
    let mut wanted = BTreeMap::<&Rewrite, usize>::new();
    group
        .iter()
        .filter(|entry| !entry.is_right[view])
        .for_each(|entry| *wanted.entry(&entry.own).or_default() += 1);
    let mut wanted: Vec<_> = wanted.into_iter().collect();
    wanted.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let gain = |rewrite: &Rewrite| -> f32 {
        let change = |entry: &Type| {
            let change = f32::from(entry.judge(rewrite)?) - f32::from(entry.is_right[view]);
            Some(if is_whole { change * entry.count } else { change })
        };
        group.iter().filter_map(change).sum()
    };
    let (gain, best) = wanted
        .iter()
        .take(3)
        .map(|&(rewrite, _)| (gain(rewrite), rewrite))
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    (gain >= if is_whole { 1.0 } else { 2.0 }).then(|| best.clone())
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
        let mut types: Vec<Type> = counts.into_values().map(|(word, count)| Type::new(word, count)).collect();
        let (mut entries, mut numbers, mut rewrites) = (BTreeMap::new(), FxHashMap::default(), Vec::new());
        for level in 0..LEVELS {
            types.sort_by_key(|entry| entry.keys[level]);
            for group in types.chunk_by_mut(|a, b| a.keys[level] == b.keys[level]) {
                let Some(best) = best_rewrite(group, level) else { continue };
                for entry in group.iter_mut() {
                    entry
                        .judge(&best)
                        .into_iter()
                        .for_each(|is_right| entry.is_right[level % 2..].fill(is_right));
                }
                let number = *numbers.entry(best).or_insert_with_key(|best| {
                    rewrites.push(best.clone());
                    rewrites.len() as u32 - 1
                });
                entries.insert(group[0].keys[level], number);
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
