//! Which of two annotations of a cell the model favours.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use serde::Serialize;

use crate::chart::Posteriors;
use crate::conll::{Column, LONGEST_SENTENCE, Side, Word, WordId, items, universal};
use crate::model::{Model, Ranked, Reading, annotated_pins};

/// A side is favoured if it has at least this probability, and so many times the other's.
const LEAST_PROBABILITY: f32 = 0.01;
const LEAST_RATIO: f32 = 1.25;

/// The model's probability for each side's value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Preference {
    /// Neither, if they are about as likely or both unlikely.
    favours: Option<Side>,
    ours: f32,
    theirs: f32,
}

impl Preference {
    fn new([ours, theirs]: [f32; 2]) -> Self {
        let is_clear = ours.max(theirs) >= LEAST_PROBABILITY.max(LEAST_RATIO * ours.min(theirs));
        Self { favours: is_clear.then_some(Side::BOTH[usize::from(theirs > ours)]), ours, theirs }
    }

    pub fn favours(self) -> Option<Side> {
        self.favours
    }

    pub fn probability(self, side: Side) -> f32 {
        [self.ours, self.theirs][side as usize]
    }
}

/// Each feature's name with each of its values.
fn features(cell: &str) -> BTreeSet<(&str, &str)> {
    let features = items::each(cell).map(|item| item.split_once('=').unwrap_or((item, "")));
    features.flat_map(|(name, values)| values.split(',').map(move |value| (name, value))).collect()
}

/// The names of the features on which two FEATS cells differ.
fn differing<'a>(ours: &'a str, theirs: &'a str) -> BTreeSet<&'a str> {
    features(ours).symmetric_difference(&features(theirs)).map(|feature| feature.0).collect()
}

/// Whether two FEATS cells say the same, in whatever order.
pub fn same_features(ours: &str, theirs: &str) -> bool {
    ours == theirs || differing(ours, theirs).is_empty()
}

/// Weighs the differences in one sentence. The model reads it at most once, without the tags and
/// arcs that are in dispute.
pub struct Judge<'a> {
    model: Option<&'a Model>,
    ours: &'a [Word],
    theirs: &'a [Word],
    reading: OnceCell<Box<dyn Reading + 'a>>,
    posteriors: OnceCell<Option<Posteriors>>,
}

impl<'a> Judge<'a> {
    /// `theirs` has a word for each of ours, in our numbering. Without a model nothing is preferred.
    pub fn new(model: Option<&'a Model>, ours: &'a [Word], theirs: &'a [Word]) -> Self {
        let model = model.filter(|_| ours.len() <= LONGEST_SENTENCE);
        Self { model, ours, theirs, reading: OnceCell::new(), posteriors: OnceCell::new() }
    }

    fn undisputed(&self) -> Vec<Word> {
        let shared = |(ours, theirs): (&Word, &Word)| {
            let differs =
                |column| theirs.value(column).is_some_and(|value| Some(value) != ours.value(column));
            let tagged = if differs(Column::Upos) { Word::new(&ours.form) } else { ours.clone() };
            let head = ours.head.filter(|_| !differs(Column::Head));
            let deprel = ours.deprel.clone().filter(|_| head.is_some() && !differs(Column::Deprel));
            Word { head, deprel, ..tagged }
        };
        self.ours.iter().zip(self.theirs).map(shared).collect()
    }

    /// `None` where a side has a gap, and for a column that the model does not predict.
    pub fn preference(&self, word: WordId, column: Column) -> Option<Preference> {
        let (model, index) = (self.model?, word.index()?);
        let (ours, theirs) = (&self.ours[index], &self.theirs[index]);
        let reading = || self.reading.get_or_init(|| model.read(&self.undisputed()));
        let values = || Some([ours.get(column)?, theirs.get(column)?]);
        match column {
            Column::Head => {
                let heads = [ours.head?, theirs.head?];
                let posteriors = || reading().posteriors(&annotated_pins(&self.undisputed()));
                let posteriors = self.posteriors.get_or_init(posteriors).as_ref()?;
                Some(Preference::new(heads.map(|head| posteriors.get(head.position(), word.position()))))
            }
            Column::Deprel => {
                let (values, _) = (values()?, ours.head?);
                let heads: Vec<usize> =
                    self.ours.iter().map(|word| word.head.map_or(0, WordId::position)).collect();
                // The model may not know the annotators' subtypes, so those count only if nothing else differs.
                let is_coarse = universal(values[0]) != universal(values[1]);
                let is_same = |a: &str, b: &str| a == b || is_coarse && universal(a) == universal(b);
                among(&reading().relations(&heads, word.position()), values, is_same)
            }
            Column::Feats => {
                let values = [ours, theirs].map(|word| word.get(column).unwrap_or("_"));
                // The model may know other features than the annotators use, so only the disputed ones count.
                let disputed = differing(values[0], values[1]);
                let is_same = |a: &str, b: &str| differing(a, b).is_disjoint(&disputed);
                among(&reading().candidates(word.position(), column), values, is_same)
            }
            Column::Upos | Column::Xpos | Column::Lemma => {
                let values = values()?;
                among(&reading().candidates(word.position(), column), values, |a, b| a == b)
            }
            _ => None,
        }
    }
}

fn among(ranked: &Ranked, values: [&str; 2], is_same: impl Fn(&str, &str) -> bool) -> Option<Preference> {
    let probability = |value: &str| {
        let same = ranked.iter().filter(|(other, _)| is_same(other, value));
        same.fold(0.0_f32, |sum, (_, more)| sum + more).min(1.0)
    };
    (!ranked.is_empty()).then(|| Preference::new(values.map(probability)))
}
