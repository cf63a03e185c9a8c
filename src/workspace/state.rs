//! All that the workspace knows, and how a change to one part reaches the others.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::FileId;
use super::buffer::Cursor;
use super::document::{Document, Name, Results, Role};
use super::files::{is_sibling_gold, normalise};
use super::learning::Learning;
use super::settings::{SchemeChoice, Settings, workspace_root};
use crate::analysis::{Advisor, Code, Context, Index, Labels, Sensitivity, SentenceKey, Unit};
use crate::conll::{Scheme, WordId};

/// The sources of settings, weakest first.
#[derive(Default)]
pub struct Layers {
    pub file: Settings,
    pub editor: Settings,
    pub chosen: Settings,
}

#[derive(Default)]
pub struct State {
    pub is_for_editor: bool,
    /// Where the settings file and the cache are.
    pub root: Option<PathBuf>,
    /// The folders whose treebank files belong to the workspace.
    pub folders: Vec<PathBuf>,
    pub is_scanning: bool,
    /// Whether findings are on their way to the editor.
    pub is_publishing: bool,
    pub layers: Layers,
    pub settings: Settings,
    disabled: Arc<[String]>,
    /// `None` until the first model is open, and nothing is analysed until then.
    pub advisor: Option<Arc<Advisor>>,

    pub documents: BTreeMap<FileId, Document>,
    pub by_path: FxHashMap<PathBuf, FileId>,
    next_file: u32,
    pub next_ticket: u32,
    /// The file that background work last took from.
    pub turn: FileId,
    /// Closed documents whose findings the editor still shows.
    pub closed: Vec<Arc<Name>>,

    pub index: Index,
    pub labels: Arc<Labels>,
    /// The sentences whose rivals must be looked up again, the most urgent last.
    pub recheck: Vec<SentenceKey>,

    /// Whether closed files are analysed too, for the review queue.
    pub is_reviewing: bool,
    pub visited: FxHashSet<(SentenceKey, Option<WordId>, &'static str)>,
    pub learning: Learning,
}

impl State {
    pub fn new(folders: Vec<PathBuf>, is_for_editor: bool) -> Self {
        let root = folders.first().map(|folder| workspace_root(folder).unwrap_or(folder).to_owned());
        Self { is_for_editor, root, folders, ..Self::default() }
    }

    /// For a file that is known to be there.
    pub fn document(&mut self, file: FileId) -> &mut Document {
        self.documents.get_mut(&file).expect("a known file")
    }

    pub fn shown(&self, path: &Path) -> String {
        self.root.as_ref().and_then(|root| path.strip_prefix(root).ok()).unwrap_or(path).display().to_string()
    }

    /// A path from the settings.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        normalise(&self.root.as_ref().map_or(path.to_owned(), |root| root.join(path)))
    }

    /// The document that an editor has open at this path.
    pub fn open_at(&self, path: &Path) -> Option<&Document> {
        self.documents.get(self.by_path.get(path)?).filter(|document| document.version.is_some())
    }

    pub fn insert(&mut self, mut document: Document) -> FileId {
        self.next_file += 1;
        let file = FileId(self.next_file);
        if let Some(path) = &document.name.path {
            self.by_path.entry(path.clone()).or_insert(file);
        }
        document.is_asked_for |= self.is_reviewing;
        self.documents.insert(file, document);
        self.reassess(file);
        file
    }

    pub fn remove(&mut self, file: FileId) {
        self.refile(file, None);
        self.documents.remove(&file);
        self.by_path.retain(|_, known| *known != file);
    }

    /// A treebank of the workspace lives on as a closed file, until a scan has read the disk's text.
    pub fn close(&mut self, file: FileId) {
        let Some(document) = self.documents.get_mut(&file) else { return };
        if document.role != Role::Unserved {
            self.closed.push(Arc::clone(&document.name));
        }
        let is_ours = |path: &PathBuf| {
            self.by_path.get(path) == Some(&file)
                && self.folders.iter().any(|folder| path.starts_with(folder))
        };
        if document.is_plain || !document.name.path.as_ref().is_some_and(is_ours) {
            return self.remove(file);
        }
        document.name = Arc::new(Name { uri: None, ..Name::clone(&document.name) });
        (document.version, document.stamp, document.is_edited) = (None, None, false);
        document.is_asked_for = self.is_reviewing;
    }

    pub fn edit(&mut self, file: FileId, range: Option<Range<Cursor>>, unit: Unit, text: &str) {
        let Some(document) = self.documents.get_mut(&file) else { return };
        let bytes = range.map_or(0..document.buffer.len(), |range| {
            let (from, to) =
                (document.buffer.offset(range.start, unit), document.buffer.offset(range.end, unit));
            from.min(to)..from.max(to)
        });
        let lines = document.buffer.line_count();
        let removed = document.edit(bytes, text);
        let has_shifted = lines != document.buffer.line_count();
        for block in removed.iter().rev() {
            if let Some((facts, scheme)) = block.results.facts.as_ref().zip(document.indexed_as) {
                self.index.remove(SentenceKey(file.0, block.id), &facts.mentions, scheme);
            }
        }
        if !removed.is_empty() {
            self.reassess(file);
        }
        // Other documents' findings may link to lines of this one.
        if has_shifted && self.documents[&file].indexed_as.is_some() {
            let others = self
                .documents
                .iter_mut()
                .filter(|(other, document)| **other != file && document.version.is_some());
            for (_, other) in others {
                other.has_news |= other
                    .buffer
                    .blocks
                    .iter()
                    .any(|block| block.results.rivals.is_some() && block.results.report.is_some());
            }
        }
    }

