//! The base, adapted to a user's treebank.
//!
//! The quick stage trains adapters on the scorer, from encodings that are computed once. The deep
//! stage trains adapters on the encoder too.

mod descent;
pub(super) mod gradient;
mod weighing;

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::encoder::{Cache, Encoding};
use super::labels::{Inventory, Labels};
use super::reading::{Blends, MultiReading, Sources};
use super::spellings::Spellings;
use super::tagging::{Network, Tagging, Taggings};
use super::tuning::Tuning;
use super::{Base, Based};
use crate::conll::{Column, Word};
use crate::model::bilstm::{self, Effort};
use crate::model::parser::Parser;
use crate::model::training::{Example, TrainError, TrainingSet};
use crate::model::{Fit, Kind, Reading};
use descent::Descent;
use gradient::{Input, Item, Objective};

/// A longer sentence is left to the quick stage, since the deep one would need too much memory.
const MOST_DEEP_PIECES: usize = 600;

/// All that is stored, but for the linear model.
#[derive(Serialize, Deserialize)]
struct Learned {
    labels: Labels,
    inventory: Inventory,
    spellings: Spellings,
    tuning: Tuning,
    blends: Blends,
    /// Whether the base's lemmas suit the treebank better than the linear model's guesses.
    takes_base_lemmas: bool,
}

struct Adapted {
    base: Arc<Base>,
    language: Option<usize>,
    learned: Learned,
    linear: Box<dyn Parser>,
    /// Of the encoder with this model's adapters, if it has any.
    cache: Cache,
    taggings: Taggings,
}

fn words_of<'a>(examples: &[&'a Example]) -> Vec<&'a Word> {
    examples.iter().flat_map(|example| &example.words).collect()
}

/// The passes that see about `budget` words in all.
fn passes(budget: f32, most: f32, examples: &[&Example]) -> usize {
    (budget / words_of(examples).len() as f32).clamp(2.0, most).round() as usize
}

pub fn encode_all(
    base: &Base,
    examples: &[&Example],
    training: &TrainingSet,
) -> Result<Vec<Encoding>, TrainError> {
    let (sentences, mut encodings) =
        (examples.iter().map(|example| &example.words[..]).collect::<Vec<_>>(), Vec::new());
    for some in sentences.chunks(32 * rayon::current_num_threads()) {
        training.report("reading the sentences", encodings.len() as f32 / sentences.len() as f32)?;
        encodings.par_extend(some.par_chunks(8).flat_map_iter(|some| base.encode(some)));
    }
    Ok(encodings)
}

fn is_guessing(base: &Arc<Base>, examples: &[&Example]) -> bool {
    let mut fit = Fit::default();
    examples.iter().step_by(examples.len() / 40 + 1).for_each(|example| fit += base.fit(&example.words));
    fit.is_foreign()
}

/// One of several members, with `Effort::Quick`, is to judge the treebank. It gets a whole `crf` model for
/// a second opinion, however quick its own adapting.
pub fn train(based: &Based, training: &TrainingSet, effort: Effort) -> Result<Box<dyn Parser>, TrainError> {
    let (base, rng) = (based.base(), &mut Rng::with_seed(training.options.seed));
    // The outputs have room for the held-out sentences' labels, which may be learned later.
    let words = words_of(&training.with_all_learned().train);
    let (labels, spellings) = (Labels::collect(&words, base.labels()), Spellings::collect(&words));
    let _encodings = encode_all(base, &training.train, training)?;
    let is_guessing = is_guessing(base, &training.train);
    let mut model = Adapted {
        base: base.clone(),
        language: based.origin().and_then(|origin| origin.language),
        linear: bilstm::train(
            training,
            if training.options.quick && effort == Effort::Full { Effort::Linear } else { Effort::Quick },
        )?,
        cache: Cache::default(),
        taggings: Taggings::default(),
        learned: Learned {
            inventory: Inventory::collect(&words_of(&training.train), &labels),
            tuning: base.tuning().relabelled(base.labels(), &labels, base.scorer(), spellings.len(), rng),
            labels,
            spellings,
            blends: weighing::start(is_guessing),
            takes_base_lemmas: false,
        },
    };
    let stage = |stage, budget, most| Descent {
        training,
        stage,
        passes: passes(budget, most, &training.train),
        pace: 1.0,
    };
    if training.options.quick {
        model.descend(
            &stage("adapting the scorer", if effort == Effort::Full { 60_000.0 } else { 120_000.0 }, 10.0),
            &training.train,
            rng,
        )?;
    } else {
        model.descend(&stage("adapting the scorer", 15_000.0, 5.0), &training.train, rng)?;
        model.learned.tuning.adapt_encoder(base.encoder(), rng);
        // More passes only teach the encoder the sentences by heart, unless it has the language itself to learn.
        model.descend(
            &stage("adapting the encoder", 40_000.0, if is_guessing { 14.0 } else { 6.0 }),
            &training.train,
            rng,
        )?;
    }
    training.report("weighing the parts", 0.0)?;
    model.learned.blends = weighing::fit(&model, &training.held_out);
    model.learned.takes_base_lemmas = model.has_better_base_lemmas(training);
    Ok(Box::new(model))
}

