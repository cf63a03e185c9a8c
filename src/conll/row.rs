//! One line of a sentence, and how it is cut into cells.

use std::ops::Range;

use super::labels::is_universal_tag;
use super::{Column, Dialect, Line, Span, WordId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    /// A word, numbered by its place in the sentence whatever its ID cell says. It may be half typed.
    Word(WordId),
    MultiwordToken {
        first: WordId,
        last: WordId,
    },
    /// The node `after.number` of the enhanced graph.
    EmptyNode {
        after: WordId,
        number: u32,
    },
    Comment,
    Blank,
    /// The names of the columns, as a spreadsheet has them.
    Header,
    /// The empty line that an editor sees in the line end CR CR LF.
    Filler,
    /// A line that git leaves in a merge conflict.
    ConflictMarker,
    /// Any other line, such as a row without a sound ID.
    Unreadable,
}

/// How a row's cells were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Regular,
    /// Spaces stand for some or all of its tabs.
    Spaced,
    /// More cells follow the dialect's own.
    Overlong,
    /// It is not known which cell is which.
    Broken,
}

/// A line of a sentence.
#[derive(Clone, Debug)]
pub struct Row {
    pub kind: RowKind,
    pub line: Line,
    /// The line without its ending, and without a byte-order mark before it.
    pub span: Span,
    pub(super) shape: Shape,
    /// Indices into the sentence's cells. A comment is one cell.
    pub(super) cells: Range<u32>,
}

impl Row {
    /// The word that this row is, if it is one.
    pub fn word(&self) -> Option<WordId> {
        match self.kind {
            RowKind::Word(word) => Some(word),
            _ => None,
        }
    }

    /// Whether this is a word, a multiword token or an empty node.
    pub fn is_node(&self) -> bool {
        matches!(self.kind, RowKind::Word(_) | RowKind::MultiwordToken { .. } | RowKind::EmptyNode { .. })
    }
}

/// A cell of a row. Its span lies inside any quotation marks that a spreadsheet put around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell<'a> {
    pub line: Line,
    pub span: Span,
    /// As written, `_` included.
    pub text: &'a str,
}

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_head(text: &str) -> bool {
    text == "_" || is_number(text)
}

/// A number as IDs are written: no sign, and no leading zero.
pub(super) fn number(text: &str) -> Option<u32> {
    let is_plain = is_number(text) && text.len() <= 9 && (text.len() == 1 || !text.starts_with('0'));
    is_plain.then(|| text.bytes().fold(0, |value, digit| value * 10 + u32::from(digit - b'0')))
}

/// What an ID cell says, with a word numbered as written.
pub(super) fn read_id(id: &str) -> Option<RowKind> {
    let word = |text| number(text).filter(|&id| id > 0).map(WordId);
    if let Some(word) = word(id) {
        Some(RowKind::Word(word))
    } else if let Some((first, last)) = id.split_once('-') {
        Some(RowKind::MultiwordToken { first: word(first)?, last: word(last)? })
    } else {
        let (after, place) = id.split_once('.')?;
        Some(RowKind::EmptyNode { after: WordId(number(after)?), number: word(place)?.0 })
    }
}

pub(super) fn is_conflict_marker(line: &str) -> bool {
    let rest =
        ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().find_map(|marker| line.strip_prefix(marker));
    rest.is_some_and(|rest| (rest.is_empty() || rest.starts_with(' ')) && !rest.contains('\t'))
}

/// What lies between the quotation marks, if the cell is quoted as a spreadsheet would.
pub(super) fn inside_quotes(cell: &str) -> Option<&str> {
    let inside = cell.strip_prefix('"')?.strip_suffix('"')?;
    inside.split("\"\"").all(|part| !part.contains('"')).then_some(inside)
}

/// The cells of a line of CSV, with their quotation marks. A mark that is not closed is an ordinary character.
pub(super) fn separated(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest?;
        let ends = || text.match_indices(separator).map(|end| end.0).chain([text.len()]);
        let quoted = text
            .starts_with('"')
            .then(|| ends().take(100).find(|&end| inside_quotes(&text[..end]).is_some()))
            .flatten();
        let end = quoted.or_else(|| ends().next())?;
        rest = text.get(end + 1..);
        Some(&text[..end])
    })
}

