//! Trained matrices, one byte a weight.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::kernels::{BLOCK, multiply_bytes};
use super::{INPUT, PARSER_STATE};
use crate::model::vectors::prefetch;

/// Inputs become 7-bit numbers around this zero.
const ZERO: f32 = 64.0;
const REACH: f32 = 63.0;
const WIDEST_INPUT: usize = 2 * PARSER_STATE;

fn largest(values: impl Iterator<Item = f32>) -> f32 {
    // The bits of positive floats order as the floats do, and integer maxima vectorise.
    f32::from_bits(values.map(|value| value.abs().to_bits()).max().unwrap_or(0)).max(1e-6)
}

fn to_byte(value: f32, step: f32) -> u8 {
    (value / step).round() as i8 as u8
}

fn are_sane(values: &[f32], count: usize) -> bool {
    values.len() == count && values.iter().all(|value| value.abs() < 1e6)
}

/// A vector of inputs, ready to be multiplied.
pub struct Bytes {
    values: [u8; WIDEST_INPUT],
    step: f32,
}

impl Bytes {
    #[inline(always)]
    pub fn new(input: &[f32]) -> Self {
        // Adding 2²³ leaves the rounded value in a float's low bits.
        const ROUNDER: f32 = 8_388_608.0;
        let step = largest(input.iter().copied()) / REACH;
        let (mut values, scale) = ([0; WIDEST_INPUT], 1.0 / step);
        for (byte, value) in values.iter_mut().zip(input) {
            *byte = (value * scale + (ZERO + ROUNDER)).to_bits() as u8 & 127;
        }
        Self { values, step }
    }

    /// The first `inputs` of each `width`-wide row.
    #[inline(always)]
    pub fn of_rows(rows: &[f32], width: usize, inputs: usize) -> Vec<Self> {
        let mut all = Vec::with_capacity(rows.len() / width);
        for row in rows.chunks_exact(width) {
            all.push(Self::new(&row[..inputs]));
        }
        all
    }
}

/// Bytes that start on a cache line, so that no vector load straddles two.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "ByteBuf", into = "ByteBuf")]
struct Aligned {
    padded: Vec<u8>,
    start: usize,
}

impl From<ByteBuf> for Aligned {
    fn from(bytes: ByteBuf) -> Self {
        let mut padded = Vec::<u8>::with_capacity(bytes.len() + 64);
        let start = padded.as_ptr().addr().wrapping_neg() % 64;
        padded.resize(start, 0);
        padded.extend_from_slice(&bytes);
        Self { padded, start }
    }
}

impl From<Aligned> for ByteBuf {
    fn from(aligned: Aligned) -> Self {
        Self::from(aligned.bytes())
    }
}

impl Aligned {
    fn bytes(&self) -> &[u8] {
        &self.padded[self.start..]
    }
}

#[derive(Serialize, Deserialize)]
pub struct Matrix {
    inputs: usize,
    weights: Aligned,
    /// For each output: the worth of a weight's unit, what `ZERO` adds to its sum, and its bias.
    steps: Vec<f32>,
    offsets: Vec<f32>,
    biases: Vec<f32>,
}

impl Matrix {
    pub fn new(inputs: usize, biases: &[f32], weight: impl Fn(usize, usize) -> f32) -> Self {
        let outputs = biases.len().max(1).next_multiple_of(BLOCK);
        let mut weights = vec![0; inputs * outputs];
        let (mut steps, mut offsets) = (vec![0.0; outputs], vec![0.0; outputs]);
        for output in 0..biases.len() {
            let step = largest((0..inputs).map(|input| weight(input, output))) / 127.0;
            steps[output] = step;
            for input in 0..inputs {
                let byte = to_byte(weight(input, output), step);
                let group = output / BLOCK * (inputs / 4) + input / 4;
                weights[(group * BLOCK + output % BLOCK) * 4 + input % 4] = byte;
                offsets[output] += ZERO * f32::from(byte as i8);
            }
        }
        let mut biases = biases.to_vec();
        biases.resize(outputs, 0.0);
        Self { inputs, weights: ByteBuf::from(weights).into(), steps, offsets, biases }
    }

    /// How many outputs it writes, padding included.
    pub fn outputs(&self) -> usize {
        self.biases.len()
    }

    pub fn has_size(&self, (inputs, outputs): (usize, usize)) -> bool {
        let outputs = outputs.next_multiple_of(BLOCK);
        self.inputs == inputs
            && self.weights.bytes().len() == inputs * outputs
            && self.offsets.len() == outputs
            && self.offsets.iter().all(|offset| offset.abs() < 1e7)
            && are_sane(&self.steps, outputs)
            && are_sane(&self.biases, outputs)
    }

    /// A row of outputs for each input.
    #[inline(always)]
    pub fn apply(&self, inputs: &[Bytes]) -> Vec<f32> {
        let mut outputs = vec![0.0; inputs.len() * self.outputs()];
        self.add_to(inputs, &mut outputs);
        outputs
    }

    /// Adds each input's product, and the biases, to its row of `outputs`. One block of weights
    /// serves all the inputs while it is in the nearest cache.
    #[inline(always)]
    pub fn add_to(&self, inputs: &[Bytes], outputs: &mut [f32]) {
        let blocks = self.outputs() / BLOCK;
        for (index, weights) in self.weights.bytes().chunks_exact(self.inputs * BLOCK).enumerate() {
            let steps = &self.steps.as_chunks::<BLOCK>().0[index];
            let offsets = &self.offsets.as_chunks::<BLOCK>().0[index];
            let biases = &self.biases.as_chunks::<BLOCK>().0[index];
            for (row, input) in inputs.iter().enumerate() {
                let sums = multiply_bytes(&input.values[..self.inputs], weights);
                let output = &mut outputs.as_chunks_mut::<BLOCK>().0[row * blocks + index];
                for k in 0..BLOCK {
                    output[k] += (sums[k] as f32 - offsets[k]) * (steps[k] * input.step) + biases[k];
                }
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Embeddings {
    step: f32,
    #[serde(with = "serde_bytes")]
    values: Vec<u8>,
}

impl Embeddings {
    pub fn new(values: &[f32]) -> Self {
        let step = largest(values.iter().copied()) / 63.0;
        Self { step, values: values.iter().map(|&value| to_byte(value, step)).collect() }
    }

    pub fn has_rows(&self, rows: usize) -> bool {
        self.values.len() == rows * INPUT && are_sane(&[self.step], 1)
    }

    pub fn prefetch(&self, row: usize) {
        let values = &self.values[row * INPUT..][..INPUT];
        [0, 64, INPUT - 1].into_iter().for_each(|place| prefetch(&values[place]));
    }

    #[inline(always)]
    pub fn add_to(&self, rows: &[Option<usize>], output: &mut [f32; INPUT]) {
        let mut sums = *output;
        for &row in rows.iter().flatten() {
            let values = &self.values.as_chunks::<INPUT>().0[row];
            for k in 0..INPUT {
                sums[k] += f32::from(values[k] as i8) * self.step;
            }
        }
        *output = sums;
    }
}
