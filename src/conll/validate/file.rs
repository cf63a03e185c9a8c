//! Faults that only the whole file shows.

use rustc_hash::FxHashSet;

use super::comments::passage_marks;
use super::enhanced::{Ellipsis, Graph};
use super::parallel::{ParallelId, Series};
use super::{Cause, Fault, Rule, Severity, has_features, missing_features, quoted};
use crate::conll::{
    Cell, Column, Dialect, Line, Row, RowKind, Scheme, SchemeEvidence, Sentence, Span, Text, WordId,
};

/// What `file_faults` needs to know of a sentence. It depends on neither the scheme nor the sentence's
/// place in the file, so keep it for as long as the sentence is unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    evidence: SchemeEvidence,
    sent_id: Option<(Place, Text)>,
    causes: Vec<(Cause, Place)>,
    /// The dialect, if it says why the file cannot be read.
    unread: Option<Dialect>,
    parallel_id: Option<Box<(Place, ParallelId)>>,
    /// A bare `# newdoc` or `# newpar`.
    new_passage: Option<Place>,
    ends_without_space: bool,
    /// With the first word's DEPS. That a broken or unfinished sentence lacks enhancements says nothing.
    graph: Option<(Graph, Place)>,
    ellipses: Vec<(Ellipsis, Place)>,
    has_features: bool,
    missing_features: Vec<Fault>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Place {
    line: Line,
    span: Span,
}

impl From<&Row> for Place {
    fn from(row: &Row) -> Self {
        Self { line: row.line, span: row.span }
    }
}

impl From<Cell<'_>> for Place {
    fn from(cell: Cell) -> Self {
        Self { line: cell.line, span: cell.span }
    }
}

impl Summary {
    pub fn of(sentence: &Sentence) -> Self {
        let comment = |key: &str| {
            let (row, _, value) =
                sentence.comments().find(|&(_, name, value)| name == key && !value.is_empty())?;
            Some((Place::from(row), Text::from(value)))
        };
        let cause = |cause: Cause| cause.find(sentence).map(|(line, span)| (cause, Place { line, span }));
        Self {
            evidence: SchemeEvidence::of(sentence),
            // Both sides of a conflict are likely to have the same ID.
            sent_id: comment("sent_id")
                .filter(|_| sentence.rows().iter().all(|row| row.kind != RowKind::ConflictMarker)),
            has_features: has_features(sentence),
            missing_features: missing_features(sentence),
            unread: sentence.dialect().unread().map(|_| sentence.dialect().clone()),
            causes: Cause::ALL.into_iter().filter_map(cause).collect(),
            parallel_id: comment("parallel_id")
                .and_then(|(place, id)| Some(Box::new((place, ParallelId::parse(&id)?)))),
            new_passage: ["newdoc", "newpar"]
                .into_iter()
                .find_map(|key| passage_marks(sentence, key).next())
                .map(Place::from),
            ends_without_space: sentence.tokens().last().is_some_and(|token| !token.space_after),
            graph: Graph::of(sentence).zip(sentence.cell(WordId(1), Column::Deps).map(Place::from)),
            ellipses: Ellipsis::all(sentence).map(|(kind, cell)| (kind, cell.into())).collect(),
        }
    }

    pub fn evidence(&self) -> SchemeEvidence {
        self.evidence
    }

    /// Whether putting `new` in its place leaves the file's faults as they are, but for the places of
    /// any in this very sentence. `graphs` are those of the file, with this summary's among them.
    pub fn is_alike(&self, new: &Self, mut graphs: GraphCounts) -> bool {
        let was_sound = graphs.is_sound();
        graphs.count(self, -1);
        graphs.count(new, 1);
        let kinds = |summary: &Self| {
            let causes: Vec<Cause> = summary.causes.iter().map(|cause| cause.0).collect();
            let ellipses: Vec<Ellipsis> = summary.ellipses.iter().map(|ellipsis| ellipsis.0).collect();
            let parallel_id = summary.parallel_id.as_ref().map(|id| id.1.clone());
            let marks = (summary.new_passage.is_some(), summary.ends_without_space, summary.has_features);
            (causes, ellipses, parallel_id, marks, summary.missing_features.len())
        };
        let graph = |summary: &Self| summary.graph.map(|graph| graph.0);
        self.sent_id() == new.sent_id()
            && kinds(self) == kinds(new)
            && (graph(self) == graph(new) || was_sound && graphs.is_sound())
    }

