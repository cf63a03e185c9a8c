//! Learning from a treebank, by writing its sentences out as running text again.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::Tokenizer;
use super::characters::{Class, block, is_written_solid};
use super::guide::Guide;
use super::lexicon::{Lexicon, Occurrence, occurrences};
use super::linear::{Answers, Question};
use super::multiwords::{Multiwords, Place, folded_words};
use super::pieces::{Cutter, Gap, Piece, graphemes};
use super::sentences::{SentenceStart, see};
use super::tokens::{TokenEnds, class_pair};
use crate::conll::Token;
use crate::model::training::{Example, TrainError, TrainingSet};

const STAGE: &str = "Learning to split text";
/// Each part of the treebank is described by a lexicon of the others, so that the classifiers
/// meet as many unknown words as they will in new text.
const PARTS: usize = 8;
/// Of a larger treebank, the classifiers see an even sample of about this many tokens.
const ENOUGH_TOKENS: usize = 500_000;

/// Some consecutive sentences as running text.
struct Passage<'a> {
    examples: &'a [Example],
    text: String,
    tokens: Vec<Written<'a>>,
}

struct Written<'a> {
    example: &'a Example,
    token: &'a Token,
    span: Range<usize>,
}

impl<'a> Passage<'a> {
    fn write(examples: &'a [Example]) -> Self {
        let (mut text, mut tokens) = (String::new(), Vec::new());
        for (number, example) in examples.iter().enumerate() {
            // Treebanks often leave a space between sentences that the script itself would not have.
            if number % 2 == 1 && text.ends_with(' ') && text.trim_end().ends_with(is_written_solid) {
                text.pop();
            }
            for token in &example.tokens {
                let start = text.len();
                text.push_str(&token.form);
                tokens.push(Written { example, token, span: start..text.len() });
                if token.space_after {
                    text.push(' ');
                }
            }
        }
        Self { examples, text, tokens }
    }

    fn starts_token(&self, piece: &Piece) -> bool {
        self.tokens.binary_search_by_key(&piece.span.start, |token| token.span.start).is_ok()
    }

    /// The treebank's own tokens, as if they had been joined from pieces.
    fn pieces(&self, guide: &Guide) -> Vec<Piece> {
        let piece = |written: &Written| {
            let mut whole: Option<Piece> = None;
            graphemes(&written.token.form, |next| match &mut whole {
                Some(whole) => whole.extend(&next),
                None => whole = Some(next),
            });
            let is_spaced = written.span.start == 0 || self.text[..written.span.start].ends_with(' ');
            let gap = if is_spaced { Gap::Space } else { Gap::None };
            Piece { gap, hint: guide.hint(written.span.start), ..whole.unwrap_or_default() }
        };
        self.tokens.iter().map(piece).collect()
    }
}

/// The examples with the spacing of print, if they record none of their own.
fn with_spacing(examples: &[Example]) -> Cow<'_, [Example]> {
    let pairs = || examples.iter().flat_map(|example| example.tokens.windows(2));
    let recorded = pairs().filter(|pair| !pair[0].space_after).count();
    if 10 * recorded >= pairs().filter(|pair| usually_touch(&pair[0].form, &pair[1].form)).count() {
        return Cow::Borrowed(examples);
    }
    let mut examples = examples.to_vec();
    for example in &mut examples {
        let mut in_quotes = false;
        for index in 0..example.tokens.len() {
            let is_quote = matches!(example.tokens[index].form.as_str(), "\"" | "“" | "”" | "„" | "«" | "»");
            in_quotes ^= is_quote;
            example.tokens[index].space_after &= !(is_quote && in_quotes);
            if let [.., before, token] = &mut example.tokens[..=index] {
                before.space_after &= !(is_quote && !in_quotes || usually_touch(&before.form, &token.form));
            }
        }
    }
    Cow::Owned(examples)
}

