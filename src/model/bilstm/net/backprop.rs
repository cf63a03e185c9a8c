//! The network's loss on a batch of sentences, and its gradient.

use fastrand::Rng;

use super::layers::{Dense, Mask, Parameters};
use super::lstm::{self, Packing};
use super::*;
use crate::model::bilstm::tagset::Tagset;
use crate::model::linear::softmax;
use crate::model::vectors::{add, dot, vectorised};

const DROPOUT: f32 = 0.25;

/// One word as it is shown to the network this time, with the answers.
#[derive(Default)]
pub struct Shown {
    pub spelling: Vec<usize>,
    pub tags: Vec<usize>,
    pub needs_tagger: bool,
    pub tag: Option<usize>,
    pub head: Option<usize>,
    pub relation: Option<usize>,
}

#[derive(Clone)]
pub struct FloatNet {
    pub embeddings: Parameters,
    pub layers: Vec<Dense>,
}

pub struct Gradient {
    pub layers: Vec<Vec<f32>>,
    /// Embedding rows, each with the start of its slope in `input_slopes`. Rows repeat.
    pub rows: Vec<(usize, usize)>,
    pub input_slopes: Vec<f32>,
    pub loss: f64,
}

impl Gradient {
    pub fn new(net: &FloatNet) -> Self {
        let layers = net.layers.iter().map(|layer| vec![0.0; layer.weights.values.len()]).collect();
        Self { layers, rows: Vec::new(), input_slopes: Vec::new(), loss: 0.0 }
    }

    /// Turns scores into the slope of their cross-entropy.
    fn cross_entropy(&mut self, scores: &mut [f32], answer: usize) {
        let score = scores[answer];
        self.loss += f64::from(softmax(scores) - score);
        scores[answer] -= 1.0;
        // Slopes that can change nothing would only make subnormal floats later on.
        scores.iter_mut().for_each(|slope| *slope = if slope.abs() < 1e-6 { 0.0 } else { *slope });
    }
}

fn row(values: &[f32], width: usize, row: usize) -> &[f32] {
    &values[row * width..][..width]
}

fn row_mut(values: &mut [f32], width: usize, row: usize) -> &mut [f32] {
    &mut values[row * width..][..width]
}

#[inline(always)]
fn add_scaled(to: &mut [f32], values: &[f32], factor: f32) {
    to.iter_mut().zip(values).for_each(|(to, value)| *to += factor * value);
}

/// Sentences, longest first.
pub struct Batch<'a> {
    pub net: &'a FloatNet,
    pub tagset: &'a Tagset,
    pub sentences: &'a [Vec<Shown>],
    pub packing: Packing,
}

