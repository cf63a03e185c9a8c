//! The small network on top of the encoder, forwards and backwards. `models/recipe/network.py` is its twin.
//!
//! One layer over the words tags them. The tags that a file already has are then added, and two more
//! layers score arcs and relations. So the tagger never sees a given tag, and can doubt it.

use std::ops::Range;

use super::network::{
    Adapter, Layer, Linear, MAPS, Matrix, RANGES, Tape, Tensors, distance_range, gelu, gelu_backward,
};
use super::tuning::Tuning;
use crate::model::vectors::{LANES, add};

pub struct Scorer {
    project: Linear,
    layers: Vec<Layer>,
    /// How many of the layers come before the tags.
    tagging: usize,
    /// Gives a word's query, its key, and its liking for each distance as dependent and as head.
    arcs: Linear,
    /// Gives a word's part in a relation's hidden state, as dependent and as head.
    pairs: Linear,
    pair_distances: Matrix,
}

/// Some sentences. Every list and matrix has a row for each root and each word.
pub struct Batch {
    pub spans: Vec<Range<usize>>,
    /// Rows of `Tuning::spellings`, and of `Tuning::given`.
    pub spellings: Vec<Vec<usize>>,
    pub given: Vec<Vec<usize>>,
}

/// The outputs of `Scorer::arcs` and `Scorer::pairs`, or their slopes.
pub struct Parsed {
    arcs: Matrix,
    pairs: Matrix,
}

fn add_listed(sums: &mut Matrix, table: &Matrix, lists: &[Vec<usize>]) {
    for (sum, list) in sums.each_row_mut().zip(lists) {
        list.iter().for_each(|&row| add(sum, table.row(row)));
    }
}

fn add_listed_backward(slopes: &Matrix, table: &mut Matrix, lists: &[Vec<usize>]) {
    for (slope, list) in slopes.each_row().zip(lists) {
        list.iter().for_each(|&row| add(table.row_mut(row), slope));
    }
}

impl Scorer {
    pub fn load(tensors: &Tensors, inputs: usize) -> Result<Self, String> {
        let project = tensors.linear("project", inputs, None)?;
        let (width, mut layers) = (project.outputs(), Vec::new());
        for stack in ["tagger", "parser"] {
            for name in (0..tensors.count(stack, "distances")).map(|number| format!("{stack}.{number}")) {
                let distances = tensors.matrix(&format!("{name}.distances"), None, Some(RANGES))?;
                let (maps, norms) =
                    tensors.layer_parts(&name, width, |name, i, o| tensors.linear(name, i, o))?;
                layers.push(Layer::new(distances.rows(), maps, norms, Some(distances)));
            }
        }
        let pair_distances = tensors.matrix("pair_distances", Some(RANGES), None)?;
        let scorer = Self {
            project,
            layers,
            tagging: tensors.count("tagger", "distances"),
            arcs: tensors.linear("arcs", width, None)?,
            pairs: tensors.linear("pairs", width, Some(2 * pair_distances.columns()))?,
            pair_distances,
        };
        let fits = [width, scorer.pair_width()].iter().all(|width| width.is_multiple_of(LANES))
            && scorer.arcs.outputs() > 2 * RANGES + 1;
        if fits { Ok(scorer) } else { Err("its scorer's parts do not fit together".into()) }
    }

    pub fn width(&self) -> usize {
        self.project.outputs()
    }

    pub fn pair_width(&self) -> usize {
        self.pair_distances.columns()
    }

    /// In the order of their adapters.
    pub fn maps(&self) -> impl Iterator<Item = &Linear> {
        [&self.project, &self.arcs, &self.pairs].into_iter().chain(self.layers.iter().flat_map(Layer::maps))
    }

    /// Some layers, each with the place of its first adapter.
    fn stack(&self, layers: Range<usize>) -> impl DoubleEndedIterator<Item = (&Layer, usize)> {
        layers.map(|number| (&self.layers[number], 3 + MAPS.len() * number))
    }

    fn run(
        &self,
        layers: Range<usize>,
        mut rows: Matrix,
        batch: &Batch,
        adapters: &[Adapter],
        tape: &mut Tape,
    ) -> Matrix {
        for (layer, first) in self.stack(layers) {
            rows = layer.forward(&rows, &batch.spans, adapters.get(first..).unwrap_or_default(), tape);
        }
        rows
    }

    /// The states from which `Tuning::tags` scores each atom.
    pub fn tag(&self, tuning: &Tuning, mut encodings: Matrix, batch: &Batch, tape: &mut Tape) -> Matrix {
        tape.drop_out(&mut encodings);
        let mut rows = self.project.forward(&encodings, tuning.scorer.first(), tape);
        let mut spelled = Matrix::zeros(rows.rows(), tuning.spellings.columns());
        add_listed(&mut spelled, &tuning.spellings, &batch.spellings);
        rows.add_product([0, 0], spelled.view(), tuning.spelling_map.view(), 1.0);
        tape.push(&spelled);
        self.run(0..self.tagging, rows, batch, &tuning.scorer, tape)
    }

