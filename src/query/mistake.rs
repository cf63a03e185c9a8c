//! What is wrong with the text of a request or a rule.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Mistake {
    /// Bytes of the text, on character boundaries. It is empty at the text's end.
    pub span: Range<usize>,
    pub message: String,
}

pub(super) type Parsed<T> = Result<T, Mistake>;

impl Mistake {
    pub(super) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    /// The message with its place in `text`, for where the place cannot be shown.
    pub fn placed(&self, text: &str) -> String {
        let before = &text[..self.span.start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        let column = format!("column {}", line.chars().count() + 1);
        match text.trim_end().contains('\n') {
            true => format!("line {}, {column}: {self}", before.matches('\n').count() + 1),
            false => format!("{column}: {self}"),
        }
    }
}
