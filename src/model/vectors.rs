//! Arithmetic on vectors that both networks use, with run-time dispatch.

/// `dot` and the BiLSTM's products take widths that are multiples of this.
pub const LANES: usize = 16;

#[cfg(target_arch = "x86_64")]
pub fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

/// Runs `work`, compiled for AVX2 if that is at hand. Only code inlined into it gains.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        #[target_feature(enable = "avx2,fma")]
        fn wide<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has the features.
        return unsafe { wide(work) };
    }
    work()
}

/// The same with AVX-512, for long work. It must be marked `#[inline(always)]`, or it is compiled for neither.
#[inline(always)]
pub fn widely_vectorised<R>(work: impl FnOnce() -> R) -> R {
    // Processors from before VBMI2 slow their clock for such vectors.
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512vbmi2") && is_x86_feature_detected!("avx512vl") {
        #[target_feature(enable = "avx512vbmi2,avx512vl")]
        fn widest<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has the features.
        return unsafe { widest(work) };
    }
    vectorised(work)
}

/// Starts to fetch a value from memory, so that many can be on their way at once.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    // SAFETY: a prefetch changes nothing, and every x86-64 processor has it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            std::ptr::from_ref(value).cast(),
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// A rational function within 0.0002 of tanh, which vectorises.
#[inline(always)]
pub fn tanh(x: f32) -> f32 {
    let x = x.clamp(-4.97, 4.97);
    let square = x * x;
    x * (135_135.0 + square * (17_325.0 + square * (378.0 + square)))
        / (135_135.0 + square * (62_370.0 + square * (3_150.0 + square * 28.0)))
}

#[inline(always)]
pub fn sigmoid(x: f32) -> f32 {
    0.5 + 0.5 * tanh(0.5 * x)
}

#[inline(always)]
pub fn add(to: &mut [f32], values: &[f32]) {
    to.iter_mut().zip(values).for_each(|(to, value)| *to += value);
}

#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|k| sums[k] += a[k] * b[k]);
    }
    // If it sees how the lanes are summed, the compiler takes the loop above apart into single numbers.
    let sums = std::hint::black_box(sums);
    let halves: [f32; 4] = std::array::from_fn(|k| (sums[k] + sums[k + 8]) + (sums[k + 4] + sums[k + 12]));
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}

/// Adam's two running means, for each of some values.
#[derive(Clone)]
pub struct Adam {
    means: Vec<f32>,
    squares: Vec<f32>,
}

impl Adam {
    pub fn new(count: usize) -> Self {
        Self { means: vec![0.0; count], squares: vec![0.0; count] }
    }

    /// One step down `gradient`, for the values from `start` on.
    pub fn descend(&mut self, values: &mut [f32], start: usize, gradient: &[f32], rate: f32, decay: f32) {
        let state = values[start..].iter_mut().zip(&mut self.means[start..]).zip(&mut self.squares[start..]);
        vectorised(|| {
            for (((value, mean), square), &slope) in state.zip(gradient) {
                // The small constants keep the means out of the slow subnormal range.
                *mean = 0.9 * *mean + 0.1 * slope + 1e-20;
                *square = 0.98 * *square + 0.02 * slope * slope + 1e-12;
                *value -= rate * (*mean / square.sqrt() + decay * *value);
            }
        });
    }
}
