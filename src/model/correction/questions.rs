//! What a correction knows when it chooses a label.

use crate::conll::{Column, Word, universal};
use crate::model::linear::{Affixes, Feature, affixes, distance_range, features, hash_text, mix, shape};
use crate::model::{Ranked, Reading};

/// The columns whose values are chosen from a list, in the order in which they are.
pub const LABELLED: [Column; 5] = [Column::Upos, Column::Xpos, Column::Feats, Column::Lemma, Column::Deprel];

pub struct Question {
    /// The model's own answer.
    pub prior: Ranked,
    pub features: Vec<Feature>,
    /// Equal for the same word when the model says the same of it.
    pub key: u64,
}

/// A sentence's forms and tags, hashed. The root is at 0, and there is an edge after the last word.
pub struct Questions {
    forms: Vec<Affixes>,
    shapes: Vec<u64>,
    tags: Vec<u64>,
}

fn hash_rank(prior: &Ranked, rank: usize) -> u64 {
    prior.get(rank).map_or(0, |(label, _)| hash_text(label))
}

/// The model's best label, and how sure it is of it, in three steps.
fn best(prior: &Ranked) -> (u64, usize) {
    let p = prior.first().map_or(0.0, |best| best.1);
    (hash_rank(prior, 0), usize::from(p > 0.6) + usize::from(p > 0.9))
}

impl Questions {
    pub fn new(words: &[Word]) -> Self {
        fn framed<T: Default>(words: &[Word], of: impl Fn(&Word) -> T) -> Vec<T> {
            [T::default()].into_iter().chain(words.iter().map(of)).chain([T::default()]).collect()
        }
        Self {
            forms: framed(words, |word| affixes(&word.form)),
            shapes: framed(words, |word| shape(&word.form)),
            tags: framed(words, |word| hash_text(word.upos.as_deref().unwrap_or_default())),
        }
    }

    /// About UPOS, XPOS, FEATS or LEMMA. The last three are asked once UPOS is settled.
    pub fn tag(&self, reading: &dyn Reading, word: usize, column: Column) -> Question {
        let (prior, mut features) = (reading.candidates(word, column), Vec::new());
        let ((best, _), second) = (best(&prior), hash_rank(&prior, 1));
        let (Affixes { whole, prefixes, suffixes }, tags) = (self.forms[word], &self.tags);
        let upos = if column == Column::Upos { 0 } else { tags[word] };
        if column != Column::Lemma {
            features!(features, upos;
                1: [best], 2: [best, second], 3: [whole], 4: [whole, best], 5: [self.shapes[word], best],
                6: [suffixes[0], best], 7: [suffixes[1]], 8: [suffixes[2]], 9: [suffixes[3]], 10: [suffixes[4]],
                11: [prefixes[2]], 12: [prefixes[3]], 13: [prefixes[3], best],
                14: [best, tags[word - 1]], 15: [best, tags[word + 1]],
                16: [best, self.forms[word - 1].whole], 17: [best, self.forms[word + 1].whole],
                18: [best, self.forms[word - 1].suffixes[0]], 19: [whole, tags[word - 1]],
            );
        }
        Question { prior, features, key: mix(mix(whole, upos), best) }
    }

    pub fn relation(&self, reading: &dyn Reading, heads: &[usize], dependent: usize) -> Question {
        let (prior, head) = (reading.relations(heads, dependent), heads[dependent - 1]);
        let ((best, sureness), second) = (best(&prior), hash_rank(&prior, 1));
        let general = prior.first().map_or(0, |best| hash_text(universal(&best.0)));
        let (d, h, tags) = (self.forms[dependent], self.forms[head], &self.tags);
        let (own, above, distance) = (tags[dependent], tags[head], distance_range(head, dependent));
        let mut features = Vec::new();
        features!(features, 0;
            1: [best], 2: [best, second], 3: [best, sureness], 4: [general, own], 5: [general, own, above],
            6: [d.whole], 7: [d.whole, general], 8: [h.whole, general], 9: [d.prefixes[3], general],
            10: [h.prefixes[2], general], 11: [h.suffixes[0], general], 12: [d.suffixes[1], general],
        );
        features!(features, head < dependent;
            20: [own, above], 21: [own, above, distance], 22: [d.whole, above], 23: [d.whole, h.prefixes[2]],
            24: [own, above, d.suffixes[0]], 25: [own, above, d.suffixes[1]], 26: [own, d.suffixes[2]],
            27: [own, above, h.suffixes[0], distance == 1], 28: [own, h.prefixes[2], distance == 1],
            29: [own, above, tags[dependent + 1]], 30: [own, above, tags[dependent - 1]], 31: [own],
        );
        for child in (1..=heads.len()).filter(|&child| heads[child - 1] == dependent) {
            features!(features, child < dependent;
                40: [general, tags[child]], 41: [own, above, self.forms[child].whole],
            );
        }
        Question { prior, features, key: mix(mix(mix(d.whole, h.whole), own), best) }
    }
}
