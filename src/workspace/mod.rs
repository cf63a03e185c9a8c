//! Documents, cached results, settings, gold files and watching.
//!
//! One lock guards all state, and nothing slow happens under it. An edit marks blocks as pending.
//! Threads take pending blocks as jobs, run them outside the lock, and commit the results unless
//! something has superseded them. `check` and the server differ only in who runs those threads.

mod buffer;
mod document;
mod excerpt;
mod files;
mod job;
mod learning;
mod linking;
mod listing;
mod models;
mod review;
mod saving;
mod schedule;
mod settings;
mod sources;
mod stamp;
mod state;
mod status;
#[cfg(test)]
mod tests;
mod watch;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

pub use buffer::Cursor;
pub use document::{Name, Role};
pub use excerpt::{Excerpt, Piece};
pub use files::{has_treebank_extension, normalise, sibling_treebank, walk};
pub use listing::{Listed, Listing, Record};
pub use settings::{Hints, SchemeChoice, Settings, workspace_root};
pub use status::Status;

use crate::analysis::{Level, Unit};
use crate::conll::{Decoded, read_file};
use document::Document;
use state::State;
use watch::Nudge;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

/// What a workspace that serves an editor has to tell it.
pub enum Event {
    Findings(Listing),
    Status(Status),
    Message(Level, String),
    /// Hints that the editor holds may be out of date, though no text has changed.
    Outdated,
}

type Listener = Box<dyn Fn(Event) + Send + Sync>;

pub struct Workspace {
    state: Mutex<State>,
    /// Wakes the thread that answers edits and tells the editor of results.
    front: Condvar,
    /// Wakes the threads that work through long documents, and whoever waits for them.
    back: Condvar,
    /// Held while files are read, and taken before `state`.
    sources: Mutex<sources::Sources>,
    editor: Option<(Listener, mpsc::Sender<Nudge>)>,
}

impl Workspace {
    /// A workspace for one run of `check`. Call `refresh` and then `settle`.
    pub fn new(root: Option<PathBuf>, chosen: Settings) -> Self {
        let mut state = State::new(root.into_iter().collect(), false);
        state.layers.chosen = chosen;
        let (front, back) = (Condvar::new(), Condvar::new());
        Self { state: Mutex::new(state), front, back, sources: Mutex::default(), editor: None }
    }

    /// A workspace that keeps itself up to date, on threads of its own, and reports to `listener`.
    pub fn serve(
        folders: Vec<PathBuf>,
        editor: Settings,
        listener: impl Fn(Event) + Send + Sync + 'static,
    ) -> Arc<Self> {
        let mut state = State::new(folders, true);
        (state.layers.editor, state.is_scanning) = (editor, true);
        let (nudges, nudged) = mpsc::channel();
        let editor = Some((Box::new(listener) as Listener, nudges.clone()));
        let workspace =
            Arc::new(Self { state: Mutex::new(state), editor, ..Self::new(None, Settings::default()) });
        workspace.keep_running(|workspace| workspace.answer_edits());
        for _ in 0..rayon::current_num_threads() {
            workspace.keep_running(|workspace| workspace.work_in_background());
        }
        workspace.keep_running(move |workspace| workspace.keep_watch(nudges.clone(), &nudged));
        workspace
    }

    fn spawn(self: &Arc<Self>, work: impl FnOnce(&Arc<Self>) + Send + 'static) {
        let workspace = Arc::clone(self);
        std::thread::spawn(move || work(&workspace));
    }

    /// Starts a thread, and starts it again if it panics.
    fn keep_running(self: &Arc<Self>, work: impl Fn(&Arc<Self>) + Send + 'static) {
        self.spawn(move |workspace| {
            while job::contained(|| work(workspace)).is_none() {
                std::thread::sleep(Duration::from_millis(500));
            }
        });
    }

