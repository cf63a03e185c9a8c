//! Kernels with NEON, and with its dot products where the processor has them.

use std::arch::aarch64::*;
use std::arch::{asm, is_aarch64_feature_detected};

use super::tiles::Tile;
use super::{BLOCK, ByteKernel};

/// Those that this processor can run, the fastest first.
pub fn byte_kernels() -> impl Iterator<Item = ByteKernel> {
    let dot = is_aarch64_feature_detected!("dotprod").then_some(dot_products as ByteKernel);
    dot.into_iter().chain([widening as ByteKernel])
}

/// # Safety
/// `a` and `out` must hold `ROWS` rows, and `panel` must hold `depth`.
#[target_feature(enable = "neon")]
pub unsafe fn run<const ROWS: usize>(tile: &Tile) -> usize {
    let [row_step, depth_step, panel_step, out_step] = tile.steps;
    let mut sums = [[vdupq_n_f32(0.0); 4]; ROWS];
    // SAFETY: as the caller promises.
    unsafe {
        for k in 0..tile.depth {
            let b = [0, 4, 8, 12].map(|column| vld1q_f32(tile.panel.add(k * panel_step + column)));
            for (row, sums) in sums.iter_mut().enumerate() {
                let a = *tile.a.add(row * row_step + k * depth_step);
                sums.iter_mut().zip(b).for_each(|(sum, b)| *sum = vfmaq_n_f32(*sum, b, a));
            }
        }
        for (row, sums) in sums.iter().enumerate() {
            for (quarter, &sum) in sums.iter().enumerate() {
                let out = tile.out.add(row * out_step + 4 * quarter);
                vst1q_f32(out, vaddq_f32(vld1q_f32(out), sum));
            }
        }
    }
    ROWS
}

/// `add` takes four sums, four inputs repeated, and the four weights of each sum. Inputs below 128 may be
/// taken as signed.
#[inline(always)]
fn sum_up(
    input: &[u8],
    weights: &[u8],
    add: impl Fn(int32x4_t, int8x16_t, int8x16_t) -> int32x4_t,
) -> [i32; BLOCK] {
    // SAFETY: every 64-bit ARM system that Rust supports has NEON, and each load is of 16 bytes.
    unsafe {
        let mut sums = [vdupq_n_s32(0); BLOCK / 4];
        for (&input, weights) in input.as_chunks::<4>().0.iter().zip(weights.as_chunks::<{ 4 * BLOCK }>().0) {
            let input = vreinterpretq_s8_s32(vdupq_n_s32(i32::from_le_bytes(input)));
            for (sum, weights) in sums.iter_mut().zip(weights.as_chunks::<16>().0) {
                *sum = add(*sum, input, vld1q_s8(weights.as_ptr().cast()));
            }
        }
        std::mem::transmute(sums)
    }
}

#[target_feature(enable = "neon,dotprod")]
fn dot_products(input: &[u8], weights: &[u8]) -> [i32; BLOCK] {
    sum_up(input, weights, |mut sums, input, weights| {
        // SAFETY: the instruction touches only these registers. Stable Rust has no function for it.
        unsafe {
            asm!(
                "sdot {0:v}.4s, {1:v}.16b, {2:v}.16b",
                inout(vreg) sums, in(vreg) input, in(vreg) weights,
                options(pure, nomem, nostack, preserves_flags),
            );
        }
        sums
    })
}

#[target_feature(enable = "neon")]
fn widening(input: &[u8], weights: &[u8]) -> [i32; BLOCK] {
    sum_up(input, weights, |sums, input, weights| {
        // Inputs below 128 keep each pair of products within 16 bits.
        let pairs =
            vpaddq_s16(vmull_s8(vget_low_s8(input), vget_low_s8(weights)), vmull_high_s8(input, weights));
        vpadalq_s16(sums, pairs)
    })
}
