//! A small recurrent network that proposes tags, heads and relations.
//!
//! ```text
//! form and affixes ─┬─ BiLSTM ─ state ─ tag scores
//!                   │             │ (for words whose tags are missing)
//! given tags ───────┴─────────── sum ─ BiLSTM ─ BiLSTM ─ roles ─ arc and relation scores
//! ```
//!
//! The parser sees the tagger's state and never its choice, so a wrong tag does not mislead it.
//! With all tags given, the tagger does not run.

mod backprop;
mod input;
mod kernels;
mod layers;
mod lstm;
mod quantised;
mod run;
mod train;

use crate::model::vectors::{LANES, add};
use std::ops::Range;

pub use run::{Encoded, Net, Tagged};
pub use train::train;

const INPUT: usize = 96;
const TAGGER_STATE: usize = 96;
const PARSER_STATE: usize = 96;

/// A word's vector for each of its four roles, side by side.
const ARC: usize = 80;
const RELATION: usize = 64;
const AS_DEPENDENT: Range<usize> = 0..ARC;
const AS_HEAD: Range<usize> = ARC..2 * ARC;
const AS_LABELLED: Range<usize> = 2 * ARC..2 * ARC + RELATION;
const AS_GOVERNOR: Range<usize> = 2 * ARC + RELATION..ROLES;
const ROLES: usize = 2 * (ARC + RELATION);

/// What a dependent looks for: a vector to match its head's, then a score for each offset.
const QUERY: usize = ARC + 16;

/// Where a query scores a head's side and distance. The root has a place of its own.
fn offset_slot(head: usize, dependent: usize) -> usize {
    let range = crate::model::linear::distance_range(head, dependent);
    ARC + if head == 0 { 0 } else { range + 8 * usize::from(head < dependent) }
}

/// The network's weight matrices. An LSTM has four: input and recurrent, for each direction.
const TAGGER_LSTM: usize = 0;
const PARSER_LSTMS: [usize; 2] = [4, 8];
const TO_STATE: usize = 12;
const TO_TAGS: usize = 13;
const TO_ROLES: usize = 14;
const TO_QUERY: usize = 15;
const TO_RELATIONS: usize = 16;

/// Each matrix's inputs and outputs.
fn layer_sizes(tags: usize, relations: usize) -> Vec<(usize, usize)> {
    let lstm = |input, state| [(input, 3 * state), (state, 3 * state)].repeat(2);
    let padded = |outputs: usize| outputs.max(1).next_multiple_of(LANES);
    let rest = vec![
        (2 * TAGGER_STATE, INPUT),
        (INPUT, padded(tags)),
        (2 * PARSER_STATE, ROLES),
        (ARC, QUERY),
        (RELATION, padded(relations)),
    ];
    [lstm(INPUT, TAGGER_STATE), lstm(INPUT, PARSER_STATE), lstm(2 * PARSER_STATE, PARSER_STATE), rest]
        .concat()
}

/// A leaky rectifier.
const LEAK: f32 = 0.1;

#[inline(always)]
fn rectify(values: &mut [f32]) {
    values.iter_mut().for_each(|value| *value = if *value > 0.0 { *value } else { *value * LEAK });
}

/// What a relation is scored from. Half of it sums the two words' roles, and half multiplies them.
fn join_roles(dependent: &[f32], head: Option<&[f32]>, pair: &mut [f32]) {
    pair.copy_from_slice(&dependent[AS_LABELLED]);
    if let Some(head) = head {
        let (direct, joint) = pair.split_at_mut(RELATION / 2);
        add(direct, &head[AS_GOVERNOR]);
        joint.iter_mut().zip(&head[AS_GOVERNOR][RELATION / 2..]).for_each(|(own, other)| *own *= 1.0 + other);
    }
}
