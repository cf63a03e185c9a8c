//! A document's findings, gathered from its blocks and placed in the file.

use std::cmp::Ordering;
use std::sync::Arc;

use serde::Serialize;

use super::document::{Document, Name, Role};
use super::state::State;
use super::{FileId, Workspace};
use crate::analysis::{
    Code, Extent, Finding, Level, Locator, Place, Point, Report, Score, Sensitivity, SentenceKey, Target,
};
use crate::conll::{Cause, Fault, FileFault, Line, Span, WordId, file_faults, lines};

/// VS Code draws no more squiggles than this in one file.
pub const MOST_DIAGNOSTICS: usize = 500;
/// Warnings without a confidence rank below likely errors, and above mere disagreements.
const RANK_OF_RULES: f64 = 0.1;
/// A longer file that shares nothing with its gold file is told so once.
const MOST_STRANGERS: usize = 10;

/// A finding about the file as a whole, which stands in one of its blocks.
#[derive(Clone)]
pub struct Remark {
    pub block: usize,
    pub report: Arc<Report>,
    pub cause: Option<Cause>,
}

pub struct Listing {
    pub name: Arc<Name>,
    pub version: Option<i32>,
    /// In the order of their places.
    pub findings: Vec<Listed>,
    pub sentences: usize,
    /// The agreement with the gold file, if there is one.
    pub score: Option<Score>,
}

pub struct Listed {
    report: Arc<Report>,
    index: usize,
    /// Where its block starts.
    first_line: Line,
    /// The file and the place of each of the finding's links, unless that is gone.
    spots: Vec<Option<(Arc<Name>, Extent)>>,
}

/// A line of `check --format json`, and a diagnostic's `data`.
#[derive(Serialize)]
pub struct Record<'a> {
    file: &'a str,
    line: usize,
    sent_id: Option<&'a str>,
    word: Option<WordId>,
    code: &'static str,
    severity: Level,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    head: Option<WordId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deprel: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upos: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    confidence: Option<f64>,
    /// The other sentences that bear on it, in this file or another.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    file: &'a str,
    line: usize,
}

impl Listing {
    pub(super) fn empty(name: Arc<Name>, version: Option<i32>) -> Self {
        Self { name, version, findings: Vec::new(), sentences: 0, score: None }
    }
}

impl Listed {
    pub fn finding(&self) -> &Finding {
        &self.report.findings[self.index]
    }

    pub fn extent(&self) -> Extent {
        self.finding().extent.below(self.first_line)
    }

    /// Each link's file, place and message, and whether it leaves the finding's own sentence.
    pub fn links(&self) -> impl Iterator<Item = (&Name, Extent, &str, bool)> {
        self.spots.iter().zip(&self.finding().links).filter_map(|(spot, link)| {
            let (name, extent) = spot.as_ref()?;
            Some((&**name, *extent, link.message.as_str(), !matches!(link.target, Target::Here(_))))
        })
    }

    pub fn record<'a>(&'a self, name: &'a Name) -> Record<'a> {
        let (finding, elsewhere) = (self.finding(), self.links().filter(|link| link.3));
        Record {
            file: &name.shown,
            line: self.extent().start.line.number(),
            sent_id: self.report.sent_id.as_deref(),
            word: finding.word,
            code: finding.code.name(),
            severity: finding.level,
            message: &finding.message,
            head: finding.head(),
            deprel: finding.deprel(),
            upos: finding.upos(),
            confidence: finding.confidence,
            related: elsewhere
                .map(|(name, extent, ..)| Related { file: &name.shown, line: extent.start.line.number() })
                .collect(),
        }
    }
}

/// A finding that may be listed: its block, its report and its index there.
pub(super) type Candidate<'a> = (usize, &'a Arc<Report>, usize);

impl Document {
    /// Every finding that is fit to be shown now.
    pub(super) fn candidates(&self) -> Vec<Candidate<'_>> {
        let is_believed = self.is_sampled() && self.mismatch.is_none();
        let is_stranger = self.totals.score.words == 0 && self.totals.sentences > MOST_STRANGERS;
        let own = self
            .buffer
            .blocks
            .iter()
            .enumerate()
            .filter_map(|(block, at)| Some((block, at.results.report.as_ref()?)));
        let remarks = self.remarks.iter().flatten().map(|remark| (remark.block, &remark.report));
        let (mut candidates, mut has_said_unaligned) = (Vec::new(), false);
        for (block, report) in remarks.chain(own) {
            for (index, finding) in report.findings.iter().enumerate() {
                let is_shown = match finding.code {
                    // A report from before a change of model has no doubts to stand on.
                    Code::Unlikely(_) => is_believed && self.buffer.blocks[block].results.doubts.is_some(),
                    Code::GoldUnaligned if is_stranger => !std::mem::replace(&mut has_said_unaligned, true),
                    _ => true,
                };
                candidates.extend(is_shown.then_some((block, report, index)));
            }
        }
        candidates
    }

    fn remark(&self, block: usize, cause: Option<Cause>, make: impl FnOnce(&str) -> Finding) -> Remark {
        let summary =
            self.buffer.blocks[block].results.facts.as_ref().and_then(|facts| facts.summary.as_ref());
        let sent_id = summary.and_then(|summary| summary.sent_id()).map(Into::into);
        let report = Report { findings: vec![make(&self.buffer.text(block))], sent_id, ..Report::default() };
        Remark { block, cause, report: Arc::new(report) }
    }
}

