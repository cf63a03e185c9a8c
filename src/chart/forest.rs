//! The candidate arcs of a sentence, and the score of each part that a tree over them can have.

use std::ops::Range;

/// Where a dependent stands, seen from its head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Earlier,
    Later,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Earlier, Self::Later];

    pub fn of(head: usize, dependent: usize) -> Self {
        if dependent < head { Self::Earlier } else { Self::Later }
    }
}

/// A tree's score is the sum of its parts': one `Attach` and two `Stop`s for each word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// `head` takes `dependent`; `sibling` is its next closest dependent on that side.
    /// The root takes one dependent, with no sibling and no `Stop`.
    Attach { head: usize, sibling: Option<usize>, dependent: usize },
    /// `head` takes nothing on this side beyond `last`.
    Stop { head: usize, side: Side, last: Option<usize> },
}

/// The parts of a tree. Its arcs may cross.
pub fn parts_of(heads: &[usize]) -> Vec<Part> {
    let n = heads.len();
    let mut parts = Vec::with_capacity(3 * n);
    for side in Side::BOTH {
        let mut last = vec![None; n + 1];
        for k in 1..=n {
            let dependent = if side == Side::Later { k } else { n + 1 - k };
            let head = heads[dependent - 1];
            if Side::of(head, dependent) == side {
                let sibling = last[head].replace(dependent).filter(|_| head != 0);
                parts.push(Part::Attach { head, sibling, dependent });
            }
        }
        parts.extend((1..=n).map(|head| Part::Stop { head, side, last: last[head] }));
    }
    parts
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub head: u32,
    pub dependent: u32,
    /// The arc's parts start here: attached first, attached after each closer candidate, then
    /// (unless the head is the root) the stop after it.
    pub parts: u32,
    /// How many candidates of the same head lie between it and this dependent.
    pub closer: u32,
}

/// All projective trees over a set of candidate arcs, with their scores.
///
/// Time and memory grow with the number of parts: n³/3 when every arc is a candidate, and about
/// n² when each word has only a few candidate heads.
pub struct Forest {
    pub(super) words: usize,
    /// By head and side, closest dependent first.
    pub(super) arcs: Vec<Arc>,
    starts: Vec<u32>,
    /// Starts with the stop of each head and side that has no dependent.
    pub(super) scores: Vec<f32>,
}

impl Forest {
    /// Asks `allowed(head, dependent)` for the candidate arcs, then `score` once for each part.
    /// Scores are logarithms, and may be negative infinity. An arc's parts come in a row.
    pub fn new(
        words: usize,
        allowed: impl Fn(usize, usize) -> bool,
        mut score: impl FnMut(Part) -> f32,
    ) -> Self {
        let (mut arcs, mut starts) = (Vec::with_capacity(4 * words), vec![0]);
        let mut parts = 2 * words as u32;
        for head in 0..=words {
            for side in Side::BOTH {
                let reach = if side == Side::Later { words - head } else { head.saturating_sub(1) };
                let mut closer = 0;
                for step in 1..=reach {
                    let dependent = if side == Side::Later { head + step } else { head - step };
                    if allowed(head, dependent) {
                        arcs.push(Arc { head: head as u32, dependent: dependent as u32, parts, closer });
                        parts += if head == 0 { 1 } else { closer + 2 };
                        closer += u32::from(head != 0);
                    }
                }
                starts.push(arcs.len() as u32);
            }
        }
        let mut forest = Self { words, arcs, starts, scores: Vec::new() };
        let mut scores = Vec::with_capacity(parts as usize);
        forest.for_each_part(|part| scores.push(score(part)));
        forest.scores = scores;
        forest
    }

    /// The scores, in the order in which `new` asked for them.
    pub fn scores_mut(&mut self) -> &mut [f32] {
        &mut self.scores
    }

    /// Visits the parts in the order of `scores`.
    pub(super) fn for_each_part(&self, mut visit: impl FnMut(Part)) {
        for head in 1..=self.words {
            for side in Side::BOTH {
                visit(Part::Stop { head, side, last: None });
            }
        }
        for (index, arc) in self.arcs.iter().enumerate() {
            let (head, dependent) = (arc.head as usize, arc.dependent as usize);
            visit(Part::Attach { head, sibling: None, dependent });
            for closer in &self.arcs[index - arc.closer as usize..index] {
                visit(Part::Attach { head, sibling: Some(closer.dependent as usize), dependent });
            }
            if head != 0 {
                visit(Part::Stop { head, side: Side::of(head, dependent), last: Some(dependent) });
            }
        }
    }

    pub(super) fn arcs_from(&self, head: usize, side: Side) -> Range<usize> {
        let k = 2 * head + side as usize;
        self.starts[k] as usize..self.starts[k + 1] as usize
    }

    pub(super) fn bare_stop(head: usize, side: Side) -> usize {
        2 * (head - 1) + side as usize
    }
}
