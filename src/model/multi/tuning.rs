//! The weights that differ between the base and a model adapted from it.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::encoder::Encoder;
use super::labels::Labels;
use super::network::{Adapter, Dense, Linear, Matrix, Tensors, select_rows};
use super::scorer::Scorer;

const SCORER_RANK: usize = 16;
const ENCODER_RANK: usize = 8;
const SPELLING_RANK: usize = 48;

/// Weights, or their gradient. Every field is a part of `scorer`'s or `encoder`'s computation, which
/// read and train them directly.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Tuning {
    /// One for each map, or none.
    pub encoder: Vec<Adapter>,
    pub scorer: Vec<Adapter>,
    /// A row for each feature of a word's spelling, and the map from their sum to the word's state.
    pub spellings: Matrix,
    pub spelling_map: Matrix,
    pub tags: Dense,
    /// What each atom adds to the state of a word that has it.
    pub given: Matrix,
    pub relations: Dense,
}

/// The parts that learn at different rates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Encoder,
    Scorer,
    Spelling,
    Labels,
}

impl Tuning {
    pub fn of_base(tensors: &Tensors, scorer: &Scorer, labels: &Labels) -> Result<Self, String> {
        Ok(Self {
            encoder: Vec::new(),
            scorer: Vec::new(),
            spellings: Matrix::zeros(0, 1),
            spelling_map: Matrix::zeros(1, scorer.width()),
            tags: tensors.dense("tags", scorer.width(), labels.atoms())?,
            given: tensors.matrix("given", Some(labels.atoms()), Some(scorer.width()))?,
            relations: tensors.dense("relations", scorer.pair_width(), labels.relations().len())?,
        })
    }

    /// Weights for other labels, which score as these do where the labels are the same.
    pub fn relabelled(
        &self,
        old: &Labels,
        new: &Labels,
        scorer: &Scorer,
        spellings: usize,
        rng: &mut Rng,
    ) -> Self {
        // A map needs an output, even where a treebank has no label for it.
        let [atoms, relations] = [new.atoms_in(old), new.relations_in(old)]
            .map(|all| if all.is_empty() { vec![None] } else { all });
        Self {
            encoder: Vec::new(),
            scorer: scorer.maps().map(|map| map.adapter(SCORER_RANK, rng)).collect(),
            spellings: Matrix::zeros(spellings, SPELLING_RANK),
            spelling_map: Matrix::random(
                SPELLING_RANK,
                scorer.width(),
                (SPELLING_RANK as f32).sqrt().recip(),
                rng,
            ),
            tags: self.tags.select(&atoms),
            given: select_rows(&self.given, &atoms),
            relations: self.relations.select(&relations),
        }
    }

    pub fn adapt_encoder(&mut self, encoder: &Encoder, rng: &mut Rng) {
        self.encoder = encoder.maps().map(|map| map.adapter(ENCODER_RANK, rng)).collect();
    }

    pub fn fits(&self, encoder: &Encoder, scorer: &Scorer, labels: &Labels, spellings: usize) -> bool {
        let all_fit = |maps: Vec<&Linear>, adapters: &[Adapter]| {
            adapters.is_empty()
                || maps.len() == adapters.len() && maps.iter().zip(adapters).all(|(map, a)| map.takes(a))
        };
        let (width, atoms) = (scorer.width(), labels.atoms().max(1));
        all_fit(encoder.maps().collect(), &self.encoder)
            && all_fit(scorer.maps().collect(), &self.scorer)
            && self.spellings.rows() == spellings
            && self.spelling_map.shape() == [self.spellings.columns(), width]
            && self.tags.has_size(width, atoms)
            && self.given.shape() == [atoms, width]
            && self.relations.has_size(scorer.pair_width(), labels.relations().len().max(1))
    }

    pub fn tensors(&mut self) -> Vec<(Part, &mut Matrix)> {
        let encoder =
            self.encoder.iter_mut().flat_map(Adapter::tensors).map(|tensor| (Part::Encoder, tensor));
        let scorer = self.scorer.iter_mut().flat_map(Adapter::tensors).chain([&mut self.spelling_map]);
        let labels = self.tags.tensors().into_iter().chain(self.relations.tensors()).chain([&mut self.given]);
        encoder
            .chain(scorer.map(|tensor| (Part::Scorer, tensor)))
            .chain([(Part::Spelling, &mut self.spellings)])
            .chain(labels.map(|tensor| (Part::Labels, tensor)))
            .collect()
    }
}
