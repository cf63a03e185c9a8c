//! Matrices of floats.

use std::ops::Range;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::model::vectors::{add, vectorised};

/// Row by row. It is stored with a byte for each value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Rounded", into = "Rounded")]
pub struct Matrix {
    /// Never zero.
    columns: usize,
    values: Vec<f32>,
}

/// A part of a matrix, perhaps transposed.
#[derive(Clone, Copy)]
pub struct View<'a> {
    values: &'a [f32],
    shape: [usize; 2],
    steps: [usize; 2],
}

impl View<'_> {
    pub fn transposed(self) -> Self {
        Self { shape: [self.shape[1], self.shape[0]], steps: [self.steps[1], self.steps[0]], ..self }
    }
}

impl Matrix {
    pub fn new(columns: usize, values: Vec<f32>) -> Self {
        assert!(columns > 0 && values.len().is_multiple_of(columns));
        Self { columns, values }
    }

    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self::new(columns, vec![0.0; rows * columns])
    }

    /// Values spread evenly around zero, with this standard deviation.
    pub fn random(rows: usize, columns: usize, deviation: f32, rng: &mut Rng) -> Self {
        let value = |_| (2.0 * rng.f32() - 1.0) * 3_f32.sqrt() * deviation;
        Self::new(columns, (0..rows * columns).map(value).collect())
    }

    pub fn product(a: View, b: View) -> Self {
        let mut product = Self::zeros(a.shape[0], b.shape[1]);
        product.add_product([0, 0], a, b, 1.0);
        product
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.rows(), self.columns]
    }

    pub fn values(&self) -> &[f32] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.columns..][..self.columns]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.columns..][..self.columns]
    }

    pub fn each_row(&self) -> std::slice::ChunksExact<'_, f32> {
        self.values.chunks_exact(self.columns)
    }

    pub fn each_row_mut(&mut self) -> std::slice::ChunksExactMut<'_, f32> {
        self.values.chunks_exact_mut(self.columns)
    }

    pub fn push_rows(&mut self, values: &[f32]) {
        assert!(values.len().is_multiple_of(self.columns));
        self.values.extend_from_slice(values);
    }

    /// Makes the values what they will be when they have been stored.
    pub fn round(&mut self) {
        *self = Rounded::new(self.columns, &self.values).to_matrix();
    }

    pub fn view(&self) -> View<'_> {
        self.block(0..self.rows(), 0..self.columns)
    }

    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> View<'_> {
        assert!(rows.end <= self.rows() && columns.end <= self.columns);
        let start = (rows.start * self.columns + columns.start).min(self.values.len());
        View { values: &self.values[start..], shape: [rows.len(), columns.len()], steps: [self.columns, 1] }
    }

    pub fn add(&mut self, other: &Self) {
        assert_eq!(self.shape(), other.shape());
        vectorised(|| add(&mut self.values, &other.values));
    }

    pub fn add_to_each_row(&mut self, row: &[f32]) {
        vectorised(|| self.each_row_mut().for_each(|own| add(own, row)));
    }

    /// Adds all the rows of `other` to this matrix's first.
    pub fn add_sum_of(&mut self, other: &Self) {
        vectorised(|| other.each_row().for_each(|row| add(&mut self.values, row)));
    }

    /// Adds `scale` times `a · b` to the block that starts at this row and column.
    pub fn add_product(&mut self, [row, column]: [usize; 2], a: View, b: View, scale: f32) {
        let ([rows, depth], columns) = (a.shape, b.shape[1]);
        assert!(depth == b.shape[0] && row + rows <= self.rows() && column + columns <= self.columns);
        if rows * depth * columns == 0 {
            return;
        }
        let ([a_down, a_across], [b_down, b_across]) =
            (a.steps.map(|s| s as isize), b.steps.map(|s| s as isize));
        let out = self.values[row * self.columns + column..].as_mut_ptr();
        let (a, b, down) = (a.values.as_ptr(), b.values.as_ptr(), self.columns as isize);
        // SAFETY: `block` keeps each view within its values, and the output's bounds were checked above.
        unsafe {
            matrixmultiply::sgemm(
                rows, depth, columns, scale, a, a_down, a_across, b, b_down, b_across, 1.0, out, down, 1,
            );
        }
    }
}

/// A matrix in a quarter of the space: each row is whole multiples of its own step.
#[derive(Clone, Serialize, Deserialize)]
pub struct Rounded {
    columns: usize,
    steps: Vec<f32>,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

/// Writes the values as signed bytes no larger than `reach`, and returns the worth of one.
#[inline(always)]
pub fn round_row(values: &[f32], reach: f32, bytes: &mut [u8]) -> f32 {
    // The bits of positive floats order as the floats do, and integer maxima vectorise.
    let largest = f32::from_bits(values.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0));
    let step = largest.max(1e-12) / reach;
    write_rounded(values, 1.0 / step, 0.0, bytes);
    step
}

/// Writes the low byte of each `value * scale + shift`, rounded.
#[inline(always)]
pub fn write_rounded(values: &[f32], scale: f32, shift: f32, bytes: &mut [u8]) {
    // Adding one and a half times 2²³ leaves the rounded value in a float's low bits.
    const ROUNDER: f32 = 12_582_912.0;
    for (byte, value) in bytes.iter_mut().zip(values) {
        *byte = (value * scale + shift + ROUNDER).to_bits() as u8;
    }
}

impl Rounded {
    pub fn new(columns: usize, values: &[f32]) -> Self {
        let mut bytes = vec![0; values.len()];
        let rows = values.chunks_exact(columns).zip(bytes.chunks_exact_mut(columns));
        let steps = vectorised(|| rows.map(|(row, bytes)| round_row(row, 127.0, bytes)).collect());
        Self { columns, steps, bytes }
    }

    pub fn from_parts(columns: usize, steps: Vec<f32>, bytes: Vec<u8>) -> Self {
        Self { columns, steps, bytes }
    }

    pub fn into_parts(self) -> (Vec<f32>, Vec<u8>) {
        (self.steps, self.bytes)
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn to_matrix(&self) -> Matrix {
        let mut values = Vec::with_capacity(self.bytes.len());
        for (row, step) in self.bytes.chunks_exact(self.columns).zip(&self.steps) {
            values.extend(row.iter().map(|&byte| f32::from(byte as i8) * step));
        }
        Matrix::new(self.columns, values)
    }
}

impl From<Matrix> for Rounded {
    fn from(matrix: Matrix) -> Self {
        Self::new(matrix.columns, &matrix.values)
    }
}

impl TryFrom<Rounded> for Matrix {
    type Error = &'static str;

    fn try_from(rounded: Rounded) -> Result<Self, Self::Error> {
        let Rounded { columns, steps, bytes } = &rounded;
        let fits = *columns > 0 && steps.len().checked_mul(*columns) == Some(bytes.len());
        if !fits || !steps.iter().all(|step| (0.0..100.0).contains(step)) {
            return Err("a matrix is malformed");
        }
        Ok(rounded.to_matrix())
    }
}