    pub fn sent_id(&self) -> Option<&str> {
        self.sent_id.as_ref().map(|(_, id)| id.as_str())
    }
}

/// How many of a file's sentences have each kind of enhanced graph.
#[derive(Clone, Copy, Debug, Default)]
pub struct GraphCounts([isize; 3]);

impl GraphCounts {
    /// Adds a sentence with 1, and takes it away with -1.
    pub fn count(&mut self, summary: &Summary, sign: isize) {
        if let Some((graph, _)) = summary.graph {
            self.0[graph as usize] += sign;
        }
    }

    /// Whether `graphs` finds no fault.
    fn is_sound(self) -> bool {
        matches!(self.0, [_, 0, 0] | [0, _, (1..)])
    }
}

/// A fault of the file, placed in one of its sentences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileFault {
    /// The index of that sentence's summary. The fault's places are relative to that sentence.
    pub sentence: usize,
    pub fault: Fault,
    /// If the fault stands for a habit of the whole file: that habit, which has the fix.
    pub cause: Option<Cause>,
}

/// The faults that involve several sentences or are said once, from the summaries of all of a file's
/// blocks in order. It is one quick pass, and `Summary::is_alike` tells when an edit needs none.
pub fn file_faults<'a>(summaries: impl IntoIterator<Item = &'a Summary>, scheme: Scheme) -> Vec<FileFault> {
    let summaries: Vec<&Summary> = summaries.into_iter().collect();
    let mut faults = causes(&summaries, scheme);
    repeated_ids(&summaries, &mut faults);
    parallel_ids(&summaries, &mut faults);
    passages(&summaries, &mut faults);
    graphs(&summaries, &mut faults);
    ellipses(&summaries, &mut faults);
    if scheme == Scheme::Ud && summaries.iter().any(|summary| summary.has_features) {
        for (sentence, summary) in summaries.iter().enumerate() {
            faults.extend(summary.missing_features.iter().map(|fault| FileFault {
                sentence,
                fault: fault.clone(),
                cause: None,
            }));
        }
    }
    faults.retain(|found| found.fault.rule.holds_for(scheme));
    faults.sort_by_key(|found| (found.sentence, found.fault.span.start));
    faults
}

fn fault(rule: Rule, sentence: usize, place: Place, message: impl Into<String>) -> FileFault {
    FileFault { sentence, fault: Fault::new(rule, place.line, place.span, message.into()), cause: None }
}

fn causes(summaries: &[&Summary], scheme: Scheme) -> Vec<FileFault> {
    let mut seen = [None; Cause::ALL.len()];
    for (index, summary) in summaries.iter().enumerate() {
        for &(cause, place) in &summary.causes {
            seen[cause as usize].get_or_insert((cause, index, place, 0)).3 += 1;
        }
    }
    // Whatever pads the other lines has padded the blank ones.
    if [Cause::TrailingTabs, Cause::TrailingSpaces, Cause::QuotedCells]
        .iter()
        .any(|&cause| seen[cause as usize].is_some())
    {
        seen[Cause::WhitespaceLine as usize] = None;
    }
    let report = |(cause, index, place, count): (Cause, usize, Place, usize)| {
        let unread = summaries[index].unread.as_ref().and_then(Dialect::unread);
        let message = match (count, unread) {
            (_, Some(unread)) => unread.message().to_owned(),
            _ if count == 1 || cause == Cause::Separator => cause.message().to_owned(),
            _ => format!("{} (the first of {count} such sentences)", cause.message()),
        };
        let mut found = FileFault { cause: Some(cause), ..fault(cause.rule(), index, place, message) };
        // Only UD has a gate that would turn the file away for this.
        if scheme != Scheme::Ud && unread.is_none() {
            found.fault.severity = Severity::Warning;
        }
        found
    };
    seen.into_iter().flatten().map(report).collect()
}

