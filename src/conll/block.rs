//! Splitting a file into lines, and lines into blocks of one sentence each.

pub(super) const BOM: char = '\u{feff}';

/// Splits a text into lines, each with its LF, CRLF or CR. The lines, joined, are the text.
pub fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = match memchr::memchr2(b'\n', b'\r', text.as_bytes()) {
            Some(at) if text[at..].starts_with("\r\n") => at + 2,
            Some(at) => at + 1,
            None => text.len(),
        };
        let line;
        (line, text) = text.split_at(end);
        (!line.is_empty()).then_some(line)
    })
}

pub(super) fn without_ending(line: &str) -> &str {
    line.trim_end_matches(['\n', '\r'])
}

/// Whether a line looks empty: white space alone, or a spreadsheet's row of empty cells.
pub(super) fn is_blank(line: &str) -> bool {
    let rest = line.trim_start_matches(|c: char| c.is_whitespace() || c == BOM || c == '\u{1a}');
    rest.is_empty()
        || rest.starts_with("\"\"") && rest.split('\t').all(|cell| matches!(cell.trim(), "" | "\"\""))
}

/// Whether a new block starts at `line`, given the line before it. Line endings may be included.
///
/// Nothing else decides a boundary, and a file's first line always starts a block. So after an edit
/// it is enough to run `blocks` on the old blocks that hold the changed lines, the line before them
/// and the line after them.
pub fn starts_block(previous: &str, line: &str) -> bool {
    if is_blank(previous) {
        return !is_blank(line);
    }
    // Joining files that lack their final blank line puts a sentence directly after another's rows.
    let opens_sentence = || ["# sent_id", "# newdoc", "# newpar"].iter().any(|start| line.starts_with(start));
    let is_row = || previous.starts_with(|c: char| c.is_ascii_digit());
    line.starts_with(BOM) && !is_blank(line) || opens_sentence() && is_row()
}

/// Splits a file into blocks of one sentence each, with the blank lines that follow it. Blank lines
/// at the start of a file are a block of their own. The blocks, joined, are the file.
pub fn blocks(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut lines = lines(text);
        let mut previous = lines.next()?;
        let mut end = previous.len();
        for line in lines {
            if starts_block(previous, line) {
                break;
            }
            end += line.len();
            previous = line;
        }
        let block;
        (block, text) = text.split_at(end);
        Some(block)
    })
}
