//! The two matrix products that the network spends its time in, with run-time dispatch.

use crate::model::vectors::LANES;
#[cfg(target_arch = "x86_64")]
use crate::model::vectors::has_avx2;

/// Outputs in one block of a byte matrix.
pub const BLOCK: usize = 96;

/// The left factor of a product: element `(row, k)` is `values[row * row_step + k * depth_step]`.
#[derive(Clone, Copy)]
pub struct Strided<'a> {
    pub values: &'a [f32],
    pub rows: usize,
    pub row_step: usize,
    pub depth_step: usize,
}

impl<'a> Strided<'a> {
    /// A row-major matrix of this width.
    pub fn plain(values: &'a [f32], width: usize) -> Self {
        Self { values, rows: values.len() / width, row_step: width, depth_step: 1 }
    }

    /// The transpose of a row-major matrix of this width.
    pub fn transposed(values: &'a [f32], width: usize) -> Self {
        Self { values, rows: width, row_step: 1, depth_step: width }
    }
}

/// `out += a · b`, where `b` and `out` are row-major and `width` wide.
pub fn multiply(a: Strided, b: &[f32], width: usize, out: &mut [f32]) {
    let depth = b.len() / width;
    if a.rows == 0 || depth == 0 {
        return;
    }
    assert!(width.is_multiple_of(LANES) && out.len() >= a.rows * width);
    assert!(a.values.len() > (a.rows - 1) * a.row_step + (depth - 1) * a.depth_step);
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        // SAFETY: the processor has the features, and the sizes were checked above.
        return unsafe { avx2::multiply(a, b, width, out) };
    }
    multiply_portably(a, b, width, out);
}

fn multiply_portably(a: Strided, b: &[f32], width: usize, out: &mut [f32]) {
    for (row, out) in out.chunks_exact_mut(width).take(a.rows).enumerate() {
        for (k, b) in b.chunks_exact(width).enumerate() {
            let factor = a.values[row * a.row_step + k * a.depth_step];
            out.iter_mut().zip(b).for_each(|(out, b)| *out += factor * b);
        }
    }
}

/// One block of a vector times a byte matrix. Inputs are below 128. For each four inputs,
/// `weights` holds those four signed weights of each output in turn.
#[inline(always)]
pub fn multiply_bytes(input: &[u8], weights: &[u8]) -> [i32; BLOCK] {
    assert!(input.len().is_multiple_of(4) && weights.len() == input.len() * BLOCK);
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        // SAFETY: the processor has the features, and the sizes were checked above.
        return unsafe { avx2::multiply_bytes(input, weights) };
    }
    multiply_bytes_portably(input, weights)
}

