//! AdaGrad, by which every log-linear model here learns.

/// The sum of one weight's squared gradients.
#[derive(Clone, Copy)]
pub struct AdaGrad(f32);

impl Default for AdaGrad {
    /// Starting above zero keeps a first small gradient from making a full step.
    fn default() -> Self {
        Self(0.1)
    }
}

impl AdaGrad {
    /// How far the weight moves for this gradient.
    #[inline(always)]
    pub fn change(&mut self, rate: f32, gradient: f32) -> f32 {
        self.0 += gradient * gradient;
        rate * gradient / self.0.sqrt()
    }
}
