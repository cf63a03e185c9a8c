//! Telling a file's dialect from its content.

use super::block::{BOM, is_blank, lines};
use super::row::{is_conflict_marker, is_head, is_number};
use super::{Column, Dialect, Format, Scheme, SchemeEvidence};

const CONLL_X: &str = "ID FORM LEMMA CPOSTAG POSTAG FEATS HEAD DEPREL PHEAD PDEPREL";
const CONLL_2009: &str = "ID FORM LEMMA PLEMMA POS PPOS FEAT PFEAT HEAD PHEAD DEPREL PDEPREL";
const MALT_TAB: &str = "FORM POS HEAD DEPREL";

impl Dialect {
    /// Detection reads only this many bytes, so an edit beyond them cannot change the dialect.
    pub const DETECTED_FROM: usize = 16 * 1024;

    /// Tells the dialect from the start of a file. What fits none is CoNLL-U.
    pub fn detect(text: &str) -> Self {
        Self::recognise(text).unwrap_or_default()
    }

    /// Like `detect`, but `None` for plain text.
    pub fn recognise(text: &str) -> Option<Self> {
        let end = (0..=text.len().min(Self::DETECTED_FROM)).rfind(|&end| text.is_char_boundary(end))?;
        let mut sample = Sample { has_tabs: text[..end].contains('\t'), ..Sample::default() };
        for line in lines(&text[..end]).filter(|line| !is_blank(line)) {
            let line = line.trim_start_matches(BOM).trim_end();
            if is_conflict_marker(line) {
                continue;
            }
            let cells = loose_cells(line);
            sample.csv_rows += usize::from(csv_separator(line).is_some());
            let comment = line.trim_start_matches('"').strip_prefix('#');
            if let Some((key, value)) = comment.and_then(|comment| comment.split_once('=')) {
                if key.trim() == "global.columns" && sample.rows.is_empty() {
                    let names: Vec<&str> = value.trim_end_matches('"').split_whitespace().collect();
                    if let Some(dialect) = declared(&names) {
                        return Some(dialect);
                    }
                }
                sample.has_metadata |= matches!(key.trim(), "sent_id" | "text");
            } else if sample.rows.is_empty() && is_header(&cells) {
                sample.header = cells;
            } else if comment.is_none() {
                sample.rows.push(cells);
            }
        }
        sample.dialect()
    }
}

/// A line's cells, whatever a spreadsheet or an editor has done to it.
fn loose_cells(line: &str) -> Vec<&str> {
    let cells: Vec<&str> =
        if line.contains('\t') { line.split('\t').collect() } else { line.split_whitespace().collect() };
    cells.into_iter().map(|cell| cell.trim().trim_matches('"')).collect()
}

/// What separates the cells, if this is a row that a spreadsheet has saved as CSV.
pub(super) fn csv_separator(line: &str) -> Option<&'static str> {
    let is_row = |separator: char| {
        let cells: Vec<&str> = line.split(separator).map(|cell| cell.trim_matches('"')).collect();
        cells.len() >= 8 && is_id(cells[0]) && cells.contains(&"_")
    };
    let separator = [(',', "commas"), (';', "semicolons")]
        .into_iter()
        .find(|&(mark, _)| !line.contains('\t') && is_row(mark));
    separator.map(|(_, name)| name)
}

/// Whether these cells name columns, as the first row of a spreadsheet does.
pub(super) fn is_header(cells: &[&str]) -> bool {
    let known = cells.iter().filter(|cell| Column::from_name(cell).is_some()).count();
    known >= 3 && 2 * known >= cells.len() && !cells.iter().any(|cell| is_head(cell))
}

fn declared(names: &[&str]) -> Option<Dialect> {
    let columns = || names.iter().map(|name| Column::from_name(name));
    if columns().eq(Column::ALL.map(Some)) {
        return Some(Dialect::default());
    }
    columns().any(|column| column.is_some()).then(|| Dialect::new(Format::ConllUPlus, names.iter().copied()))
}

#[derive(Default)]
struct Sample<'a> {
    header: Vec<&'a str>,
    rows: Vec<Vec<&'a str>>,
    has_metadata: bool,
    has_tabs: bool,
    csv_rows: usize,
}

impl Sample<'_> {
    fn count(&self, test: impl Fn(&[&str]) -> bool) -> usize {
        self.rows.iter().filter(|row| test(row)).count()
    }

    fn most(&self, test: impl Fn(&[&str]) -> bool) -> bool {
        2 * self.count(test) > self.rows.len()
    }

    fn dialect(&self) -> Option<Dialect> {
        let named = |format, names: &str, width| Some(Dialect::new(format, names.split(' ').take(width)));
        let is_2009 =
            |row: &[&str]| row.len() >= 12 && is_id(row[0]) && is_head(row[8]) && !is_number(row[6]);
        if self.most(is_2009) && (!self.has_metadata || self.most(|row| is_2009(row) && is_number(row[8]))) {
            return named(Format::Conll2009, CONLL_2009, 12);
        }
        let is_malt = |row: &[&str]| matches!(row.len(), 3 | 4) && is_head(row[2]);
        // Malt-TAB has no IDs, though a word may be a number; and some word is a root or awaits its head.
        if !self.has_metadata
            && self.most(is_malt)
            && (self.has_tabs || self.rows.len() > 2)
            && !self.most(|row| is_id(row[0]))
            && self.count(|row| is_malt(row) && matches!(row[2], "0" | "_")) > 0
        {
            return named(Format::MaltTab, MALT_TAB, if self.most(|row| row.len() >= 4) { 4 } else { 3 });
        }
        let is_conll = |row: &[&str]| row.len() >= 8 && is_id(row[0]) && is_head(row[6]);
        let is_usual_order = self
            .header
            .iter()
            .zip(Column::ALL)
            .take(8)
            .all(|(name, column)| Column::from_name(name).is_none_or(|named| named == column));
        if !self.header.is_empty() && (!is_usual_order || self.header.len() < 10) {
            return declared(&self.header);
        }
        if self.most(is_conll) && self.is_conll_x() {
            return named(Format::ConllX, CONLL_X, if self.most(|row| row.len() == 8) { 8 } else { 10 });
        }
        // Even a badly broken treebank must not be tokenised as if it were prose.
        let is_treebank = self.has_metadata && (self.rows.is_empty() || self.count(|row| is_id(row[0])) > 0)
            || self.most(is_conll)
            || self.most(|row| is_id(row[0]) && row.contains(&"_"))
            || self.count(|row| is_conll(row) && row.contains(&"_")) >= 2
            || 2 * self.csv_rows > self.rows.len()
            || !self.header.is_empty();
        is_treebank.then(Dialect::default)
    }

    /// Both formats have ten columns, so CoNLL-X shows only by what it lacks and by its labels.
    fn is_conll_x(&self) -> bool {
        let is_conllu = |row: &[&str]| {
            row.len() >= 10 && (!is_number(row[0]) || row[8].contains(':') || row[9].contains('='))
        };
        if self.has_metadata || self.count(is_conllu) > 0 {
            return false;
        }
        let mut labels = SchemeEvidence::default();
        for row in self.rows.iter().filter(|row| row.len() >= 8) {
            labels.count(Some(row[3]).filter(|&tag| tag != "_"), Some(row[7]).filter(|&label| label != "_"));
        }
        labels.scheme() == Scheme::Other
            || self.most(|row| row.len() >= 10 && is_number(row[8]))
            || self.rows.len() > 1 && self.most(|row| row.len() == 8)
    }
}

fn is_id(cell: &str) -> bool {
    cell.splitn(2, ['-', '.']).all(is_number)
}
