//! Whether a sentence ends between two tokens.

use super::characters::Class;
use super::guide::{Hint, prior};
use super::key::mix;
use super::lexicon::{Entry, Lexicon, tag_id};
use super::linear::{Classifier, Question, features};
use super::pieces::Piece;
use crate::model::LONGEST_SENTENCE;

/// Text that runs on for this many words, or characters, is cut where a sentence most likely ends.
/// Parsing takes cubic time, so the cut comes well before the longest sentence that models read.
const RUN_ON_WORDS: usize = LONGEST_SENTENCE / 4;
const RUN_ON_CHARACTERS: u32 = 10_000;

/// A token as the features see it. The default lies beyond the paragraph's ends.
#[derive(Clone, Copy, Default)]
pub struct TokenFeatures {
    pub form: u32,
    pub entry: Entry,
    pub hint: Hint,
    shape: u32,
    /// Its shape, with its tag and its usual capitals.
    sort: u32,
    class: Class,
    is_spaced: bool,
    is_verb: bool,
    length: u32,
    last: char,
}

pub fn see(tokens: &[Piece], lexicon: &Lexicon) -> Vec<TokenFeatures> {
    let verbs = ["VERB", "AUX"].map(tag_id);
    let see = |token: &Piece| {
        let entry = lexicon.get(token.key);
        TokenFeatures {
            form: token.key.id(),
            entry,
            hint: token.hint,
            shape: token.shape,
            sort: mix(&[token.shape, entry.tag.into(), entry.capitals.into()]),
            class: token.first_class,
            is_spaced: token.is_spaced(),
            is_verb: verbs.contains(&entry.tag),
            length: token.length,
            last: token.last,
        }
    };
    tokens.iter().map(see).collect()
}

/// What the present sentence has held so far.
#[derive(Default)]
pub struct SentenceStart {
    first: TokenFeatures,
    tokens: u32,
    has_verb: bool,
    has_lower_case: bool,
    brackets: u32,
    in_quotes: bool,
    /// The terminal punctuation that only closing signs have followed.
    terminal: Option<char>,
}

impl SentenceStart {
    pub fn push(&mut self, token: &TokenFeatures) {
        if self.tokens == 0 {
            self.first = *token;
        }
        self.tokens += 1;
        self.has_verb |= token.is_verb;
        self.has_lower_case |= token.class == Class::Lower;
        match token.class {
            Class::Opening => self.brackets += 1,
            Class::Closing => self.brackets = self.brackets.saturating_sub(1),
            Class::Quote if token.length == 1 && token.last != '\'' => self.in_quotes ^= true,
            _ => {}
        }
        match token.class {
            Class::Terminal => self.terminal = Some(token.last),
            Class::Closing | Class::Quote if !token.is_spaced || !self.in_quotes => {}
            _ => self.terminal = None,
        }
    }

    /// Whether the sentence ends before `next`, by Unicode classes alone.
    fn ends_by_default(&self, [l2, l1, next]: [&TokenFeatures; 3]) -> bool {
        let follows_initial = l1.last == '.' && l2.length == 1 && l2.class == Class::Upper;
        let may_start = match next.class {
            Class::Lower | Class::Terminal | Class::Comma | Class::Closing => false,
            Class::Quote => !self.in_quotes,
            _ => true,
        };
        // Wide punctuation has the space built in.
        let is_parted = |terminal| next.is_spaced || terminal >= '\u{3000}';
        self.terminal.is_some_and(is_parted) && may_start && !follows_initial
    }

