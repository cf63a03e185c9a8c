//! One file: its text, what is known of each block, and what is still to do.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::buffer::{Block, Buffer};
use super::job::Facts;
use super::listing::Remark;
use super::stamp::Stamp;
use crate::analysis::{Gold, Kept, Report, Rival, Score};
use crate::conll::{Dialect, Fault, Scheme, SchemeEvidence};
use crate::model::{Doubt, Fit, Mismatch};

/// How many sentences, spread over a document, are judged before the model is believed on it.
const SAMPLE: usize = 128;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub path: Option<PathBuf>,
    /// How the editor that has it open spells it.
    pub uri: Option<String>,
    /// How findings spell it.
    pub shown: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Treebank,
    Text,
    /// Plain text that the user has not opted in.
    Unserved,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    Pending,
    /// In the hands of the job with this ticket.
    Taken(u32),
    Done,
}

/// What is known of one block.
#[derive(Default)]
pub struct Results {
    pub stage: Stage,
    /// Whether `facts` and `fit` describe the present text. An edit leaves the old ones in the totals
    /// until the new ones come, so that a keystroke cannot sway the scheme or the model's fit.
    pub is_read: bool,
    pub facts: Option<Arc<Facts>>,
    pub fit: Option<Box<Fit>>,
    pub doubts: Option<Arc<[Doubt]>>,
    pub rivals: Option<Arc<[Rival]>>,
    pub score: Score,
    /// `None` if there are no findings. It stays on show while a new one is made.
    pub report: Option<Arc<Report>>,
}

/// Sums over a document's blocks.
#[derive(Default)]
pub struct Totals {
    pub done: usize,
    pub read: usize,
    pub sentences: usize,
    pub evidence: SchemeEvidence,
    pub fit: Fit,
    pub score: Score,
}

impl Totals {
    fn add(&mut self, results: &Results) {
        self.done += usize::from(results.stage == Stage::Done);
        self.read += usize::from(results.is_read);
        self.score += results.score;
        self.fit += results.fit.as_deref().copied().unwrap_or_default();
        if let Some(facts) = &results.facts {
            self.sentences += facts.sentences;
            self.evidence += facts.summary.as_ref().map(|summary| summary.evidence()).unwrap_or_default();
        }
    }

    fn remove(&mut self, results: &Results) {
        self.done -= usize::from(results.stage == Stage::Done);
        self.read -= usize::from(results.is_read);
        self.score -= results.score;
        self.fit -= results.fit.as_deref().copied().unwrap_or_default();
        if let Some(facts) = &results.facts {
            self.sentences -= facts.sentences;
            self.evidence -= facts.summary.as_ref().map(|summary| summary.evidence()).unwrap_or_default();
        }
    }
}

pub struct Document {
    pub name: Arc<Name>,
    pub role: Role,
    pub buffer: Buffer<Results>,
    pub totals: Totals,
    pub pending: BTreeSet<usize>,
    /// The block of the last edit.
    pub focus: usize,
    /// How many blocks of the sample have been handed out, and how many blocks have come back since.
    pub sampled: usize,
    pub judged: usize,

    pub dialect: Dialect,
    pub scheme: Scheme,
    pub mismatch: Option<Mismatch>,
    /// The scheme under which its sentences are in the index of annotations, if they are.
    pub indexed_as: Option<Scheme>,
    /// The findings about the file as a whole, or `None` if they must be worked out again.
    pub remarks: Option<Vec<Remark>>,

    /// The editor's version, while it is open there.
    pub version: Option<i32>,
    /// Counts changes to the text.
    pub revision: u64,
    /// The file as it was when last read.
    pub stamp: Option<Stamp>,
    pub encoding_fault: Option<Fault>,
    /// Whether the editor opened it as plain text.
    pub is_plain: bool,
    /// Whether somebody wants its findings, and whether its gold file and kept annotations are there.
    pub is_asked_for: bool,
    pub is_linked: bool,
    /// Whether it is another treebank's gold file, and whether any document compares with its buffer.
    pub is_gold: bool,
    pub is_read_as_gold: bool,
    pub chosen_gold: Option<PathBuf>,
    pub chosen_service: Option<bool>,
    pub gold: Option<Arc<Gold>>,
    pub kept: Arc<Kept>,

    /// Whether the editor waits for the findings of an edit, and whether it lacks any at all.
    pub is_edited: bool,
    pub has_news: bool,
    /// When its findings were last published, or when the work began that the next ones wait for.
    pub published: Instant,
}

impl Document {
    pub fn new(name: Name, role: Role, text: &str) -> Self {
        let buffer = Buffer::new(text);
        Self {
            name: Arc::new(name),
            role,
            pending: (0..buffer.blocks.len()).collect(),
            buffer,
            totals: Totals::default(),
            focus: 0,
            sampled: 0,
            judged: 0,
            dialect: Dialect::detect(text),
            scheme: Scheme::default(),
            mismatch: None,
            indexed_as: None,
            remarks: None,
            version: None,
            revision: 0,
            stamp: None,
            encoding_fault: None,
            is_plain: false,
            is_asked_for: false,
            is_linked: false,
            is_gold: false,
            is_read_as_gold: false,
            chosen_gold: None,
            chosen_service: None,
            gold: None,
            kept: Arc::default(),
            is_edited: false,
            has_news: false,
            published: Instant::now(),
        }
    }

