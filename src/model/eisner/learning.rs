//! Training: counting, fitting the weights, and the labeller.

use rayon::prelude::*;

use super::Eisner;
use super::clusters::Usage;
use super::counting::Pruning;
use super::estimate::{Counts, Weights};
use super::events::{Annotated, Tagged};
use super::fitting::Fitter;
use super::labeller::Labeller;
use super::reading::Analysis;
use super::table::Sizes;
use super::tagset::Tagset;
use super::vocabulary::{SECTION, Vocabulary};
use crate::model::{Example, Kind, Smoothing, TrainError, TrainOptions};

pub struct Trainer<'a> {
    pub train: &'a [&'a Example],
    pub held_out: &'a [&'a Example],
    pub options: &'a TrainOptions,
    pub pruning: Pruning,
    pub report: &'a (dyn Fn(&str, f32) -> Result<(), TrainError> + Sync),
}

impl Trainer<'_> {
    pub fn train(&self) -> Result<Eisner, TrainError> {
        let mut model = self.count(self.train)?;
        if self.options.smoothing == Smoothing::Fitted {
            self.fit(&mut model)?;
        }
        Ok(model)
    }

    /// Counts again with the held-out sentences too, and keeps the weights.
    pub fn absorb_held_out(&self, model: &mut Eisner) -> Result<(), TrainError> {
        if !self.held_out.is_empty() {
            let counted = self.count(&[self.train, self.held_out].concat())?;
            *model = Eisner { kinds: std::mem::take(&mut model.kinds), ..counted };
        }
        Ok(())
    }

    /// A model with the paper's weights.
    fn count(&self, examples: &[&Example]) -> Result<Eisner, TrainError> {
        let report = |fraction| (self.report)("Counting", fraction);
        report(0.0)?;
        let vocabulary = Vocabulary::learn(examples);
        let (tagset, usage) = Tagset::learn(examples, Tagset::suits_pairs(self.train));
        let sentences = annotate(examples, usage, &vocabulary, &tagset);
        let kinds = &self.options.kinds;
        let mut counts = Counts::new(kinds, Sizes { words: vocabulary.size(), tags: tagset.size() });
        counts.count(&sentences, self.pruning, report)?;
        let report = |fraction| (self.report)("Learning relations", fraction);
        let labeller = Labeller::train(examples, &sentences, self.options.seed, report)?;
        let kinds = kinds.iter().map(|&kind| (kind, Weights::PAPER)).collect();
        Ok(Eisner { kinds, vocabulary, tagset, counts, labeller })
    }

    fn fit(&self, model: &mut Eisner) -> Result<(), TrainError> {
        let annotate = |example: &&Example| Annotated {
            words: Analysis::new(model, Kind::X, &example.words).into_tagged(),
            heads: example.tree(),
        };
        let held_out: Vec<_> = self.held_out.par_iter().map(annotate).collect();
        let fitter = Fitter { counts: &model.counts, held_out: &held_out, seed: self.options.seed };
        let stages = model.kinds.len() as f32 + 1.0;
        let report =
            |stage: usize| move |done| (self.report)("Fitting the smoothing", (stage as f32 + done) / stages);
        let string = fitter.fit_string(report(0))?;
        for (index, (kind, weights)) in model.kinds.iter_mut().enumerate() {
            *weights = fitter.fit_tree(*kind, string.clone(), report(index + 1))?;
        }
        Ok(())
    }
}

/// The training sentences, where a word is new throughout the first section that has it.
fn annotate(
    examples: &[&Example],
    usage: Vec<Usage>,
    vocabulary: &Vocabulary,
    tagset: &Tagset,
) -> Vec<Annotated> {
    let has_articles =
        tagset.is_refined() && examples.windows(2).any(|two| two[0].document != two[1].document);
    let mut first_section = vec![None; vocabulary.size()];
    let annotate = |(index, (example, (tags, heads))): (usize, (&&Example, Usage))| {
        let section = if has_articles { example.document } else { index / SECTION };
        let words = vocabulary.spell(&example.words).into_iter().zip(tags).map(|(spelling, tag)| {
            let is_new = *first_section[spelling.word as usize].get_or_insert(section) == section;
            let attenuated = if is_new { spelling.class } else { spelling.word };
            Tagged { attenuated, ..tagset.tagged(spelling, tag) }
        });
        Annotated { words: [Tagged::MARK].into_iter().chain(words).collect(), heads }
    };
    examples.iter().zip(usage).enumerate().map(annotate).collect()
}