impl State {
    /// Works out the remarks again, if an edit may have changed them.
    pub fn update_remarks(&mut self, file: FileId) {
        let document = &self.documents[&file];
        if document.remarks.is_some() {
            return;
        }
        let read = document.buffer.blocks.iter().enumerate().filter(|(_, block)| block.results.is_read);
        let (blocks, summaries): (Vec<usize>, Vec<_>) = read
            .filter_map(|(index, block)| Some((index, block.results.facts.as_ref()?.summary.as_ref()?)))
            .unzip();
        let faults = file_faults(summaries, document.scheme)
            .into_iter()
            .filter(|found| self.shows(Code::Rule(found.fault.rule)));
        let place = |FileFault { sentence, fault, cause }| {
            document.remark(blocks[sentence], cause, |text| Finding::from_fault(fault, &Locator::new(text)))
        };
        let mut remarks: Vec<Remark> = faults.map(place).collect();

        let has_text = !document.buffer.blocks.is_empty();
        if let Some(fault) =
            document.encoding_fault.clone().filter(|fault| has_text && self.shows(Code::Rule(fault.rule)))
        {
            let block = document.buffer.index_at(fault.line);
            remarks.push(document.remark(block, None, |text| {
                let skipped = fault.line.index() - document.buffer.blocks[block].first_line.index();
                let start: usize = lines(text).take(skipped).map(str::len).sum();
                let length = text[start..].find(['\n', '\r']).unwrap_or(text.len() - start);
                Finding::from_fault(
                    Fault { span: Span::new(start..start + length), ..fault },
                    &Locator::new(text),
                )
            }));
        }
        let is_said = has_text && self.sensitivity() != Sensitivity::Off && self.shows(Code::ModelMismatch);
        if let Some((mismatch, advisor)) = document.mismatch.filter(|_| is_said).zip(self.advisor.as_ref()) {
            remarks.push(document.remark(0, None, |text| Finding::mismatch(&advisor.model, mismatch, text)));
        }
        self.document(file).remarks = Some(remarks);
    }

    /// With a `limit`, the last of that many findings says how many more there are.
    pub fn listing(&mut self, file: FileId, limit: Option<usize>) -> Listing {
        self.update_remarks(file);
        let document = &self.documents[&file];
        let mut listing = Listing::empty(Arc::clone(&document.name), document.version);
        if document.role == Role::Unserved {
            return listing;
        }
        let mut candidates = document.candidates();
        if let Some(kept) = limit.filter(|&limit| candidates.len() > limit).map(|limit| limit - 1) {
            let held = candidates.len() - kept;
            candidates = most_wanted(candidates, kept, document.focus);
            let message = format!(
                "{held} more findings are held back until these are dealt with; `treebank-ls check` lists all"
            );
            let notice =
                document.remark(0, None, |text| Finding::remark(Code::HeldBack, Level::Info, text, message));
            listing
                .findings
                .extend(self.shows(Code::HeldBack).then(|| self.list(document, (0, &notice.report, 0))));
        }
        candidates.sort_by_key(|&(block, report, index)| (block, report.findings[index].span.start));
        listing.findings.extend(candidates.into_iter().map(|candidate| self.list(document, candidate)));
        Listing {
            sentences: document.totals.sentences,
            score: document.gold.as_ref().map(|_| document.totals.score),
            ..listing
        }
    }

    pub(super) fn list(&self, document: &Document, (block, report, index): Candidate) -> Listed {
        let first_line = document.buffer.blocks[block].first_line;
        let spot = |target: Target| match target {
            Target::Here(extent) => Some((Arc::clone(&document.name), extent.below(first_line))),
            Target::Gold(extent) => {
                let path = &document.gold.as_ref()?.path;
                let known = self.by_path.get(path).map(|file| Arc::clone(&self.documents[file].name));
                Some((
                    known.unwrap_or_else(|| {
                        Arc::new(Name { path: Some(path.clone()), uri: None, shown: self.shown(path) })
                    }),
                    extent,
                ))
            }
            Target::Elsewhere(Place { sentence: SentenceKey(file, id), word }) => {
                let other = self.documents.get(&FileId(file))?;
                let block = &other.buffer.blocks[other.buffer.index_of(id)?];
                let line =
                    block.results.facts.as_ref()?.word_lines.get(word.index()?)?.below(block.first_line);
                let start = Point { line, ..Point::default() };
                Some((Arc::clone(&other.name), Extent { start, end: start }))
            }
        };
        let spots = report.findings[index].links.iter().map(|link| spot(link.target)).collect();
        Listed { report: Arc::clone(report), index, first_line, spots }
    }
}

/// Those of the sentence last edited, then errors, then the most confident, then the nearest.
fn most_wanted(candidates: Vec<Candidate>, count: usize, focus: usize) -> Vec<Candidate> {
    let rank = |(block, report, index): Candidate<'_>| {
        let finding = &report.findings[index];
        let is_first = finding.code == Code::ModelMismatch || block == focus;
        (
            (!is_first, finding.level),
            -finding.confidence.unwrap_or(RANK_OF_RULES),
            (block.abs_diff(focus), block, index),
        )
    };
    let mut ranked: Vec<_> = candidates.into_iter().map(|candidate| (rank(candidate), candidate)).collect();
    ranked.select_nth_unstable_by(count, |a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
    ranked.into_iter().take(count).map(|(_, candidate)| candidate).collect()
}

impl Workspace {
    /// All of a document's findings.
    pub fn listing(&self, file: FileId) -> Listing {
        self.state.lock().listing(file, None)
    }
}
