//! The kind `crf`: a log-linear model on the sibling chart, with a small network as first pass.
//!
//! For each decision the network proposes, and the linear model is asked only where more than one
//! answer is left. The two err differently, so together they beat either. A treebank too small to
//! train the network gets the linear models alone.

mod arcs;
mod blends;
mod lemmas;
mod net;
mod reading;
mod relations;
mod syntax;
mod tagger;
mod tagset;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::linear::Table;
use super::parser::Parser;
use super::training::{TrainError, TrainingSet};
use super::{Kind, Reading};
use crate::conll::Word;
use blends::Blends;
use lemmas::Lemmatizer;
use net::Net;
use relations::Relations;
use syntax::Tree;
use tagger::Tagger;
use tagset::Tagset;

/// Below this many words the network adds little, and would be most of the training time.
const FEWEST_WORDS_FOR_NET: usize = 8_000;

#[derive(Serialize, Deserialize)]
struct Linear {
    tagger: Tagger,
    lemmatizer: Lemmatizer,
    arcs: Table,
    labels: Table,
    /// The passes that the tagger, the arcs and the labels were trained for.
    passes: [usize; 3],
}

#[derive(Serialize, Deserialize)]
struct BiLstm {
    tagset: Tagset,
    relations: Relations,
    net: Option<Net>,
    linear: Linear,
    blends: Blends,
}

impl Linear {
    fn train(
        training: &TrainingSet,
        tagset: &Tagset,
        relations: &Relations,
        passes: [usize; 3],
    ) -> Result<Self, TrainError> {
        let lemmatizer = Lemmatizer::train(training)?;
        let (tagger, tagger_passes, guesses) = Tagger::train(training, tagset, passes[0])?;
        let retag = |(word, tag): (&Word, usize)| {
            let [upos, xpos, feats] = tagset.cells(tag).clone();
            Word { upos, xpos, feats, ..word.clone() }
        };
        let mut trees = Vec::new();
        for (example, guesses) in training.train.iter().zip(guesses) {
            trees.extend(Tree::new(
                example,
                &example.words.iter().zip(guesses).map(retag).collect::<Vec<_>>(),
            ));
        }
        let held_out: Vec<_> =
            training.held_out.iter().filter_map(|example| Tree::new(example, &[])).collect();
        let (arcs, labels) = training.both(
            |training| syntax::train_arcs(training, &trees, &held_out, passes[1]),
            |training| syntax::train_labels(training, relations, &trees, &held_out, passes[2]),
        )?;
        Ok(Self {
            tagger,
            lemmatizer,
            arcs: arcs.0,
            labels: labels.0,
            passes: [tagger_passes, arcs.1, labels.1],
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Full,
    /// For one of several models that the user is waiting for.
    Quick,
    /// No network, for a model that must be ready in seconds.
    Linear,
}

pub(super) fn train(training: &TrainingSet, effort: Effort) -> Result<Box<dyn Parser>, TrainError> {
    let size = training.words();
    // Large treebanks need fewer passes, and could not afford as many.
    let (net_passes, linear_passes) = match effort {
        Effort::Full => ((6_000_000 / size).clamp(4, 50), (1_000_000 / size).clamp(3, 8)),
        Effort::Quick => ((1_500_000 / size).clamp(2, 20), (500_000 / size).clamp(2, 5)),
        Effort::Linear => (0, (500_000 / size).clamp(2, 5)),
    };
    let net_passes = if size < FEWEST_WORDS_FOR_NET { 0 } else { net_passes };
    Ok(Box::new(BiLstm::train(training, net_passes, linear_passes)?))
}

impl BiLstm {
    fn train(training: &TrainingSet, net_passes: usize, linear_passes: usize) -> Result<Self, TrainError> {
        let words = || training.train.iter().flat_map(|example| &example.words);
        let (tagset, relations) = (Tagset::collect(words()), Relations::collect(words()));
        let linear =
            |training: &TrainingSet| Linear::train(training, &tagset, &relations, [linear_passes; 3]);
        let net = |training: &TrainingSet| net::train(training, &tagset, &relations, net_passes).map(Some);
        let (net, linear) =
            if net_passes == 0 { (None, linear(training)?) } else { training.both(net, linear)? };
        let mut model = Self { tagset, relations, net, linear, blends: Blends::START };
        training.report("weighing the parts", 0.0)?;
        model.blends = Blends::fit(&model, &training.held_out);
        Ok(model)
    }
}

/// The error says what is wrong with the bytes.
pub(super) fn load(bytes: &[u8]) -> Result<Box<dyn Parser>, String> {
    let model: BiLstm = postcard::from_bytes(bytes).map_err(|error| error.to_string())?;
    let sound = model.blends.is_sound()
        && model.relations.len() <= Table::WIDEST_ROW
        && model.net.as_ref().is_none_or(|net| net.is_sound(model.tagset.len(), model.relations.len()));
    if sound { Ok(Box::new(model)) } else { Err("its parts do not fit together".into()) }
}

impl Parser for BiLstm {
    fn read(&self, _kind: Kind, words: &[Word]) -> Box<dyn Reading + '_> {
        Box::new(reading::BiLstmReading::new(self, words))
    }

    fn knows(&self, form: &str) -> Option<bool> {
        Some(self.linear.tagger.knows(form))
    }

    /// Only the linear models learn again, since the network would take as long as before.
    fn absorb_held_out(&mut self, training: &TrainingSet) -> Result<(), TrainError> {
        if training.held_out.is_empty() {
            return Ok(());
        }
        let training = training.with_all_learned();
        if self.net.is_none() {
            let words = || training.train.iter().flat_map(|example| &example.words);
            (self.tagset, self.relations) = (Tagset::collect(words()), Relations::collect(words()));
        }
        self.linear = Linear::train(&training, &self.tagset, &self.relations, self.linear.passes)?;
        Ok(())
    }

    fn to_bytes(&self) -> postcard::Result<Vec<u8>> {
        postcard::to_stdvec(self)
    }
}
