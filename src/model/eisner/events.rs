//! The choices that the models make, as rows of numbers to count or look up.

use crate::chart::{Part, Side, parts_of};
use crate::model::LONGEST_SENTENCE;

/// The paper's tagged word, with everything that a reduction may keep of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tagged {
    pub word: u32,
    pub tag: u32,
    pub short: u32,
    pub tiny: u32,
    pub cap: u32,
    /// In training, the morphological class of a word that is still new. Otherwise `word`.
    pub attenuated: u32,
    /// Whether `marked` applies, which it does not to the paper's own tags.
    pub takes_mark: bool,
}

impl Tagged {
    /// BOS, EOS, BOKIDS and EOKIDS. No two of them can fill the same role, so one value serves.
    pub const MARK: Self =
        Self { word: 0, tag: 0, short: 0, tiny: 0, cap: 0, attenuated: 0, takes_mark: true };
}

/// A sentence to learn from. `words[0]` is the mark, which stands for the root.
pub struct Annotated {
    pub words: Vec<Tagged>,
    pub heads: Option<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    Word,
    Tag,
    Short,
    Tiny,
    Cap,
}

/// A tagged word's values in an event: its attributes, then its attenuated word.
const ROLE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Child(Attribute),
    Parent(Attribute),
    /// The parent's next closest child on the same side.
    Sibling(Attribute),
    /// The word that the trigram model generates.
    Next(Attribute),
    Previous(Attribute),
    SecondPrevious(Attribute),
    Side,
    /// One of the ranges 1, 2, 3–6 and 7 or more.
    Distance,
    /// The exact, signed distance.
    Offset,
}

impl Field {
    pub fn slot(self) -> usize {
        match self {
            Self::Child(attribute) | Self::Next(attribute) => attribute as usize,
            Self::Parent(attribute) | Self::Previous(attribute) => ROLE + attribute as usize,
            Self::Sibling(attribute) | Self::SecondPrevious(attribute) => 2 * ROLE + attribute as usize,
            Self::Side => 3 * ROLE,
            Self::Distance => 3 * ROLE + 1,
            Self::Offset => 3 * ROLE + 2,
        }
    }

    /// Where a word field's attenuated form is.
    pub fn attenuated_slot(self) -> Option<usize> {
        (self.attribute() == Some(Attribute::Word)).then(|| self.slot() + ROLE - 1)
    }

    pub fn attribute(self) -> Option<Attribute> {
        match self {
            Self::Child(attribute)
            | Self::Parent(attribute)
            | Self::Sibling(attribute)
            | Self::Next(attribute)
            | Self::Previous(attribute)
            | Self::SecondPrevious(attribute) => Some(attribute),
            Self::Side | Self::Distance | Self::Offset => None,
        }
    }
}

/// The value of every field, by `Field::slot`.
#[derive(Clone, Copy)]
pub struct Event(pub [u32; 3 * ROLE + 3]);

impl Event {
    #[inline]
    fn new(a: Tagged, b: Tagged, c: Tagged, [side, distance, offset]: [u32; 3]) -> Self {
        #[rustfmt::skip]
        let values = [
            a.word, a.tag, a.short, a.tiny, a.cap, a.attenuated,
            b.word, b.tag, b.short, b.tiny, b.cap, b.attenuated,
            c.word, c.tag, c.short, c.tiny, c.cap, c.attenuated,
            side, distance, offset,
        ];
        Self(values)
    }

    pub fn trigram(second_previous: Tagged, previous: Tagged, next: Tagged) -> Self {
        Self::new(next, previous, second_previous, [0; 3])
    }

    /// An event for the factors that see one word alone.
    pub fn word(word: Tagged) -> Self {
        Self::trigram(Tagged::MARK, Tagged::MARK, word)
    }

    #[inline]
    pub fn attach(words: &[Tagged], head: usize, sibling: Option<usize>, dependent: usize) -> Self {
        let from = place(words, head);
        let distance = match from.abs_diff(dependent) {
            0 | 1 => 0,
            2 => 1,
            3..=6 => 2,
            _ => 3,
        };
        let offset = (LONGEST_SENTENCE + from).saturating_sub(dependent) as u32;
        let geometry = [Side::of(from, dependent) as u32, distance, offset];
        Self::new(marked(words, dependent), marked(words, head), words[sibling.unwrap_or(0)], geometry)
    }

