//! The kind `multi`'s view of one sentence.
//!
//! In an adapted model each decision is shared with a linear model of the kind `crf`, which knows
//! only the user's treebank. That one carries a language that the encoder does not know.

use std::cell::OnceCell;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::labels::Inventory;
use super::language::{Knowledge, Lemmas, plain_lemma};
use super::tagging::{Parse, Scores, Tagging};
use crate::chart::{Pins, Posteriors};
use crate::conll::{Column, Text, Word, universal};
use crate::model::blend::{ScorePairs, weigh};
use crate::model::heads::{best_tree, weigh_trees};
use crate::model::parser::{Parser, rank};
use crate::model::{Kind, Ranked, Reading};

/// The share of a word's free choice in its posterior. Over a half, so that a sure arc may cross.
const FREE_SHARE: f32 = 0.7;

/// The weights of the network and of the linear model, in each kind of decision.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Blends {
    pub tags: [f32; 2],
    pub heads: [f32; 2],
    pub relations: [f32; 2],
}

impl Blends {
    const NETWORK_ALONE: Self = Self { tags: [1.0, 0.0], heads: [1.0, 0.0], relations: [1.0, 0.0] };
}

/// What a reading consults besides the network.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub inventory: &'a Inventory,
    /// Whether `inventory` is of the sentence's own language, and not just of one like it.
    pub is_own_language: bool,
    /// For the forms that `linear` does not know.
    pub lemmas: Option<&'a Lemmas>,
    pub linear: Option<&'a dyn Parser>,
    pub blends: Blends,
}

pub struct MultiReading<'a> {
    tagging: Tagging<'a>,
    sources: Sources<'a>,
    given: Vec<Word>,
    filled: Vec<Word>,
    /// The linear model's readings of `given`, and of `filled` as it stands.
    linear: [OnceCell<Option<Box<dyn Reading + 'a>>>; 2],
    parsed: OnceCell<Arc<Parse>>,
}

/// The linear model's probability as a score. The floor keeps it from ruling anything out.
fn as_score(p: f32) -> f32 {
    (p + 1e-3).ln()
}

fn paired(scores: Scores, linear: &Ranked) -> ScorePairs<Text> {
    let of_linear = |value: &Text| linear.iter().find(|known| known.0 == *value).map_or(0.0, |known| known.1);
    let pair = |(value, score): (Text, f32)| {
        let pair = [score, as_score(of_linear(&value))];
        (value, pair)
    };
    scores.into_iter().map(pair).collect()
}

fn ranked(pairs: ScorePairs<Text>, weights: [f32; 2]) -> Ranked {
    let probabilities = weigh(&pairs, weights);
    let mut ranked: Ranked = pairs.into_iter().map(|pair| pair.0).zip(probabilities).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked
}

impl<'a> MultiReading<'a> {
    pub fn of_base(
        tagging: Tagging<'a>,
        words: &[Word],
        knowledge: &'a Knowledge,
        is_own_language: bool,
    ) -> Self {
        let lemmas = Some(knowledge.lemmas()).filter(|_| is_own_language);
        let (inventory, blends) = (knowledge.inventory(), Blends::NETWORK_ALONE);
        Self::new(tagging, words, Sources { inventory, is_own_language, lemmas, linear: None, blends })
    }

    pub(super) fn new(tagging: Tagging<'a>, words: &[Word], sources: Sources<'a>) -> Self {
        let (given, filled) = (words.to_vec(), words.to_vec());
        let mut reading =
            Self { tagging, sources, given, filled, linear: Default::default(), parsed: OnceCell::new() };
        // Each column is chosen in the light of those before it.
        for columns in [&[Column::Upos][..], &[Column::Xpos, Column::Feats], &[Column::Lemma]] {
            let mut filled = reading.filled.clone();
            for (index, word) in
                filled.iter_mut().enumerate().filter(|(index, _)| words[*index].upos.is_none())
            {
                for &column in columns {
                    let cell = match column {
                        Column::Upos => &mut word.upos,
                        Column::Xpos => &mut word.xpos,
                        Column::Feats => &mut word.feats,
                        _ => &mut word.lemma,
                    };
                    if cell.is_none() {
                        let best = reading.candidates(index + 1, column).into_iter().next();
                        *cell = best.map(|best| best.0).filter(|value| value != "_");
                    }
                }
            }
            if filled != reading.filled {
                (reading.filled, reading.linear[1]) = (filled, OnceCell::new());
            }
        }
        reading
    }

