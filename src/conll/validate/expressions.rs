//! Guidelines on fixed expressions, and on words that a stray space has broken (`goeswith`).

use super::{Checker, Rule};
use crate::conll::{Column, Row, RowKind, WordId, items};

const TYPO: &str = "Typo=Yes";

impl Checker<'_> {
    pub(super) fn expressions(&mut self) {
        for (head, parts) in self.groups("fixed") {
            self.fixed(head, &parts);
        }
        for (head, parts) in self.groups("goeswith") {
            self.broken_word(head, &parts);
            parts.into_iter().for_each(|part| self.later_part(head, part));
        }
    }

    /// Each word that has dependents of this relation, with them.
    fn groups(&self, relation: &str) -> Vec<(WordId, Vec<WordId>)> {
        let members = self.words().filter(|&(id, _)| self.relation(id) == Some(relation));
        let mut arcs: Vec<_> = members
            .filter_map(|(id, word)| Some((word.head.filter(|&head| head != WordId::ROOT)?, id)))
            .collect();
        arcs.sort_unstable();
        let groups = arcs.chunk_by(|one, other| one.0 == other.0);
        groups.map(|group| (group[0].0, group.iter().map(|&(_, part)| part).collect())).collect()
    }

    /// Whether a word is tagged, so that what its FEATS lacks is not merely still to come.
    fn has_morphology(&self, word: WordId) -> bool {
        self.sentence.dialect().has(Column::Feats) && !self.sentence.is_gap(word, Column::Upos)
    }

    fn fixed(&mut self, head: WordId, parts: &[WordId]) {
        let row = self.row(head);
        if self.has_morphology(head) && self.sentence.words()[head.position() - 1].feature("ExtPos").is_none()
        {
            let message = format!(
                "{} heads a fixed expression, but has no ExtPos to say how that acts",
                self.name(head)
            );
            self.report(Rule::FixedWithoutExtpos, row, Column::Feats, message);
        }
        let mut inside = (head.0 + 1..parts[parts.len() - 1].0).map(WordId);
        if let Some(word) = inside.find(|word| {
            !parts.contains(word) && self.relation(*word).is_some_and(|relation| relation != "punct")
        }) {
            let message = format!(
                "{} interrupts the fixed expression that starts with {}",
                self.name(word),
                self.name(head)
            );
            self.report(Rule::FixedGap, row, Column::Form, message);
        }
    }

    fn broken_word(&mut self, head: WordId, parts: &[WordId]) {
        let (sentence, row) = (self.sentence, self.row(head));
        let mut all = [&[head], parts].concat();
        if !all.iter().zip(head.0..).all(|(word, expected)| word.0 == expected) {
            let message = format!("The goeswith parts of {} do not directly follow it", self.name(head));
            self.report(Rule::GoeswithGap, row, Column::Form, message);
        }
        all.sort_unstable();
        if let Some(&part) = all[..all.len() - 1].iter().find(|&&part| sentence.lacks_space(self.row(part))) {
            let message = format!(
                "No space follows {}, so it and its goeswith part should be one word",
                self.name(part)
            );
            self.report(Rule::GoeswithNospace, row, Column::Form, message);
        }
        // A multiword token may carry the feature for its words.
        let marks_typo = |row: &Row| {
            let is_involved = match row.kind {
                RowKind::MultiwordToken { first, last } => {
                    all.iter().any(|part| (first..=last).contains(part))
                }
                kind => kind == RowKind::Word(head),
            };
            is_involved
                && sentence
                    .value(row, Column::Feats)
                    .is_some_and(|feats| feats.split('|').any(|feature| feature == TYPO))
        };
        if self.uses_features && self.has_morphology(head) && !sentence.rows().iter().any(marks_typo) {
            let feats = sentence.value(row, Column::Feats).unwrap_or("_");
            let edit = self
                .write(row, Column::Feats, &items::with(feats, TYPO))
                .filter(|_| !feats.contains("Typo="));
            let message =
                format!("{} is the first part of a broken word, so it needs {TYPO}", self.name(head));
            self.report(Rule::GoeswithMissingTypo, row, Column::Feats, message)
                .fix(format!("Add {TYPO}"), edit);
        }
    }

    fn later_part(&mut self, head: WordId, part: WordId) {
        let (row, edge) = (self.row(part), format!("{head}:goeswith"));
        let expected = [
            (Rule::GoeswithLemma, Column::Lemma, "_"),
            (Rule::GoeswithUpos, Column::Upos, "X"),
            (Rule::GoeswithFeats, Column::Feats, "_"),
            (Rule::GoeswithEdeps, Column::Deps, edge.as_str()),
        ];
        for (rule, column, wanted) in expected {
            if self.sentence.value(row, column).is_some_and(|value| value != wanted) {
                let (name, first) = (self.name(part), self.name(head));
                let message = format!(
                    "{name} goes with {first}, which carries the annotation, so its {} is {wanted}",
                    column.name()
                );
                // If the arc points the wrong way, it is the other part whose annotation must go.
                let edit = self.write(row, column, wanted).filter(|_| head < part);
                self.report(rule, row, column, message).fix(format!("Write {wanted}"), edit);
            }
        }
    }
}
