//! How far two annotators agree on the words that both have. The measures are those of CoNLL 2018.

use std::collections::BTreeSet;

use serde::Serialize;

use super::confusion::{Confusion, Matrix};
use super::scores::Share;
use crate::conll::{Column, Word, items, universal};

/// The features that the shared task scores.
const SCORED_FEATURES: [&str; 21] = [
    "PronType", "NumType", "Poss", "Reflex", "Foreign", "Abbr", "Gender", "Animacy", "Number", "Case",
    "Definite", "Degree", "VerbForm", "Mood", "Tense", "Aspect", "Voice", "Evident", "Polarity", "Person",
    "Polite",
];

#[derive(Clone, Copy, Default, Serialize)]
pub struct Measures {
    pub upos: Share,
    pub feats: Share,
    /// With those that the shared task leaves out.
    pub all_feats: Share,
    pub lemmas: Share,
    pub uas: Share,
    pub las: Share,
}

#[derive(Serialize)]
pub struct Kappas {
    pub upos: Option<f64>,
    pub deprel: Option<f64>,
    pub deprel_with_subtypes: Option<f64>,
}

#[derive(Serialize)]
pub struct Confusions {
    pub upos: Vec<Confusion>,
    pub deprel: Vec<Confusion>,
    /// Of single features.
    pub feats: Vec<Confusion>,
    pub lemmas: Vec<Confusion>,
}

#[derive(Serialize)]
pub struct Agreement {
    pub sentences: usize,
    pub words: usize,
    #[serde(flatten)]
    pub measures: Measures,
    /// The same, with each word that only one side has counted against them.
    pub f1: Measures,
    pub kappa: Kappas,
    pub confusions: Confusions,
}

#[derive(Default)]
pub struct Counts {
    sentences: usize,
    words: usize,
    measures: Measures,
    /// Whether each side has any.
    has_lemmas: [bool; 2],
    has_features: [bool; 2],
    tags: Matrix,
    relations: Matrix,
    features: Matrix,
    lemmas: Matrix,
}

impl Counts {
    pub fn add_sentence(&mut self) {
        self.sentences += 1;
    }

    /// `same_head` is `None` if either word lacks one. A gap is no disagreement, and is not counted.
    pub fn add_word(&mut self, words: [&Word; 2], same_head: Option<bool>, lines: [usize; 2]) {
        let both = |column| Some([words[0].get(column)?, words[1].get(column)?]);
        let (form, relations) = (&words[0].form, both(Column::Deprel));
        self.words += 1;
        if let Some(tags) = both(Column::Upos) {
            self.measures.upos.add(tags[0] == tags[1]);
            self.tags.add(tags, form, lines);
        }
        if let Some(same_head) = same_head {
            self.measures.uas.add(same_head);
        }
        if let Some(relations) = relations {
            self.relations.add(relations, form, lines);
        }
        if let Some((same_head, [first, second])) = same_head.zip(relations) {
            self.measures.las.add(same_head && universal(first) == universal(second));
        }
        let is_begun = |word: &&Word| word.upos.is_some() || word.lemma.is_some() || word.feats.is_some();
        if words.iter().all(is_begun) {
            self.add_lemmas(words, lines);
            self.add_features(words, lines);
        }
    }

    fn add_lemmas(&mut self, words: [&Word; 2], lines: [usize; 2]) {
        (0..2).for_each(|side| self.has_lemmas[side] |= words[side].lemma.is_some());
        let lemmas = words.map(|word| word.lemma.as_deref().unwrap_or("_"));
        // As in the shared task, any lemma agrees with none in the first file.
        let agrees = lemmas[0] == "_" || lemmas[0] == lemmas[1];
        self.measures.lemmas.add(agrees);
        if !agrees {
            self.lemmas.add(lemmas, &words[0].form, lines);
        }
    }

    fn add_features(&mut self, words: [&Word; 2], lines: [usize; 2]) {
        (0..2).for_each(|side| self.has_features[side] |= words[side].feats.is_some());
        let features =
            words.map(|word| items::each(word.feats.as_deref().unwrap_or("_")).collect::<BTreeSet<_>>());
        let differing: BTreeSet<&str> =
            features[0].symmetric_difference(&features[1]).map(|item| items::attribute(item)).collect();
        self.measures.feats.add(!differing.iter().any(|name| SCORED_FEATURES.contains(name)));
        self.measures.all_feats.add(differing.is_empty());
        for name in differing {
            let items = features.each_ref().map(|all| all.iter().find(|item| items::attribute(item) == name));
            self.features.add(items.map(|item| item.copied().unwrap_or("_")), &words[0].form, lines);
        }
    }

    /// `unaligned` counts the words that only one side has. Lemmas, and features, are not measured if
    /// a side has none at all.
    pub fn agreement(mut self, unaligned: usize) -> Agreement {
        if self.has_lemmas != [true; 2] {
            (self.measures.lemmas, self.lemmas) = Default::default();
        }
        if self.has_features != [true; 2] {
            (self.measures.feats, self.measures.all_feats, self.features) = Default::default();
        }
        let f1 = |share: Share| match share.whole {
            0 => share,
            whole => Share { part: 2 * share.part, whole: 2 * whole + unaligned },
        };
        let Measures { upos, feats, all_feats, lemmas, uas, las } = self.measures;
        let [upos, feats, all_feats, lemmas, uas, las] = [upos, feats, all_feats, lemmas, uas, las].map(f1);
        Agreement {
            sentences: self.sentences,
            words: self.words,
            measures: self.measures,
            f1: Measures { upos, feats, all_feats, lemmas, uas, las },
            kappa: Kappas {
                upos: self.tags.kappa(|tag| tag),
                deprel: self.relations.kappa(universal),
                deprel_with_subtypes: self.relations.kappa(|relation| relation),
            },
            confusions: Confusions {
                upos: self.tags.confusions(),
                deprel: self.relations.confusions(),
                feats: self.features.confusions(),
                lemmas: self.lemmas.confusions(),
            },
        }
    }
}
