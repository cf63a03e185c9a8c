//! Relations for the arcs of a finished tree, which the paper does without: a log-linear classifier.

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::events::{Annotated, Tagged};
use super::most_frequent;
use crate::conll::Text;
use crate::model::linear::{AdaGrad, softmax};
use crate::model::{Example, Ranked, TrainError};

const MOST_RELATIONS: usize = 1000;
const PASSES: usize = 3;
const RATE: f32 = 0.2;
/// Weights are stored as multiples of this.
const UNIT: f32 = 1.0 / 16.0;

#[derive(Clone, Serialize, Deserialize)]
struct Relation {
    name: Text,
    /// Whether it was seen under a word, and under the root.
    seen: [bool; 2],
}

/// A feature has a weight only for the relations that it was seen with.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Labeller {
    relations: Vec<Relation>,
    /// Each feature's hash less the one before, and how many of the weights below are its own.
    steps: Vec<u32>,
    sizes: Vec<u16>,
    labels: Vec<u16>,
    weights: Vec<i8>,
    #[serde(skip)]
    index: OnceLock<FxHashMap<u32, Range<u32>>>,
}

/// Model files hold these hashes, so a change here is a change of `stored::VERSION`.
fn features(words: &[Tagged], heads: &[usize], dependent: usize) -> Vec<u32> {
    let head = heads[dependent - 1];
    let at = |position: usize| words.get(position).copied().unwrap_or(Tagged::MARK);
    let (d, h) = (at(dependent), at(head));
    let (word, head_word) = (d.attenuated, h.attenuated);
    let side = if head == 0 { 2 } else { u32::from(head < dependent) };
    let distance = if head == 0 { 0 } else { head.abs_diff(dependent).min(16).ilog2() + 1 };
    let above = head.checked_sub(1).map_or(0, |index| at(heads[index]).short + 1);
    let mut hashes = Vec::with_capacity(32);
    let mut add = |values: &[u32]| {
        let mix = |hash: u64, &value: &u32| {
            (hash.rotate_left(29) ^ u64::from(value)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        hashes.push((values.iter().fold(u64::from(side) << 40, mix) >> 32) as u32);
    };
    add(&[1]);
    add(&[2, d.tag]);
    add(&[3, h.tag]);
    add(&[4, d.tag, h.tag]);
    add(&[5, d.short, h.short, distance]);
    add(&[6, word]);
    add(&[7, word, d.short, h.short]);
    add(&[8, head_word, d.short]);
    add(&[9, word, head_word]);
    add(&[10, d.short, h.short, above]);
    add(&[11, d.short, at(dependent - 1).tag]);
    add(&[12, d.short, at(dependent + 1).tag]);
    add(&[13, d.short, h.short, d.cap, h.cap]);
    let mut children = 0;
    for (other, &other_head) in (1..).zip(heads).filter(|&(other, _)| other != dependent) {
        let o = at(other);
        if other_head == dependent {
            let earlier = u32::from(other < dependent);
            children += 1;
            add(&[14, d.short, h.tiny, o.tag, earlier]);
            if children <= 2 || other == dependent + 1 {
                add(&[15, d.tiny, o.attenuated, earlier]);
            }
        } else if other_head == head && head != 0 {
            let order = u32::from(other < dependent) + 2 * u32::from(other < head);
            add(&[16, d.short, h.short, o.tag, order]);
            if other.abs_diff(head) <= 2 {
                add(&[17, d.tiny, h.tiny, o.attenuated, order]);
            }
        }
    }
    add(&[18, d.short, h.short, children.min(3)]);
    hashes.sort_unstable();
    hashes.dedup();
    hashes
}

impl Labeller {
    pub fn train(
        examples: &[&Example],
        sentences: &[Annotated],
        seed: u64,
        report: impl Fn(f32) -> Result<(), TrainError>,
    ) -> Result<Self, TrainError> {
        let trees = || {
            examples
                .iter()
                .zip(sentences)
                .filter_map(|(example, s)| Some((example, &s.words, s.heads.as_ref()?)))
        };
        let names = trees().flat_map(|tree| &tree.0.words).filter_map(|word| word.deprel.as_ref());
        let names = most_frequent(names, MOST_RELATIONS);
        let numbers: FxHashMap<&Text, u16> = names.iter().copied().zip(0..).collect();
        let relations = names.iter().map(|&name| Relation { name: name.clone(), seen: [false; 2] });
        let mut labeller = Self { relations: relations.collect(), ..Self::default() };
        let mut cases = Vec::new();
        for (example, words, heads) in trees() {
            report(0.0)?;
            for (word, dependent) in example.words.iter().zip(1..) {
                if let Some(&label) = word.deprel.as_ref().and_then(|name| numbers.get(name)) {
                    labeller.relations[usize::from(label)].seen[usize::from(heads[dependent - 1] == 0)] =
                        true;
                    cases.push((features(words, heads, dependent), label));
                }
            }
        }
        labeller.lay_out(&cases);
        labeller.descend(cases, seed, report)?;
        Ok(labeller)
    }

    /// Makes room for the weights. On much data, a feature seen once or twice is not worth any.
    fn lay_out(&mut self, cases: &[(Vec<u32>, u16)]) {
        let mut pairs = FxHashMap::<(u32, u16), usize>::default();
        for (features, label) in cases {
            features.iter().for_each(|&feature| *pairs.entry((feature, *label)).or_default() += 1);
        }
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_unstable();
        let (fewest, mut previous) = ((1 + cases.len() / 50_000).min(3), 0);
        for group in pairs.chunk_by(|a, b| a.0.0 == b.0.0) {
            if group.iter().map(|pair| pair.1).sum::<usize>() >= fewest {
                let feature = group[0].0.0;
                self.steps.push(feature - std::mem::replace(&mut previous, feature));
                self.sizes.push(group.len() as u16);
                self.labels.extend(group.iter().map(|pair| pair.0.1));
            }
        }
    }

    /// AdaGrad on the log loss.
    fn descend(
        &mut self,
        mut cases: Vec<(Vec<u32>, u16)>,
        seed: u64,
        report: impl Fn(f32) -> Result<(), TrainError>,
    ) -> Result<(), TrainError> {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut weights = vec![(0.0f32, AdaGrad::default()); self.labels.len()];
        let (mut errors, mut slots) = (vec![0.0; self.relations.len()], Vec::new());
        for pass in 0..PASSES {
            rng.shuffle(&mut cases);
            for (number, (features, label)) in cases.iter().enumerate() {
                if number % 4096 == 0 {
                    report((pass as f32 + number as f32 / cases.len() as f32) / PASSES as f32)?;
                }
                slots.clear();
                slots.extend(self.slots(features));
                errors.fill(0.0);
                slots.iter().for_each(|&slot| errors[usize::from(self.labels[slot])] += weights[slot].0);
                softmax(&mut errors);
                errors[usize::from(*label)] -= 1.0;
                if errors[usize::from(*label)] > -1e-3 {
                    continue;
                }
                for &slot in &slots {
                    let (error, (weight, history)) =
                        (errors[usize::from(self.labels[slot])], &mut weights[slot]);
                    if error.abs() > 1e-4 {
                        *weight -= history.change(RATE, error);
                    }
                }
            }
        }
        self.weights = weights.iter().map(|(weight, _)| (weight / UNIT).round() as i8).collect();
        Ok(())
    }

    fn slots<'a>(&'a self, features: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
        let index = self.index.get_or_init(|| {
            let (mut feature, mut end) = (0u32, 0);
            let entries = self.steps.iter().zip(&self.sizes).map(|(&step, &size)| {
                (feature, end) = (feature.wrapping_add(step), end + u32::from(size));
                (feature, end - u32::from(size)..end)
            });
            entries.collect()
        });
        features.iter().filter_map(|feature| index.get(feature).cloned()).flatten().map(|slot| slot as usize)
    }

    pub fn is_sound(&self) -> bool {
        let relations = self.relations.len();
        relations <= MOST_RELATIONS
            && self.steps.len() == self.sizes.len()
            && self.sizes.iter().all(|&size| usize::from(size) <= relations)
            && self.sizes.iter().map(|&size| usize::from(size)).sum::<usize>() == self.labels.len()
            && self.weights.len() == self.labels.len()
            && self.labels.iter().all(|&label| usize::from(label) < relations)
    }

    /// A relation seen only under the root is offered nowhere else, and the other way round.
    pub fn rank(&self, words: &[Tagged], heads: &[usize], dependent: usize) -> Ranked {
        let mut scores = vec![0.0; self.relations.len()];
        for slot in self.slots(&features(words, heads, dependent)) {
            scores[usize::from(self.labels[slot])] += UNIT * f32::from(self.weights[slot]);
        }
        let place = usize::from(heads[dependent - 1] == 0);
        let possible = self.relations.iter().zip(scores).filter(|(relation, _)| relation.seen[place]);
        let (names, mut scores): (Vec<_>, Vec<_>) =
            possible.map(|(relation, score)| (relation.name.clone(), score)).unzip();
        softmax(&mut scores);
        let mut ranked: Ranked = names.into_iter().zip(scores).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }
}
