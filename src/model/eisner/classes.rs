//! The paper's `short` and `tiny` classes, for the Penn Treebank's tags and for UPOS.

use crate::brackets::{Refinement, unrefined};

/// The paper's seven `tiny` classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordClass {
    Noun,
    Verb,
    NounModifier,
    Adverb,
    Preposition,
    WhWord,
    Punctuation,
}

use WordClass::{Adverb, Noun, NounModifier, Preposition, Punctuation, Verb, WhWord};

/// Each row is one `short` class.
type Classes = &'static [(&'static [&'static str], WordClass)];

/// The paper's corpus has no conjunctions. Here they go with prepositions, as words that link.
pub const UNIVERSAL: Classes = &[
    (&["NOUN"], Noun),
    (&["PROPN"], Noun),
    (&["PRON"], Noun),
    (&["SYM", "X"], Noun),
    (&["VERB"], Verb),
    (&["AUX"], Verb),
    (&["ADJ"], NounModifier),
    (&["DET"], NounModifier),
    (&["NUM"], NounModifier),
    (&["ADV"], Adverb),
    (&["PART"], Adverb),
    (&["INTJ"], Adverb),
    (&["ADP"], Preposition),
    (&["SCONJ"], Preposition),
    (&["CCONJ", "CONJ"], Preposition),
    (&["PUNCT"], Punctuation),
];

pub const PENN: Classes = &[
    (&["NN", "NNS"], Noun),
    (&["NNP", "NNPS"], Noun),
    (&["PRP", "EX"], Noun),
    (&["FW", "SYM", "LS", "ADD", "GW", "XX", "$", "#"], Noun),
    (&["VBD", "VBP", "VBZ"], Verb),
    (&["VB"], Verb),
    (&["VBG", "VBN"], Verb),
    (&["MD"], Verb),
    (&["JJ", "JJR", "JJS", "AFX"], NounModifier),
    (&["DT", "PDT", "PRP$"], NounModifier),
    (&["CD"], NounModifier),
    (&["POS"], NounModifier),
    (&["RB", "RBR", "RBS", "UH"], Adverb),
    (&["RP"], Adverb),
    (&["IN"], Preposition),
    (&["TO"], Preposition),
    (&["CC"], Preposition),
    (&["WDT", "WP", "WP$", "WRB"], WhWord),
    (&[","], Punctuation),
    (&["."], Punctuation),
    (&[":", "HYPH", "NFP"], Punctuation),
    (&["``", "''", "-LRB-", "-RRB-", "(", ")"], Punctuation),
];

/// A tag's `short` class, as its row, and its `tiny` class.
pub fn look_up(classes: Classes, tag: &str) -> Option<(usize, WordClass)> {
    classes.iter().enumerate().find(|(_, row)| row.0.contains(&tag)).map(|(short, row)| (short, row.1))
}

/// The same for a Penn tag that `convert` may have refined. Auxiliaries go with modals, premodifiers with
/// adjectives, and complementizers take the row that follows the table's.
pub fn look_up_refined(tag: &str) -> Option<(usize, WordClass)> {
    match unrefined(tag) {
        (_, Some(Refinement::Auxiliary)) => look_up(PENN, "MD"),
        (_, Some(Refinement::Premodifier)) => look_up(PENN, "JJ"),
        (_, Some(Refinement::Complementizer)) => Some((PENN.len(), Preposition)),
        (plain, _) => look_up(PENN, plain),
    }
}

impl WordClass {
    /// The class of a UPOS or Penn tag.
    pub fn of(tag: &str) -> Option<Self> {
        look_up(UNIVERSAL, tag).or_else(|| look_up_refined(tag)).map(|(_, class)| class)
    }
}
