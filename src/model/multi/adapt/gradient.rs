//! The losses of some sentences, and their gradient.

use std::ops::Range;

use crate::conll::{Word, WordId};
use crate::model::linear::softmax;
use crate::model::multi::Base;
use crate::model::multi::encoder::{Encoding, Window};
use crate::model::multi::labels::Labels;
use crate::model::multi::network::{Matrix, Tape, spans};
use crate::model::multi::scorer::{Batch, Parsed};
use crate::model::multi::tuning::Tuning;

/// The weights of the losses of UPOS, FEATS and XPOS, beside those of the head and the relation.
const TAG_WEIGHTS: [f32; 3] = [0.6, 0.4, 0.4];

/// What a sentence is to the network.
pub enum Input {
    /// The encoder is frozen, and has read it already.
    Encoded(Encoding),
    Pieces(Vec<Window>),
}

pub struct Item<'a> {
    pub words: &'a [Word],
    pub input: Input,
    pub spellings: Vec<Vec<usize>>,
}

pub struct Objective<'a> {
    base: &'a Base,
    labels: &'a Labels,
    feature_groups: Vec<Range<usize>>,
}

/// Makes the scores of a choice into the slopes of its loss, which it returns.
fn choose(scores: &mut [f32], answer: Option<usize>, weight: f32) -> f32 {
    let Some(answer) = answer else {
        scores.fill(0.0);
        return 0.0;
    };
    let loss = -scores[answer] + softmax(scores);
    scores[answer] -= 1.0;
    scores.iter_mut().for_each(|slope| *slope *= weight);
    weight * loss
}

impl<'a> Objective<'a> {
    pub fn new(base: &'a Base, labels: &'a Labels) -> Self {
        Self { base, labels, feature_groups: labels.feature_groups() }
    }

    fn batch(&self, items: &[&Item], tape: &mut Tape) -> Batch {
        let mut batch = Batch {
            spans: spans(items.iter().map(|item| item.words.len() + 1)),
            spellings: Vec::new(),
            given: Vec::new(),
        };
        for item in items {
            for features in &item.spellings {
                batch.spellings.push(features.iter().copied().filter(|_| !tape.hides(2.0)).collect());
            }
            // The parser must do well with a file's tags and without.
            let is_told = tape.hides(3.0);
            let given =
                item.words.iter().map(|word| if is_told { self.labels.given(word) } else { Vec::new() });
            batch.given.extend(std::iter::once(Vec::new()).chain(given));
        }
        batch
    }

    /// Makes one word's scores into slopes. An empty cell teaches nothing, but for FEATS in a
    /// sentence that has some.
    fn tag_loss(&self, scores: &mut [f32], word: &Word, has_feats: bool) -> f32 {
        let (upos, xpos) = (self.labels.upos_atoms(), self.labels.xpos_atoms());
        let mut loss = choose(&mut scores[upos], self.labels.upos(word), TAG_WEIGHTS[0]);
        loss += choose(
            &mut scores[xpos.clone()],
            self.labels.xpos(word).map(|atom| atom - xpos.start),
            TAG_WEIGHTS[2],
        );
        let atoms: Vec<usize> = self.labels.features(word.feats.as_deref()).flatten().collect();
        for group in &self.feature_groups {
            let mut with_absence = [&scores[group.clone()], &[0.0]].concat();
            let value = group.clone().position(|atom| atoms.contains(&atom)).unwrap_or(group.len());
            loss += choose(&mut with_absence, has_feats.then_some(value), TAG_WEIGHTS[1]);
            scores[group.clone()].copy_from_slice(&with_absence[..group.len()]);
        }
        scores[self.labels.atoms()..].fill(0.0);
        loss
    }

    fn tree_loss(
        &self,
        (tuning, gradient): (&Tuning, &mut Tuning),
        words: &[Word],
        span: &Range<usize>,
        parsed: &Parsed,
        slopes: &mut Parsed,
    ) -> f32 {
        let scorer = self.base.scorer();
        let (mut scores, mut loss) = (parsed.arc_scores(span), 0.0);
        let (mut arcs, mut answers, mut states) =
            (Vec::new(), Vec::new(), Matrix::zeros(0, scorer.pair_width()));
        scores.row_mut(0).fill(0.0);
        for (word, dependent) in words.iter().zip(1..) {
            let head = word.head.map(WordId::position).filter(|&head| head != dependent);
            loss += choose(scores.row_mut(dependent), head, 1.0);
            if let Some((head, relation)) =
                head.zip(word.deprel.as_ref().and_then(|name| self.labels.relation(name)))
            {
                states.push_rows(&scorer.pair(parsed, [span.start, head, dependent]));
                arcs.push([span.start, head, dependent]);
                answers.push(relation);
            }
        }
        parsed.arc_scores_backward(span, &scores, slopes);
        let mut relations = tuning.relations.forward(&states);
        loss += relations
            .each_row_mut()
            .zip(answers)
            .map(|(scores, answer)| choose(scores, Some(answer), 1.0))
            .sum::<f32>();
        let mut of_states = tuning.relations.backward(&states, &relations, &mut gradient.relations);
        of_states
            .each_row_mut()
            .zip(arcs)
            .for_each(|(slope, arc)| scorer.pair_backward(parsed, arc, slope, slopes));
        loss
    }

    /// Adds to `gradient`, and returns the loss. The items have one kind of input.
    pub fn add_gradient(
        &self,
        tuning: &Tuning,
        items: &[&Item],
        gradient: &mut Tuning,
        tape: &mut Tape,
    ) -> f32 {
        let (encoder, scorer) = (self.base.encoder(), self.base.scorer());
        let (mut encodings, mut windows) = (Matrix::zeros(0, encoder.width()), Vec::new());
        for item in items {
            match &item.input {
                Input::Encoded(encoding) => encodings.push_rows(encoding.to_matrix().values()),
                Input::Pieces(own) => windows.extend(own),
            }
        }
        if !windows.is_empty() {
            encodings = encoder.forward(&windows, &tuning.encoder, tape);
        }
        let batch = self.batch(items, tape);
        let states = scorer.tag(tuning, encodings, &batch, tape);
        let parsed = scorer.parse(tuning, states.clone(), &batch, tape);
        let (mut tags, mut of_parsed, mut loss) = (tuning.tags.forward(&states), parsed.zeros_like(), 0.0);
        for (item, span) in items.iter().zip(&batch.spans) {
            let has_feats = item.words.iter().any(|word| word.feats.is_some());
            tags.row_mut(span.start).fill(0.0);
            for (word, row) in item.words.iter().zip(span.start + 1..) {
                loss += self.tag_loss(tags.row_mut(row), word, has_feats);
            }
            loss += self.tree_loss((tuning, gradient), item.words, span, &parsed, &mut of_parsed);
        }
        let of_states = tuning.tags.backward(&states, &tags, &mut gradient.tags);
        let slopes = scorer.backward((tuning, gradient), &of_parsed, &of_states, &batch, tape);
        if !windows.is_empty() {
            encoder.backward(&windows, &slopes, &tuning.encoder, &mut gradient.encoder, tape);
        }
        loss
    }
}
