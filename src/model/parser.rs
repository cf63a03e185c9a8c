//! The trait that every family of models stands behind.

use super::multi::Language;
use super::training::{TrainError, TrainingSet};
use super::{Fit, Kind};
use crate::chart::{Pins, Posteriors};
use crate::conll::{Column, Text, Word, universal};

/// Values with their probabilities, most probable first. An empty cell is the value `_`.
pub type Ranked = Vec<(Text, f32)>;

/// Sums the probabilities of equal values, and sorts them.
pub(super) fn rank(values: impl Iterator<Item = (Text, f32)>) -> Ranked {
    let mut ranked = Ranked::new();
    for (value, p) in values {
        match ranked.iter_mut().find(|known| known.0 == value) {
            Some(known) => known.1 += p,
            None => ranked.push((value, p)),
        }
    }
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked
}

pub(super) trait Parser: Send + Sync {
    fn read(&self, kind: Kind, words: &[Word]) -> Box<dyn Reading + '_>;

    /// Only a model of many languages minds which it is.
    fn read_in(&self, kind: Kind, _language: Language, words: &[Word]) -> Box<dyn Reading + '_> {
        self.read(kind, words)
    }

    /// Does now, for these sentences together, what would be slower for each alone.
    fn prepare(&self, _sentences: &[&[Word]]) {}

    /// Its own evidence that it does not suit the sentence, beyond its treebank's profile.
    fn fit(&self, _words: &[Word]) -> Fit {
        Fit::default()
    }

    /// Whether training saw this word, in any case. `None` from a model that keeps no list of words.
    fn knows(&self, _form: &str) -> Option<bool> {
        None
    }

    /// Learns the training set's held-out sentences too. Called when they were taken from the training
    /// file, once calibration has no more use for them.
    fn absorb_held_out(&mut self, training: &TrainingSet) -> Result<(), TrainError>;

    fn to_bytes(&self) -> postcard::Result<Vec<u8>>;
}

/// A model's view of one sentence. Positions count words from 1, and the root is 0.
///
/// With all tags given, it does not depend on the annotated heads or relations.
pub trait Reading {
    /// The words, with the gaps in UPOS filled, and in those words LEMMA, XPOS and FEATS too.
    fn words(&self) -> &[Word];

    /// The best head of each word, or `None` from a model that only tags. The result holds all the
    /// pins, crossing or not. It is a tree, except from the baseline.
    fn best_heads(&self, pins: &Pins) -> Option<Vec<usize>>;

    /// Each arc's probability given the pins, or `None` from a model that only tags.
    fn posteriors(&self, pins: &Pins) -> Option<Posteriors>;

    /// The relations of one word, if the sentence had these heads, which need not form a tree.
    /// Empty if the model learned no relations.
    fn relations(&self, heads: &[usize], dependent: usize) -> Ranked;

    fn best_relation(&self, heads: &[usize], dependent: usize) -> Option<Text> {
        self.relations(heads, dependent).into_iter().next().map(|(relation, _)| relation)
    }

    /// The relation for a word that has just been given its head in `heads`. Its `old` one stays if
    /// it is plausible there, since after a slip it is still what the annotator meant.
    fn relation_after_move(&self, heads: &[usize], dependent: usize, old: Option<&str>) -> Option<Text> {
        const PLAUSIBLE: f32 = 0.05;
        let ranked = self.relations(heads, dependent);
        let is_like = |relation: &str| old.is_some_and(|old| universal(old) == universal(relation));
        let support: f32 = ranked.iter().filter(|(relation, _)| is_like(relation)).map(|(_, p)| p).sum();
        if support >= PLAUSIBLE { old.map(Text::from) } else { ranked.into_iter().next().map(|best| best.0) }
    }

    /// The likely values of one word's UPOS, XPOS, FEATS or LEMMA, whatever that cell holds now.
    /// Empty if the model did not learn that column.
    fn candidates(&self, word: usize, column: Column) -> Ranked;

    /// A quick test of whether `candidates` would put the word's own UPOS far ahead. It may say no
    /// when unsure.
    fn confirms_upos(&self, _word: usize) -> bool {
        false
    }

    /// The score that the search maximises, of these words' tags with these heads. `None` from a
    /// model that has no such single score.
    fn score(&self, _heads: &[usize]) -> Option<f64> {
        None
    }
}
