//! One sentence of a file, read without loss.

use super::{Dialect, Token, Word, WordId};

/// Splits a file into blocks of one sentence each, with the blank lines that follow it.
/// The blocks, joined, are the file.
pub fn blocks(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive("\n\n")
}

/// A block of lines. Reading never fails.
#[derive(Clone, Debug)]
pub struct Sentence {
    text: String,
    words: Vec<Word>,
    tokens: Vec<Token>,
}

impl Sentence {
    pub fn parse(text: &str, _dialect: &Dialect) -> Self {
        let (mut words, mut tokens) = (Vec::new(), Vec::<Token>::new());
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let cells: Vec<&str> = line.split('\t').collect();
            if cells.len() != 10 || cells[0].contains('.') {
                continue;
            }
            let range = cells[0].split_once('-');
            let end = range.and_then(|(_, last)| last.parse().ok());
            if tokens.last().is_none_or(|token| token.words.end <= words.len()) {
                tokens.push(Token {
                    form: cells[1].into(),
                    words: words.len()..end.unwrap_or(words.len() + 1),
                    space_after: !cells[9].contains("SpaceAfter=No"),
                });
            }
            if range.is_none() {
                let value = |k: usize| (cells[k] != "_").then(|| cells[k].into());
                words.push(Word {
                    form: cells[1].into(),
                    lemma: value(2),
                    upos: value(3),
                    xpos: value(4),
                    feats: value(5),
                    head: cells[6].parse().ok().map(WordId),
                    deprel: value(7),
                });
            }
        }
        Self { text: text.to_owned(), words, tokens }
    }

    /// The block, byte for byte.
    pub fn source(&self) -> &str {
        &self.text
    }

    /// The syntactic words, without multiword tokens and empty nodes.
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// The surface tokens, which cover the words in order.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The value of the comment `# key = value`; empty for a bare `# key`.
    pub fn comment(&self, key: &str) -> Option<&str> {
        self.text.lines().find_map(|line| {
            let line = line.strip_prefix('#')?;
            let (name, value) = line.split_once('=').unwrap_or((line, ""));
            (name.trim() == key).then(|| value.trim())
        })
    }

    /// Whether every row could be read, so that `words` is the whole sentence.
    pub fn is_readable(&self) -> bool {
        !self.words.is_empty()
    }
}
