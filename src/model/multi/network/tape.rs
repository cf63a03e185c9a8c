//! What a forward pass leaves for the backward one.

use fastrand::Rng;

use super::Matrix;

/// A stack: each step's `backward` pops what its `forward` pushed.
pub struct Tape {
    /// `None` outside training, when nothing is kept and nothing is dropped.
    rng: Option<Rng>,
    dropout: f32,
    kept: Vec<Matrix>,
}

impl Tape {
    pub fn off() -> Self {
        Self { rng: None, dropout: 0.0, kept: Vec::new() }
    }

    pub fn recording(dropout: f32, seed: u64) -> Self {
        Self { rng: Some(Rng::with_seed(seed)), dropout, kept: Vec::new() }
    }

    pub fn is_recording(&self) -> bool {
        self.rng.is_some()
    }

    pub fn push(&mut self, matrix: &Matrix) {
        if self.is_recording() {
            self.kept.push(matrix.clone());
        }
    }

    pub fn pop(&mut self) -> Matrix {
        self.kept.pop().expect("the backward pass retraces the forward one")
    }

    /// Whether to hide something from this pass, with `times` the chance that a value has.
    pub fn hides(&mut self, times: f32) -> bool {
        self.rng.as_mut().is_some_and(|rng| rng.f32() < times * self.dropout)
    }

    pub fn drop_out(&mut self, matrix: &mut Matrix) {
        let Some(rng) = &mut self.rng else { return };
        let mut dice = vec![0; matrix.values().len()];
        rng.fill(&mut dice);
        let (least, scale) = ((256.0 * self.dropout) as u8, 1.0 / (1.0 - self.dropout));
        let mask = dice.into_iter().map(|die| f32::from(u8::from(die >= least)) * scale).collect();
        let mask = Matrix::new(matrix.columns(), mask);
        apply(&mask, matrix);
        self.kept.push(mask);
    }

    pub fn drop_out_backward(&mut self, slopes: &mut Matrix) {
        apply(&self.pop(), slopes);
    }
}

fn apply(mask: &Matrix, matrix: &mut Matrix) {
    matrix.values_mut().iter_mut().zip(mask.values()).for_each(|(value, factor)| *value *= factor);
}
