//! The hypotheses about a head, relation or tag, and the evidence for each.

use super::annotation::Annotation;
use super::calibrator::{Calibrator, Hypothesis, INPUTS, Inputs};
use super::context::{ContextModel, LabelModel};
use super::features::{relation_features, tag_features};
use crate::chart::{Pins, Posteriors};
use crate::conll::{Column, Word, universal};
use crate::model::{Ranked, Reading};

/// An annotation that the parser finds this probable is not looked into.
const SETTLED: f32 = 0.9;

/// How much less surprising `rival` is than `annotated`: in nats, and in their square roots. With
/// both, the calibrator can discount extreme probabilities, which models overstate.
fn gain(rival: f32, annotated: f32) -> [f32; 2] {
    let [rival, annotated] = [rival, annotated].map(|p| -(p.clamp(0.0, 1.0) + 1e-9).ln().min(0.0));
    [(annotated - rival) / 4.0, annotated.sqrt() - rival.sqrt()]
}

fn inputs(start: usize, parts: &[&[f32]]) -> Inputs {
    let mut inputs = [0.0; INPUTS];
    inputs[start..]
        .iter_mut()
        .zip(parts.iter().copied().flatten())
        .for_each(|(input, value)| *input = *value);
    inputs
}

/// The calibrators' weights before any fitting, in the order of the inputs below.
pub const HEAD_CALIBRATOR: Calibrator = Calibrator::new([
    -7.0, 0.5, 0.7, 1.5, 0.7, 2.0, 0.5, //
    -5.0, 1.0, 0.7, 0.3, 0.2, 0.0, 0.0, 0.5, 0.0,
]);
pub const VALUE_CALIBRATOR: Calibrator =
    Calibrator::new([-5.5, 0.8, 0.6, 1.2, 0.6, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);

/// What a parser and a context model make of one sentence. The annotation may change under it, as errors
/// are planted or mended, but the tags that the parser read may not.
pub struct Evidence<'a> {
    pub reading: Box<dyn Reading + 'a>,
    pub context: &'a ContextModel,
    posteriors: std::cell::OnceCell<Option<Posteriors>>,
}

impl<'a> Evidence<'a> {
    pub fn new(reading: Box<dyn Reading + 'a>, context: &'a ContextModel) -> Self {
        Self { reading, context, posteriors: std::cell::OnceCell::new() }
    }

    /// The parser's own opinion, with nothing pinned.
    pub fn posteriors(&self) -> Option<&Posteriors> {
        self.posteriors
            .get_or_init(|| self.reading.posteriors(&Pins::none(self.reading.words().len())))
            .as_ref()
    }

    pub fn is_head_open(&self, tree: &Annotation, word: usize) -> bool {
        tree.heads[word].zip(self.posteriors()).is_some_and(|(head, parser)| parser.get(head, word) < SETTLED)
    }

    /// Two hypotheses for each other head. In a slip, only the number is wrong, and the relation
    /// still points to the true head. In a misreading, the relation was chosen to suit the error.
    pub fn head_hypotheses(&self, tree: &Annotation, word: usize) -> Vec<Hypothesis> {
        let Some((annotated, parser)) = tree.heads[word].zip(self.posteriors()) else { return Vec::new() };
        let (parser, subtree) = (parser.row(word), tree.subtree(word));
        let [labelled, unlabelled] = [true, false].map(|with| self.context.heads(tree, word, &subtree, with));
        let crosses = |head: usize| f32::from(tree.crossings(head, word) > 0);
        let (crossed, is_punctuation) =
            (crosses(annotated), f32::from(tree.tokens[word].landmark == 1 << 16));
        let mut hypotheses = Vec::new();
        for head in (0..=tree.words()).filter(|&head| head != word && head != annotated) {
            let by_parser = gain(parser[head], parser[annotated]);
            let hypothesis =
                |start, parts: &[&[f32]]| Hypothesis { value: head, inputs: inputs(start, parts) };
            if labelled[head] == 0.0 {
                // Other words must move too, so the context model, which holds them still, has no say.
                hypotheses.push(hypothesis(7, &[&[1.0], &by_parser, &[0.0; 4], &[0.0, 1.0]]));
                continue;
            }
            let [by_label, by_tree] =
                [&labelled, &unlabelled].map(|context| gain(context[head], context[annotated]));
            let is_near = head.abs_diff(annotated) == 1
                || tree.heads[head] == Some(annotated)
                || tree.heads[annotated] == Some(head);
            let uncrosses = crossed - crosses(head);
            hypotheses
                .push(hypothesis(0, &[&[1.0], &by_parser, &by_label, &[f32::from(is_near), uncrosses]]));
            hypotheses.push(hypothesis(
                7,
                &[&[1.0], &by_parser, &by_tree, &[by_label[1], is_punctuation, uncrosses]],
            ));
        }
        hypotheses
    }

    /// `None` if the relation is not worth a look.
    pub fn relation_alternatives(
        &self,
        tree: &Annotation,
        heads: &[usize],
        words: &[Word],
        word: usize,
    ) -> Option<Alternatives> {
        let (head, labels) = (tree.heads[word]?, &self.context.relations);
        let annotated = words[word - 1].deprel.as_deref().map(universal)?;
        if self.reading.best_relation(heads, word).is_none_or(|best| universal(&best) == annotated) {
            return None;
        }
        let context = || labels.probabilities(&relation_features(tree, word, head));
        Alternatives::new(
            labels,
            labels.find(annotated)?,
            self.reading.relations(heads, word),
            universal,
            context,
        )
    }

    /// `None` if the tag is not worth a look.
    pub fn tag_alternatives(&self, tree: &Annotation, words: &[Word], word: usize) -> Option<Alternatives> {
        let (labels, annotated) = (&self.context.tags, words[word - 1].upos.as_deref()?);
        if self.reading.confirms_upos(word) {
            return None;
        }
        let context = || labels.probabilities(&tag_features(tree, words, word, true));
        Alternatives::new(
            labels,
            labels.find(annotated)?,
            self.reading.candidates(word, Column::Upos),
            |tag| tag,
            context,
        )
    }
}

/// The hypotheses of a relation or tag, whose values are numbered as the context model numbers them.
pub struct Alternatives {
    pub hypotheses: Vec<Hypothesis>,
    /// The parser's own ranking.
    pub ranked: Ranked,
    pub parser_agrees: bool,
}

impl Alternatives {
    fn new(
        labels: &LabelModel,
        annotated: usize,
        ranked: Ranked,
        general: fn(&str) -> &str,
        context: impl FnOnce() -> Vec<f32>,
    ) -> Option<Self> {
        let (best, p) = ranked.first()?;
        let parser_agrees = general(best) == labels.values()[annotated];
        if parser_agrees && *p >= SETTLED {
            return None;
        }
        let mut parser = vec![0.0; labels.values().len()];
        for (value, p) in &ranked {
            labels.find(general(value)).into_iter().for_each(|value| parser[value] += p);
        }
        let context = context();
        let hypothesis = |value: usize| {
            let [by_parser, by_context] = [&parser, &context].map(|p| gain(p[value], p[annotated]));
            Hypothesis { value, inputs: inputs(0, &[&[1.0], &by_parser, &by_context]) }
        };
        let rivals = (0..parser.len())
            .filter(|&value| value != annotated && parser[value].max(context[value]) > 0.001);
        Some(Self { hypotheses: rivals.map(hypothesis).collect(), ranked, parser_agrees })
    }
}
