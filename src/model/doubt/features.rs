//! The context model's features: what the rest of the annotation says about one head, relation or tag.

use super::annotation::Annotation;
use crate::conll::Word;
use crate::model::linear::{Feature, affixes, distance_range, features, hash_text, mix, shape};

/// A word's dependents are looked at up to this many.
const MOST_RELATIVES: usize = 20;

/// What is the same for all of one word's possible heads.
pub struct Dependent<'a> {
    tree: &'a Annotation,
    word: usize,
    relation: u64,
    /// The first and last word of its phrase.
    edges: (usize, usize),
    minds_crossing: bool,
}

impl<'a> Dependent<'a> {
    pub fn new(tree: &'a Annotation, word: usize, subtree: &[bool], with_relation: bool) -> Self {
        let inside = || (1..subtree.len()).filter(|&position| subtree[position]);
        let edges = (inside().next().unwrap_or(word), inside().next_back().unwrap_or(word));
        // Without its relation, a word is known by its tag.
        let relation = Some(tree.relations[word]).filter(|&relation| with_relation && relation != 0);
        Self {
            tree,
            word,
            relation: relation.unwrap_or(!tree.tokens[word].upos),
            edges,
            minds_crossing: true,
        }
    }

    /// The same, as if no arc could cross another.
    pub fn uncrossed(self) -> Self {
        Self { minds_crossing: false, ..self }
    }

    /// Replaces `out`.
    pub fn head_features(&self, head: usize, out: &mut Vec<Feature>) {
        out.clear();
        let (tree, word, tokens) = (self.tree, self.word, &self.tree.tokens);
        let (h, d, later) = (&tokens[head], &tokens[word], head < word);
        let (role, marker) = (tree.relations[head], tree.markers[word]);
        let crossings = if self.minds_crossing { tree.crossings(head, word) } else { 0 };
        let distance = distance_range(head, word);
        let (near_edge, far_edge, outward) =
            if later { (self.edges.0, self.edges.1, 1) } else { (self.edges.1, self.edges.0, -1) };
        let gap =
            if head.abs_diff(word) > near_edge.abs_diff(word) { distance_range(head, near_edge) } else { 0 };
        let between = head.min(word) + 1..head.max(word);
        let outside = |position: &usize| !(self.edges.0..=self.edges.1).contains(position);
        let rivals = between.clone().filter(outside).filter(|&k| tokens[k].upos == h.upos).take(2).count();
        let siblings = || tree.dependents[head].iter().copied().filter(|&other| other != word);
        let (before, after) =
            (siblings().rfind(|&other| other < word), siblings().find(|&other| other > word));
        let (inner, outer) = if later { (before, after) } else { (after, before) };
        let inner = inner.filter(|inner| between.contains(inner));
        let name = |sibling: Option<usize>| {
            sibling.map_or(0, |k| if tokens[k].landmark > 1 { tokens[k].form } else { tree.relations[k] })
        };
        let (inner, outer) = (name(inner), name(outer));
        let (first, last) = (name(siblings().next()), name(siblings().next_back()));
        let above = tree.heads[head].map_or(2, |above| u8::from(above < head));
        let seed = mix(self.relation, u64::from(later));
        features!(out, 0; 1: [crossings], 2: [crossings, distance, h.upos, d.upos], 3: [role], 4: [later, gap, role]);
        features!(out, seed;
            10: [crossings], 11: [h.upos, d.upos], 12: [h.upos, distance], 13: [h.upos, gap, crossings.min(1)],
            14: [h.inflected, d.inflected], 15: [h.fine, d.fine], 16: [h.lemma], 17: [h.lemma, d.lemma],
            18: [role], 19: [role, h.upos, d.upos], 20: [role, above, gap.min(3)], 21: [d.lemma, h.upos], 22: [d.lemma, role],
            23: [marker, h.lemma], 24: [marker, h.upos, gap.min(3)], 25: [marker, tree.markers[head]],
            26: [h.upos, rivals, crossings.min(1)], 27: [h.upos, inner], 28: [h.upos, outer], 29: [inner, outer],
            30: [role, inner], 31: [d.lemma, inner], 32: [d.lemma, outer], 33: [d.lemma, first, last],
            34: [h.upos == d.upos, h.feats == d.feats, h.lemma == d.lemma, h.suffix == d.suffix],
            35: [tokens.near(near_edge, -outward).form, h.upos, gap.min(2)], 36: [tokens[near_edge].form, role, h.upos],
            37: [tokens.near(far_edge, outward).upos, role, outer == 0], 38: [d.lemma, gap, crossings.min(1)],
        );
        for sibling in siblings().take(MOST_RELATIVES) {
            let (role, shared) = (tree.relations[sibling], marker != 0 && tree.markers[sibling] == marker);
            features!(out, seed; 40: [role, sibling < word, sibling < head, shared]);
        }
        for &(name, pair) in tokens.pairs(d) {
            if let Some(other) = tokens.pairs(h).iter().find(|other| other.0 == name) {
                features!(out, self.relation; 41: [name, other.1 == pair, d.upos]);
            }
        }
    }
}

