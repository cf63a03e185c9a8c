//! A snapshot of a whole treebank file, for searching and rewriting.

use std::sync::Arc;

use super::document::Snapshot;
use super::file::File;
use super::files::Files;
use super::name::{FileId, Name, Role};
use super::setup::Setup;

pub struct Treebank {
    pub name: Arc<Name>,
    /// `None` if it is closed.
    pub version: Option<i32>,
    pub text: Snapshot,
    pub is_in_old_encoding: bool,
}

impl Treebank {
    /// A project's, in the order of their paths. Gold files and untitled buffers count only as the `current` one.
    pub(super) fn all(files: &Files, setup: &Setup, current: Option<FileId>) -> Vec<Self> {
        let counts = |&(id, file): &(FileId, &File)| {
            let is_own = file.root() == setup.project.root()
                && files.real_path(id).is_some_and(|path| !setup.is_gold(path));
            file.role() == Role::Treebank && (is_own || Some(id) == current)
        };
        let snapshot = |(_, file): (FileId, &File)| Self {
            name: Arc::clone(file.name()),
            version: file.version(),
            text: file.document().snapshot().clone(),
            is_in_old_encoding: file.is_in_old_encoding(),
        };
        let mut all: Vec<Self> = files.iter().filter(counts).map(snapshot).collect();
        all.sort_by(|one, other| one.name.path.cmp(&other.name.path));
        all
    }
}
