//! Feature hashing. Saved models depend on these exact functions.

/// A hashed feature. Its high bits choose a weight.
pub type Feature = u64;

#[inline(always)]
pub const fn mix(a: u64, b: u64) -> u64 {
    (a.rotate_left(26) ^ b).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

pub const fn hash_text(text: &str) -> u64 {
    let (bytes, mut hash, mut k) = (text.as_bytes(), 0x2545_f491_4f6c_dd1d, 0);
    while k < bytes.len() {
        hash = mix(hash, bytes[k] as u64);
        k += 1;
    }
    hash
}

/// `features!(out, seed; 1: [a, b], 2: [c])` appends one feature for each template. A template's
/// number tells it from the others, and is part of the saved format.
macro_rules! features {
    ($out:expr, $seed:expr; $($number:literal: [$($value:expr),*]),* $(,)?) => {{
        let seed = $seed as u64;
        $out.extend_from_slice(&[$({
            let hash = const { $crate::model::linear::mix($crate::model::linear::mix(7, $number), 7) } ^ seed;
            $(let hash = $crate::model::linear::mix(hash, $value as u64);)*
            $crate::model::linear::mix(hash, 0)
        }),*]);
    }};
}
pub(crate) use features;
