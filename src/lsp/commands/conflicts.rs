//! The commands that resolve a merge conflict, and moving through a document that has some.

use lsp_types::Position;
use tower_lsp::jsonrpc::{Error, Result};

use super::annotation::Annotation;
use super::navigation;
use crate::analysis::{Merge, Portion, Taken};
use crate::conll::{Conflict, Line, WordId, lines};
use crate::lsp::conflict::InConflict;
use crate::lsp::convert::PositionMap;
use crate::lsp::messages::{Destination, Done, Place, Scope, Target};
use crate::lsp::session::Session;
use crate::lsp::transport::refusal;
use crate::workspace::Excerpt;

const NO_CONFLICT: &str =
    "There is no merge conflict here. One needs the lines <<<<<<<, ======= and >>>>>>>, in that order";

pub(super) fn is_in_conflict(excerpt: &Excerpt) -> bool {
    let Some((text, piece)) = excerpt.conflicted_text().zip(excerpt.pieces().next()) else { return false };
    Conflict::all(&text).iter().any(|conflict| conflict.bytes().contains(&piece.start))
}

pub(super) async fn take_side(session: &Session, excerpt: &Excerpt, target: Target) -> Result<Done> {
    let side = target.side.ok_or_else(|| Error::invalid_params("The argument needs a `side`"))?;
    let (Taken { change, line }, start, word) = {
        let text = excerpt.conflicted_text().unwrap_or_default();
        let here = InConflict::at_cursor(session, excerpt, &text).ok_or_else(|| refusal(NO_CONFLICT))?;
        let word = target.word.or(here.word());
        let portion = match (target.scope, word, target.column) {
            (None | Some(Scope::Sentence), ..) => Portion::Sentence,
            (_, None, _) => return Err(refusal("Put the cursor on a word first")),
            (_, Some(word), None) => Portion::Word(word),
            (_, Some(word), Some(column)) => Portion::Cell(word, column),
        };
        (here.take(side, portion).map_err(refusal)?, here.whole_range().start, word)
    };
    let done = Annotation::of(session, excerpt, &target.uri)?
        .change(Done::new(change.title), change.edits, Some(start))
        .await?;
    Ok(Done { next: Some(Place { position: Position::new(line.0, 0), word }), ..done })
}

/// A sentence of a conflict, as a place to go to.
struct Stop {
    position: Position,
    differs: bool,
    /// Its first differing word.
    word: Option<WordId>,
}

/// One conflict's lines and sentences.
struct Stops<'a> {
    merge: Merge<'a>,
    positions: PositionMap<'a>,
}

impl Stops<'_> {
    fn stop(&self, index: usize) -> Option<Stop> {
        let versions = self.merge.sentences().get(index)?;
        let position = self.positions.position(self.merge.span(index).start);
        Some(Stop { position, differs: versions.differ(), word: versions.next_differing(None) })
    }

    fn index_at(&self, position: Position) -> usize {
        let conflict = self.merge.conflict();
        let before = lines(conflict.text()).take((position.line - conflict.first_line().0) as usize);
        self.merge.find(before.map(str::len).sum()).0
    }

    fn first_difference(&self, from: usize) -> Option<Place> {
        let stop = (from..).map_while(|index| self.stop(index)).find(|stop| stop.differs)?;
        Some(Place { position: stop.position, word: stop.word })
    }
}

fn line_after(conflict: &Conflict) -> Line {
    conflict.first_line().plus(lines(conflict.text()).count())
}

/// As `navigation::find`, but a sentence that both sides have is one stop, and while there are conflicts
/// their differences are the doubts.
pub(super) fn find(
    session: &Session,
    whole: &Excerpt,
    from: Position,
    word: Option<WordId>,
    to: Destination,
) -> Option<Place> {
    let by_blocks = |from| navigation::find(session, whole, from, word, to);
    let (text, dialect) = (whole.conflicted_text().unwrap_or_default(), whole.context().dialect.clone());
    let conflicts = Conflict::all(&text);
    let Some(dialect) = dialect.filter(|_| !conflicts.is_empty() && to != Destination::Unreviewed) else {
        return by_blocks(from);
    };
    let stops = |index: usize| {
        let conflict = conflicts[index].clone();
        let positions = PositionMap::new(conflict.text(), conflict.first_line(), session.supports.unit);
        Stops { merge: Merge::new(conflict, &dialect), positions }
    };
    let begun = |at: Position| conflicts.partition_point(|one| one.first_line().0 <= at.line);
    let around =
        |at: Position| begun(at).checked_sub(1).filter(|&index| at.line < line_after(&conflicts[index]).0);
    let here = around(from).map(stops).map(|stops| (stops.index_at(from), stops));
    if to == Destination::Doubt {
        let near =
            here.and_then(|(index, stops)| match stops.merge.sentences()[index].next_differing(word) {
                Some(word) => Some(Place { position: stops.stop(index)?.position, word: Some(word) }),
                None => stops.first_difference(index + 1),
            });
        let mut others = (begun(from)..conflicts.len()).chain(0..begun(from));
        return near.or_else(|| others.find_map(|index| stops(index).first_difference(0)));
    }
    let is_next = to == Destination::Next;
    let place = |stop: Stop| Place { position: stop.position, word: None };
    let found = match here {
        None => by_blocks(from)?,
        Some((index, stops)) => {
            if let Some(stop) = stops.stop(if is_next { index + 1 } else { index.wrapping_sub(1) }) {
                return Some(place(stop));
            }
            let conflict = stops.merge.conflict();
            by_blocks(Position::new(
                if is_next { line_after(conflict).0 - 1 } else { conflict.first_line().0 },
                0,
            ))?
        }
    };
    let Some(entered) = around(found.position).map(stops) else { return Some(found) };
    entered.stop(if is_next { 0 } else { entered.merge.sentences().len() - 1 }).map(place)
}
