//! All the members of a learned model, reading one sentence together.
//!
//! Each has missed a part of the treebank, so their average proposes better than any one of them.

use crate::chart::{Pins, Posteriors};
use crate::conll::{Column, Word};
use crate::model::heads::best_tree;
use crate::model::parser::rank;
use crate::model::vectors::add;
use crate::model::{Ranked, Reading};

/// The first reading fills the words, and speaks for the columns that depend on its UPOS.
pub struct Panel<'a>(Vec<Box<dyn Reading + 'a>>);

impl<'a> Panel<'a> {
    pub fn of(mut readings: Vec<Box<dyn Reading + 'a>>) -> Box<dyn Reading + 'a> {
        if readings.len() == 1 { readings.remove(0) } else { Box::new(Self(readings)) }
    }

    fn average(&self, ask: impl Fn(&dyn Reading) -> Ranked) -> Ranked {
        let votes = self.0.iter().flat_map(|reading| ask(&**reading));
        rank(votes.map(|(label, p)| (label, p / self.0.len() as f32)))
    }
}

impl Reading for Panel<'_> {
    fn words(&self) -> &[Word] {
        self.0[0].words()
    }

    fn best_heads(&self, pins: &Pins) -> Option<Vec<usize>> {
        Some(best_tree(&self.posteriors(pins)?, pins))
    }

    fn posteriors(&self, pins: &Pins) -> Option<Posteriors> {
        let all: Vec<Posteriors> =
            self.0.iter().map(|reading| reading.posteriors(pins)).collect::<Option<_>>()?;
        let mut mean = Posteriors::zeros(self.words().len());
        for dependent in 1..=mean.words() {
            let row = mean.row_mut(dependent);
            all.iter().for_each(|one| add(row, one.row(dependent)));
            row.iter_mut().for_each(|p| *p /= all.len() as f32);
        }
        Some(mean)
    }

    fn relations(&self, heads: &[usize], dependent: usize) -> Ranked {
        self.average(|reading| reading.relations(heads, dependent))
    }

    fn candidates(&self, word: usize, column: Column) -> Ranked {
        match column {
            Column::Upos => self.average(|reading| reading.candidates(word, column)),
            _ => self.0[0].candidates(word, column),
        }
    }
}
