//! The review queue: the next most likely error.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::listing::Listed;
use super::name::Name;
use crate::analysis::{Finding, SentenceKey};
use crate::conll::WordId;

pub struct NextError {
    pub name: Arc<Name>,
    pub listed: Listed,
    /// How many more the queue holds.
    pub remaining: usize,
}

#[derive(Default)]
pub struct Review {
    has_begun: bool,
    visited: FxHashSet<(SentenceKey, Option<WordId>, &'static str)>,
}

impl Review {
    pub fn begin(&mut self) {
        self.has_begun = true;
    }

    /// From then on, closed files are analysed too.
    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    /// The most confident of the findings that this round has not visited, and how many are left after it.
    pub fn next<T: Copy>(&mut self, findings: &[(SentenceKey, &Finding, T)]) -> Option<(T, usize)> {
        let key = |sentence, finding: &Finding| (sentence, finding.word, finding.code.name());
        let mut queue: Vec<_> = findings
            .iter()
            .filter_map(|&(sentence, finding, item)| {
                Some((finding.confidence?, key(sentence, finding), item))
            })
            .collect();
        if queue.iter().all(|entry| self.visited.contains(&entry.1)) {
            self.visited.clear();
        }
        queue.retain(|entry| !self.visited.contains(&entry.1));
        let &(_, key, item) = queue.iter().rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.visited.insert(key);
        Some((item, queue.len() - 1))
    }
}
