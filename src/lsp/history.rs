//! The edits that commands have made from one document, so that a tree can take them back.
//!
//! The editor has an undo of its own, and the user may type in between. So each step knows the whole
//! text before and after it by a checksum, and applies to no other.

use lsp_types::Position;

use crate::conll::{Edit, Span, apply};

const MOST_STEPS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checksum(usize, u32);

impl Checksum {
    pub fn of(text: &str) -> Self {
        Self(text.len(), crc32fast::hash(text.as_bytes()))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Undo,
    Redo,
}

/// Its first entries are for undoing it, and its second for doing it again.
pub struct Step {
    title: String,
    sentence: Option<Position>,
    applies_to: [Checksum; 2],
    edits: [Vec<Edit>; 2],
    /// Of the plain text, if the edits were to its sibling.
    text: Option<Checksum>,
}

impl Step {
    pub fn new(
        title: &str,
        sentence: Option<Position>,
        before: &str,
        edits: &[Edit],
        text: Option<Checksum>,
    ) -> Self {
        let mut growth = 0_usize;
        let inverse = |edit: &Edit| {
            let (start, old) = (edit.span.start.index().wrapping_add(growth), &before[edit.span.range()]);
            growth = growth.wrapping_add(edit.text.len()).wrapping_sub(old.len());
            Edit { span: Span::new(start..start + edit.text.len()), text: old.to_owned() }
        };
        let (applies_to, edits) = (
            [Checksum::of(&apply(before, edits)), Checksum::of(before)],
            [edits.iter().map(inverse).collect(), edits.to_vec()],
        );
        Self { title: title.to_owned(), sentence, applies_to, edits, text }
    }
}

/// What to do for an undo or a redo.
pub struct Move {
    pub title: String,
    pub sentence: Option<Position>,
    pub edits: Vec<Edit>,
}

#[derive(Default)]
pub struct History {
    steps: Vec<Step>,
    /// How many of the steps are in force.
    done: usize,
    /// The text that the last undo or redo left, unless an edit has been recorded since.
    reached: Option<Checksum>,
}

impl History {
    pub fn record(&mut self, step: Step) {
        self.steps.truncate(self.done);
        self.steps.push(step);
        self.steps.drain(..self.steps.len().saturating_sub(MOST_STEPS));
        (self.done, self.reached) = (self.steps.len(), None);
    }

    /// `Ok(None)` leaves it to the editor's own undo. `annotation` is the treebank, or the sibling of `text`.
    pub fn take(
        &mut self,
        direction: Direction,
        annotation: &str,
        text: Option<Checksum>,
    ) -> Result<Option<Move>, String> {
        let (now, side) = (Checksum::of(annotation), direction as usize);
        let applies =
            |&index: &usize| self.steps[index].applies_to[side] == now && self.steps[index].text == text;
        // The editor's own undo may have passed over some steps, and a failed edit over one.
        let (earlier, later) = ((0..self.done).rev(), self.done..self.steps.len());
        let found = match direction {
            Direction::Undo => earlier.chain(later).find(applies),
            Direction::Redo => later.chain(earlier).find(applies),
        };
        let is_ours = self.reached == Some(now);
        let goes_on = |&index: &usize| !is_ours || (index < self.done) == (direction == Direction::Undo);
        let Some(index) = found.filter(goes_on) else {
            // To the editor our undo was an edit, and its own would bring back what we took away.
            let verb = ["undo", "redo"][side];
            return if is_ours && text.is_none() {
                Err(format!("There is nothing more to {verb} here"))
            } else {
                Ok(None)
            };
        };
        let step = &self.steps[index];
        (self.done, self.reached) = (index + side, Some(step.applies_to[1 - side]));
        let title = format!("{} “{}”", ["Undo", "Redo"][side], step.title);
        Ok(Some(Move { title, sentence: step.sentence, edits: step.edits[side].clone() }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conll::edits_between;

    fn history(texts: &[&str]) -> History {
        let mut history = History::default();
        texts.windows(2).for_each(|pair| {
            history.record(Step::new("", None, pair[0], &edits_between(pair[0], pair[1]), None))
        });
        history
    }

    fn go(history: &mut History, direction: Direction, text: &str) -> Result<Option<String>, String> {
        Ok(history.take(direction, text, None)?.map(|step| apply(text, &step.edits)))
    }

    #[test]
    fn steps_are_taken_back_and_made_again_in_order() {
        let texts = ["a\nb\nc\n", "# x\nä\nb\nd\n", "a\nb\nc\n", "a\n"];
        let mut history = history(&texts);
        for pair in texts.windows(2).rev() {
            assert_eq!(go(&mut history, Direction::Undo, pair[1]), Ok(Some(pair[0].to_owned())));
        }
        assert!(go(&mut history, Direction::Undo, texts[0]).is_err());
        for pair in texts.windows(2) {
            assert_eq!(go(&mut history, Direction::Redo, pair[0]), Ok(Some(pair[1].to_owned())));
        }
    }

    #[test]
    fn typing_and_the_editors_undo_are_left_to_the_editor() {
        let mut history = history(&["1\n", "2\n", "3\n"]);
        assert_eq!(go(&mut history, Direction::Undo, "3 typed\n"), Ok(None));
        assert_eq!(go(&mut history, Direction::Undo, "2\n"), Ok(Some("1\n".to_owned())));
    }
}
