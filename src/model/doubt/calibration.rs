//! Fitting the calibrators: errors are planted in held-out sentences, and the calibrators learn to tell them
//! from what the annotators wrote.

use fastrand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::annotation::Annotation;
use super::calibrator::{Calibrator, Case, Hypothesis};
use super::evidence::{Evidence, HEAD_CALIBRATOR, VALUE_CALIBRATOR};
use crate::conll::{Column, Text, Word, WordId, universal};
use crate::model::training::Example;
use crate::model::{Kind, Member, Ranked};

/// The errors that each 100 words are taken to hold. Confidences are exact only at these rates.
const SLIPS: f32 = 1.5;
const MISREADINGS: f32 = 1.5;
const WRONG_RELATIONS: f32 = 1.5;
const WRONG_TAGS: f32 = 1.0;

/// The most false warnings in 100 sound words: of heads, relations and tags.
const ALLOWED: [f64; 3] = [0.5, 0.25, 0.2];

/// More words than this only make the fit slower.
const ENOUGH_WORDS: usize = 26_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calibration {
    pub head: Calibrator,
    pub relation: Calibrator,
    pub tag: Calibrator,
}

fn pick<T: Copy>(weighted: &[(T, f32)], rng: &mut Rng) -> Option<T> {
    let mut left = rng.f32() * weighted.iter().map(|item| item.1).sum::<f32>();
    let reached = |item: &&(T, f32)| {
        left -= item.1;
        left < 0.0
    };
    weighted.iter().find(reached).map(|item| item.0)
}

/// People go wrong where models hesitate, though not only there.
fn temptation(p: f32) -> f32 {
    p.sqrt()
}

/// One held-out sentence, and the cases made from it: of heads, relations and tags.
struct Planting<'a> {
    evidence: Evidence<'a>,
    words: &'a [Word],
    tree: Annotation,
    heads: Vec<usize>,
    cases: [Vec<Case>; 3],
}

impl Planting<'_> {
    /// A case that is not looked into teaches nothing, and nor does one that no hypothesis gets right.
    fn record(
        &mut self,
        calibrator: usize,
        hypotheses: Option<Vec<Hypothesis>>,
        truth: Option<usize>,
        weight: f32,
    ) {
        const MOST_HYPOTHESES: usize = 10;
        let mut hypotheses = hypotheses.unwrap_or_default();
        if hypotheses.len() > MOST_HYPOTHESES {
            let odds = HEAD_CALIBRATOR.odds(&hypotheses);
            let strong = &odds[..odds.len().min(MOST_HYPOTHESES / 2)];
            hypotheses.retain(|hypothesis| {
                calibrator > 0
                    || truth == Some(hypothesis.value)
                    || strong.iter().any(|s| s.0 == hypothesis.value)
            });
        }
        if hypotheses.iter().any(|hypothesis| truth.is_none_or(|truth| hypothesis.value == truth)) {
            self.cases[calibrator].push(Case { hypotheses, truth, weight });
        }
    }

    fn head_hypotheses(&self, tree: &Annotation, word: usize) -> Option<Vec<Hypothesis>> {
        self.evidence.is_head_open(tree, word).then(|| self.evidence.head_hypotheses(tree, word))
    }

    fn record_sound(&mut self) {
        for word in 1..=self.words.len() {
            self.record(0, self.head_hypotheses(&self.tree, word), None, 1.0);
            let relation = self.evidence.relation_alternatives(&self.tree, &self.heads, self.words, word);
            self.record(1, relation.map(|alternatives| alternatives.hypotheses), None, 1.0);
            let tag = self.evidence.tag_alternatives(&self.tree, self.words, word);
            self.record(2, tag.map(|alternatives| alternatives.hypotheses), None, 1.0);
        }
    }

    fn plant_head(&mut self, word: usize, head: usize, deprel: Option<Text>, weight: f32) {
        let mut words = self.words.to_vec();
        (words[word - 1].head, words[word - 1].deprel) = (Some(WordId::at(head)), deprel);
        self.record(
            0,
            self.head_hypotheses(&Annotation::new(&words), word),
            Some(self.heads[word - 1]),
            weight,
        );
    }

    /// The heads that `word` could wrongly take, with the sentence still a tree.
    fn wrong_heads(&self, word: usize) -> Vec<usize> {
        let subtree = self.tree.subtree(word);
        (1..=self.words.len()).filter(|&head| head != self.heads[word - 1] && !subtree[head]).collect()
    }

    /// A miscounted ID, or one step off in the tree; now and then any number at all.
    fn plant_slip(&mut self, weight: f32, rng: &mut Rng) {
        let word = rng.usize(1..=self.words.len());
        let right = self.heads[word - 1];
        let is_near = |head: usize| {
            head.abs_diff(right) == 1 || self.heads[head - 1] == right || self.tree.heads[right] == Some(head)
        };
        let wrong: Vec<_> =
            self.wrong_heads(word).into_iter().map(|h| (h, if is_near(h) { 1.0 } else { 0.05 })).collect();
        if let Some(head) = pick(&wrong, rng) {
            self.plant_head(word, head, self.words[word - 1].deprel.clone(), weight);
        }
    }

    fn plant_misreading(&mut self, weight: f32, rng: &mut Rng) {
        let Some(parser) = self.evidence.posteriors() else { return };
        let arcs =
            (1..=self.words.len()).flat_map(|word| (0..=self.words.len()).map(move |head| (head, word)));
        let wrong = arcs.filter(|&(head, word)| head != 0 && head != word && head != self.heads[word - 1]);
        let wrong: Vec<_> =
            wrong.map(|(head, word)| ((head, word), temptation(parser.get(head, word)))).collect();
        let Some((head, word)) = pick(&wrong, rng) else { return };
        let mut heads = self.heads.clone();
        let displaced = reattach(&mut heads, &self.tree.subtree(word), word, head);
        let mut words = self.words.to_vec();
        for moved in displaced.into_iter().chain([word]) {
            words[moved - 1].head = Some(WordId::at(heads[moved - 1]));
            words[moved - 1].deprel = self.evidence.reading.best_relation(&heads, moved);
        }
        let tree = Annotation::new(&words);
        for moved in displaced.into_iter().chain([word]) {
            self.record(0, self.head_hypotheses(&tree, moved), Some(self.heads[moved - 1]), weight);
        }
    }

    /// Mostly a value that the model finds tempting, and sometimes any at all.
    fn wrong_value(ranked: &Ranked, right: &str, rng: &mut Rng) -> Option<Text> {
        let wrong = ranked.iter().filter(|(value, _)| universal(value) != right);
        let wrong: Vec<_> = wrong.map(|(value, p)| (value, temptation(*p) + 0.001)).collect();
        pick(&wrong, rng).cloned()
    }

    fn plant_relation(&mut self, weight: f32, rng: &mut Rng) -> Option<()> {
        let (word, mut words) = (rng.usize(1..=self.words.len()), self.words.to_vec());
        let right = universal(self.words[word - 1].deprel.as_deref()?);
        words[word - 1].deprel =
            Some(Self::wrong_value(&self.evidence.reading.relations(&self.heads, word), right, rng)?);
        let alternatives = self.evidence.relation_alternatives(&self.tree, &self.heads, &words, word)?;
        self.record(
            1,
            Some(alternatives.hypotheses),
            Some(self.evidence.context.relations.find(right)?),
            weight,
        );
        Some(())
    }

    fn plant_tag(&mut self, weight: f32, rng: &mut Rng) -> Option<()> {
        let (word, mut words) = (rng.usize(1..=self.words.len()), self.words.to_vec());
        let right = self.words[word - 1].upos.as_deref()?;
        words[word - 1].upos =
            Some(Self::wrong_value(&self.evidence.reading.candidates(word, Column::Upos), right, rng)?);
        if rng.bool() {
            (words[word - 1].xpos, words[word - 1].feats) = (None, None);
        }
        let alternatives = self.evidence.tag_alternatives(&self.tree, &words, word)?;
        self.record(2, Some(alternatives.hypotheses), Some(self.evidence.context.tags.find(right)?), weight);
        Some(())
    }
}

