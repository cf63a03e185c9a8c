//! All of one block's findings: from rules, gold, the model and the rest of the workspace, merged
//! so that one wrong decision gives one finding.

use std::cell::LazyCell;

use super::doubts::{Weighed, head_link, select, weigh};
use super::finding::cell_span;
use super::gold::{Comparison, unaligned};
use super::prose::passages;
use super::{Aspect, Code, Context, Decision, Finding, Level, Locator, Rival, Score, Sensitivity};
use crate::conll::{Column, Fault, LONGEST_SENTENCE, Sentence, Text, Word, WordId, validate};
use crate::model::{Doubt, Suggestion};

#[derive(Debug, Default, PartialEq)]
pub struct Report {
    /// In the order of their places.
    pub findings: Vec<Finding>,
    pub score: Score,
    pub sent_id: Option<Text>,
}

/// `doubts` are the model's, or `None` when it is not heard.
pub fn report(sentence: &Sentence, doubts: Option<&[Doubt]>, rivals: &[Rival], context: &Context) -> Report {
    let (words, locator) = (sentence.words(), LazyCell::new(|| Locator::new(sentence.source())));
    let mut report = Report { sent_id: sentence.comment("sent_id").map(Text::from), ..Report::default() };
    let is_wanted = |finding: &Finding| {
        context.shows(finding.code) && !context.kept.covers(|| Decision::on(words, finding))
    };

    let faults =
        validate(sentence, context.scheme).into_iter().filter(|fault| context.shows(Code::Rule(fault.rule)));
    let finding = |fault: Fault| match fault.suspects.is_empty() || !sentence.is_readable() {
        true => Finding::from_fault(fault, &locator),
        false => accuse(sentence, fault, doubts, context, &locator),
    };
    let mut findings: Vec<Finding> = faults.map(finding).collect();

    let gold = context.gold.as_ref().filter(|_| sentence.is_readable());
    let comparison =
        gold.and_then(|gold| gold.counterpart(sentence)).map(|found| Comparison::new(words, found));
    if gold.is_some() {
        findings.extend(unaligned(sentence, comparison.as_ref(), &locator));
    }
    if let Some(comparison) = &comparison {
        let place = |code, word, aspect: Aspect, message| {
            Finding::new(code, Level::Warning, cell_span(sentence, word, aspect.column()), &locator, message)
        };
        let is_bare = words.iter().all(|word| word.head.is_none());
        let parsed = if is_bare { context.advisor.completed(words) } else { words.into() };
        let differences;
        (differences, report.score) = comparison.differences(words, &parsed, place);
        for difference in differences.into_iter().filter(is_wanted) {
            let unabsorbed = absorb(sentence, &mut findings, difference, true);
            findings.extend(unabsorbed);
        }
    }

    if doubts.is_some_and(|doubts| !doubts.is_empty()) || !rivals.is_empty() {
        let is_settled = |finding: &Finding| {
            let decision = finding.word.zip(finding.aspect());
            comparison.as_ref().zip(decision).is_some_and(|(gold, (word, aspect))| gold.settles(word, aspect))
        };
        let weighed = weigh(sentence, doubts, rivals, context, &locator).into_iter();
        let weighed = weighed.filter(|weighed| is_wanted(&weighed.finding) && !is_settled(&weighed.finding));
        let weighed = weighed.filter_map(|Weighed { finding, likely }| {
            Some(Weighed { finding: absorb(sentence, &mut findings, finding, likely)?, likely })
        });
        let weighed = weighed.collect();
        findings.extend(select(weighed, &findings, words, context.sensitivity));
    }

    findings.retain(is_wanted);
    findings.sort_by_key(|finding| finding.span.start);
    findings.shrink_to_fit();
    Report { findings, ..report }
}

/// Lets the rules that already question a decision speak for `doubt` too, or else gives it back.
fn absorb(sentence: &Sentence, findings: &mut [Finding], doubt: Finding, is_firm: bool) -> Option<Finding> {
    let (word, aspect) = (doubt.word?, doubt.aspect()?);
    let is_on =
        |rule: &Finding, column| sentence.cell(word, column).is_some_and(|cell| cell.span == rule.span);
    let questions = |rule: &&mut Finding| {
        let is_same = match aspect {
            Aspect::Head => rule.head().is_some(),
            // A tag and a relation that do not go together are one fault, whichever of them is wrong.
            _ => rule.head().is_none() && (is_on(rule, Column::Upos) || is_on(rule, Column::Deprel)),
        };
        matches!(rule.code, Code::Rule(rule) if rule.code() != "gap") && rule.word == Some(word) && is_same
    };
    let mut absorbed = false;
    for rule in findings.iter_mut().filter(questions) {
        absorbed = true;
        let is_gold = matches!(doubt.code, Code::Gold(_));
        if is_gold || rule.suggestion.is_none() || is_firm && doubt.confidence > rule.confidence {
            (rule.suggestion, rule.links) = (doubt.suggestion.clone(), doubt.links.clone());
        }
        if doubt.confidence > rule.confidence {
            rule.confidence = doubt.confidence;
        }
    }
    (!absorbed).then_some(doubt)
}

