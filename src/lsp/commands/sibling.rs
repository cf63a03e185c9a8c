//! The commands that store a plain text's annotation in the treebank beside it.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::Url;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::client::{send_edit, show};
use super::edits::head;
use crate::analysis::{self, Context, Gold, views};
use crate::conll::{Edit, Line, apply};
use crate::lsp::convert::PositionMap;
use crate::lsp::messages::{Done, Target};
use crate::lsp::session::Session;
use crate::lsp::transport::refusal;
use crate::project::{normalise, read_sibling, sibling_treebank};
use crate::workspace::Excerpt;

/// A plain text's sibling as it is at this moment, and the context in which that is its gold.
struct Sibling {
    gold: Arc<Gold>,
    context: Context,
    /// The editor's name for it and its version, if it is open.
    open: Option<(Url, Option<i32>)>,
}

impl Sibling {
    fn of(session: &Session, excerpt: &Excerpt, path: PathBuf) -> Result<Self> {
        let open = session
            .workspace
            .open_file(&normalise(&path))
            .and_then(|file| session.workspace.excerpt(file, None, session.supports.unit));
        let gold = match &open {
            Some(open) => Gold::new(path, open.whole_text()),
            None => Gold::new(path.clone(), read_sibling(&path).map_err(refusal)?),
        };
        let open = open.and_then(|open| Some((session.paths.of(&open.name)?, open.version)));
        let gold = Arc::new(gold);
        Ok(Self {
            context: Context { gold: Some(Arc::clone(&gold)), ..excerpt.context().clone() },
            gold,
            open,
        })
    }

    /// An open sibling is edited in the editor, where its unsaved changes are.
    async fn change(self, session: &Session, of: &Excerpt, title: String, edits: Vec<Edit>) -> Result<Done> {
        let (path, text) = (&self.gold.path, self.gold.text());
        match self.open {
            _ if edits.is_empty() => {}
            Some((uri, version)) => {
                let edits = PositionMap::new(text, Line(0), session.supports.unit).edits(edits);
                return send_edit(session, uri, version, title, edits).await;
            }
            None => {
                let new = apply(text, &edits);
                session
                    .workspace
                    .store(of, |storage| storage.replace_sibling(path, text, &new))
                    .map_err(refusal)?;
                session.workspace.saved(Some(of.file));
            }
        }
        Ok(Done::new(title))
    }
}

pub(super) async fn store(session: &Session, excerpt: &Excerpt, target: Target) -> Result<Value> {
    let path = excerpt
        .name
        .path
        .as_ref()
        .ok_or_else(|| refusal("Save the text first: its annotation is stored beside it"))?;
    let sibling = Sibling::of(session, excerpt, sibling_treebank(path))?;
    let change = {
        let nowhere = || refusal("Put the cursor on a word first");
        let piece = excerpt.pieces().next().ok_or_else(nowhere)?;
        let view =
            views(&piece.text, piece.selection, &sibling.context).into_iter().next().ok_or_else(nowhere)?;
        let word = target.word.or_else(|| view.word_at(piece.selection.start)).ok_or_else(nowhere)?;
        analysis::store_head(&view, word, head(&target)?, target.deprel.map(Into::into), &sibling.context)
            .map_err(refusal)?
    };
    Ok(json!(sibling.change(session, excerpt, change.title, change.edits).await?))
}

pub(super) async fn convert_text(session: &Session, excerpt: &Excerpt) -> Result<Value> {
    let Some(path) = excerpt.name.path.as_deref().map(sibling_treebank) else {
        let context = Context {
            gold: Some(Arc::new(Gold::new("text.conllu".into(), String::new()))),
            ..excerpt.context().clone()
        };
        let edits = analysis::add_missing(&excerpt.whole_text(), &context).map_err(refusal)?;
        return Ok(json!({ "text": apply("", &edits) }));
    };
    let sibling = Sibling::of(session, excerpt, path.clone())?;
    let edits = analysis::add_missing(&excerpt.whole_text(), &sibling.context).map_err(refusal)?;
    if edits.is_empty() && sibling.gold.text().is_empty() {
        return Err(refusal("This text has no sentence to convert"));
    }
    let uri = sibling.open.as_ref().map(|open| open.0.clone()).or_else(|| session.paths.of_path(&path));
    sibling.change(session, excerpt, "Convert to CoNLL-U".to_owned(), edits).await?;
    show(session, uri.clone(), None);
    Ok(json!({ "uri": uri }))
}
