//! Lemmas: from a dictionary for known forms, and otherwise by choosing among learned rewrites.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::conll::{Text, Word};
use crate::model::Ranked;
use crate::model::linear::{
    Feature, Schedule, Table, Weights, affixes, argmax, features, hash_text, mix, shape, softmax,
};
use crate::model::parser::rank;
use crate::model::rewrite::Rewrite;
use crate::model::training::{TrainError, TrainingSet};

/// Dictionary keys, most specific first. They are short hashes, so an entry's rewrite must still fit.
fn keys(word: &Word) -> [u64; 3] {
    let [upos, xpos, feats] =
        [&word.upos, &word.xpos, &word.feats].map(|cell| cell.as_deref().map_or(0, hash_text));
    let form = hash_text(&word.form);
    [mix(mix(mix(form, upos), xpos), feats), mix(form, upos), mix(affixes(&word.form).whole, !upos)]
        .map(|key| mix(key, 0) >> 22)
}

fn lemma_key(lemma: &str, word: &Word) -> u32 {
    (mix(mix(hash_text(lemma), word.upos.as_deref().map_or(0, hash_text)), 0) >> 32) as u32
}

fn ending_key(ending: &str, word: &Word) -> u64 {
    mix(affixes(ending).whole, word.upos.as_deref().map_or(0, hash_text))
}

/// A table stored as a sorted list, so that a model's bytes are repeatable.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Vec<(u64, V)>", into = "Vec<(u64, V)>")]
struct Map<V: Clone>(FxHashMap<u64, V>);

impl<V: Clone> From<Vec<(u64, V)>> for Map<V> {
    fn from(entries: Vec<(u64, V)>) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl<V: Clone> From<Map<V>> for Vec<(u64, V)> {
    fn from(map: Map<V>) -> Self {
        let mut entries: Self = map.0.into_iter().collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        entries
    }
}

#[derive(Serialize, Deserialize)]
struct Lexicon {
    rewrites: Vec<Rewrite>,
    dictionary: Map<u32>,
    /// The rewrites that remove an ending from several words of a class.
    by_ending: Map<Vec<u32>>,
    /// The known lemmas of each class, sorted.
    lemmas: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct Lemmatizer {
    lexicon: Lexicon,
    weights: Table,
}

impl Lexicon {
    fn rewrite(&self, rule: u32, form: &str) -> Option<Text> {
        self.rewrites.get(rule as usize)?.apply(form)
    }

    /// Each rewrite that fits the word: the lemma that it makes, and its features.
    fn options(&self, word: &Word, is_known: impl Fn(u32) -> bool) -> Vec<(Text, Vec<Feature>)> {
        const LONGEST_ENDING: usize = 10;
        let (a, shape) = (affixes(&word.form), shape(&word.form));
        let [upos, xpos, feats] =
            [&word.upos, &word.xpos, &word.feats].map(|cell| cell.as_deref().map_or(0, hash_text));
        let tag = mix(mix(upos, xpos), feats);
        let cuts = [word.form.len()].into_iter().chain(word.form.char_indices().rev().map(|(at, _)| at));
        let rules = cuts
            .take(LONGEST_ENDING)
            .filter_map(|cut| self.by_ending.0.get(&ending_key(&word.form[cut..], word)));
        let option = |&rule: &u32| {
            let lemma = self.rewrite(rule, &word.form)?;
            let (known, made) = (is_known(lemma_key(&lemma, word)), affixes(&lemma));
            let (casing, mut out) = (self.rewrites[rule as usize].casing(), Vec::with_capacity(16));
            features!(out, 0;
                1: [rule, upos], 2: [rule, tag], 3: [rule, tag, a.suffixes[0]], 4: [rule, tag, a.suffixes[1]],
                5: [rule, upos, a.suffixes[2]], 6: [rule, upos, a.suffixes[3]], 7: [rule, upos, a.suffixes[4]],
                8: [rule, upos, a.prefixes[1]], 9: [casing, upos, shape], 10: [known], 11: [known, upos], 12: [known, rule],
                13: [upos, made.suffixes[1]], 14: [upos, made.suffixes[2]], 15: [upos, made.suffixes[3]],
                16: [tag, made.whole == a.whole],
            );
            Some((lemma, out))
        };
        rules.flatten().filter_map(option).collect()
    }
}

impl Lemmatizer {
    /// Whether the treebank had lemmas.
    pub fn is_trained(&self) -> bool {
        !self.lexicon.rewrites.is_empty()
    }

    fn looked_up(&self, word: &Word) -> Option<Text> {
        keys(word)
            .iter()
            .find_map(|key| self.lexicon.rewrite(*self.lexicon.dictionary.0.get(key)?, &word.form))
    }

    fn guesses(&self, word: &Word) -> (Vec<Text>, Vec<f32>) {
        let options = self.lexicon.options(word, |key| self.lexicon.lemmas.binary_search(&key).is_ok());
        options.into_iter().map(|(lemma, features)| (lemma, self.weights.score(&features, 0))).unzip()
    }