fn multiply_bytes_portably(input: &[u8], weights: &[u8]) -> [i32; BLOCK] {
    let mut sums = [0; BLOCK];
    for (input, weights) in input.as_chunks::<4>().0.iter().zip(weights.as_chunks::<{ 4 * BLOCK }>().0) {
        for (sum, weights) in sums.iter_mut().zip(weights.as_chunks::<4>().0) {
            *sum += (0..4).map(|k| i32::from(i16::from(input[k]) * i16::from(weights[k] as i8))).sum::<i32>();
        }
    }
    sums
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{BLOCK, LANES, Strided};

    /// # Safety
    /// The sizes must be as `super::multiply` asserts.
    #[target_feature(enable = "avx2,fma")]
    pub unsafe fn multiply(a: Strided, b: &[f32], width: usize, out: &mut [f32]) {
        let depth = b.len() / width;
        let mut packed = Vec::new();
        for column in (0..width).step_by(LANES) {
            // A panel that many rows will read is worth copying into one run of memory.
            let (panel, step) = if a.rows > 18 {
                packed.clear();
                b.chunks_exact(width).for_each(|row| packed.extend_from_slice(&row[column..column + LANES]));
                (packed.as_ptr(), LANES)
            } else {
                (b[column..].as_ptr(), width)
            };
            let mut row = 0;
            while row < a.rows {
                let left = a.rows - row;
                let tile = Tile {
                    a: a.values[row * a.row_step..].as_ptr(),
                    panel,
                    out: out[row * width + column..].as_mut_ptr(),
                    steps: [a.row_step, a.depth_step, step, width],
                    depth,
                };
                // SAFETY: each tile covers no more rows than are left.
                row += unsafe {
                    match left {
                        1 => tile.run::<1>(),
                        2 => tile.run::<2>(),
                        3 => tile.run::<3>(),
                        4 | 7 | 8 => tile.run::<4>(),
                        5 | 9 | 10 => tile.run::<5>(),
                        _ => tile.run::<6>(),
                    }
                };
            }
        }
    }

    struct Tile {
        a: *const f32,
        panel: *const f32,
        out: *mut f32,
        steps: [usize; 4],
        depth: usize,
    }

    impl Tile {
        /// # Safety
        /// `a` and `out` must hold `ROWS` rows, and `panel` must hold `depth`.
        #[target_feature(enable = "avx2,fma")]
        unsafe fn run<const ROWS: usize>(&self) -> usize {
            let [row_step, depth_step, panel_step, out_step] = self.steps;
            let mut sums = [[_mm256_setzero_ps(); 2]; ROWS];
            // SAFETY: as the caller promises.
            unsafe {
                for k in 0..self.depth {
                    let b = self.panel.add(k * panel_step);
                    let (low, high) = (_mm256_loadu_ps(b), _mm256_loadu_ps(b.add(8)));
                    for (row, sums) in sums.iter_mut().enumerate() {
                        let a = _mm256_set1_ps(*self.a.add(row * row_step + k * depth_step));
                        *sums = [_mm256_fmadd_ps(a, low, sums[0]), _mm256_fmadd_ps(a, high, sums[1])];
                    }
                }
                for (row, sums) in sums.iter().enumerate() {
                    for (half, &sum) in sums.iter().enumerate() {
                        let out = self.out.add(row * out_step + 8 * half);
                        _mm256_storeu_ps(out, _mm256_add_ps(_mm256_loadu_ps(out), sum));
                    }
                }
            }
            ROWS
        }
    }

    #[target_feature(enable = "avx2,fma")]
    #[inline]
    pub fn multiply_bytes(input: &[u8], weights: &[u8]) -> [i32; BLOCK] {
        let ones = _mm256_set1_epi16(1);
        let mut sums = [_mm256_setzero_si256(); BLOCK / 8];
        for (&input, weights) in input.as_chunks::<4>().0.iter().zip(weights.as_chunks::<{ 4 * BLOCK }>().0) {
            let input = _mm256_set1_epi32(i32::from_le_bytes(input));
            for (sum, &weights) in sums.iter_mut().zip(weights.as_chunks::<32>().0) {
                // Inputs below 128 keep each pair of products within 16 bits.
                let pairs = _mm256_maddubs_epi16(input, bytemuck::cast(weights));
                *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(pairs, ones));
            }
        }
        bytemuck::cast(sums)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_kernels_equal_the_portable_ones() {
        let mut rng = fastrand::Rng::with_seed(1);
        for rows in 1..30 {
            let mut random = |count| (0..count).map(|_| rng.f32() - 0.5).collect::<Vec<_>>();
            let (a, b, start) = (random(rows * 7), random(7 * 32), random(rows * 32));
            for a in [Strided::plain(&a, 7), Strided::transposed(&a, rows)] {
                let (mut fast, mut plain) = (start.clone(), start.clone());
                multiply(a, &b, 32, &mut fast);
                multiply_portably(a, &b, 32, &mut plain);
                assert!(fast.iter().zip(&plain).all(|(x, y)| (x - y).abs() < 1e-5));
            }
            let input: Vec<u8> = (0..4 * rows).map(|_| rng.u8(..128)).collect();
            let weights: Vec<u8> = (0..4 * rows * BLOCK).map(|_| rng.u8(..)).collect();
            assert_eq!(multiply_bytes(&input, &weights), multiply_bytes_portably(&input, &weights));
        }
    }
}
