//! The context model predicts one head, relation or tag from all the rest of the annotation.
//!
//! A parser sees only words and tags. The context model also knows that the word is labelled `det`, that
//! the rival head has a subject already, and which arcs would cross.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::annotation::Annotation;
use super::features::{Dependent, relation_features, tag_features};
use crate::conll::{Text, Word, universal};
use crate::model::linear::{Feature, Learner, Schedule, Table, Weights, softmax};
use crate::model::training::{TrainError, TrainingSet};

/// Heads farther off than this are weighed only if they are annotated.
const FARTHEST_HEAD: usize = 60;

/// A column's values, most frequent first, and the weights that choose among them.
#[derive(Serialize, Deserialize)]
pub struct LabelModel {
    values: Vec<Text>,
    weights: Table,
}

fn probabilities(weights: &impl Weights, features: &[Feature], count: usize) -> Vec<f32> {
    let mut scores = vec![0.0; count.min(Table::WIDEST_ROW)];
    weights.scores(features, &mut scores);
    softmax(&mut scores);
    scores
}

impl LabelModel {
    pub fn values(&self) -> &[Text] {
        &self.values[..self.values.len().min(Table::WIDEST_ROW)]
    }

    pub fn find(&self, value: &str) -> Option<usize> {
        self.values().iter().position(|known| known == value)
    }

    pub fn probabilities(&self, features: &[Feature]) -> Vec<f32> {
        probabilities(&self.weights, features, self.values.len())
    }

    fn train(
        schedule: &Schedule,
        value: impl Fn(&Word) -> Option<&str>,
        features: impl Fn(&Annotation, &[Word], usize, &mut fastrand::Rng) -> Option<Vec<Feature>>,
    ) -> Result<Self, TrainError> {
        let examples = &schedule.training.train;
        let mut counts = FxHashMap::<&str, usize>::default();
        examples
            .iter()
            .flat_map(|e| &e.words)
            .filter_map(&value)
            .for_each(|value| *counts.entry(value).or_default() += 1);
        let mut values: Vec<Text> = counts.keys().map(|&value| value.into()).collect();
        values.sort_by_cached_key(|value| (std::cmp::Reverse(counts[value.as_str()]), value.clone()));
        let mut labels = Self { values, weights: Table::default() };
        let learn = |learner: &mut Learner, index: usize, rng: &mut fastrand::Rng| {
            let words = shown(&examples[index].words, rng);
            let tree = Annotation::new(&words);
            for (word, position) in words.iter().zip(1..) {
                let Some(answer) = value(word).and_then(|value| labels.find(value)) else { continue };
                let Some(features) = features(&tree, &words, position, rng) else { continue };
                learner.update_choice(
                    &features,
                    probabilities(learner, &features, labels.values.len()),
                    answer,
                );
            }
        };
        labels.weights = schedule.run(examples.len(), learn, |_| 0)?.0;
        Ok(labels)
    }
}

/// Now and then a sentence is shown with UPOS as its only tag, as many annotators write it.
fn shown<'a>(words: &'a [Word], rng: &mut fastrand::Rng) -> std::borrow::Cow<'a, [Word]> {
    let plain = |word: &Word| Word { xpos: None, feats: None, lemma: None, ..word.clone() };
    if rng.u8(..8) == 0 { words.iter().map(plain).collect() } else { words.into() }
}

#[derive(Serialize, Deserialize)]
pub struct ContextModel {
    heads: Table,
    /// Without subtypes, which treebanks of one language use differently.
    pub relations: LabelModel,
    pub tags: LabelModel,
}

/// The probability of each position as the word's head, if nothing else moves.
fn head_probabilities(
    weights: &impl Weights,
    tree: &Annotation,
    word: usize,
    clues: &Dependent,
    subtree: &[bool],
) -> Vec<f32> {
    let mut features = Vec::with_capacity(64);
    let score = |head: usize| {
        let possible =
            tree.can_take(word, head, subtree) && (head == 0 || head.abs_diff(word) <= FARTHEST_HEAD);
        if !possible && tree.heads[word] != Some(head) {
            return f32::NEG_INFINITY;
        }
        clues.head_features(head, &mut features);
        weights.score(&features, 0)
    };
    let mut scores: Vec<f32> = (0..=tree.words()).map(score).collect();
    softmax(&mut scores);
    scores
}

fn learn_heads(learner: &mut Learner, words: &[Word], rng: &mut fastrand::Rng) {
    let (tree, mut features) = (Annotation::new(words), Vec::new());
    for word in 1..=words.len() {
        let Some(answer) = tree.heads[word] else { continue };
        let subtree = tree.subtree(word);
        let clues = Dependent::new(&tree, word, &subtree, rng.u8(..3) != 0);
        for (head, p) in head_probabilities(learner, &tree, word, &clues, &subtree).into_iter().enumerate() {
            let slope = f32::from(head == answer) - p;
            if slope.abs() > 0.01 {
                clues.head_features(head, &mut features);
                learner.update(&features, 0, slope);
            }
        }
    }
}

impl ContextModel {
    pub fn heads(&self, tree: &Annotation, word: usize, subtree: &[bool], with_relation: bool) -> Vec<f32> {
        head_probabilities(
            &self.heads,
            tree,
            word,
            &Dependent::new(tree, word, subtree, with_relation),
            subtree,
        )
    }

    /// What is left against an arc once its crossing is forgiven.
    pub fn heads_if_none_crossed(&self, tree: &Annotation, word: usize, subtree: &[bool]) -> Vec<f32> {
        head_probabilities(
            &self.heads,
            tree,
            word,
            &Dependent::new(tree, word, subtree, true).uncrossed(),
            subtree,
        )
    }

    pub fn train(training: &TrainingSet) -> Result<Self, TrainError> {
        let (training, size) = (&training.without_held_out(), training.words());
        let most_passes = (600_000 / size.max(1)).clamp(2, 6);
        let schedule = |slots: usize| Schedule {
            training,
            stage: "learning what errors look like",
            slots,
            rate: 0.1,
            most_passes,
        };
        let learn = |learner: &mut Learner, index: usize, rng: &mut fastrand::Rng| {
            if training.train[index].tree().is_some() {
                learn_heads(learner, &shown(&training.train[index].words, rng), rng);
            }
        };
        Ok(Self {
            heads: schedule((size * 30).min(1_500_000)).run(training.train.len(), learn, |_| 0)?.0,
            relations: LabelModel::train(
                &schedule((size * 10).min(600_000)),
                |word| word.deprel.as_deref().map(universal),
                |tree, _, word, _| Some(relation_features(tree, word, tree.heads[word]?)),
            )?,
            tags: LabelModel::train(
                &schedule((size * 5).min(300_000)),
                |word| word.upos.as_deref(),
                |tree, words, word, rng| Some(tag_features(tree, words, word, rng.bool())),
            )?,
        })
    }
}
