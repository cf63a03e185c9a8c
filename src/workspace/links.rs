//! What each document takes from the files beside it: its role, its gold and its kept annotations.
//!
//! Each round compares what is wanted with what is loaded and mends the difference, so it does not
//! matter which event prompted it. A file that cannot be used leaves its last good state in place.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Snapshot;
use super::name::{FileId, Name, Role};
use crate::analysis::{Gold, Kept, Level};
use crate::conll::{Dialect, Encoding, Fault, read_file};
use crate::project::{KEPT_FILE, Project, Root, Stamp, normalise, read_kept, sibling_gold, sibling_treebank};

/// Something wrong with a file that findings depend on. It is said once for each state of the file,
/// and it is an error if the findings are not those that were asked for.
pub type Problem = (Level, String);

/// A document whose findings are wanted.
pub struct LinkRequest {
    pub file: FileId,
    pub name: Arc<Name>,
    pub root: Root,
    pub role: Role,
    /// Whether the editor opened it as plain text, which leaves its role to be decided.
    pub is_plain: bool,
    /// Its text, if it is open.
    pub buffer: Option<Snapshot>,
}

#[derive(Clone)]
pub struct Links {
    pub role: Role,
    /// Its gold file, whether or not that could be read.
    pub gold_path: Option<PathBuf>,
    pub gold: Option<Arc<Gold>>,
    /// Whether that is a text's own annotation, and not something to compare it with.
    pub is_sibling: bool,
    pub kept: Arc<Kept>,
    /// The editor has decoded an open document, so only the disk can tell how it was saved.
    pub encoding_fault: Option<Fault>,
}

/// What one round found.
#[derive(Default)]
pub struct Linked {
    pub links: Vec<(LinkRequest, Links)>,
    pub problems: Vec<Problem>,
    /// The files that the served documents depend on, whether they exist or not.
    pub dependencies: FxHashSet<PathBuf>,
}

/// The state of a gold file that was last looked at.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Disk(Option<Stamp>),
    Buffer(FileId, u64),
}

type Buffers = FxHashMap<PathBuf, (FileId, Snapshot)>;

#[derive(Default)]
pub struct Linker {
    encoding: Option<Encoding>,
    /// What commands have chosen for single documents.
    chosen_golds: FxHashMap<FileId, PathBuf>,
    chosen_services: FxHashMap<FileId, bool>,
    golds: FxHashMap<PathBuf, (Origin, Option<Arc<Gold>>)>,
    kept: FxHashMap<PathBuf, (Option<Stamp>, Arc<Kept>)>,
    encodings: FxHashMap<PathBuf, (Option<Stamp>, Option<Fault>)>,
}

impl Linker {
    /// `encoding` is that of gold files.
    pub fn new(encoding: Option<Encoding>) -> Self {
        Self { encoding, ..Self::default() }
    }

    /// `None` goes back to the settings.
    pub fn choose_gold(&mut self, file: FileId, gold: Option<PathBuf>) {
        self.chosen_golds.remove(&file);
        self.chosen_golds.extend(gold.map(|gold| (file, gold)));
    }

    /// Opts a plain text in or out, whatever the settings say.
    pub fn choose_service(&mut self, file: FileId, is_served: bool) {
        self.chosen_services.insert(file, is_served);
    }

