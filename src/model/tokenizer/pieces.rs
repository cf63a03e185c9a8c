//! Cutting text into pieces that no token boundary divides: runs of letters or digits, and single signs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

use super::characters::{Class, block, fold, is_blank};
use super::guide::Hint;
use super::key::{Key, mix};

/// No token is longer than this many characters, as a reader counts them.
pub const LONGEST_TOKEN: u32 = 1000;

/// What parts a piece from the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Gap {
    None,
    /// One space, which a token may hold.
    Space,
    #[default]
    Wide,
}

/// A piece, or several joined into a token. The default lies beyond the paragraph's ends.
#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub span: Range<usize>,
    pub gap: Gap,
    pub key: Key,
    /// The classes of its characters, without repetitions. Signs stand for themselves.
    pub shape: u32,
    pub length: u32,
    pub first: char,
    pub last: char,
    pub first_class: Class,
    pub last_class: Class,
    pub hint: Hint,
}

impl Piece {
    fn grapheme(start: usize, text: &str, gap: Gap) -> Self {
        let (first, key) = match text.as_bytes() {
            &[byte] => (char::from(byte), Key::default().push(char::from(byte))),
            _ => {
                let mut composed = text.nfc();
                let first = composed.next().unwrap_or_default();
                (first, composed.fold(Key::default().push(first), Key::push))
            }
        };
        let (class, first) = (Class::of(first), fold(first));
        let is_sign = !class.is_alphanumeric() && class != Class::Ideograph;
        Self {
            span: start..start + text.len(),
            gap,
            key,
            shape: if is_sign { first.into() } else { class as u32 },
            length: 1,
            first,
            last: first,
            first_class: class,
            last_class: class,
            hint: Hint::None,
        }
    }

    pub fn extend(&mut self, next: &Self) {
        if next.last_class != self.last_class {
            self.shape = mix(&[self.shape, next.shape]);
        }
        self.span.end = next.span.end;
        self.key = self.key.join(next.key);
        self.length += next.length;
        (self.last, self.last_class) = (next.last, next.last_class);
    }

    pub fn is_spaced(&self) -> bool {
        self.gap != Gap::None
    }

    /// Whether `next` carries on a run of letters or of digits.
    pub fn runs_into(&self, next: &Self) -> bool {
        let (before, after) = (self.last_class, next.first_class);
        let is_alike = before == after || before.is_letter() && after.is_letter() && after != Class::Upper;
        next.gap == Gap::None && is_alike && before.is_alphanumeric()
    }
}

/// Calls `visit` with each character as a reader counts them, its accents composed.
pub fn graphemes(text: &str, mut visit: impl FnMut(Piece)) {
    let mut end = None;
    for chunk in text.split(is_blank).filter(|chunk| !chunk.is_empty()) {
        let start = chunk.as_ptr().addr() - text.as_ptr().addr();
        let is_space = end.is_some_and(|end| matches!(&text[end..start], " " | "\u{a0}" | "\u{202f}"));
        let mut gap = if is_space { Gap::Space } else { Gap::Wide };
        let mut emit = |(offset, grapheme): (usize, &str)| {
            visit(Piece::grapheme(start + offset, grapheme, std::mem::replace(&mut gap, Gap::None)));
        };
        if chunk.is_ascii() {
            (0..chunk.len()).for_each(|offset| emit((offset, &chunk[offset..=offset])));
        } else {
            chunk.grapheme_indices(true).for_each(emit);
        }
        end = Some(start + chunk.len());
    }
}

/// Where the treebank's tokens end inside a run of letters.
#[derive(Default, Serialize, Deserialize)]
pub struct Cutter {
    /// The blocks of the scripts in which that is common. Each of their letters is a piece.
    pub solid_blocks: BTreeSet<u32>,
    /// In other scripts, the runs seen divided, each with the length of its first part.
    pub divided_runs: BTreeMap<u32, u32>,
}

impl Cutter {
    pub fn cut(&self, text: &str) -> Vec<Piece> {
        let mut pieces = Vec::with_capacity(text.len() / 4);
        let mut run: Option<Piece> = None;
        graphemes(text, |next| match &mut run {
            Some(run) if run.runs_into(&next) && run.length < LONGEST_TOKEN && !self.is_solid(&next) => {
                run.extend(&next);
            }
            _ => self.finish(run.replace(next), text, &mut pieces),
        });
        self.finish(run, text, &mut pieces);
        pieces
    }

    fn is_solid(&self, letter: &Piece) -> bool {
        letter.first_class != Class::Digit && self.solid_blocks.contains(&block(letter.first))
    }

    fn finish(&self, run: Option<Piece>, text: &str, pieces: &mut Vec<Piece>) {
        let Some(run) = run else { return };
        let Some(&first_part) = self.divided_runs.get(&run.key.id()) else { return pieces.push(run) };
        let mut count = 0;
        graphemes(&text[run.span.clone()], |mut next| {
            next.span = run.span.start + next.span.start..run.span.start + next.span.end;
            match pieces.last_mut() {
                Some(part) if count != 0 && count != first_part => part.extend(&next),
                _ => pieces.push(Piece { gap: if count == 0 { run.gap } else { Gap::None }, ..next }),
            }
            count += 1;
        });
    }
}
