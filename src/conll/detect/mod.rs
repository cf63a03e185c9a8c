//! Telling from its content what a file is: a treebank in some dialect, running text, or something else.

pub(super) mod foreign;
mod guess;

use super::block::{BOM, is_blank, lines};
use super::dialect::Unread;
use super::row::{is_conflict_marker, is_head, is_number, separated};
use super::{Column, Columns, Dialect, Format, Scheme, SchemeEvidence};
use guess::{is_id, is_label};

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
        Self::recognise_with(text, None)
    }

    /// The same, where the user has declared columns. They hold for a file that has as many, and does not name its own.
    pub fn recognise_with(text: &str, declared: Option<&Columns>) -> Option<Self> {
        let text = text[..text.floor_char_boundary(Self::DETECTED_FROM)].trim_start_matches(BOM);
        if let Some(advice) = foreign::markup(text) {
            return Some(Self::unreadable(Unread::Other(advice.into())));
        }
        let sample = Sample::of(text);
        let own = sample.own_columns.as_deref().and_then(named);
        let fits = |columns: &&Columns| sample.most(|row| row.len() == columns.names().len());
        let dialect = own
            .or_else(|| declared.filter(fits).map(Columns::dialect))
            .or_else(|| sample.dialect(declared))?;
        if sample.is_double_spaced && dialect.unread().is_none() {
            return Some(Self::unreadable(Unread::DoubleSpaced));
        }
        Some(dialect.saved_with(sample.separator, sample.is_indexed))
    }
}

/// A line's cells, whatever a spreadsheet or an editor has done to it.
fn loose_cells(line: &str, separator: char) -> Vec<&str> {
    let cells: Vec<&str> = match separator {
        '\t' if line.contains('\t') => line.split('\t').collect(),
        '\t' => line.split_whitespace().collect(),
        _ => separated(line, separator).collect(),
    };
    let clean = |cell| {
        let cell = str::trim(cell).trim_matches('"');
        cell.strip_suffix(".0").filter(|whole| is_number(whole)).unwrap_or(if cell.is_empty() {
            "_"
        } else {
            cell
        })
    };
    cells.into_iter().map(clean).collect()
}

/// A comma or a semicolon, if it cuts most rows into the same number of cells. In prose a space follows it.
fn separator(rows: &[&str]) -> char {
    let score = |mark: char| {
        let width = |row: &&str| {
            let cells: Vec<&str> = separated(row, mark).collect();
            let is_tight = 2 * cells.iter().filter(|cell| cell.starts_with(' ')).count() < cells.len() - 1;
            (is_tight && !row.contains('\t')).then_some(cells.len())
        };
        let widths: Vec<usize> = rows.iter().filter_map(width).collect();
        let commonest = commonest(widths.iter().copied())?;
        let is_row = |row: &&str| {
            commonest >= 8 && separated(row, mark).next().is_some_and(|id| is_id(id.trim_matches('"')))
        };
        let count =
            widths.iter().filter(|&&width| width == commonest || commonest >= 10 && width > 10).count();
        let has_enough = commonest >= 3 && rows.len() >= 3 || rows.iter().any(is_row);
        (has_enough && 3 * count >= 2 * rows.len()).then_some((count, commonest))
    };
    [',', ';'].into_iter().filter_map(|mark| Some((score(mark)?, mark))).max().map_or('\t', |best| best.1)
}

fn commonest(widths: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = std::collections::BTreeMap::<usize, usize>::new();
    widths.for_each(|width| *counts.entry(width).or_default() += 1);
    counts.into_iter().max_by_key(|entry| entry.1).map(|entry| entry.0)
}

/// Whether these cells name columns, as the first row of a spreadsheet does, or number them, as a data frame's does.
pub(super) fn is_header(cells: &[&str]) -> bool {
    let known = cells.iter().filter(|cell| Column::from_name(cell).is_some()).count();
    known >= 3 && 2 * known >= cells.len() && !cells.iter().any(|cell| is_head(cell)) || is_numbering(cells)
}

fn is_numbering(cells: &[&str]) -> bool {
    let from = |first: usize| {
        cells
            .iter()
            .zip(first..)
            .all(|(cell, number)| cell.trim_start_matches(['V', 'X']).parse() == Ok(number))
    };
    cells.len() >= 8 && (from(0) || from(1))
}

