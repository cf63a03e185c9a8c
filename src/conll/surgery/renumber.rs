//! Numbering rows that were typed in, deleted or moved by hand.

use super::draft::Draft;
use super::spacing::Spacing;
use super::{Outcome, refuse};
use crate::conll::Sentence;

impl Sentence {
    /// Numbers the rows in their order. HEAD and DEPS are taken to mean the IDs as they are written now,
    /// and follow their rows. A new row may have any ID, `_` included. If the words still spell `# text`,
    /// `SpaceAfter` is set from it; if they no longer do, it is rewritten.
    pub fn renumber(&self) -> Outcome {
        if self.rows().is_empty() {
            return refuse("There are no rows here");
        }
        let mut draft = Draft::load(self, self.rows().len())?;
        // No row comes or goes here, and what was typed by hand is not known.
        draft.layers.clear();
        if draft.words().is_empty() {
            return refuse("There are no words here");
        }
        for (token, gap) in draft.gaps_in_text(&draft.order).unwrap_or_default() {
            if gap.is_empty() == draft.records_space(token) {
                draft.set_spacing(token, Spacing::new(!gap.is_empty()));
                draft[token].gap = gap;
            }
        }
        // With sound IDs no row has come or gone, and a text that disagrees is a fault of its own.
        let is_sound = self.is_readable() && draft.words().len() == self.words().len();
        if !draft.was_aligned && !is_sound {
            (draft.was_aligned, draft.spelled) = (true, Vec::new());
        }
        draft.finish()
    }
}