/// The finding for a rule that doubts a head, on the suspect that is likeliest to be wrong.
fn accuse(
    sentence: &Sentence,
    fault: Fault,
    doubts: Option<&[Doubt]>,
    context: &Context,
    locator: &Locator,
) -> Finding {
    let (words, model) = (sentence.words(), &context.advisor.model);
    let is_within_limits = words.len() <= LONGEST_SENTENCE;
    let is_trusted = is_within_limits && (context.fits || context.sensitivity == Sensitivity::Off);
    let own_doubts = if is_trusted && doubts.is_none() { model.doubts(words) } else { Vec::new() };
    let doubts = doubts.unwrap_or(&own_doubts);

    let judge = |&word: &WordId| {
        let present = words[word.index()?].head.filter(|&head| head != word);
        let doubt =
            doubts.iter().find(|doubt| doubt.word == word && Aspect::of(&doubt.suggestion) == Aspect::Head);
        if let Some(doubt) = doubt.filter(|_| present.is_some()) {
            return Some((word, doubt.suggestion.clone(), doubt.confidence));
        }
        let ranked = if is_within_limits { model.rank_heads(words, word) } else { Vec::new() };
        let support = ranked.iter().find(|entry| Some(entry.0) == present).map(|entry| f64::from(entry.1));
        let head = other_head(words, word, ranked.iter().map(|entry| entry.0))?;
        let confidence = support.filter(|_| is_trusted).map_or(0.5, |support| 1.0 - support);
        Some((
            word,
            Suggestion::Head { head, deprel: None },
            if present.is_some() { confidence } else { 1.0 },
        ))
    };
    let verdicts: Vec<_> = fault.suspects.iter().take(12).filter_map(judge).collect();
    let total: f64 = verdicts.iter().map(|verdict| verdict.2).sum();
    let breaks_tree = matches!(fault.rule.code(), "non-tree" | "multiple-roots");
    let mut finding = Finding::from_fault(fault, locator);
    let Some((word, mut suggestion, confidence)) =
        verdicts.into_iter().rev().max_by(|a, b| a.2.total_cmp(&b.2))
    else {
        return finding;
    };
    if let Suggestion::Head { head, deprel: deprel @ None } = &mut suggestion {
        *deprel =
            super::reattach::Mover::new(sentence, context).attach(word, *head, None).swap_remove(0).deprel;
    }
    if finding.word != Some(word) {
        finding.span = cell_span(sentence, word, Column::Head);
        (finding.word, finding.extent) = (Some(word), locator.extent(finding.span));
    }
    finding.links.extend(head_link(sentence, &suggestion, locator));
    // Where there is no tree, one of the suspects must be wrong.
    finding.confidence =
        Some(if breaks_tree && total > 0.0 { confidence / total.min(1.0) } else { confidence });
    Finding { suggestion: Some(suggestion), ..finding }
}

/// The first of `ranked`, or else the nearest word, that is not the word's head now. By preference
/// it is one that no other word must move for.
fn other_head(words: &[Word], word: WordId, ranked: impl Iterator<Item = WordId>) -> Option<WordId> {
    let head_of = |word: &WordId| words[word.index()?].head;
    let mut nearest: Vec<WordId> = (0..=words.len()).map(WordId::at).collect();
    nearest.sort_by_key(|head| (*head == WordId::ROOT, head.0.abs_diff(word.0)));
    let others: Vec<WordId> =
        ranked.chain(nearest).filter(|&head| head != word && Some(head) != head_of(&word)).collect();
    let is_free = |head: &&WordId| match head.index() {
        None => words.iter().all(|other| other.head != Some(WordId::ROOT)),
        Some(_) => !std::iter::successors(Some(**head), head_of).take(words.len()).any(|above| above == word),
    };
    others.iter().find(is_free).or(others.first()).copied()
}

/// The findings in a paragraph of plain text: where the model's parse differs from what is stored.
pub fn report_text(paragraph: &str, context: &Context) -> Report {
    let (mut report, locator) = (Report::default(), Locator::new(paragraph));
    for passage in passages(paragraph, context) {
        let place = |code, word: WordId, _, message| {
            Finding::new(code, Level::Info, passage.spans[word.position() - 1], &locator, message)
        };
        let bare: Vec<Word> = passage.words.iter().map(|word| Word::new(&word.form)).collect();
        if bare.len() > LONGEST_SENTENCE {
            let message =
                format!("This sentence has {} words, and models read at most {LONGEST_SENTENCE}", bare.len());
            report.findings.push(Finding {
                level: Level::Warning,
                ..place(Code::NotAnalysed, WordId(1), Aspect::Head, message)
            });
        } else if let Some(stored) = passage.stored {
            let comparison = Comparison::new(&bare, stored);
            if comparison.wanted.iter().all(|word| word.head.is_none()) {
                continue;
            }
            let (differences, score) =
                comparison.differences(&bare, &context.advisor.completed(&bare), place);
            let is_new = |finding: &Finding| !context.kept.covers(|| Decision::on(&passage.words, finding));
            report.findings.extend(differences.into_iter().filter(is_new));
            report.score += score;
        }
    }
    report.findings.retain(|finding| context.shows(finding.code));
    report
}
