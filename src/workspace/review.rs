//! The review queue: the next most likely error in the workspace.

use std::sync::Arc;
use std::time::Duration;

use super::document::{Name, Role};
use super::listing::Listed;
use super::state::State;
use super::{FileId, Workspace};
use crate::analysis::SentenceKey;

/// How long "next error" waits for the analysis of a large workspace before it makes do.
const PATIENCE: Duration = Duration::from_secs(5);

pub struct NextError {
    pub name: Arc<Name>,
    pub listed: Listed,
    /// How many more the queue holds.
    pub remaining: usize,
}

impl State {
    fn next_unvisited(&mut self) -> Option<NextError> {
        let treebanks = self.documents.iter().filter(|(_, document)| {
            document.role == Role::Treebank
                && document.is_analysed()
                && (document.version.is_some() || !document.is_gold)
        });
        let mut queue = Vec::new();
        for (&FileId(file), document) in treebanks {
            for candidate @ (block, report, index) in document.candidates() {
                let finding = &report.findings[index];
                let key =
                    (SentenceKey(file, document.buffer.blocks[block].id), finding.word, finding.code.name());
                queue.extend(
                    finding
                        .confidence
                        .filter(|_| !self.visited.contains(&key))
                        .map(|confidence| (confidence, key, document, candidate)),
                );
            }
        }
        let &(_, key, document, candidate) = queue.iter().rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let next = NextError {
            name: Arc::clone(&document.name),
            listed: self.list(document, candidate),
            remaining: queue.len() - 1,
        };
        self.visited.insert(key);
        Some(next)
    }
}

impl Workspace {
    /// The most confident doubt in the workspace that has not been visited in this round.
    pub fn next_error(&self) -> Option<NextError> {
        self.update(|state| {
            state.is_reviewing = true;
            for document in state.documents.values_mut().filter(|document| !document.is_asked_for) {
                (document.is_asked_for, document.is_linked) = (true, false);
            }
        });
        self.refresh_aloud();
        let mut state = self.state.lock();
        let is_busy = |state: &mut State| {
            state.is_scanning || !state.documents.values().all(|document| state.is_settled(document))
        };
        self.back.wait_while_for(&mut state, is_busy, PATIENCE);
        state.next_unvisited().or_else(|| {
            state.visited.clear();
            state.next_unvisited()
        })
    }
}
