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
    let is_empty = |cell: &str| matches!(cell.trim(), "" | "\"\"");
    match rest.as_bytes().first() {
        None => true,
        Some(b'"') if rest.split('\t').all(is_empty) => true,
        Some(b'"' | b',' | b';') => {
            [',', ';'].iter().any(|&mark| rest.split(mark).all(is_empty) && rest.matches(mark).count() > 1)
        }
        // A data frame numbers its empty rows too.
        Some(b'0'..=b'9') => {
            let cells = rest
                .trim_start_matches(|letter: char| letter.is_ascii_digit())
                .trim_end_matches(['\n', '\r']);
            cells.len() >= 10
                && [b'\t', b',', b';'].iter().any(|&mark| cells.bytes().all(|byte| byte == mark))
        }
        _ => false,
    }
}

/// Whether a line is only the second half of the line end CR CR LF, which editors count as two.
pub(super) fn is_filler(previous: &str, line: &str) -> bool {
    line == "\r\n" && previous.ends_with('\r')
}

/// Whether a new block starts at `line`, given the line before it. `None` if that is for the first
/// line after the comments to say, through `opens_sentence`. Line endings may be included.
pub(super) fn starts_block(previous: &str, line: &str) -> Option<bool> {
    if is_blank(previous) {
        return Some(!is_blank(line));
    }
    // Joining files that lack their final blank line puts a sentence directly after another's rows.
    let is_heading = || ["# sent_id", "# newdoc", "# newpar"].iter().any(|start| line.starts_with(start));
    if previous.starts_with(|c: char| c.is_ascii_digit()) && is_heading() {
        return None;
    }
    Some(line.starts_with(BOM) && !is_blank(line))
}

/// Whether comments that follow a row belong to a new sentence, given the line after them. If the
/// IDs count on, the comments are merely misplaced.
pub(super) fn opens_sentence(line: &str) -> bool {
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    matches!(&line[..digits], "" | "0" | "1")
}

/// Splits a file into blocks of one sentence each, with the blank lines that follow it. Blank lines
/// at the start of a file are a block of their own. The blocks, joined, are the file.
///
/// A boundary depends only on the line before it and on the block after it. So after an edit it is
/// enough to split again the old blocks that hold the changed lines, the line before them and the
/// line after them, with one more block before those.
pub fn blocks(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut lines = lines(text);
        let mut previous = lines.next()?;
        let mut end = previous.len();
        let mut last = previous;
        for line in lines {
            if is_filler(std::mem::replace(&mut last, line), line) {
                end += line.len();
                continue;
            }
            let after_comments = || self::lines(&text[end..]).find(|line| !line.starts_with('#'));
            if starts_block(previous, line).unwrap_or_else(|| after_comments().is_none_or(opens_sentence)) {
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