    pub fn begin_serving(&mut self, name: Name, version: i32, is_treebank: bool) {
        (self.name, self.version, self.is_plain) = (Arc::new(name), Some(version), !is_treebank);
        (self.is_asked_for, self.is_linked, self.stamp) = (true, false, None);
        (self.has_news, self.published, self.focus) = (is_treebank, Instant::now(), 0);
    }

    /// Whether jobs make its findings, and not just its entries in the index.
    pub fn is_analysed(&self) -> bool {
        self.is_asked_for && self.is_linked && self.role != Role::Unserved
    }

    pub fn is_workable(&self) -> bool {
        self.role != Role::Unserved && (self.is_linked || !self.is_asked_for)
    }

    pub fn is_done(&self) -> bool {
        self.role == Role::Unserved || self.totals.done == self.buffer.blocks.len()
    }

    /// Whether enough of it has been judged to tell if the model fits.
    pub fn is_sampled(&self) -> bool {
        self.judged >= SAMPLE
    }

    pub fn restart_sample(&mut self) {
        (self.sampled, self.judged) = (0, 0);
    }

    pub fn finish_sample(&mut self) {
        (self.sampled, self.judged) = (SAMPLE, SAMPLE);
    }

    /// A pending block of the edit that the editor waits for. An edit may have split its block in two.
    pub fn next_edited(&self) -> Option<usize> {
        self.pending.range(self.focus..self.focus + 2).next().copied().filter(|_| self.is_edited)
    }

    /// The pending block to work on next: the sample's, and then the nearest to the last edit.
    pub fn next_pending(&mut self) -> Option<usize> {
        let mut centre = self.focus;
        if self.sampled < SAMPLE && self.is_analysed() {
            centre = self.sampled * self.buffer.blocks.len() / SAMPLE;
            self.sampled += 1;
        }
        let (before, after) = (self.pending.range(..centre).next_back(), self.pending.range(centre..).next());
        after.into_iter().chain(before).copied().min_by_key(|index| index.abs_diff(centre))
    }

    /// Changes a block's results, and keeps the totals and the pending set in step.
    pub fn update<T>(&mut self, index: usize, change: impl FnOnce(&mut Results) -> T) -> T {
        let results = &mut self.buffer.blocks[index].results;
        self.totals.remove(results);
        let outcome = change(results);
        self.totals.add(results);
        match results.stage {
            Stage::Pending => self.pending.insert(index),
            _ => self.pending.remove(&index),
        };
        outcome
    }

    /// Has every block analysed again, after `forget` has dropped what is no longer true of it.
    pub fn redo(&mut self, forget: impl Fn(&mut Results)) {
        if self.is_done() {
            self.published = Instant::now();
        }
        self.totals = Totals::default();
        for Block { results, .. } in &mut self.buffer.blocks {
            results.stage = Stage::Pending;
            forget(results);
            self.totals.add(results);
        }
        self.pending = (0..self.buffer.blocks.len()).collect();
        self.remarks = None;
        self.has_news |= self.role != Role::Unserved;
    }

    /// Returns the blocks that are gone.
    pub fn edit(&mut self, bytes: Range<usize>, text: &str) -> Vec<Block<Results>> {
        let splice = self.buffer.edit(bytes.clone(), text);
        self.revision += 1;
        if splice.is_reordered {
            let later = self.pending.split_off(&splice.old.start);
            self.pending.extend(
                splice.new.clone().filter(|&index| self.buffer.blocks[index].results.stage == Stage::Pending),
            );
            self.pending
                .extend(later.range(splice.old.end..).map(|index| index - splice.old.end + splice.new.end));
            self.remarks = None;
        }
        splice.removed.iter().for_each(|block| self.totals.remove(&block.results));
        for &index in &splice.changed {
            self.update(index, |results| {
                (results.stage, results.is_read) = (Stage::Pending, false);
                (results.doubts, results.rivals, results.report) = (None, None, None);
            });
        }
        self.focus = splice.changed.first().copied().unwrap_or(splice.new.start);
        if splice.changed.len() > SAMPLE / 4 {
            self.restart_sample();
        }
        if self.remarks.iter().flatten().any(|remark| splice.changed.contains(&remark.block)) {
            self.remarks = None;
        }
        if bytes.start <= Dialect::DETECTED_FROM && self.role == Role::Treebank {
            let dialect = Dialect::detect(&self.buffer.start(Dialect::DETECTED_FROM));
            if dialect != self.dialect {
                self.dialect = dialect;
                self.redo(|results| (results.is_read, results.doubts, results.rivals) = (false, None, None));
            }
        }
        splice.removed
    }
}
