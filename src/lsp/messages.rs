//! The server's own messages. `editors/vscode/src/protocol.ts` is generated from them, comments and all.

use lsp_types::{Position, Range, Url};
use serde::{Deserialize, Serialize};

use crate::analysis::Aspect;
use crate::conll::WordId;

/// The argument of every command that concerns a document.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct Target {
    #[cfg_attr(test, ts(type = "string"))]
    pub uri: Url,
    /// The cursor.
    #[cfg_attr(test, ts(type = "Position", optional))]
    pub position: Option<Position>,
    /// Or a selection.
    #[cfg_attr(test, ts(type = "Range", optional))]
    pub range: Option<Range>,
    /// If given, the command fails once the document has changed.
    pub version: Option<i32>,
    /// A word of the sentence at `position`, in place of the word under the cursor.
    pub word: Option<WordId>,
    pub head: Option<WordId>,
    pub deprel: Option<String>,
    pub form: Option<String>,
    pub forms: Option<Vec<String>>,
    pub before: Option<bool>,
    pub code: Option<String>,
    pub gold: Option<String>,
    pub serve: Option<bool>,
}

/// What a command did.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Done {
    pub title: String,
    /// The edit was sent, but the client has not yet said whether it made it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(test, ts(as = "Option<bool>", optional))]
    pub unconfirmed: bool,
}

impl Done {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), unconfirmed: false }
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ModelEntry {
    pub name: String,
    /// Unknown for a file that is not in use.
    pub kind: Option<&'static str>,
    pub description: &'static str,
    pub current: bool,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct NextError {
    #[cfg_attr(test, ts(type = "string"))]
    pub uri: Url,
    #[cfg_attr(test, ts(type = "Range"))]
    pub range: Range,
    pub code: &'static str,
    pub message: String,
    pub confidence: Option<f64>,
    pub remaining: usize,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Tree {
    #[cfg_attr(test, ts(type = "string"))]
    pub uri: Url,
    pub version: Option<i32>,
    /// The sentence. Its start is a `position` for any command on it.
    #[cfg_attr(test, ts(type = "Range"))]
    pub range: Range,
    pub sent_id: Option<String>,
    pub text: String,
    pub right_to_left: bool,
    pub unreviewed: bool,
    /// The word at the position.
    pub cursor: Option<WordId>,
    /// Empty while a row is unreadable.
    pub words: Vec<Word>,
    pub tokens: Vec<Token>,
    /// The tree in monospaced text, one line a word, in the order of `words`.
    pub drawing: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Word {
    pub id: WordId,
    pub form: String,
    pub lemma: Option<String>,
    pub upos: Option<String>,
    /// 0 is the root. Half-typed heads need not form a tree.
    pub head: Option<WordId>,
    pub deprel: Option<String>,
    /// The cells that are the model's proposals for gaps.
    pub proposed: Vec<Aspect>,
    /// The FORM cell, or the word in plain text.
    #[cfg_attr(test, ts(type = "Range"))]
    pub range: Range,
    pub doubts: Vec<Doubt>,
}

/// A multiword token.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Token {
    pub first: usize,
    pub last: usize,
    pub form: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Doubt {
    pub code: &'static str,
    pub message: String,
    /// With a head, the doubt is an alternative arc.
    pub head: Option<WordId>,
    pub deprel: Option<String>,
    pub confidence: Option<f64>,
}
