//! Guidelines on which tags and features go with each other and with a relation.

use super::{Checker, Rule};
use crate::conll::labels::is_universal_tag;
use crate::conll::{Column, Word, WordId};

enum Tags {
    Only(&'static [&'static str]),
    AllBut(&'static [&'static str]),
}

/// The tags that a relation's dependent may have, for the relations that restrict them.
fn allowed_tags(relation: &str) -> Option<(Rule, Tags)> {
    use Tags::{AllBut, Only};
    Some(match relation {
        "advmod" => (Rule::RelUposAdvmod, Only(&["ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"])),
        "aux" => (Rule::RelUposAux, Only(&["AUX"])),
        "case" => (Rule::RelUposCase, AllBut(&["ADJ", "AUX", "DET", "NUM", "PRON", "PROPN"])),
        "cc" => {
            (Rule::RelUposCc, AllBut(&["ADJ", "AUX", "DET", "INTJ", "NOUN", "NUM", "PRON", "PROPN", "VERB"]))
        }
        "cop" => (Rule::RelUposCop, Only(&["AUX", "DET", "PRON", "SYM"])),
        "det" => (Rule::RelUposDet, Only(&["DET", "PRON"])),
        "expl" => (Rule::RelUposExpl, Only(&["PRON", "DET", "PART"])),
        "mark" => (Rule::RelUposMark, AllBut(&["ADJ", "AUX", "DET", "INTJ", "NOUN", "NUM", "PRON", "PROPN"])),
        "nummod" => (Rule::RelUposNummod, Only(&["NUM", "NOUN", "SYM"])),
        "punct" => (Rule::RelUposPunct, Only(&["PUNCT"])),
        _ => return None,
    })
}

impl Checker<'_> {
    pub(super) fn tags(&mut self) {
        for (id, word) in self.words() {
            // An expression acts as its external tag says, whatever its first word is.
            // No other rule knows a feature's values, so one that is no tag must not pass here.
            let external = word.feature("ExtPos").filter(|tag| !tag.starts_with(char::is_lowercase));
            let tag = external.or(word.upos.as_deref().filter(|tag| is_universal_tag(tag)));
            if let Some((tag, relation)) = tag.zip(self.relation(id)) {
                self.tag_and_relation(id, tag, relation);
            }
            // Until a word is tagged, its features are gaps.
            if word.upos.is_some() && self.uses_features {
                self.expected_features(id, word);
            }
            if word.deprel.as_deref() == Some("flat:foreign") {
                self.foreign(id, word);
            }
        }
    }

    fn has_dependent(&self, head: WordId, relation: &str) -> bool {
        self.words().any(|(id, word)| word.head == Some(head) && self.relation(id) == Some(relation))
    }

    fn tag_and_relation(&mut self, id: WordId, tag: &str, relation: &str) {
        let row = self.row(id);
        if let Some((rule, tags)) = allowed_tags(relation) {
            let wanted = match tags {
                Tags::Only(tags) if !tags.contains(&tag) => Some(format!("which takes {}", tags.join(", "))),
                Tags::AllBut(tags) if tags.contains(&tag) => Some(format!("which no {tag} can be")),
                _ => None,
            };
            // The first part of a broken adverb may look like any word.
            if let Some(wanted) =
                wanted.filter(|_| relation != "advmod" || !self.has_dependent(id, "goeswith"))
            {
                self.report(
                    rule,
                    row,
                    Column::Upos,
                    format!("{} is {tag}, but its relation is {relation}, {wanted}", self.name(id)),
                );
            }
        }
        if tag == "PUNCT" && !matches!(relation, "punct" | "root") {
            let message =
                format!("{} is PUNCT, so its relation should be punct, not {relation}", self.name(id));
            self.report(Rule::UposRelPunct, row, Column::Deprel, message);
        }
        if tag == "PROPN" && (relation == "fixed" || self.has_dependent(id, "fixed")) {
            let message =
                format!("{} is PROPN, but fixed is for function words; names take flat", self.name(id));
            self.report(Rule::RelUposFixed, row, Column::Upos, message);
        }
    }

    fn expected_features(&mut self, id: WordId, word: &Word) {
        let row = self.row(id);
        let is_malformed =
            || self.faults.iter().any(|fault| fault.rule == Rule::InvalidFeature && fault.word == Some(id));
        let tag = word.upos.as_deref().filter(|tag| matches!(*tag, "PRON" | "DET"));
        let lacks_type = tag.filter(|_| word.feature("PronType").is_none() && !is_malformed());
        let lacks_mood =
            word.feature("VerbForm") == Some("Fin") && word.feature("Mood").is_none() && !is_malformed();
        if let Some(tag) = lacks_type {
            let message = format!("{} is {tag}, but has no PronType", self.name(id));
            self.report(Rule::PronDetWithoutProntype, row, Column::Feats, message);
        }
        if lacks_mood {
            self.report(
                Rule::VerbformFinWithoutMood,
                row,
                Column::Feats,
                format!("{} is finite, but has no Mood", self.name(id)),
            );
        }
    }

    fn foreign(&mut self, id: WordId, word: &Word) {
        let Some(head) = word.head.filter(|&head| head != WordId::ROOT) else { return };
        for (one, other) in [(id, head), (head, id)] {
            let word = &self.sentence.words()[one.position() - 1];
            let column = match word.upos.as_deref() {
                Some("X") if word.feats.as_deref() != Some("Foreign=Yes") => Column::Feats,
                Some("X") | None => continue,
                Some(_) => Column::Upos,
            };
            let (name, other) = (self.name(one), self.name(other));
            let message = format!(
                "flat:foreign joins {name} to {other}, so it should be X, with Foreign=Yes as its only feature"
            );
            self.report(Rule::FlatForeignUposFeats, self.row(one), column, message);
        }
    }
}