    pub fn link<'a>(&mut self, requests: Vec<LinkRequest>, project: impl Fn(&Root) -> &'a Project) -> Linked {
        let buffer = |request: &LinkRequest| {
            Some((request.name.path.clone()?, (request.file, request.buffer.clone()?)))
        };
        // Of two buffers on one path, the first counts.
        let (buffers, mut linked) =
            (requests.iter().rev().filter_map(buffer).collect::<Buffers>(), Linked::default());
        for request in requests {
            let project = project(&request.root);
            let (role, gold_path) = self.choose(&request, project, &buffers, &mut linked.dependencies);
            let gold = gold_path.as_deref().and_then(|path| self.gold(path, project, &buffers, &mut linked));
            let served = request.name.path.as_deref().filter(|_| role != Role::Unserved);
            let kept =
                served.map(|path| self.kept(path.with_file_name(KEPT_FILE), &mut linked)).unwrap_or_default();
            let encoding_fault =
                served.filter(|_| request.buffer.is_some()).and_then(|path| self.encoding_fault(path));
            let sibling =
                served.filter(|_| role == Role::Text).map(|path| normalise(&sibling_treebank(path)));
            let is_sibling = sibling.is_some() && sibling == gold_path;
            linked.links.push((request, Links { role, gold_path, gold, is_sibling, kept, encoding_fault }));
        }
        self.golds.retain(|path, _| linked.dependencies.contains(path));
        self.kept.retain(|path, _| linked.dependencies.contains(path));
        self.encodings.retain(|path, _| linked.dependencies.contains(path));
        linked
    }

    /// The role and the gold file that a document should have.
    fn choose(
        &self,
        request: &LinkRequest,
        project: &Project,
        buffers: &Buffers,
        dependencies: &mut FxHashSet<PathBuf>,
    ) -> (Role, Option<PathBuf>) {
        let path = request.name.path.as_deref();
        let existing =
            |path: PathBuf| (path.is_file() || buffers.contains_key(&path)).then(|| normalise(&path));
        let stored = || path.map(sibling_treebank).and_then(existing);
        let is_opted_in = || stored().is_some() || path.is_some_and(|path| project.serves_text(path));
        let has_rows = |text: &Snapshot| Dialect::recognise(&text.start()).is_some();
        let role = match request.role {
            role if !request.is_plain => role,
            _ if !self.chosen_services.get(&request.file).copied().unwrap_or_else(is_opted_in) => {
                Role::Unserved
            }
            Role::Unserved if request.buffer.as_ref().is_some_and(has_rows) => Role::Treebank,
            Role::Unserved => Role::Text,
            role => role,
        };
        let chosen = self.chosen_golds.get(&request.file).cloned();
        let (sibling, gold) = match role {
            Role::Unserved => return (role, None),
            Role::Text => (path.map(sibling_treebank), chosen.or_else(stored).or_else(|| project.gold())),
            Role::Treebank => {
                let sibling = path.map(sibling_gold);
                (sibling.clone(), chosen.or_else(|| project.gold()).or_else(|| existing(sibling?)))
            }
        };
        dependencies.extend(path.map(Path::to_owned).into_iter().chain(sibling));
        (role, gold.filter(|gold| Some(gold.as_path()) != path))
    }

    fn gold(
        &mut self,
        path: &Path,
        project: &Project,
        buffers: &Buffers,
        linked: &mut Linked,
    ) -> Option<Arc<Gold>> {
        linked.dependencies.insert(path.to_owned());
        let buffer = buffers.get(path);
        let origin = buffer.map_or_else(
            || Origin::Disk(Stamp::of(path)),
            |(file, text)| Origin::Buffer(*file, text.revision),
        );
        let old = match self.golds.get(path) {
            Some((known, gold)) if *known == origin => return gold.clone(),
            known => known.and_then(|known| known.1.clone()),
        };
        let text = match buffer {
            Some((_, text)) => Ok(String::from(&text.rope)),
            None => read_file(path, self.encoding).map(|file| file.text),
        };
        let shown = project.shown(path);
        let mut warn =
            |what: String| linked.problems.push((Level::Warning, format!("the gold file {shown} {what}")));
        let gold = match (
            text.map(|text| Gold::with_columns(path.to_owned(), text, project.settings().columns.as_ref())),
            old,
        ) {
            (Err(error), old) => {
                let old = old.filter(|_| origin != Origin::Disk(None));
                let consequence = if old.is_some() { "; its last good state stays in use" } else { "" };
                linked
                    .problems
                    .push((Level::Error, format!("cannot read the gold file {shown}: {error}{consequence}")));
                old
            }
            // Half-typed rows are the normal state of an open file, and need no message.
            (Ok(new), Some(old)) if buffer.is_some() && new.broken.len() > old.broken.len() => Some(old),
            (Ok(new), Some(old)) if buffer.is_none() && is_damaged(&new, &old) => {
                let place =
                    new.broken.last().map(|line| format!(" at line {}", line.number())).unwrap_or_default();
                warn(format!("is broken or half written{place}; its last good state stays in use"));
                Some(old)
            }
            (Ok(new), _) => {
                if let Some(line) = new.broken.first().filter(|_| buffer.is_none()) {
                    warn(format!(
                        "has a broken sentence at line {}; broken sentences are not compared",
                        line.number()
                    ));
                }
                Some(Arc::new(new))
            }
        };
        self.golds.insert(path.to_owned(), (origin, gold.clone()));
        gold
    }

    fn kept(&mut self, path: PathBuf, linked: &mut Linked) -> Arc<Kept> {
        let (known, kept) = self.kept.entry(path.clone()).or_default();
        if linked.dependencies.insert(path.clone())
            && let stamp = Stamp::of(&path)
            && std::mem::replace(known, stamp) != stamp
        {
            match read_kept(&path) {
                Ok(read) => *kept = Arc::new(read),
                Err(message) => linked.problems.push((Level::Warning, message)),
            }
        }
        Arc::clone(kept)
    }

    fn encoding_fault(&mut self, path: &Path) -> Option<Fault> {
        let ((known, fault), stamp) = (self.encodings.entry(path.to_owned()).or_default(), Stamp::of(path));
        if std::mem::replace(known, stamp) != stamp {
            *fault = read_file(path, None).ok().and_then(|decoded| decoded.fault);
        }
        fault.clone()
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
