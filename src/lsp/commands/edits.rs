//! The commands that edit a treebank.

use std::time::Duration;

use lsp_types::{TextEdit, Url};
use tower_lsp::jsonrpc::{Error, Result};

use super::Target;
use crate::analysis::{Operation, Selection};
use crate::conll::WordId;
use crate::lsp::convert::{self, Placer};
use crate::lsp::formatting::throughout;
use crate::lsp::refusal;
use crate::lsp::session::Session;
use crate::workspace::Excerpt;

/// A client that answers an edit only after our own answer must not be kept waiting.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) fn operation(name: &str, target: &Target) -> Result<Operation> {
    Ok(match name {
        "reattach" => Operation::Reattach { head: target.head()?, deprel: target.deprel.clone() },
        "acceptWord" => Operation::AcceptWords,
        "acceptSentence" => Operation::AcceptSentence,
        "reparse" => Operation::Reparse,
        "markReviewed" => Operation::MarkReviewed,
        "takeGold" => Operation::TakeGold,
        "splitWord" => Operation::SplitWord,
        "mergeWords" => Operation::MergeWords,
        "insertWord" => Operation::InsertWord { form: target.form.clone(), before: target.before },
        "deleteWord" => Operation::DeleteWord,
        "makeToken" if !target.forms.is_empty() => Operation::ExpandWord { forms: target.forms.clone() },
        "makeToken" => Operation::MakeToken { form: target.form.clone() },
        "dissolveToken" => Operation::DissolveToken,
        "splitSentence" => Operation::SplitSentence,
        "joinSentences" => Operation::JoinSentences,
        "renumber" => Operation::Renumber,
        _ => return Err(Error::method_not_found()),
    })
}

type Titled = std::result::Result<(String, Vec<TextEdit>), String>;

/// An operation's title and edits, for one sentence of a treebank or for all that are selected.
pub fn perform(session: &Session, excerpt: &Excerpt, operation: &Operation, word: Option<WordId>) -> Titled {
    let is_taken = |id: &str| session.workspace.has_sent_id(excerpt.file, id);
    let next = excerpt.pieces().nth(1).map(|piece| piece.text).or_else(|| excerpt.next_block());
    let (mut titles, mut edits, mut refused) =
        (Vec::new(), Vec::new(), "There is no sentence here".to_owned());
    for piece in excerpt.pieces().take(if operation.is_sweeping() { usize::MAX } else { 1 }) {
        let Some(view) = piece.views().pop() else { continue };
        if let Some(word) = word.filter(|&word| view.sentence.row(word).is_none()) {
            return Err(format!("This sentence has no word {word}"));
        }
        let words = word.map_or_else(|| view.words_in(piece.selection), |word| vec![word]);
        match operation.perform(
            &view,
            &Selection { span: piece.selection, words, next: next.as_deref(), is_taken: &is_taken },
        ) {
            Ok(change) => {
                let text = piece.text.clone()
                    + next.as_deref().filter(|_| !operation.is_sweeping()).unwrap_or_default();
                edits.extend(Placer::new(&text, piece.first_line, session.can.unit).edits(change.edits));
                titles.push(change.title);
            }
            Err(why) => refused = why,
        }
    }
    match titles.len() {
        0 => Err(refused),
        1 if excerpt.len() == 1 || !operation.is_sweeping() => Ok((titles.swap_remove(0), edits)),
        count => Ok((operation.sweeping_title(count), edits)),
    }
}

pub(super) fn repair(session: &Session, excerpt: &Excerpt, code: Option<&str>) -> Titled {
    let remarks = excerpt.pieces().flat_map(|piece| piece.remarks().collect::<Vec<_>>());
    let mut causes =
        remarks.filter(|(finding, _)| Some(finding.code.name()) == code).filter_map(|(_, cause)| cause);
    let (cause, title) =
        causes.find_map(|cause| Some((cause, cause.fix_title()?))).ok_or("There is nothing to repair")?;
    Ok((
        title.to_owned(),
        throughout(session, excerpt, |sentence| cause.repair(sentence)).unwrap_or_default(),
    ))
}

pub(super) async fn send_edit(
    session: &Session,
    uri: Url,
    version: Option<i32>,
    edits: Vec<TextEdit>,
) -> Result<()> {
    let (client, edit) = (session.client.clone(), convert::workspace_edit(&session.can, uri, version, edits));
    // In a task of its own, the request outlives this handler if that is cancelled.
    let reply = tokio::spawn(async move { client.apply_edit(edit).await });
    match tokio::time::timeout(PATIENCE, reply).await {
        Ok(Ok(Ok(reply))) if !reply.applied => Err(refusal("The editor did not apply the edit")),
        _ => Ok(()),
    }
}
