//! The correction to one column whose values are chosen from a list.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::questions::Question;
use crate::conll::{Column, Text, universal};
use crate::model::Ranked;
use crate::model::linear::{Learner, Table, Weights, softmax};
use crate::model::parser::rank;
use crate::model::vectors::add;

const SLOTS: usize = 1 << 18;
const PASSES: usize = 3;
const TAG_RATE: f32 = 0.07;
const RELATION_RATE: f32 = 0.04;
/// The weight of the model's own score.
const TRUST: f32 = 0.8;
/// The least probability of a label that the annotator has used, though the model may lack it.
const FLOOR: f32 = 1e-3;
/// The share of a universal relation's probability that each of its subtypes starts with.
const SUBTYPE_SHARE: f32 = 0.2;
/// The scorer counts for less than one answer, so a word that was corrected once is proposed so.
const SCORER_VOTES: f32 = 0.9;

pub struct LabelCase {
    pub question: Question,
    pub answer: Text,
}

pub struct LabelCorrection {
    /// `None` for lemmas, and where the model has made no mistake.
    scorer: Option<Scorer>,
    /// How often the annotator gave each answer, for the keys of the model's mistakes.
    answers: FxHashMap<u64, Ranked>,
}

impl LabelCorrection {
    pub fn learn(column: Column, cases: &[&LabelCase]) -> Self {
        let mut answers = FxHashMap::<u64, Ranked>::default();
        let is_mistake =
            |case: &&LabelCase| case.question.prior.first().is_none_or(|best| best.0 != case.answer);
        for case in cases.iter().filter(|case| is_mistake(case)) {
            answers.entry(case.question.key).or_default();
        }
        for case in cases {
            answers.entry(case.question.key).and_modify(|given| given.push((case.answer.clone(), 1.0)));
        }
        answers.values_mut().for_each(|given| *given = rank(given.drain(..)));
        let is_needed = column != Column::Lemma && !answers.is_empty();
        Self { scorer: is_needed.then(|| Scorer::learn(column, cases)), answers }
    }

    pub fn rank(&self, question: Question) -> Ranked {
        let given = self.answers.get(&question.key);
        let ranked = match &self.scorer {
            Some(scorer) => scorer.rank(&question),
            None => question.prior,
        };
        let Some(given) = given else { return ranked };
        let total = SCORER_VOTES + given.iter().map(|answer| answer.1).sum::<f32>();
        let scored = ranked.into_iter().map(|(label, p)| (label, p * SCORER_VOTES / total));
        rank(given.iter().map(|(label, count)| (label.clone(), count / total)).chain(scored))
    }
}

/// A log-linear model over the labels that the annotator has used. Any other keeps the model's score.
struct Scorer {
    labels: Vec<Text>,
    numbers: FxHashMap<Text, usize>,
    /// Each subtype among the labels, under its universal relation.
    subtypes: FxHashMap<Text, Vec<usize>>,
    weights: Learner,
}

impl Scorer {
    fn learn(column: Column, cases: &[&LabelCase]) -> Self {
        let (mut labels, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut subtypes = FxHashMap::<Text, Vec<usize>>::default();
        for LabelCase { answer, .. } in cases {
            if labels.len() < Table::WIDEST_ROW && !numbers.contains_key(answer) {
                if column == Column::Deprel && universal(answer) != answer {
                    subtypes.entry(universal(answer).into()).or_default().push(labels.len());
                }
                numbers.insert(answer.clone(), labels.len());
                labels.push(answer.clone());
            }
        }
        let rate = if column == Column::Deprel { RELATION_RATE } else { TAG_RATE };
        let mut scorer = Self { labels, numbers, subtypes, weights: Learner::new(SLOTS, rate) };
        let known =
            cases.iter().filter_map(|case| Some((&case.question, *scorer.numbers.get(&case.answer)?)));
        let mut order: Vec<_> =
            known.map(|(question, answer)| (question, scorer.priors(question), answer)).collect();
        let mut rng = Rng::with_seed(1);
        for _ in 0..PASSES {
            rng.shuffle(&mut order);
            for (question, priors, answer) in &order {
                let mut slopes = scorer.probabilities(question, priors.clone());
                slopes.truncate(scorer.labels.len());
                slopes[*answer] -= 1.0;
                scorer.weights.descend(&question.features, &slopes);
            }
        }
        scorer
    }

    fn others<'a>(&self, question: &'a Question) -> impl Iterator<Item = &'a (Text, f32)> {
        question.prior.iter().filter(|(label, _)| !self.numbers.contains_key(label))
    }

    /// The model's scores for `labels`, and then for its `others`.
    fn priors(&self, question: &Question) -> Vec<f32> {
        let mut priors = vec![FLOOR; self.labels.len()];
        for (label, p) in &question.prior {
            match self.numbers.get(label) {
                Some(&number) => priors[number] += p,
                None => priors.push(*p),
            }
            self.subtypes
                .get(label)
                .into_iter()
                .flatten()
                .for_each(|&subtype| priors[subtype] += SUBTYPE_SHARE * p);
        }
        priors.into_iter().map(|p| TRUST * p.max(f32::MIN_POSITIVE).ln()).collect()
    }

    fn probabilities(&self, question: &Question, mut scores: Vec<f32>) -> Vec<f32> {
        let mut own = vec![0.0; self.labels.len()];
        self.weights.scores(&question.features, &mut own);
        add(&mut scores, &own);
        softmax(&mut scores);
        scores
    }

    fn rank(&self, question: &Question) -> Ranked {
        let labels = self.labels.iter().chain(self.others(question).map(|other| &other.0)).cloned();
        let mut ranked: Ranked = labels.zip(self.probabilities(question, self.priors(question))).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }
}
