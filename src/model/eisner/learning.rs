//! Training: counting, fitting the weights, and the labeller.

use super::Eisner;
use super::clusters::Usage;
use super::estimate::{Counts, Weights};
use super::events::{Annotated, Tagged};
use super::fitting::Fitter;
use super::labeller::Labeller;
use super::reading::Analysis;
use super::table::{Pruning, Sizes};
use super::tagset::Tagset;
use super::vocabulary::{SECTION, Vocabulary};
use crate::model::training::Lesson;
use crate::model::{Example, Kind, Smoothing, TrainError};

impl Eisner {
    pub fn train(lesson: &Lesson, pruning: Pruning) -> Result<Self, TrainError> {
        let mut model = Self::count(&lesson.train, Tagset::suits_pairs(&lesson.train), pruning, lesson)?;
        if lesson.options.smoothing == Smoothing::Fitted {
            model.fit(lesson)?;
        }
        Ok(model)
    }

    /// Counts again with the held-out sentences too, and keeps the weights.
    pub fn absorb(&mut self, lesson: &Lesson) -> Result<(), TrainError> {
        if !lesson.held_out.is_empty() {
            let all = [&lesson.train[..], &lesson.held_out].concat();
            let counted = Self::count(&all, Tagset::suits_pairs(&lesson.train), Pruning::USUAL, lesson)?;
            *self = Self { kinds: std::mem::take(&mut self.kinds), ..counted };
        }
        Ok(())
    }

    /// A model with the paper's weights.
    fn count(
        examples: &[&Example],
        pairs: bool,
        pruning: Pruning,
        lesson: &Lesson,
    ) -> Result<Self, TrainError> {
        let report = |fraction| lesson.report("Counting", fraction);
        report(0.0)?;
        let vocabulary = Vocabulary::learn(examples);
        let (tagset, usage) = Tagset::learn(examples, pairs);
        let sentences = annotate(examples, usage, &vocabulary, &tagset);
        let kinds = &lesson.options.kinds;
        let mut counts = Counts::new(kinds, Sizes { words: vocabulary.size(), tags: tagset.size() });
        counts.count(&sentences, pruning, report)?;
        let report = |fraction| lesson.report("Learning relations", fraction);
        let labeller = Labeller::train(examples, &sentences, lesson.options.seed, report)?;
        let kinds = kinds.iter().map(|&kind| (kind, Weights::PAPER)).collect();
        Ok(Self { kinds, vocabulary, tagset, counts, labeller })
    }

    fn fit(&mut self, lesson: &Lesson) -> Result<(), TrainError> {
        let annotate = |example: &&Example| Annotated {
            words: Analysis::new(self, Kind::X, &example.words).into_tagged(),
            heads: example.tree(),
        };
        let held_out: Vec<_> = lesson.held_out.iter().map(annotate).collect();
        let fitter = Fitter { counts: &self.counts, held_out: &held_out, seed: lesson.options.seed };
        let stages = self.kinds.len() as f32 + 1.0;
        let report =
            |stage: usize| move |done| lesson.report("Fitting the smoothing", (stage as f32 + done) / stages);
        let string = fitter.fit_string(report(0))?;
        for (index, (kind, weights)) in self.kinds.iter_mut().enumerate() {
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
    let mut first_section = vec![None; vocabulary.size()];
    let annotate = |(index, (example, (tags, heads))): (usize, (&&Example, Usage))| {
        let words = vocabulary.spell(&example.words).into_iter().zip(tags).map(|(spelling, tag)| {
            let is_new =
                *first_section[spelling.word as usize].get_or_insert(index / SECTION) == index / SECTION;
            let attenuated = if is_new { spelling.class } else { spelling.word };
            Tagged { attenuated, ..tagset.tagged(spelling, tag) }
        });
        Annotated { words: [Tagged::MARK].into_iter().chain(words).collect(), heads }
    };
    examples.iter().zip(usage).enumerate().map(annotate).collect()
}