fn usually_touch(before: &str, after: &str) -> bool {
    let (Some(last), Some(first)) = (before.chars().next_back(), after.chars().next()) else { return false };
    let is_clitic = |form: &str| form.contains(char::is_alphabetic);
    Class::of(last) == Class::Opening
        || matches!(Class::of(first), Class::Terminal | Class::Comma | Class::Closing)
        || matches!(first, '\'' | '’') && is_clitic(after)
        || is_written_solid(last) && is_written_solid(first)
}

/// How often something happened, of the times that it could have.
#[derive(Default)]
struct Rate {
    times: usize,
    chances: usize,
}

impl Rate {
    fn note(&mut self, happened: bool) {
        self.times += usize::from(happened);
        self.chances += 1;
    }
}

fn common<K: Ord>(rates: BTreeMap<K, Rate>) -> BTreeSet<K> {
    let is_common = |rate: &Rate| rate.times >= 2 && 50 * rate.times >= rate.chances;
    rates.into_iter().filter(|(_, rate)| is_common(rate)).map(|(key, _)| key).collect()
}

/// Finds where tokens end inside a run of letters, and where they go on over a space.
fn survey(passages: &[Passage]) -> (Cutter, BTreeSet<(u8, u8)>) {
    let (mut cuts, mut bridges) = (BTreeMap::<_, Rate>::new(), BTreeMap::<_, Rate>::new());
    for passage in passages {
        let mut before = Piece::default();
        graphemes(&passage.text, |next| {
            if before.runs_into(&next) && next.first_class != Class::Digit {
                cuts.entry(block(next.first)).or_default().note(passage.starts_token(&next));
            } else if next.gap == Gap::Space {
                bridges.entry(class_pair(&before, &next)).or_default().note(!passage.starts_token(&next));
            }
            before = next;
        });
    }
    let mut cutter = Cutter { solid_blocks: common(cuts), divided_runs: BTreeMap::new() };
    let mut divided_runs = BTreeMap::new();
    for passage in passages {
        for run in cutter.cut(&passage.text) {
            let next = passage.tokens.partition_point(|token| token.span.start <= run.span.start);
            if let Some(token) = passage.tokens.get(next).filter(|token| token.span.start < run.span.end) {
                let mut first_part = 0;
                graphemes(&passage.text[run.span.start..token.span.start], |_| first_part += 1);
                divided_runs.insert(run.key.id(), first_part);
            }
        }
    }
    cutter.divided_runs = divided_runs;
    (cutter, common(bridges))
}

/// The answers for each of the three classifiers.
#[derive(Default)]
struct Evidence {
    tokens: Answers,
    multiwords: Answers,
    sentences: Answers,
}

impl Evidence {
    fn gather(&mut self, tokenizer: &Tokenizer, passage: &Passage, lexicon: &Lexicon, guide: &Guide) {
        tokenizer.token_ends.ask(
            &guide.mark(tokenizer.cutter.cut(&passage.text)),
            lexicon,
            |piece, question| {
                if let Some(question) = question {
                    self.tokens.push(question, passage.starts_token(piece));
                }
            },
        );
        let tokens = see(&passage.pieces(guide), lexicon);
        for (index, Written { example, token, .. }) in passage.tokens.iter().enumerate() {
            let place = Place { form: &token.form, tokens: &tokens, index, lexicon };
            tokenizer.multiwords.answer(&place, || folded_words(example, token), &mut self.multiwords);
        }
        let (mut question, mut start) = (Question::default(), 0);
        for example in passage.examples {
            let (mut begun, end) = (SentenceStart::default(), start + example.tokens.len());
            for index in start + 1..tokens.len().min(end + 1) {
                begun.push(&tokens[index - 1]);
                begun.describe(&tokens, index, &mut question);
                self.sentences.push(&question, index == end);
            }
            start = end;
        }
    }
}

/// The paragraphs, in passages of a bounded number of sentences. Where nearly every sentence is a
/// paragraph, the marks would leave no sentence end to learn from, and are passed over.
fn passages(examples: &[Example]) -> impl Iterator<Item = Passage<'_>> {
    let paragraphs = examples.iter().filter(|example| example.starts_paragraph).count();
    let has_marks = 3 * paragraphs < 2 * examples.len();
    let paragraphs = examples.chunk_by(move |_, next| !(has_marks && next.starts_paragraph));
    paragraphs.flat_map(|paragraph| paragraph.chunks(20)).map(Passage::write)
}

