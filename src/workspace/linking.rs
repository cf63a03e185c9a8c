//! What each document takes from the files beside it: its role, its gold and its kept annotations.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::document::{Document, Role};
use super::files::{KEPT_FILE, normalise, sibling_gold, sibling_treebank};
use super::settings::Settings;
use super::sources::{Problem, Sources, grave, slight};
use super::stamp::Stamp;
use super::state::State;
use super::{Event, FileId, Workspace};
use crate::analysis::{Gold, Kept};
use crate::conll::{Dialect, read_file};

/// The state of a gold file that was last looked at.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Disk(Option<Stamp>),
    Buffer(FileId, u64),
}

impl Workspace {
    /// Gives a document its role, its gold file and its kept annotations. Returns the gold file's
    /// path, if that repeats the sentences of a treebank.
    pub(super) fn link(
        &self,
        file: FileId,
        sources: &mut Sources,
        problems: &mut Vec<Problem>,
    ) -> Option<PathBuf> {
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
                let place =
                    new.broken.last().map(|line| format!(" at line {}", line.number())).unwrap_or_default();
                problems.push(slight(format!(
                    "the gold file {shown} is broken or half written{place}; its last good state stays in use"
                )));
                Some(old)
            }
            (Ok(new), _) => {
                if let Some(line) = new.broken.first().filter(|_| buffer.is_none()) {
                    problems.push(slight(format!(
                        "the gold file {shown} has a broken sentence at line {}; broken sentences are not compared",
                        line.number()
                    )));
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
