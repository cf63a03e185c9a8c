//! Working through the findings: the next most likely error, and keeping an annotation.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::document::{Name, Role};
use super::files::{KEPT_FILE, WORKSPACE_MODEL, learned_model, walk};
use super::linking::read_kept;
use super::listing::Listed;
use super::state::State;
use super::{FileId, Workspace};
use crate::analysis::{Decision, SentenceKey};
use crate::model::{Kind, builtin_models, write_atomically};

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

    /// Adds decisions to the list beside a document.
    pub fn keep(&self, document: &Name, decisions: Vec<Decision>) -> Result<(), String> {
        let path = document
            .path
            .as_ref()
            .ok_or("Save this file first: the choice is stored beside it")?
            .with_file_name(KEPT_FILE);
        {
            let _one_writer = self.sources.lock();
            let (is_new, mut kept) = (!path.exists(), read_kept(&path)?);
            decisions.into_iter().for_each(|decision| kept.insert(decision));
            write_atomically(&path, kept.to_text().as_bytes())
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
            if is_new {
                ask_git_to_unite(&path);
            }
        }
        self.refresh_aloud();
        Ok(())
    }

    /// The text of a sibling that no editor has open. A missing one is empty.
    pub fn read_sibling(&self, path: &Path) -> Result<String, String> {
        match std::fs::read(path).map(String::from_utf8) {
            Ok(Ok(text)) if !text.contains('\0') => Ok(text),
            Ok(_) => Err(format!("{} is not in UTF-8; open it in the editor, and try again", path.display())),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(String::new()),
            Err(error) => Err(format!("cannot read {}: {error}", path.display())),
        }
    }

    /// Replaces the sibling of a plain text, which no editor has open.
    pub fn write_sibling(&self, path: &Path, old: &str, new: &str) -> Result<(), String> {
        {
            let _one_writer = self.sources.lock();
            if std::fs::read(path).unwrap_or_default() != old.as_bytes() {
                return Err(format!("{} has just changed; try again", path.display()));
            }
            write_atomically(path, new.as_bytes())
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
        self.refresh_aloud();
        self.saved();
        Ok(())
    }

    /// The open document at a path.
    pub fn open_file(&self, path: &Path) -> Option<FileId> {
        let state = self.state.lock();
        state.open_at(path).and(state.by_path.get(path).copied())
    }

    /// The name, and the kind if that is known, of every model to choose from.
    pub fn models(&self) -> Vec<(String, Option<Kind>)> {
        let (root, has_learned) = self.update(|state| (state.root.clone(), state.learning.model.is_some()));
        let mut models: Vec<_> = builtin_models().map(|(name, kind)| (name, Some(kind))).collect();
        if has_learned || root.as_deref().is_some_and(|root| learned_model(root).exists()) {
            models.insert(1, (WORKSPACE_MODEL.to_owned(), None));
        }
        let is_model =
            |path: &PathBuf| path.extension().is_some_and(|extension| extension == "model") && path.is_file();
        let entries = root.iter().flat_map(|root| walk(root)).flatten().take(20_000);
        models.extend(
            entries
                .map(ignore::DirEntry::into_path)
                .filter(is_model)
                .map(|path| (self.state.lock().shown(&path), None)),
        );
        let current = self.model().filter(|model| models.iter().all(|(name, _)| name != model.name()));
        models.extend(current.map(|model| (model.name().to_owned(), Some(model.kind()))));
        models
    }
}

/// With `merge=union` git keeps the lines of both sides, even where they meet. Attributes that the
/// user has already are not ours to change.
fn ask_git_to_unite(list: &Path) {
    let attributes = list.with_file_name(".gitattributes");
    if !attributes.exists() && list.ancestors().any(|folder| folder.join(".git").exists()) {
        let _ = write_atomically(&attributes, format!("{KEPT_FILE} merge=union\n").as_bytes());
    }
}