fn named(names: &[&str]) -> Option<Dialect> {
    let columns = || names.iter().map(|name| Column::from_name(name));
    if columns().eq(Column::ALL.map(Some)) {
        return Some(Dialect::default());
    }
    columns().any(|column| column.is_some()).then(|| Dialect::new(Format::ConllUPlus, names.iter().copied()))
}

#[derive(Default)]
struct Sample<'a> {
    /// Those of `# global.columns`.
    own_columns: Option<Vec<&'a str>>,
    header: Vec<&'a str>,
    rows: Vec<Vec<&'a str>>,
    separator: char,
    has_metadata: bool,
    /// How many rows have a tab or another separator between two cells.
    separated_rows: usize,
    /// Whether a data frame has numbered the rows, in a column before the first.
    is_indexed: bool,
    is_double_spaced: bool,
}

impl<'a> Sample<'a> {
    fn of(text: &'a str) -> Self {
        let all = || {
            lines(text)
                .filter(|line| !is_blank(line))
                .map(|line| line.trim_start_matches(BOM).trim_end_matches(['\n', '\r']))
        };
        let lines = || all().filter(|line| !is_conflict_marker(line.trim_end()) && !line.starts_with("sep="));
        let is_comment = |line: &str| line.trim_start_matches('"').starts_with('#');
        let separator = separator(&lines().filter(|line| !is_comment(line)).collect::<Vec<_>>());
        let after_index = |line: &'a str| {
            line.split_once(separator)
                .filter(|(index, _)| index.trim_matches('"').bytes().all(|byte| byte.is_ascii_digit()))
                .map(|cut| cut.1)
        };
        let is_row = |line: &str| matches!(loose_cells(line, separator)[..], [id, _, _, _, _, _, head, _, _, _] if is_id(id) && is_head(head));
        let indexed = lines().filter(|line| {
            after_index(line).is_some_and(|rest| is_row(rest) || is_comment(rest) && rest.contains(" = "))
        });
        let mut sample = Self {
            separator,
            is_indexed: 2 * indexed.count() > lines().filter(|line| !is_comment(line)).count(),
            ..Self::default()
        };
        for line in lines().map(|line| after_index(line).filter(|_| sample.is_indexed).unwrap_or(line)) {
            let mut cells = loose_cells(line.trim_end_matches(' '), separator);
            if separator == '\t' {
                cells.truncate(loose_cells(line.trim_end(), separator).len().max(if is_row(line) {
                    10
                } else {
                    0
                }));
            }
            let comment = line.trim_start_matches('"').strip_prefix('#');
            if let Some((key, value)) = comment.and_then(|comment| comment.split_once('=')) {
                if key.trim() == "global.columns" && sample.rows.is_empty() && sample.own_columns.is_none() {
                    sample.own_columns =
                        Some(value.trim_end_matches([separator, '"', ' ']).split_whitespace().collect());
                }
                sample.has_metadata |= matches!(key.trim(), "sent_id" | "text");
            } else if sample.rows.is_empty()
                && is_header(&cells[usize::from(cells.len() > 1 && cells[0] == "_")..])
            {
                sample.header = cells;
            } else if comment.is_none() && !cells.is_empty() {
                sample.separated_rows += usize::from(line.trim().contains(separator));
                sample.rows.push(cells);
            }
        }
        let lone_id = |block: &str| {
            let mut rows = super::lines(block).filter(|line| !is_blank(line));
            rows.next().filter(|_| rows.next().is_none())?.split_once(separator)?.0.parse::<u32>().ok()
        };
        let later_words = super::blocks(text).filter(|block| lone_id(block).is_some_and(|id| id > 1)).count();
        sample.is_double_spaced = later_words >= 3 && 2 * later_words > sample.rows.len();
        sample
    }

    fn count(&self, test: impl Fn(&[&str]) -> bool) -> usize {
        self.rows.iter().filter(|row| test(row)).count()
    }

    fn most(&self, test: impl Fn(&[&str]) -> bool) -> bool {
        2 * self.count(test) > self.rows.len()
    }

    fn dialect(&self, declared: Option<&Columns>) -> Option<Dialect> {
        let of = |format, names: &str, width| Some(Dialect::new(format, names.split(' ').take(width)));
        let is_2009 =
            |row: &[&str]| row.len() >= 12 && is_id(row[0]) && is_head(row[8]) && !is_number(row[6]);
        let has_names = !self.header.is_empty() && !is_numbering(&self.header);
        let is_usual_order = self
            .header
            .iter()
            .zip(Column::ALL)
            .take(8)
            .all(|(name, column)| Column::from_name(name).is_none_or(|named| named == column));
        let names_2009 =
            !has_names || self.header.get(8).is_some_and(|name| name.eq_ignore_ascii_case("HEAD"));
        if names_2009
            && self.most(is_2009)
            && (!self.has_metadata || self.most(|row| is_2009(row) && is_number(row[8])))
        {
            return of(Format::Conll2009, CONLL_2009, 12);
        }
        let is_malt = |row: &[&str]| matches!(row.len(), 3 | 4) && is_head(row[2]);
        // Malt-TAB has no IDs, though a word may be a number; and some word is a root or awaits its head.
        if !self.has_metadata
            && self.most(is_malt)
            && (self.separated_rows > 0 || self.rows.len() > 2)
            && !self.most(|row| is_id(row[0]))
            && self.count(|row| is_malt(row) && matches!(row[2], "0" | "_")) > 0
        {
            return of(Format::MaltTab, MALT_TAB, if self.most(|row| row.len() >= 4) { 4 } else { 3 });
        }
        if has_names && (!is_usual_order || self.header.len() < 10) {
            return named(&self.header);
        }
        let is_conll = |row: &[&str]| row.len() >= 8 && is_id(row[0]) && is_head(row[6]);
        if self.most(is_conll) {
            let width = if self.most(|row| row.len() == 8) { 8 } else { 10 };
            return if self.is_conll_x() {
                of(Format::ConllX, CONLL_X, width)
            } else {
                Some(Dialect::default())
            };
        }
        let table = self.table().map(|rows| guess::names(&rows));
        let is_parsed =
            |names: &[&str]| self.count(|row| row.len() == names.len() && row[names.len() - 2] == "0") > 0;
        if let Some(names) = table.as_ref().filter(|names| {
            guess::COMMON.contains(&names.join(" ").as_str()) && (is_parsed(names) || !self.has_metadata)
        }) {
            return Some(Dialect::new(Format::Columns, names.iter().copied()));
        }
        // Even a badly broken treebank must not be tokenised as if it were prose, nor one that is being typed be refused.
        let is_begun = |row: &[&str]| {
            is_id(row[0])
                && (row.len() == 2 && !row[1].contains(' ') && self.separated_rows > 0
                    || row.iter().skip(2).all(|&cell| cell == "_") && row.len() > 2)
        };
        let is_other_table = table.as_ref().is_some_and(|names| {
            names.len() != 10
                && names.contains(&"HEAD")
                && names.iter().position(|&name| name == "HEAD") != Some(6)
        });
        let is_conllu = self.has_metadata
            && !is_other_table
            && (self.rows.is_empty() || self.count(|row| is_id(row[0]) || row.len() == 10) > 0)
            || self.most(is_begun)
            || self.most(|row| row.len() == 10 && row.contains(&"_") && !is_id(row[0]) && !is_id(row[1]))
            || table.is_none()
                && (self.most(|row| is_id(row[0]) && row.contains(&"_"))
                    || self.count(|row| is_conll(row) && row.contains(&"_")) >= 2)
            || !self.header.is_empty();
        if is_conllu {
            Some(Dialect::default())
        } else {
            table.map(|names| Dialect::unreadable(Unread::table(&names, declared)))
        }
    }

    /// The rows of the commonest width, if this is a table. Where only spaces part the cells, some column must be of labels.
    fn table(&self) -> Option<Vec<&[&str]>> {
        let width = commonest(self.rows.iter().map(Vec::len)).filter(|&width| width >= 2)?;
        let rows: Vec<&[&str]> =
            self.rows.iter().filter(|row| row.len() == width).map(Vec::as_slice).collect();
        let is_separated = 3 * self.separated_rows >= 2 * self.rows.len();
        let is_of_labels = |place: usize| {
            let is_tag = |cell: &str| {
                is_label(cell) && cell.contains(|letter: char| letter.is_alphanumeric() || letter == '_')
            };
            3 * rows.iter().filter(|row| is_tag(row[place])).count() >= 2 * rows.len()
        };
        let is_table = match is_separated {
            true => {
                rows.len() >= 3 && 3 * rows.len() >= 2 * self.rows.len()
                    || rows.len() == 2 && self.rows.len() == 2 && (1..width).any(is_of_labels)
            }
            false => {
                rows.len() >= 4
                    && 10 * rows.len() >= 9 * self.rows.len()
                    && (1..width).any(is_of_labels)
                    && !(0..width).all(is_of_labels)
            }
        };
        is_table.then_some(rows)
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
