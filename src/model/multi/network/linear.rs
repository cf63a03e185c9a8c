//! Affine maps: frozen ones in bytes with their low-rank adapters, and small ones that learn whole.

use std::borrow::Cow;
use std::sync::OnceLock;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::bytes::ByteMatrix;
use super::{Matrix, Tape};
use crate::model::vectors::{dot, vectorised};

/// A shift and a scale for each channel. A few of the encoder's channels are many times larger than
/// the rest, and would take all the range of a byte.
pub struct Scaling {
    centre: Vec<f32>,
    scale: Vec<f32>,
}

impl Scaling {
    pub fn new(centre: Vec<f32>, scale: Vec<f32>) -> Self {
        Self { centre, scale }
    }

    pub fn apply(&self, rows: &mut Matrix) {
        vectorised(|| {
            for row in rows.each_row_mut() {
                for ((value, centre), scale) in row.iter_mut().zip(&self.centre).zip(&self.scale) {
                    *value = (*value - centre) * scale;
                }
            }
        });
    }

    pub fn backward(&self, slopes: &mut Matrix) {
        scale_columns(slopes, &self.scale);
    }

    /// Changes a map so that it gives from scaled inputs what it gave from plain ones.
    pub fn make_up_for(&self, weights: &mut Matrix, bias: &mut [f32]) {
        vectorised(|| weights.each_row().zip(bias).for_each(|(row, bias)| *bias += dot(row, &self.centre)));
        scale_columns(weights, &self.scale.iter().map(|scale| 1.0 / scale).collect::<Vec<_>>());
    }

    pub fn changes_nothing(&self) -> bool {
        self.centre.iter().all(|&centre| centre == 0.0) && self.scale.iter().all(|&scale| scale == 1.0)
    }
}

fn scale_columns(matrix: &mut Matrix, scales: &[f32]) {
    vectorised(|| {
        for row in matrix.each_row_mut() {
            row.iter_mut().zip(scales).for_each(|(value, scale)| *value *= scale);
        }
    });
}

/// A change of low rank to a frozen map.
#[derive(Clone, Serialize, Deserialize)]
pub struct Adapter {
    down: Matrix,
    up: Matrix,
    shift: Matrix,
}

impl Adapter {
    pub fn tensors(&mut self) -> [&mut Matrix; 3] {
        [&mut self.down, &mut self.up, &mut self.shift]
    }
}

pub struct Linear {
    scaling: Option<Scaling>,
    weights: ByteMatrix,
    bias: Vec<f32>,
    /// Only training needs it.
    transposed: OnceLock<ByteMatrix>,
}

impl Linear {
    /// `weights` has a row for each output, and applies to the inputs after `scaling`.
    pub fn new(scaling: Option<Scaling>, weights: &Matrix, bias: Vec<f32>) -> Self {
        Self { scaling, weights: ByteMatrix::new(weights), bias, transposed: OnceLock::new() }
    }

    pub fn outputs(&self) -> usize {
        self.bias.len()
    }

    /// An adapter that changes nothing yet.
    pub fn adapter(&self, rank: usize, rng: &mut Rng) -> Adapter {
        let inputs = self.weights.inputs();
        Adapter {
            down: Matrix::random(rank, inputs, (inputs as f32).sqrt().recip(), rng),
            up: Matrix::zeros(rank, self.outputs()),
            shift: Matrix::zeros(1, self.outputs()),
        }
    }

    pub fn takes(&self, Adapter { down, up, shift }: &Adapter) -> bool {
        down.rows() > 0
            && down.columns() == self.weights.inputs()
            && up.shape() == [down.rows(), self.outputs()]
            && shift.shape() == [1, self.outputs()]
    }

