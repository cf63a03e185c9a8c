//! Telling sentences what the rest of their project says of them, a few at a time.

use super::files::Files;
use super::index::Index;
use super::queue::Queue;
use crate::analysis::Labels;
use crate::project::Root;

/// How many sentences are looked up in one hold of the lock, for their variants and in the counts.
const VARIANT_LOOKUPS: usize = 32;
const USAGE_LOOKUPS: usize = 8;

/// One hold of the lock, for one project.
pub struct Lookups<'a> {
    pub root: &'a Root,
    pub index: &'a mut Index,
    /// Whether the index has all of the project's text.
    pub is_complete: bool,
    pub files: &'a mut Files,
    pub queue: &'a mut Queue,
}

impl Lookups<'_> {
    /// Has the sentences for which the answer has changed reported again. Returns whether it did anything.
    pub fn run(mut self, labels: &Labels, is_urgent: bool) -> bool {
        self.variants(labels) | self.usage(is_urgent)
    }

    fn variants(&mut self, labels: &Labels) -> bool {
        let due = self.index.variants().take_due(VARIANT_LOOKUPS, self.is_complete);
        for &key in &due {
            let Some((id, block)) = self.files.find(key) else { continue };
            let file = &self.files[id];
            let Some((occurrences, scheme)) = file.occurrences(block).filter(|_| file.root() == self.root)
            else {
                continue;
            };
            let variants =
                self.index.variants().variants(occurrences, scheme, labels, |place| self.files.order(place));
            if self.files[id].set_variants(block, variants) && self.files[id].is_analysed() {
                self.queue.redo(id, block);
            }
        }
        !due.is_empty()
    }

    /// Counts of a part of the project would only mislead, so this waits for the whole.
    fn usage(&mut self, is_urgent: bool) -> bool {
        if !self.is_complete {
            return false;
        }
        let mut has_worked = self.index.usage().settle();
        for _ in 0..USAGE_LOOKUPS {
            let Some((key, evidence)) =
                self.index.usage().look_up(is_urgent, |place| self.files.order(place))
            else {
                break;
            };
            has_worked = true;
            let Some((id, block)) = self.files.find(key) else { continue };
            if self.files[id].set_evidence(block, evidence) && self.files[id].is_analysed() {
                self.queue.redo(id, block);
            }
        }
        has_worked
    }
}
