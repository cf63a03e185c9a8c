//! A bidirectional LSTM with coupled gates, for training on a batch of sentences.
//!
//! With gates `i`, `g` and `o`: `cell = cell + i · (g - cell)` and `state = o · cell`. Both stay
//! within ±1, which lets the trained network run on bytes.

use std::ops::Range;

use super::layers::Dense;
use crate::model::vectors::{add, sigmoid, tanh, vectorised};

/// A batch's rows hold every sentence's first word, then every second word, and so on.
/// Sentences come longest first.
pub struct Packing(Vec<Range<usize>>);

impl Packing {
    pub fn new(lengths: &[usize]) -> Self {
        let mut end = 0;
        let step = |time| {
            let start = end;
            end += lengths.iter().filter(|&&length| length > time).count();
            start..end
        };
        Self((0..lengths[0]).map(step).collect())
    }

    pub fn rows(&self) -> usize {
        self.0.last().map_or(0, |step| step.end)
    }

    pub fn row(&self, sentence: usize, word: usize) -> usize {
        self.0[word].start + sentence
    }

    fn steps(&self, reversed: bool) -> Vec<Range<usize>> {
        if reversed { self.0.iter().rev().cloned().collect() } else { self.0.clone() }
    }
}

/// Applies the gates' activations in place, and advances one word.
#[inline(always)]
pub fn advance(gates: &mut [f32], cell: &mut [f32], state: &mut [f32]) {
    let size = cell.len();
    let (input, rest) = gates.split_at_mut(size);
    let (candidate, output) = rest.split_at_mut(size);
    let (output, state) = (&mut output[..size], &mut state[..size]);
    for k in 0..size {
        (input[k], candidate[k], output[k]) = (sigmoid(input[k]), tanh(candidate[k]), sigmoid(output[k]));
        cell[k] += input[k] * (candidate[k] - cell[k]);
        state[k] = output[k] * cell[k];
    }
}

/// What one direction's backward pass needs, for each row.
struct Direction {
    gates: Vec<f32>,
    earlier_cells: Vec<f32>,
    earlier_states: Vec<f32>,
}

pub struct Trace {
    input: Vec<f32>,
    directions: Vec<Direction>,
}

fn scaled(rows: &Range<usize>, width: usize) -> Range<usize> {
    rows.start * width..rows.end * width
}

/// Runs the LSTM whose four matrices start `layers`. An output row holds both directions' states.
pub fn forward(layers: &[Dense], input: Vec<f32>, packing: &Packing) -> (Vec<f32>, Trace) {
    let (size, rows) = (layers[1].inputs, packing.rows());
    let mut output = vec![0.0; rows * 2 * size];
    let mut directions = Vec::new();
    for side in 0..2 {
        let mut gates = layers[2 * side].forward(&input);
        let (mut earlier_cells, mut earlier_states) = (vec![0.0; rows * size], vec![0.0; rows * size]);
        let mut cells = vec![0.0; packing.0[0].len() * size];
        let mut states = cells.clone();
        for step in packing.steps(side == 1) {
            let active = step.len() * size;
            earlier_cells[scaled(&step, size)].copy_from_slice(&cells[..active]);
            earlier_states[scaled(&step, size)].copy_from_slice(&states[..active]);
            layers[2 * side + 1].add_product(&states[..active], &mut gates[scaled(&step, 3 * size)]);
            for (row, (cell, state)) in
                step.zip(cells.chunks_exact_mut(size).zip(states.chunks_exact_mut(size)))
            {
                vectorised(|| advance(&mut gates[row * 3 * size..], cell, state));
                output[(2 * row + side) * size..][..size].copy_from_slice(state);
            }
        }
        directions.push(Direction { gates, earlier_cells, earlier_states });
    }
    (output, Trace { input, directions })
}

/// Replaces one row's gates with their slopes, and carries the cell's slope back one word.
#[inline(always)]
fn retreat(gates: &mut [f32], earlier_cell: &[f32], state_slope: &[f32], cell_slope: &mut [f32]) {
    let size = cell_slope.len();
    let (input, rest) = gates.split_at_mut(size);
    let (candidate, output) = rest.split_at_mut(size);
    let (output, earlier_cell, state_slope) =
        (&mut output[..size], &earlier_cell[..size], &state_slope[..size]);
    for k in 0..size {
        let (i, g, o) = (input[k], candidate[k], output[k]);
        let cell = earlier_cell[k] + i * (g - earlier_cell[k]);
        let slope = cell_slope[k] + state_slope[k] * o;
        input[k] = slope * (g - earlier_cell[k]) * i * (1.0 - i);
        candidate[k] = slope * i * (1.0 - g * g);
        output[k] = state_slope[k] * cell * o * (1.0 - o);
        cell_slope[k] = slope * (1.0 - i);
    }
}

/// Adds to the four matrices' gradients, and returns the slope of the input.
pub fn backward(
    layers: &[Dense],
    trace: Trace,
    output_slope: &[f32],
    packing: &Packing,
    gradients: &mut [Vec<f32>],
) -> Vec<f32> {
    let size = layers[1].inputs;
    let mut input_slope = vec![0.0; trace.input.len()];
    for (side, mut direction) in trace.directions.into_iter().enumerate() {
        let recurrent = &layers[2 * side + 1];
        let mut cell_slopes = vec![0.0; packing.0[0].len() * size];
        let mut state_slopes = cell_slopes.clone();
        for step in packing.steps(side == 0) {
            let slopes = cell_slopes.chunks_exact_mut(size).zip(state_slopes.chunks_exact_mut(size));
            for (row, (cell_slope, state_slope)) in step.clone().zip(slopes) {
                vectorised(|| {
                    add(state_slope, &output_slope[(2 * row + side) * size..]);
                    let earlier_cell = &direction.earlier_cells[row * size..];
                    retreat(&mut direction.gates[row * 3 * size..], earlier_cell, state_slope, cell_slope);
                });
                state_slope.fill(0.0);
            }
            recurrent.add_input_slope(&direction.gates[scaled(&step, 3 * size)], &mut state_slopes);
        }
        recurrent.add_weight_slope(&direction.earlier_states, &direction.gates, &mut gradients[2 * side + 1]);
        add(
            &mut input_slope,
            &layers[2 * side].backward(&trace.input, &direction.gates, &mut gradients[2 * side]),
        );
    }
    input_slope
}
