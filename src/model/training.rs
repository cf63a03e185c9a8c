//! Training a model of any kind.

use std::sync::Arc;

use super::tokenizer::Tokenizer;
use super::{Kind, LONGEST_SENTENCE, Model, Package, crf, eisner};
use crate::chart::is_tree;
use crate::conll::{Sentence, Token, Word, WordId};

/// An annotated sentence to learn from. Any of its cells may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    pub words: Vec<Word>,
    pub tokens: Vec<Token>,
    pub starts_paragraph: bool,
}

impl Example {
    /// `None` for a sentence that is broken, too long, or a model's unreviewed output.
    pub fn from_sentence(sentence: &Sentence) -> Option<Self> {
        let usable = sentence.is_readable()
            && (1..=LONGEST_SENTENCE).contains(&sentence.words().len())
            && sentence.comment("unreviewed").is_none();
        usable.then(|| Self {
            words: sentence.words().to_vec(),
            tokens: sentence.tokens().to_vec(),
            starts_paragraph: ["newpar", "newpar id", "newdoc", "newdoc id"]
                .iter()
                .any(|key| sentence.comment(key).is_some()),
        })
    }

    /// The heads, if they are all there and form a tree.
    pub fn tree(&self) -> Option<Vec<usize>> {
        let heads: Option<Vec<usize>> =
            self.words.iter().map(|word| word.head.map(WordId::position)).collect();
        heads.filter(|heads| is_tree(heads))
    }
}

/// How the paper's kinds weigh a specific context against a coarser one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Smoothing {
    /// Weights fitted on held-out sentences.
    #[default]
    Fitted,
    /// The paper's constants.
    Paper,
}

#[derive(Clone, Debug)]
pub struct TrainOptions {
    /// `crf` alone, or any of the paper's kinds, which then share one file.
    pub kinds: Vec<Kind>,
    pub smoothing: Smoothing,
    pub seed: u64,
}

impl Default for TrainOptions {
    fn default() -> Self {
        Self { kinds: vec![Kind::Crf], smoothing: Smoothing::default(), seed: 1 }
    }
}

/// Hears how training goes, and may stop it.
pub trait Progress: Sync {
    /// `fraction` runs from 0 to 1 within each stage. Returns whether to go on.
    fn report(&self, stage: &str, fraction: f32) -> bool;
}

impl<F: Fn(&str, f32) -> bool + Sync> Progress for F {
    fn report(&self, stage: &str, fraction: f32) -> bool {
        self(stage, fraction)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TrainError {
    #[error(
        "there is no sentence to learn from: each needs a head for every word, and no `# unreviewed` comment"
    )]
    NoTrees,
    #[error("‘crf’ cannot share a file with other kinds; train it on its own")]
    MixedKinds,
    #[error("{0}")]
    Unsuitable(String),
    #[error("training was cancelled")]
    Cancelled,
}

/// What a family of models is trained from. Training runs on the current rayon pool, and its
/// result does not depend on the number of threads.
pub(super) struct Lesson<'a> {
    pub train: Vec<&'a Example>,
    /// Empty when there are too few sentences to spare any.
    pub held_out: Vec<&'a Example>,
    pub options: &'a TrainOptions,
    progress: &'a dyn Progress,
}

impl Lesson<'_> {
    pub fn report(&self, stage: &str, fraction: f32) -> Result<(), TrainError> {
        if self.progress.report(stage, fraction) { Ok(()) } else { Err(TrainError::Cancelled) }
    }
}

/// Trains a model. Without `dev` sentences, a part of `examples` is held out in their place.
pub fn train(
    examples: &[Example],
    dev: &[Example],
    options: &TrainOptions,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    if options.kinds.len() > 1 && options.kinds.contains(&Kind::Crf) {
        return Err(TrainError::MixedKinds);
    }
    let mut lesson = Lesson { train: Vec::new(), held_out: dev.iter().collect(), options, progress };
    for (index, example) in examples.iter().enumerate() {
        let held = dev.is_empty() && index % 10 == 9;
        if held { &mut lesson.held_out } else { &mut lesson.train }.push(example);
    }
    if !lesson.train.iter().any(|example| example.tree().is_some()) {
        return Err(TrainError::NoTrees);
    }
    let tokenizer = Tokenizer::train(examples, &lesson)?;
    let kind = options.kinds[0];
    let mut parser = if kind == Kind::Crf { crf::train(&lesson)? } else { eisner::train(&lesson)? };
    if dev.is_empty() {
        parser.absorb_held_out(&lesson)?;
    }
    let package = Arc::new(Package { kinds: options.kinds.clone(), tokenizer, parser });
    Ok(Model { name: kind.name().into(), kind, package })
}

/// Trains the model `workspace`, which can judge the very sentences that it learned from.
pub fn learn(examples: &[Example], progress: &dyn Progress) -> Result<Model, TrainError> {
    let options = TrainOptions { kinds: vec![Kind::D], ..TrainOptions::default() };
    Ok(train(examples, &[], &options, progress)?.named("workspace"))
}
