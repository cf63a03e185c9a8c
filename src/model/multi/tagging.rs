//! The network's scores for one sentence, by the names of its labels.

use std::sync::Arc;

use super::encoder::Encoding;
use super::labels::{Company, Inventory, Labels};
use super::network::{Matrix, Tape, spans};
use super::recent::Recent;
use super::scorer::{Batch, Parsed, Scorer};
use super::spellings::Spellings;
use super::tuning::Tuning;
use crate::conll::{Text, Word, universal};
use crate::model::linear::softmax;
use crate::model::vectors::add;

/// What it costs, in nats, for a word's features to be a set that its UPOS was never seen with.
const UNSEEN_BUNDLE: f32 = 1.5;
const MOST_BUNDLES: usize = 16;

/// Values with their scores, which are logarithms of odds.
pub type Scores = Vec<(Text, f32)>;

#[derive(Clone, Copy)]
pub(super) struct Network<'a> {
    pub scorer: &'a Scorer,
    pub tuning: &'a Tuning,
    pub labels: &'a Labels,
    pub spellings: &'a Spellings,
    pub taggings: &'a Taggings,
}

/// What the tagger makes of a sentence's forms.
pub struct Tagged {
    states: Matrix,
    atoms: Matrix,
    /// By the atoms that each word was given.
    parses: Recent<Vec<Vec<usize>>, Parse>,
}

/// One network's latest taggings, by their forms.
pub type Taggings = Recent<Vec<Text>, Tagged>;

/// What the rest of the network makes of a sentence.
pub struct Parse {
    parsed: Parsed,
    arc_scores: Matrix,
}

impl Parse {
    /// A row for each dependent, and a column for each head.
    pub fn arc_scores(&self) -> &Matrix {
        &self.arc_scores
    }
}

/// Words count from 1.
pub struct Tagging<'a> {
    network: Network<'a>,
    tagged: Arc<Tagged>,
}

impl<'a> Tagging<'a> {
    pub(super) fn new(network: Network<'a>, words: &[Word], encode: impl FnOnce() -> Encoding) -> Self {
        let tag = |_: &_| {
            let (spans, spellings) = (spans([words.len() + 1].into_iter()), network.spellings.of(words));
            let batch = Batch { spans, spellings, given: Vec::new() };
            let states = network.scorer.tag(network.tuning, encode().to_matrix(), &batch, &mut Tape::off());
            Tagged { atoms: network.tuning.tags.forward(&states), states, parses: Recent::default() }
        };
        let forms = words.iter().map(|word| word.form.clone()).collect();
        Self { network, tagged: network.taggings.get_or_make(forms, tag) }
    }

