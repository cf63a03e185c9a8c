//! Making `multi.model`: the recipe's network, and all that is learned around it here.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::language::{Entry, Languages};
use super::{Base, Based, MULTI};
use crate::model::doubt::{Calibration, ContextModel, Profile};
use crate::model::tokenizer::Tokenizer;
use crate::model::training::{Example, Progress, TrainError, TrainOptions, TrainingSet};
use crate::model::{Kind, LoadError, Member, Package, file};

/// The context model learns from about this many words of each language.
const CONTEXT_WORDS: usize = 2500;

#[derive(Default)]
pub struct LanguageData {
    pub code: String,
    pub name: String,
    pub train: Vec<Example>,
    /// Sentences that the network has not seen.
    pub held_out: Vec<Example>,
}

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Train(#[from] TrainError),
    #[error("the network knows the language ‘{0}’, but there is no treebank of it")]
    NoTreebank(String),
    #[error("cannot pack the model: {0}")]
    Pack(String),
}

fn sample(examples: &[Example], words: usize) -> impl Iterator<Item = &Example> {
    let size: usize = examples.iter().map(|example| example.words.len()).sum();
    examples.iter().step_by(size.div_ceil(words).max(1))
}

/// The bytes of the model file.
pub fn build(
    network: &[u8],
    encoder: Option<&Path>,
    data: &[LanguageData],
    progress: &dyn Progress,
) -> Result<Vec<u8>, BuildError> {
    let base = Base::open(network, encoder).map_err(|trouble| LoadError::of_base(MULTI, trouble))?;
    let learn = |code: &String| {
        let own =
            data.iter().find(|own| own.code == *code).ok_or_else(|| BuildError::NoTreebank(code.clone()))?;
        progress.report("learning each language", 0.0);
        Ok(Entry::learn(
            [code, &own.name],
            &own.train,
            &own.held_out,
            base.labels(),
            base.encoder().vocabulary(),
        )?)
    };
    let entries = base.codes().par_iter().map(learn).collect::<Result<_, BuildError>>()?;
    let languages =
        postcard::to_stdvec(&Languages::new(entries)).map_err(|error| BuildError::Pack(error.to_string()))?;
    let base = Arc::new(base.with_languages(&languages).map_err(BuildError::Pack)?);

    let examples: Vec<Example> =
        data.iter().flat_map(|own| sample(&own.train, CONTEXT_WORDS)).cloned().collect();
    let options = &TrainOptions::default();
    let training = TrainingSet { train: examples.iter().collect(), held_out: Vec::new(), options, progress };
    let member = Member { parser: Box::new(base.clone()), context: ContextModel::train(&training)? };
    training.report("calibrating", 0.0)?;
    let held_out: Vec<_> =
        data.iter().flat_map(|own| &own.held_out).map(|example| (&member, example)).collect();
    let package = Package {
        kinds: vec![(Kind::Multi, Calibration::fit(Kind::Multi, &held_out, options.seed))],
        tokenizer: Tokenizer::default(),
        members: vec![member],
        profile: Profile::new(&examples).of_any_language(),
        based: Some(Based::new(base, None)),
    };
    file::encode_base(&package, network, languages).map_err(|error| BuildError::Pack(error.to_string()))
}
