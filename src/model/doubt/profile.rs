//! What a model's treebank looks like, so that a file unlike it can be told.
//!
//! Each test sums, word by word, the log-odds of "another language or scheme" against "this one".

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::annotation::is_head_first;
use crate::chart::crossing_words;
use crate::conll::{Word, universal};
use crate::model::linear::{affixes, hash_text, mix};
use crate::model::training::Example;

/// Log-odds are kept in hundredths, so that sums are exact.
const UNIT: f64 = 100.0;
/// The summed log-odds from which each test says that the model does not fit.
const CONVINCING: [i64; 5] = [500, 1000, 1200, 500, 1200];

/// Evidence against a model: from the vocabulary, the names of tags and relations, and the heads.
/// A model of many languages adds two more: how it hesitates, and how it differs from the heads.
/// It adds and subtracts exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fit([i64; 5]);

impl std::ops::AddAssign for Fit {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(count, more)| *count += more);
    }
}

impl std::ops::SubAssign for Fit {
    fn sub_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(count, fewer)| *count -= fewer);
    }
}

/// Why a model does not suit a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    Language,
    Scheme,
    /// A model of many languages does not know this one well enough.
    Guessing,
    /// It follows the language, but differs from the annotated heads too often to judge them.
    Differing,
}

impl Fit {
    /// `hesitations` are the chances that the tagger gives itself of being wrong, for some words.
    /// `differences` say for some annotated heads whether the parser would choose another.
    pub(in crate::model) fn of_guessing(hesitations: &[f32], differences: &[bool]) -> Self {
        // Each pair of rates is that of a language which it knows, and of one where it guesses.
        let odds = |chance: f64, [known, guessed]: [f64; 2]| {
            (UNIT
                * (chance * (guessed / known).ln() + (1.0 - chance) * ((1.0 - guessed) / (1.0 - known)).ln()))
                as i64
        };
        let hesitating = hesitations.iter().map(|&chance| odds(chance.into(), [0.15, 0.45])).sum();
        Self([
            0,
            0,
            0,
            hesitating,
            differences.iter().map(|&differs| odds(differs.into(), [0.12, 0.25])).sum(),
        ])
    }

    fn fails(&self, test: usize) -> bool {
        self.0[test] > CONVINCING[test]
    }

    pub fn mismatch(&self) -> Option<Mismatch> {
        let causes =
            [Mismatch::Language, Mismatch::Scheme, Mismatch::Scheme, Mismatch::Guessing, Mismatch::Differing];
        (0..causes.len()).find(|&test| self.fails(test)).map(|test| causes[test])
    }

    /// Whether the vocabulary speaks against the model at all, if not yet convincingly.
    pub fn leans_foreign(&self) -> bool {
        self.0[0] > 0
    }

    /// Whether the words alone show it, whatever their annotation.
    pub(in crate::model) fn is_foreign(&self) -> bool {
        self.fails(0) || self.fails(3)
    }
}

/// Forms fall into bands: very common, common, rare and unknown.
const BANDS: usize = 4;
/// Of the words in a related language, the share in each known band, against this language's.
const FOREIGN_SHARES: [f64; 3] = [0.15, 0.4, 0.7];

#[derive(Serialize, Deserialize)]
pub struct Profile {
    /// Sorted. The low two bits of a form's hash are its band.
    forms: Vec<u32>,
    /// The hashes of the known tags and relations, and of the usual pairs of tags in an arc. Sorted.
    names: Vec<u32>,
    pairs: Vec<u32>,
    band_odds: [i32; BANDS],
    /// For a usual and for an odd name, then pair.
    name_odds: [i32; 2],
    pair_odds: [i32; 2],
    /// Whether heads come first in coordination and the like, as UD requires.
    pub head_first: bool,
    /// The share of arcs that cross.
    pub crossing_share: f32,
}

fn short(hash: u64) -> u32 {
    (mix(hash, 0) >> 32) as u32
}

/// Names, numbers and punctuation belong to no one language.
fn telling_forms(words: &[Word]) -> impl Iterator<Item = u32> {
    let is_telling = |word: &&Word| {
        word.form.chars().any(char::is_alphabetic)
            && !word.form.contains(|letter: char| letter.is_numeric() || matches!(letter, '@' | '/' | '.'))
            && word.upos.as_deref().map_or(!word.form.starts_with(char::is_uppercase), |upos| upos != "PROPN")
    };
    words.iter().filter(is_telling).map(|word| short(affixes(&word.form).whole) & !3)
}

fn names(words: &[Word]) -> impl Iterator<Item = (usize, u32)> {
    let cells =
        words.iter().flat_map(|word| [(0, word.upos.as_deref()), (1, word.deprel.as_deref().map(universal))]);
    cells.filter_map(|(column, cell)| Some((column, short(hash_text(cell?)))))
}

/// Each arc's dependent's tag, and that with its head's.
fn pairs(words: &[Word]) -> impl Iterator<Item = (u64, u32)> {
    words.iter().filter_map(|word| {
        let head = words.get(word.head?.index()?)?;
        let own = hash_text(word.upos.as_deref()?);
        Some((own, short(mix(own, hash_text(head.upos.as_deref()?)))))
    })
}

