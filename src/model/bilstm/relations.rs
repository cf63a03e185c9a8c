//! The relations that a treebank uses, and what a linear labeller knows of an arc.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::conll::{Text, Word, WordId};
use crate::model::linear::{Feature, Table, Tokens, distance_range, features};

#[derive(Clone, Serialize, Deserialize)]
struct Relation {
    name: Text,
    under_root: bool,
    under_word: bool,
}

/// Most frequent first.
#[derive(Clone, Serialize, Deserialize)]
pub struct Relations(Vec<Relation>);

impl Relations {
    pub fn collect<'a>(words: impl Iterator<Item = &'a Word>) -> Self {
        let mut counts = FxHashMap::<&Text, [usize; 2]>::default();
        for word in words {
            if let (Some(head), Some(name)) = (word.head, &word.deprel) {
                counts.entry(name).or_default()[usize::from(head == WordId::ROOT)] += 1;
            }
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable_by_key(|&(name, [word, root])| (std::cmp::Reverse(word + root), name));
        // A slip or two in the treebank must not let `root` loose under words.
        let relation = |(name, [word, root]): (&Text, [usize; 2])| Relation {
            name: name.clone(),
            under_root: 20 * root > word,
            under_word: 20 * word > root,
        };
        Self(counts.into_iter().take(Table::WIDEST_ROW).map(relation).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn name(&self, relation: usize) -> &Text {
        &self.0[relation].name
    }

    pub fn find(&self, word: &Word) -> Option<usize> {
        let name = word.deprel.as_ref()?;
        self.0.iter().position(|relation| relation.name == name)
    }

    /// Rules out the relations that this kind of head never takes.
    pub fn restrict(&self, head: usize, scores: &mut [f32]) {
        for (score, relation) in scores.iter_mut().zip(&self.0) {
            if !(if head == 0 { relation.under_root } else { relation.under_word }) {
                *score = -1e4;
            }
        }
    }
}

pub fn relation_features(tokens: &Tokens, heads: &[usize], dependent: usize) -> Vec<Feature> {
    const MOST_RELATIVES: usize = 24;
    let head = heads[dependent - 1];
    let (h, d, side) = (&tokens[head], &tokens[dependent], head < dependent);
    let (before, after) = (tokens.near(dependent, -1), tokens.near(dependent, 1));
    let above = head.checked_sub(1).map_or(0, |index| heads[index]);
    let distance = distance_range(head, dependent);
    let mut out = Vec::with_capacity(64);
    features!(out, 0; 1: [], 2: [d.form], 3: [d.lemma, d.upos], 4: [d.feats], 5: [d.suffix, d.upos], 6: [h.lemma, d.lemma]);
    features!(out, side;
        10: [h.upos, d.upos], 11: [h.upos, d.inflected, distance], 12: [h.fine, d.fine], 13: [h.lemma, d.inflected],
        14: [h.upos, d.lemma], 15: [h.feats, d.upos], 16: [h.upos, d.feats], 17: [d.fine], 18: [h.suffix, d.upos],
        19: [before.fine, d.upos], 20: [d.upos, after.fine], 21: [before.form, d.upos], 22: [d.upos, after.form],
        23: [h.upos, d.upos, tokens.near(head, -1).upos], 24: [h.upos, d.upos, tokens.near(head, 1).upos],
        25: [tokens[above].upos, above < head, h.upos, d.upos], 26: [h.upos, d.upos, h.feats == d.feats],
    );
    for &(name, pair) in tokens.pairs(d) {
        let agrees = tokens
            .pairs(h)
            .iter()
            .find(|other| other.0 == name)
            .map_or(0, |other| 1 + u8::from(other.1 == pair));
        features!(out, 0; 27: [h.upos, d.upos, pair], 28: [h.upos, d.upos, name, agrees]);
    }
    let mut outline = 0;
    let relatives =
        heads.iter().zip(1..).filter(|&(&up, other)| other != dependent && (up == dependent || up == head));
    for (&up, other) in relatives.take(MOST_RELATIVES) {
        let o = &tokens[other];
        let is_leaf = !heads.contains(&other);
        if up == dependent {
            features!(out, other < dependent; 30: [h.upos, d.upos, o.fine]);
            if is_leaf {
                features!(out, other < dependent; 31: [h.upos, d.upos, o.lemma, o.upos], 32: [h.lemma, o.lemma]);
            }
            outline |= 1_u64 << (crate::model::linear::mix(o.upos, u64::from(other < dependent)) >> 58);
        } else {
            let place = u8::from(other < dependent) + 2 * u8::from(other < head) + 4 * u8::from(side);
            features!(out, place; 33: [h.upos, d.inflected, o.inflected, o.marker != 0]);
            if is_leaf {
                features!(out, place; 34: [d.upos, o.lemma, o.upos]);
            }
        }
    }
    features!(out, side; 35: [h.upos, d.upos, outline], 36: [h.lemma, d.upos, outline == 0]);
    out
}
