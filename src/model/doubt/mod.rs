//! How likely each annotated head, relation and tag is to be wrong.

use super::Model;
use crate::chart::Pins;
use crate::conll::{Text, Word, WordId};

#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    pub word: WordId,
    pub suggestion: Suggestion,
    /// The estimated chance that the annotation is wrong.
    pub confidence: f64,
    /// Whether it is worth showing by default. The rest are mere disagreements.
    pub likely: bool,
}

/// The best replacement for the doubted cell.
#[derive(Clone, Debug, PartialEq)]
pub enum Suggestion {
    Head { head: WordId, deprel: Option<Text> },
    Deprel(Text),
    Upos(Text),
}

/// Counts that show whether a model suits some sentences. They add and subtract exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fit([i64; 1]);

impl std::ops::AddAssign for Fit {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(count, more)| *count += more);
    }
}

impl std::ops::SubAssign for Fit {
    fn sub_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(count, fewer)| *count -= fewer);
    }
}

/// Why a model does not suit a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    Language,
    Scheme,
}

pub(super) fn doubts(model: &Model, words: &[Word]) -> Vec<Doubt> {
    let reading = model.read(words);
    let Some(posteriors) = reading.posteriors(&Pins::none(words.len())) else { return Vec::new() };
    let heads: Vec<usize> = words.iter().map(|word| word.head.map_or(0, WordId::position)).collect();
    let doubt = |(word, id): (&Word, usize)| {
        let (annotated, best) = (word.head?.position(), posteriors.ranked(id)[0].0);
        (annotated != best).then(|| {
            let mut heads = heads.clone();
            heads[id - 1] = best;
            let suggestion =
                Suggestion::Head { head: WordId::at(best), deprel: reading.best_relation(&heads, id) };
            let p = f64::from(posteriors.get(annotated, id));
            Doubt { word: WordId::at(id), suggestion, confidence: 1.0 - p, likely: p < 0.001 }
        })
    };
    words.iter().zip(1..).filter_map(doubt).collect()
}

pub(super) fn rank_heads(model: &Model, words: &[Word], word: WordId) -> Vec<(WordId, f32)> {
    let posteriors = model.read(words).posteriors(&Pins::none(words.len()));
    let ranked = posteriors.map(|posteriors| posteriors.ranked(word.position())).unwrap_or_default();
    ranked.into_iter().map(|(head, p)| (WordId::at(head), p)).collect()
}

pub(super) fn fit(_model: &Model, words: &[Word]) -> Fit {
    Fit([words.len() as i64])
}

pub(super) fn mismatch(_model: &Model, _total: &Fit) -> Option<Mismatch> {
    None
}
