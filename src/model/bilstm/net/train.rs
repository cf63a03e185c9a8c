//! The network's training schedule.

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::backprop::{Batch, FloatNet, Gradient, Shown};
use super::input::{self, Vocabulary};
use super::layers::{Dense, Parameters};
use super::lstm::Packing;
use super::{INPUT, Net, layer_sizes};
use crate::conll::Word;
use crate::model::bilstm::relations::Relations;
use crate::model::bilstm::tagset::Tagset;
use crate::model::linear::argmax;
use crate::model::training::{Example, TrainError, TrainingSet};
use crate::model::vectors::add;

/// A step always sums this many batches, however many threads there are to run them.
const BATCHES_A_STEP: usize = 2;

/// The learning rate rises quickly to this, then falls evenly to nothing.
const PEAK_RATE: f32 = 0.004;
const DECAY: f32 = 0.05;

impl FloatNet {
    pub fn new(rows: usize, atoms: usize, relations: usize, rng: &mut Rng) -> Self {
        let layers = layer_sizes(atoms, relations).into_iter().map(|size| Dense::new(size, rng)).collect();
        Self { embeddings: Parameters::random(rows * INPUT, 0.1, rng), layers }
    }

    fn descend(&mut self, gradients: &mut [Gradient], rate: f32) {
        let Some((total, others)) = gradients.split_first_mut() else { return };
        self.layers.par_iter_mut().zip(&mut total.layers).enumerate().for_each(|(index, (layer, sum))| {
            others.iter().for_each(|other| add(sum, &other.layers[index]));
            layer.weights.descend(0, sum, rate, DECAY);
            layer.refresh();
        });
        let mut rows = FxHashMap::<usize, usize>::default();
        let mut sums: Vec<[f32; INPUT]> = Vec::new();
        for gradient in gradients.iter() {
            for &(row, start) in &gradient.rows {
                let at = *rows.entry(row).or_insert(sums.len());
                sums.resize(sums.len().max(at + 1), [0.0; INPUT]);
                add(&mut sums[at], &gradient.input_slopes[start..]);
            }
        }
        for (row, at) in rows {
            self.embeddings.descend(row * INPUT, &sums[at], 2.0 * rate, DECAY);
        }
    }
}

#[derive(Clone, Copy)]
enum Mode {
    Tagged,
    HalfTagged,
    FewerColumns,
    Untagged,
}

struct Trainer<'a> {
    vocabulary: Vocabulary,
    counts: Vec<u32>,
    tagset: &'a Tagset,
    relations: &'a Relations,
}

impl Trainer<'_> {
    /// Shows a sentence as users will: with all its tags, with none, or with only some. Rare
    /// spellings are often hidden, so that the network learns to do without them.
    fn show(&self, example: &Example, rng: &mut Rng) -> Vec<Shown> {
        let mode = match rng.u8(..20) {
            0..7 => Mode::Tagged,
            7 => Mode::HalfTagged,
            8 => Mode::FewerColumns,
            _ => Mode::Untagged,
        };
        let tree = example.tree();
        let mut features = Vec::new();
        let show = |(index, word): (usize, &Word)| {
            let given = match mode {
                Mode::Tagged => word.clone(),
                Mode::HalfTagged if rng.bool() => word.clone(),
                Mode::FewerColumns => Word {
                    xpos: None,
                    feats: word.feats.clone().filter(|_| example.words.len().is_multiple_of(2)),
                    ..word.clone()
                },
                _ => Word::default(),
            };
            let mut shown = Shown {
                needs_tagger: matches!(mode, Mode::FewerColumns) || given.upos.is_none(),
                tag: self.tagset.find(word),
                head: tree.as_ref().map(|heads| heads[index]),
                relation: self.relations.find(word),
                ..Shown::default()
            };
            input::spelling(&word.form, &mut features);
            let rarity = 1.0 + 4.0 * rng.f32().powi(2);
            let luck = rng.f32();
            for (k, feature) in features.drain(..).enumerate() {
                let Some(row) = self.vocabulary.row(feature) else { continue };
                let hidden = luck < rarity / (rarity + self.counts[row] as f32) * 0.7
                    || rng.f32() < if k == 0 { 0.12 } else { 0.06 };
                shown.spelling.extend((!hidden).then_some(row));
            }
            input::tags(&given, &mut features);
            shown.tags.extend(
                features.drain(..).filter_map(|tag| self.vocabulary.row(tag)).filter(|_| rng.f32() > 0.04),
            );
            shown
        };
        example.words.iter().enumerate().map(show).collect()
    }
}

