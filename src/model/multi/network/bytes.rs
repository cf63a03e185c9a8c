//! The product of rows of floats and a frozen matrix, computed in bytes.
//!
//! Each row is rounded on its own, and the sums are whole numbers. So the result is the same in any
//! batch, and from any kernel.

use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix};
use rten_simd::SimdOp;
use rten_tensor::NdTensorView;
use rten_vecmath::MinMax;

use super::Matrix;
use super::matrix::{round_row, write_rounded};
#[cfg(target_arch = "x86_64")]
use super::vnni;
use crate::model::vectors::vectorised;

/// AVX2 sums two products of an input and a weight in 16 bits, so weights have only seven.
const REACH: f32 = 63.0;

type Rten = GemmExecutor<u8, i8, i32>;

enum Kernel {
    /// About 1.4 times as fast as rten's, on the processors that have it.
    #[cfg(target_arch = "x86_64")]
    Vnni(vnni::Packed),
    /// It chooses for itself, among AVX2 and NEON with and without dot products.
    Rten(PackedBMatrix<i8>),
}

impl Kernel {
    /// `weights` has a row for each output.
    fn fastest(weights: &[u8], inputs: usize) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(packed) = vnni::Packed::new(weights, inputs) {
            return Self::Vnni(packed);
        }
        Self::rten(weights, inputs)
    }

    fn rten(weights: &[u8], inputs: usize) -> Self {
        let weights =
            NdTensorView::from_data([weights.len() / inputs, inputs], bytemuck::cast_slice::<_, i8>(weights));
        Self::Rten(Rten::default().prepack_b(weights.into_permuted([1, 0])))
    }

    fn multiply(&self, rows: &[u8], inputs: usize, sums: &mut [i32]) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Vnni(packed) => packed.multiply(rows, sums),
            Self::Rten(packed) => {
                let rows = GemmInputA::Unpacked(NdTensorView::from_data([rows.len() / inputs, inputs], rows));
                Rten::default()
                    .gemm(sums, rows, GemmInputB::Packed(packed), GemmOptions::default())
                    .expect("the sizes agree");
            }
        }
    }
}

pub struct ByteMatrix {
    inputs: usize,
    kernel: Kernel,
    /// For each output: the worth of one in its weights, and their sum in those units.
    steps: Vec<f32>,
    totals: Vec<f32>,
}

impl ByteMatrix {
    /// `weights` has a row for each output.
    pub fn new(weights: &Matrix) -> Self {
        let (inputs, mut bytes) = (weights.columns(), vec![0; weights.values().len()]);
        let (mut steps, mut totals) = (Vec::new(), Vec::new());
        vectorised(
            #[inline(always)]
            || {
                for (row, bytes) in weights.each_row().zip(bytes.chunks_exact_mut(inputs)) {
                    steps.push(round_row(row, REACH, bytes));
                    totals.push(bytes.iter().map(|&byte| i32::from(byte as i8)).sum::<i32>() as f32);
                }
            },
        );
        Self { inputs, kernel: Kernel::fastest(&bytes, inputs), steps, totals }
    }

    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The kernels keep their layouts to themselves, so the weights are read by multiplying.
    pub fn transposed(&self) -> Self {
        let mut identity = Matrix::zeros(self.inputs, self.inputs);
        identity.each_row_mut().enumerate().for_each(|(k, row)| row[k] = 1.0);
        Self::new(&self.times(&identity, &vec![0.0; self.steps.len()]))
    }

    pub fn times(&self, rows: &Matrix, bias: &[f32]) -> Matrix {
        assert!(rows.columns() == self.inputs && bias.len() == self.steps.len());
        let (mut bytes, mut scales) = (vec![0; rows.values().len()], Vec::with_capacity(rows.rows()));
        for (row, bytes) in rows.each_row().zip(bytes.chunks_exact_mut(self.inputs)) {
            let (least, most) = MinMax::new(row).dispatch();
            // One step is to spare, since zero is moved to a whole number.
            let step = (most.max(0.0) - least.min(0.0)).max(1e-20) / 254.0;
            let zero = (-least.min(0.0) / step).ceil();
            vectorised(|| write_rounded(row, 1.0 / step, zero, bytes));
            scales.push((step, zero));
        }
        let mut out = Matrix::zeros(rows.rows(), bias.len());
        self.kernel.multiply(&bytes, self.inputs, bytemuck::cast_slice_mut(out.values_mut()));
        vectorised(
            #[inline(always)]
            || {
                for (row, (step, zero)) in out.each_row_mut().zip(scales) {
                    for (((value, total), worth), bias) in
                        row.iter_mut().zip(&self.totals).zip(&self.steps).zip(bias)
                    {
                        *value = (value.to_bits() as i32 as f32 - zero * total) * (worth * step) + bias;
                    }
                }
            },
        );
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_gives_the_exact_sums() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (count, inputs, outputs) in (1..20).map(|count| (count, 12 * count, 23 * count)) {
            let rows: Vec<u8> = (0..count * inputs).map(|_| rng.u8(200..)).collect();
            let weights: Vec<u8> = (0..outputs * inputs).map(|_| rng.i8(-63..=63) as u8).collect();
            let sum = |row: &[u8], weights: &[u8]| -> i32 {
                row.iter().zip(weights).map(|(&a, &b)| i32::from(a) * i32::from(b as i8)).sum()
            };
            let exact: Vec<i32> = rows
                .chunks(inputs)
                .flat_map(|row| weights.chunks(inputs).map(move |w| sum(row, w)))
                .collect();
            for kernel in [Kernel::fastest(&weights, inputs), Kernel::rten(&weights, inputs)] {
                let mut sums = vec![7; exact.len()];
                kernel.multiply(&rows, inputs, &mut sums);
                assert_eq!(sums, exact);
            }
        }
    }

    #[test]
    fn the_product_is_close_to_that_of_floats_both_ways() {
        let rng = &mut fastrand::Rng::with_seed(2);
        let (weights, rows) = (Matrix::random(80, 80, 0.1, rng), Matrix::random(5, 80, 1.0, rng));
        let matrix = ByteMatrix::new(&weights);
        for (matrix, floats) in
            [(&matrix, weights.view().transposed()), (&matrix.transposed(), weights.view())]
        {
            let (rounded, exact) = (matrix.times(&rows, &[1.0; 80]), Matrix::product(rows.view(), floats));
            assert!(rounded.values().iter().zip(exact.values()).all(|(a, b)| (a - 1.0 - b).abs() < 0.05));
        }
    }
}
