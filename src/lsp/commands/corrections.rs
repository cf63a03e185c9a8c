//! The commands that change one sentence, in a treebank or in the sibling of a plain text.

use lsp_types::Position;
use tower_lsp::jsonrpc::{Error, Result};

use super::annotation::Annotation;
use super::edits::{head, operation};
use super::navigation;
use crate::analysis::{self, Change, Corrected, Correction, Operation, Selection, View, views};
use crate::conll::{Column, WordId, lines};
use crate::lsp::command::Command;
use crate::lsp::messages::{Cell, Destination, Done, Target};
use crate::lsp::session::Session;
use crate::lsp::transport::refusal;
use crate::workspace::{Excerpt, Role};

fn needed<T>(field: Option<T>, name: &str) -> Result<T> {
    field.ok_or_else(|| Error::invalid_params(format!("The argument needs a `{name}`")))
}

/// `None` for a command that is no correction.
fn correction(
    command: Command,
    target: &Target,
    word: impl Fn() -> Result<WordId>,
) -> Result<Option<Correction>> {
    let value = || needed(target.value.clone(), "value");
    Ok(Some(match command {
        Command::SetCell => {
            let (column, deprel) =
                (needed(target.column, "column")?, target.deprel.as_deref().map(Into::into));
            let deprel = deprel.filter(|_| column == Column::Head);
            Correction::Cell { word: word()?, column, value: value()?, deprel }
        }
        Command::SetEdge => {
            Correction::Edge { word: word()?, old: target.old.clone(), new: target.value.clone() }
        }
        Command::SetNote => Correction::Note(value()?),
        Command::AcceptAndNext => Correction::Accept(target.proposal.clone()),
        _ => return Ok(None),
    }))
}

pub(super) async fn change_sentence(
    session: &Session,
    excerpt: &Excerpt,
    command: Command,
    target: Target,
) -> Result<Done> {
    let annotation = Annotation::for_command(session, excerpt, &target)?;
    let (change, here, mut done, kept) = {
        let (context, nowhere) = (annotation.context(), || refusal("There is no sentence here"));
        let piece = excerpt.pieces().next().ok_or_else(nowhere)?;
        let view = views(&piece.text, piece.selection, &context).into_iter().next().ok_or_else(nowhere)?;
        let words = target.word.map_or_else(|| view.words_in(piece.selection), |word| vec![word]);
        if let Some(word) = target.word.filter(|&word| view.sentence.row(word).is_none()) {
            return Err(refusal(format!("This sentence has no word {word}")));
        }
        let word = || words.first().copied().ok_or_else(|| refusal("Put the cursor on a word first"));
        let next = excerpt.pieces().nth(1).map(|piece| piece.text).or_else(|| excerpt.next_block());
        let is_text = excerpt.role == Role::Text;
        let is_taken = |id: &str| session.workspace.has_sent_id(excerpt.file, id);
        let selection = Selection {
            span: piece.selection,
            words: words.clone(),
            next: next.as_deref(),
            is_taken: &is_taken,
        };
        let plain = |change| Corrected { change, moved: Vec::new(), kept: None };
        let in_place = |act: &dyn Fn(&View) -> std::result::Result<Corrected, String>| match is_text {
            true => analysis::store(&view, act),
            false => act(&view)
                .map(|corrected| Corrected { change: corrected.change.after(piece.start), ..corrected }),
        };
        let decision = |correction: &Correction| {
            let Correction::Cell { word, column: Column::Head, value, .. } = correction else { return None };
            // In an unreviewed sentence the other words move by being parsed again.
            let head = value
                .parse()
                .ok()
                .filter(|_| target.whole == Some(true) && !view.sentence.is_unreviewed())?;
            analysis::whole_decision(&view, &piece.report().findings, *word, WordId(head))
        };
        let Corrected { change, moved, kept } = match correction(command, &target, word)? {
            Some(correction) if let Some(change) = decision(&correction) => {
                in_place(&|_| Ok(plain(change.clone())))
            }
            Some(correction) => in_place(&|view| analysis::correct(view, &correction)),
            None if command == Command::Reattach && is_text => {
                let deprel = target.deprel.as_deref().map(Into::into);
                analysis::store_head(&view, word()?, head(&target)?, deprel, &context).map(plain)
            }
            None => match operation(command, &target)? {
                Operation::SplitSentence | Operation::JoinSentences if is_text => {
                    Err(ONLY_IN_TREEBANK.to_owned())
                }
                operation if target.reparse == Some(true) => {
                    in_place(&|view| analysis::operate(view, &operation, &selection).map(plain))
                }
                operation => in_place(&|view| operation.perform(view, &selection).map(plain)),
            },
        }
        .map_err(refusal)?;
        let moved = moved.into_iter().map(|(word, column)| Cell { word, column }).collect();
        let done = Done { moved, ..Done::new(&change.title) };
        (change, session.positions(&piece).position(view.span.start), done, kept)
    };
    if command == Command::AcceptAndNext {
        done.next = next_left(session, &target, here, excerpt, &change);
    }
    let done = annotation.change(done, change.edits, Some(here)).await?;
    kept.into_iter().for_each(|(kept, proposed)| session.workspace.note_review(excerpt.file, kept, proposed));
    Ok(done)
}

pub(super) const ONLY_IN_TREEBANK: &str = "This works in a treebank; convert the text to CoNLL-U first";

/// The next sentence to review, where it will be once `change` has been made to the one `here`.
fn next_left(
    session: &Session,
    target: &Target,
    here: Position,
    excerpt: &Excerpt,
    change: &Change,
) -> Option<crate::lsp::messages::Place> {
    let whole = session.excerpt(&target.uri, None)?;
    let mut next = navigation::find(session, &whole, here, None, Destination::Unreviewed)?;
    if let Some(piece) =
        excerpt.pieces().next().filter(|_| excerpt.role == Role::Treebank && next.position > here)
    {
        let count = |text: &str| lines(text).filter(|line| line.ends_with(['\n', '\r'])).count() as u32;
        for edit in &change.edits {
            let old = &piece.text[edit.span.start.index() - piece.start..edit.span.end.index() - piece.start];
            next.position.line = next.position.line + count(&edit.text) - count(old);
        }
    }
    Some(next)
}
