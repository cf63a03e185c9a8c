//! The linear tagger, which reads a sentence from its first word to its last.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::tagset::{COLUMNS, Tagset};
use crate::conll::Word;
use crate::model::linear::{
    Affixes, Feature, Schedule, Table, Weights, affixes, argmax, features, hash_text, mix, shape, softmax,
};
use crate::model::training::{Example, TrainError, TrainingSet};

/// For each known form, a hash of the UPOS values that it usually has, or 0 if it is rare.
#[derive(Serialize, Deserialize)]
struct Classes(Vec<(u32, u32)>);

impl Classes {
    fn collect(examples: &[&Example]) -> Self {
        let mut counts = FxHashMap::<u64, FxHashMap<u64, u32>>::default();
        for word in examples.iter().flat_map(|example| &example.words) {
            *counts
                .entry(affixes(&word.form).whole)
                .or_default()
                .entry(History::of(word).upos)
                .or_default() += 1;
        }
        let class = |(form, tags): (u64, FxHashMap<u64, u32>)| {
            let total: u32 = tags.values().sum();
            let usual = tags.iter().filter(|(_, count)| 8 * **count >= total);
            (high(form), if total < 3 { 0 } else { usual.fold(0, |class, (&upos, _)| class ^ high(upos)) })
        };
        let mut classes: Vec<_> = counts.into_iter().map(class).collect();
        classes.sort_unstable();
        Self(classes)
    }

    fn find(&self, form: u64) -> Option<u32> {
        self.0.binary_search_by_key(&high(form), |entry| entry.0).ok().map(|at| self.0[at].1)
    }

    fn of(&self, form: u64) -> u32 {
        self.find(form).unwrap_or(0)
    }
}

fn high(hash: u64) -> u32 {
    (hash >> 32) as u32
}

/// A word's tags, as later words see them.
#[derive(Clone, Copy, Default)]
struct History {
    upos: u64,
    whole: u64,
    is_nominal: bool,
    is_verbal: bool,
}

impl History {
    fn of(word: &Word) -> Self {
        Self::of_cells(COLUMNS.map(|column| word.get(column)))
    }

    fn of_cells(cells: [Option<&str>; 3]) -> Self {
        let [upos, xpos, feats] = cells.map(|cell| cell.map_or(0, hash_text));
        Self {
            upos: if upos == 0 { xpos } else { upos },
            whole: mix(mix(upos, xpos), feats),
            is_nominal: matches!(cells[0], Some("NOUN" | "PROPN" | "PRON")),
            is_verbal: matches!(cells[0], Some("VERB" | "AUX")),
        }
    }
}

/// A sentence's forms, with two blanks at each end.
pub struct Spellings(Vec<(Affixes, u64)>);

impl Spellings {
    pub fn new(words: &[Word]) -> Self {
        let blanks = || [(Affixes::default(), 0); 2].into_iter();
        Self(
            blanks()
                .chain(words.iter().map(|word| (affixes(&word.form), shape(&word.form))))
                .chain(blanks())
                .collect(),
        )
    }

    /// `earlier(k)` gives the tags of word `k`, which comes before word `index`.
    fn features(
        &self,
        classes: &Classes,
        index: usize,
        earlier: impl Fn(usize) -> History,
        known: bool,
    ) -> Vec<Feature> {
        let [far_before, before, (own, own_shape), after, far_after] =
            [0, 1, 2, 3, 4].map(|k| self.0[index + k]);
        let form = if known { own.whole } else { 0 };
        let back = |steps| index.checked_sub(steps).map(&earlier).unwrap_or_default();
        let (last, second) = (back(1), back(2));
        let (mut nominal, mut verb) = (0, 0);
        for k in (index.saturating_sub(5)..index).rev() {
            let history = earlier(k);
            nominal = if nominal == 0 && history.is_nominal { history.whole } else { nominal };
            verb =
                if verb == 0 && history.is_verbal { mix(self.0[k + 2].0.whole, history.upos) } else { verb };
        }
        let (next, next_but_one) = (classes.of(after.0.whole), classes.of(far_after.0.whole));
        let mut out = Vec::with_capacity(40);
        features!(out, 0;
            1: [], 2: [form], 3: [form, own_shape, index == 0], 4: [own_shape, index == 0],
            5: [own.suffixes[0]], 6: [own.suffixes[1]], 7: [own.suffixes[2]], 8: [own.suffixes[3]], 9: [own.suffixes[4]],
            10: [own.prefixes[0]], 11: [own.prefixes[1]], 12: [own.prefixes[2]], 13: [own.prefixes[3]],
            14: [before.0.whole], 15: [after.0.whole], 16: [far_before.0.whole], 17: [far_after.0.whole],
            18: [before.0.whole, form], 19: [form, after.0.whole], 20: [before.0.suffixes[1]], 21: [after.0.suffixes[1]],
            22: [before.1, own_shape, after.1], 23: [last.whole], 24: [second.upos, last.upos], 25: [last.upos, form],
            26: [next], 27: [next, next_but_one], 28: [form, next], 29: [last.upos, next], 30: [nominal], 31: [verb],
            32: [last.upos, own.suffixes[1]], 33: [own.suffixes[1], after.0.suffixes[1]], 34: [form, next, next_but_one],
            35: [own_shape, own.suffixes[1]],
        );
        out
    }
}