    pub fn best(&self, word: &Word) -> Option<Text> {
        self.is_trained().then(|| {
            self.looked_up(word).unwrap_or_else(|| {
                let (lemmas, scores) = self.guesses(word);
                lemmas.into_iter().nth(argmax(&scores)).unwrap_or_else(|| word.form.clone())
            })
        })
    }

    pub fn ranked(&self, word: &Word) -> Ranked {
        /// About how often a known form has its dictionary lemma.
        const TRUST: f32 = 0.97;
        let (lemmas, mut scores) = self.guesses(word);
        softmax(&mut scores);
        let sure = if lemmas.is_empty() { self.best(word) } else { self.looked_up(word) };
        let rest = if sure.is_some() { 1.0 - TRUST } else { 1.0 };
        let guessed = lemmas.into_iter().zip(scores).map(|(lemma, p)| (lemma, p * rest));
        rank(sure.map(|lemma| (lemma, TRUST)).into_iter().chain(guessed))
    }

    pub fn train(training: &TrainingSet) -> Result<Self, TrainError> {
        let mut types: FxHashMap<Word, u32> = FxHashMap::default();
        for word in
            training.train.iter().flat_map(|example| &example.words).filter(|word| word.lemma.is_some())
        {
            *types.entry(Word { head: None, deprel: None, ..word.clone() }).or_default() += 1;
        }
        let mut types: Vec<(Word, u32)> = types.into_iter().collect();
        types.sort_by_cached_key(|(word, count)| (std::cmp::Reverse(*count), keys(word), word.lemma.clone()));
        let lemma_of = |word: &Word| word.lemma.clone().unwrap_or_default();

        let (mut rewrites, mut numbers) = (Vec::new(), FxHashMap::<Rewrite, u32>::default());
        let mut votes = FxHashMap::<u64, FxHashMap<u32, u32>>::default();
        let mut users = FxHashMap::<(u64, u32), FxHashSet<u64>>::default();
        let mut forms = FxHashMap::<u32, FxHashSet<u64>>::default();
        for (word, count) in &types {
            let rewrite = Rewrite::between(&word.form, &lemma_of(word));
            let (ending, form) = (ending_key(rewrite.ending(), word), hash_text(&word.form));
            let rule = *numbers.entry(rewrite).or_insert_with_key(|rewrite| {
                rewrites.push(rewrite.clone());
                rewrites.len() as u32 - 1
            });
            keys(word)
                .into_iter()
                .for_each(|key| *votes.entry(key).or_default().entry(rule).or_default() += count);
            users.entry((ending, rule)).or_default().insert(form);
            forms.entry(lemma_key(&lemma_of(word), word)).or_default().insert(form);
        }
        let winner = |votes: FxHashMap<u32, u32>| {
            votes.into_iter().max_by_key(|&(rule, count)| (count, !rule)).map(|v| v.0)
        };
        let mut dictionary: FxHashMap<u64, u32> =
            votes.into_iter().filter_map(|(key, v)| Some((key, winner(v)?))).collect();
        // Most specific entries only repeat the next one.
        for [specific, general, _] in types.iter().map(|(word, _)| keys(word)) {
            if dictionary.get(&specific) == dictionary.get(&general) {
                dictionary.remove(&specific);
            }
        }
        let mut by_ending = FxHashMap::<u64, Vec<u32>>::default();
        for ((ending, rule), _) in users.into_iter().filter(|(_, forms)| forms.len() >= 2) {
            by_ending.entry(ending).or_default().push(rule);
        }
        by_ending.values_mut().for_each(|rules| rules.sort_unstable());
        let mut lemmas: Vec<u32> = forms.keys().copied().collect();
        lemmas.sort_unstable();
        let lexicon = Lexicon { rewrites, dictionary: Map(dictionary), by_ending: Map(by_ending), lemmas };

        // Unknown forms resemble rare ones, whose lemma is known only if another form has it too.
        types.retain(|(_, count)| *count <= 10);
        let training = &training.without_held_out();
        let schedule = Schedule {
            training,
            stage: "training the lemmatiser",
            slots: types.len() * 10,
            rate: 0.2,
            most_passes: 4,
        };
        let learn = |learner: &mut crate::model::linear::Learner, index: usize, _: &mut fastrand::Rng| {
            let (word, form) = (&types[index].0, hash_text(&types[index].0.form));
            let options = lexicon
                .options(word, |key| forms.get(&key).is_some_and(|all| all.iter().any(|&f| f != form)));
            let mut scores: Vec<f32> =
                options.iter().map(|(_, features)| learner.score(features, 0)).collect();
            softmax(&mut scores);
            let is_right = |lemma: &Text| word.lemma.as_ref() == Some(lemma);
            let right: f32 =
                options.iter().zip(&scores).filter(|(option, _)| is_right(&option.0)).map(|(_, p)| p).sum();
            for ((lemma, features), p) in options.iter().zip(scores).filter(|_| right > 0.0) {
                learner.update(features, 0, if is_right(lemma) { p / right - p } else { -p });
            }
        };
        let (weights, _) = schedule.run(types.len(), learn, |_| 0)?;
        Ok(Self { lexicon, weights })
    }
}
