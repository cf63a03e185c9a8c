//! What a model says of a reviewed sentence, beside what the annotator said.

use super::arcs::ArcCase;
use super::labels::LabelCase;
use super::questions::{LABELLED, Questions};
use crate::chart::Pins;
use crate::conll::{Column, Word};
use crate::model::linear::Tokens;
use crate::model::{Example, Model};

/// It depends on the model and the sentence alone, so it may be kept while others come and go.
#[derive(Default)]
pub struct Observation {
    /// For each of `LABELLED`.
    labels: [Vec<LabelCase>; LABELLED.len()],
    arcs: Vec<ArcCase>,
}

impl Observation {
    /// The model is asked as it is when it proposes: first with bare forms, and then with the tags
    /// that it got wrong put right.
    pub fn new(model: &Model, example: &Example) -> Self {
        let words = &example.words;
        let mut given: Vec<Word> = words.iter().map(|word| Word::new(&word.form)).collect();
        let bare = model.read_uncorrected(&given);
        for ((given, proposed), word) in given.iter_mut().zip(bare.words()).zip(words) {
            given.upos = word.upos.clone().filter(|_| word.upos != proposed.upos);
        }
        let told = given.iter().any(|word| word.upos.is_some()).then(|| model.read_uncorrected(&given));
        let (bare, told) = (&*bare, told.as_deref().unwrap_or(&*bare));
        let (of_bare, of_told, tree) =
            (Questions::new(bare.words()), Questions::new(told.words()), example.tree());

        let case = |column: Column, word: &Word, position: usize| {
            let answer = match column {
                Column::Xpos | Column::Feats => word.get(column).unwrap_or("_"),
                _ => word.get(column)?,
            };
            let question = match column {
                Column::Upos => of_bare.tag(bare, position, column),
                Column::Deprel => of_told.relation(told, tree.as_ref()?, position),
                _ => of_told.tag(told, position, column),
            };
            // A column that neither fills has nothing to teach.
            (answer != "_" || !question.prior.is_empty())
                .then(|| LabelCase { question, answer: answer.into() })
        };
        let labels = LABELLED.map(|column| {
            words.iter().zip(1..).filter_map(|(word, position)| case(column, word, position)).collect()
        });
        let mut arcs = Vec::new();
        if let Some((heads, posteriors)) = tree.as_ref().zip(told.posteriors(&Pins::none(words.len()))) {
            let tokens = Tokens::new(told.words());
            arcs.extend(
                heads
                    .iter()
                    .zip(1..)
                    .filter_map(|(&head, word)| ArcCase::new(&tokens, &posteriors, head, word)),
            );
        }
        Self { labels, arcs }
    }

    pub(super) fn labels(&self, kind: usize) -> &[LabelCase] {
        &self.labels[kind]
    }

    pub(super) fn arcs(&self) -> &[ArcCase] {
        &self.arcs
    }
}