impl Batch<'_> {
    fn words(&self) -> impl Iterator<Item = (usize, &Shown)> {
        let sentences = self.sentences.iter().enumerate();
        sentences.flat_map(move |(s, words)| {
            words.iter().enumerate().map(move |(k, word)| (self.packing.row(s, k), word))
        })
    }

    /// Overwrites `gradient`.
    pub fn gradient(&self, gradient: &mut Gradient, rng: &mut Rng) {
        gradient.layers.iter_mut().for_each(|layer| layer.fill(0.0));
        gradient.rows.clear();
        gradient.loss = 0.0;
        let (layers, packing) = (&self.net.layers, &self.packing);
        let embed = |input: &mut [f32], rows: &[usize]| {
            rows.iter().for_each(|&k| add(input, row(&self.net.embeddings.values, INPUT, k)));
        };
        let mut input = vec![0.0; packing.rows() * INPUT];
        self.words().for_each(|(r, word)| embed(row_mut(&mut input, INPUT, r), &word.spelling));

        let mut tagger_input = input.clone();
        let input_mask = Mask::dropout(&mut tagger_input, DROPOUT, rng);
        let (mut context, trace) = lstm::forward(&layers[TAGGER_LSTM..], tagger_input, packing);
        let context_mask = Mask::dropout(&mut context, DROPOUT / 2.0, rng);
        let mut states = layers[TO_STATE].forward(&context);
        let state_mask = Mask::rectified_dropout(&mut states, DROPOUT / 2.0, rng);
        for (r, word) in self.words() {
            embed(row_mut(&mut input, INPUT, r), &word.tags);
            if word.needs_tagger {
                add(row_mut(&mut input, INPUT, r), row(&states, INPUT, r));
            }
        }
        let parser_slope = self.parser(input, gradient, rng);

        let mut slope = self.tags(&states, gradient);
        for (r, _) in self.words().filter(|(_, word)| word.needs_tagger) {
            add(row_mut(&mut slope, INPUT, r), row(&parser_slope, INPUT, r));
        }
        state_mask.apply(&mut slope);
        let mut slope = layers[TO_STATE].backward(&context, &slope, &mut gradient.layers[TO_STATE]);
        context_mask.apply(&mut slope);
        let mut slope = lstm::backward(
            &layers[TAGGER_LSTM..],
            trace,
            &slope,
            packing,
            &mut gradient.layers[TAGGER_LSTM..],
        );
        input_mask.apply(&mut slope);
        add(&mut slope, &parser_slope);
        for (r, word) in self.words() {
            gradient.rows.extend(word.spelling.iter().map(|&k| (k, r * INPUT)));
            gradient.rows.extend(word.tags.iter().map(|&k| (k, slope.len() + r * INPUT)));
        }
        gradient.input_slopes = [slope, parser_slope].concat();
    }

    /// The tagging loss. Like the next three, it returns the slope of its input.
    fn tags(&self, states: &[f32], gradient: &mut Gradient) -> Vec<f32> {
        let layer = &self.net.layers[TO_TAGS];
        let mut atoms = layer.forward(states);
        for (r, word) in self.words() {
            let atoms = row_mut(&mut atoms, layer.outputs, r);
            let mut scores: Vec<f32> =
                (0..self.tagset.len()).map(|tag| self.tagset.score(tag, atoms)).collect();
            atoms.fill(0.0);
            if let Some(tag) = word.tag {
                gradient.cross_entropy(&mut scores, tag);
                self.tagset.spread(&scores, atoms);
            }
        }
        layer.backward(states, &atoms, &mut gradient.layers[TO_TAGS])
    }

    fn parser(&self, mut values: Vec<f32>, gradient: &mut Gradient, rng: &mut Rng) -> Vec<f32> {
        let (layers, packing) = (&self.net.layers, &self.packing);
        let mut traces = Vec::new();
        for first in PARSER_LSTMS {
            let mask = Mask::dropout(&mut values, DROPOUT, rng);
            let (output, trace) = lstm::forward(&layers[first..], values, packing);
            traces.push((first, mask, trace));
            values = output;
        }
        let context_mask = Mask::dropout(&mut values, DROPOUT, rng);
        let mut roles = layers[TO_ROLES].forward(&values);
        let role_mask = Mask::rectified_dropout(&mut roles, DROPOUT / 2.0, rng);

        let mut slope = self.arcs(&roles, gradient);
        add(&mut slope, &self.relations(&roles, gradient));
        role_mask.apply(&mut slope);
        let mut slope = layers[TO_ROLES].backward(&values, &slope, &mut gradient.layers[TO_ROLES]);
        context_mask.apply(&mut slope);
        for (first, mask, trace) in traces.into_iter().rev() {
            slope = lstm::backward(&layers[first..], trace, &slope, packing, &mut gradient.layers[first..]);
            mask.apply(&mut slope);
        }
        slope
    }

    /// Each word chooses its head on its own, so crossing arcs are learned like any other.
    fn arcs(&self, roles: &[f32], gradient: &mut Gradient) -> Vec<f32> {
        let layer = &self.net.layers[TO_QUERY];
        let dependents: Vec<f32> =
            roles.chunks_exact(ROLES).flat_map(|role| &role[AS_DEPENDENT]).copied().collect();
        let queries = layer.forward(&dependents);
        let (mut query_slopes, mut slopes) = (vec![0.0; queries.len()], vec![0.0; roles.len()]);
        let mut scores = Vec::new();
        for (s, words) in self.sentences.iter().enumerate() {
            let row_of = |position: usize| self.packing.row(s, position - 1);
            let key = |head: usize| &row(roles, ROLES, row_of(head))[AS_HEAD];
            for (word, dependent) in words.iter().zip(1..) {
                let Some(answer) = word.head else { continue };
                let query = row(&queries, QUERY, row_of(dependent));
                let query_slope = row_mut(&mut query_slopes, QUERY, row_of(dependent));
                scores.clear();
                scores.extend((0..=words.len()).map(|head| query[offset_slot(head, dependent)]));
                vectorised(|| (1..=words.len()).for_each(|head| scores[head] += dot(query, key(head))));
                scores[dependent] = f32::MIN;
                gradient.cross_entropy(&mut scores, answer);
                for (head, &slope) in scores.iter().enumerate().filter(|(_, slope)| slope.abs() > 1e-4) {
                    query_slope[offset_slot(head, dependent)] += slope;
                    if head != 0 {
                        add_scaled(query_slope, key(head), slope);
                        add_scaled(&mut row_mut(&mut slopes, ROLES, row_of(head))[AS_HEAD], query, slope);
                    }
                }
            }
        }
        let dependent_slopes = layer.backward(&dependents, &query_slopes, &mut gradient.layers[TO_QUERY]);
        for (slope, more) in slopes.chunks_exact_mut(ROLES).zip(dependent_slopes.chunks_exact(ARC)) {
            add(&mut slope[AS_DEPENDENT], more);
        }
        slopes
    }

    fn relations(&self, roles: &[f32], gradient: &mut Gradient) -> Vec<f32> {
        let layer = &self.net.layers[TO_RELATIONS];
        let mut labelled = Vec::new();
        for (s, words) in self.sentences.iter().enumerate() {
            for (k, word) in words.iter().enumerate() {
                if let (Some(head), Some(relation)) = (word.head, word.relation) {
                    let head_row = head.checked_sub(1).map(|head| self.packing.row(s, head));
                    labelled.push((self.packing.row(s, k), head_row, relation));
                }
            }
        }
        let mut pairs = vec![0.0; labelled.len() * RELATION];
        for (pair, &(own, head, _)) in pairs.chunks_exact_mut(RELATION).zip(&labelled) {
            join_roles(row(roles, ROLES, own), head.map(|head| row(roles, ROLES, head)), pair);
        }
        let mut scores = layer.forward(&pairs);
        for (scores, &(_, _, relation)) in scores.chunks_exact_mut(layer.outputs).zip(&labelled) {
            gradient.cross_entropy(scores, relation);
        }
        let pair_slopes = layer.backward(&pairs, &scores, &mut gradient.layers[TO_RELATIONS]);
        let mut slopes = vec![0.0; roles.len()];
        for (pair_slope, &(own, head, _)) in pair_slopes.chunks_exact(RELATION).zip(&labelled) {
            let (direct, joint) = pair_slope.split_at(RELATION / 2);
            add(&mut row_mut(&mut slopes, ROLES, own)[AS_LABELLED], pair_slope);
            let Some(head) = head else { continue };
            add(&mut row_mut(&mut slopes, ROLES, head)[AS_GOVERNOR], direct);
            for (k, slope) in (RELATION / 2..).zip(joint) {
                let (own_at, head_at) =
                    (own * ROLES + AS_LABELLED.start + k, head * ROLES + AS_GOVERNOR.start + k);
                slopes[own_at] += slope * roles[head_at];
                slopes[head_at] += slope * roles[own_at];
            }
        }
        slopes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conll::Word;

    #[test]
    fn the_gradient_is_the_slope_of_the_loss() {
        let tagged = |upos: &str| Word { upos: Some(upos.into()), ..Word::new("w") };
        let tagset = Tagset::collect([tagged("A"), tagged("B"), tagged("C")].iter());
        let mut rng = Rng::with_seed(1);
        let net = FloatNet::new(6, tagset.atoms(), 3, &mut rng);
        let sentences: Vec<Vec<Shown>> = [vec![2, 0, 4, 2], vec![0, 1]]
            .map(|heads| {
                let word = |(k, head)| Shown {
                    spelling: vec![k],
                    tags: vec![4 + k % 2],
                    needs_tagger: k != 1,
                    tag: Some(k % 3),
                    head: Some(head),
                    relation: Some(head % 3),
                };
                heads.into_iter().enumerate().map(word).collect()
            })
            .into();
        let run = |net: &FloatNet| {
            let mut gradient = Gradient::new(net);
            let batch = Batch { net, tagset: &tagset, sentences: &sentences, packing: Packing::new(&[4, 2]) };
            batch.gradient(&mut gradient, &mut Rng::with_seed(2));
            gradient
        };
        let gradient = run(&net);
        let mut embedding_slope = vec![0.0; 6 * INPUT];
        for &(k, start) in &gradient.rows {
            add(row_mut(&mut embedding_slope, INPUT, k), &gradient.input_slopes[start..]);
        }
        // A small step along one matrix's gradient must change the loss by the gradient's length.
        for (index, slope) in gradient.layers.iter().chain([&embedding_slope]).enumerate() {
            let length = slope.iter().map(|x| x * x).sum::<f32>().sqrt();
            let loss_at = |step: f32| {
                let mut moved = net.clone();
                let values =
                    moved.layers.get_mut(index).map_or(&mut moved.embeddings, |layer| &mut layer.weights);
                add_scaled(&mut values.values, slope, step / length);
                run(&moved).loss
            };
            let measured = ((loss_at(0.002) - loss_at(-0.002)) / 0.004) as f32;
            assert!((measured / length - 1.0).abs() < 0.05, "matrix {index}: {measured} against {length}");
        }
    }
}
