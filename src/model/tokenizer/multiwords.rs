//! Whether a token stands for several words, and for which.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::guide::prior;
use super::lexicon::Lexicon;
use super::linear::{Answers, Classifier, Question, features};
use super::patterns::{Pattern, Patterns, folded};
use super::sentences::TokenFeatures;
use crate::conll::{Text, Token};
use crate::model::training::Example;

#[derive(Default, Serialize, Deserialize)]
pub struct Multiwords {
    pub patterns: Patterns,
    pub classifier: Classifier,
}

/// A token among its neighbours.
pub struct Place<'a> {
    pub form: &'a str,
    pub tokens: &'a [TokenFeatures],
    pub index: usize,
    pub lexicon: &'a Lexicon,
}

pub fn folded_words(example: &Example, token: &Token) -> Vec<Text> {
    example.words.get(token.words.clone()).unwrap_or_default().iter().map(|word| folded(&word.form)).collect()
}

impl Multiwords {
    /// Collects the patterns, and leaves the classifier to be learned.
    pub fn collect(examples: &[Example]) -> Self {
        let mut exact = Vec::new();
        for example in examples {
            let multiwords = example.tokens.iter().filter(|token| token.words.len() > 1);
            exact.extend(
                multiwords
                    .filter_map(|token| Pattern::exact(&folded(&token.form), folded_words(example, token))),
            );
        }
        exact.sort_unstable();
        exact.dedup();
        let choices = |exact: &Pattern| {
            let mut choices: Vec<Pattern> = exact.with_open_ends().chain(exact.generalised()).collect();
            choices.sort_unstable();
            choices.dedup();
            choices
        };
        let mut forms = BTreeMap::<Pattern, usize>::new();
        for pattern in exact.iter().flat_map(choices) {
            *forms.entry(pattern).or_default() += 1;
        }
        // Each form keeps the pattern that most other forms share. One that it shares with none is
        // kept open only if its affix is long enough to be a clue.
        let mut kept = Vec::new();
        for pattern in exact {
            let best = choices(&pattern)
                .into_iter()
                .max_by_key(|choice| (forms[choice], pattern.generalised().as_ref() == Some(choice)));
            kept.push(best.filter(|best| forms[best] > 1 || best.affix_length() > 2).unwrap_or(pattern));
        }
        kept.sort_unstable();
        kept.dedup();
        Self { patterns: kept.into(), classifier: Classifier::default() }
    }

    /// The words of a multiword token; `None` for an ordinary one.
    pub fn expand(&self, place: &Place, question: &mut Question) -> Option<Vec<Text>> {
        let mut best = (0.0, None);
        self.ask(place, question, |question, pattern, stem| {
            let log_odds = self.classifier.log_odds(question);
            if log_odds > best.0 {
                best = (log_odds, Some(pattern.words(place.form, stem)));
            }
        });
        best.1
    }

    /// Records which patterns give a token's folded `words`.
    pub fn answer(&self, place: &Place, words: impl Fn() -> Vec<Text>, answers: &mut Answers) {
        self.ask(place, &mut Question::default(), |question, pattern, stem| {
            answers.push(question, pattern.folded_words(stem) == words());
        });
    }

    fn ask(&self, place: &Place, question: &mut Question, mut visit: impl FnMut(&Question, &Pattern, &str)) {
        if self.patterns.is_empty() {
            return;
        }
        let form = folded(place.form);
        for (number, pattern, stem) in self.patterns.fitting(&form, place.tokens[place.index].form) {
            describe(place, number as u32, pattern, stem, question);
            visit(question, pattern, stem);
        }
    }
}

fn describe(place: &Place, number: u32, pattern: &Pattern, stem: &str, question: &mut Question) {
    let edge = TokenFeatures::default();
    let [l2, l1, token, r1, r2]: [&TokenFeatures; 5] =
        std::array::from_fn(|k| place.tokens.get((place.index + k).wrapping_sub(2)).unwrap_or(&edge));
    let host = place.lexicon.get(pattern.host(stem));
    let known = u32::from(token.entry.as_word) << 8 | u32::from(token.entry.as_multiword);
    let mut letters = stem.chars().rev();
    let [last, penultimate] = [letters.next(), letters.next()].map(Option::unwrap_or_default);
    let first = stem.chars().next().unwrap_or_default();
    let (affix, length) = (pattern.affix_length().min(5) as u32, stem.chars().take(5).count() as u32);
    let is_capitalised = place.form.starts_with(char::is_uppercase);

    // A few sentences would mislead on an ambiguous form, so there a guide is all but followed.
    let is_ambiguous = token.entry.as_word > 0 && token.entry.as_multiword > 0;
    question.prior =
        prior(token.hint.is_multiword()).filter(|_| is_ambiguous).map_or(-0.5, |prior| 2.0 * prior);
    features![question;
        [number], [known], [known, affix], [known, affix, host.as_word > 0], [known, pattern.is_exact()],
        [number, known], [number, known, host.as_word], [number, host.tag], [number, known, host.tag, is_capitalised],
        [number, last], [number, last, penultimate], [number, first], [known, last], [number, length],
        [number, token.form], [number, token.form, is_capitalised], [number, token.form, l1.form], [number, token.form, r1.form],
        [number, token.form, l1.entry.tag], [number, token.form, r1.entry.tag], [number, l1.form], [number, r1.form],
        [number, l1.entry.tag], [number, r1.entry.tag], [number, l2.entry.tag, l1.entry.tag],
        [number, r1.entry.tag, r2.entry.tag], [number, l1.entry.tag, r1.entry.tag, known],
    ];
}
