//! The parts that the encoder and the scorer are built of, forwards and backwards. They know no words.

mod bytes;
mod layer;
mod linear;
mod matrix;
mod tape;
mod tensors;
#[cfg(target_arch = "x86_64")]
mod vnni;

pub use layer::{Layer, MAPS, Norm, gelu, gelu_backward};
pub use linear::{Adapter, Dense, Linear, Scaling, select_rows};
pub use matrix::{Matrix, Rounded};
pub use tape::Tape;
pub use tensors::{Tensors, floats};

/// Distances fall into ranges that start here, on each side.
const RANGE_STARTS: [usize; 11] = [1, 2, 3, 4, 5, 6, 8, 11, 15, 21, 31];
/// There is also one for no distance, and one for the root.
pub const RANGES: usize = 2 * RANGE_STARTS.len() + 2;

pub fn distance_range(from: usize, to: usize) -> usize {
    let range = RANGE_STARTS.iter().filter(|&&start| start <= from.abs_diff(to)).count();
    match to {
        0 => RANGES - 1,
        _ if to < from => range + RANGE_STARTS.len(),
        _ => range,
    }
}

/// Where sentences of these lengths lie, when their rows follow one another.
pub fn spans(lengths: impl Iterator<Item = usize>) -> Vec<std::ops::Range<usize>> {
    lengths.scan(0, |end, length| Some(std::mem::replace(end, *end + length)..*end)).collect()
}
