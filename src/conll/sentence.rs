//! One sentence of a file, read without loss.

use super::row::Shape;
use super::{Cause, Cell, Column, Dialect, Line, Offset, Row, RowKind, Span, Text, Token, Word, WordId};

/// The comment that keeps a model's tree from passing for gold.
pub const UNREVIEWED: &str = "unreviewed";
/// In MISC, lists the cells that the user has set in a sentence which is still unreviewed.
pub const PINNED: &str = "Pinned";

/// A block of lines. Reading never fails, and every place is relative to the block's start.
#[derive(Clone, Debug)]
pub struct Sentence {
    pub(super) text: String,
    pub(super) dialect: Dialect,
    pub(super) rows: Vec<Row>,
    pub(super) cells: Vec<Span>,
    /// Whether a spreadsheet has put quotation marks around cells.
    pub(super) is_quoted: bool,
    /// The values of the cells that do not say what they mean, such as doubled quotation marks, by the cell's index.
    pub(super) meant: Vec<(u32, Text)>,
    /// Those of them that come of a habit.
    pub(super) habits: Vec<(Cause, u32)>,
    pub(super) word_lines: Vec<Line>,
    pub(super) words: Vec<Word>,
    pub(super) tokens: Vec<Token>,
    pub(super) is_readable: bool,
}

impl Sentence {
    /// The block, byte for byte.
    pub fn source(&self) -> &str {
        &self.text
    }

    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The syntactic words, without multiword tokens and empty nodes. Their values have composed
    /// accents (NFC) and no stray spaces around them. A half-typed row gives what it has so far.
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// The surface tokens, which cover the words in order.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The value of the comment `# key = value`; empty for a bare `# key`.
    pub fn comment(&self, key: &str) -> Option<&str> {
        self.comments().find(|&(_, name, _)| name == key).map(|(.., value)| value)
    }

    /// Whether its words are hidden, as in a treebank whose text is licensed apart.
    pub fn is_masked(&self) -> bool {
        let masked = self.words.iter().filter(|word| word.form == "_").count();
        2 * masked > self.words.len()
            || self.words.len() > 2 && self.words.iter().all(|word| word.form == self.words[0].form)
    }

    pub fn is_unreviewed(&self) -> bool {
        self.comment(UNREVIEWED).is_some()
    }

    /// Whether there are words, every row could be read and the IDs count up from 1, so that `words`
    /// is the whole sentence. It may still be longer than `LONGEST_SENTENCE`, or not a tree. A HEAD
    /// that names no word is read as `None`; `is_gap` tells it from `_`.
    pub fn is_readable(&self) -> bool {
        self.is_readable
    }

    /// Every line, blank ones included, so that a `Line` indexes them.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The first row that is, or was meant to be, a word. A block without one is no sentence.
    pub fn first_row(&self) -> Option<&Row> {
        self.rows.iter().find(|row| {
            !matches!(row.kind, RowKind::Blank | RowKind::Filler | RowKind::Comment | RowKind::Header)
        })
    }

    /// A word's row. The root has none.
    pub fn row(&self, word: WordId) -> Option<&Row> {
        Some(&self.rows[self.word_lines.get(word.index()?)?.index()])
    }

