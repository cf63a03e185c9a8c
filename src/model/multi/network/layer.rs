//! A transformer layer that normalises after each sum, as BERT's does.
//!
//! Its input holds the rows of several sentences one after another, so nothing is padded, and no
//! sentence's result depends on the others.

use std::ops::Range;

use rten_simd::{SimdOp, SimdUnaryOp};
use rten_vecmath::{Gelu, Softmax, Sum, SumSquareSub};

use super::{Adapter, Linear, Matrix, Tape, distance_range};
use crate::model::vectors::{dot, tanh, vectorised};

/// The names of a layer's four maps, in the order in which they and their adapters are kept.
pub const MAPS: [&str; 4] = ["attend", "merge", "widen", "narrow"];

pub struct Norm {
    gain: Vec<f32>,
    bias: Vec<f32>,
}

impl Norm {
    pub fn new(gain: Vec<f32>, bias: Vec<f32>) -> Self {
        Self { gain, bias }
    }

    pub fn forward(&self, rows: &mut Matrix, tape: &mut Tape) {
        tape.push(rows);
        for row in rows.each_row_mut() {
            let (mean, scale) = mean_and_scale(row);
            vectorised(|| {
                for ((value, gain), bias) in row.iter_mut().zip(&self.gain).zip(&self.bias) {
                    *value = (*value - mean) * scale * gain + bias;
                }
            });
        }
    }

    fn backward(&self, slopes: &mut Matrix, tape: &mut Tape) {
        let mut rows = tape.pop();
        for (row, slopes) in rows.each_row_mut().zip(slopes.each_row_mut()) {
            let ((mean, scale), count) = (mean_and_scale(row), row.len() as f32);
            vectorised(|| {
                row.iter_mut().for_each(|value| *value = (*value - mean) * scale);
                slopes.iter_mut().zip(&self.gain).for_each(|(slope, gain)| *slope *= gain);
                let (shared, along) = (Sum::new(slopes).dispatch() / count, dot(slopes, row) / count);
                for (slope, value) in slopes.iter_mut().zip(row) {
                    *slope = (*slope - shared - along * *value) * scale;
                }
            });
        }
    }
}

fn mean_and_scale(row: &[f32]) -> (f32, f32) {
    let mean = Sum::new(row).dispatch() / row.len() as f32;
    (mean, (SumSquareSub::new(row, mean).dispatch() / row.len() as f32 + 1e-5).sqrt().recip())
}

pub fn gelu(values: &mut [f32]) {
    Gelu {}.map_mut(values);
}

/// Multiplies each slope by GELU's derivative at its input, by the usual approximation with tanh.
pub fn gelu_backward(inputs: &[f32], slopes: &mut [f32]) {
    const FACTOR: f32 = 0.797_884_6;
    vectorised(|| {
        for (slope, &x) in slopes.iter_mut().zip(inputs) {
            let t = tanh(FACTOR * x * (1.0 + 0.044_715 * x * x));
            *slope *= 0.5 * (1.0 + t + x * (1.0 - t * t) * FACTOR * (1.0 + 0.134_145 * x * x));
        }
    });
}

pub struct Layer {
    heads: usize,
    maps: [Linear; 4],
    norms: [Norm; 2],
    /// For each head, what each range of distances adds to its attention.
    distances: Option<Matrix>,
}

impl Layer {
    pub fn new(heads: usize, maps: [Linear; 4], norms: [Norm; 2], distances: Option<Matrix>) -> Self {
        Self { heads, maps, norms, distances }
    }

    pub fn maps(&self) -> &[Linear] {
        &self.maps
    }

    /// `adapters` is empty, or starts with this layer's four.
    pub fn forward(
        &self,
        rows: &Matrix,
        spans: &[Range<usize>],
        adapters: &[Adapter],
        tape: &mut Tape,
    ) -> Matrix {
        let map =
            |k: usize, rows: &Matrix, tape: &mut Tape| self.maps[k].forward(rows, adapters.get(k), tape);
        let add_and_normalise = |k: usize, mut change: Matrix, rows: &Matrix, tape: &mut Tape| {
            tape.drop_out(&mut change);
            change.add(rows);
            self.norms[k].forward(&mut change, tape);
            change
        };
        let mixed = self.attend(&map(0, rows, tape), spans, tape);
        let attended = add_and_normalise(0, map(1, &mixed, tape), rows, tape);
        let mut wide = map(2, &attended, tape);
        tape.push(&wide);
        gelu(wide.values_mut());
        add_and_normalise(1, map(3, &wide, tape), &attended, tape)
    }

