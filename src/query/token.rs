//! Cutting a request or a rule into tokens.

use std::ops::Range;

use super::mistake::{Mistake, Parsed};

/// The longest text that is read as a request or as rules.
const LONGEST: usize = 1 << 20;

/// Of two that start alike, the longer comes first.
const SYMBOLS: [&str; 33] = [
    "]->", "]=>", "->>", "==>", "<->", "-[", "=[", "->", "<>", "<<", ">>", "><", "<=", ">=", "{", "}", "[",
    "]", "(", ")", ";", ",", ":", ".", "|", "=", "<", ">", "!", "*", "^", "+", "#",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name, a number or a bare value.
    Word(String),
    Quoted(String),
    /// `re"…"`
    StrRegex(String),
    /// `/…/`, and whether it ignores case.
    PerlRegex(String, bool),
    Symbol(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

impl Token {
    pub fn is(&self, symbol: &str) -> bool {
        matches!(self.kind, Kind::Symbol(own) if own == symbol)
    }

    pub fn word(&self) -> Option<&str> {
        if let Kind::Word(word) = &self.kind { Some(word) } else { None }
    }
}

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{1a}')
}

fn is_curly_quote(letter: char) -> bool {
    matches!(letter, '“' | '”' | '„' | '«' | '»')
}

fn is_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric()
        || matches!(letter, '_' | '\'')
        || !letter.is_ascii() && !is_gap(letter) && !is_curly_quote(letter)
}

/// The last token is `End`.
pub fn tokens(text: &str) -> Parsed<Vec<Token>> {
    if text.len() > LONGEST {
        return Err(Mistake::new(0..0, format!("this is longer than the limit of {} MB", LONGEST >> 20)));
    }
    let (mut tokens, mut at, mut is_in_label) = (Vec::<Token>::new(), 0, false);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if is_gap(first) || first == '%' {
            at += if first == '%' { rest.find(['\n', '\r']).unwrap_or(rest.len()) } else { first.len_utf8() };
            continue;
        }
        let follows = |symbol| tokens.last().is_some_and(|last| last.is(symbol));
        let unclosed = |mark| Mistake::new(at..at + 1, format!("expected a closing {mark} on this line"));
        let (kind, length) = if let Some(inner) = rest.strip_prefix("re\"") {
            let (source, length) = delimited(inner, '"').ok_or_else(|| unclosed('"'))?;
            (Kind::StrRegex(source), 3 + length)
        } else if first == '"' {
            let (value, length) = delimited(&rest[1..], '"').ok_or_else(|| unclosed('"'))?;
            (Kind::Quoted(value), 1 + length)
        } else if first == '/' && (follows("=") || follows("<>")) {
            let (source, length) = delimited(&rest[1..], '/').ok_or_else(|| unclosed('/'))?;
            let folds = rest[1 + length..].starts_with('i');
            (Kind::PerlRegex(source, folds), 1 + length + usize::from(folds))
        } else if first == '/' {
            (Kind::Symbol("/"), 1)
        } else if let length @ 1.. = word_length(rest, is_in_label, follows(".")) {
            (Kind::Word(rest[..length].to_owned()), length)
        } else if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol)) {
            is_in_label =
                matches!(symbol, "-[" | "=[") || is_in_label && !symbol.starts_with([']', ';', '}']);
            (Kind::Symbol(symbol), symbol.len())
        } else {
            return Err(Mistake::new(at..at + first.len_utf8(), stray(first, is_in_label)));
        };
        tokens.push(Token { kind, span: at..at + length });
        at += length;
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, span: end..end });
    Ok(tokens)
}

fn stray(letter: char, is_in_label: bool) -> String {
    match letter {
        '@' | '$' if is_in_label => format!("SUD’s ‘{letter}’ part of a label is not supported"),
        _ if is_curly_quote(letter) => format!("expected the straight quotation mark \", not {letter}"),
        '-' => "expected an edge, such as -> or -[obj]->".to_owned(),
        _ => format!("‘{}’ cannot stand here; put a value in \"quotes\"", letter.escape_debug()),
    }
}

/// What stands before the closing mark, and the length with that mark.
fn delimited(text: &str, mark: char) -> Option<(String, usize)> {
    let (mut value, mut letters) = (String::new(), text.char_indices());
    loop {
        match letters.next()? {
            (at, letter) if letter == mark => return Some((value, at + 1)),
            (_, '\n') => return None,
            (_, '\\') => match letters.next()?.1 {
                next if next == mark || next == '\\' && mark == '"' => value.push(next),
                next => value.extend(['\\', next]),
            },
            (_, letter) => value.push(letter),
        }
    }
}

fn word_length(text: &str, is_in_label: bool, follows_dot: bool) -> usize {
    let is_digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let belongs = |&(at, letter): &(usize, char)| match letter {
        '-' if at == 0 => is_digit_at(1),
        '-' => text[at + 1..].starts_with(is_letter),
        ':' => at > 0 && is_in_label,
        '.' => at > 0 && !follows_dot && is_digit_at(0) && is_digit_at(at + 1),
        _ => is_letter(letter),
    };
    let length = text.char_indices().find(|letter| !belongs(letter)).map_or(text.len(), |(at, _)| at);
    length + usize::from(length > 0 && !is_in_label && text[length..].starts_with('$'))
}

/// A value as a request spells it.
pub fn quote(value: &str) -> String {
    format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""))
}