fn count<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> FxHashMap<K, usize> {
    let mut counts = FxHashMap::default();
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

fn sorted(values: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut values: Vec<u32> = values.collect();
    values.sort_unstable();
    values
}

/// The log-odds of a usual and an odd case, where this scheme has `odd` of `total` odd cases and
/// another would have a share `more` on top.
fn rate_odds(odd: usize, total: usize, more: f64) -> [i32; 2] {
    // Annotators' errors are odd too.
    let own = ((odd as f64 + 1.0) / (total as f64 + 2.0) + more / 15.0).min(0.5);
    [(1.0 - own - more) / (1.0 - own), (own + more) / own]
        .map(|odds| if total == 0 { 0 } else { (UNIT * odds.ln()) as i32 })
}

impl Profile {
    pub fn new(examples: &[Example]) -> Self {
        let sentences = || examples.iter().map(|example| &example.words[..]);
        let forms = count(sentences().flat_map(telling_forms));
        let total: usize = forms.values().sum();
        let band = |count: usize| match count {
            0 => 3,
            1..=2 => 2,
            _ if count >= 5 && count * 700 >= total => 0,
            _ => 1,
        };
        // Each word is banded as it would be had it been left out, which is how new text looks.
        let mut shares = [1.0; BANDS];
        forms.values().for_each(|&count| shares[band(count - 1)] += count as f64);
        let shares = shares.map(|share| share / (total + BANDS) as f64);
        let foreign_unknown =
            1.0 - shares.iter().zip(FOREIGN_SHARES).map(|(own, part)| own * part).sum::<f64>();
        // Another subject matter brings unknown words too, so none of them may count for much.
        let unknown = (foreign_unknown / (shares[3] + 0.25 * (1.0 - shares[3]))).max(1.0);
        let [a, b, c] = FOREIGN_SHARES;

        let name_counts = count(sentences().flat_map(names));
        let (tag_counts, pair_counts) =
            (count(sentences().flat_map(pairs).map(|pair| pair.0)), count(sentences().flat_map(pairs)));
        let is_usual = |own: &u64, count: usize| count * 100 > tag_counts[own];
        let odd_pairs =
            pair_counts.iter().filter(|&((own, _), &count)| !is_usual(own, count - 1)).map(|pair| pair.1);
        let ordered =
            sentences().flat_map(|words| words.iter().zip(1..)).filter(|(word, _)| is_head_first(word));
        let order = count(ordered.filter_map(|(word, position)| Some(word.head?.position() < position)));
        let uses = |column: usize| name_counts.keys().any(|name| name.0 == column);
        let crossing =
            count(examples.iter().filter_map(Example::tree).flat_map(|heads| crossing_words(&heads)));
        Self {
            crossing_share: (crossing.get(&true).unwrap_or(&0) + 1) as f32
                / (crossing.values().sum::<usize>() + 2) as f32,
            forms: sorted(forms.iter().map(|(form, &count)| form | band(count) as u32)),
            // The columns' own numbers are listed too, if the treebank fills them.
            names: sorted(
                name_counts.keys().map(|name| name.1).chain((0..2).filter(|&k| uses(k)).map(|k| k as u32)),
            ),
            pairs: sorted(
                pair_counts.iter().filter(|&((own, _), &count)| is_usual(own, count)).map(|pair| pair.0.1),
            ),
            band_odds: [a, b, c, unknown].map(|odds| if total == 0 { 0 } else { (UNIT * odds.ln()) as i32 }),
            name_odds: rate_odds(
                name_counts.values().filter(|&&count| count == 1).count(),
                name_counts.values().sum(),
                0.08,
            ),
            pair_odds: rate_odds(odd_pairs.sum(), pair_counts.values().sum(), 0.25),
            head_first: order.get(&true).unwrap_or(&0) > &(5 * order.get(&false).unwrap_or(&0)),
        }
    }

    /// The profile without its vocabulary.
    pub fn of_any_language(self) -> Self {
        Self { forms: Vec::new(), band_odds: [0; BANDS], ..self }
    }

    pub fn fit(&self, words: &[Word]) -> Fit {
        let band = |form: u32| {
            let entry = self.forms.get(self.forms.partition_point(|&known| known < form));
            entry.filter(|&known| known & !3 == form).map_or(3, |known| known & 3)
        };
        let is_odd = |known: &[u32], hash: u32| usize::from(known.binary_search(&hash).is_err());
        let names = names(words).filter(|&(column, _)| is_odd(&self.names, column as u32) == 0);
        Fit([
            telling_forms(words).map(|form| i64::from(self.band_odds[band(form) as usize])).sum(),
            names.map(|(_, name)| i64::from(self.name_odds[is_odd(&self.names, name)])).sum(),
            pairs(words).map(|(_, pair)| i64::from(self.pair_odds[is_odd(&self.pairs, pair)])).sum(),
            0,
            0,
        ])
    }
}