    /// Turns the slopes of the outputs into those of the inputs.
    pub fn backward(
        &self,
        slopes: &mut Matrix,
        spans: &[Range<usize>],
        adapters: &[Adapter],
        gradients: &mut [Adapter],
        tape: &mut Tape,
    ) {
        let mut map = |k: usize, slopes: &Matrix, tape: &mut Tape| {
            self.maps[k].backward(slopes, &adapters[k], &mut gradients[k], tape)
        };
        let of_change = |k: usize, slopes: &mut Matrix, tape: &mut Tape| {
            self.norms[k].backward(slopes, tape);
            let mut change = slopes.clone();
            tape.drop_out_backward(&mut change);
            change
        };
        let mut wide = map(3, &of_change(1, slopes, tape), tape);
        gelu_backward(tape.pop().values(), wide.values_mut());
        slopes.add(&map(2, &wide, tape));
        let mixed = map(1, &of_change(0, slopes, tape), tape);
        slopes.add(&map(0, &self.attend_backward(&mixed, spans, tape), tape));
    }

    /// The columns of one head's queries, keys and values, and the scale of its scores.
    fn columns(&self, head: usize) -> ([Range<usize>; 3], f32) {
        let width = self.maps[1].outputs();
        let size = width / self.heads;
        (
            [0, 1, 2].map(|part| part * width + head * size).map(|start| start..start + size),
            (size as f32).sqrt().recip(),
        )
    }

    fn attend(&self, parts: &Matrix, spans: &[Range<usize>], tape: &mut Tape) -> Matrix {
        let mut mixed = Matrix::zeros(parts.rows(), parts.columns() / 3);
        for span in spans {
            for head in 0..self.heads {
                let (columns, scale) = self.columns(head);
                let corner = [span.start, columns[0].start];
                let [queries, keys, values] = columns.map(|columns| parts.block(span.clone(), columns));
                let mut weights = Matrix::zeros(span.len(), span.len());
                weights.add_product([0, 0], queries, keys.transposed(), scale);
                for (from, row) in weights.each_row_mut().enumerate() {
                    if let Some(biases) = self.distances.as_ref().map(|distances| distances.row(head)) {
                        row.iter_mut()
                            .zip(0..)
                            .for_each(|(score, to)| *score += biases[distance_range(from, to)]);
                    }
                    Softmax::new_mut(row).dispatch();
                }
                mixed.add_product(corner, weights.view(), values, 1.0);
                tape.push(&weights);
            }
        }
        tape.push(parts);
        mixed
    }

    fn attend_backward(&self, mixed: &Matrix, spans: &[Range<usize>], tape: &mut Tape) -> Matrix {
        let parts = tape.pop();
        let mut slopes = Matrix::zeros(parts.rows(), parts.columns());
        for span in spans.iter().rev() {
            for head in (0..self.heads).rev() {
                let ((columns, scale), weights) = (self.columns(head), tape.pop());
                let corners = columns.each_ref().map(|columns| [span.start, columns.start]);
                let above = mixed.block(span.clone(), columns[0].clone());
                let [queries, keys, values] = columns.map(|columns| parts.block(span.clone(), columns));
                slopes.add_product(corners[2], weights.view().transposed(), above, 1.0);
                let mut scores = Matrix::product(above, values.transposed());
                for (row, weights) in scores.each_row_mut().zip(weights.each_row()) {
                    let mean: f32 = row.iter().zip(weights).map(|(slope, weight)| slope * weight).sum();
                    row.iter_mut().zip(weights).for_each(|(slope, weight)| *slope = (*slope - mean) * weight);
                }
                slopes.add_product(corners[0], scores.view(), keys, scale);
                slopes.add_product(corners[1], scores.view().transposed(), queries, scale);
            }
        }
        slopes
    }
}