/// Looks at 64 bytes at a time. Cells are too short for `memchr` to gain anything.
#[inline(always)]
fn for_each_tab(line: &str, mut visit: impl FnMut(usize)) {
    const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
    let tabs_of = |eight: [u8; 8]| {
        let others = u64::from_le_bytes(eight) ^ u64::from_le_bytes([b'\t'; 8]);
        let high_bits = !(((others & LOW) + LOW) | others | LOW);
        // The product gathers those eight bits in its top byte.
        (high_bits >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    for (index, bytes) in line.as_bytes().chunks(64).enumerate() {
        let (eights, rest) = bytes.as_chunks();
        let mut tabs = rest.iter().rfold(0, |tabs, &byte| tabs << 1 | u64::from(byte == b'\t'));
        tabs = eights.iter().rfold(tabs, |tabs, &eight| tabs << 8 | tabs_of(eight));
        while tabs != 0 {
            visit(64 * index + tabs.trailing_zeros() as usize);
            tabs &= tabs - 1;
        }
    }
}

/// Cuts a line into `cells`, leaving out the tabs and spaces that pad its end.
pub(super) fn split<'a>(line: &'a str, dialect: &Dialect, cells: &mut Vec<&'a str>) -> Shape {
    let width = dialect.width();
    cells.clear();
    let mut start = 0;
    if dialect.separator() != '\t' && !line.contains('\t') {
        cells.extend(separated(line, dialect.separator()));
    } else {
        for_each_tab(line, |at| {
            cells.push(&line[start..at]);
            start = at + 1;
        });
        cells.push(&line[start..]);
    }
    while cells.len() > width && cells.last().is_some_and(|cell| matches!(cell.trim(), "" | "\"\"")) {
        cells.pop();
    }
    if cells.len() == width || cells.len() > width && dialect.is_open_ended() {
        if let Some(last) = cells.last_mut().filter(|last| !last.trim().is_empty()) {
            *last = last.trim_end_matches(' ');
        }
        Shape::Regular
    } else if cells.len() > width {
        if is_aligned(cells, dialect) { Shape::Overlong } else { Shape::Broken }
    } else if let Some(spaced) = split_at_spaces(line, dialect) {
        *cells = spaced;
        Shape::Spaced
    } else {
        Shape::Broken
    }
}

/// Whether HEAD and DEPREL are where they belong, which a cell too many or too few before them upsets.
fn is_aligned(cells: &[&str], dialect: &Dialect) -> bool {
    let cell = |column| dialect.place(column).and_then(|place| cells.get(place)).map(|c| c.trim_matches('"'));
    cells.iter().take(dialect.width()).all(|cell| !cell.is_empty())
        && cell(Column::Head).is_none_or(is_head)
        && !cell(Column::Deprel).is_some_and(is_number)
}

fn split_at_spaces<'a>(line: &'a str, dialect: &Dialect) -> Option<Vec<&'a str>> {
    let fits = |cells: &Vec<&str>| {
        let width = dialect.width();
        (cells.len() == width || cells.len() > width && dialect.is_open_ended()) && is_aligned(cells, dialect)
    };
    // Wide gaps come first, since they leave a FORM such as `New York` whole.
    let wide = between_wide_gaps(line);
    if fits(&wide) && !dialect.is_open_ended() {
        return Some(wide);
    }
    let mut cells: Vec<&str> = line.split_whitespace().collect();
    if line.contains('\t') {
        // Among tabs, a space in FORM or LEMMA is more likely part of a row that is still being typed.
        let has_space =
            |column| dialect.place(column).and_then(|k| wide.get(k)).is_some_and(|c| c.contains(' '));
        let is_tag = |place: usize| cells.get(place).is_some_and(|cell| is_universal_tag(cell));
        if (has_space(Column::Form) || has_space(Column::Lemma))
            && !dialect.place(Column::Upos).is_some_and(is_tag)
        {
            return None;
        }
    } else if cells.len() > 10 && dialect.format() == super::Format::ConllU {
        rejoin_spaced_values(line, &mut cells);
    }
    Some(cells).filter(fits)
}

/// What lies between the gaps that are more than one ordinary space. A web page has no-break spaces for tabs.
fn between_wide_gaps(line: &str) -> Vec<&str> {
    let mut cells: Vec<&str> = Vec::new();
    for word in line.split_whitespace() {
        let (span, last) =
            (Span::of(word, line).range(), cells.last().map(|last| Span::of(last, line).range()));
        match last.filter(|last| &line[last.end..span.start] == " ") {
            Some(last) => *cells.last_mut().expect("it has a span") = &line[last.start..span.end],
            None => cells.push(word),
        }
    }
    cells
}

/// In CoNLL-U only FORM, LEMMA and MISC may hold spaces, and the place of the tag shows which do.
fn rejoin_spaced_values<'a>(line: &'a str, cells: &mut Vec<&'a str>) {
    let Some(tag) = (3..=cells.len() - 7).find(|&place| is_universal_tag(cells[place])) else { return };
    if tag % 2 == 0 {
        return;
    }
    let join = |parts: &[&str]| {
        &line[Span::of(parts[0], line).start.index()..Span::of(parts[parts.len() - 1], line).end.index()]
    };
    let lemma = tag.div_ceil(2);
    let mut joined = vec![cells[0], join(&cells[1..lemma]), join(&cells[lemma..tag])];
    joined.extend(&cells[tag..tag + 6]);
    joined.push(join(&cells[tag + 6..]));
    *cells = joined;
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_tab_is_found_and_nothing_else() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 0..300 {
            // U+0109 has the byte 0x89, which is a tab but for its high bit.
            let line: String =
                (0..length).map(|_| ['\t', '\u{8}', '\n', 'a', '\u{109}', '\0'][rng.usize(..6)]).collect();
            let mut found = Vec::new();
            super::for_each_tab(&line, |at| found.push(at));
            assert_eq!(found, line.match_indices('\t').map(|tab| tab.0).collect::<Vec<_>>());
        }
    }
}
