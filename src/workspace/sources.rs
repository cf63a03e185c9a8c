//! The files that findings depend on: settings, the model, gold files and kept annotations.
//!
//! `refresh` compares what is wanted with what is loaded and mends the difference, so it does not
//! matter which event prompted it. A file that cannot be used leaves the last good state in place.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, Role};
use super::files::{
    KEPT_FILE, Stamp, WORKSPACE_MODEL, learned_model, normalise, sibling_gold, sibling_treebank,
};
use super::settings::{SETTINGS_FILE, Settings, workspace_root};
use super::state::State;
use super::watch::Nudge;
use super::{Event, FileId, Workspace};
use crate::analysis::{Advisor, Code, Gold, Kept, Level};
use crate::conll::{Dialect, Encoding, read_file};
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
    golds: FxHashMap<PathBuf, (Origin, Option<Arc<Gold>>)>,
    kept: FxHashMap<PathBuf, (Option<Stamp>, Arc<Kept>)>,
    pub encoding: Option<Encoding>,
    /// The files to watch, whether they exist or not.
    pub wanted: FxHashSet<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Disk(Option<Stamp>),
    Buffer(FileId, u64),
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

fn grave(message: String) -> Problem {
    Problem { message, is_grave: true }
}

fn slight(message: String) -> Problem {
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

    /// Gives a document its role, its gold file and its kept annotations. Returns the gold file's
    /// path, if that repeats the sentences of a treebank.
    fn link(&self, file: FileId, sources: &mut Sources, problems: &mut Vec<Problem>) -> Option<PathBuf> {
        let (path, role, gold) = {
            let state = self.state.lock();
            let document = state.documents.get(&file)?;
            let (role, gold) = state.wishes(document, &mut sources.wanted);
            (document.name.path.clone(), role, gold)
        };
        let served = path.as_deref().filter(|_| role != Role::Unserved);
        let loaded = gold.as_deref().and_then(|path| self.refresh_gold(path, sources, problems));
        let kept = served.map(|path| refresh_kept(&path.with_file_name(KEPT_FILE), sources, problems));

        // The editor has decoded an open document, so only the disk can tell how it was saved.
        let stamp = served.and_then(Stamp::of);
        let is_saved = self
            .state
            .lock()
            .documents
            .get(&file)
            .is_some_and(|document| document.version.is_some() && document.stamp != stamp);
        let fault = served
            .filter(|_| is_saved)
            .map(|path| read_file(path, None).ok().and_then(|decoded| decoded.fault));

        let is_changed = self.update(|state| {
            let is_changed = state.documents.get(&file)?.role != role;
            state.set_role(file, role);
            let document = state.document(file);
            if let Some(fault) = fault {
                if document.encoding_fault != fault {
                    (document.encoding_fault, document.remarks, document.has_news) = (fault, None, true);
                }
                document.stamp = stamp;
            }
            let kept = kept.unwrap_or_else(|| Arc::clone(&document.kept));
            let is_same_gold = document.gold.as_ref().map(Arc::as_ptr) == loaded.as_ref().map(Arc::as_ptr);
            let is_same_kept = Arc::ptr_eq(&document.kept, &kept) || document.kept == kept;
            if !document.is_linked || !is_same_gold || !is_same_kept {
                document.redo(|_| {});
            }
            (document.gold, document.kept, document.is_linked) = (loaded, kept, true);
            state.reassess(file);
            Some(is_changed || role == Role::Text && !is_same_gold)
        });
        if is_changed == Some(true) {
            self.tell(Event::Outdated);
        }
        gold.filter(|_| role == Role::Treebank)
    }

    fn refresh_gold(
        &self,
        path: &Path,
        sources: &mut Sources,
        problems: &mut Vec<Problem>,
    ) -> Option<Arc<Gold>> {
        sources.wanted.insert(path.to_owned());
        let buffer = self.update(|state| {
            let file = *state.by_path.get(path)?;
            let document = state.documents.get_mut(&file).filter(|document| document.version.is_some())?;
            document.is_read_as_gold = true;
            Some((Origin::Buffer(file, document.revision), document.buffer.rope()))
        });
        let origin = buffer.as_ref().map_or_else(|| Origin::Disk(Stamp::of(path)), |buffer| buffer.0);
        let old = match sources.golds.get(path) {
            Some((known, gold)) if *known == origin => return gold.clone(),
            known => known.and_then(|known| known.1.clone()),
        };
        let text = match &buffer {
            Some((_, rope)) => Ok(String::from(rope)),
            None => read_file(path, sources.encoding).map(|file| file.text),
        };
        let shown = self.state.lock().shown(path);
        let gold = match (text.map(|text| Gold::new(path.to_owned(), text)), old) {
            (Err(error), old) => {
                let old = old.filter(|_| origin != Origin::Disk(None));
                let consequence = if old.is_some() { "; its last good state stays in use" } else { "" };
                problems.push(grave(format!("cannot read the gold file {shown}: {error}{consequence}")));
                old
            }
            // Half-typed rows are the normal state of an open file, and need no message.
            (Ok(new), Some(old)) if buffer.is_some() && new.broken.len() > old.broken.len() => Some(old),
            (Ok(new), Some(old)) if buffer.is_none() && is_damaged(&new, &old) => {
                let place = new.broken.last().map(|line| format!(" at line {line}")).unwrap_or_default();
                problems.push(slight(format!(
                    "the gold file {shown} is broken or half written{place}; its last good state stays in use"
                )));
                Some(old)
            }
            (Ok(new), _) => {
                if let Some(line) = new.broken.first().filter(|_| buffer.is_none()) {
                    problems.push(slight(format!("the gold file {shown} has a broken sentence at line {line}; broken sentences are not compared")));
                }
                Some(Arc::new(new))
            }
        };
        sources.golds.insert(path.to_owned(), (origin, gold.clone()));
        gold
    }
}