#[derive(Serialize, Deserialize)]
pub struct Tagger {
    classes: Classes,
    weights: Table,
}

fn tag_scores(weights: &impl Weights, tagset: &Tagset, features: &[Feature]) -> Vec<f32> {
    let mut atoms = vec![0.0; tagset.atoms()];
    weights.scores(features, &mut atoms);
    (0..tagset.len()).map(|tag| tagset.score(tag, &atoms)).collect()
}

impl Tagger {
    pub fn knows(&self, form: &str) -> bool {
        self.classes.find(affixes(form).whole).is_some()
    }

    /// The score of each atom for one word. The words before it have their tags.
    pub fn atoms(&self, tagset: &Tagset, spellings: &Spellings, words: &[Word], index: usize) -> Vec<f32> {
        let mut atoms = vec![0.0; tagset.atoms()];
        self.weights
            .scores(&spellings.features(&self.classes, index, |k| History::of(&words[k]), true), &mut atoms);
        atoms
    }

    /// Also returns its number of passes, and each word's tag as guessed before its sentence was
    /// first learned from. Those guesses go wrong as they would on new text.
    pub fn train(
        training: &TrainingSet,
        tagset: &Tagset,
        most_passes: usize,
    ) -> Result<(Self, usize, Vec<Vec<usize>>), TrainError> {
        let classes = Classes::collect(&training.train);
        let mut first_guesses = vec![Vec::new(); training.train.len()];
        let history_of = |tag: usize| History::of_cells(tagset.cells(tag).each_ref().map(Option::as_deref));
        let slots = (training.words() * 25).min(2_500_000);
        let schedule = Schedule { training, stage: "training the tagger", slots, rate: 0.15, most_passes };
        let (weights, passes) = schedule.run(
            if tagset.len() == 0 { 0 } else { training.train.len() },
            |learner, sentence, rng| {
                let words = &training.train[sentence].words;
                let (spellings, mut guesses) = (Spellings::new(words), Vec::new());
                let mut history: Vec<History> = Vec::new();
                for (index, word) in words.iter().enumerate() {
                    let known = classes.of(spellings.0[index + 2].0.whole) != 0 || rng.bool();
                    let features = spellings.features(&classes, index, |k| history[k], known);
                    let mut scores = tag_scores(learner, tagset, &features);
                    let guess = argmax(&scores);
                    guesses.push(guess);
                    history.push(history_of(guess));
                    let Some(answer) = tagset.find(word) else { continue };
                    softmax(&mut scores);
                    scores[answer] -= 1.0;
                    let mut slopes = vec![0.0; tagset.atoms()];
                    tagset.spread(&scores, &mut slopes);
                    learner.descend(&features, &slopes);
                }
                if first_guesses[sentence].is_empty() {
                    first_guesses[sentence] = guesses;
                }
            },
            |weights| {
                let right = |example: &&Example| {
                    let (words, spellings) = (&example.words, Spellings::new(&example.words));
                    let is_right = |&index: &usize| {
                        let features = spellings.features(&classes, index, |k| History::of(&words[k]), true);
                        tagset.find(&words[index]) == Some(argmax(&tag_scores(weights, tagset, &features)))
                    };
                    (0..words.len()).filter(is_right).count()
                };
                training.held_out.iter().map(right).sum()
            },
        )?;
        Ok((Self { classes, weights }, passes, first_guesses))
    }
}
