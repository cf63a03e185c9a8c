//! Float layers and their gradients.

use fastrand::Rng;

use super::LEAK;
use super::kernels::{Strided, multiply};
use crate::model::vectors::{Adam, add};

/// Values under training.
#[derive(Clone)]
pub struct Parameters {
    pub values: Vec<f32>,
    adam: Adam,
}

impl Parameters {
    pub fn random(count: usize, limit: f32, rng: &mut Rng) -> Self {
        let values = (0..count).map(|_| (2.0 * rng.f32() - 1.0) * limit).collect();
        Self { values, adam: Adam::new(count) }
    }

    /// One step down `gradient`, for the values from `start` on.
    pub fn descend(&mut self, start: usize, gradient: &[f32], rate: f32, decay: f32) {
        self.adam.descend(&mut self.values, start, gradient, rate, decay);
    }
}

/// `inputs` rows of weights, then one of biases.
#[derive(Clone)]
pub struct Dense {
    pub inputs: usize,
    pub outputs: usize,
    pub weights: Parameters,
    transposed: Vec<f32>,
}

impl Dense {
    pub fn new((inputs, outputs): (usize, usize), rng: &mut Rng) -> Self {
        let mut weights = Parameters::random((inputs + 1) * outputs, (2.0 / inputs as f32).sqrt(), rng);
        weights.values[inputs * outputs..].fill(0.0);
        let mut dense = Self { inputs, outputs, weights, transposed: vec![0.0; inputs * outputs] };
        dense.refresh();
        dense
    }

    /// Must follow each change to the weights.
    pub fn refresh(&mut self) {
        const STRIP: usize = 16;
        for (strip, rows) in self.weights.values.chunks_exact(STRIP * self.outputs).enumerate() {
            for (output, column) in self.transposed.chunks_exact_mut(self.inputs).enumerate() {
                for (k, value) in column[strip * STRIP..][..STRIP].iter_mut().enumerate() {
                    *value = rows[k * self.outputs + output];
                }
            }
        }
    }

    pub fn split(&self) -> (&[f32], &[f32]) {
        self.weights.values.split_at(self.inputs * self.outputs)
    }

    pub fn forward(&self, input: &[f32]) -> Vec<f32> {
        let mut output = self.split().1.repeat(input.len() / self.inputs);
        self.add_product(input, &mut output);
        output
    }

    /// `forward` without the biases, added to `output`.
    pub fn add_product(&self, input: &[f32], output: &mut [f32]) {
        multiply(Strided::plain(input, self.inputs), self.split().0, self.outputs, output);
    }

    pub fn add_input_slope(&self, output_slope: &[f32], input_slope: &mut [f32]) {
        multiply(Strided::plain(output_slope, self.outputs), &self.transposed, self.inputs, input_slope);
    }

    pub fn add_weight_slope(&self, input: &[f32], output_slope: &[f32], gradient: &mut [f32]) {
        multiply(Strided::transposed(input, self.inputs), output_slope, self.outputs, gradient);
    }

    /// Adds to the layer's gradient, and returns the slope of its input.
    pub fn backward(&self, input: &[f32], output_slope: &[f32], gradient: &mut [f32]) -> Vec<f32> {
        self.add_weight_slope(input, output_slope, gradient);
        for row in output_slope.chunks_exact(self.outputs) {
            add(&mut gradient[self.inputs * self.outputs..], row);
        }
        let mut input_slope = vec![0.0; input.len()];
        self.add_input_slope(output_slope, &mut input_slope);
        input_slope
    }
}

/// The factors by which dropout, and perhaps a rectifier, scaled some values. Their slopes
/// scale alike.
pub struct Mask(Vec<f32>);

impl Mask {
    pub fn dropout(values: &mut [f32], share: f32, rng: &mut Rng) -> Self {
        let mut bytes = vec![0; values.len()];
        rng.fill(&mut bytes);
        let (limit, kept) = ((share * 256.0) as u8, 1.0 / (1.0 - share));
        let mask = Self(bytes.iter().map(|&byte| if byte < limit { 0.0 } else { kept }).collect());
        mask.apply(values);
        mask
    }

    pub fn rectified_dropout(values: &mut [f32], share: f32, rng: &mut Rng) -> Self {
        let mut mask = Self::dropout(values, share, rng);
        for (factor, value) in mask.0.iter_mut().zip(values) {
            let slope = if *value > 0.0 { 1.0 } else { LEAK };
            *factor *= slope;
            *value *= slope;
        }
        mask
    }

    pub fn apply(&self, values: &mut [f32]) {
        values.iter_mut().zip(&self.0).for_each(|(value, factor)| *value *= factor);
    }
}
