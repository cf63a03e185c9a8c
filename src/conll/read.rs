//! Reading a block into rows, cells, words and tokens.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::block::{BOM, is_blank, is_filler, lines, without_ending};
use super::detect::is_header;
use super::habits::whole_number;
use super::items::NO_SPACE;
use super::row::{self, Shape, inside_quotes, is_conflict_marker, is_number, number, read_id};
use super::{Column, Dialect, LONGEST_LINE, Line, Row, RowKind, Sentence, Span, Text, Token, Word, WordId};

impl Sentence {
    /// Reads one of `blocks`.
    pub fn parse(text: &str, dialect: &Dialect) -> Self {
        let count = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let mut sentence = Self {
            text: text.to_owned(),
            dialect: dialect.clone(),
            rows: Vec::with_capacity(count),
            cells: Vec::with_capacity((count * dialect.width()).min(text.len())),
            is_quoted: dialect.separator() != '\t' || is_quoted(text, dialect),
            meant: Vec::new(),
            habits: Vec::new(),
            word_lines: Vec::with_capacity(count),
            words: Vec::new(),
            tokens: Vec::new(),
            is_readable: true,
        };
        let mut cells = Vec::with_capacity(dialect.width());
        let mut previous = "";
        for line in lines(text) {
            sentence.read_row(text, without_ending(line).trim_start_matches(BOM), &mut cells);
            if is_filler(std::mem::replace(&mut previous, line), line) {
                sentence.rows.last_mut().into_iter().for_each(|row| row.kind = RowKind::Filler);
            }
        }
        sentence.read_habits();
        let is_ascii = text.is_ascii();
        sentence.words = sentence.word_lines.iter().map(|line| sentence.read_word(*line, is_ascii)).collect();
        sentence.tokens = sentence.read_tokens();
        sentence.is_readable &= !sentence.words.is_empty();
        sentence
    }