fn is_damaged(new: &Gold, old: &Gold) -> bool {
    let is_finished = |gold: &Gold| ["\n\n", "\n\r\n", "\r\r"].iter().any(|end| gold.text().ends_with(end));
    let is_cut_short = is_finished(old)
        && !is_finished(new)
        && new.text().len() + 4 < old.text().len()
        && old.text().starts_with(new.text());
    new.broken.len() > old.broken.len() || new.is_empty() && !old.is_empty() || is_cut_short
}

pub(super) fn read_kept(path: &Path) -> Result<Kept, String> {
    match std::fs::read_to_string(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(Kept::default()),
        text => text.map_err(|error| error.to_string()).and_then(|text| Kept::parse(&text)),
    }
    .map_err(|cause| format!("cannot use {}: {cause}", path.display()))
}

fn refresh_kept(path: &Path, sources: &mut Sources, problems: &mut Vec<Problem>) -> Arc<Kept> {
    sources.wanted.insert(path.to_owned());
    let (known, kept) = sources.kept.entry(path.to_owned()).or_default();
    let stamp = Stamp::of(path);
    if std::mem::replace(known, stamp) != stamp {
        match read_kept(path) {
            Ok(read) => *kept = Arc::new(read),
            Err(message) => problems.push(slight(message)),
        }
    }
    Arc::clone(kept)
}

impl State {
    /// The role and the gold file that a document should have. Adds the files that this depends on to `wanted`.
    fn wishes(&self, document: &Document, wanted: &mut FxHashSet<PathBuf>) -> (Role, Option<PathBuf>) {
        let path = document.name.path.as_deref();
        wanted.extend(path.map(Path::to_owned));
        let mut existing = |sibling: PathBuf| {
            let exists = sibling.is_file() || self.open_at(&sibling).is_some();
            wanted.insert(sibling.clone());
            exists.then(|| normalise(&sibling))
        };
        let stored = path
            .filter(|_| document.is_plain || document.role == Role::Text)
            .map(sibling_treebank)
            .and_then(&mut existing);
        let is_named = || path.is_some_and(|path| self.settings.serves_text(self.root.as_deref(), path));
        let role = match document.role {
            role if !document.is_plain => role,
            _ if !document.chosen_service.unwrap_or_else(|| stored.is_some() || is_named()) => Role::Unserved,
            Role::Unserved
                if Dialect::recognise(&document.buffer.start(Dialect::DETECTED_FROM)).is_some() =>
            {
                Role::Treebank
            }
            Role::Unserved => Role::Text,
            role => role,
        };
        let set = |settings: &Settings| settings.gold.as_ref().map(|gold| self.resolve(gold));
        let chosen = document.chosen_gold.clone().or_else(|| set(&self.layers.chosen));
        let gold = match role {
            Role::Unserved => None,
            Role::Text => chosen.or(stored).or_else(|| set(&self.settings)),
            Role::Treebank => {
                chosen.or_else(|| set(&self.settings)).or_else(|| path.map(sibling_gold).and_then(existing))
            }
        };
        (role, gold.filter(|gold| Some(gold.as_path()) != path))
    }
}
