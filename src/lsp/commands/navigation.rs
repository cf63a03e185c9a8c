//! Going from one sentence of a document to another.

use lsp_types::Position;

use crate::analysis::{Proposal, View, is_left, views};
use crate::conll::{Span, WordId};
use crate::lsp::messages::{Destination, Place};
use crate::lsp::session::Session;
use crate::workspace::{Excerpt, Piece};

/// Only so many unreviewed sentences are read in search of a doubt; the next is then taken for one.
const MOST_READ: usize = 20;

/// The place to go to from a word of the sentence at `from`.
pub(super) fn find(
    session: &Session,
    whole: &Excerpt,
    from: Position,
    word: Option<WordId>,
    to: Destination,
) -> Option<Place> {
    let (count, here) = (whole.len(), whole.piece_at(crate::conll::Line(from.line))?);
    let sentences = |index: usize| {
        let piece = whole.piece(index);
        let all = views(&piece.text, Span::new(0..piece.text.len()), whole.context());
        let positions = session.positions(&piece);
        let all = all.into_iter().filter(|view| !view.sentence.words().is_empty());
        all.map(|view| (index, positions.position(view.span.start), view)).collect::<Vec<_>>()
    };
    let mut earlier = sentences(here);
    let later = earlier.split_off(earlier.partition_point(|entry| entry.1 <= from));
    let current = earlier.pop();
    let place = |position, word| Place { position, word };
    if to == Destination::Previous {
        let before = (0..here).rev().flat_map(|index| sentences(index).into_iter().rev());
        return earlier.into_iter().rev().chain(before).next().map(|entry| place(entry.1, None));
    }
    let mut after = later.into_iter().chain((here + 1..count).flat_map(sentences));
    if to == Destination::Next {
        return after.next().map(|entry| place(entry.1, None));
    }
    let mut others = after.chain((0..here).flat_map(sentences)).chain(earlier);
    if to == Destination::Unreviewed {
        return others.find(|entry| is_left(&entry.2.sentence)).map(|entry| place(entry.1, None));
    }
    let mut read = 0;
    let mut doubt = |(index, position, view): &(usize, Position, View), after: Option<WordId>| {
        read += usize::from(is_left(&view.sentence));
        let first = || doubted(&whole.piece(*index), view).into_iter().find(|&word| Some(word) > after);
        let word = if read > MOST_READ { None } else { Some(first()?) };
        Some(place(*position, word))
    };
    let in_current = current.as_ref().and_then(|entry| doubt(entry, word));
    in_current.or_else(|| others.find_map(|entry| doubt(&entry, None))).or_else(|| doubt(&current?, None))
}

/// The words that a finding questions, or that the model is unsure of.
fn doubted(piece: &Piece, view: &View) -> Vec<WordId> {
    let (proposal, report) = (Proposal::of(view), piece.report());
    let unsure = proposal.unsure(&view.context.proposer);
    let is_doubted = |&(id, unsure): &(WordId, crate::analysis::Columns)| {
        !unsure.is_empty() || proposal.doubts_on(view, id, &report.findings).next().is_some()
    };
    view.ids().zip(unsure).filter(is_doubted).map(|(id, _)| id).collect()
}
