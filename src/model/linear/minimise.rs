//! Fitting a handful of numbers to held-out data.

/// Lowers `loss` by scaling one positive value at a time, in ever smaller steps.
pub fn minimise<const N: usize>(mut values: [f32; N], loss: impl Fn(&[f32; N]) -> f64) -> [f32; N] {
    const MOST_STEPS: usize = 6;
    let mut lowest = loss(&values);
    for step in [1.5, 1.2, 1.08] {
        for k in 0..N {
            for factor in [step, 1.0 / step] {
                let before = lowest;
                for _ in 0..MOST_STEPS {
                    let mut tried = values;
                    tried[k] *= factor;
                    let reached = loss(&tried);
                    if reached >= lowest {
                        break;
                    }
                    (values, lowest) = (tried, reached);
                }
                if lowest < before {
                    break;
                }
            }
        }
    }
    values
}
