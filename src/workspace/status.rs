//! What a status bar shows.

use serde::Serialize;

use crate::analysis::Sensitivity;

/// The model and the sensitivity are those of the project in which the user last worked.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Status {
    pub model: ModelStatus,
    pub sensitivity: Sensitivity,
    /// In that project, or else in any other.
    pub learning: Option<LearningStatus>,
    /// The open documents that are served.
    pub documents: Vec<DocumentStatus>,
    /// Of the proposals in the sentences last reviewed.
    pub kept: Option<KeptStatus>,
    /// Whether proposals have yet to learn from the latest review. That is too brief to show.
    pub correcting: bool,
}

/// Of the UPOS, HEAD and DEPREL cells.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct KeptStatus {
    pub percent: u32,
    pub sentences: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ModelStatus {
    pub name: String,
    pub kind: &'static str,
    /// Rises whenever the model's proposals may have changed.
    pub revision: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct LearningStatus {
    pub stage: String,
    pub percent: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DocumentStatus {
    pub uri: String,
    #[cfg_attr(test, ts(type = r#""treebank" | "text""#))]
    pub kind: &'static str,
    pub dialect: Option<&'static str>,
    pub sentences: usize,
    /// How much is analysed; 100 when its findings are complete.
    pub percent: u32,
    #[serde(skip)]
    pub unfinished: usize,
    /// The model of its own project.
    pub model: ModelStatus,
    pub sensitivity: Sensitivity,
    /// Whether the model does not fit it.
    pub mismatch: bool,
    pub gold: Option<GoldStatus>,
    pub reviewed: usize,
    /// Sentences that are marked unreviewed or have gaps.
    pub left: usize,
}

/// The scores are in percent, over `words` aligned words.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct GoldStatus {
    pub path: String,
    pub uas: f64,
    pub las: f64,
    pub words: u32,
}
