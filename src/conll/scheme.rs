//! Telling Universal Dependencies from other annotation schemes, for `scheme = "auto"`.

use std::iter::Sum;
use std::ops::{AddAssign, SubAssign};

use super::labels::{is_universal_relation, is_universal_tag, universal};
use super::{Sentence, Word};

/// Whose labels and guidelines a file is held to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Scheme {
    #[default]
    Ud,
    /// Only the rules of the file format apply.
    Other,
}

/// Relations of UD version 1, Stanford Dependencies and SUD, which are no mere typing errors.
const RIVAL_RELATIONS: [&str; 14] = [
    "dobj",
    "nsubjpass",
    "auxpass",
    "neg",
    "name",
    "mwe",
    "pobj",
    "prep",
    "nn",
    "poss",
    "subj",
    "comp",
    "mod",
    "udep",
];

/// Counts of labels. Add it up over a file's sentences, in any order, and ask `scheme`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SchemeEvidence {
    tags: Tally,
    relations: Tally,
    rival_relations: u32,
    words_in_older_formats: u32,
}

/// Foreign labels are counted in buckets, so that a sum still tells one repeated slip from a label set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Tally {
    all: u32,
    foreign: [u32; 8],
}

impl Tally {
    fn count(&mut self, label: &str, is_universal: bool) {
        self.all += 1;
        if !is_universal {
            self.foreign[crc32fast::hash(label.as_bytes()) as usize % self.foreign.len()] += 1;
        }
    }

    fn foreign_count(&self) -> u32 {
        self.foreign.iter().sum()
    }

    /// Whether several different foreign labels make up at least this share of all.
    fn is_foreign(&self, share: f64) -> bool {
        let kinds = self.foreign.iter().filter(|&&count| count > 0).count();
        kinds >= 2 && f64::from(self.foreign_count()) >= share * f64::from(self.all)
    }
}

impl SchemeEvidence {
    pub fn of(sentence: &Sentence) -> Self {
        let mut evidence = Self::default();
        if sentence.is_readable() {
            for Word { upos, deprel, .. } in sentence.words() {
                evidence.count(upos.as_deref(), deprel.as_deref());
            }
        }
        if !sentence.dialect().is_conllu() {
            evidence.words_in_older_formats = sentence.words().len() as u32;
        }
        evidence
    }

    pub(super) fn count(&mut self, tag: Option<&str>, relation: Option<&str>) {
        if let Some(tag) = tag {
            self.tags.count(tag, is_universal_tag(tag));
        }
        if let Some(relation) = relation {
            let is_universal = is_universal_relation(relation);
            self.relations.count(relation, is_universal);
            self.rival_relations +=
                u32::from(!is_universal && RIVAL_RELATIONS.contains(&universal(relation)));
        }
    }

    /// UD, unless the labels are too often foreign to be slips.
    pub fn scheme(&self) -> Scheme {
        let is_close_rival = self.rival_relations >= 8
            && self.relations.is_foreign(0.0)
            && f64::from(self.rival_relations) >= 0.03 * f64::from(self.relations.all);
        // In a file of a few words, two slips would make up any share. A rival's label counts twice.
        let signs = self.tags.foreign_count() + self.relations.foreign_count() + self.rival_relations;
        let is_foreign = signs >= 4 && (self.relations.is_foreign(0.25) || self.tags.is_foreign(0.5));
        let is_other = self.words_in_older_formats > 0 || is_foreign || is_close_rival;
        if is_other { Scheme::Other } else { Scheme::Ud }
    }

    fn combine(&mut self, other: &Self, operation: fn(u32, u32) -> u32) {
        for (ours, theirs) in [(&mut self.tags, &other.tags), (&mut self.relations, &other.relations)] {
            ours.all = operation(ours.all, theirs.all);
            ours.foreign = std::array::from_fn(|k| operation(ours.foreign[k], theirs.foreign[k]));
        }
        self.rival_relations = operation(self.rival_relations, other.rival_relations);
        self.words_in_older_formats = operation(self.words_in_older_formats, other.words_in_older_formats);
    }
}

impl AddAssign for SchemeEvidence {
    fn add_assign(&mut self, other: Self) {
        self.combine(&other, u32::wrapping_add);
    }
}

impl SubAssign for SchemeEvidence {
    fn sub_assign(&mut self, other: Self) {
        self.combine(&other, u32::wrapping_sub);
    }
}

impl Sum for SchemeEvidence {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total += part);
        total
    }
}
