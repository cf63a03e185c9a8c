//! Rules for MISC.

use super::{Checker, Rule, quoted};
use crate::conll::items::{self, NO_SPACE, attribute};
use crate::conll::{Column, Row};

/// The attributes that UD documents for all treebanks.
const WELL_KNOWN: [&str; 8] =
    ["SpaceAfter", "Lang", "Translit", "LTranslit", "Gloss", "LId", "LDeriv", "Ref"];

impl Checker<'_> {
    pub(super) fn misc(&mut self, row: &Row) {
        let Some(misc) = self.sentence.value(row, Column::Misc).filter(|&misc| misc != NO_SPACE) else {
            return;
        };
        let mut seen = [None; WELL_KNOWN.len()];
        let mut reported = Vec::new();
        for (index, item) in misc.split('|').enumerate() {
            let (name, value) = (attribute(item), item.split_once('=').map(|(_, value)| value));
            let known = WELL_KNOWN.iter().position(|known| known.eq_ignore_ascii_case(name));
            let earlier =
                known.filter(|&known| WELL_KNOWN[known] == name).and_then(|known| seen[known].replace(item));
            let has_stray_space = |text: &str| text.trim().len() < text.len();
            // The rule, what is wrong, and what the item should be instead.
            let (rule, wrong, instead) = if item.is_empty() {
                (Rule::EmptyMisc, "has an empty item".to_owned(), Some(String::new()))
            } else if name.is_empty() {
                (Rule::EmptyMiscKey, "has no name before its =".to_owned(), None)
            } else if has_stray_space(name) || value.is_some_and(has_stray_space) {
                let tidy = item.splitn(2, '=').map(str::trim).collect::<Vec<_>>().join("=");
                (Rule::MiscExtraSpace, "has a space around its name or value".to_owned(), Some(tidy))
            } else if let Some(known) = known.map(|known| WELL_KNOWN[known]).filter(|&known| known != name) {
                (Rule::MiscAttrTypo, format!("probably means {known}"), Some(item.replacen(name, known, 1)))
            } else if let Some(earlier) = earlier {
                (Rule::RepeatedMisc, format!("is the second {name}"), (earlier == item).then(String::new))
            } else if item == "NoSpaceAfter=Yes" {
                (Rule::NospaceafterYes, format!("is written {NO_SPACE} now"), Some(NO_SPACE.to_owned()))
            } else if let Some(value) = value.filter(|&value| name == "SpaceAfter" && value != "No") {
                let instead = match value.to_ascii_lowercase().as_str() {
                    "no" => Some(NO_SPACE.to_owned()),
                    "yes" => Some(String::new()),
                    _ => None,
                };
                (Rule::SpaceafterValue, "has a value other than No".to_owned(), instead)
            } else {
                continue;
            };
            if !reported.contains(&rule) {
                reported.push(rule);
                self.report_item(rule, row, (misc, index), &wrong, instead);
            }
        }
    }

    fn report_item(
        &mut self,
        rule: Rule,
        row: &Row,
        (misc, index): (&str, usize),
        wrong: &str,
        instead: Option<String>,
    ) {
        let mut all: Vec<&str> = misc.split('|').collect();
        let message =
            format!("In MISC, {} {wrong}", quoted(if rule == Rule::EmptyMisc { misc } else { all[index] }));
        let Some(instead) = instead else {
            self.report(rule, row, Column::Misc, message);
            return;
        };
        all[index] = &instead;
        let edit = self.write(row, Column::Misc, &items::without(&all.join("|"), ""));
        let title =
            if instead.is_empty() { "Remove the item".to_owned() } else { format!("Write {instead}") };
        let fault = self.report(rule, row, Column::Misc, message);
        if matches!(rule, Rule::EmptyMisc | Rule::RepeatedMisc) {
            fault.safe_fix(title, edit);
        } else {
            fault.fix(title, edit);
        }
    }
}
