//! The commands that store a plain text's annotation in the treebank beside it.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::Url;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::edits::send_edit;
use super::{Target, show};
use crate::analysis::{self, Context, Gold, views};
use crate::conll::{Edit, Line, apply};
use crate::lsp::convert::Placer;
use crate::lsp::refusal;
use crate::lsp::session::Session;
use crate::workspace::{Excerpt, sibling_treebank};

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
            .open_file(&path)
            .and_then(|file| session.workspace.excerpt(file, None, session.can.unit));
        let gold = match &open {
            Some(open) => Gold::new(path, open.whole_text()),
            None => Gold::new(path.clone(), session.workspace.read_sibling(&path).map_err(refusal)?),
        };
        let open = open.and_then(|open| Some((session.spelling.of(&open.name)?, open.version)));
        let gold = Arc::new(gold);
        Ok(Self {
            context: Context { gold: Some(Arc::clone(&gold)), ..excerpt.context().clone() },
            gold,
            open,
        })
    }

    /// An open sibling is edited in the editor, where its unsaved changes are.
    async fn change(self, session: &Session, edits: Vec<Edit>) -> Result<()> {
        let text = self.gold.text();
        match self.open {
            _ if edits.is_empty() => Ok(()),
            Some((uri, version)) => {
                let edits = Placer::new(text, Line(0), session.can.unit).edits(edits);
                send_edit(session, uri, version, edits).await
            }
            None => {
                session.workspace.write_sibling(&self.gold.path, text, &apply(text, &edits)).map_err(refusal)
            }
        }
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
        analysis::store_head(&view, word, target.head()?, target.deprel, &sibling.context).map_err(refusal)?
    };
    sibling.change(session, change.edits).await?;
    Ok(json!({ "title": change.title }))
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
    let uri = sibling.open.as_ref().map(|open| open.0.clone()).or_else(|| session.spelling.of_path(&path));
    sibling.change(session, edits).await?;
    show(session, uri.clone(), None);
    Ok(json!({ "uri": uri }))
}
