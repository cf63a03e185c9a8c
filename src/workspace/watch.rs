//! The watched folders, and their events made into reasons to look at the disk.
//!
//! Events only make the server quick. Network shares, and some containers and virtual machines, accept
//! a watch and then send nothing, so the disk is also polled, as often as is cheap.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use notify::RecursiveMode;
use notify::event::{AccessKind, AccessMode, EventKind, ModifyKind};
use rustc_hash::FxHashSet;

use crate::project::{Root, SETTINGS_FILE, has_treebank_extension};

/// Saving and checking out take several steps. Wait for a lull, but not for long.
const LULL: Duration = Duration::from_millis(40);
const LONGEST_WAIT: Duration = Duration::from_millis(300);
/// A poll comes this long after the last look, or this many times as long as that took if it is more.
const SHORTEST_POLL: Duration = Duration::from_secs(1);
const POLL_RATIO: u32 = 30;
const LONGEST_POLL: Duration = Duration::from_secs(60);

/// Why the disk should be looked at.
pub enum Signal {
    /// A file that findings depend on may have changed.
    Refresh,
    /// Treebank files may have come, gone or changed too.
    Rescan,
    /// The user has saved a file of this project.
    Saved(Root),
    Event(notify::Result<notify::Event>),
}

/// What the signals up to a lull add up to.
#[derive(Debug, Default, PartialEq)]
pub struct Changes {
    pub needs_scan: bool,
    pub saved: Vec<Root>,
}

pub struct Watcher {
    /// `None` if the system has no watches to give.
    backend: Option<Box<dyn notify::Watcher + Send>>,
    /// The folders that have been tried, whether or not that worked.
    watched: FxHashSet<PathBuf>,
    signals: Receiver<Signal>,
}

impl Watcher {
    pub fn new() -> (Self, Sender<Signal>) {
        let (sender, signals) = channel();
        let events = sender.clone();
        let backend = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Reading a file is an event too, and answering it by reading would never end.
            let is_read = |kind| matches!(kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write));
            if !event.as_ref().is_ok_and(|event| is_read(event.kind)) {
                let _ = events.send(Signal::Event(event));
            }
        });
        let backend = backend.inspect_err(|error| tracing::warn!("files are only polled: {error}")).ok();
        (
            Self {
                backend: backend.map(|backend| Box::new(backend) as _),
                watched: FxHashSet::default(),
                signals,
            },
            sender,
        )
    }

    /// Watches these folders and no others. Returns whether any is new: what changed there before
    /// now has sent no event.
    pub fn follow(&mut self, folders: FxHashSet<PathBuf>) -> bool {
        self.unwatch(|folder| !folders.contains(folder));
        let new: Vec<PathBuf> =
            folders.into_iter().filter(|folder| self.watched.insert(folder.clone())).collect();
        if let Some(backend) = &mut self.backend {
            let errors =
                new.iter().filter_map(|folder| backend.watch(folder, RecursiveMode::NonRecursive).err());
            if let errors @ [first, ..] = &errors.collect::<Vec<_>>()[..] {
                tracing::warn!("{} folders are only polled: {first}", errors.len());
            }
        }
        !new.is_empty()
    }

    fn unwatch(&mut self, is_unwanted: impl Fn(&Path) -> bool) {
        for folder in self.watched.extract_if(|folder| is_unwanted(folder)) {
            // The system may have ended the watch already, with its folder.
            let _ = self.backend.as_mut().map(|backend| backend.unwatch(&folder));
        }
    }

    /// Waits for signals, or for the time to poll. `cost` is how long the last look took.
    pub fn wait(&mut self, cost: Duration) -> Changes {
        let mut changes = Changes::default();
        let mut signal =
            self.signals.recv_timeout((cost * POLL_RATIO).clamp(SHORTEST_POLL, LONGEST_POLL)).ok();
        changes.needs_scan = signal.is_none();
        let started = Instant::now();
        while let Some(taken) = signal {
            self.take(taken, &mut changes);
            signal =
                (started.elapsed() < LONGEST_WAIT).then(|| self.signals.recv_timeout(LULL).ok()).flatten();
        }
        changes
    }

    fn take(&mut self, signal: Signal, changes: &mut Changes) {
        changes.needs_scan |= match signal {
            Signal::Refresh => false,
            Signal::Rescan | Signal::Event(Err(_)) => true,
            Signal::Saved(root) => {
                changes.saved.push(root);
                true
            }
            Signal::Event(Ok(event)) => {
                // A folder that was removed or renamed has lost its watch, even if another has its name now.
                let is_gone =
                    matches!(event.kind, EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)));
                let lost: Vec<_> =
                    event.paths.iter().filter(|&path| is_gone && self.watched.contains(path)).collect();
                if event.need_rescan() || !lost.is_empty() {
                    self.unwatch(|folder| {
                        event.need_rescan() || lost.iter().any(|lost| folder.starts_with(lost))
                    });
                }
                let may_matter = |path: &PathBuf| {
                    has_treebank_extension(path)
                        || path.extension().is_none()
                        || path.ends_with(SETTINGS_FILE)
                        || path.is_dir()
                };
                event.need_rescan() || !lost.is_empty() || event.paths.iter().any(may_matter)
            }
        };
    }
}

#[cfg(test)]
mod tests {
    use notify::event::RemoveKind;

    use super::*;

    /// Tells each call, and sends no event.
    struct Recorder(Sender<String>);

    impl notify::Watcher for Recorder {
        fn new<F: notify::EventHandler>(_: F, _: notify::Config) -> notify::Result<Self> {
            Ok(Self(channel().0))
        }

        fn watch(&mut self, path: &Path, _: RecursiveMode) -> notify::Result<()> {
            Ok(self.0.send(format!("+{}", path.display()))?)
        }

        fn unwatch(&mut self, path: &Path) -> notify::Result<()> {
            Ok(self.0.send(format!("-{}", path.display()))?)
        }

        fn kind() -> notify::WatcherKind {
            notify::WatcherKind::NullWatcher
        }
    }

    #[test]
    fn a_folder_is_watched_once_until_it_is_replaced() {
        let ((calls, called), (sender, signals)) = (channel(), channel());
        let mut watcher =
            Watcher { backend: Some(Box::new(Recorder(calls))), watched: FxHashSet::default(), signals };
        let follow = |watcher: &mut Watcher, folders: &[&str]| {
            watcher.follow(folders.iter().map(PathBuf::from).collect());
            let mut calls: Vec<String> = called.try_iter().collect();
            calls.sort();
            calls
        };
        assert_eq!(follow(&mut watcher, &["a", "a/b", "c"]), ["+a", "+a/b", "+c"]);
        sender.send(Signal::Rescan).unwrap();
        assert!(watcher.wait(Duration::ZERO).needs_scan);
        assert_eq!(follow(&mut watcher, &["a", "a/b", "d"]), ["+d", "-c"]);

        let removal = notify::Event::new(EventKind::Remove(RemoveKind::Any)).add_path("a".into());
        sender.send(Signal::Event(Ok(removal))).unwrap();
        assert!(watcher.wait(Duration::ZERO).needs_scan);
        assert_eq!(follow(&mut watcher, &["a", "a/b", "d"]), ["+a", "+a/b", "-a", "-a/b"]);
    }
}
