//! The commands that edit a treebank.

use lsp_types::TextEdit;
use tower_lsp::jsonrpc::{Error, Result};

use crate::analysis::{Operation, Selection};
use crate::conll::{Rule, WordId};
use crate::lsp::command::Command;
use crate::lsp::convert::PositionMap;
use crate::lsp::formatting::throughout;
use crate::lsp::mending;
use crate::lsp::messages::{Scope, Target};
use crate::lsp::session::Session;
use crate::workspace::Excerpt;

pub(super) fn head(target: &Target) -> Result<WordId> {
    target.head.ok_or_else(|| Error::invalid_params("The argument needs a `head`"))
}

pub(super) fn operation(command: Command, target: &Target) -> Result<Operation> {
    Ok(match command {
        Command::Reattach => {
            Operation::Reattach { head: head(target)?, deprel: target.deprel.as_deref().map(Into::into) }
        }
        Command::AcceptWord => Operation::AcceptWords,
        Command::AcceptSentence => Operation::AcceptSentence,
        Command::Reparse => Operation::Reparse,
        Command::MarkReviewed => Operation::MarkReviewed,
        Command::TakeGold => match target.scope {
            None => Operation::TakeGold,
            Some(Scope::Word) => Operation::TakeGoldWord { column: target.column },
            Some(Scope::Sentence) => Operation::TakeGoldSentence,
        },
        Command::SplitWord => Operation::SplitWord { earlier: target.form.clone() },
        Command::MergeWords => Operation::MergeWords,
        Command::InsertWord => {
            Operation::InsertWord { form: target.form.clone(), before: target.before == Some(true) }
        }
        Command::DeleteWord => Operation::DeleteWord,
        Command::MakeToken => match target.forms.clone().filter(|forms| !forms.is_empty()) {
            Some(forms) => Operation::ExpandWord { forms },
            None => Operation::MakeToken { form: target.form.clone() },
        },
        Command::DissolveToken => Operation::DissolveToken,
        Command::SplitSentence => Operation::SplitSentence,
        Command::JoinSentences => Operation::JoinSentences,
        Command::Renumber => Operation::Renumber,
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
                edits.extend(
                    PositionMap::new(&text, piece.first_line, session.supports.unit).edits(change.edits),
                );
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
    const NOTHING: &str = "There is nothing to repair";
    let findings = excerpt.pieces().flat_map(|piece| piece.file_findings().collect::<Vec<_>>());
    let mut causes =
        findings.filter(|(finding, _)| Some(finding.code.name()) == code).filter_map(|(_, cause)| cause);
    let (title, edits) = match causes.find_map(|cause| Some((cause, cause.fix_title()?))) {
        Some((cause, title)) => {
            (title.to_owned(), throughout(session, excerpt, |sentence| cause.repair(sentence)))
        }
        None => {
            let rule = code.and_then(Rule::from_code).ok_or(NOTHING)?;
            (mending::title(rule), Some(mending::edits(session, excerpt, Some(rule))))
        }
    };
    Ok((title, edits.filter(|edits| !edits.is_empty()).ok_or(NOTHING)?))
}
