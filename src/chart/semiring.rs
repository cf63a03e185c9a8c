//! The three arithmetics that the chart runs in.

pub(super) trait Semiring {
    const ZERO: f64;
    const ONE: f64;
    /// The weight of a log score.
    fn weight(score: f64) -> f64;
    fn plus(a: f64, b: f64) -> f64;
    fn times(a: f64, b: f64) -> f64;
}

/// A semiring that sums over trees.
pub(super) trait Summing: Semiring {
    /// `part / whole`, as an ordinary number.
    fn share(part: f64, whole: f64) -> f64;
}

/// The score of the best tree.
pub(super) struct Max;

impl Semiring for Max {
    const ZERO: f64 = f64::NEG_INFINITY;
    const ONE: f64 = 0.0;
    fn weight(score: f64) -> f64 {
        score
    }
    fn plus(a: f64, b: f64) -> f64 {
        if b > a { b } else { a }
    }
    fn times(a: f64, b: f64) -> f64 {
        a + b
    }
}

/// Plain probabilities: fast, but they can leave the range of a float.
pub(super) struct Real;

impl Semiring for Real {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;
    fn weight(score: f64) -> f64 {
        score.exp()
    }
    fn plus(a: f64, b: f64) -> f64 {
        a + b
    }
    fn times(a: f64, b: f64) -> f64 {
        a * b
    }
}

impl Summing for Real {
    fn share(part: f64, whole: f64) -> f64 {
        part / whole
    }
}

/// Log probabilities: slower, and safe at any length.
pub(super) struct Log;

impl Semiring for Log {
    const ZERO: f64 = f64::NEG_INFINITY;
    const ONE: f64 = 0.0;
    fn weight(score: f64) -> f64 {
        score
    }
    fn plus(a: f64, b: f64) -> f64 {
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        // A gap this wide is below a float's precision. It is NaN when both are zero.
        if high - low < 37.0 { high + (low - high).exp().ln_1p() } else { high }
    }
    fn times(a: f64, b: f64) -> f64 {
        a + b
    }
}

impl Summing for Log {
    fn share(part: f64, whole: f64) -> f64 {
        (part - whole).exp()
    }
}