    fn linear(&self, filled: bool) -> Option<&dyn Reading> {
        let words = if filled { &self.filled } else { &self.given };
        self.linear[usize::from(filled)]
            .get_or_init(|| Some(self.sources.linear?.read(Kind::Crf, words)))
            .as_deref()
    }

    fn parsed(&self) -> &Parse {
        self.parsed.get_or_init(|| self.tagging.parse(&self.given))
    }

    /// Of UPOS, XPOS or FEATS.
    pub fn tag_pairs(&self, word: usize, column: Column) -> ScorePairs<Text> {
        let linear = self
            .linear(column != Column::Upos)
            .map_or(Ranked::new(), |linear| linear.candidates(word, column));
        let company = self.sources.inventory.company(self.tagging.labels().upos(&self.filled[word - 1]));
        let scores = match column {
            Column::Upos => self.tagging.upos(word),
            Column::Xpos => self.tagging.xpos(word, company),
            _ => self.tagging.feats(
                word,
                company,
                &linear.iter().take(4).map(|best| best.0.as_str()).collect::<Vec<_>>(),
            ),
        };
        paired(scores, &linear)
    }

    /// Gives the two scores of `(head, dependent)`.
    pub fn head_pairs(&self, pins: &Pins) -> impl Fn(usize, usize) -> [f32; 2] {
        let (scores, linear) =
            (self.parsed().arc_scores(), self.linear(true).and_then(|linear| linear.posteriors(pins)));
        move |head, dependent| {
            [
                scores.row(dependent)[head],
                linear.as_ref().map_or(0.0, |linear| as_score(linear.get(head, dependent))),
            ]
        }
    }

    pub fn relation_pairs(&self, heads: &[usize], dependent: usize) -> ScorePairs<Text> {
        let inventory = Some(self.sources.inventory).filter(|_| self.sources.is_own_language);
        let scores = self.tagging.relations(self.parsed(), [heads[dependent - 1], dependent], inventory);
        paired(scores, &self.linear(true).map_or(Ranked::new(), |linear| linear.relations(heads, dependent)))
    }

    fn lemmas(&self, position: usize) -> Ranked {
        /// About how often the first suggestion is right.
        const TRUST: f32 = 0.9;
        let word = &self.filled[position - 1];
        let linear = self.linear(true).map(|linear| linear.candidates(position, Column::Lemma));
        let is_known = self.sources.linear.and_then(|linear| linear.knows(&word.form)) == Some(true);
        let suggestions: Vec<Text> = match (self.sources.lemmas.filter(|lemmas| lemmas.is_trained()), &linear)
        {
            (Some(lemmas), _) if !is_known => lemmas.suggestions(word).collect(),
            (_, Some(_)) => return linear.unwrap_or_default(),
            _ => vec![plain_lemma(word)],
        };
        let shares = std::iter::successors(Some(TRUST), |share| Some(share * (1.0 - TRUST) / 2.0));
        let others = linear.into_iter().flatten().map(|(lemma, p)| (lemma, p * (1.0 - TRUST) / 2.0));
        rank(suggestions.into_iter().zip(shares).chain(others))
    }
}

impl Reading for MultiReading<'_> {
    fn words(&self) -> &[Word] {
        &self.filled
    }

    fn best_heads(&self, pins: &Pins) -> Option<Vec<usize>> {
        Some(best_tree(&self.posteriors(pins)?, pins))
    }

    fn posteriors(&self, pins: &Pins) -> Option<Posteriors> {
        let (n, pairs, weights) = (self.given.len(), self.head_pairs(pins), self.sources.blends.heads);
        let score = |head, dependent| {
            let [network, linear] = pairs(head, dependent);
            weights[0] * network + weights[1] * linear
        };
        Some(weigh_trees(n, pins, FREE_SHARE, score))
    }

    fn relations(&self, heads: &[usize], dependent: usize) -> Ranked {
        ranked(self.relation_pairs(heads, dependent), self.sources.blends.relations)
    }

    /// The most probable relation among those of the most probable universal one.
    fn best_relation(&self, heads: &[usize], dependent: usize) -> Option<Text> {
        let ranked = self.relations(heads, dependent);
        let general = rank(ranked.iter().take(8).map(|(relation, p)| (universal(relation).into(), *p)));
        ranked.into_iter().map(|(relation, _)| relation).find(|relation| universal(relation) == general[0].0)
    }

    fn candidates(&self, word: usize, column: Column) -> Ranked {
        match column {
            Column::Upos | Column::Xpos | Column::Feats => {
                ranked(self.tag_pairs(word, column), self.sources.blends.tags)
            }
            Column::Lemma => self.lemmas(word),
            _ => Ranked::new(),
        }
    }
}
