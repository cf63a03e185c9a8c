//! The byte product with AVX-512 VNNI.

use std::arch::x86_64::*;

/// Outputs in one panel: four registers of sums for each row.
const PANEL: usize = 64;

/// Four weights of each of 16 outputs. It fills one cache line.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([[u8; 4]; 16]);

/// Panel by panel, and within each by groups of four inputs.
pub struct Packed {
    inputs: usize,
    outputs: usize,
    groups: Vec<[Line; 4]>,
}

impl Packed {
    /// `weights` has a row of signed bytes for each output. `None` where this kernel cannot run.
    pub fn new(weights: &[u8], inputs: usize) -> Option<Self> {
        if !is_x86_feature_detected!("avx512vnni")
            || !is_x86_feature_detected!("avx512f")
            || !inputs.is_multiple_of(4)
        {
            return None;
        }
        let outputs = weights.len() / inputs;
        let mut groups = vec![[Line([[0; 4]; 16]); 4]; outputs.div_ceil(PANEL) * inputs / 4];
        for (output, row) in weights.chunks_exact(inputs).enumerate() {
            for (group, four) in groups[output / PANEL * inputs / 4..].iter_mut().zip(row.as_chunks().0) {
                group[output % PANEL / 16].0[output % 16] = *four;
            }
        }
        Some(Self { inputs, outputs, groups })
    }

    pub fn multiply(&self, rows: &[u8], sums: &mut [i32]) {
        let count = rows.len() / self.inputs;
        for (number, panel) in self.groups.chunks_exact(self.inputs / 4).enumerate() {
            let (column, mut row) = (number * PANEL, 0);
            let width = PANEL.min(self.outputs - column);
            // The weights do not fit the caches. So each of the first four tiles fetches a quarter of
            // the next panel, and memory works while the processor does.
            for quarter in (0..3).chain(std::iter::repeat(3)) {
                let ahead = panel.as_ptr_range().end.cast::<Line>().wrapping_add(quarter * panel.len());
                if row == count {
                    break;
                }
                let tile =
                    Tile { rows: &rows[row * self.inputs..], panel, ahead, width, outputs: self.outputs };
                let sums = &mut sums[row * self.outputs + column..];
                // SAFETY: `new` found the features.
                row += unsafe {
                    match count - row {
                        1 => tile.run::<1>(sums),
                        2 => tile.run::<2>(sums),
                        3 => tile.run::<3>(sums),
                        4 | 7 | 8 => tile.run::<4>(sums),
                        5 | 9 | 10 => tile.run::<5>(sums),
                        _ => tile.run::<6>(sums),
                    }
                };
            }
        }
    }
}

struct Tile<'a> {
    rows: &'a [u8],
    panel: &'a [[Line; 4]],
    ahead: *const Line,
    /// How many of the panel's outputs are real, and how many the whole matrix has.
    width: usize,
    outputs: usize,
}

impl Tile<'_> {
    #[target_feature(enable = "avx512f,avx512vnni")]
    fn run<const ROWS: usize>(&self, out: &mut [i32]) -> usize {
        let inputs = 4 * self.panel.len();
        let rows = self.rows[..ROWS * inputs].as_ptr();
        let mut sums = [[_mm512_setzero_si512(); 4]; ROWS];
        for (k, group) in self.panel.iter().enumerate() {
            // SAFETY: lines and registers have the same size, and any bits suit both.
            let weights: [__m512i; 4] = unsafe { std::mem::transmute(*group) };
            _mm_prefetch::<_MM_HINT_T1>(self.ahead.wrapping_add(k).cast());
            for (row, sums) in sums.iter_mut().enumerate() {
                // SAFETY: `rows` was cut to `ROWS` rows above, and `k` counts a row's fours.
                let four = _mm512_set1_epi32(unsafe {
                    rows.add(row * inputs + 4 * k).cast::<i32>().read_unaligned()
                });
                for line in 0..4 {
                    sums[line] = _mm512_dpbusd_epi32(sums[line], four, weights[line]);
                }
            }
        }
        for (row, sums) in sums.into_iter().enumerate() {
            // SAFETY: as above.
            let sums: [i32; PANEL] = unsafe { std::mem::transmute(sums) };
            match &mut out[row * self.outputs..][..self.width] {
                whole if whole.len() == PANEL => whole.copy_from_slice(&sums),
                part => part.copy_from_slice(&sums[..self.width]),
            }
        }
        ROWS
    }
}
