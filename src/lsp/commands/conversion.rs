//! Converting a plain text to the treebank beside it.

use std::sync::Arc;

use lsp_types::Url;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;

use super::annotation::Annotation;
use super::client::show;
use super::set_up::foreign_language;
use crate::analysis::{self, Context, Gold};
use crate::conll::apply;
use crate::lsp::messages::Done;
use crate::lsp::session::Session;
use crate::lsp::transport::refusal;
use crate::workspace::Excerpt;

pub(super) async fn convert_text(session: &Session, excerpt: &Excerpt, uri: &Url) -> Result<Value> {
    let foreign = foreign_language(excerpt);
    let add = |context: &Context| {
        analysis::add_missing(&excerpt.whole_text(), foreign.as_ref(), context).map_err(refusal)
    };
    if excerpt.name.path.is_none() {
        let gold = Some(Arc::new(Gold::new("text.conllu".into(), String::new())));
        return Ok(json!({ "text": apply("", &add(&Context { gold, ..excerpt.context().clone() })?) }));
    }
    let sibling = Annotation::of(session, excerpt, uri)?;
    let (edits, uri) = (add(&sibling.context())?, sibling.uri());
    if edits.is_empty() && sibling.is_empty() {
        return Err(refusal("This text has no sentence to convert"));
    }
    sibling.change(Done::new("Convert to CoNLL-U"), edits, None).await?;
    show(session, uri.clone(), None);
    Ok(json!({ "uri": uri }))
}
