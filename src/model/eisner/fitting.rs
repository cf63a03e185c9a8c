//! Fitting the back-off weights on held-out sentences.
//!
//! Model X's weights make those sentences likely. A parser's make their trees likely *given* their
//! tagged words, since weights that predict words well are too trusting to choose heads well.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::estimate::{Counts, Weights};
use super::events::Annotated;
use super::factors::{Factor, LONGEST_LIST, Recipe};
use super::scorer::{Grammar, Scorer};
use super::trees::forest;
use crate::chart::{Pins, crossing_words, parts_of};
use crate::model::{Kind, TrainError};

/// Where fitting starts, and what stands when no sentence is held out.
pub const UNFITTED: Weights =
    Weights { back_off: [[5.0; LONGEST_LIST - 1]; Factor::COUNT], fitted: true, sharpness: 1.0 };

const STEPS: usize = 120;
const BATCH: usize = 12;
/// A few held-out sentences can move the weights only so far.
const MOST_PASSES: usize = 8;
/// Longer sentences cost much and say no more.
const LONGEST: usize = 40;
/// The step, in a weight's logarithm, by which slopes are measured.
const NUDGE: f32 = 0.05;

#[derive(Clone, Copy)]
enum Parameter {
    BackOff(Factor, usize),
    Sharpness,
}

impl Parameter {
    fn of(factors: impl Iterator<Item = Factor>) -> impl Iterator<Item = Self> {
        factors.flat_map(|factor| {
            (0..factor.definition().reductions.len() - 1).map(move |k| Self::BackOff(factor, k))
        })
    }

    /// Adds to the parameter's logarithm.
    fn shift(self, weights: &mut Weights, step: f32) {
        match self {
            Self::BackOff(factor, reduction) => {
                let weight = &mut weights.back_off[factor as usize][reduction];
                *weight = (*weight * step.exp()).clamp(0.1, 1e6);
            }
            Self::Sharpness => weights.sharpness = (weights.sharpness * (0.25 * step).exp()).clamp(0.1, 2.0),
        }
    }
}

pub struct Fitter<'a> {
    pub counts: &'a Counts,
    pub held_out: &'a [Annotated],
    pub seed: u64,
}

impl Fitter<'_> {
    pub fn fit_string(&self, report: impl Fn(f32) -> Result<(), TrainError>) -> Result<Weights, TrainError> {
        let parameters: Vec<_> = Parameter::of(Factor::STRING.into_iter()).collect();
        let slopes = |weights: &Weights, nudged: &[Weights], sentence: &Annotated| {
            let score = |weights| self.grammar(Kind::X, weights).string_score(&sentence.words);
            let now = score(weights);
            nudged.iter().map(|weights| (score(weights) - now) as f32).collect()
        };
        self.ascend(UNFITTED, &parameters, self.held_out.iter().collect(), slopes, report)
    }

    /// Adds a kind's own weights to those of model X.
    pub fn fit_tree(
        &self,
        kind: Kind,
        string: Weights,
        report: impl Fn(f32) -> Result<(), TrainError>,
    ) -> Result<Weights, TrainError> {
        let recipe = Recipe::of(kind);
        if recipe.sequence.is_none() {
            return Ok(string);
        }

        let parameters: Vec<_> = Parameter::of(recipe.tree_factors()).chain([Parameter::Sharpness]).collect();
        let drawable = |heads: &Vec<usize>| {
            (3..=LONGEST).contains(&heads.len()) && !crossing_words(heads).contains(&true)
        };
        let sentences = self.held_out.iter().filter(|sentence| sentence.heads.as_ref().is_some_and(drawable));
        let slopes = |weights: &Weights, nudged: &[Weights], sentence: &Annotated| {
            self.tree_slopes(kind, weights, nudged, sentence)
        };
        self.ascend(string, &parameters, sentences.collect(), slopes, report)
    }

    fn grammar<'a>(&'a self, kind: Kind, weights: &'a Weights) -> Grammar<'a> {
        Grammar { counts: self.counts, weights, recipe: Recipe::of(kind) }
    }

    /// How much each nudge raises the log probability of the annotated tree: the change in each
    /// part's score, times how much more often the part is annotated than expected.
    fn tree_slopes(
        &self,
        kind: Kind,
        weights: &Weights,
        nudged: &[Weights],
        sentence: &Annotated,
    ) -> Vec<f32> {
        let words = &sentence.words;
        let annotated: FxHashSet<_> = sentence.heads.iter().flat_map(|heads| parts_of(heads)).collect();
        let forest =
            forest(self.grammar(kind, weights), words, &Pins::none(words.len() - 1), weights.sharpness);
        let mut surprises = Vec::new();
        if let Some(marginals) = forest.marginals() {
            marginals.for_each_part(|part, expected| {
                let surprise = f32::from(u8::from(annotated.contains(&part))) - expected;
                if surprise.abs() > 1e-4 {
                    surprises.push((part, f64::from(surprise)));
                }
            });
        }
        let total = |weights: &Weights| {
            let mut scorer = Scorer::new(self.grammar(kind, weights), words);
            let sum: f64 =
                surprises.iter().map(|&(part, surprise)| surprise * f64::from(scorer.score(part))).sum();
            sum * f64::from(weights.sharpness)
        };
        let now = total(weights);
        nudged.iter().map(|weights| (total(weights) - now) as f32).collect()
    }

    /// Stochastic gradient ascent on the parameters' logarithms, with RMSProp steps that shrink to nothing.
    fn ascend(
        &self,
        mut weights: Weights,
        parameters: &[Parameter],
        mut sentences: Vec<&Annotated>,
        slopes: impl Fn(&Weights, &[Weights], &Annotated) -> Vec<f32> + Sync,
        report: impl Fn(f32) -> Result<(), TrainError>,
    ) -> Result<Weights, TrainError> {
        fastrand::Rng::with_seed(self.seed).shuffle(&mut sentences);
        let steps = STEPS.min(MOST_PASSES * sentences.len() / BATCH);
        let mut squares = vec![0.0; parameters.len()];
        for step in 0..steps {
            let done = step as f32 / steps as f32;
            report(done)?;
            let mut nudged = vec![weights.clone(); parameters.len()];
            parameters
                .iter()
                .zip(&mut nudged)
                .for_each(|(parameter, weights)| parameter.shift(weights, -NUDGE));
            let batch = (step * BATCH..(step + 1) * BATCH).into_par_iter();
            // Collected before they are summed, so that the order is the same for any thread count.
            let batch: Vec<_> =
                batch.map(|k| slopes(&weights, &nudged, sentences[k % sentences.len()])).collect();
            for (index, parameter) in parameters.iter().enumerate() {
                let slope = -batch.iter().map(|slopes| slopes[index]).sum::<f32>() / NUDGE;
                squares[index] += (slope * slope - squares[index]) / (step + 1).min(10) as f32;
                parameter.shift(&mut weights, 0.3 * (1.0 - done) * slope / (squares[index].sqrt() + 1e-2));
            }
        }
        Ok(weights)
    }
}
