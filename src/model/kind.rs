//! The kinds of model.

use std::fmt;

/// Model files store a kind by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Crf,
    Baseline,
    X,
    A,
    ADist,
    B,
    BParentDir,
    BNoSupercat,
    C,
    CNoLex,
    CDist,
    D,
    DDist,
    /// The base, and any model that was adapted from it.
    Multi,
}

const KINDS: [(Kind, &str, &str); 14] = [
    (Kind::Crf, "crf", "The most accurate: predicts every column, and crossing arcs"),
    (Kind::Baseline, "baseline", "Eisner's baseline: each tag's most common head distance"),
    (Kind::X, "x", "Eisner's model X: a trigram tagger that draws no arcs"),
    (Kind::A, "a", "Eisner's model A: a yes or a no for every pair of words"),
    (Kind::ADist, "a-dist", "Eisner's model A, aware of distance"),
    (Kind::B, "b", "Eisner's model B: words prefer certain children and parents"),
    (Kind::BParentDir, "b-parent-dir", "Eisner's model B, where words also prefer a parent's side"),
    (Kind::BNoSupercat, "b-no-supercat", "Eisner's model B, without preferences for parents"),
    (Kind::C, "c", "Eisner's model C: each word generates its children"),
    (Kind::CNoLex, "c-no-lex", "Eisner's model C, without affinities between words"),
    (Kind::CDist, "c-dist", "Eisner's model C, aware of distance"),
    (Kind::D, "d", "Eisner's model D: words select children from those available"),
    (Kind::DDist, "d-dist", "Eisner's model D, aware of distance"),
    (Kind::Multi, "multi", "For any language, on a pretrained encoder that is downloaded once"),
];

impl Kind {
    /// The kinds that are trained from nothing.
    pub fn all() -> impl Iterator<Item = Self> {
        KINDS.iter().map(|entry| entry.0).filter(|&kind| kind != Self::Multi)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        KINDS.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        KINDS[self as usize].1
    }

    pub fn description(self) -> &'static str {
        KINDS[self as usize].2
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