    fn read_row<'a>(&mut self, text: &'a str, line: &'a str, cells: &mut Vec<&'a str>) {
        let (mut kind, shape) = self.classify(line, cells);
        let (index, first) = (Line::at(self.rows.len()), self.cells.len() as u32);
        for &cell in cells.iter() {
            let inside = if self.is_quoted { inside_quotes(cell) } else { None };
            if let Some(inside) = inside.filter(|inside| inside.contains('"')) {
                self.meant.push((self.cells.len() as u32, inside.replace("\"\"", "\"").into()));
            }
            self.cells.push(Span::of(inside.unwrap_or(cell), text));
        }
        if let RowKind::Word(written) = kind {
            let word = WordId::from_index(self.word_lines.len());
            self.word_lines.push(index);
            self.is_readable &= written == word;
            kind = RowKind::Word(word);
        }
        self.is_readable &=
            shape != Shape::Broken && !matches!(kind, RowKind::Unreadable | RowKind::ConflictMarker);
        let cells = first..self.cells.len() as u32;
        self.rows.push(Row { kind, line: index, span: Span::of(line, text), shape, cells });
    }

    /// Cuts a line into `cells`, and says what it is.
    fn classify<'a>(&self, line: &'a str, cells: &mut Vec<&'a str>) -> (RowKind, Shape) {
        cells.clear();
        if line.len() > LONGEST_LINE {
            return (RowKind::Unreadable, Shape::Broken);
        } else if is_blank(line) {
            return (RowKind::Blank, Shape::Regular);
        } else if is_conflict_marker(line) {
            return (RowKind::ConflictMarker, Shape::Regular);
        } else if self.dialect.unread().is_some() {
            return (RowKind::Unreadable, Shape::Broken);
        }
        let (line, separator) = (&line[index_length(line, &self.dialect)..], self.dialect.separator());
        if separator != '\t' && line.starts_with("sep=") {
            return (RowKind::Header, Shape::Regular);
        }
        let unquoted =
            |cell: &'a str| if self.is_quoted { inside_quotes(cell).unwrap_or(cell) } else { cell };
        let id_place = self.dialect.place(Column::Id);
        if line.starts_with('#') || self.is_quoted && line.starts_with("\"#") {
            // Where rows do not start with an ID, one may start with the word `#`.
            let is_row = id_place != Some(0)
                && match row::split(line, &self.dialect, cells) {
                    Shape::Regular => cells.len() > 1 && !cells.contains(&"") && !cells[0].starts_with("# "),
                    Shape::Spaced => self.dialect.has(Column::Head) && cells[0] == "#" && !line.contains('='),
                    Shape::Overlong | Shape::Broken => false,
                };
            if !is_row {
                let mut comment = line.trim_end();
                while let Some(rest) = comment.strip_suffix("\t\"\"").filter(|_| self.is_quoted) {
                    comment = rest;
                }
                if separator != '\t' {
                    // A comment that ends with the separator was quoted.
                    let mut own = row::separated(line, separator);
                    let first = own.next().filter(|_| own.all(|cell| matches!(cell.trim(), "" | "\"\"")));
                    comment = first.unwrap_or(comment.trim_end_matches(separator));
                }
                *cells = vec![comment];
                return (RowKind::Comment, Shape::Regular);
            }
        }
        let shape = row::split(line, &self.dialect, cells);
        let is_first = self.word_lines.is_empty();
        let id = id_place.map(|place| cells.get(place).and_then(|&id| read_id(unquoted(id).trim())));
        let decimal =
            || read_id(whole_number(unquoted(cells.get(id_place?)?))?).filter(|_| self.has_decimal_ids());
        let id = id.map(|id| id.or_else(decimal));
        if is_first && id.flatten().is_none() {
            let names =
                line.split(|letter: char| letter == separator || letter.is_whitespace() && separator == '\t');
            let names: Vec<&str> = names.map(unquoted).filter(|name| !name.is_empty()).collect();
            if is_header(&names) {
                return (RowKind::Header, Shape::Regular);
            }
        }
        let next = RowKind::Word(WordId::from_index(self.word_lines.len()));
        (id.map_or(next, |id| id.unwrap_or(RowKind::Unreadable)), shape)
    }

    /// Whether every word so far has an ID such as `1.0`.
    fn has_decimal_ids(&self) -> bool {
        let last = self.word_lines.last().and_then(|line| self.cell_in(&self.rows[line.index()], Column::Id));
        last.is_none_or(|id| whole_number(id.text).is_some())
    }

    fn read_word(&self, line: Line, is_ascii: bool) -> Word {
        let row = &self.rows[line.index()];
        let value =
            |column| self.value(row, column).map(|text| if is_ascii { text.into() } else { composed(text) });
        let head = self.value(row, Column::Head).and_then(number).map(WordId);
        Word {
            form: value(Column::Form).unwrap_or(Text::const_new("_")),
            lemma: value(Column::Lemma),
            upos: value(Column::Upos),
            xpos: value(Column::Xpos),
            feats: value(Column::Feats),
            head: head.filter(|head| head.position() <= self.word_lines.len()),
            deprel: value(Column::Deprel),
        }
    }

    fn read_form(&self, row: &Row) -> Text {
        composed(self.value(row, Column::Form).unwrap_or("_"))
    }

    /// A range that does not start at the next word, or that ends outside the sentence, is passed over.
    fn read_tokens(&self) -> Vec<Token> {
        let mut tokens = Vec::<Token>::with_capacity(self.words.len());
        for row in &self.rows {
            let next = tokens.last().map_or(0, |token| token.words.end);
            let (form, end) = match row.kind {
                RowKind::Word(word) if word.index() == Some(next) => {
                    (self.words[next].form.clone(), next + 1)
                }
                RowKind::MultiwordToken { first, last }
                    if first.index() == Some(next)
                        && first <= last
                        && last.position() <= self.words.len() =>
                {
                    (self.read_form(row), last.position())
                }
                _ => continue,
            };
            let space_after = !self.lacks_space(row);
            tokens.push(Token { form, words: next..end, space_after });
        }
        tokens
    }

    /// Whether a row has `SpaceAfter=No`.
    pub(super) fn lacks_space(&self, row: &Row) -> bool {
        self.value(row, Column::Misc).is_some_and(|misc| misc.split('|').any(|item| item == NO_SPACE))
    }
}

/// The bytes of the number that a data frame has put before a line, with its separator.
pub(super) fn index_length(line: &str, dialect: &Dialect) -> usize {
    let length = |(index, rest): (&str, &str)| {
        let is_whole = rest.trim_start_matches('"').starts_with('#')
            || row::separated(rest, dialect.separator()).count() >= dialect.width();
        (is_whole && index.trim_matches('"').bytes().all(|byte| byte.is_ascii_digit()))
            .then_some(index.len() + 1)
    };
    dialect.is_indexed().then(|| line.split_once(dialect.separator()).and_then(length)).flatten().unwrap_or(0)
}

/// The text with its accents composed (NFC).
pub fn composed(text: &str) -> Text {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect() }
}

/// Whether the block's quotation marks are a spreadsheet's. It would have quoted every cell that has
/// such a mark, and it has no reason to quote a plain word and nothing else.
fn is_quoted(text: &str, dialect: &Dialect) -> bool {
    let mut has_reason = false;
    if text.contains('"') {
        for line in lines(text).map(|line| without_ending(line).trim_start_matches(BOM)) {
            for (place, cell) in line.split('\t').enumerate().filter(|(_, cell)| cell.contains('"')) {
                let Some(inside) = inside_quotes(cell) else { return false };
                has_reason |= match dialect.column(place) {
                    Some(Column::Form | Column::Lemma) => inside.contains(['"', ',', ';']),
                    Some(Column::Head) => is_number(inside) || inside == "_",
                    _ => !inside.is_empty(),
                };
            }
        }
    }
    has_reason
}
