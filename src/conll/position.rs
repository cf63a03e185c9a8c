//! Places in a text. Those that `conll` hands out count from the start of their sentence.

use std::ops::Range;

/// A line's index, from 0. A line ends with LF, CRLF or a lone CR, as in an editor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Line(pub u32);

impl Line {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn plus(self, count: usize) -> Self {
        Self(self.0.saturating_add(count as u32))
    }

    /// The same line, in a file where its block starts at `first`.
    pub fn below(self, first: Self) -> Self {
        first.plus(self.index())
    }

    /// The number that people see, from 1.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}

/// A byte offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offset(pub u32);

impl Offset {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The bytes from `start` up to `end`, both on character boundaries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: Offset,
    pub end: Offset,
}

impl Span {
    pub fn new(range: Range<usize>) -> Self {
        Self { start: Offset::at(range.start), end: Offset::at(range.end) }
    }

    pub fn empty(at: Offset) -> Self {
        Self { start: at, end: at }
    }

    /// Where `part`, a slice of `whole`, lies in it.
    pub(super) fn of(part: &str, whole: &str) -> Self {
        let start = part.as_ptr().addr() - whole.as_ptr().addr();
        Self::new(start..start + part.len())
    }

    pub fn range(self) -> Range<usize> {
        self.start.index()..self.end.index()
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}
