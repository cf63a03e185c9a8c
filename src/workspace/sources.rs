//! The files that findings depend on: settings, the model, gold files and kept annotations.
//!
//! `refresh` compares what is wanted with what is loaded and mends the difference, so it does not
//! matter which event prompted it. A file that cannot be used leaves the last good state in place.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Document;
use super::files::{WORKSPACE_MODEL, learned_model, normalise};
use super::linking::Origin;
use super::settings::{SETTINGS_FILE, Settings, workspace_root};
use super::stamp::Stamp;
use super::state::State;
use super::watch::Nudge;
use super::{Event, FileId, Workspace};
use crate::analysis::{Advisor, Code, Gold, Kept, Level};
use crate::conll::Encoding;
use crate::model::{DEFAULT_MODEL, Model, builtin_models};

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
    model: Option<(String, Option<Stamp>)>,
    is_model_pinned: bool,
    pub golds: FxHashMap<PathBuf, (Origin, Option<Arc<Gold>>)>,
    pub kept: FxHashMap<PathBuf, (Option<Stamp>, Arc<Kept>)>,
    pub encoding: Option<Encoding>,
    /// The files to watch, whether they exist or not.
    pub wanted: FxHashSet<PathBuf>,
}

impl Sources {
    pub fn pin_model(&mut self) {
        self.is_model_pinned = true;
    }

    /// Notes that this model is in use, as its file is now.
    pub fn note_model(&mut self, name: &str, root: Option<&Path>) {
        self.model = Some((name.to_owned(), model_path(name, root).and_then(|path| Stamp::of(&path))));
    }
}

pub fn grave(message: String) -> Problem {
    Problem { message, is_grave: true }
}

pub fn slight(message: String) -> Problem {
    Problem { message, is_grave: false }
}

fn model_path(name: &str, root: Option<&Path>) -> Option<PathBuf> {
    match name {
        WORKSPACE_MODEL => root.map(learned_model),
        _ if builtin_models().any(|(builtin, _)| builtin == name) => None,
        _ => {
            let whole = root.unwrap_or(Path::new("")).join(name);
            let without_kind = name
                .rsplit_once('#')
                .filter(|_| !whole.exists())
                .map(|(file, _)| root.unwrap_or(Path::new("")).join(file));
            Some(normalise(&without_kind.unwrap_or(whole)))
        }
    }
}

fn open_model(name: &str, root: Option<&Path>) -> Result<Model, String> {
    let learned = root.map(learned_model).filter(|path| name == WORKSPACE_MODEL && path.exists());
    match learned {
        Some(path) => Model::open(&path.to_string_lossy(), Path::new("")).map(|model| model.named(name)).map_err(|error| error.to_string()),
        None if name == WORKSPACE_MODEL => {
            Err("no model ‘workspace’ has been learned here; use “Learn from my treebank” in the editor, or `check --learn`".to_owned())
        }
        None => Model::open(name, root.unwrap_or(Path::new(""))).map_err(|error| error.to_string()),
    }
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

    /// On an error the previous model stays.
    pub fn switch_model(&self, name: &str) -> Result<Model, String> {
        let mut sources = self.sources.lock();
        let root = self.state.lock().root.clone();
        let learned = || self.state.lock().learning.model.clone().filter(|_| name == WORKSPACE_MODEL);
        let model = open_model(name, root.as_deref()).or_else(|error| learned().ok_or(error))?;
        self.install(&mut sources, model.clone(), name, true);
        Ok(model)
    }

    pub(super) fn install(&self, sources: &mut Sources, model: Model, name: &str, is_chosen: bool) {
        let root = self.update(|state| {
            if is_chosen {
                state.layers.chosen.model = Some(name.to_owned());
                state.apply_settings();
            }
            state.set_advisor(Advisor::new(model));
            state.root.clone()
        });
        sources.note_model(name, root.as_deref());
        self.tell(Event::Outdated);
        self.nudge(Nudge::Refresh);
    }

    /// The first model is opened in the background.
    pub fn wait_for_model(&self) {
        if self.model().is_none() {
            self.refresh_aloud();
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

    fn refresh_model(&self, sources: &mut Sources, root: Option<&Path>, problems: &mut Vec<Problem>) {
        let has_learned = || root.is_some_and(|root| learned_model(root).exists());
        let set = self.settings().model;
        let name = set
            .clone()
            .unwrap_or_else(|| if has_learned() { WORKSPACE_MODEL } else { DEFAULT_MODEL }.to_owned());
        let path = model_path(&name, root);
        let now = Some((name.clone(), path.as_deref().and_then(Stamp::of)));
        sources.wanted.extend(path);
        if now == sources.model {
            return;
        }
        match (open_model(&name, root), self.model()) {
            (Ok(model), _) => self.install(sources, model, &name, false),
            (Err(error), Some(previous)) => {
                problems.push(grave(format!("{error}. The model ‘{}’ stays in use", previous.name())))
            }
            (Err(error), None) if self.editor.is_none() && set.is_some() => problems.push(grave(error)),
            (Err(error), None) => {
                problems.push(slight(format!("{error}. The model ‘{DEFAULT_MODEL}’ is used instead")));
                match open_model(DEFAULT_MODEL, None) {
                    Ok(model) => self.install(sources, model, DEFAULT_MODEL, false),
                    Err(error) => problems.push(grave(error)),
                }
            }
        }
        sources.model = now;
    }
}
