//! The rules of the file format and of the UD guidelines.
//!
//! A file's faults are those of `validate` for each sentence, those of `file_faults`, and the one
//! that decoding may give.

mod cause;
mod cells;
mod fault;
mod file;
mod format;
mod ids;
mod layout;
mod rule;
mod tree;

pub use cause::Cause;
pub use fault::{Fault, Fix, Severity};
pub(super) use fault::{quoted, shortened};
pub use file::{FileFault, Summary, file_faults};
pub use format::format;
pub use rule::Rule;

use super::{Column, Row, Scheme, Sentence, Span, WordId};
use rule::Scope;

/// The faults that a sentence has by itself, in the order of their places.
///
/// They include its gaps, as one warning, and a length past `LONGEST_SENTENCE`. Checks that would
/// only repeat a fault are left out: a sentence with a half-typed row is not checked as a tree.
pub fn validate(sentence: &Sentence, scheme: Scheme) -> Vec<Fault> {
    let mut checker = Checker { sentence, is_ud: scheme == Scheme::Ud, faults: Vec::new() };
    checker.check();
    let mut faults = checker.faults;
    faults.retain(|fault| scheme == Scheme::Ud || fault.rule.scope() == Scope::Any);
    faults.sort_by_key(|fault| fault.span.start);
    faults
}

/// Each file beside this one adds the checks of one topic.
struct Checker<'a> {
    sentence: &'a Sentence,
    is_ud: bool,
    faults: Vec<Fault>,
}

impl<'a> Checker<'a> {
    fn check(&mut self) {
        if self.merge_conflict() {
            return;
        }
        self.lines();
        let are_rows_whole = self.cells();
        if !are_rows_whole || self.sentence.words().is_empty() || !self.ids() {
            return;
        }
        self.gaps();
        self.tree();
        self.length();
    }

    fn report_at(&mut self, rule: Rule, row: &Row, span: Span, message: impl Into<String>) -> &mut Fault {
        let index = self.faults.len();
        self.faults.push(Fault { word: row.word(), ..Fault::new(rule, row.line, span, message.into()) });
        &mut self.faults[index]
    }

    /// Reports on a cell, or on the whole row if it lacks that cell.
    fn report(&mut self, rule: Rule, row: &Row, column: Column, message: impl Into<String>) -> &mut Fault {
        let span = self.sentence.cell_in(row, column).map_or(row.span, |cell| cell.span);
        self.report_at(rule, row, span, message)
    }

    /// The row of one of the sentence's words.
    fn row(&self, word: WordId) -> &'a Row {
        &self.sentence.rows[self.sentence.word_lines[word.position() - 1].index()]
    }

    /// How messages name a word.
    fn name(&self, word: WordId) -> String {
        word.index().map_or("the root".to_owned(), |index| quoted(&self.sentence.words[index].form))
    }
}
