//! Seeing through what spreadsheets, data frames and tokenisers write in place of a cell's value.
//!
//! A habit counts only if most of a sentence's rows have it. A single such cell is a mistake, and is reported as one.

use super::row::{Shape, is_number};
use super::{Cause, Column, Row, Sentence, Text};

/// What data frames write for a missing value.
const MISSING: [&str; 7] = ["nan", "NaN", "NA", "<NA>", "None", "null", "NULL"];

/// `3` for `3.0`, `3,0` and `3.00`.
pub(super) fn whole_number(text: &str) -> Option<&str> {
    let (whole, fraction) = text.split_once(['.', ','])?;
    (is_number(whole) && !fraction.is_empty() && fraction.bytes().all(|byte| byte == b'0')).then_some(whole)
}

impl Sentence {
    /// Gives each such cell the value that is meant.
    pub(super) fn read_habits(&mut self) {
        let rows: Vec<Row> = match self.may_have_habits() {
            true => {
                self.rows.iter().filter(|row| row.is_node() && row.shape != Shape::Broken).cloned().collect()
            }
            false => return,
        };
        let is_number_column = |column| matches!(column, Some(Column::Id | Column::Head));
        let decimals =
            self.habit(&rows, 1, |column, text| whole_number(text).filter(|_| is_number_column(column)));
        let empty = self.habit(&rows, 2, |column, text| {
            let is_missing = text.is_empty()
                || MISSING.contains(&text) && !matches!(column, Some(Column::Lemma | Column::Xpos));
            (is_missing && column.is_some_and(|column| !matches!(column, Column::Id | Column::Form)))
                .then_some("_")
        });
        for (cause, cells) in [(Cause::Decimals, decimals), (Cause::EmptyCells, empty)] {
            self.habits.extend(cells.iter().map(|cell| (cause, cell.0)));
            self.meant.extend(cells);
        }
        self.meant.sort_by_key(|cell| cell.0);
        // A tokeniser's HEAD 0 on every word says nothing.
        let is_placeholder = |row: &&Row| {
            self.value(row, Column::Head) == Some("0")
                && self.cell_in(row, Column::Deprel).is_some_and(|cell| matches!(cell.text, "_" | ""))
        };
        let placeholders: Vec<u32> = rows
            .iter()
            .filter(is_placeholder)
            .filter_map(|row| row.cells.clone().nth(self.dialect.place(Column::Head)?))
            .collect();
        if placeholders.len() > 1 && 2 * placeholders.len() > self.word_lines.len() {
            self.meant.retain(|cell| !placeholders.contains(&cell.0));
            self.meant.extend(placeholders.into_iter().map(|cell| (cell, Text::const_new("_"))));
            self.meant.sort_by_key(|cell| cell.0);
        }
    }

    /// Settles nearly every sentence by three of its rows.
    fn may_have_habits(&self) -> bool {
        let is_odd = |line: &super::Line| {
            let row = &self.rows[line.index()];
            let is_bare_root =
                self.value(row, Column::Deprel).is_none() && self.value(row, Column::Head) == Some("0");
            is_bare_root
                || self.cells(row).any(|cell| {
                    cell.text.is_empty()
                        || MISSING.contains(&cell.text)
                        || cell.text.ends_with('0') && whole_number(cell.text).is_some()
                })
        };
        let words = &self.word_lines;
        [words.first(), words.get(words.len() / 2), words.last()].into_iter().flatten().any(is_odd)
    }

    /// The cells that `meant` has another value for, if most rows have one, and there are at least so many.
    fn habit(
        &self,
        rows: &[Row],
        fewest: usize,
        meant: impl Fn(Option<Column>, &str) -> Option<&str>,
    ) -> Vec<(u32, Text)> {
        let (mut cells, mut count) = (Vec::new(), 0);
        for row in rows {
            let before = cells.len();
            let own = self.cells(row).zip(row.cells.clone()).enumerate();
            cells.extend(own.filter_map(|(place, (cell, index))| {
                Some((index, meant(self.dialect.column(place), cell.text)?.into()))
            }));
            count += usize::from(cells.len() > before);
        }
        if 2 * count > rows.len() && cells.len() >= fewest { cells } else { Vec::new() }
    }
}