    /// Asks whether `tokens[index]` starts a new sentence.
    pub fn describe(&self, tokens: &[TokenFeatures], index: usize, question: &mut Question) {
        let edge = TokenFeatures::default();
        let [l3, l2, l1, r1, r2, r3]: [&TokenFeatures; 6] =
            std::array::from_fn(|k| tokens.get((index + k).wrapping_sub(3)).unwrap_or(&edge));
        let by_default = r1.hint.starts_sentence().unwrap_or_else(|| self.ends_by_default([l2, l1, r1]));
        let scale = |count: usize| [1, 2, 3, 4, 6, 9, 15].iter().filter(|&&step| count > step).count() as u32;
        let (behind, ahead) = (scale(self.tokens as usize), scale(tokens.len() - index));
        let rest = || tokens[index..].iter().take(12).take_while(|token| token.class != Class::Terminal);
        let (to_terminal, verb_ahead) = (scale(rest().count()), rest().take(6).any(|token| token.is_verb));
        let gap = mix(&[l1.class as u32, r1.class as u32, r1.is_spaced.into()]);
        let shapes = mix(&[l1.shape, r1.shape, r1.is_spaced.into()]);
        let terminal = self.terminal.map_or(0, u32::from);
        let nesting = self.brackets.min(1) + 2 * u32::from(self.in_quotes);
        let first = &self.first;
        let [cl1, cr1] = [l1, r1].map(|token| token.class as u32);

        question.prior = prior(r1.hint.starts_sentence()).unwrap_or(if by_default { 1.5 } else { -3.0 });
        features![question;
            [by_default], [gap, by_default], [shapes], [terminal, cr1, nesting], [terminal, shapes, nesting],
            [shapes, l2.shape, l1.is_spaced], [shapes, r2.shape, r2.is_spaced], [shapes, l2.shape, r2.shape],
            [shapes, l2.shape, l3.shape], [shapes, r2.shape, r3.shape], [shapes, l1.length.min(6), l2.length.min(4)],
            [l1.form], [r1.form], [l1.form, r1.shape], [l1.shape, r1.form, cr1], [r1.form, cr1], [l1.form, r1.form],
            [l2.form, l1.form], [l2.form, l1.form, cr1], [r1.form, r2.form, cr1], [l1.form, r1.sort],
            [l1.sort, r1.form, cr1], [l2.form, gap], [r2.form, gap], [l1.last, l1.class as u32, r1.sort],
            [l1.sort], [r1.sort], [l1.sort, r1.sort], [l2.sort, l1.sort, cr1], [cl1, r1.sort, r2.sort],
            [r1.sort, r2.sort, r3.entry.tag], [gap, r1.entry.capitals, r2.class as u32, r2.entry.capitals],
            [gap, l2.entry.tag, l1.entry.tag, r1.entry.tag], [gap, l1.entry.tag, r1.entry.tag, r2.entry.tag],
            [gap, l1.entry.capitals, r1.entry.capitals, self.has_lower_case],
            [gap, behind], [gap, ahead], [gap, behind, ahead], [l1.form, cr1, behind], [r1.sort, ahead],
            [l1.form, cr1, ahead], [gap, to_terminal, verb_ahead], [l1.form, self.has_verb, verb_ahead, cr1],
            [gap, self.has_verb, verb_ahead, r1.entry.capitals], [gap, first.form], [l1.form, first.sort, behind],
            [shapes, first.shape, self.has_lower_case], [l1.form, first.class as u32, cr1],
        ];
    }
}

/// The end of each sentence, as an index into `tokens`. `words` counts the words of a token.
pub fn ends(classifier: &Classifier, tokens: &[TokenFeatures], words: impl Fn(usize) -> usize) -> Vec<usize> {
    let mut question = Question::default();
    let mut end_from = |start: usize| {
        let mut begun = SentenceStart::default();
        let (mut word_count, mut characters) = (words(start), 0);
        let mut best = (f32::NEG_INFINITY, start + 1);
        for index in start + 1..tokens.len() {
            begun.push(&tokens[index - 1]);
            begun.describe(tokens, index, &mut question);
            let log_odds = classifier.log_odds(&question);
            if log_odds > 0.0 {
                return index;
            }
            word_count += words(index);
            characters += tokens[index].length;
            // A cut in the later half keeps the time linear, since what follows it is read again.
            let is_late = word_count > RUN_ON_WORDS / 2 || characters > RUN_ON_CHARACTERS / 2;
            if is_late && log_odds >= best.0 {
                best = (log_odds, index);
            }
            if word_count > RUN_ON_WORDS || characters > RUN_ON_CHARACTERS {
                return best.1;
            }
        }
        tokens.len()
    };
    std::iter::successors(Some(0), |&start| (start < tokens.len()).then(|| end_from(start))).skip(1).collect()
}