impl Tokenizer {
    /// `examples` are all the training file's sentences, in their order.
    pub fn train(examples: &[Example], training: &TrainingSet) -> Result<Self, TrainError> {
        Self::learn(examples, training.options.seed, &|fraction| training.report(STAGE, fraction))
    }

    /// Whether the treebank is a transcript or an edition without sentence punctuation, in a script that has
    /// some, and with no multiword tokens. It would teach nothing but to mistake a full stop.
    pub fn would_be_misled_by(examples: &[Example]) -> bool {
        let tokens = || examples.iter().flat_map(|example| &example.tokens);
        let is_telling = |token: &&Token| {
            token.words.len() > 1
                || token.form.ends_with(|c| Class::of(c) == Class::Terminal || is_written_solid(c))
        };
        5 * tokens().filter(is_telling).count() < examples.len()
    }

    /// Learns to correct what `guide` says of a text. If that is what a `base` tokeniser made of it,
    /// this one can cut and join wherever that one can.
    pub fn train_guided(
        examples: &[Example],
        base: Option<&Self>,
        guide: &dyn Fn(&str) -> Guide,
    ) -> Result<Self, TrainError> {
        Self::learn_guided(examples, 1, base, guide, &|_| Ok(()))
    }

    pub(super) fn learn(
        examples: &[Example],
        seed: u64,
        report: &dyn Fn(f32) -> Result<(), TrainError>,
    ) -> Result<Self, TrainError> {
        Self::learn_guided(examples, seed, None, &|_| Guide::default(), report)
    }

    fn learn_guided(
        examples: &[Example],
        seed: u64,
        base: Option<&Self>,
        guide: &dyn Fn(&str) -> Guide,
        report: &dyn Fn(f32) -> Result<(), TrainError>,
    ) -> Result<Self, TrainError> {
        report(0.0)?;
        let examples = with_spacing(examples);
        let passages: Vec<Passage> = passages(&examples).collect();
        let parts: Vec<&[Passage]> = passages.chunks(passages.len().div_ceil(PARTS).max(1)).collect();
        let counted = |part: &&[Passage]| {
            part.iter().flat_map(|passage| passage.examples).flat_map(occurrences).collect()
        };
        let counted: Vec<Vec<Occurrence>> = parts.iter().map(counted).collect();
        let (mut cutter, mut bridges) = survey(&passages);
        if let Some(base) = base {
            cutter.solid_blocks.extend(&base.cutter.solid_blocks);
            cutter.divided_runs =
                base.cutter.divided_runs.clone().into_iter().chain(cutter.divided_runs).collect();
            bridges.extend(&base.token_ends.bridges);
        }
        let mut tokenizer = Self {
            lexicon: Lexicon::count(counted.iter().flatten()),
            cutter,
            token_ends: TokenEnds { bridges, ..TokenEnds::default() },
            multiwords: Multiwords::collect(&examples),
            ..Self::default()
        };

        let mut evidence = Evidence::default();
        let stride = passages.iter().map(|passage| passage.tokens.len()).sum::<usize>() / ENOUGH_TOKENS + 1;
        for (index, part) in parts.iter().enumerate() {
            report(0.1 + 0.3 * index as f32 / PARTS as f32)?;
            let lexicon = Lexicon::count(counted[..index].iter().chain(&counted[index + 1..]).flatten());
            part.iter()
                .step_by(stride)
                .for_each(|passage| evidence.gather(&tokenizer, passage, &lexicon, &guide(&passage.text)));
        }
        tokenizer.token_ends.classifier = evidence.tokens.learn(seed);
        report(0.55)?;
        tokenizer.multiwords.classifier = evidence.multiwords.learn(seed);
        report(0.65)?;
        tokenizer.sentence_ends = evidence.sentences.learn(seed);
        report(1.0)?;
        Ok(tokenizer)
    }
}
