//! Faults that only the whole file shows.

use rustc_hash::FxHashSet;

use super::rule::Scope;
use super::{Cause, Fault, Rule, Severity, quoted};
use crate::conll::{Line, Row, Scheme, SchemeEvidence, Sentence, Span, Text};

/// What `file_faults` needs to know of a sentence. It depends on neither the scheme nor the sentence's
/// place in the file, so keep it for as long as the sentence is unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    evidence: SchemeEvidence,
    sent_id: Option<(Place, Text)>,
    causes: Vec<(Cause, Place)>,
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
            sent_id: comment("sent_id"),
            causes: Cause::ALL.into_iter().filter_map(cause).collect(),
        }
    }

    pub fn evidence(&self) -> SchemeEvidence {
        self.evidence
    }

    pub fn sent_id(&self) -> Option<&str> {
        self.sent_id.as_ref().map(|(_, id)| id.as_str())
    }

    /// Whether `cause.repair` has anything to do in this sentence.
    pub fn has(&self, cause: Cause) -> bool {
        self.causes.iter().any(|&(own, _)| own == cause)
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
/// blocks in order. It is one quick pass, meant to be run again after every edit.
pub fn file_faults<'a>(summaries: impl IntoIterator<Item = &'a Summary>, scheme: Scheme) -> Vec<FileFault> {
    let summaries: Vec<&Summary> = summaries.into_iter().collect();
    let mut faults = causes(&summaries, scheme);
    repeated_ids(&summaries, &mut faults);
    faults.retain(|found| scheme == Scheme::Ud || found.fault.rule.scope() == Scope::Any);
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
        let message = match count {
            1 => cause.message().to_owned(),
            _ => format!("{} (the first of {count} such sentences)", cause.message()),
        };
        let mut found = FileFault { cause: Some(cause), ..fault(cause.rule(), index, place, message) };
        // Only UD has a gate that would turn the file away for this.
        if scheme != Scheme::Ud {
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
