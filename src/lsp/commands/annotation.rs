//! Where a document's annotation is written: in a treebank itself, and for a plain text in its sibling.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Position, Url};
use tower_lsp::jsonrpc::Result;

use super::client::send_edit;
use crate::analysis::{Change, Context, Gold};
use crate::conll::{Edit, Line, apply};
use crate::lsp::convert::PositionMap;
use crate::lsp::history::{Checksum, Direction, Step};
use crate::lsp::messages::{Done, Place};
use crate::lsp::session::Session;
use crate::lsp::transport::refusal;
use crate::project::{normalise, read_sibling, sibling_treebank};
use crate::workspace::{Excerpt, Role};

enum Holder {
    /// The editor's name for it, and its version.
    Editor(Url, Option<i32>),
    Disk(PathBuf),
}

/// The annotation as it is at this moment.
pub(super) struct Annotation<'a> {
    session: &'a Session,
    of: &'a Excerpt,
    text: String,
    holder: Holder,
}

impl<'a> Annotation<'a> {
    pub fn of(session: &'a Session, of: &'a Excerpt, uri: &Url) -> Result<Self> {
        if of.role != Role::Text {
            return Ok(Self {
                session,
                of,
                text: of.whole_text(),
                holder: Holder::Editor(uri.clone(), of.version),
            });
        }
        let path = of.name.path.as_deref().map(sibling_treebank);
        let path = path.ok_or_else(|| refusal("Save the text first: its annotation is stored beside it"))?;
        // An open sibling is edited in the editor, where its unsaved changes are.
        let open = session.workspace.open_file(&normalise(&path));
        let open = open.and_then(|file| session.workspace.excerpt(file, None, session.supports.unit));
        let (text, holder) = match open.and_then(|open| Some((session.paths.of(&open.name)?, open))) {
            Some((uri, open)) => (open.whole_text(), Holder::Editor(uri, open.version)),
            None => (read_sibling(&path).map_err(refusal)?, Holder::Disk(path)),
        };
        Ok(Self { session, of, text, holder })
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn uri(&self) -> Option<Url> {
        match &self.holder {
            Holder::Editor(uri, _) => Some(uri.clone()),
            Holder::Disk(path) => self.session.paths.of_path(path),
        }
    }

    /// The document's context, in which a plain text has this for its gold.
    pub fn context(&self) -> Context {
        let sibling =
            self.of.name.path.as_deref().filter(|_| self.of.role == Role::Text).map(sibling_treebank);
        let gold = sibling.map(|path| Arc::new(Gold::new(path, self.text.clone())));
        Context { gold: gold.or(self.of.context().gold.clone()), ..self.of.context().clone() }
    }

    fn plain_text(&self) -> Option<Checksum> {
        (self.of.role == Role::Text).then(|| Checksum::of(&self.of.whole_text()))
    }

    /// Makes the change, as a step that `undo` can take back. Its edits count from the annotation's start.
    pub async fn change(self, Change { title, edits }: Change, sentence: Option<Position>) -> Result<Done> {
        if edits.is_empty() {
            return Ok(Done::new(title));
        }
        let step = Step::new(&title, sentence, &self.text, &edits, self.plain_text());
        let done = self.write(title, edits).await?;
        self.session.history(self.of.file, |history| history.record(step));
        Ok(done)
    }

    pub async fn revert(self, direction: Direction) -> Result<Option<Done>> {
        let text = self.plain_text();
        let step = self.session.history(self.of.file, |history| history.take(direction, &self.text, text));
        let Some(step) = step.map_err(refusal)? else { return Ok(None) };
        let next = step.sentence.map(|position| Place { position, word: None });
        Ok(Some(Done { next, ..self.write(step.title, step.edits).await? }))
    }

    async fn write(&self, title: String, edits: Vec<Edit>) -> Result<Done> {
        let (session, workspace) = (self.session, &self.session.workspace);
        match &self.holder {
            Holder::Editor(uri, version) => {
                let edits = PositionMap::new(&self.text, Line(0), session.supports.unit).edits(edits);
                send_edit(session, uri.clone(), *version, title, edits).await
            }
            Holder::Disk(path) => {
                let new = apply(&self.text, &edits);
                workspace
                    .store(self.of, |storage| storage.replace_sibling(path, &self.text, &new))
                    .map_err(refusal)?;
                workspace.saved(Some(self.of.file));
                Ok(Done::new(title))
            }
        }
    }
}