/// Batches of sentences of like length, each longest first, in steps of like cost.
fn steps<'a>(examples: &[&'a Example], batch_words: usize, rng: &mut Rng) -> Vec<Vec<Vec<&'a Example>>> {
    let mut sorted: Vec<_> =
        examples.iter().map(|&e| ((e.words.len() as f32 + 3.0) * (1.0 + rng.f32()), e)).collect();
    sorted.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut batches = vec![Vec::new()];
    let mut words = 0;
    for (_, example) in sorted {
        if words + example.words.len() / 2 >= batch_words && words > 0 {
            batches.push(Vec::new());
            words = 0;
        }
        words += example.words.len();
        batches.last_mut().into_iter().for_each(|batch| batch.push(example));
    }
    batches.iter_mut().for_each(|batch| batch.sort_by_key(|example| std::cmp::Reverse(example.words.len())));
    rng.shuffle(&mut batches);
    batches.chunks(BATCHES_A_STEP).map(<[_]>::to_vec).collect()
}

/// How many held-out heads it gets right, with the tags and without.
fn heads_right(net: &Net, held_out: &[&Example]) -> usize {
    let right = |example: &&Example| {
        let bare: Vec<Word> = example.words.iter().map(|word| Word::new(&word.form)).collect();
        let tagged = net.tag(&bare);
        [net.encode(&example.words, |_| None), net.encode(&bare, |_| Some(&tagged))]
            .map(|encoded| {
                let is_right = |(word, id): &(&Word, usize)| {
                    word.head.is_some_and(|h| h.position() == argmax(encoded.heads(*id)))
                };
                example.words.iter().zip(1..).filter(is_right).count()
            })
            .iter()
            .sum::<usize>()
    };
    held_out.par_iter().map(right).sum()
}

/// Keeps the network from the late pass that does best on the held-out sentences.
pub fn train(
    training: &TrainingSet,
    tagset: &Tagset,
    relations: &Relations,
    passes: usize,
) -> Result<Net, TrainError> {
    let words = || training.train.iter().flat_map(|example| &example.words);
    let (vocabulary, counts) = Vocabulary::count(words());
    let teacher = Trainer { vocabulary, counts, tagset, relations };
    let size = words().count();
    let batch_words = (size / 200).clamp(100, 256);
    let mut rng = Rng::with_seed(training.options.seed);
    let mut net = FloatNet::new(teacher.vocabulary.len(), tagset.atoms(), relations.len(), &mut rng);
    let mut gradients: Vec<_> = (0..BATCHES_A_STEP).map(|_| Gradient::new(&net)).collect();
    let mut best = (0, None);
    for pass in 0..passes {
        let steps = steps(&training.train, batch_words, &mut rng);
        for (index, batches) in steps.iter().enumerate() {
            let done = (pass as f32 + index as f32 / steps.len() as f32) / passes as f32;
            training.report("training the network", done)?;
            let seed = rng.u64(..);
            gradients.par_iter_mut().zip(batches).enumerate().for_each(|(k, (gradient, examples))| {
                let mut rng = Rng::with_seed(seed.wrapping_add(k as u64));
                let sentences: Vec<_> =
                    examples.iter().map(|example| teacher.show(example, &mut rng)).collect();
                let packing = Packing::new(&sentences.iter().map(Vec::len).collect::<Vec<_>>());
                Batch { net: &net, tagset, sentences: &sentences, packing }.gradient(gradient, &mut rng);
            });
            net.descend(
                &mut gradients[..batches.len()],
                PEAK_RATE * (0.02 + 50.0 * done).min(1.0) * (1.0 - done),
            );
        }
        if pass + 4 >= passes {
            let trained = Net::quantise(&net, &teacher.vocabulary, tagset);
            let right = heads_right(&trained, &training.held_out);
            if right >= best.0 {
                best = (right, Some(trained));
            }
        }
    }
    Ok(best.1.unwrap_or_else(|| Net::quantise(&net, &teacher.vocabulary, tagset)))
}