    pub fn set_role(&mut self, file: FileId, role: Role) {
        if self.document(file).role != role {
            self.refile(file, None);
            let document = self.document(file);
            (document.role, document.mismatch) = (role, None);
            document.redo(|results| *results = Results::default());
            document.restart_sample();
            document.has_news = true;
            self.reassess(file);
        }
    }

    pub fn set_advisor(&mut self, advisor: Arc<Advisor>) {
        self.advisor = Some(advisor);
        for document in self.documents.values_mut() {
            // Plain text is tokenised by the model, so even its facts depend on it.
            let is_text = document.role == Role::Text;
            document.redo(|results| {
                (results.fit, results.doubts, results.is_read) = (None, None, results.is_read && !is_text)
            });
            document.mismatch = None;
            document.restart_sample();
        }
    }

    /// Brings the layers into force. Returns whether that changed anything.
    pub fn apply_settings(&mut self) -> bool {
        let settings = self.layers.chosen.over(&self.layers.editor.over(&self.layers.file));
        let old = std::mem::replace(&mut self.settings, settings);
        self.disabled = self.settings.disable.clone().unwrap_or_default().into();
        let essence = |settings: &Settings| {
            (settings.sensitivity.unwrap_or_default(), settings.scheme, settings.disable.clone())
        };
        if essence(&old) != essence(&self.settings) {
            for file in self.documents.keys().copied().collect::<Vec<_>>() {
                self.document(file).redo(|_| {});
                self.reassess(file);
            }
        }
        old != self.settings
    }

    pub fn shows(&self, code: Code) -> bool {
        !self.disabled.iter().any(|disabled| disabled == code.name())
    }

    pub fn sensitivity(&self) -> Sensitivity {
        self.settings.sensitivity.unwrap_or_default()
    }

    /// Draws the conclusions from a document's totals: its scheme, whether the model fits, and
    /// whether it belongs in the index. Whatever was worked out on other premises is redone.
    pub fn reassess(&mut self, file: FileId) {
        let is_compared = self.sensitivity() != Sensitivity::Off && self.shows(Code::Inconsistent);
        let Some(document) = self.documents.get_mut(&file) else { return };
        let scheme = match self.settings.scheme.unwrap_or_default() {
            SchemeChoice::Auto => document.totals.evidence.scheme(),
            SchemeChoice::Ud => Scheme::Ud,
            SchemeChoice::None => Scheme::Other,
        };
        if document.is_analysed() && document.is_done() {
            document.finish_sample();
        }
        let mismatch = match &self.advisor {
            Some(advisor) if document.is_sampled() => advisor.model.mismatch(&document.totals.fit),
            _ => document.mismatch,
        };
        if (scheme, mismatch) != (document.scheme, document.mismatch) {
            (document.scheme, document.mismatch) = (scheme, mismatch);
            document.redo(|_| {});
        }
        // A gold file repeats another file's sentences, and so does a second buffer on one path.
        let repeats = |path: &PathBuf| is_sibling_gold(path) || self.by_path.get(path) != Some(&file);
        let is_original = !document.is_gold && !document.name.path.as_ref().is_some_and(repeats);
        let belongs = is_compared && is_original && document.role == Role::Treebank;
        self.refile(file, belongs.then_some(scheme));
    }

    fn refile(&mut self, file: FileId, wanted: Option<Scheme>) {
        let Some(document) = self.documents.get_mut(&file).filter(|document| document.indexed_as != wanted)
        else {
            return;
        };
        for block in document.buffer.blocks.iter().rev() {
            let Some(facts) = &block.results.facts else { continue };
            let key = SentenceKey(file.0, block.id);
            document
                .indexed_as
                .into_iter()
                .for_each(|scheme| self.index.remove(key, &facts.mentions, scheme));
            wanted.into_iter().for_each(|scheme| self.index.add(key, &facts.mentions, scheme));
            self.recheck.extend(block.results.rivals.is_some().then_some(key));
        }
        document.indexed_as = wanted;
    }

    pub fn context(&self, document: &Document) -> Option<Context> {
        Some(Context {
            advisor: self.advisor.clone()?,
            dialect: (document.role == Role::Treebank).then(|| document.dialect.clone()),
            scheme: document.scheme,
            sensitivity: self.sensitivity(),
            fits: document.mismatch.is_none(),
            disabled: Arc::clone(&self.disabled),
            gold: document.gold.clone(),
            kept: Arc::clone(&document.kept),
        })
    }
}
