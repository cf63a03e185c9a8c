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
use crate::model::vectors::{add, dot, widely_vectorised};

#[derive(Serialize, Deserialize)]
pub struct Net {
    vocabulary: Vocabulary,
    embeddings: Embeddings,
    layers: Vec<Matrix>,
}

/// The tagger's state for each word, and the embeddings of the forms that it read.
pub struct Tagged {
    states: Vec<f32>,
    forms: Vec<f32>,
}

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

    /// Adds to each word's row of `input` the embeddings of the features that `describe` gives it.
    fn embed(&self, words: &[Word], input: &mut [f32], describe: impl Fn(&Word, &mut Vec<Feature>)) {
        let (mut features, mut ends) =
            (Vec::with_capacity(10 * words.len()), Vec::with_capacity(words.len()));
        for word in words {
            describe(word, &mut features);
            ends.push(features.len());
        }
        // The time goes in waiting for memory, so all the rows are asked for before the first is added.
        let rows: Vec<Option<usize>> = features.iter().map(|&feature| self.vocabulary.row(feature)).collect();
        rows.iter().flatten().for_each(|&row| self.embeddings.prefetch(row));
        widely_vectorised(
            #[inline(always)]
            || {
                let mut start = 0;
                for (input, end) in input.as_chunks_mut::<INPUT>().0.iter_mut().zip(ends) {
                    self.embeddings.add_to(&rows[start..end], input);
                    start = end;
                }
            },
        );
    }

    fn embed_forms(&self, words: &[Word]) -> Vec<f32> {
        let mut input = vec![0.0; words.len() * INPUT];
        self.embed(words, &mut input, |word, out| input::spelling(&word.form, out));
        input
    }

    /// One layer applied to the start of each `width`-wide row.
    fn dense(&self, layer: usize, input: &[f32], width: usize, inputs: usize) -> Vec<f32> {
        let matrix = &self.layers[layer];
        widely_vectorised(
            #[inline(always)]
            || match input.len() == width {
                true => matrix.apply(&[Bytes::new(&input[..inputs])]),
                false => matrix.apply(&Bytes::of_rows(input, width, inputs)),
            },
        )
    }

    fn lstm(&self, first: usize, input: &[f32], width: usize) -> Vec<f32> {
        const { assert!(TAGGER_STATE == PARSER_STATE) };
        let words = input.len() / width;
        let mut output = vec![0.0; words * 2 * PARSER_STATE];
        widely_vectorised(
            #[inline(always)]
            || {
                let input = Bytes::of_rows(input, width, width);
                for side in 0..2 {
                    let mut gates = self.layers[first + 2 * side].apply(&input);
                    let recurrent = &self.layers[first + 2 * side + 1];
                    let (mut cell, mut state) = ([0.0; PARSER_STATE], [0.0; PARSER_STATE]);
                    for step in 0..words {
                        let word = if side == 0 { step } else { words - 1 - step };
                        let gates = &mut gates[word * recurrent.outputs()..][..recurrent.outputs()];
                        if step > 0 {
                            recurrent.add_to(&[Bytes::new(&state)], gates);
                        }
                        advance(gates, &mut cell, &mut state);
                        output.as_chunks_mut().0[2 * word + side] = state;
                    }
                }
            },
        );
        output
    }

    /// Looks at the forms alone.
    pub fn tag(&self, words: &[Word]) -> Tagged {
        let forms = self.embed_forms(words);
        let context = self.lstm(TAGGER_LSTM, &forms, INPUT);
        let mut states = self.dense(TO_STATE, &context, 2 * TAGGER_STATE, 2 * TAGGER_STATE);
        rectify(&mut states);
        Tagged { states, forms }
    }

    /// The score of each tag for one word, then padding.
    pub fn tag_scores(&self, tagged: &Tagged, index: usize) -> Vec<f32> {
        self.dense(TO_TAGS, &tagged.states[index * INPUT..][..INPUT], INPUT, INPUT)
    }

    /// `words` hold the given tags only. `tagger_for(index)` is `Some` where they are incomplete.
    pub fn encode<'a>(&self, words: &[Word], tagger_for: impl Fn(usize) -> Option<&'a Tagged>) -> Encoded {
        let tagged = (0..words.len()).find_map(&tagger_for);
        let mut values = tagged.map_or_else(|| self.embed_forms(words), |tagged| tagged.forms.clone());
        self.embed(words, &mut values, input::tags);
        for (index, input) in values.chunks_exact_mut(INPUT).enumerate() {
            if let Some(tagged) = tagger_for(index) {
                add(input, &tagged.states[index * INPUT..]);
            }
        }
        for first in PARSER_LSTMS {
            values = self.lstm(first, &values, values.len() / words.len());
        }
        let mut roles = self.dense(TO_ROLES, &values, 2 * PARSER_STATE, 2 * PARSER_STATE);
        rectify(&mut roles);
        let queries = self.dense(TO_QUERY, &roles, ROLES, ARC);
        let mut arcs = Vec::with_capacity(words.len() * (words.len() + 1));
        widely_vectorised(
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
