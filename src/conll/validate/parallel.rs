//! `# parallel_id`, which ties a sentence to its translations in other treebanks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rule;
use crate::conll::Text;
use crate::conll::row::number;

/// `corpus/sentence`, perhaps with the number of an alternative translation and of a part of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ParallelId {
    sentence: Text,
    alt: Option<u32>,
    part: Option<u32>,
}

impl ParallelId {
    pub fn parse(id: &str) -> Option<Self> {
        let mut steps = id.splitn(3, '/');
        let (corpus, sentence) = (steps.next()?, steps.next()?);
        let is_sentence_byte = |byte: u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-');
        if !super::labels::is_lowercase(corpus)
            || sentence.is_empty()
            || !sentence.bytes().all(is_sentence_byte)
        {
            return None;
        }
        let mut parsed = Self { sentence: format!("{corpus}/{sentence}").into(), alt: None, part: None };
        if let Some(suffix) = steps.next() {
            let count = |text: &str, name: &str| number(text.strip_prefix(name)?).filter(|&count| count > 0);
            let (alt, part) = suffix.split_at(suffix.find("part").unwrap_or(suffix.len()));
            if !alt.is_empty() || part.is_empty() {
                parsed.alt = Some(count(alt, "alt")?);
            }
            if !part.is_empty() {
                parsed.part = Some(count(part, "part")?);
            }
        }
        Some(parsed)
    }
}

/// The IDs of a file so far.
#[derive(Default)]
pub(super) struct Series<'a> {
    seen: FxHashSet<&'a ParallelId>,
    latest: FxHashMap<&'a str, &'a ParallelId>,
}

impl<'a> Series<'a> {
    /// Takes the next ID, and says what is wrong with it.
    pub fn add(&mut self, id: &'a ParallelId) -> Vec<(Rule, String)> {
        let previous = self.latest.insert(&id.sentence, id);
        if !self.seen.insert(id) {
            return vec![(
                Rule::NonUniqueParallelId,
                "An earlier sentence has this parallel_id too".to_owned(),
            )];
        }
        let check = |rule, name: &str, own: Option<u32>, before: Option<Option<u32>>| {
            let expected = match before {
                None => own.map(|_| 1),
                Some(before) => before.map(|count| count + 1),
            };
            let wanted = expected.map_or(format!("no {name} number"), |count| format!("{name}{count}"));
            let message =
                format!("Going by the earlier sentences of {}, this one should have {wanted}", id.sentence);
            (own != expected).then_some((rule, message))
        };
        let alt = check(Rule::ParallelIdAlt, "alt", id.alt, previous.map(|id| id.alt));
        let part = check(Rule::ParallelIdPart, "part", id.part, previous.map(|id| id.part));
        alt.into_iter().chain(part).collect()
    }
}
