//! A sentence as it is annotated, gaps, cycles and all, in the form that the context model reads.

use crate::conll::{Word, WordId, universal};
use crate::model::linear::{Tokens, hash_text};

/// Indexed by position, with the root at 0.
pub struct Annotation {
    pub tokens: Tokens,
    pub heads: Vec<Option<usize>>,
    /// Each relation's hash, or 0 for a gap.
    pub relations: Vec<u64>,
    /// In the order of the sentence.
    pub dependents: Vec<Vec<usize>>,
    /// The lemma of each word's adposition or conjunction, or 0.
    pub markers: Vec<u64>,
}

impl Annotation {
    pub fn new(words: &[Word]) -> Self {
        let (tokens, n) = (Tokens::new(words), words.len());
        let (mut heads, mut relations) = (vec![None], vec![1]);
        let (mut dependents, mut markers) = (vec![Vec::new(); n + 1], vec![0; n + 1]);
        for (word, position) in words.iter().zip(1..) {
            let head = word.head.map(WordId::position).filter(|&head| head <= n && head != position);
            heads.push(head);
            relations.push(word.deprel.as_deref().map_or(0, hash_text));
            if let Some(head) = head {
                dependents[head].push(position);
                if matches!(word.deprel.as_deref().map(universal), Some("case" | "mark" | "cc")) {
                    markers[head] = tokens[position].lemma;
                }
            }
        }
        Self { tokens, heads, relations, dependents, markers }
    }

    pub fn words(&self) -> usize {
        self.heads.len() - 1
    }

    /// For each position, whether it is `word` or stands below it.
    pub fn subtree(&self, word: usize) -> Vec<bool> {
        let mut inside = vec![false; self.heads.len()];
        let mut pending = vec![word];
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut inside[next], true) {
                pending.extend(&self.dependents[next]);
            }
        }
        inside
    }

    /// How many words between the two ends have an arc that would cross this one, up to 3.
    pub fn crossings(&self, head: usize, dependent: usize) -> usize {
        let span = head.min(dependent)..=head.max(dependent);
        let leaves = |&between: &usize| {
            let below = &self.dependents[between];
            let ends = [self.heads[between], below.first().copied(), below.last().copied()];
            ends.iter().flatten().any(|end| !span.contains(end))
        };
        (span.start() + 1..*span.end()).filter(leaves).take(3).count()
    }

    /// Whether the word's arc passes over a word that its head does not dominate.
    pub fn is_crossing(&self, word: usize) -> bool {
        self.heads[word]
            .filter(|&head| head != 0 && self.crossings(head, word) > 0)
            .is_some_and(|head| self.subtree(head)[head.min(word)..head.max(word)].contains(&false))
    }

    /// Whether `word` can move to `head` while every other word stays where it is.
    pub fn can_take(&self, word: usize, head: usize, subtree: &[bool]) -> bool {
        !subtree[head] && (head != 0 || self.dependents[0].iter().all(|&top| top == word))
    }

    /// The heads for a model's `Reading`, with the root in each gap.
    pub fn plain_heads(&self) -> Vec<usize> {
        self.heads[1..].iter().map(|head| head.unwrap_or(0)).collect()
    }
}

/// Whether the relation is one whose head comes first under the UD guidelines.
pub fn is_head_first(word: &Word) -> bool {
    matches!(word.deprel.as_deref().map(universal), Some("goeswith" | "flat" | "fixed" | "conj" | "appos"))
}
