//! All the files that the workspace knows, by ID and by path, and findings that link between them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::file::File;
use super::listing::Listed;
use super::name::{FileId, Name};
use crate::analysis::{Extent, Place, Point, Report, SentenceKey, Target};
use crate::project::{Project, Root};

#[derive(Default)]
pub struct Files {
    all: BTreeMap<FileId, File>,
    /// An editor may have two buffers on one path, through a link. The first is the file.
    by_path: FxHashMap<PathBuf, FileId>,
    /// Those that an editor has open. A folder may have thousands of others.
    open: BTreeSet<FileId>,
    last_id: u32,
}

impl Index<FileId> for Files {
    type Output = File;

    fn index(&self, id: FileId) -> &File {
        &self.all[&id]
    }
}

impl IndexMut<FileId> for Files {
    fn index_mut(&mut self, id: FileId) -> &mut File {
        self.all.get_mut(&id).expect("a known file")
    }
}

impl Files {
    pub fn insert(&mut self, make: impl FnOnce(FileId) -> File) -> FileId {
        self.last_id += 1;
        let (id, file) = (FileId(self.last_id), make(FileId(self.last_id)));
        if let Some(path) = &file.name().path {
            self.by_path.entry(path.clone()).or_insert(id);
        }
        self.all.insert(id, file);
        id
    }

    pub fn remove(&mut self, id: FileId) {
        if let Some(path) = self.real_path(id).map(Path::to_owned) {
            self.by_path.remove(&path);
        }
        self.all.remove(&id);
    }

    pub fn set_open(&mut self, id: FileId, is_open: bool) {
        if is_open {
            self.open.insert(id)
        } else {
            self.open.remove(&id)
        };
    }

    pub fn get(&self, id: FileId) -> Option<&File> {
        self.all.get(&id)
    }

    pub fn at(&self, path: &Path) -> Option<FileId> {
        self.by_path.get(path).copied()
    }

    /// Only a file with such a path is compared with others or learned from. An untitled buffer, an
    /// old revision, or a second buffer on one path would repeat or contradict the real file.
    pub fn real_path(&self, id: FileId) -> Option<&Path> {
        self.get(id)?.name().path.as_deref().filter(|path| self.at(path) == Some(id))
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.all.iter().map(|(&id, file)| (id, file))
    }

    pub fn open(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.open.iter().map(|&id| (id, &self[id]))
    }

    pub fn of_project(&self, root: &Root) -> Vec<FileId> {
        self.iter().filter(|(_, file)| file.root() == root).map(|(id, _)| id).collect()
    }

    /// A sentence's file and block, unless it is gone.
    pub fn find(&self, SentenceKey(file, id): SentenceKey) -> Option<(FileId, usize)> {
        Some((FileId(file), self.get(FileId(file))?.document().index_of(id)?))
    }

    /// Sorts places by path and line, whatever the order in which files were read or edited.
    pub fn order(&self, place: Place) -> impl Ord {
        let found = self.find(place.sentence);
        found.map(|(file, block)| {
            (self[file].name().path.as_ref().map(|path| path.as_os_str()), block, place.word)
        })
    }

    /// Places a finding of one of `file`'s blocks, and its links.
    pub fn list(
        &self,
        file: &File,
        project: &Project,
        block: usize,
        finding: (&Arc<Report>, usize),
    ) -> Listed {
        let locate = |target| match target {
            Target::Elsewhere(Place { sentence, word }) => {
                let (other, block) = self.find(sentence)?;
                let line = self[other].results().facts(block)?.word_lines.get(word.index()?)?;
                let start =
                    Point { line: line.below(self[other].document().first_line(block)), ..Point::default() };
                Some((Arc::clone(self[other].name()), Extent { start, end: start }))
            }
            Target::Gold(extent) | Target::Here(extent) => {
                let path = file.gold_path()?;
                let known = self.at(path).map(|gold| &self[gold]).filter(|gold| gold.root() == file.root());
                let name = || Arc::new(Name::on_disk(path.to_owned(), project.shown(path)));
                Some((known.map_or_else(name, |gold| Arc::clone(gold.name())), extent))
            }
        };
        Listed::new(file.name(), file.document().first_line(block), finding, locate)
    }
}
