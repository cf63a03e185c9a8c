//! Who analyses what, and when the editor hears of it.
//!
//! One thread answers edits and publishes. The others work through whatever else is pending, so an
//! edit never waits for a first pass.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::MutexGuard;

use super::document::{Document, Role, Stage};
use super::job::{Batch, Job, Outcome};
use super::listing::Listing;
use super::state::State;
use super::{Event, FileId, Workspace};
use crate::analysis::{Place, Rival, SentenceKey};

/// About twenty sentences: short enough to be superseded cheaply, long enough to leave the lock free.
const BATCH_BYTES: usize = 24 * 1024;
/// With no more blocks than this pending, an edit's findings wait for all of them.
const FEW: usize = 32;
/// How many sentences have their rivals looked up in one hold of the lock.
const RECHECKS: usize = 64;
/// How often a pass under way publishes what it has, and reports its progress.
const PUBLISH_EVERY: Duration = Duration::from_millis(250);
const STATUS_EVERY: Duration = Duration::from_millis(100);

impl State {
    pub fn batch(&self, file: FileId, indices: impl IntoIterator<Item = usize>) -> Option<Batch> {
        let document = self.documents.get(&file)?;
        let job = |index: usize| {
            let block = &document.buffer.blocks[index];
            Job::new(block.id, document.buffer.bytes(index), &block.results)
        };
        Some(Batch {
            file,
            ticket: self.next_ticket,
            rope: document.buffer.rope(),
            context: self.context(document)?,
            jobs: indices.into_iter().map(job).collect(),
            is_analysed: document.is_analysed(),
            is_for_editor: self.is_for_editor,
            labels: Arc::clone(&self.labels),
        })
    }

    /// Hands out the blocks that `next` picks, up to a batch.
    fn take(&mut self, file: FileId, next: impl Fn(&mut Document) -> Option<usize>) -> Option<Batch> {
        self.advisor.as_ref()?;
        self.next_ticket = self.next_ticket.wrapping_add(1);
        let (ticket, document) = (self.next_ticket, self.document(file));
        let (mut indices, mut bytes) = (Vec::new(), 0);
        while bytes < BATCH_BYTES
            && let Some(index) = next(document)
        {
            document.update(index, |results| results.stage = Stage::Taken(ticket));
            bytes += document.buffer.bytes(index).len();
            indices.push(index);
        }
        if indices.is_empty() { None } else { self.batch(file, indices) }
    }

    fn take_urgent(&mut self) -> Option<Batch> {
        let edited =
            self.documents.iter().filter(|(_, document)| document.is_edited && document.is_workable());
        let files: Vec<FileId> = edited.map(|(&file, _)| file).collect();
        if !files.is_empty() {
            self.recheck_some();
        }
        let next = |document: &mut Document| match document.pending.len() {
            0..=FEW => document.pending.first().copied(),
            _ => document.next_edited(),
        };
        files.into_iter().find_map(|file| self.take(file, next))
    }

    fn take_background(&mut self) -> Option<Batch> {
        // Only the thread that publishes may take an edited block, or it could answer the edit without it.
        let has_work = |document: &Document| {
            !document.pending.is_empty()
                && document.is_workable()
                && document.next_edited().is_none()
                && !(document.is_edited && document.is_sampled())
        };
        let open =
            self.documents.iter().filter(|(_, document)| document.version.is_some() && has_work(document));
        let nearest_done =
            self.is_for_editor.then(|| open.min_by_key(|(_, document)| document.pending.len()));
        // Starting over from the first file each time would be quadratic in a folder of many.
        let mut in_turn = self.documents.range(self.turn..).chain(self.documents.range(..self.turn));
        let (&file, _) =
            nearest_done.flatten().or_else(|| in_turn.find(|(_, document)| has_work(document)))?;
        self.turn = file;
        self.take(file, Document::next_pending)
    }

