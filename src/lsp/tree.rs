//! `treebank-ls/tree`: a sentence as data for a panel, and as a drawing.

use lsp_types::{Range, TextDocumentPositionParams, Url};
use serde::Serialize;

use super::session::Session;
use super::step_aside;
use crate::analysis::{Aspect, Finding};
use crate::conll::{Text, WordId};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Tree {
    uri: Url,
    version: Option<i32>,
    range: Range,
    sent_id: Option<String>,
    text: String,
    right_to_left: bool,
    unreviewed: bool,
    cursor: Option<WordId>,
    words: Vec<Word>,
    tokens: Vec<Token>,
    drawing: String,
}

#[derive(Serialize)]
struct Word {
    id: WordId,
    form: Text,
    lemma: Option<Text>,
    upos: Option<Text>,
    head: Option<WordId>,
    deprel: Option<Text>,
    proposed: Vec<&'static str>,
    range: Range,
    doubts: Vec<Doubt>,
}

#[derive(Serialize)]
struct Token {
    first: usize,
    last: usize,
    form: Text,
}

#[derive(Serialize)]
struct Doubt {
    code: &'static str,
    message: String,
    head: Option<WordId>,
    deprel: Option<Text>,
    confidence: Option<f64>,
}

pub async fn tree(session: &Session, at: TextDocumentPositionParams) -> Option<Tree> {
    let excerpt = session.at_cursor(&at)?;
    step_aside().await;
    let piece = excerpt.pieces().next()?;
    let view = piece.views().pop().filter(|view| !view.sentence.words().is_empty())?;
    let (report, placer, cursor) =
        (piece.report(), session.placer(&piece), view.word_at(piece.selection.start));
    let doubt = |finding: &Finding| Doubt {
        code: finding.code.name(),
        message: finding.message.clone(),
        head: finding.head(),
        deprel: finding.deprel().map(Text::from),
        confidence: finding.confidence,
    };
    let word = |id| {
        let word = view.word(id).filter(|_| view.is_parsable())?.clone();
        let proposed = [Aspect::Upos, Aspect::Head, Aspect::Deprel]
            .into_iter()
            .filter(|aspect| view.proposal(id, aspect.column()).is_some());
        Some(Word {
            id,
            form: word.form,
            lemma: word.lemma,
            upos: word.upos,
            head: word.head,
            deprel: word.deprel,
            proposed: proposed.map(Aspect::name).collect(),
            range: placer.range(view.span_of(id)),
            doubts: view.doubts_on(id, &report.findings).map(doubt).collect(),
        })
    };
    let multiword = view.sentence.tokens().iter().filter(|token| token.words.len() > 1 && view.is_parsable());
    Some(Tree {
        uri: at.text_document.uri,
        version: excerpt.version,
        range: placer.range(view.span),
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
                form: token.form.clone(),
            })
            .collect(),
        drawing: view.drawing(cursor, &report.findings),
    })
}