    /// A number that is the same for any two events with the same child's and parent's tags.
    pub fn tags(&self) -> usize {
        (self.0[Field::Child(Attribute::Tag).slot()] / 2 + self.0[Field::Parent(Attribute::Tag).slot()] / 2)
            as usize
    }

    pub fn stop(words: &[Tagged], head: usize, side: Side, last: Option<usize>) -> Self {
        Self::new(Tagged::MARK, marked(words, head), words[last.unwrap_or(0)], [side as u32, 0, 0])
    }
}

/// A child or parent, whose tag also says whether the next word has the same `short` tag.
///
/// The paper marks the tags of nouns' premodifiers, since those take no dependents of their own. This
/// mark does that work in any tag set, and follows from the tags, so that it needs no search.
#[inline]
fn marked(words: &[Tagged], position: usize) -> Tagged {
    let word = words[position];
    let continues = word.takes_mark && words.get(position + 1).is_some_and(|next| next.short == word.short);
    Tagged { tag: 2 * word.tag + u32::from(continues), ..word }
}

/// Where a head stands in the string. The paper's root is the mark just past the last word.
pub fn place(words: &[Tagged], head: usize) -> usize {
    if head == 0 { words.len() } else { head }
}

/// The words on one side of a position, nearest first.
pub fn beyond(words: &[Tagged], from: usize, side: Side) -> impl ExactSizeIterator<Item = usize> + use<> {
    let count = if side == Side::Earlier { from - 1 } else { words.len() - 1 - from };
    (1..count + 1).map(move |step| if side == Side::Earlier { from - step } else { from + step })
}

/// The string's trigrams, with the one that ends it.
pub fn trigrams(words: &[Tagged]) -> impl Iterator<Item = Event> + '_ {
    let at = |index: usize| words.get(index).copied().unwrap_or(Tagged::MARK);
    (1..=words.len()).map(move |next| Event::trigram(at(next.saturating_sub(2)), at(next - 1), at(next)))
}

/// A way of reading a sentence as a series of events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Process {
    /// Each word after the two before it.
    String,
    /// Each word with its parent.
    Arcs,
    /// Each child after its sibling, and the end of each sequence of children.
    Children,
    /// Model A: a parent is asked once about each other word, nearest first.
    Links,
    /// Model D: at each step a parent could take any word beyond its last child, or stop.
    Choices,
}

impl Process {
    /// Visits each event, and says whether it happened or was only possible.
    pub fn visit(self, sentence: &Annotated, mut visit: impl FnMut(&Event, bool)) {
        let words = &sentence.words[..];
        if self == Self::String {
            return trigrams(words).for_each(|event| visit(&event, true));
        }
        let Some(heads) = &sentence.heads else { return };
        let top = heads.iter().position(|&head| head == 0).map(|index| index + 1);
        for part in
            parts_of(heads).into_iter().chain([Part::Stop { head: 0, side: Side::Earlier, last: top }])
        {
            let (head, side, last, taken) = match part {
                Part::Attach { head, sibling, dependent } => {
                    (head, Side::of(place(words, head), dependent), sibling, Some(dependent))
                }
                Part::Stop { head, side, last } => (head, side, last, None),
            };
            match (self, taken) {
                (Self::Arcs | Self::Children, Some(child)) => {
                    visit(&Event::attach(words, head, last, child), true)
                }
                (Self::Children, None) => visit(&Event::stop(words, head, side, last), true),
                (Self::Links | Self::Choices, _) => {
                    for word in beyond(words, last.unwrap_or(place(words, head)), side) {
                        visit(&Event::attach(words, head, last, word), taken == Some(word));
                        if self == Self::Links && taken == Some(word) {
                            break;
                        }
                    }
                    if self == Self::Choices {
                        visit(&Event::stop(words, head, side, last), taken.is_none());
                    }
                }
                _ => {}
            }
        }
    }
}
