//! Running the trained network on one sentence.

use serde::{Deserialize, Serialize};

use super::backprop::FloatNet;
use super::input::{self, Vocabulary};
use super::lstm::advance;
use super::quantised::{Bytes, Embeddings, Matrix};
use super::*;
use crate::conll::Word;
use crate::model::bilstm::tagset::Tagset;
use crate::model::linear::Feature;
use crate::model::vectors::{add, dot, vectorised};

#[derive(Serialize, Deserialize)]
pub struct Net {
    vocabulary: Vocabulary,
    embeddings: Embeddings,
    layers: Vec<Matrix>,
}

/// The tagger's state for each word.
pub struct Tagged(Vec<f32>);

/// The parser's view of a sentence.
pub struct Encoded {
    words: usize,
    roles: Vec<f32>,
    arcs: Vec<f32>,
}

impl Encoded {
    /// The score of each head of one word, from the root on.
    pub fn heads(&self, dependent: usize) -> &[f32] {
        &self.arcs[(dependent - 1) * (self.words + 1)..][..=self.words]
    }
}

impl Net {
    pub(super) fn quantise(net: &FloatNet, vocabulary: &Vocabulary, tagset: &Tagset) -> Self {
        let matrix = |(index, layer): (usize, &layers::Dense)| {
            let (weights, biases) = layer.split();
            if index != TO_TAGS {
                return Matrix::new(layer.inputs, biases, |input, output| {
                    weights[input * layer.outputs + output]
                });
            }
            // A tag's score is a sum over its atoms, so the sum can be taken once, here.
            let biases: Vec<f32> = (0..tagset.len()).map(|tag| tagset.score(tag, biases)).collect();
            Matrix::new(layer.inputs, &biases, |input, tag| {
                tagset.sum(tag, &weights[input * layer.outputs..])
            })
        };
        Self {
            vocabulary: vocabulary.clone(),
            embeddings: Embeddings::new(&net.embeddings.values),
            layers: net.layers.iter().enumerate().map(matrix).collect(),
        }
    }

    pub fn is_sound(&self, tags: usize, relations: usize) -> bool {
        let sizes = layer_sizes(tags, relations);
        self.embeddings.has_rows(self.vocabulary.len())
            && self.layers.len() == sizes.len()
            && self.layers.iter().zip(sizes).all(|(layer, size)| layer.has_size(size))
    }

    fn embed(&self, words: &[Word], with_tags: bool) -> Vec<f32> {
        let mut input = vec![0.0; words.len() * INPUT];
        let mut features: Vec<Feature> = Vec::with_capacity(32);
        // The time goes in waiting for memory, so all the rows are asked for before the first is added.
        let mut rows = Vec::with_capacity(16 * words.len());
        for (index, word) in words.iter().enumerate() {
            features.clear();
            input::spelling(&word.form, &mut features);
            if with_tags {
                input::tags(word, &mut features);
            }
            for row in features.iter().filter_map(|&feature| self.vocabulary.row(feature)) {
                self.embeddings.prefetch(row);
                rows.push((index, row));
            }
        }
        vectorised(
            #[inline(always)]
            || {
                for (index, row) in rows {
                    self.embeddings.add_to(row, &mut input[index * INPUT..][..INPUT]);
                }
            },
        );
        input
    }

    /// One layer applied to the start of each `width`-wide row.
    fn dense(&self, layer: usize, input: &[f32], width: usize, inputs: usize) -> Vec<f32> {
        let matrix = &self.layers[layer];
        let mut output = vec![0.0; input.len() / width * matrix.outputs()];
        vectorised(
            #[inline(always)]
            || {
                let mut bytes = Vec::with_capacity(input.len() / width);
                for input in input.chunks_exact(width) {
                    bytes.push(Bytes::new(&input[..inputs]));
                }
                matrix.add_to(&bytes, &mut output);
            },
        );
        output
    }

    fn lstm(&self, first: usize, input: &[f32], width: usize, size: usize) -> Vec<f32> {
        let words = input.len() / width;
        let mut output = vec![0.0; words * 2 * size];
        for side in 0..2 {
            let mut gates = self.dense(first + 2 * side, input, width, width);
            let recurrent = &self.layers[first + 2 * side + 1];
            let (mut cell, mut state) = ([0.0; PARSER_STATE], [0.0; PARSER_STATE]);
            let (cell, state) = (&mut cell[..size], &mut state[..size]);
            vectorised(
                #[inline(always)]
                || {
                    for step in 0..words {
                        let word = if side == 0 { step } else { words - 1 - step };
                        let gates = &mut gates[word * recurrent.outputs()..][..recurrent.outputs()];
                        if step > 0 {
                            recurrent.add_to(&[Bytes::new(state)], gates);
                        }
                        advance(gates, cell, state);
                        output[(2 * word + side) * size..][..size].copy_from_slice(state);
                    }
                },
            );
        }
        output
    }

    /// Looks at the forms alone.
    pub fn tag(&self, words: &[Word]) -> Tagged {
        let context = self.lstm(TAGGER_LSTM, &self.embed(words, false), INPUT, TAGGER_STATE);
        let mut states = self.dense(TO_STATE, &context, 2 * TAGGER_STATE, 2 * TAGGER_STATE);
        rectify(&mut states);
        Tagged(states)
    }

    /// The score of each tag for one word, then padding.
    pub fn tag_scores(&self, tagged: &Tagged, index: usize) -> Vec<f32> {
        self.dense(TO_TAGS, &tagged.0[index * INPUT..][..INPUT], INPUT, INPUT)
    }

    /// `words` hold the given tags only. `tagger_for(index)` is `Some` where they are incomplete.
    pub fn encode<'a>(&self, words: &[Word], tagger_for: impl Fn(usize) -> Option<&'a Tagged>) -> Encoded {
        let mut values = self.embed(words, true);
        for (index, input) in values.chunks_exact_mut(INPUT).enumerate() {
            if let Some(tagged) = tagger_for(index) {
                add(input, &tagged.0[index * INPUT..]);
            }
        }
        for first in PARSER_LSTMS {
            values = self.lstm(first, &values, values.len() / words.len(), PARSER_STATE);
        }
        let mut roles = self.dense(TO_ROLES, &values, 2 * PARSER_STATE, 2 * PARSER_STATE);
        rectify(&mut roles);
        let queries = self.dense(TO_QUERY, &roles, ROLES, ARC);
        let mut arcs = Vec::with_capacity(words.len() * (words.len() + 1));
        vectorised(
            #[inline(always)]
            || {
                for (query, dependent) in queries.chunks_exact(QUERY).zip(1..) {
                    arcs.push(query[offset_slot(0, dependent)]);
                    for (role, head) in roles.chunks_exact(ROLES).zip(1..) {
                        let score = query[offset_slot(head, dependent)] + dot(&query[..ARC], &role[AS_HEAD]);
                        arcs.push(if head == dependent { f32::NEG_INFINITY } else { score });
                    }
                }
            },
        );
        Encoded { words: words.len(), roles, arcs }
    }

    /// The score of each relation for one arc, then padding.
    pub fn relation_scores(&self, encoded: &Encoded, head: usize, dependent: usize) -> Vec<f32> {
        let role = |position: usize| &encoded.roles[(position - 1) * ROLES..][..ROLES];
        let mut pair = [0.0; RELATION];
        join_roles(role(dependent), (head != 0).then(|| role(head)), &mut pair);
        self.dense(TO_RELATIONS, &pair, RELATION, RELATION)
    }
}
