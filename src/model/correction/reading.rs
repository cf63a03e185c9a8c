//! A model's reading of one sentence, as a correction changes it.

use super::Correction;
use super::questions::Questions;
use crate::chart::{Pins, Posteriors};
use crate::conll::{Column, Text, Word};
use crate::model::heads::best_tree;
use crate::model::linear::Tokens;
use crate::model::{Ranked, Reading};

/// One of the model's readings, and the questions about it.
struct Pass<'a> {
    reading: Box<dyn Reading + 'a>,
    questions: Questions,
}

pub struct CorrectedReading<'a> {
    correction: &'a Correction,
    first: Pass<'a>,
    /// With the tags that the correction has changed, if it has changed any.
    second: Option<Pass<'a>>,
    filled: Vec<Word>,
}

impl<'a> CorrectedReading<'a> {
    pub(in crate::model) fn new(
        correction: &'a Correction,
        words: &[Word],
        read: impl Fn(&[Word]) -> Box<dyn Reading + 'a>,
    ) -> Self {
        let pass = |words: &[Word]| {
            let reading = read(words);
            Pass { questions: Questions::new(reading.words()), reading }
        };
        let mut this = Self { correction, first: pass(words), second: None, filled: words.to_vec() };
        let gaps = || (0..words.len()).filter(|&index| words[index].upos.is_none());
        let mut told = words.to_vec();
        for index in gaps() {
            let upos = this.best(index + 1, Column::Upos);
            told[index].upos = upos.clone().filter(|_| upos != this.first.reading.words()[index].upos);
            this.filled[index].upos = upos;
        }
        this.second = (told != words).then(|| pass(&told));
        for index in gaps() {
            let [lemma, xpos, feats] = [Column::Lemma, Column::Xpos, Column::Feats].map(|column| {
                words[index].get(column).map(Text::from).or_else(|| this.best(index + 1, column))
            });
            let word = &mut this.filled[index];
            (word.lemma, word.xpos, word.feats) = (lemma, xpos, feats);
        }
        this
    }

    fn last(&self) -> &Pass<'a> {
        self.second.as_ref().unwrap_or(&self.first)
    }

    fn best(&self, word: usize, column: Column) -> Option<Text> {
        self.candidates(word, column).into_iter().next().map(|best| best.0).filter(|value| value != "_")
    }
}

impl Reading for CorrectedReading<'_> {
    fn words(&self) -> &[Word] {
        &self.filled
    }

    fn best_heads(&self, pins: &Pins) -> Option<Vec<usize>> {
        match self.posteriors(pins) {
            Some(posteriors) => Some(best_tree(&posteriors, pins)),
            None => self.last().reading.best_heads(pins),
        }
    }

    fn posteriors(&self, pins: &Pins) -> Option<Posteriors> {
        let reading = &self.last().reading;
        Some(self.correction.arcs.apply(&Tokens::new(reading.words()), &reading.posteriors(pins)?, pins))
    }

    fn relations(&self, heads: &[usize], dependent: usize) -> Ranked {
        let Pass { reading, questions } = self.last();
        let question = questions.relation(&**reading, heads, dependent);
        let mut ranked =
            self.correction.of(Column::Deprel).map_or(Ranked::new(), |labels| labels.rank(question));
        // No feature may give the root's relation to another word.
        ranked.retain(|(relation, _)| heads[dependent - 1] == 0 || !relation.eq_ignore_ascii_case("root"));
        let total = ranked.iter().map(|(_, p)| p).sum::<f32>().max(f32::MIN_POSITIVE);
        ranked.iter_mut().for_each(|(_, p)| *p /= total);
        ranked
    }

    fn candidates(&self, word: usize, column: Column) -> Ranked {
        let Pass { reading, questions } = if column == Column::Upos { &self.first } else { self.last() };
        let labels = self.correction.of(column).filter(|_| column != Column::Deprel);
        labels.map_or(Ranked::new(), |labels| labels.rank(questions.tag(&**reading, word, column)))
    }
}
