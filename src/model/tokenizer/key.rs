//! Hashing. Stored models depend on these functions, bit for bit.

use super::characters::{fold, is_blank};

const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The hash of a folded string without its spaces. Those of neighbours join in constant time.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    sum: u64,
    scale: u64,
}

impl Default for Key {
    fn default() -> Self {
        Self { sum: 0, scale: 1 }
    }
}

impl Key {
    pub fn of(text: &str) -> Self {
        text.chars().filter(|&c| !is_blank(c)).fold(Self::default(), Self::push)
    }

    pub fn push(self, c: char) -> Self {
        self.join(Self { sum: u64::from(fold(c)), scale: BASE })
    }

    pub fn join(self, next: Self) -> Self {
        Self {
            sum: self.sum.wrapping_mul(next.scale).wrapping_add(next.sum),
            scale: self.scale.wrapping_mul(next.scale),
        }
    }

    pub fn id(self) -> u32 {
        mix(&[self.sum as u32, (self.sum >> 32) as u32])
    }
}

#[inline(always)]
pub fn mix(parts: &[u32]) -> u32 {
    let step = |hash: u64, &part: &u32| (hash.rotate_left(29) ^ u64::from(part)).wrapping_mul(BASE);
    (parts.iter().fold(BASE, step) >> 32) as u32
}
