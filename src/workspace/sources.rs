//! The files that findings depend on: settings, the model, gold files and kept annotations.
//!
//! `refresh` compares what is wanted with what is loaded and mends the difference, so it does not
//! matter which event prompted it. A file that cannot be used leaves the last good state in place.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Document;
use super::linking::Origin;
use super::settings::{SETTINGS_FILE, Settings, workspace_root};
use super::stamp::Stamp;
use super::state::State;
use super::watch::Nudge;
use super::{Event, FileId, Workspace};
use crate::analysis::{Code, Gold, Kept, Level};
use crate::conll::Encoding;

/// Something wrong with one of those files. It is said once for each state of the file.
#[derive(Debug)]
pub struct Problem {
    pub message: String,
    /// Whether the findings are not those that were asked for.
    pub is_grave: bool,
}

#[derive(Default)]
pub struct Sources {
    settings: Option<(PathBuf, Option<Stamp>)>,
    /// The model last tried, unless one was put in place by hand.
    pub model: Option<(String, Option<Stamp>)>,
    pub is_model_pinned: bool,
    pub golds: FxHashMap<PathBuf, (Origin, Option<Arc<Gold>>)>,
    pub kept: FxHashMap<PathBuf, (Option<Stamp>, Arc<Kept>)>,
    pub encoding: Option<Encoding>,
    /// The files to watch, whether they exist or not.
    pub wanted: FxHashSet<PathBuf>,
}

pub fn grave(message: String) -> Problem {
    Problem { message, is_grave: true }
}

pub fn slight(message: String) -> Problem {
    Problem { message, is_grave: false }
}

impl Workspace {
    /// How files other than open documents are decoded.
    pub fn set_encoding(&self, encoding: Option<Encoding>) {
        self.sources.lock().encoding = encoding;
    }

    /// An editor without a folder takes the root that `check` would find for the first file.
    pub(super) fn adopt_root(&self, path: &Path) {
        let mut state = self.state.lock();
        if let Some(root) = state.root.is_none().then(|| workspace_root(path)).flatten() {
            (state.root, state.folders, state.is_scanning) =
                (Some(root.to_owned()), vec![root.to_owned()], true);
            self.nudge(Nudge::Rescan);
        }
    }

    pub(super) fn refresh_aloud(&self) {
        for Problem { message, is_grave } in self.refresh() {
            self.tell(Event::Message(if is_grave { Level::Error } else { Level::Warning }, message));
        }
    }

    pub fn refresh(&self) -> Vec<Problem> {
        let (sources, mut problems) = (&mut *self.sources.lock(), Vec::new());
        sources.wanted.clear();
        let root = self.state.lock().root.clone();
        self.refresh_settings(sources, root.as_deref(), &mut problems);
        if !sources.is_model_pinned {
            self.refresh_model(sources, root.as_deref(), &mut problems);
        }
        let files: Vec<FileId> = self
            .state
            .lock()
            .documents
            .iter()
            .filter(|entry| entry.1.is_asked_for)
            .map(|entry| *entry.0)
            .collect();
        let mut golds = FxHashSet::default();
        for file in files {
            golds.extend(self.link(file, sources, &mut problems));
        }
        sources.golds.retain(|path, _| sources.wanted.contains(path));
        sources.kept.retain(|path, _| sources.wanted.contains(path));
        self.update(|state| {
            golds.extend(state.settings.gold.as_ref().map(|path| state.resolve(path)));
            let is_gold =
                |document: &Document| document.name.path.as_ref().is_some_and(|path| golds.contains(path));
            let changed: Vec<FileId> = state
                .documents
                .iter()
                .filter(|entry| entry.1.is_gold != is_gold(entry.1))
                .map(|entry| *entry.0)
                .collect();
            for file in changed {
                state.document(file).is_gold ^= true;
                state.reassess(file);
            }
        });
        problems
    }

    fn refresh_settings(&self, sources: &mut Sources, root: Option<&Path>, problems: &mut Vec<Problem>) {
        let now = root.map(|root| root.join(SETTINGS_FILE)).map(|path| (path.clone(), Stamp::of(&path)));
        sources.wanted.extend(now.iter().map(|now| now.0.clone()));
        if let Some(root) = root.filter(|_| now != sources.settings) {
            sources.settings = now;
            match Settings::read(root) {
                Ok((file, warnings)) => {
                    problems.extend(warnings.into_iter().map(slight));
                    let layers = &mut self.state.lock().layers;
                    if self.editor.is_some() {
                        layers.chosen.yield_to_change(&layers.file, &file);
                    }
                    layers.file = file;
                }
                Err(message) => problems.push(grave(message)),
            }
        }
        let old = self.settings();
        if self.update(State::apply_settings) {
            let disabled = self.settings().disable.filter(|new| Some(new) != old.disable.as_ref());
            let unknown = disabled.into_iter().flatten().filter(|code| Code::from_name(code).is_none());
            problems.extend(
                unknown.map(|code| slight(format!("‘{code}’ is disabled, but no finding has that code"))),
            );
            self.tell(Event::Outdated);
        }
    }
}
