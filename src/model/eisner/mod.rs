//! The eisner family.

use super::parser::Parser;
use super::training::{Lesson, TrainError};

pub(super) fn train(_lesson: &Lesson) -> Result<Box<dyn Parser>, TrainError> {
    Err(TrainError::Unsuitable("this kind cannot be trained yet".into()))
}

/// The error says what is wrong with the bytes.
pub(super) fn load(_bytes: &[u8], _kinds: &[super::Kind]) -> Result<Box<dyn Parser>, String> {
    Err("this kind cannot be loaded yet".into())
}
