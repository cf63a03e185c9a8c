//! A snapshot of some blocks of a document, for answering a request outside the lock.

use std::ops::Range;
use std::sync::Arc;

use super::buffer::Cursor;
use super::document::{Name, Role, Stage};
use super::job::{Batch, Job};
use super::listing::Remark;
use super::settings::Hints;
use super::{FileId, Workspace};
use crate::analysis::{Context, Finding, Report, Score, Unit, View, views};
use crate::conll::{Cause, Line, Span};

pub struct Excerpt {
    pub file: FileId,
    pub name: Arc<Name>,
    pub version: Option<i32>,
    pub role: Role,
    pub hints: Hints,
    /// The document's agreement with its gold file, if it has one.
    pub score: Option<Score>,
    batch: Batch,
    /// For each job: its first line, and its report if that is up to date.
    known: Vec<(Line, Option<Arc<Report>>)>,
    first_block: usize,
    remarks: Vec<Remark>,
    selection: Range<usize>,
    next: Option<Range<usize>>,
}

/// One block of an excerpt.
pub struct Piece<'a> {
    pub text: String,
    pub first_line: Line,
    /// The part of the requested range that lies in it.
    pub selection: Span,
    excerpt: &'a Excerpt,
    index: usize,
}

impl Workspace {
    /// The blocks that a range touches, or all of them. `None` for a document that is not there.
    pub fn excerpt(&self, file: FileId, range: Option<Range<Cursor>>, unit: Unit) -> Option<Excerpt> {
        let state = self.state.lock();
        let document = state.documents.get(&file)?;
        let buffer = &document.buffer;
        let (start, end) = match range {
            Some(range) => (range.start.min(range.end), range.start.max(range.end)),
            None => (Cursor::default(), Cursor { line: Line(u32::MAX), column: 0 }),
        };
        // A selection of whole lines ends at the start of the next.
        let last_line = Line(end.line.0 - u32::from(end.column == 0 && end.line > start.line));
        let is_within = document.role != Role::Unserved && start.line.0 < buffer.line_count();
        let indices = if is_within {
            buffer.index_at(start.line)..buffer.blocks.len().min(buffer.index_at(last_line) + 1)
        } else {
            0..0
        };
        let nothing = Arc::new(Report::default());
        let known = buffer.blocks[indices.clone()].iter().map(|block| {
            let is_current = block.results.stage == Stage::Done && document.is_analysed();
            (
                block.first_line,
                is_current.then(|| Arc::clone(block.results.report.as_ref().unwrap_or(&nothing))),
            )
        });
        Some(Excerpt {
            file,
            name: Arc::clone(&document.name),
            version: document.version,
            role: document.role,
            hints: state.settings.hints.unwrap_or_default(),
            score: document.gold.as_ref().map(|_| document.totals.score),
            batch: Batch { is_analysed: true, ..state.batch(file, indices.clone())? },
            known: known.collect(),
            first_block: indices.start,
            remarks: document
                .remarks
                .iter()
                .flatten()
                .filter(|remark| indices.contains(&remark.block))
                .cloned()
                .collect(),
            selection: buffer.offset(start, unit)..buffer.offset(end, unit),
            next: (indices.end < buffer.blocks.len()).then(|| buffer.bytes(indices.end)),
        })
    }

    pub fn line_count(&self, file: FileId) -> u32 {
        self.state.lock().documents.get(&file).map_or(0, |document| document.buffer.line_count())
    }

    pub fn has_sent_id(&self, file: FileId, id: &str) -> bool {
        let state = self.state.lock();
        let mut facts = state
            .documents
            .get(&file)
            .into_iter()
            .flat_map(|document| &document.buffer.blocks)
            .flat_map(|block| &block.results.facts);
        facts.any(|facts| facts.summary.as_ref().and_then(|summary| summary.sent_id()) == Some(id))
    }
}

impl Excerpt {
    pub fn context(&self) -> &Context {
        &self.batch.context
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.batch.jobs.iter().zip(&self.known).enumerate().map(|(index, (job, known))| {
            let Job { bytes, .. } = job;
            let within = |offset: usize| offset.clamp(bytes.start, bytes.end) - bytes.start;
            let selection = Span::new(within(self.selection.start)..within(self.selection.end));
            Piece { text: self.batch.text(job), first_line: known.0, selection, excerpt: self, index }
        })
    }

    pub fn has_remarks(&self) -> bool {
        !self.remarks.is_empty()
    }

    /// The block after the last piece.
    pub fn next_block(&self) -> Option<String> {
        self.next.clone().map(|bytes| self.batch.rope.byte_slice(bytes).into())
    }

    pub fn whole_text(&self) -> String {
        String::from(&self.batch.rope)
    }
}

impl<'a> Piece<'a> {
    /// The sentences in the selection.
    pub fn views(&self) -> Vec<View<'a>> {
        views(&self.text, self.selection, self.excerpt.context())
    }

    /// The findings for this very text, worked out now if they are not in yet.
    pub fn report(&self) -> Arc<Report> {
        let batch = &self.excerpt.batch;
        let fresh = || Arc::new(batch.run_one(&batch.jobs[self.index], &self.text).report);
        self.excerpt.known[self.index].1.clone().unwrap_or_else(fresh)
    }

    /// The findings about the whole file that stand here, each with the habit that it stands for.
    pub fn remarks(&self) -> impl Iterator<Item = (&'a Finding, Option<Cause>)> {
        let here = self
            .excerpt
            .remarks
            .iter()
            .filter(|remark| remark.block == self.excerpt.first_block + self.index);
        here.map(|remark| (&remark.report.findings[0], remark.cause))
    }
}
