//! Moving along the arcs: definition, references and highlights.

use lsp_types::*;

use super::session::Session;
use super::transport::step_aside;
use crate::conll::WordId;

/// The places of the word at the cursor, of its head, and of its dependents.
struct Family {
    word: Range,
    head: Option<Range>,
    dependents: Vec<Range>,
}

async fn family(session: &Session, at: &TextDocumentPositionParams) -> Option<Family> {
    let excerpt = session.at_cursor(at)?;
    step_aside().await;
    let piece = excerpt.pieces().next()?;
    let view = piece.views().pop().filter(|view| view.sentence.is_readable())?;
    let (word, positions) = (view.word_at(piece.selection.start)?, session.positions(&piece));
    let range = |word: WordId| positions.range(view.span_of(word));
    Some(Family {
        word: range(word),
        head: view.head(word).map(range),
        dependents: view.dependents(word).into_iter().map(range).collect(),
    })
}

pub async fn definition(session: &Session, at: TextDocumentPositionParams) -> Option<GotoDefinitionResponse> {
    let head = family(session, &at).await?.head?;
    Some(Location::new(at.text_document.uri, head).into())
}

pub async fn references(session: &Session, at: TextDocumentPositionParams) -> Option<Vec<Location>> {
    let dependents = family(session, &at).await?.dependents.into_iter();
    Some(dependents.map(|range| Location::new(at.text_document.uri.clone(), range)).collect())
}

pub async fn highlights(session: &Session, at: TextDocumentPositionParams) -> Option<Vec<DocumentHighlight>> {
    let Family { word, head, dependents } = family(session, &at).await?;
    let as_kind = |kind| move |range| DocumentHighlight { range, kind: Some(kind) };
    let own = std::iter::once(word).map(as_kind(DocumentHighlightKind::TEXT));
    Some(
        own.chain(head.map(as_kind(DocumentHighlightKind::WRITE)))
            .chain(dependents.into_iter().map(as_kind(DocumentHighlightKind::READ)))
            .collect(),
    )
}
