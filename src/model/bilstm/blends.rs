//! How much the network and the linear models each count, fitted on held-out sentences.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::BiLstm;
use super::arcs::Blend;
use super::reading::BiLstmReading;
use crate::chart::Pins;
use crate::conll::Word;
use crate::model::blend::{distrust, fit_pair, surprise};
use crate::model::linear::minimise;
use crate::model::training::Example;

/// More words than this only make the fit slower.
const ENOUGH_WORDS: usize = 12_000;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Blends {
    pub tags: [f32; 2],
    pub relations: [f32; 2],
    /// With tags that are given, and with tags that are guessed.
    pub heads: [Blend; 2],
}

fn fit_heads(model: &BiLstm, trees: &[(Vec<Word>, Vec<usize>)]) -> Blend {
    let blend = |&[a, b, c, d, free_odds]: &[f32; 5]| Blend { chart: [a, b], free: [c, d], free_odds };
    let Blend { chart: [a, b], free: [c, d], free_odds } = Blend::START;
    let start = [a, b, c, d, free_odds];
    let readings: Vec<_> = trees.par_iter().map(|(words, _)| BiLstmReading::new(model, words)).collect();
    let arcs: Vec<_> = readings.iter().map(|reading| parking_lot::Mutex::new(reading.arcs())).collect();
    let loss = |weights: &[f32; 5]| {
        let sentence = |(arcs, (_, heads)): (&parking_lot::Mutex<super::arcs::Arcs<_>>, &(_, Vec<usize>))| {
            let posteriors = arcs.lock().posteriors(&Pins::none(heads.len()), &blend(weights));
            heads.iter().zip(1..).map(|(&head, dependent)| surprise(posteriors.get(head, dependent))).sum()
        };
        // Summed in order, so that the threads do not matter.
        arcs.par_iter().zip(trees).map(sentence).collect::<Vec<f64>>().iter().sum::<f64>()
            + distrust(weights, &start)
    };
    blend(&minimise(start, loss))
}

impl Blends {
    pub const START: Self = Self { tags: [0.6, 0.6], relations: [0.6, 0.6], heads: [Blend::START; 2] };

    pub fn is_sound(&self) -> bool {
        let heads = self.heads.iter().flat_map(|blend| [blend.chart, blend.free, [blend.free_odds; 2]]);
        heads.chain([self.tags, self.relations]).flatten().all(|weight| (1e-6..1e6).contains(&weight))
    }

    pub fn fit(model: &BiLstm, held_out: &[&Example]) -> Self {
        const MARGIN: f32 = 10.0;
        let stride = held_out.iter().map(|example| example.words.len()).sum::<usize>().div_ceil(ENOUGH_WORDS);
        let examples = held_out.iter().step_by(stride.max(1));
        let given: Vec<_> =
            examples.filter_map(|example| Some((example.words.clone(), example.tree()?))).collect();
        let bare = |words: &[Word]| words.iter().map(|word| Word::new(&word.form)).collect::<Vec<_>>();
        let guessed: Vec<_> = given.iter().map(|(words, heads)| (bare(words), heads.clone())).collect();
        let (mut tags, mut relations) = (Vec::new(), Vec::new());
        for (words, heads) in &given {
            let (with, without) = (BiLstmReading::new(model, words), BiLstmReading::new(model, &bare(words)));
            for (index, word) in words.iter().enumerate() {
                tags.extend(model.tagset.find(word).map(|tag| (without.tag_pairs(index, &[], MARGIN), tag)));
                let relation = model.relations.find(word);
                relations.extend(
                    relation.map(|relation| (with.relation_pairs(heads, index + 1, MARGIN), relation)),
                );
            }
        }
        Self {
            tags: fit_pair(Self::START.tags, 1.0, &tags),
            relations: fit_pair(Self::START.relations, 1.0, &relations),
            heads: [fit_heads(model, &given), fit_heads(model, &guessed)],
        }
    }
}
