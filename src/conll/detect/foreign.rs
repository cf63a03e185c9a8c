//! Files that are neither a treebank nor running text.

/// What these bytes start, if it is no text at all.
pub fn binary(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            "a compressed file"
        }
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..]
        | [b'7', b'z', 0xbc, 0xaf, ..]
        | [b'R', b'a', b'r', b'!', 0x1a, ..] => "a compressed file",
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => "an archive or an office document",
        [b'%', b'P', b'D', b'F', b'-', ..] => "a PDF document",
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => "a picture",
        _ => return None,
    })
}

/// What this text is and what to do about it, if it is markup or stands in for another file.
pub fn markup(text: &str) -> Option<&'static str> {
    let text = text.trim_start();
    let start: String = text.chars().take(60).flat_map(char::to_lowercase).collect();
    let starts = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    let after = |open: char| text.strip_prefix(open).map(str::trim_start);
    let is_json = after('{').is_some_and(|rest| rest.starts_with('"') && rest.contains("\":"))
        || after('[').is_some_and(|rest| {
            rest.starts_with(['{', '['])
                && rest.trim_start_matches(['{', '[', ' ', '\n', '\r', '\t']).starts_with('"')
        });
    let is_tree = after('(')
        .is_some_and(|rest| rest.starts_with(|letter: char| letter == '(' || letter.is_ascii_uppercase()))
        && text.matches('(').count() >= 3.max(text.split_whitespace().count() / 2)
        && text.contains("))");
    let is_lone_path = text.trim_end().lines().count() == 1
        && !text.trim_end().contains(char::is_whitespace)
        && text.contains('/');
    Some(if starts(&["version https://git-lfs"]) {
        "This is a Git LFS pointer in place of the data; run `git lfs pull`"
    } else if is_lone_path && text.contains("annex/objects/") {
        "This is a git-annex pointer in place of the data; run `git annex get`"
    } else if is_lone_path && text.contains(".conll") && !text.contains("://") {
        "This is a link that git has written as a file, in place of the data; use the file that it names"
    } else if starts(&["%pdf-", "%!ps"]) {
        "This is a PDF or PostScript document; save its text as a .txt file"
    } else if starts(&["{\\rtf"]) {
        "This is an RTF document; save it as plain text"
    } else if starts(&["\\documentclass"]) {
        "This is a LaTeX document; save its text as a .txt file"
    } else if starts(&["<!doctype html", "<html"]) {
        "This is a web page in HTML; download the raw file, or save the page as plain text"
    } else if starts(&["<?xml", "<!doctype"]) || is_tagged(text) {
        "This is XML or HTML; export it as CoNLL-U or as plain text"
    } else if is_json {
        "This is JSON; export it as CoNLL-U or as plain text"
    } else if is_tree {
        "These are phrase-structure trees in brackets; `treebank-ls convert` makes CoNLL-U of them"
    } else {
        return None;
    })
}

/// Whether it opens with an element that it also closes. Rows that have a wrapper, such as `<s>`, are left to the tables.
fn is_tagged(text: &str) -> bool {
    let name = text.strip_prefix('<').and_then(|rest| rest.split(['>', ' ', '\n', '\r']).next());
    let name = name.filter(|name| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || ":-_".contains(c))
    });
    let (closed, lines) = (text.matches("</").count(), text.lines().count());
    let is_rows = 2 * text.lines().filter(|line| line.trim().contains('\t')).count() > lines;
    !is_rows && name.is_some_and(|name| closed > 2 || text.trim_end().ends_with(&format!("</{name}>")))
}
