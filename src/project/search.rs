//! Finding the treebank files in a folder.
//!
//! Only a project's own ignore files count: those of a repository around it, or of the user's
//! machine, would make its findings depend on where it is checked out.

use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;
use ignore::{DirEntry, WalkBuilder};
use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use super::files::{has_treebank_extension, is_root, nearest_root, normalise};
use super::stamp::Stamp;

/// An editor opened on a home folder must not read all of it.
const MOST_ENTRIES: usize = 100_000;
const MOST_BYTES: u64 = 256 << 20;

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

fn is_treebank(entry: &DirEntry) -> bool {
    has_treebank_extension(entry.path()) && !entry.path().is_dir()
}

/// What is under `folder`, in order of name, less what is hidden or ignored. The folder of another
/// project is listed, but not its contents.
pub fn walk(folder: &Path) -> impl Iterator<Item = Result<DirEntry, ignore::Error>> + use<> {
    let (start, real) = (folder.to_owned(), normalise(folder));
    let root = nearest_root(&real).unwrap_or_else(|| real.clone());
    let above = real.ancestors().skip(1).take_while(|above| above.starts_with(&root));
    let rules: Vec<Gitignore> = above
        .flat_map(|above| [".ignore", ".gitignore"].map(|name| Gitignore::new(above.join(name)).0))
        .collect();
    // The walk is depth first, so a folder's contents come straight after it.
    let other = Mutex::new(None::<PathBuf>);
    let is_wanted = move |entry: &DirEntry| {
        let mut other = other.lock();
        if other.as_ref().is_some_and(|other| entry.path().starts_with(other)) {
            return false;
        }
        *other = is_other_project(entry).then(|| entry.path().to_owned());
        let path = real.join(entry.path().strip_prefix(&start).unwrap_or(entry.path()));
        let mut verdicts = rules.iter().map(|rules| rules.matched(&path, is_folder(entry)));
        let is_ignored =
            verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore());
        !is_ignored && entry.file_name() != "node_modules"
    };
    let mut builder = WalkBuilder::new(folder);
    builder.require_git(false).parents(false).git_global(false).git_exclude(false);
    builder.filter_entry(is_wanted).sort_by_file_name(Ord::cmp).build()
}

fn is_other_project(entry: &DirEntry) -> bool {
    entry.depth() > 0 && is_folder(entry) && is_root(entry.path())
}

/// The files of one project.
#[derive(Default)]
pub struct Scan {
    /// Each treebank file's one spelling, and its state.
    pub treebanks: Vec<(PathBuf, Stamp)>,
    pub folders: Vec<PathBuf>,
    /// The roots of the projects inside it.
    pub projects: Vec<PathBuf>,
    /// Whether it is too large to be read whole.
    pub is_partial: bool,
}

pub fn scan(root: &Path) -> Scan {
    let (mut scan, mut bytes, mut entries) = (Scan::default(), 0, walk(root).flatten());
    for entry in entries.by_ref().take(MOST_ENTRIES) {
        if is_other_project(&entry) {
            scan.projects.push(entry.into_path());
        } else if is_folder(&entry) {
            scan.folders.push(entry.into_path());
        } else if let Some(stamp) =
            has_treebank_extension(entry.path()).then(|| Stamp::of(entry.path())).flatten()
        {
            if bytes + stamp.bytes() > MOST_BYTES {
                scan.is_partial = true;
            } else if !entry.path_is_symlink() || nearest_root(entry.path()).is_none_or(|own| own == root) {
                bytes += stamp.bytes();
                scan.treebanks.push((normalise(entry.path()), stamp));
            }
        }
    }
    scan.is_partial |= entries.next().is_some();
    scan
}

/// The treebank files in a folder that the user has named, whichever project each belongs to.
#[derive(Default)]
pub struct Found {
    pub treebanks: Vec<PathBuf>,
    /// Those that an ignore file names.
    pub ignored: Vec<PathBuf>,
    pub errors: Vec<ignore::Error>,
}

pub fn find_treebanks(folder: &Path) -> Found {
    let mut builder = WalkBuilder::new(folder);
    builder.standard_filters(false).hidden(true).filter_entry(|entry| entry.file_name() != "node_modules");
    let everything: Vec<DirEntry> = builder.build().flatten().take(MOST_ENTRIES).collect();
    let inner =
        everything.iter().filter(|entry| is_other_project(entry)).map(|entry| entry.path().to_owned());
    let mut folders: Vec<PathBuf> = inner.chain([folder.to_owned()]).collect();

    let (mut found, mut walked) = (Found::default(), FxHashSet::default());
    while let Some(folder) = folders.pop() {
        for entry in walked.insert(folder.clone()).then(|| walk(&folder)).into_iter().flatten() {
            match entry {
                Ok(entry) if is_other_project(&entry) => folders.push(entry.into_path()),
                Ok(entry) => found.treebanks.extend(is_treebank(&entry).then(|| entry.into_path())),
                Err(error) => found.errors.push(error),
            }
        }
    }
    found.treebanks.sort();
    let all = everything.into_iter().filter(is_treebank).map(DirEntry::into_path);
    found.ignored = all.filter(|path| found.treebanks.binary_search(path).is_err()).collect();
    found.ignored.sort();
    found
}
