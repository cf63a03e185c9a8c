//! Which sentence of our side is which of theirs.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::versions::Versions;
use crate::analysis::alignment::{TextKey, aligned};
use crate::conll::{Dialect, Sentence, blocks};

/// How many of their sentences are tried against one of ours whose text they lack.
const MOST_TRIED: usize = 16;

/// Blank lines at the start go with the first sentence.
fn sentences(text: &str, dialect: &Dialect) -> Vec<Sentence> {
    let mut lengths: Vec<usize> = blocks(text).map(str::len).collect();
    if lengths.len() > 1 && text[..lengths[0]].trim().is_empty() {
        let blank = lengths.remove(0);
        lengths[0] += blank;
    }
    let parse = |start: &mut usize, length: usize| {
        *start += length;
        Some(Sentence::parse(&text[*start - length..*start], dialect))
    };
    lengths.into_iter().scan(0, parse).collect()
}

/// Two people who each add a sentence are likely to give it the same ID, so that is not enough.
fn is_edited_copy(ours: &Sentence, theirs: &Sentence) -> bool {
    let ids = ours.comment("sent_id").zip(theirs.comment("sent_id"));
    let shared = aligned(ours.words(), theirs.words()).iter().flatten().count();
    ids.is_none_or(|(own, other)| own == other) && 2 * shared > ours.words().len().min(theirs.words().len())
}

/// Every sentence of both sides, in an order that keeps that of each. The result is not empty.
pub fn pair_up(sides: &[String; 2], dialect: &Dialect) -> Vec<Versions> {
    let sides = sides.each_ref().map(|text| sentences(text, dialect));
    let [ours, theirs] =
        sides.each_ref().map(|all| all.iter().map(|one| TextKey::of(one.tokens())).collect::<Vec<_>>());
    // Which sides have each sentence.
    let mut steps: Vec<[bool; 2]> = Vec::new();
    for step in capture_diff_slices(Algorithm::Myers, &ours, &theirs) {
        let (tag, own, mut other) = step.as_tag_tuple();
        for index in own {
            let is_same =
                |at: usize| tag == DiffTag::Equal || is_edited_copy(&sides[0][index], &sides[1][at]);
            let skipped = other.clone().take(MOST_TRIED).position(is_same);
            steps.extend(std::iter::repeat_n([false, true], skipped.unwrap_or(0)));
            steps.push([true, skipped.is_some()]);
            other.start += skipped.map_or(0, |skipped| skipped + 1);
        }
        steps.extend(other.map(|_| [false, true]));
    }
    if steps.is_empty() {
        steps.push([false; 2]);
    }
    let (mut sides, mut starts) = (sides.map(Vec::into_iter), [0, 0]);
    let versions = |has: [bool; 2]| {
        let versions =
            Versions::new([0, 1].map(|side| has[side].then(|| sides[side].next()).flatten()), starts);
        starts = versions.bytes().each_ref().map(|bytes| bytes.end);
        versions
    };
    steps.into_iter().map(versions).collect()
}
