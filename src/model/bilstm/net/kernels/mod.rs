//! The two matrix products that the network spends its time in, with run-time dispatch.

#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod tiles;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::LazyLock;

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
        return unsafe { tiles::multiply(a, b, width, out) };
    }
    #[cfg(target_arch = "aarch64")]
    if std::arch::is_aarch64_feature_detected!("neon") {
        // SAFETY: the same.
        return unsafe { tiles::multiply(a, b, width, out) };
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
    static FASTEST: LazyLock<ByteKernel> = LazyLock::new(|| byte_kernels()[0]);
    // SAFETY: the processor has the kernel's features.
    unsafe { FASTEST(input, weights) }
}

/// It may be called only on a processor that has its features. All give the same sums.
type ByteKernel = unsafe fn(&[u8], &[u8]) -> [i32; BLOCK];

/// Those that this processor can run, the fastest first.
fn byte_kernels() -> Vec<ByteKernel> {
    let mut kernels = Vec::new();
    #[cfg(target_arch = "x86_64")]
    kernels.extend(x86::byte_kernels());
    #[cfg(target_arch = "aarch64")]
    kernels.extend(neon::byte_kernels());
    kernels.push(multiply_bytes_portably);
    kernels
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
            for kernel in byte_kernels() {
                // SAFETY: the processor has the kernel's features.
                assert_eq!(unsafe { kernel(&input, &weights) }, multiply_bytes_portably(&input, &weights));
            }
        }
    }
}
