//! IDs outside HEAD and DEPS: in columns such as PHEAD, and in the MISC items that name a word.
//!
//! In a draft's cells each is written as its key between two line feeds, which no cell holds otherwise.

use super::draft::{Draft, Key, Kind, ROOT};
use super::{Outcome, refuse};
use crate::conll::Column;

/// The MISC attributes whose values are lists of `ID` or `ID:label`.
const MENTIONING: [&str; 2] = ["CopyOf=", "CxnElt="];

fn mark(key: Key) -> String {
    format!("\n{}\n", key.0)
}

/// The keys that a cell mentions.
fn mentioned(cell: &str) -> impl Iterator<Item = Key> {
    cell.split('\n').skip(1).step_by(2).filter_map(|key| key.parse().ok().map(Key))
}

/// A cell with each mention written as `id` has it.
pub(super) fn written(cell: &str, id: impl Fn(Key) -> String) -> String {
    let part = |(index, part): (usize, &str)| match part.parse() {
        Ok(key) if index % 2 == 1 => id(Key(key)),
        _ => part.to_owned(),
    };
    cell.split('\n').enumerate().map(part).collect()
}

impl Draft<'_> {
    /// Whether a cell is a second HEAD or DEPS, such as PHEAD or `SEM:DEPS`.
    pub fn is_head_like(&self, place: usize) -> bool {
        let name = self.dialect().name(place).unwrap_or_default();
        self.dialect().column(place).is_none() && (name.ends_with("HEAD") || name.ends_with("DEPS"))
    }

    /// An ID that names no row is left as it is.
    pub fn link_mentions(&self, cells: &mut [String], resolve: impl Fn(&str) -> Option<Key>) {
        let link = |list: &str, separator: &str| {
            let entry = |entry: &str| {
                let (id, label) = entry.split_at(entry.find(':').unwrap_or(entry.len()));
                resolve(id).filter(|_| id != "_").map_or(id.to_owned(), mark) + label
            };
            list.split(separator).map(entry).collect::<Vec<_>>().join(separator)
        };
        let link_item =
            |item: &str| match MENTIONING.iter().find_map(|name| Some((name, item.strip_prefix(name)?))) {
                Some((name, list)) => format!("{name}{}", link(list, ",")),
                None => item.to_owned(),
            };
        for (place, cell) in cells.iter_mut().enumerate() {
            if self.is_head_like(place) {
                *cell = link(cell, "|");
            } else if self.dialect().column(place) == Some(Column::Misc) {
                *cell = cell.split('|').map(link_item).collect::<Vec<_>>().join("|");
            }
        }
    }

    pub fn redirect_mentions(&mut self, old: Key, new: Key) {
        for cell in self.items.iter_mut().flat_map(|item| &mut item.cells) {
            if mentioned(cell).any(|key| key == old) {
                *cell = written(cell, |key| mark(if key == old { new } else { key }));
            }
        }
    }

    /// Deals with the mentions that `is_cut` from their row. A second head falls back on the row's HEAD,
    /// but nothing can stand in for a word that MISC names.
    pub fn cut_mentions(&mut self, is_cut: impl Fn(Key, Key) -> bool) -> Outcome<()> {
        for row in self.order.clone() {
            if !matches!(self[row].kind, Kind::Word | Kind::Empty) {
                continue;
            }
            for place in 0..self[row].cells.len() {
                let cell = &self[row].cells[place];
                let Some(lost) = mentioned(cell).find(|&key| key != ROOT && is_cut(row, key)) else {
                    continue;
                };
                if !self.is_head_like(place) {
                    let (row, lost) = (self.name(row), self.name(lost));
                    return refuse(format!(
                        "The MISC of {row} refers to {lost}; remove that reference first"
                    ));
                }
                let head = self[row].head.map_or("_".to_owned(), mark);
                let kept = |key| if key != ROOT && is_cut(row, key) { head.clone() } else { mark(key) };
                self[row].cells[place] = written(cell, kept);
            }
        }
        Ok(())
    }
}