    /// A word's cell, unless the dialect or a half-typed row lacks it.
    pub fn cell(&self, word: WordId, column: Column) -> Option<Cell<'_>> {
        self.cell_in(self.row(word)?, column)
    }

    /// The items of a word's MISC.
    pub fn misc(&self, word: WordId) -> impl Iterator<Item = &str> {
        super::items::each(self.cell(word, Column::Misc).map_or("_", |cell| cell.text))
    }

    /// The cell of any row, such as a multiword token's.
    pub fn cell_in(&self, row: &Row, column: Column) -> Option<Cell<'_>> {
        self.cell_at(row, self.dialect.place(column)?).filter(|_| row.kind != RowKind::Comment)
    }

    /// A row's cells in order, unknown columns included; `Dialect::column` says which is which.
    /// A comment is one cell, and a blank line has none.
    pub fn cells<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = Cell<'a>> {
        (0..).map_while(move |place| self.cell_at(row, place))
    }

    /// The row that holds an offset, in its text or its line ending. Past the end it is the last row.
    pub fn row_at(&self, offset: Offset) -> Option<&Row> {
        self.rows.get(self.rows.partition_point(|row| row.span.start <= offset).saturating_sub(1))
    }

    /// The row and the column under a cursor, which may stand at either end of the cell. It works
    /// in half-typed rows, but not in comments and unknown columns.
    pub fn column_at(&self, offset: Offset) -> Option<(&Row, Column)> {
        let row = self.row_at(offset).filter(|row| row.is_node() || row.kind == RowKind::Unreadable)?;
        let place = self.cells(row).take_while(|cell| cell.span.start <= offset).count().saturating_sub(1);
        Some((row, self.dialect.column(place)?))
    }

    /// Whether a cell awaits annotation: `_` or nothing in UPOS, HEAD or DEPREL, or in LEMMA, XPOS or
    /// FEATS of a word whose UPOS is a gap too. A column that the dialect lacks is no gap.
    pub fn is_gap(&self, word: WordId, column: Column) -> bool {
        let is_unset =
            |column| self.cell(word, column).is_some_and(|cell| matches!(cell.text.trim(), "_" | ""));
        match column {
            Column::Upos | Column::Head | Column::Deprel => is_unset(column),
            Column::Lemma | Column::Xpos | Column::Feats => is_unset(column) && is_unset(Column::Upos),
            _ => false,
        }
    }

    /// The running text, as the tokens spell it.
    pub fn spelled_text(&self) -> String {
        super::write::spell(&self.tokens)
    }

    /// The first line's ending, which new lines should share.
    pub fn line_ending(&self) -> &'static str {
        match self.rows.first().map_or("", |row| self.ending(row)) {
            "\r\n" => "\r\n",
            "\r" if self.rows.get(1).is_some_and(|row| row.kind == RowKind::Filler) => "\r\r\n",
            "\r" => "\r",
            _ => "\n",
        }
    }

    pub(super) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// A row's line ending, which the last line of a file may lack.
    pub(super) fn ending(&self, row: &Row) -> &str {
        let rest = &self.text[row.span.end.index()..];
        &rest[..if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) }]
    }

    /// A row with its line ending.
    pub(super) fn whole_line(&self, row: &Row) -> Span {
        Span::new(row.span.start.index()..row.span.end.index() + self.ending(row).len())
    }

    #[inline]
    pub(super) fn cell_at(&self, row: &Row, place: usize) -> Option<Cell<'_>> {
        let index = row.cells.clone().nth(place)?;
        let span = self.cells[index as usize];
        let text = match self.meant.binary_search_by_key(&index, |(cell, _)| *cell) {
            Ok(found) => &self.meant[found].1,
            Err(_) => self.slice(span),
        };
        Some(Cell { line: row.line, span, text })
    }

    /// A cell without stray spaces around it, unless it is absent, empty or `_`.
    #[inline]
    pub(super) fn value(&self, row: &Row, column: Column) -> Option<&str> {
        let text = self.cell_in(row, column)?.text;
        // Nearly every cell is settled by its end bytes, which is much quicker than decoding them.
        let is_tight = [text.bytes().next()?, text.bytes().next_back()?].iter().all(u8::is_ascii_graphic);
        Some(if is_tight { text } else { text.trim() }).filter(|text| !matches!(*text, "" | "_"))
    }

    /// The words, multiword tokens and empty nodes whose cells are all known.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.is_node() && row.shape != Shape::Broken)
    }

    /// Each comment's row, key and value.
    pub fn comments(&self) -> impl Iterator<Item = (&Row, &str, &str)> {
        self.rows.iter().filter(|row| row.kind == RowKind::Comment).filter_map(|row| {
            let comment = self.cell_at(row, 0)?.text.strip_prefix('#')?;
            let (key, value) = comment.split_once('=').unwrap_or((comment, ""));
            Some((row, key.trim(), value.trim()))
        })
    }
}
