//! Hover.

use lsp_types::*;

use super::session::Session;
use super::transport::step_aside;
use crate::analysis;

pub async fn hover(session: &Session, at: TextDocumentPositionParams) -> Option<Hover> {
    let excerpt = session.at_cursor(&at)?;
    step_aside().await;
    let piece = excerpt.pieces().next()?;
    let view = piece.views().pop()?;
    let word = view.word_at(piece.selection.start);
    if word.is_none() && (view.is_text() || piece.selection.start > view.span.end) {
        return None;
    }
    let value = analysis::hover(&view, word, &piece.report().findings, excerpt.score)?;
    let contents = match session.supports.markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value },
        false => MarkupContent { kind: MarkupKind::PlainText, value: analysis::without_markup(&value) },
    };
    let range =
        word.filter(|_| view.is_text()).map(|word| session.positions(&piece).range(view.span_of(word)));
    Some(Hover { contents: HoverContents::Markup(contents), range })
}