/// Attaches `word` to `head`. If that is one of its own descendants, the two trade places, and
/// the word that took its old head is returned.
pub fn reattach(heads: &mut [usize], subtree: &[bool], word: usize, head: usize) -> Option<usize> {
    let old = std::mem::replace(&mut heads[word - 1], head);
    subtree[head].then(|| {
        heads[head - 1] = old;
        head
    })
}

impl Calibration {
    /// Each sentence comes with a member that has not learned it.
    pub fn fit(kind: Kind, held_out: &[(&Member, &Example)], seed: u64) -> Self {
        let size = |(_, example): &(&Member, &Example)| example.words.len();
        let stride = held_out.iter().map(size).sum::<usize>().div_ceil(ENOUGH_WORDS).max(1);
        let used: Vec<_> =
            held_out.iter().step_by(stride).filter(|(_, example)| example.tree().is_some()).collect();
        let words: usize = used.iter().copied().map(size).sum();
        // Where sentences are few, each is used more often.
        let words_a_planting = (words / 2000).clamp(2, 12);
        let planting = |(index, (member, example)): (usize, &&(&Member, &Example))| {
            let (words, tree) = (&example.words[..], Annotation::new(&example.words));
            let evidence = Evidence::new(member.parser.read(kind, words), &member.context);
            let mut planting =
                Planting { evidence, words, heads: tree.plain_heads(), tree, cases: Default::default() };
            planting.record_sound();
            let (rounds, rng) =
                (words.len().div_ceil(words_a_planting), &mut Rng::with_seed(seed ^ index as u64));
            let share = words.len() as f32 / 100.0 / rounds as f32;
            for _ in 0..rounds {
                planting.plant_slip(SLIPS * share, rng);
                planting.plant_misreading(MISREADINGS * share, rng);
                planting.plant_relation(WRONG_RELATIONS * share, rng);
                planting.plant_tag(WRONG_TAGS * share, rng);
            }
            planting.cases
        };
        let mut cases: [Vec<Case>; 3] = Default::default();
        for more in used.par_iter().enumerate().map(planting).collect::<Vec<_>>() {
            cases.iter_mut().zip(more).for_each(|(cases, more)| cases.extend(more));
        }
        let fit = |start: Calibrator, k: usize| {
            if cases[k].is_empty() { start } else { start.fit(&cases[k], ALLOWED[k] * words as f64 / 100.0) }
        };
        let (head, (relation, tag)) =
            rayon::join(|| fit(HEAD_CALIBRATOR, 0), || (fit(VALUE_CALIBRATOR, 1), fit(VALUE_CALIBRATOR, 2)));
        Self { head, relation, tag }
    }
}