fn repeated_ids(summaries: &[&Summary], faults: &mut Vec<FileFault>) {
    let mut seen = FxHashSet::with_capacity_and_hasher(summaries.len(), Default::default());
    for (index, summary) in summaries.iter().enumerate() {
        if let Some((place, id)) = summary.sent_id.as_ref().filter(|(_, id)| !seen.insert(id.as_str())) {
            let message = format!("An earlier sentence has the sent_id {} too", quoted(id));
            faults.push(fault(Rule::NonUniqueSentId, index, *place, message));
        }
    }
}

fn parallel_ids(summaries: &[&Summary], faults: &mut Vec<FileFault>) {
    let mut series = Series::default();
    for (index, summary) in summaries.iter().enumerate() {
        if let Some((place, id)) = summary.parallel_id.as_deref() {
            faults.extend(
                series.add(id).into_iter().map(|(rule, message)| fault(rule, index, *place, message)),
            );
        }
    }
}

fn passages(summaries: &[&Summary], faults: &mut Vec<FileFault>) {
    for (index, pair) in summaries.windows(2).enumerate() {
        if let Some(place) = pair[1].new_passage.filter(|_| pair[0].ends_without_space) {
            let message = "A paragraph or document starts here, but the token before it has SpaceAfter=No";
            faults.push(fault(Rule::SpaceafterNewdocpar, index + 1, place, message));
        }
    }
}

fn graphs(summaries: &[&Summary], faults: &mut Vec<FileFault>) {
    // For each kind of graph: how many there are, and the first.
    let mut seen = [(0, None); 3];
    for (index, summary) in summaries.iter().enumerate() {
        if let Some((graph, place)) = summary.graph {
            let (count, first) = &mut seen[graph as usize];
            *count += 1;
            first.get_or_insert((index, place));
        }
    }
    let [(without, absent), (copies, copy), (others, enhanced)] = seen;
    let Some(present) = copy.into_iter().chain(enhanced).min_by_key(|&(index, _)| index) else { return };
    if let Some(absent) = absent {
        let with = copies + others;
        let ((index, place), what) = if with < without { (present, "an") } else { (absent, "no") };
        let message = format!(
            "This sentence has {what} enhanced graph; all or none should have one, but DEPS is filled in {with} and empty in {without}"
        );
        faults.push(fault(Rule::EdepsOnlySometimes, index, place, message));
    }
    if others == 0 {
        let message = "DEPS only repeats HEAD and DEPREL in this whole file, so it should be _";
        faults.push(fault(Rule::EdepsIdenticalToBasicTrees, present.0, present.1, message));
    }
}

/// A file shows ellipsis in its enhanced graphs in one way or in the other.
fn ellipses(summaries: &[&Summary], faults: &mut Vec<FileFault>) {
    let (mut has_node, mut has_orphan) = (false, false);
    for (index, summary) in summaries.iter().enumerate() {
        for &(kind, place) in &summary.ellipses {
            if kind == Ellipsis::Orphan && has_node {
                let message =
                    "This file has empty nodes for elided words, so DEPS should use one here too, not orphan";
                faults.push(fault(Rule::EorphanAfterEmptyNode, index, place, message));
            } else if kind == Ellipsis::EmptyNode && has_orphan && !has_node {
                let message = "This is an empty node, but earlier DEPS have orphan for elided words; use one of the two";
                faults.push(fault(Rule::EmptyNodeAfterEorphan, index, place, message));
            }
            *(if kind == Ellipsis::Orphan { &mut has_orphan } else { &mut has_node }) = true;
        }
    }
}