pub fn relation_features(tree: &Annotation, word: usize, head: usize) -> Vec<Feature> {
    let (h, d, role) = (&tree.tokens[head], &tree.tokens[word], tree.relations[head]);
    let mut out = Vec::with_capacity(48);
    features!(out, head < word;
        1: [d.lemma, d.upos], 2: [h.upos, d.inflected], 3: [h.fine, d.fine], 4: [h.lemma, d.upos], 5: [h.lemma, d.lemma],
        6: [role, h.upos, d.upos], 7: [tree.markers[word], h.upos, d.upos], 8: [tree.markers[word], h.lemma],
        9: [h.upos, d.upos, distance_range(head, word)], 10: [h.upos, d.feats], 11: [h.upos, d.form],
        12: [tree.tokens.near(word, -1).form, d.upos], 13: [tree.tokens.near(word, 1).form, d.upos],
    );
    for &other in tree.dependents[word].iter().take(MOST_RELATIVES) {
        features!(out, other < word; 20: [tree.relations[other], h.upos, d.upos]);
    }
    for &other in tree.dependents[head].iter().filter(|&&other| other != word).take(MOST_RELATIVES) {
        features!(out, head < word; 21: [tree.relations[other], d.upos, other < word]);
    }
    out
}

/// Says nothing of the word's own UPOS. `with_cells` adds its XPOS and FEATS.
pub fn tag_features(tree: &Annotation, words: &[Word], word: usize, with_cells: bool) -> Vec<Feature> {
    let (own, role) = (&words[word - 1], tree.relations[word]);
    let (a, shape) = (affixes(&own.form), shape(&own.form));
    let h = tree.heads[word].map_or(0, |head| tree.tokens[head].upos);
    let (before, after) = (tree.tokens.near(word, -1), tree.tokens.near(word, 1));
    let mut out = Vec::with_capacity(32);
    features!(out, 0;
        101: [a.whole], 102: [a.whole, role], 103: [role], 104: [role, h], 105: [a.suffixes[1]], 106: [a.suffixes[2]],
        107: [shape, word == 1], 108: [shape, role], 109: [before.upos, after.upos], 110: [tree.tokens[word].lemma],
        111: [role, a.suffixes[1]],
    );
    if with_cells {
        let [xpos, feats] = [&own.xpos, &own.feats].map(|cell| cell.as_deref().map(hash_text));
        xpos.into_iter().for_each(|xpos| features!(out, 0; 112: [xpos], 113: [xpos, role]));
        feats.into_iter().for_each(|feats| features!(out, 0; 114: [feats]));
    }
    for &other in tree.dependents[word].iter().take(MOST_RELATIVES) {
        features!(out, other < word; 120: [tree.relations[other]]);
    }
    out
}
