//! The paper's factors and reduction lists (its section 3.3), as data.
//!
//! A model file stores its tables in the order that these lists give, so a change here is a change
//! of `stored::VERSION`.

use Attribute::{Cap, Short, Tag, Tiny, Word};
use Field::{Child, Distance, Next, Offset, Parent, Previous, SecondPrevious, Sibling, Side};

use super::events::{Attribute, Field, Process};
use crate::model::Kind;

/// A condition, cut down to the fields that it keeps.
pub type Context = &'static [Field];

/// One conditional probability.
pub struct Definition {
    /// The events that are counted.
    pub process: Process,
    /// `None` for a yes-or-no decision.
    pub predicts: Option<Field>,
    /// The least severe first. Several contexts in one reduction are the paper's disjuncts.
    pub reductions: &'static [&'static [Context]],
}

/// No list has more reductions than this.
pub const LONGEST_LIST: usize = 5;
/// Nor more contexts, in all its reductions.
pub const MOST_CONTEXTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Factor {
    NextTag,
    NextWord,
    NextCap,
    ParentTag,
    ParentWord,
    ParentCap,
    ParentSide,
    ChildTag,
    ChildWord,
    ChildDistance,
    Link,
    LinkAtDistance,
    Choice,
    ChoiceAtDistance,
    ParentOffset,
}

const NEXT_TAG: Definition = Definition {
    process: Process::String,
    predicts: Some(Next(Tag)),
    reductions: &[&[&[Previous(Tag), SecondPrevious(Tag)]], &[&[Previous(Tag)]], &[&[Previous(Short)]]],
};

/// Also the word of a child in the non-lexical model C. It is the last reduction of `CHILD_WORD`, but
/// without the mark on the tag.
const NEXT_WORD: Definition =
    Definition { process: Process::String, predicts: Some(Next(Word)), reductions: &[&[&[Next(Tag)]]] };

/// Also the capitalisation of a child, whose list is the same.
const NEXT_CAP: Definition = Definition {
    process: Process::String,
    predicts: Some(Next(Cap)),
    reductions: &[&[&[Next(Word), Next(Tag)]], &[&[Next(Tag)]]],
};

const PARENT_TAG: Definition = Definition {
    process: Process::Arcs,
    predicts: Some(Parent(Tag)),
    reductions: &[&[&[Child(Tag)]], &[&[Child(Short)]]],
};

const PARENT_WORD: Definition =
    Definition { process: Process::Arcs, predicts: Some(Parent(Word)), reductions: &[&[&[Parent(Tag)]]] };

const PARENT_CAP: Definition = Definition {
    process: Process::Arcs,
    predicts: Some(Parent(Cap)),
    reductions: &[&[&[Parent(Word), Parent(Tag)]], &[&[Parent(Tag)]]],
};

const PARENT_SIDE: Definition = Definition {
    process: Process::Arcs,
    predicts: Some(Side),
    reductions: &[&[&[Child(Tag), Parent(Tag)]], &[&[Child(Short), Parent(Tiny)]]],
};

#[rustfmt::skip]
const CHILD_TAG: Definition = Definition {
    process: Process::Children,
    predicts: Some(Child(Tag)),
    reductions: &[
        &[&[Parent(Word), Parent(Tag),   Sibling(Short), Side]],
        &[&[Parent(Word), Parent(Tag),                   Side],
          &[              Parent(Tag),   Sibling(Short), Side]],
        &[&[              Parent(Short),                 Side]],
    ],
};

#[rustfmt::skip]
const CHILD_WORD: Definition = Definition {
    process: Process::Arcs,
    predicts: Some(Child(Word)),
    reductions: &[
        &[&[Child(Tag), Parent(Word), Parent(Tag), Side]],
        &[&[Child(Tag),               Parent(Tag), Side]],
        &[&[Child(Tag)]],
    ],
};

const CHILD_DISTANCE: Definition = Definition {
    process: Process::Arcs,
    predicts: Some(Distance),
    reductions: &[&[&[Child(Word), Child(Tag), Parent(Tag)]], &[&[Child(Tag), Parent(Tag)]]],
};

/// The paper gives the list for later children; `Side` keeps the earlier ones' counts apart.
#[rustfmt::skip]
const LINK: &[&[Context]] = &[
    &[&[Side, Child(Word), Child(Tag), Parent(Word), Parent(Tag), Sibling(Short)]],
    &[&[Side,              Child(Tag), Parent(Word), Parent(Tag), Sibling(Short)],
      &[Side, Child(Word), Child(Tag),               Parent(Tag), Sibling(Short)],
      &[Side, Child(Word), Child(Tag), Parent(Word), Parent(Tag)]],
    &[&[Side,              Child(Tag),               Parent(Tag), Sibling(Short)]],
    &[&[Side,              Child(Tag),               Parent(Tag), Sibling(Tiny)]],
];