    pub fn forward(&self, rows: &Matrix, adapter: Option<&Adapter>, tape: &mut Tape) -> Matrix {
        let mut rows = Cow::Borrowed(rows);
        if let Some(scaling) = &self.scaling {
            scaling.apply(rows.to_mut());
        }
        let mut out = self.weights.times(&rows, &self.bias);
        if let Some(Adapter { down, up, shift }) = adapter {
            let narrow = Matrix::product(rows.view(), down.view().transposed());
            out.add_product([0, 0], narrow.view(), up.view(), 1.0);
            out.add_to_each_row(shift.values());
            tape.push(&rows);
            tape.push(&narrow);
        }
        out
    }

    /// Adds to the adapter's `gradient`, and returns the slopes of the inputs.
    pub fn backward(
        &self,
        slopes: &Matrix,
        adapter: &Adapter,
        gradient: &mut Adapter,
        tape: &mut Tape,
    ) -> Matrix {
        let (narrow, rows) = (tape.pop(), tape.pop());
        let narrow_slopes = Matrix::product(slopes.view(), adapter.up.view().transposed());
        gradient.shift.add_sum_of(slopes);
        gradient.up.add_product([0, 0], narrow.view().transposed(), slopes.view(), 1.0);
        gradient.down.add_product([0, 0], narrow_slopes.view().transposed(), rows.view(), 1.0);
        // Not `get_or_init`: a product may run other jobs of the pool meanwhile, and one of them may come here.
        if self.transposed.get().is_none() {
            drop(self.transposed.set(self.weights.transposed()));
        }
        let transposed = self.transposed.get().expect("it was just set");
        let mut below = transposed.times(slopes, &vec![0.0; rows.columns()]);
        below.add_product([0, 0], narrow_slopes.view(), adapter.down.view(), 1.0);
        if let Some(scaling) = &self.scaling {
            scaling.backward(&mut below);
        }
        below
    }
}

/// A map in floats, with a row of weights for each output.
#[derive(Clone, Serialize, Deserialize)]
pub struct Dense {
    weights: Matrix,
    bias: Matrix,
}

impl Dense {
    pub fn new(weights: Matrix, bias: Vec<f32>) -> Self {
        Self { bias: Matrix::new(weights.rows(), bias), weights }
    }

    /// A map whose outputs copy these of this one. An output that copies none starts out unlikely.
    pub fn select(&self, outputs: &[Option<usize>]) -> Self {
        const UNLIKELY: f32 = -2.0;
        let bias = outputs.iter().map(|output| output.map_or(UNLIKELY, |output| self.bias.values()[output]));
        Self::new(select_rows(&self.weights, outputs), bias.collect())
    }

    pub fn has_size(&self, inputs: usize, outputs: usize) -> bool {
        self.weights.shape() == [outputs, inputs] && self.bias.shape() == [1, outputs]
    }

    pub fn tensors(&mut self) -> [&mut Matrix; 2] {
        [&mut self.weights, &mut self.bias]
    }

    pub fn forward(&self, rows: &Matrix) -> Matrix {
        let mut out = Matrix::product(rows.view(), self.weights.view().transposed());
        out.add_to_each_row(self.bias.values());
        out
    }

    pub fn forward_one(&self, row: &[f32]) -> Vec<f32> {
        let outputs = self.weights.each_row().zip(self.bias.values());
        vectorised(|| outputs.map(|(weights, bias)| dot(weights, row) + bias).collect())
    }

    pub fn backward(&self, rows: &Matrix, slopes: &Matrix, gradient: &mut Self) -> Matrix {
        gradient.bias.add_sum_of(slopes);
        gradient.weights.add_product([0, 0], slopes.view().transposed(), rows.view(), 1.0);
        Matrix::product(slopes.view(), self.weights.view())
    }
}

/// Copies of these rows, and zeros for each `None`.
pub fn select_rows(matrix: &Matrix, rows: &[Option<usize>]) -> Matrix {
    let mut selected = Matrix::zeros(rows.len(), matrix.columns());
    for (own, row) in selected.each_row_mut().zip(rows) {
        row.iter().for_each(|&row| own.copy_from_slice(matrix.row(row)));
    }
    selected
}
