//! Annotation that spans words or points to them, beside the tree. Each kind is a `Layer`.
//!
//! A layer is read from the sentence before an operation, and written again after it, by each row's
//! `sources`. No operation needs to know of any layer.

mod arguments;
mod brackets;
mod chunks;
mod comments;
mod coreference;
mod expressions;
mod extents;
mod predicates;
mod unknown;

use super::draft::{Draft, Key, Kind};
use super::{Outcome, refuse};
use crate::conll::items::attribute;
use crate::conll::{Column, Text};
pub use comments::is_translation;

/// Where in a row a layer is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Misc(Text),
    Column(usize),
}

pub(super) trait Layer {
    /// An operation need not mind a clash in these, since `carry` writes them anew.
    fn places(&self) -> Vec<Place>;

    /// Makes the layer say of the new rows what it said of the old, or says why it cannot.
    fn carry(&self, draft: &mut Draft) -> Outcome<()>;
}

type Found = Option<Box<dyn Layer>>;

/// The lines of each sentence in a draft. There are two while they are being joined.
type Parts<'a> = &'a [Vec<Key>];

/// The first that recognises a place has it.
const IN_PLACES: [fn(&Draft, Parts, &Place) -> Found; 5] =
    [coreference::read, expressions::read, arguments::read, brackets::read, chunks::read];
const IN_SENTENCES: [fn(&Draft, Parts) -> Found; 3] = [extents::read, predicates::read, comments::read];

impl Draft<'_> {
    pub(super) fn read_layers(&mut self, parts: Parts) {
        let in_place = |place: Place| IN_PLACES.iter().find_map(|read| read(self, parts, &place));
        let in_sentences = IN_SENTENCES.iter().filter_map(|read| read(self, parts));
        self.layers = self.places().into_iter().filter_map(in_place).chain(in_sentences).collect();
    }

    pub(super) fn carry_layers(&mut self) -> Outcome<()> {
        std::mem::take(&mut self.layers).iter().try_for_each(|layer| layer.carry(self))
    }

    pub(super) fn is_layered(&self, place: &Place) -> bool {
        self.layers.iter().any(|layer| layer.places().contains(place))
    }

    /// Every attribute of MISC, and every column that the product does not read.
    fn places(&self) -> Vec<Place> {
        let mut places = Vec::new();
        for node in self.nodes_in(&self.order) {
            let columns = (0..self[node].cells.len()).filter(|&place| self.dialect().column(place).is_none());
            let items =
                self.list(node, Column::Misc).into_iter().map(|item| Place::Misc(attribute(&item).into()));
            for place in columns.map(Place::Column).chain(items) {
                if !places.contains(&place) {
                    places.push(place);
                }
            }
        }
        places
    }

    /// The words and empty nodes.
    fn nodes_in(&self, part: &[Key]) -> Vec<Key> {
        part.iter().copied().filter(|&key| matches!(self[key].kind, Kind::Word | Kind::Empty)).collect()
    }

    fn place_name(&self, place: &Place) -> String {
        match *place {
            Place::Misc(ref name) => name.to_string(),
            Place::Column(place) => {
                self.dialect().name(place).map_or(format!("column {}", place + 1), str::to_owned)
            }
        }
    }

    /// `None` for `_` too.
    fn read(&self, key: Key, place: &Place) -> Option<&str> {
        match place {
            Place::Misc(name) => self
                .get(key, Column::Misc)
                .split('|')
                .find_map(|item| item.strip_prefix(name.as_str())?.strip_prefix('=')),
            Place::Column(place) => {
                self[key].cells.get(*place).map(String::as_str).filter(|&cell| cell != "_")
            }
        }
    }

    fn write(&mut self, key: Key, place: &Place, value: Option<&str>) {
        if self.read(key, place) == value {
            return;
        }
        match place {
            Place::Column(place) => self[key]
                .cells
                .get_mut(*place)
                .into_iter()
                .for_each(|cell| *cell = value.unwrap_or("_").to_owned()),
            Place::Misc(name) => {
                let (mut items, item) =
                    (self.list(key, Column::Misc), value.map(|value| format!("{name}={value}")));
                match items.iter().position(|own| attribute(own) == name) {
                    Some(index) => {
                        items.splice(index..=index, item);
                        self.set_list(key, Column::Misc, &items);
                    }
                    None => item.into_iter().for_each(|item| self.add_to_list(key, Column::Misc, item)),
                }
            }
        }
    }

    /// The rows that an old one has become, in order. The first has kept its annotation.
    fn heirs(&self, old: Key) -> Vec<Key> {
        self.order.iter().copied().filter(|&key| self[key].sources.contains(&old)).collect()
    }

    /// How a refusal names the words of an old span.
    fn old_text(&self, old: &[Key]) -> String {
        let form = |key: &Key| {
            self.sentence.cell_in(&self.sentence.rows()[key.0 - 1], Column::Form).map(|cell| cell.text)
        };
        crate::conll::quoted(&old.iter().filter_map(form).collect::<Vec<_>>().join(" "))
    }

    /// The rows that now stand for these old ones, and for no others, in one sentence. `what` names the span.
    fn cover(&self, old: &[Key], what: &str) -> Outcome<Vec<Key>> {
        let wrong = |why: &str| {
            refuse(format!("{what} {} would {why}; change that annotation first", self.old_text(old)))
        };
        let new: Vec<Key> = self
            .order
            .iter()
            .copied()
            .filter(|&key| self[key].sources.iter().any(|source| old.contains(source)))
            .collect();
        let (Some(&first), Some(&last)) = (new.first(), new.last()) else { return wrong("be lost") };
        if new.iter().flat_map(|&key| &self[key].sources).any(|source| !old.contains(source)) {
            wrong("take in a word from outside it")
        } else if self.order[self.place(first)..self.place(last)]
            .iter()
            .any(|&key| self[key].kind == Kind::Blank)
        {
            wrong("be cut in two")
        } else {
            Ok(new)
        }
    }

    /// The same, for a span that cannot skip a word.
    fn stretch(&self, old: &[Key], what: &str) -> Outcome<Vec<Key>> {
        let new = self.cover(old, what)?;
        let between = &self.order[self.place(new[0])..self.place(new[new.len() - 1])];
        match self.words_in(between).iter().all(|word| new.contains(word)) {
            true => Ok(new),
            false => refuse(format!(
                "{what} {} would take in the new word; change that annotation first",
                self.old_text(old)
            )),
        }
    }
}
