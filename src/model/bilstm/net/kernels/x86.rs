//! Kernels with AVX2, and with either kind of VNNI.

use std::arch::x86_64::*;

use super::tiles::Tile;
use super::{BLOCK, ByteKernel};
use crate::model::vectors::has_avx2;

/// Those that this processor can run, the fastest first.
pub fn byte_kernels() -> impl Iterator<Item = ByteKernel> {
    let has_wide_vnni = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vnni");
    let kernels: [(bool, ByteKernel); 3] = [
        (has_wide_vnni, wide_vnni),
        (has_avx2() && is_x86_feature_detected!("avxvnni"), vnni),
        (has_avx2(), avx2),
    ];
    kernels.into_iter().filter_map(|(is_there, kernel)| is_there.then_some(kernel))
}

/// # Safety
/// `a` and `out` must hold `ROWS` rows, and `panel` must hold `depth`.
#[target_feature(enable = "avx2,fma")]
pub unsafe fn run<const ROWS: usize>(tile: &Tile) -> usize {
    let [row_step, depth_step, panel_step, out_step] = tile.steps;
    let mut sums = [[_mm256_setzero_ps(); 2]; ROWS];
    // SAFETY: as the caller promises.
    unsafe {
        for k in 0..tile.depth {
            let b = tile.panel.add(k * panel_step);
            let (low, high) = (_mm256_loadu_ps(b), _mm256_loadu_ps(b.add(8)));
            for (row, sums) in sums.iter_mut().enumerate() {
                let a = _mm256_set1_ps(*tile.a.add(row * row_step + k * depth_step));
                *sums = [_mm256_fmadd_ps(a, low, sums[0]), _mm256_fmadd_ps(a, high, sums[1])];
            }
        }
        for (row, sums) in sums.iter().enumerate() {
            for (half, &sum) in sums.iter().enumerate() {
                let out = tile.out.add(row * out_step + 8 * half);
                _mm256_storeu_ps(out, _mm256_add_ps(_mm256_loadu_ps(out), sum));
            }
        }
    }
    ROWS
}

/// Each four inputs as one number, with their weights.
#[inline(always)]
fn groups<'a>(input: &'a [u8], weights: &'a [u8]) -> impl Iterator<Item = (i32, &'a [u8; 4 * BLOCK])> {
    input.as_chunks().0.iter().map(|&four| i32::from_le_bytes(four)).zip(weights.as_chunks().0)
}

#[target_feature(enable = "avx2")]
fn avx2(input: &[u8], weights: &[u8]) -> [i32; BLOCK] {
    let ones = _mm256_set1_epi16(1);
    let mut sums = [_mm256_setzero_si256(); BLOCK / 8];
    for (input, weights) in groups(input, weights) {
        let input = _mm256_set1_epi32(input);
        for (sum, &weights) in sums.iter_mut().zip(weights.as_chunks::<32>().0) {
            // Inputs below 128 keep each pair of products within 16 bits.
            let pairs = _mm256_maddubs_epi16(input, bytemuck::cast(weights));
            *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(pairs, ones));
        }
    }
    bytemuck::cast(sums)
}

#[target_feature(enable = "avx2,avxvnni")]
fn vnni(input: &[u8], weights: &[u8]) -> [i32; BLOCK] {
    let mut sums = [_mm256_setzero_si256(); BLOCK / 8];
    for (input, weights) in groups(input, weights) {
        let input = _mm256_set1_epi32(input);
        for (sum, &weights) in sums.iter_mut().zip(weights.as_chunks::<32>().0) {
            *sum = _mm256_dpbusd_avx_epi32(*sum, input, bytemuck::cast(weights));
        }
    }
    bytemuck::cast(sums)
}

#[target_feature(enable = "avx512f,avx512vnni")]
fn wide_vnni(input: &[u8], weights: &[u8]) -> [i32; BLOCK] {
    let mut sums = [_mm512_setzero_si512(); BLOCK / 16];
    for (input, weights) in groups(input, weights) {
        let input = _mm512_set1_epi32(input);
        for (sum, weights) in sums.iter_mut().zip(weights.as_chunks::<64>().0) {
            // SAFETY: there are 64 bytes.
            *sum = _mm512_dpbusd_epi32(*sum, input, unsafe { _mm512_loadu_si512(weights.as_ptr().cast()) });
        }
    }
    // SAFETY: both are arrays of `BLOCK` whole numbers.
    unsafe { std::mem::transmute(sums) }
}
