//! All that one project's sentences are compared by, kept in step.

use super::job::Facts;
use crate::analysis::{self, Question, Report, SentenceKey, Usage};
use crate::conll::Scheme;

#[derive(Default)]
pub struct Index {
    variants: analysis::Index,
    usage: Usage,
}

impl Index {
    /// Files a sentence, in place of its `old` self if that was filed.
    pub fn add(&mut self, sentence: SentenceKey, old: Option<&Facts>, new: &Facts, scheme: Scheme) {
        match old {
            Some(old) => self.variants.replace(sentence, &old.occurrences, &new.occurrences, scheme),
            None => self.variants.add(sentence, &new.occurrences, scheme),
        }
        self.usage.add(sentence, &new.sketch, scheme);
    }

    pub fn remove(&mut self, sentence: SentenceKey, facts: &Facts, scheme: Scheme) {
        self.variants.remove(sentence, &facts.occurrences, scheme);
        self.usage.remove(sentence);
    }

    /// Has the doubts in a sentence's report explained.
    pub fn ask(&mut self, sentence: SentenceKey, report: &Report) {
        self.usage.ask(sentence, report.findings.iter().filter_map(Question::of).collect());
    }

    /// Whether every sentence has been told of all that bears on it.
    pub fn is_quiet(&self) -> bool {
        self.variants.is_quiet() && self.usage.is_quiet()
    }

    pub fn variants(&mut self) -> &mut analysis::Index {
        &mut self.variants
    }

    pub fn usage(&mut self) -> &mut Usage {
        &mut self.usage
    }
}
