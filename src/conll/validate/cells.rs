//! Rules for empty cells and for white space in cells.

use super::{Checker, Rule, quoted};
use crate::conll::{Cell, Column, Row, RowKind};

impl<'a> Checker<'a> {
    /// Gives the rows that have something in every cell.
    pub(super) fn cells(&mut self) -> Vec<&'a Row> {
        let sentence = self.sentence;
        let mut whole = Vec::with_capacity(sentence.rows().len());
        for row in sentence.nodes() {
            let spans = &sentence.cells[row.cells.start as usize..row.cells.end as usize];
            // Without a branch for each byte, this common case is settled many bytes at a time.
            let is_odd = |byte: u8| byte != b'\t' && !byte.is_ascii_graphic();
            let has_odd_byte =
                sentence.slice(row.span).bytes().fold(false, |found, byte| found | is_odd(byte));
            if has_odd_byte || spans.iter().any(|span| span.is_empty()) {
                if self.empty_cells(row) {
                    continue;
                }
                let cells = sentence.cells(row).enumerate().take(sentence.dialect().width());
                for (place, cell) in cells.filter(|(_, cell)| cell.text.contains(char::is_whitespace)) {
                    self.spaces(row, place, cell);
                }
            }
            whole.push(row);
        }
        whole
    }

    fn empty_cells(&mut self, row: &Row) -> bool {
        let sentence = self.sentence;
        let cells = sentence.cells(row).enumerate().take(sentence.dialect().width());
        let empty: Vec<(usize, Cell)> =
            cells.filter(|(_, cell)| cell.text.trim_matches(' ').is_empty()).collect();
        let Some(&(_, first)) = empty.first() else { return false };
        let names: Vec<&str> =
            empty.iter().filter_map(|&(place, _)| sentence.dialect().name(place)).collect();
        let verb = if names.len() == 1 { "is" } else { "are" };
        let message = format!("{} {verb} empty; a cell without a value has _", names.join(", "));
        let edits: Vec<_> = empty.iter().filter_map(|&(_, cell)| sentence.replace(cell, "_")).collect();
        let lacks_form =
            empty.iter().any(|&(place, _)| sentence.dialect().column(place) == Some(Column::Form));
        let fault = self.report_at(Rule::EmptyColumn, row, first.span, message);
        if !lacks_form {
            fault.safe_fix("Write _ in the empty cells", edits);
        }
        true
    }

    fn spaces(&mut self, row: &Row, place: usize, cell: Cell) {
        let sentence = self.sentence;
        let (column, name) =
            (sentence.dialect().column(place), sentence.dialect().name(place).unwrap_or_default());
        let (value, trimmed) = (quoted(cell.text), cell.text.trim());
        let edits = |value: &str| sentence.replace(cell, value).filter(|_| !value.is_empty());
        if cell.text.starts_with(char::is_whitespace) {
            self.report_at(
                Rule::LeadingWhitespace,
                row,
                cell.span,
                format!("{name} {value} starts with a space"),
            )
            .safe_fix("Remove the space", edits(trimmed));
        } else if cell.text.ends_with(char::is_whitespace) {
            self.report_at(
                Rule::TrailingWhitespace,
                row,
                cell.span,
                format!("{name} {value} ends with a space"),
            )
            .safe_fix("Remove the space", edits(trimmed));
        }
        if !trimmed.contains(char::is_whitespace) {
            return;
        }
        let is_token = matches!(row.kind, RowKind::MultiwordToken { .. });
        match column {
            Some(Column::Form) if is_token => {
                let message = format!("The multiword token {value} holds a space, so it is not one token");
                self.report_at(Rule::InvalidWhitespaceMwt, row, cell.span, message);
            }
            Some(Column::Form | Column::Lemma | Column::Misc) | None => {
                if trimmed.split(char::is_whitespace).any(str::is_empty) {
                    let single = trimmed.split_whitespace().collect::<Vec<_>>().join(" ");
                    let message = format!("{name} {value} has several spaces in a row");
                    self.report_at(Rule::RepeatedWhitespace, row, cell.span, message)
                        .fix("Keep one space", edits(&single));
                }
            }
            Some(_) => {
                self.report_at(
                    Rule::InvalidWhitespace,
                    row,
                    cell.span,
                    format!("{name} cannot hold a space, as in {value}"),
                );
            }
        }
    }
}