    fn commit(&mut self, batch: &Batch, outcomes: Vec<Outcome>) {
        let Some(document) = self.documents.get_mut(&batch.file) else { return };
        let was_sampled = document.is_sampled();
        for (job, Outcome { facts, fit, doubts, report }) in batch.jobs.iter().zip(outcomes) {
            let is_current =
                |&index: &usize| document.buffer.blocks[index].results.stage == Stage::Taken(batch.ticket);
            let Some(index) = document.buffer.index_of(job.id).filter(is_current) else { continue };
            if let Some(new) = &facts {
                let (old, key) = (
                    document.buffer.blocks[index].results.facts.as_deref(),
                    SentenceKey(batch.file.0, job.id),
                );
                if old.is_none_or(|old| old.summary != new.summary) {
                    document.remarks = None;
                }
                if let Some(scheme) = document.indexed_as {
                    self.index.replace(key, old.map(|old| &old.mentions), &new.mentions, scheme);
                    self.recheck.extend(old.map(|_| key));
                }
            }
            let (score, report) = (report.score, Some(report).filter(|report| !report.findings.is_empty()));
            document.judged += usize::from(batch.is_analysed);
            document.has_news |= document.update(index, |results| {
                // The model's findings are hidden while it has no doubts on record for their block.
                let is_unveiled = report.is_some() && results.doubts.is_none() && doubts.is_some();
                let is_news = is_unveiled || results.report.as_deref() != report.as_ref();
                if facts.is_some() {
                    (results.facts, results.fit) = (facts.map(Arc::new), None);
                }
                results.fit = fit.map(Box::new).or(results.fit.take());
                results.doubts = doubts.or(results.doubts.take());
                (results.stage, results.is_read, results.score, results.report) =
                    (Stage::Done, true, score, report.map(Arc::new));
                is_news
            });
        }
        document.has_news |= document.remarks.is_none() || !was_sampled;
        self.reassess(batch.file);
    }

    /// Whether the index holds the present text of every document.
    fn is_indexed(&self) -> bool {
        // Files are read in order, so the last is the likeliest to say no.
        self.documents.values().rev().all(|document| {
            document.indexed_as.is_none() || document.totals.read == document.buffer.blocks.len()
        })
    }

    /// Looks up some sentences' rivals, and has those whose rivals have changed reported again.
    /// While the index is still filling that would be in vain. Returns whether it did anything.
    fn recheck_some(&mut self) -> bool {
        if self.index.is_disturbed() && self.is_indexed() {
            let urgent = std::mem::replace(&mut self.recheck, self.index.take_disturbed());
            self.recheck.extend(urgent);
        }
        let keys = self.recheck.split_off(self.recheck.len().saturating_sub(RECHECKS));
        for &SentenceKey(file, id) in &keys {
            let Some(document) = self.documents.get(&FileId(file)) else { continue };
            let Some(index) = document.buffer.index_of(id) else { continue };
            let known = &document.buffer.blocks[index].results;
            let order = |Place { sentence: SentenceKey(file, id), word }| {
                let other = self.documents.get(&FileId(file))?;
                Some((other.name.shown.as_str(), other.buffer.index_of(id), word))
            };
            let filed = known.facts.as_ref().filter(|_| known.is_read).zip(document.indexed_as);
            let rivals: Vec<Rival> = filed
                .map(|(facts, scheme)| self.index.rivals(&facts.mentions, scheme, &self.labels, order))
                .unwrap_or_default();
            if known.rivals.as_deref().unwrap_or_default() != rivals {
                let document = self.document(FileId(file));
                let is_analysed = document.is_analysed();
                document.update(index, |results| {
                    results.rivals = (!rivals.is_empty()).then(|| rivals.into());
                    results.stage = if is_analysed { Stage::Pending } else { results.stage };
                });
            }
        }
        !keys.is_empty()
    }

    /// Whether nothing that is under way can still change this document's findings.
    pub fn is_settled(&self, document: &Document) -> bool {
        let is_index_quiet = || {
            !self.is_scanning && self.recheck.is_empty() && !self.index.is_disturbed() && self.is_indexed()
        };
        document.role == Role::Unserved
            || document.is_linked && document.is_done() && (document.indexed_as.is_none() || is_index_quiet())
    }

    /// The findings that are due to the editor, or else when some will be.
    fn take_publication(&mut self) -> Result<Listing, Option<Instant>> {
        if let Some(name) = self.closed.pop() {
            return Ok(Listing::empty(name, None));
        }
        let due = |document: &Document| {
            // A few sentences in other hands are worth waiting for, and so is knowing whether the model fits.
            let unfinished = document.buffer.blocks.len() - document.totals.done;
            let is_answered = document.is_edited && document.is_sampled() && !(1..=FEW).contains(&unfinished);
            if is_answered || self.is_settled(document) {
                document.published
            } else {
                document.published + PUBLISH_EVERY
            }
        };
        let has_news =
            |document: &Document| document.has_news && document.version.is_some() && document.is_linked;
        let waiting = self.documents.iter().filter(|(_, document)| has_news(document));
        let (_, time, file) =
            waiting.map(|(&file, document)| (!document.is_edited, due(document), file)).min().ok_or(None)?;
        if time > Instant::now() {
            return Err(Some(time));
        }
        let document = self.document(file);
        (document.is_edited, document.has_news, document.published) = (false, false, Instant::now());
        Ok(self.listing(file, Some(super::listing::MOST_DIAGNOSTICS)))
    }
}