    pub fn parse(&self, tuning: &Tuning, mut states: Matrix, batch: &Batch, tape: &mut Tape) -> Parsed {
        add_listed(&mut states, &tuning.given, &batch.given);
        let mut rows = self.run(self.tagging..self.layers.len(), states, batch, &tuning.scorer, tape);
        tape.drop_out(&mut rows);
        Parsed {
            arcs: self.arcs.forward(&rows, tuning.scorer.get(1), tape),
            pairs: self.pairs.forward(&rows, tuning.scorer.get(2), tape),
        }
    }

    /// Retraces `parse` and `tag`, and returns the slopes of the encodings. `of_states` are the slopes
    /// that the states have from the tags.
    pub fn backward(
        &self,
        (tuning, gradient): (&Tuning, &mut Tuning),
        of_parsed: &Parsed,
        of_states: &Matrix,
        batch: &Batch,
        tape: &mut Tape,
    ) -> Matrix {
        let (adapters, gradients) = (&tuning.scorer, &mut gradient.scorer);
        let mut slopes = self.pairs.backward(&of_parsed.pairs, &adapters[2], &mut gradients[2], tape);
        slopes.add(&self.arcs.backward(&of_parsed.arcs, &adapters[1], &mut gradients[1], tape));
        tape.drop_out_backward(&mut slopes);
        let mut retrace = |layers: Range<usize>, slopes: &mut Matrix| {
            for (layer, first) in self.stack(layers).rev() {
                layer.backward(slopes, &batch.spans, &adapters[first..], &mut gradients[first..], tape);
            }
        };
        retrace(self.tagging..self.layers.len(), &mut slopes);
        add_listed_backward(&slopes, &mut gradient.given, &batch.given);
        slopes.add(of_states);
        retrace(0..self.tagging, &mut slopes);
        gradient.spelling_map.add_product([0, 0], tape.pop().view().transposed(), slopes.view(), 1.0);
        let of_spelled = Matrix::product(slopes.view(), tuning.spelling_map.view().transposed());
        add_listed_backward(&of_spelled, &mut gradient.spellings, &batch.spellings);
        let mut slopes = self.project.backward(&slopes, &adapters[0], &mut gradients[0], tape);
        tape.drop_out_backward(&mut slopes);
        slopes
    }

    /// The input of GELU in the hidden state of an arc. The sentence's root is at the row `start`.
    fn pair_sum(&self, parsed: &Parsed, [start, head, dependent]: [usize; 3]) -> Vec<f32> {
        let mut sum = self.pair_distances.row(distance_range(dependent, head)).to_vec();
        add(&mut sum, parsed.pairs.row(start + dependent));
        add(&mut sum, &parsed.pairs.row(start + head)[self.pair_width()..]);
        sum
    }

    /// The state from which `Tuning::relations` scores the arc `[start, head, dependent]`.
    pub fn pair(&self, parsed: &Parsed, arc: [usize; 3]) -> Vec<f32> {
        let mut state = self.pair_sum(parsed, arc);
        gelu(&mut state);
        state
    }

    pub fn pair_backward(&self, parsed: &Parsed, arc: [usize; 3], slope: &mut [f32], slopes: &mut Parsed) {
        let [start, head, dependent] = arc;
        gelu_backward(&self.pair_sum(parsed, arc), slope);
        add(slopes.pairs.row_mut(start + dependent), slope);
        add(&mut slopes.pairs.row_mut(start + head)[self.pair_width()..], slope);
    }
}

impl Parsed {
    pub fn zeros_like(&self) -> Self {
        let [arcs, pairs] = [&self.arcs, &self.pairs].map(|part| Matrix::zeros(part.rows(), part.columns()));
        Self { arcs, pairs }
    }

    /// The width of a query or a key, and the scale of their product.
    fn key_width(&self) -> (usize, f32) {
        let width = self.arcs.columns() / 2 - RANGES;
        (width, (width as f32).sqrt().recip())
    }

    /// One sentence's arc scores: a row for each dependent, and a column for each head.
    pub fn arc_scores(&self, span: &Range<usize>) -> Matrix {
        let ((width, scale), mut scores) = (self.key_width(), Matrix::zeros(span.len(), span.len()));
        let [queries, keys] = [0, width].map(|start| self.arcs.block(span.clone(), start..start + width));
        scores.add_product([0, 0], queries, keys.transposed(), scale);
        for (dependent, row) in scores.each_row_mut().enumerate() {
            for (head, score) in row.iter_mut().enumerate() {
                let column = 2 * width + distance_range(dependent, head);
                *score += self.arcs.row(span.start + dependent)[column]
                    + self.arcs.row(span.start + head)[column + RANGES];
            }
            row[dependent] = -1e4;
        }
        scores
    }

    pub fn arc_scores_backward(&self, span: &Range<usize>, of_scores: &Matrix, slopes: &mut Self) {
        let (width, scale) = self.key_width();
        let [queries, keys] = [0, width].map(|start| self.arcs.block(span.clone(), start..start + width));
        slopes.arcs.add_product([span.start, 0], of_scores.view(), keys, scale);
        slopes.arcs.add_product([span.start, width], of_scores.view().transposed(), queries, scale);
        for (dependent, row) in of_scores.each_row().enumerate() {
            for (head, slope) in row.iter().enumerate() {
                let column = 2 * width + distance_range(dependent, head);
                slopes.arcs.row_mut(span.start + dependent)[column] += slope;
                slopes.arcs.row_mut(span.start + head)[column + RANGES] += slope;
            }
        }
    }
}
