//! Reading brackets, so that a broken tree costs only itself.

use super::tree::{Content, Tree};
use crate::conll::{Text, quoted};

const DEEPEST: usize = 200;
/// A tree without indentation may run over this many lines.
const MOST_LINES: usize = 3000;
const ESCAPES: [(&str, &str); 8] = [
    ("-LRB-", "("),
    ("-RRB-", ")"),
    ("-LSB-", "["),
    ("-RSB-", "]"),
    ("-LCB-", "{"),
    ("-RCB-", "}"),
    ("\\/", "/"),
    ("\\*", "*"),
];

/// A bracket, a label or a word.
#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    line: usize,
    column: usize,
}

/// From where one tree may start to where the next may.
struct Piece {
    start: usize,
    /// Whether it starts with an outer bracket, and so cannot be part of an earlier tree.
    is_outer: bool,
    unclosed: isize,
}

/// Each tree with its first line, counted from 1, or what is wrong with it.
pub fn trees(text: &str) -> Vec<(usize, Result<Tree, String>)> {
    let tokens = tokens(text);
    let pieces = pieces(&tokens);
    let (mut trees, mut next) = (Vec::new(), 0);
    while let Some(first) = pieces.get(next) {
        let later = pieces[next + 1..].iter().take(MOST_LINES).take_while(|piece| !piece.is_outer);
        let mut sums = later.scan(first.unclosed, |sum, piece| {
            *sum += piece.unclosed;
            Some(*sum)
        });
        let more = if first.unclosed > 0 { sums.position(|sum| sum == 0).map_or(0, |at| at + 1) } else { 0 };
        next += 1 + more;
        let own = &tokens[first.start..pieces.get(next).map_or(tokens.len(), |piece| piece.start)];
        trees.push((own[0].line, whole(own)));
    }
    trees
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let ends: &[char] = if text.contains('\n') { &['\n'] } else { &['\r'] };
    for (index, line) in text.split(ends).enumerate() {
        let line = line.trim_start_matches('\u{feff}');
        // The copyright header, comments, and the markup around some corpora's trees.
        if line.trim_start().starts_with("*x*") || line.starts_with(['#', ';', '<']) {
            continue;
        }
        let mut rest = line.trim_ascii_start();
        while !rest.is_empty() {
            let end = rest.find(['(', ')', ' ', '\t', '\r', '\u{c}']).unwrap_or(rest.len()).max(1);
            tokens.push(Token { text: &rest[..end], line: index + 1, column: line.len() - rest.len() });
            rest = rest[end..].trim_ascii_start();
        }
    }
    tokens
}

fn pieces(tokens: &[Token]) -> Vec<Piece> {
    let (mut pieces, mut depth) = (Vec::<Piece>::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        let (opens, label) = (token.text == "(", tokens.get(at + 1).map_or("", |label| label.text));
        let is_named = matches!(label, "ROOT" | "TOP") && (at == 0 || tokens[at - 1].text != "(");
        let is_outer = opens && (is_named || label == "(" && (token.column == 0 || depth <= 0));
        // A phrase that is indented further shows that the tree before it closed too early.
        let is_beside = |first: Token| first.line == token.line || token.column <= first.column;
        let follows_bare = depth == 0
            && pieces.last().is_some_and(|piece| !piece.is_outer && is_beside(tokens[piece.start]));
        let is_stray = !opens && token.text != ")" && depth == 0 && token.column == 0;
        if at == 0 || is_outer || is_stray || opens && (token.column == 0 || follows_bare) {
            pieces.push(Piece { start: at, is_outer, unclosed: 0 });
            depth = if is_outer { 0 } else { depth.max(0) };
        }
        let step = isize::from(opens) - isize::from(token.text == ")");
        depth += step;
        pieces.last_mut().into_iter().for_each(|piece| piece.unclosed += step);
    }
    pieces
}

fn whole(mut tokens: &[Token]) -> Result<Tree, String> {
    let tree = constituent(&mut tokens, 0)?;
    match tokens.first() {
        None => Ok(tree),
        Some(extra) => Err(format!("it has a ‘)’ too many, at or before line {}", extra.line)),
    }
}

fn constituent(tokens: &mut &[Token], depth: usize) -> Result<Tree, String> {
    let unclosed = || "a ‘(’ is never closed".to_owned();
    let first = *tokens.split_off_first().ok_or_else(unclosed)?;
    if first.text != "(" {
        return Err(format!("{} in line {} stands in no bracket of its own", quoted(first.text), first.line));
    } else if depth > DEEPEST {
        return Err(format!("it is more than {DEEPEST} brackets deep"));
    }
    let count = tokens.iter().take_while(|token| !matches!(token.text, "(" | ")")).count();
    let (texts, mut children) = (&tokens[..count], Vec::new());
    *tokens = &tokens[count..];
    while tokens.first().ok_or_else(unclosed)?.text != ")" {
        children.push(constituent(tokens, depth + 1)?);
    }
    *tokens = &tokens[1..];
    let label = plain_label(texts.first().map_or("", |label| label.text));
    match (texts, children.is_empty()) {
        ([] | [_], false) => Ok(Tree::phrase(label, children)),
        ([_, word], true) => Ok(Tree { label: label.into(), content: Content::Word(unescaped(word.text)) }),
        _ => Err(format!(
            "a bracket in line {} holds neither a tag and one word, nor other brackets",
            first.line
        )),
    }
}

/// `NP` for `NP-SBJ-1` and `NP=2`, and the first of `ADVP|PRT`. A `^` marks the tag of a typo.
fn plain_label(label: &str) -> &str {
    let ends: &[char] = if label.starts_with('-') { &['|'] } else { &['|', '-', '=', '^'] };
    label.split(ends).find(|part| !part.is_empty()).unwrap_or(label)
}

fn unescaped(word: &str) -> Text {
    ESCAPES.iter().fold(word.to_owned(), |word, (escape, letter)| word.replace(escape, letter)).into()
}
