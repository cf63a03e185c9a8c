//! Running text as a stream of sentences, in constant memory.

use std::collections::VecDeque;

use crate::conll::{Block, Line, ReadError, Token, lines};
use crate::model::{LONGEST_SENTENCE, Model, Segmented};

/// A longer paragraph is tokenised this many bytes at a time.
const WINDOW: usize = 32 * 1024;
/// The sentences at a window's end may be cut short, and are read again with the next.
const HELD_BACK: usize = 2;

pub struct TextSentence {
    pub segmented: Segmented,
    /// From 1.
    pub number: usize,
    pub line: Line,
    pub starts_paragraph: bool,
}

pub struct Sentences<'a, B> {
    blocks: B,
    model: &'a Model,
    /// Whether line ends, and only they, end sentences.
    by_line: bool,
    /// The paragraph so far. What lies before `start` has been handed out.
    text: String,
    start: usize,
    /// The line of `start`.
    line: Line,
    ends_paragraph: bool,
    starts_paragraph: bool,
    window: usize,
    ready: VecDeque<TextSentence>,
    count: usize,
}

impl<'a, B: Iterator<Item = Result<Block, ReadError>>> Sentences<'a, B> {
    pub fn new(blocks: B, model: &'a Model, by_line: bool) -> Self {
        Self {
            blocks,
            model,
            by_line,
            text: String::new(),
            start: 0,
            line: Line(0),
            ends_paragraph: false,
            starts_paragraph: true,
            window: WINDOW,
            ready: VecDeque::new(),
            count: 0,
        }
    }

    /// Reads or tokenises some more, and says whether there was any.
    fn advance(&mut self) -> Result<bool, ReadError> {
        let rest = &self.text[self.start..];
        let line = lines(rest).next().filter(|_| self.by_line);
        if let Some(line) = line.filter(|line| line.len() <= self.window && line.ends_with(['\n', '\r'])) {
            self.tokenize(line.len(), 0);
        } else if rest.len() > self.window {
            let length = (0..=self.window).rfind(|&end| rest.is_char_boundary(end)).unwrap_or(0);
            self.tokenize(length, HELD_BACK);
        } else if self.ends_paragraph {
            self.tokenize(rest.len(), 0);
            (self.ends_paragraph, self.starts_paragraph) = (false, true);
        } else if let Some(block) = self.blocks.next().transpose()? {
            self.text.drain(..std::mem::take(&mut self.start));
            self.text += &block.text;
            self.ends_paragraph = lines(&block.text).last().is_some_and(|line| line.trim().is_empty());
        } else {
            self.ends_paragraph = !rest.is_empty();
            return Ok(self.ends_paragraph);
        }
        Ok(true)
    }

    /// Hands out the sentences of the next `length` bytes, but for the last few.
    fn tokenize(&mut self, length: usize, held_back: usize) {
        let text = &self.text[self.start..][..length];
        let mut sentences = self.model.tokenize(text);
        let kept = sentences.len().saturating_sub(held_back);
        let end = sentences.get(kept).map_or(length, |sentence| sentence.spans[0].start);
        sentences.truncate(kept);
        self.window = if end == 0 && held_back > 0 { 2 * self.window } else { WINDOW };
        let mut counted = 0;
        let mut count_lines_to = |offset: usize| {
            let ended = lines(&text[counted..offset]).filter(|line| line.ends_with(['\n', '\r'])).count();
            (self.line, counted) = (self.line.plus(ended), offset);
            self.line
        };
        for segmented in if self.by_line { joined(sentences) } else { sentences } {
            self.count += 1;
            let line = count_lines_to(segmented.spans[0].start);
            let starts_paragraph = std::mem::take(&mut self.starts_paragraph);
            self.ready.push_back(TextSentence { segmented, number: self.count, line, starts_paragraph });
        }
        count_lines_to(end);
        self.start += end;
    }
}

/// Joins sentences into one, or into as few as models can read.
fn joined(sentences: Vec<Segmented>) -> Vec<Segmented> {
    let mut joined: Vec<Segmented> = Vec::new();
    for next in sentences {
        match joined.last_mut().filter(|last| last.words.len() + next.words.len() <= LONGEST_SENTENCE) {
            Some(last) => {
                let shift = last.words.len();
                let shifted = |token: Token| Token {
                    words: token.words.start + shift..token.words.end + shift,
                    ..token
                };
                last.tokens.extend(next.tokens.into_iter().map(shifted));
                last.words.extend(next.words);
                last.spans.extend(next.spans);
            }
            None => joined.push(next),
        }
    }
    joined
}

impl<B: Iterator<Item = Result<Block, ReadError>>> Iterator for Sentences<'_, B> {
    type Item = Result<TextSentence, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            match self.advance() {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
        self.ready.pop_front().map(Ok)
    }
}