/// The error says what is wrong with the bytes.
pub fn load(based: &Based, bytes: &[u8]) -> Result<Box<dyn Parser>, String> {
    let (learned, rest) = postcard::take_from_bytes::<Learned>(bytes).map_err(|error| error.to_string())?;
    let (base, Blends { tags, heads, relations }) = (based.base().clone(), learned.blends);
    let is_sound =
        learned.tuning.fits(base.encoder(), base.scorer(), &learned.labels, learned.spellings.len())
            && learned.labels.is_sorted()
            && learned.inventory.is_sound(&learned.labels)
            && [tags, heads, relations].as_flattened().iter().all(|weight| (1e-6..1e3).contains(weight));
    if !is_sound {
        return Err("its parts do not fit together".into());
    }
    let language = based.origin().and_then(|origin| origin.language);
    let (cache, taggings) = Default::default();
    Ok(Box::new(Adapted { base, language, learned, linear: bilstm::load(rest)?, cache, taggings }))
}

impl Adapted {
    fn encode(&self, sentences: &[&[Word]]) -> Vec<Encoding> {
        match &self.learned.tuning.encoder[..] {
            [] => self.base.encode(sentences),
            adapters => self.cache.encode(self.base.encoder(), adapters, sentences),
        }
    }

    fn inputs(
        &self,
        examples: &[&Example],
        training: &TrainingSet,
    ) -> Result<Vec<Option<Input>>, TrainError> {
        if !self.learned.tuning.encoder.is_empty() {
            let input = |example: &&Example| {
                let pieces = self.base.encoder().vocabulary().sentence(&example.words);
                (pieces.len() <= MOST_DEEP_PIECES).then(|| Input::Pieces(pieces.windows()))
            };
            return Ok(examples.iter().map(input).collect());
        }
        Ok(encode_all(&self.base, examples, training)?
            .into_iter()
            .map(|encoding| Some(Input::Encoded(encoding)))
            .collect())
    }

    fn descend(&mut self, descent: &Descent, examples: &[&Example], rng: &mut Rng) -> Result<(), TrainError> {
        let inputs = self.inputs(examples, descent.training)?;
        let Learned { labels, spellings, tuning, .. } = &mut self.learned;
        let items = examples.iter().zip(inputs).filter_map(|(example, input)| {
            Some(Item { words: &example.words, input: input?, spellings: spellings.of(&example.words) })
        });
        (self.cache, self.taggings) = Default::default();
        descent.run(&Objective::new(&self.base, labels), tuning, &items.collect::<Vec<_>>(), rng)
    }

    /// Both are tried on forms that the linear model has not seen. Without any, the base must be nearly right.
    fn has_better_base_lemmas(&self, training: &TrainingSet) -> bool {
        let Some(lemmas) = self.language.map(|language| self.base.knowledge(language).lemmas()) else {
            return false;
        };
        let is_right = |word: &Word| lemmas.suggestions(word).next() == word.lemma;
        let mut lead = 0;
        for example in &training.held_out {
            let reading = self.linear.read(Kind::Crf, &example.words);
            for (word, position) in
                example.words.iter().zip(1..).filter(|(word, _)| self.knows(&word.form) == Some(false))
            {
                let guess = reading.candidates(position, Column::Lemma).into_iter().next().map(|best| best.0);
                lead += i32::from(is_right(word)) - i32::from(guess == word.lemma);
            }
        }
        let words = words_of(&training.train);
        lead > 0 || lead == 0 && 10 * words.iter().filter(|word| is_right(word)).count() > 8 * words.len()
    }

    fn reading(&self, words: &[Word]) -> MultiReading<'_> {
        let Learned { labels, inventory, spellings, tuning, blends, takes_base_lemmas } = &self.learned;
        let network =
            Network { scorer: self.base.scorer(), tuning, labels, spellings, taggings: &self.taggings };
        let lemmas = self
            .language
            .filter(|_| *takes_base_lemmas)
            .map(|language| self.base.knowledge(language).lemmas());
        let sources = Sources {
            inventory,
            is_own_language: true,
            lemmas,
            linear: Some(&*self.linear),
            blends: *blends,
        };
        MultiReading::new(Tagging::new(network, words, || self.encode(&[words]).remove(0)), words, sources)
    }
}

impl Parser for Adapted {
    fn read(&self, _kind: Kind, words: &[Word]) -> Box<dyn Reading + '_> {
        Box::new(self.reading(words))
    }

    fn prepare(&self, sentences: &[&[Word]]) {
        self.encode(sentences);
    }

    fn knows(&self, form: &str) -> Option<bool> {
        self.linear.knows(form)
    }

    /// The network goes on from where it is, and sees the new sentences twice as often as the old.
    fn absorb_held_out(&mut self, training: &TrainingSet) -> Result<(), TrainError> {
        if training.held_out.is_empty() {
            return Ok(());
        }
        self.linear.absorb_held_out(training)?;
        let all = training.with_all_learned().train;
        self.learned.inventory = Inventory::collect(&words_of(&all), &self.learned.labels);
        let examples = [&all[..], &training.held_out].concat();
        let passes = passes(20_000.0, 3.0, &examples).min(1 + 40_000 / words_of(&all).len());
        let descent = Descent { training, stage: "learning the held-out sentences", passes, pace: 0.7 };
        self.descend(&descent, &examples, &mut Rng::with_seed(training.options.seed))
    }

    fn to_bytes(&self) -> postcard::Result<Vec<u8>> {
        Ok([postcard::to_stdvec(&self.learned)?, self.linear.to_bytes()?].concat())
    }
}