    pub fn labels(&self) -> &'a Labels {
        self.network.labels
    }

    pub fn mean_state(&self) -> Vec<f32> {
        let mut sum = vec![0.0; self.tagged.states.columns()];
        self.tagged.states.each_row().skip(1).for_each(|row| add(&mut sum, row));
        sum.iter().map(|value| value / (self.tagged.states.rows() - 1) as f32).collect()
    }

    fn named(&self, word: usize, atoms: impl Iterator<Item = usize>) -> Scores {
        atoms.map(|atom| (self.labels().name(atom).clone(), self.tagged.atoms.row(word)[atom])).collect()
    }

    pub fn upos(&self, word: usize) -> Scores {
        self.named(word, self.labels().upos_atoms())
    }

    /// The probability of the word's best UPOS.
    pub fn confidence(&self, word: usize) -> f32 {
        let mut scores = self.tagged.atoms.row(word)[self.labels().upos_atoms()].to_vec();
        softmax(&mut scores);
        scores.into_iter().fold(0.0, f32::max)
    }

    pub fn xpos(&self, word: usize, company: Option<&Company>) -> Scores {
        match company.filter(|company| !company.xpos.is_empty()) {
            Some(company) => self.named(word, company.xpos.iter().copied()),
            None => self.named(word, self.labels().xpos_atoms()),
        }
    }

    /// The best FEATS cells that the word's UPOS was seen with, the best that their features can
    /// make, and any `others`. A feature's absence scores zero, so a cell scores the sum of its atoms.
    pub fn feats(&self, word: usize, company: Option<&Company>, others: &[&str]) -> Scores {
        let (labels, scores) = (self.labels(), self.tagged.atoms.row(word));
        let Some(seen) = company.map(|company| &company.bundles).filter(|seen| !seen.is_empty()) else {
            return vec![("_".into(), 0.0)];
        };
        let sum = |bundle: &[usize]| bundle.iter().map(|&atom| scores[atom]).sum::<f32>();
        let mut bundles: Vec<(&[usize], f32)> =
            seen.iter().map(|bundle| (&bundle[..], sum(bundle))).collect();
        bundles.sort_by(|a, b| b.1.total_cmp(&a.1));
        bundles.truncate(MOST_BUNDLES);

        let is_usable = |atom: &usize| scores[*atom] > 0.0 && seen.iter().any(|bundle| bundle.contains(atom));
        let best_value = |group: std::ops::Range<usize>| {
            group.filter(is_usable).max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
        };
        let mut free: Vec<usize> = labels.feature_groups().into_iter().filter_map(best_value).collect();
        free.sort_by_cached_key(|&atom| labels.name(atom).to_lowercase());
        let others: Vec<Vec<usize>> =
            others.iter().filter_map(|feats| labels.features(Some(feats)).collect()).collect();
        for (bundle, cost) in others.iter().map(|bundle| (bundle, 0.0)).chain([(&free, UNSEEN_BUNDLE)]) {
            let is_same = |known: &[usize]| {
                known.len() == bundle.len() && known.iter().all(|atom| bundle.contains(atom))
            };
            if !bundles.iter().any(|known| is_same(known.0)) {
                bundles.push((bundle, sum(bundle) - cost));
            }
        }
        let cell = |bundle: &[usize]| match bundle
            .iter()
            .map(|&atom| labels.name(atom).as_str())
            .collect::<Vec<_>>()
        {
            names if names.is_empty() => "_".into(),
            names => names.join("|").into(),
        };
        bundles.into_iter().map(|(bundle, score)| (cell(bundle), score)).collect()
    }

    /// Runs the rest of the network, which is told the tags that these words have.
    pub fn parse(&self, words: &[Word]) -> Arc<Parse> {
        let Network { scorer, tuning, labels, .. } = self.network;
        let given = std::iter::once(Vec::new()).chain(words.iter().map(|word| labels.given(word))).collect();
        self.tagged.parses.get_or_make(given, |given| {
            let spans = spans([words.len() + 1].into_iter());
            let batch = Batch { spans, spellings: Vec::new(), given: given.clone() };
            let parsed = scorer.parse(tuning, self.tagged.states.clone(), &batch, &mut Tape::off());
            Parse { arc_scores: parsed.arc_scores(&(0..words.len() + 1)), parsed }
        })
    }

    /// The scores of all the labels' relations, for one arc.
    pub fn all_relations(&self, parse: &Parse, head: usize, dependent: usize) -> Vec<f32> {
        self.network
            .tuning
            .relations
            .forward_one(&self.network.scorer.pair(&parse.parsed, [0, head, dependent]))
    }

    /// The relations that the arc can have. A subtype that the `inventory` lacks counts for its
    /// universal relation.
    pub fn relations(
        &self,
        parse: &Parse,
        [head, dependent]: [usize; 2],
        inventory: Option<&Inventory>,
    ) -> Scores {
        let (labels, mut odds) = (self.labels(), self.all_relations(parse, head, dependent));
        softmax(&mut odds);
        let seen = |relation: usize| inventory.and_then(|inventory| inventory.allows(relation, head == 0));
        let mut kept = Vec::new();
        // A universal relation sorts before its subtypes.
        for (relation, name) in labels.relations().iter().enumerate().rev() {
            match labels
                .relation(universal(name))
                .filter(|&general| general != relation && seen(relation).is_none())
            {
                Some(general) => odds[general] += odds[relation],
                None if seen(relation).unwrap_or((head == 0) == name.eq_ignore_ascii_case("root")) => {
                    kept.push((name.clone(), (odds[relation] + 1e-20).ln()));
                }
                None => {}
            }
        }
        kept
    }
}
