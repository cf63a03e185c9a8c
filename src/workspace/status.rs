//! What a status bar shows.

use serde::Serialize;

use super::Workspace;
use super::document::{Document, Role};
use super::state::State;
use crate::analysis::Sensitivity;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Status {
    pub model: ModelStatus,
    pub sensitivity: Sensitivity,
    pub learning: Option<LearningStatus>,
    pub documents: Vec<DocumentStatus>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ModelStatus {
    pub name: String,
    pub kind: &'static str,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LearningStatus {
    pub stage: String,
    pub percent: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct DocumentStatus {
    pub uri: String,
    pub kind: &'static str,
    pub dialect: Option<&'static str>,
    pub sentences: usize,
    pub percent: u32,
    #[serde(skip)]
    pub pending: usize,
    pub mismatch: bool,
    pub gold: Option<GoldStatus>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct GoldStatus {
    pub path: String,
    pub uas: f64,
    pub las: f64,
    pub words: u32,
}

impl State {
    /// `None` until there is a model.
    pub fn status(&self) -> Option<Status> {
        let model = &self.advisor.as_ref()?.model;
        let served = self.documents.values().filter(|document| document.role != Role::Unserved);
        Some(Status {
            model: ModelStatus { name: model.name().to_owned(), kind: model.kind().name() },
            sensitivity: self.sensitivity(),
            learning: self.learning.status.clone(),
            documents: served.filter_map(|document| self.document_status(document)).collect(),
        })
    }

    fn document_status(&self, document: &Document) -> Option<DocumentStatus> {
        let uri = document.name.uri.clone()?;
        let (is_treebank, score) = (document.role == Role::Treebank, document.totals.score);
        let share = 100 * document.totals.done / document.buffer.blocks.len().max(1);
        let gold = document.gold.as_ref().map(|gold| self.shown(&gold.path));
        Some(DocumentStatus {
            uri,
            kind: if is_treebank { "treebank" } else { "text" },
            dialect: is_treebank.then(|| document.dialect.format().name()),
            sentences: document.totals.sentences,
            percent: if self.is_settled(document) && !document.has_news && !self.is_publishing {
                100
            } else {
                share.min(99) as u32
            },
            pending: document.pending.len(),
            mismatch: document.mismatch.is_some(),
            gold: gold.map(|path| GoldStatus {
                path,
                uas: score.uas(),
                las: score.las(),
                words: score.words,
            }),
        })
    }
}

impl Workspace {
    pub fn status(&self) -> Option<Status> {
        self.state.lock().status()
    }
}