    /// Changes the state, and wakes whoever may have work because of it.
    fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.state.lock());
        self.front.notify_all();
        self.back.notify_all();
        result
    }

    fn tell(&self, event: Event) {
        if let Some((listener, _)) = &self.editor {
            listener(event);
        }
    }

    fn nudge(&self, nudge: Nudge) {
        if let Some((_, nudges)) = &self.editor {
            let _ = nudges.send(nudge);
        }
    }

    /// Adds a file to be checked, which findings call `shown`.
    pub fn add(&self, path: PathBuf, shown: String, file: Decoded, role: Role) -> FileId {
        let stamp = stamp::Stamp::of(&path);
        let mut document = Document::new(Name { path: Some(path), uri: None, shown }, role, &file.text);
        (document.is_asked_for, document.encoding_fault, document.stamp) = (true, file.fault, stamp);
        self.update(|state| state.insert(document))
    }

    /// An editor has opened a document. From now on its text wins over the disk's.
    pub fn open(
        &self,
        uri: String,
        path: Option<PathBuf>,
        is_treebank: bool,
        version: i32,
        text: &str,
    ) -> FileId {
        if let Some(path) = &path {
            self.adopt_root(path);
        }
        let role = if is_treebank { Role::Treebank } else { Role::Unserved };
        let file = self.update(|state| {
            let name = Name {
                shown: path.as_deref().map_or(uri.clone(), |path| state.shown(path)),
                uri: Some(uri),
                path,
            };
            let known = name.path.as_ref().and_then(|path| state.by_path.get(path)).copied();
            let file = match known.filter(|file| state.documents[file].version.is_none()) {
                Some(file) => {
                    state.edit(file, None, Unit::Utf8, text);
                    file
                }
                None => state.insert(Document::new(name.clone(), role, text)),
            };
            state.document(file).begin_serving(name, version, is_treebank);
            file
        });
        self.refresh_aloud();
        self.nudge(Nudge::Refresh);
        file
    }

    /// Applies changes in order. One without a range replaces the whole text.
    pub fn change<'a>(
        &self,
        file: FileId,
        version: i32,
        unit: Unit,
        changes: impl Iterator<Item = (Option<Range<Cursor>>, &'a str)>,
    ) {
        let mut state = self.state.lock();
        for (range, text) in changes {
            state.edit(file, range, unit, text);
        }
        let Some(document) = state.documents.get_mut(&file) else { return };
        document.version = Some(version);
        if document.role != Role::Unserved {
            if !document.is_edited {
                document.published = Instant::now();
            }
            (document.is_edited, document.has_news) = (true, true);
        }
        let is_gold = document.is_read_as_gold;
        drop(state);
        self.front.notify_all();
        if is_gold {
            self.nudge(Nudge::Refresh);
        }
    }

    pub fn saved(&self) {
        self.nudge(Nudge::Saved);
    }

    pub fn close(&self, file: FileId) {
        self.update(|state| state.close(file));
        self.nudge(Nudge::Rescan);
    }

    pub fn set_editor_settings(&self, editor: Settings) {
        self.update(|state| {
            let layers = &mut state.layers;
            layers.chosen.yield_to_change(&layers.editor, &editor);
            layers.editor = editor;
        });
        self.refresh_aloud();
        self.nudge(Nudge::Refresh);
    }

    /// Overrides settings, as a command does.
    pub fn choose(&self, choice: impl FnOnce(&mut Settings)) {
        self.update(|state| choice(&mut state.layers.chosen));
        self.refresh_aloud();
    }

    pub fn set_folders(&self, change: impl FnOnce(&mut Vec<PathBuf>)) {
        self.update(|state| change(&mut state.folders));
        self.nudge(Nudge::Rescan);
    }

    /// Gives one document a gold file of its own, or `None` to go back to the settings.
    pub fn set_gold(&self, file: FileId, gold: Option<PathBuf>) -> Result<(), String> {
        let gold = gold.map(|path| self.state.lock().resolve(&path));
        if let Some(path) = gold.as_ref().filter(|path| self.open_file(path).is_none()) {
            read_file(path, None)
                .map_err(|error| format!("cannot read the gold file {}: {error}", path.display()))?;
        }
        self.update(|state| state.documents.get_mut(&file).map(|document| document.chosen_gold = gold));
        self.refresh_aloud();
        self.nudge(Nudge::Refresh);
        Ok(())
    }

    /// Opts a plain text in or out, whatever the settings say.
    pub fn set_served(&self, file: FileId, is_served: bool) {
        self.update(|state| {
            state.documents.get_mut(&file).map(|document| document.chosen_service = Some(is_served))
        });
        self.refresh_aloud();
    }

    /// The open document at a path.
    pub fn open_file(&self, path: &Path) -> Option<FileId> {
        let state = self.state.lock();
        state.open_at(path).and(state.by_path.get(path).copied())
    }

    pub fn settings(&self) -> Settings {
        self.state.lock().settings.clone()
    }
}
