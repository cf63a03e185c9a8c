//! `treebank-ls/tree`: a sentence as data for a panel, and as a drawing.

use lsp_types::TextDocumentPositionParams;

use super::messages::{Doubt, Token, Tree, Word};
use super::session::Session;
use super::transport::step_aside;
use crate::analysis::{Aspect, Finding};

pub async fn tree(session: &Session, at: TextDocumentPositionParams) -> Option<Tree> {
    let excerpt = session.at_cursor(&at)?;
    step_aside().await;
    let piece = excerpt.pieces().next()?;
    let view = piece.views().pop().filter(|view| !view.sentence.words().is_empty())?;
    let (report, positions, cursor) =
        (piece.report(), session.positions(&piece), view.word_at(piece.selection.start));
    let doubt = |finding: &Finding| Doubt {
        code: finding.code.name(),
        message: finding.message.clone(),
        head: finding.head(),
        deprel: finding.deprel().map(Into::into),
        confidence: finding.confidence,
    };
    let word = |id| {
        let word = view.word(id).filter(|_| view.is_parsable())?.clone();
        let proposed = [Aspect::Upos, Aspect::Head, Aspect::Deprel]
            .into_iter()
            .filter(|aspect| view.proposal(id, aspect.column()).is_some());
        Some(Word {
            id,
            form: word.form.into(),
            lemma: word.lemma.map(Into::into),
            upos: word.upos.map(Into::into),
            head: word.head,
            deprel: word.deprel.map(Into::into),
            proposed: proposed.collect(),
            range: positions.range(view.span_of(id)),
            doubts: view.doubts_on(id, &report.findings).map(doubt).collect(),
        })
    };
    let multiword = view.sentence.tokens().iter().filter(|token| token.words.len() > 1 && view.is_parsable());
    Some(Tree {
        uri: at.text_document.uri,
        version: excerpt.version,
        range: positions.range(view.span),
        sent_id: view.sentence.comment("sent_id").map(str::to_owned),
        text: view.text(),
        right_to_left: view.is_right_to_left(),
        unreviewed: view.sentence.is_unreviewed(),
        cursor,
        words: view.ids().filter_map(word).collect(),
        tokens: multiword
            .map(|token| Token {
                first: token.words.start + 1,
                last: token.words.end,
                form: token.form.to_string(),
            })
            .collect(),
        drawing: view.drawing(cursor, &report.findings),
    })
}
