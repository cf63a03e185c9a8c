//! Reading a project's closed treebank files into the state.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::document::Document;
use super::name::Name;
use super::state::State;
use super::workers::Workers;
use crate::conll::{Decoded, Encoding, ReadError, read_file};
use crate::project::{Project, Root, Scan, has_treebank_extension, scan};

const MOST_WATCHED_FOLDERS: usize = 2_000;

/// Reads those that are not yet known as they are. Returns whether any has come, gone or changed.
pub fn read_closed_files(workers: &Workers, project: &Project, encoding: Option<Encoding>) -> (Scan, bool) {
    let root = project.root();
    let (scan, mut has_changes) = (root.as_deref().map(scan).unwrap_or_default(), false);
    for (path, stamp) in &scan.treebanks {
        if !workers.read(|state| state.is_outdated(root, path, *stamp)) {
            continue;
        }
        let file = match read_file(path, encoding) {
            Ok(decoded) => decoded,
            // Another program may hold it for a moment, so it stays as it was last seen.
            Err(ReadError::Io(_)) => continue,
            Err(error) => {
                tracing::warn!("cannot read {}: {error}", path.display());
                Decoded { text: String::new(), fault: None }
            }
        };
        let (name, document) = (Name::on_disk(path.clone(), project.shown(path)), Document::new(&file.text));
        workers.update(|state| state.load(root, name, *stamp, file, document));
        has_changes = true;
    }
    let found = scan.treebanks.iter().map(|(path, _)| path).collect();
    has_changes |= workers.update(|state| state.retain_found(root, &found));
    (scan, has_changes)
}

/// What one look at all projects found.
#[derive(Default)]
pub struct Round {
    /// The requests for a scan that it met.
    pub scanned: Vec<(Root, u32)>,
    /// The projects whose closed files differ from the last time.
    pub changed: Vec<Root>,
    pub has_new_files: bool,
    pub warnings: Vec<String>,
}

/// Remembers the last scan of each of an editor's projects.
#[derive(Default)]
pub struct Scanner {
    /// With whether the project is in use. Only then is it watched, and scanned unasked.
    scans: BTreeMap<Root, (Scan, bool)>,
    warned: FxHashSet<String>,
}

impl Scanner {
    /// Scans the projects that await it, and with `all` every one that is in use.
    pub fn scan(&mut self, workers: &Workers, all: bool) -> Round {
        let (projects, mut round) = (workers.read(State::projects), Round::default());
        self.scans.retain(|root, _| projects.iter().any(|(project, _)| project.root() == root));
        for (project, request) in projects {
            let (root, is_in_use) =
                (project.root(), || workers.read(|state| state.is_in_use(project.root())));
            if root.is_none() || request.is_none() && !(all && is_in_use()) {
                continue;
            }
            let saved = saved_treebanks(workers, root);
            let (scan, has_changes) = read_closed_files(workers, &project, None);
            let warnings = omissions(&project, &scan, saved).into_iter();
            round.warnings.extend(warnings.filter(|warning| self.warned.insert(warning.clone())));
            round.has_new_files |= has_changes;
            round.scanned.extend(request.map(|request| (root.clone(), request)));
            if self.scans.insert(root.clone(), (scan, is_in_use())).is_some() && has_changes {
                round.changed.push(root.clone());
            }
        }
        round
    }

    pub fn inner_projects(&self) -> BTreeSet<Root> {
        self.scans.values().flat_map(|(scan, _)| &scan.projects).cloned().map(Some).collect()
    }

    /// The folders to watch. Files are saved by renaming, so it is their folders that are watched.
    pub fn folders(&self, dependencies: &FxHashSet<PathBuf>) -> FxHashSet<PathBuf> {
        let parents: FxHashSet<&Path> = dependencies.iter().filter_map(|file| file.parent()).collect();
        let nearest =
            parents.into_iter().filter_map(|parent| parent.ancestors().find(|folder| folder.is_dir()));
        let in_use = self.scans.values().filter(|(_, is_in_use)| *is_in_use);
        let own = in_use.flat_map(|(scan, _)| scan.folders.iter().take(MOST_WATCHED_FOLDERS));
        own.map(PathBuf::as_path).chain(nearest).map(Path::to_owned).collect()
    }
}

/// The project's open treebanks that are on disk.
fn saved_treebanks(workers: &Workers, root: &Root) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = workers.read(|state| {
        let own = state.files().open().filter(|(_, file)| file.root() == root);
        own.filter_map(|(_, file)| file.name().path.clone()).collect()
    });
    paths.retain(|path| has_treebank_extension(path) && path.is_file());
    paths
}

/// What the user should know that a scan left out. `saved` were on disk before it began.
fn omissions(project: &Project, scan: &Scan, saved: Vec<PathBuf>) -> Vec<String> {
    const LEFT_OUT: &str = "left out of comparing, learning and review";
    if scan.is_partial {
        return vec![format!("This folder is too large to read whole, so some closed files are {LEFT_OUT}")];
    }
    let is_ignored = |path: &PathBuf| scan.treebanks.iter().all(|found| found.0 != *path) && path.is_file();
    let warn = |path: PathBuf| {
        let folder = project.shown(path.parent().unwrap_or(&path));
        format!(
            "The treebank files in ./{folder} are hidden, or an ignore file names them, so those that are closed \
             are {LEFT_OUT}. Take them off that list, or give their folder a treebank-ls.toml of its own"
        )
    };
    saved.into_iter().filter(is_ignored).map(warn).collect()
}
