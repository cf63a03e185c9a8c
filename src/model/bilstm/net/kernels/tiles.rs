//! The product of floats, cut into tiles whose sums fit in a processor's registers.

use super::Strided;
#[cfg(target_arch = "aarch64")]
use super::neon::run;
#[cfg(target_arch = "x86_64")]
use super::x86::run;
use crate::model::vectors::LANES;

/// # Safety
/// The sizes must be as `super::multiply` asserts, and an x86 processor must have AVX2.
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2,fma"))]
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
                    1 => run::<1>(&tile),
                    2 => run::<2>(&tile),
                    3 => run::<3>(&tile),
                    4 | 7 | 8 => run::<4>(&tile),
                    5 | 9 | 10 => run::<5>(&tile),
                    _ => run::<6>(&tile),
                }
            };
        }
    }
}

pub struct Tile {
    pub a: *const f32,
    pub panel: *const f32,
    pub out: *mut f32,
    pub steps: [usize; 4],
    pub depth: usize,
}