#[rustfmt::skip]
const LINK_AT_DISTANCE: &[&[Context]] = &[
    &[&[Side, Distance, Child(Word), Child(Tag), Parent(Word), Parent(Tag), Sibling(Short)]],
    &[&[Side, Distance,              Child(Tag), Parent(Word), Parent(Tag), Sibling(Short)],
      &[Side, Distance, Child(Word), Child(Tag),               Parent(Tag), Sibling(Short)],
      &[Side, Distance, Child(Word), Child(Tag), Parent(Word), Parent(Tag)]],
    &[&[Side,                        Child(Tag), Parent(Word), Parent(Tag)],
      &[Side,           Child(Word), Child(Tag),               Parent(Tag)]],
    &[&[Side, Distance,              Child(Tag),               Parent(Tag), Sibling(Short)]],
    &[&[Side, Distance,              Child(Tag),               Parent(Tag), Sibling(Tiny)]],
];

const PARENT_OFFSET: Definition =
    Definition { process: Process::Arcs, predicts: Some(Offset), reductions: &[&[&[Child(Tag)]]] };

impl Factor {
    pub const COUNT: usize = Self::ParentOffset as usize + 1;

    /// Model X. Every kind has these counts, if only to choose which tags to consider.
    pub const STRING: [Self; 3] = [Self::NextTag, Self::NextWord, Self::NextCap];

    pub fn definition(self) -> Definition {
        let decision = |process, reductions| Definition { process, predicts: None, reductions };
        match self {
            Self::NextTag => NEXT_TAG,
            Self::NextWord => NEXT_WORD,
            Self::NextCap => NEXT_CAP,
            Self::ParentTag => PARENT_TAG,
            Self::ParentWord => PARENT_WORD,
            Self::ParentCap => PARENT_CAP,
            Self::ParentSide => PARENT_SIDE,
            Self::ChildTag => CHILD_TAG,
            Self::ChildWord => CHILD_WORD,
            Self::ChildDistance => CHILD_DISTANCE,
            Self::Link => decision(Process::Links, LINK),
            Self::LinkAtDistance => decision(Process::Links, LINK_AT_DISTANCE),
            Self::Choice => decision(Process::Choices, LINK),
            Self::ChoiceAtDistance => decision(Process::Choices, LINK_AT_DISTANCE),
            Self::ParentOffset => PARENT_OFFSET,
        }
    }
}

/// The factors that a kind multiplies together.
#[derive(Clone, Copy)]
pub struct Recipe {
    /// Whether the words are first generated by model X.
    pub string: bool,
    /// Taken for each child in turn, given the one before, and for the end of each sequence.
    pub sequence: Option<Factor>,
    /// Whether a sequence is made of a yes or a no for every word, and so needs no end.
    pub refusals: bool,
    /// Taken once for each arc.
    pub arc: &'static [Factor],
    /// Taken once for each child, and blind to its parent.
    pub spelling: &'static [Factor],
}

impl Recipe {
    pub fn of(kind: Kind) -> Self {
        use Factor::*;
        let x = Self { string: true, sequence: None, refusals: false, arc: &[], spelling: &[] };
        let c =
            Self { string: false, sequence: Some(ChildTag), arc: &[ChildWord], spelling: &[NextCap], ..x };
        let b = Self { string: true, ..c };
        match kind {
            Kind::Baseline => Self { string: false, arc: &[ParentOffset], ..x },
            Kind::X | Kind::Crf | Kind::Multi => x,
            Kind::A => Self { sequence: Some(Link), refusals: true, ..x },
            Kind::ADist => Self { sequence: Some(LinkAtDistance), refusals: true, ..x },
            Kind::B => Self { arc: &[ChildWord, ParentTag, ParentWord, ParentCap], ..b },
            Kind::BParentDir => Self { arc: &[ChildWord, ParentTag, ParentWord, ParentCap, ParentSide], ..b },
            Kind::BNoSupercat => b,
            Kind::C => c,
            Kind::CNoLex => Self { arc: &[], spelling: &[NextWord, NextCap], ..c },
            Kind::CDist => Self { arc: &[ChildWord, ChildDistance], ..c },
            Kind::D => Self { sequence: Some(Choice), ..x },
            Kind::DDist => Self { sequence: Some(ChoiceAtDistance), ..x },
        }
    }

    /// The factors beyond model X's, which `spelling` borrows.
    pub fn tree_factors(self) -> impl Iterator<Item = Factor> {
        self.sequence.into_iter().chain(self.arc.iter().copied())
    }
}