impl Workspace {
    /// Does one piece of pending work, if there is any.
    fn step(&self, state: &mut MutexGuard<State>) -> bool {
        if state.recheck_some() {
            MutexGuard::bump(state);
            return true;
        }
        let Some(batch) = state.take_background() else { return false };
        let outcomes = MutexGuard::unlocked(state, || batch.run());
        state.commit(&batch, outcomes);
        true
    }

    /// Analyses all that is pending, on the current thread pool.
    pub fn settle(&self) {
        let busy = parking_lot::Mutex::new(rayon::current_num_threads());
        // Another thread's results may give an idle one more to do.
        rayon::broadcast(|_| {
            let mut state = self.state.lock();
            loop {
                while self.step(&mut state) {
                    self.back.notify_all();
                }
                *busy.lock() -= 1;
                if *busy.lock() > 0 {
                    self.back.wait(&mut state);
                }
                if *busy.lock() == 0 {
                    self.back.notify_all();
                    return;
                }
                *busy.lock() += 1;
            }
        });
    }

    pub(super) fn work_in_background(&self) {
        let mut state = self.state.lock();
        loop {
            if self.step(&mut state) {
                self.front.notify_all();
                self.back.notify_all();
            } else {
                self.back.wait(&mut state);
            }
        }
    }

    pub(super) fn answer_edits(&self) {
        let (mut told, mut told_at) = (None, Instant::now());
        let mut state = self.state.lock();
        loop {
            if let Some(batch) = state.take_urgent() {
                let outcomes = MutexGuard::unlocked(&mut state, || batch.run());
                state.commit(&batch, outcomes);
                continue;
            }
            let mut wake = match state.take_publication() {
                Ok(listing) => {
                    state.is_publishing = true;
                    MutexGuard::unlocked(&mut state, || self.tell(Event::Findings(listing)));
                    state.is_publishing = false;
                    self.back.notify_all();
                    continue;
                }
                Err(time) => time,
            };
            let status = state.status();
            if status != told {
                let due = told_at + STATUS_EVERY;
                if due <= Instant::now() {
                    (told, told_at) = (status.clone(), Instant::now());
                    MutexGuard::unlocked(&mut state, || {
                        status.map(|status| self.tell(Event::Status(status)))
                    });
                    continue;
                }
                wake = Some(wake.map_or(due, |time| time.min(due)));
            }
            self.back.notify_all();
            match wake {
                Some(time) => drop(self.front.wait_until(&mut state, time)),
                None => self.front.wait(&mut state),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Unit;
    use crate::conll::Line;
    use crate::workspace::tests::SAMPLE;
    use crate::workspace::{Cursor, Settings};

    /// The test plays each thread in turn, so that the background comes first and never finishes.
    #[test]
    fn an_edit_is_answered_whatever_the_first_pass_holds() {
        for batches_done in [0, 1, 8] {
            let workspace = Workspace::new(None, Settings::default());
            let file = workspace.open("untitled:a".into(), None, true, 1, &SAMPLE.repeat(200));
            let finish = |state: &mut State, batch: Batch| state.commit(&batch, batch.run());
            for _ in 0..batches_done {
                let state = &mut *workspace.state.lock();
                let batch = state.take_background().unwrap();
                finish(state, batch);
            }
            let line = SAMPLE.lines().position(|line| line.contains("7\tcase")).unwrap();
            let column = SAMPLE.lines().nth(line).unwrap().find("7\tcase").unwrap();
            let cursor = Cursor { line: Line(line as u32), column: column as u32 };
            workspace.change(file, 2, Unit::Utf8, [(Some(cursor..cursor), "7")].into_iter());

            let state = &mut *workspace.state.lock();
            while state.take_background().is_some() {}
            while let Some(batch) = state.take_urgent() {
                finish(state, batch);
            }
            state.document(file).published -= PUBLISH_EVERY;
            let answer = state.take_publication().unwrap();
            assert!(
                answer.findings.iter().any(|listed| listed.finding().code.name() == "unknown-head"),
                "after {batches_done} batches"
            );
            assert!(state.take_background().is_some(), "the pass goes on");
        }
    }
}
