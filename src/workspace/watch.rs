//! Following the disk: the workspace's treebank files, and every file that findings depend on.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, EventKind};
use notify::{RecursiveMode, Watcher};
use rustc_hash::FxHashSet;

use super::document::{Document, Name, Role};
use super::files::{has_treebank_extension, normalise, walk};
use super::stamp::Stamp;
use super::{Event, FileId, Workspace};
use crate::analysis::{Level, Unit};
use crate::conll::read_file;

/// Saving and checking out take several steps. Wait for a lull, but not for long.
const LULL: Duration = Duration::from_millis(40);
const LONGEST_WAIT: Duration = Duration::from_millis(300);
/// How often the disk is looked at where it cannot be watched.
const POLL_EVERY: Duration = Duration::from_millis(700);
/// An editor opened on a home folder must not read all of it.
const MOST_ENTRIES: usize = 100_000;
const MOST_WATCHED_FOLDERS: usize = 2_000;
const MOST_CLOSED_BYTES: u64 = 256 << 20;

/// Why the disk should be looked at. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nudge {
    Refresh,
    Rescan,
    Saved,
}

/// What a scan of the workspace's folders found.
#[derive(Default)]
pub struct Scan {
    folders: Vec<PathBuf>,
    /// Whether a file that is not open has come, gone or changed.
    has_changes: bool,
    pub is_partial: bool,
}

fn classify(event: notify::Result<notify::Event>) -> Option<Nudge> {
    let Ok(event) = event else { return Some(Nudge::Rescan) };
    // Reading a file is an event too, and answering it by reading would never end.
    if matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write)) {
        return None;
    }
    let may_hold_treebanks =
        |path: &PathBuf| has_treebank_extension(path) || path.extension().is_none() || path.is_dir();
    Some(if event.need_rescan() || event.paths.iter().any(may_hold_treebanks) {
        Nudge::Rescan
    } else {
        Nudge::Refresh
    })
}

impl Workspace {
    /// Reads the treebank files that are in the workspace's folders and not yet known as they are.
    pub fn scan(&self) -> Scan {
        let (folders, mut scan) = (self.state.lock().folders.clone(), Scan::default());
        let encoding = self.sources.lock().encoding;
        let (mut found, mut bytes) = (FxHashSet::<FileId>::default(), 0);
        for (count, entry) in folders.iter().flat_map(|folder| walk(folder)).flatten().enumerate() {
            if count == MOST_ENTRIES {
                scan.is_partial = true;
                break;
            } else if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                scan.folders.push(entry.into_path());
            } else if let Some(stamp) =
                has_treebank_extension(entry.path()).then(|| Stamp::of(entry.path())).flatten()
            {
                if bytes + stamp.bytes > MOST_CLOSED_BYTES {
                    scan.is_partial = true;
                    continue;
                }
                bytes += stamp.bytes;
                let path = normalise(entry.path());
                let is_known =
                    |document: &Document| document.version.is_some() || document.stamp == Some(stamp);
                let known = self.update(|state| {
                    state.by_path.get(&path).copied().filter(|file| is_known(&state.documents[file]))
                });
                scan.has_changes |= known.is_none();
                found.extend(known.or_else(|| self.load(path, stamp, encoding)));
            }
        }
        self.update(|state| {
            let is_gone = |file, document: &Document| {
                document.version.is_none() && state.is_for_editor && !found.contains(file)
            };
            let gone: Vec<FileId> = state
                .documents
                .iter()
                .filter(|(file, document)| is_gone(file, document))
                .map(|entry| *entry.0)
                .collect();
            scan.has_changes |= !gone.is_empty();
            gone.into_iter().for_each(|file| state.remove(file));
        });
        scan
    }

    /// A file that cannot be read stays as it was last seen.
    fn load(&self, path: PathBuf, stamp: Stamp, encoding: Option<crate::conll::Encoding>) -> Option<FileId> {
        let (known, shown) = self.update(|state| (state.by_path.get(&path).copied(), state.shown(&path)));
        let Ok(read) = read_file(&path, encoding) else { return known };
        let name = Name { path: Some(path.clone()), uri: None, shown };
        let fresh = known.is_none().then(|| Document::new(name, Role::Treebank, &read.text));
        self.update(|state| {
            let file = match state.by_path.get(&path).copied() {
                Some(file) if state.documents[&file].version.is_some() => return Some(file),
                Some(file) => {
                    state.edit(file, None, Unit::Utf8, &read.text);
                    file
                }
                None => state.insert(fresh?),
            };
            let document = state.document(file);
            (document.stamp, document.encoding_fault, document.remarks) = (Some(stamp), read.fault, None);
            Some(file)
        })
    }

    pub(super) fn keep_watch(self: &Arc<Self>, nudges: Sender<Nudge>, nudged: &Receiver<Nudge>) {
        let mut watcher = notify::recommended_watcher(move |event| {
            let _ = classify(event).map(|nudge| nudges.send(nudge));
        });
        let (mut watched, mut scanned) = (FxHashSet::<PathBuf>::default(), Scan::default());
        let (mut nudge, mut is_first, mut is_polling) = (Nudge::Rescan, true, false);
        loop {
            self.refresh_aloud();
            if nudge >= Nudge::Rescan {
                let scan = self.scan();
                if scan.is_partial && !scanned.is_partial {
                    let message = "This folder is too large to read whole, so some closed files are left out of comparing, learning and review";
                    self.tell(Event::Message(Level::Warning, message.to_owned()));
                }
                if !is_first && (scan.has_changes || nudge == Nudge::Saved) {
                    self.relearn();
                }
                (scanned, is_first) = (scan, false);
                self.refresh_aloud();
                self.update(|state| state.is_scanning = false);
            }

            // Files are saved by renaming, so it is their folders that are watched.
            let nearest =
                |file: &PathBuf| file.ancestors().skip(1).find(|folder| folder.is_dir()).map(Path::to_owned);
            let mut wanted: FxHashSet<PathBuf> =
                self.sources.lock().wanted.iter().filter_map(nearest).collect();
            wanted.extend(scanned.folders.iter().take(MOST_WATCHED_FOLDERS).cloned());
            let is_widened = !wanted.is_subset(&watched);
            let mut failure = watcher.as_ref().err().map(ToString::to_string);
            if let Ok(watcher) = &mut watcher {
                watched.difference(&wanted).for_each(|folder| drop(watcher.unwatch(folder)));
                // A folder that was replaced has lost its watch, so a rescan renews them all.
                for folder in
                    wanted.iter().filter(|&folder| nudge >= Nudge::Rescan || !watched.contains(folder))
                {
                    let error =
                        watcher.watch(folder, RecursiveMode::NonRecursive).err().filter(|_| folder.is_dir());
                    failure = failure.or(error.map(|error| error.to_string()));
                }
            }
            watched = wanted;
            if let Some(failure) = failure.filter(|_| !std::mem::replace(&mut is_polling, true)) {
                self.tell(Event::Message(
                    Level::Warning,
                    format!("Files cannot be watched ({failure}), so they are polled instead"),
                ));
            }
            // What changed before the new watches began has sent no event.
            if is_widened {
                continue;
            }

            let wait = if is_polling { POLL_EVERY } else { Duration::MAX };
            nudge = match nudged.recv_timeout(wait) {
                Ok(nudge) => nudge,
                Err(RecvTimeoutError::Timeout) => Nudge::Rescan,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            let started = Instant::now();
            while started.elapsed() < LONGEST_WAIT
                && let Ok(more) = nudged.recv_timeout(LULL)
            {
                nudge = nudge.max(more);
            }
        }
    }
}
