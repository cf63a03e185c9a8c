//! Formatting.

use lsp_types::*;

use super::session::Session;
use super::transport::step_aside;
use crate::conll::{Edit, Sentence, format};
use crate::workspace::Excerpt;

pub async fn formatting(session: &Session, uri: &Url) -> Option<Vec<TextEdit>> {
    let excerpt = session.excerpt(uri, None)?;
    step_aside().await;
    let scheme = excerpt.context().scheme;
    throughout(session, &excerpt, |sentence| format(sentence, scheme))
}

/// The edits that `change` makes to each sentence. `None` for plain text.
pub fn throughout(
    session: &Session,
    excerpt: &Excerpt,
    change: impl Fn(&Sentence) -> Vec<Edit>,
) -> Option<Vec<TextEdit>> {
    let dialect = excerpt.context().dialect.as_ref()?;
    let edits = excerpt
        .pieces()
        .flat_map(|piece| session.positions(&piece).edits(change(&Sentence::parse(&piece.text, dialect))));
    Some(edits.collect())
}
