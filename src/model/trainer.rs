//! Training whole models: tokeniser, parser, context model and calibrators.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bilstm::Effort;
use super::doubt::{Calibration, ContextModel, Profile};
use super::tokenizer::Tokenizer;
use super::training::{Example, Progress, TrainError, TrainOptions, TrainingSet};
use super::{Kind, Member, Model, Package, bilstm, eisner, fold};

/// Without a dev file, one sentence in ten is held out, up to about this many words.
const MOST_HELD_OUT: usize = 12_000;

/// The name of the model that `learn` makes.
pub const WORKSPACE_MODEL: &str = "workspace";

/// `learn` trains this many members, each without one part of the treebank.
const FOLDS: usize = 4;

fn has_tree(examples: &[&Example]) -> bool {
    examples.iter().any(|example| example.tree().is_some())
}

fn train_member(training: &TrainingSet, effort: Effort) -> Result<Member, TrainError> {
    let parser = |training: &TrainingSet| match training.options.kinds[0] {
        Kind::Crf => bilstm::train(training, effort),
        _ => eisner::train(training),
    };
    let (parser, context) = training.both(parser, ContextModel::train)?;
    Ok(Member { parser, context })
}

fn fit_calibration(
    training: &TrainingSet,
    held_out: &[(&Member, &Example)],
) -> Result<Vec<(Kind, Calibration)>, TrainError> {
    let kinds = &training.options.kinds;
    let fit = |(done, &kind): (usize, &Kind)| {
        training.report("calibrating", done as f32 / kinds.len() as f32)?;
        Ok((kind, Calibration::fit(kind, held_out, training.options.seed)))
    };
    kinds.iter().enumerate().map(fit).collect()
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
    let mut training =
        TrainingSet { train: examples.iter().collect(), held_out: dev.iter().collect(), options, progress };
    if !has_tree(&training.train) {
        return Err(TrainError::NoTrees);
    }
    if dev.is_empty() {
        // Neighbouring sentences share their words, so in a large treebank whole runs are held out.
        let (parts, run) = ((training.words() / MOST_HELD_OUT).max(10), (examples.len() / 200).clamp(1, 20));
        let part = |held: bool| {
            let numbered = examples.iter().enumerate();
            numbered
                .filter(|(k, _)| (k / run % parts == parts - 1) == held)
                .map(|(_, example)| example)
                .collect::<Vec<_>>()
        };
        if has_tree(&part(false)) {
            (training.train, training.held_out) = (part(false), part(true));
        }
    }
    let tokenizer = Tokenizer::train(examples, &training)?;
    let mut member = train_member(&training, Effort::Full)?;
    let kinds = fit_calibration(
        &training,
        &training.held_out.iter().map(|&example| (&member, example)).collect::<Vec<_>>(),
    )?;
    if dev.is_empty() {
        member.parser.absorb_held_out(&training)?;
    }
    let package = Package { kinds, tokenizer, members: vec![member], profile: Profile::new(examples) };
    Ok(Model { name: options.kinds[0].name().into(), kind: options.kinds[0], package: Arc::new(package) })
}

/// Trains the model `workspace`, which can calibrator the very sentences that it learned from: each is
/// read by the one member that never saw it.
pub fn learn(examples: &[Example], progress: &dyn Progress) -> Result<Model, TrainError> {
    let options = &TrainOptions::default();
    let whole = TrainingSet { train: examples.iter().collect(), held_out: Vec::new(), options, progress };
    let split = |part| -> (Vec<&Example>, Vec<&Example>) {
        whole.train.iter().partition(|example| fold(&example.words, FOLDS) != part)
    };
    if !has_tree(&whole.train) {
        return Err(TrainError::NoTrees);
    }
    if !(0..FOLDS).all(|part| has_tree(&split(part).0)) {
        let advice = "there are too few annotated sentences to learn from; it starts to help at about 50";
        return Err(TrainError::Unsuitable(advice.into()));
    }
    let tokenizer = Tokenizer::train(examples, &whole)?;
    let mut members = Vec::new();
    for part in 0..FOLDS {
        let (train, held_out) = split(part);
        let numbered =
            |stage: &str, done: f32| progress.report(&format!("part {} of {FOLDS}: {stage}", part + 1), done);
        members.push(train_member(
            &TrainingSet { train, held_out, options, progress: &numbered },
            Effort::Quick,
        )?);
    }
    // Copies count once, or a mistake that was pasted about would pass for a habit of the language.
    let mut seen = FxHashSet::default();
    let distinct = examples.iter().filter(|example| seen.insert(&example.words));
    let unseen: Vec<_> = distinct.map(|example| (&members[fold(&example.words, FOLDS)], example)).collect();
    let kinds = fit_calibration(&whole, &unseen)?;
    let package = Package { kinds, tokenizer, members, profile: Profile::new(examples) };
    Ok(Model { name: WORKSPACE_MODEL.into(), kind: Kind::Crf, package: Arc::new(package) })
}
