//! The combinations of UPOS, XPOS and FEATS that a treebank uses. Each is one tag.
//!
//! Predicting them whole keeps the three columns consistent. A tag is scored as the sum of its
//! atoms, such as `NOUN` and `Case=Gen`, so that rare tags learn from common ones.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::conll::{Column, Text, Word};
use crate::model::linear::{hash_text, mix};

const MOST_ATOMS: usize = 400;
pub const COLUMNS: [Column; 3] = [Column::Upos, Column::Xpos, Column::Feats];

#[derive(Clone, Serialize, Deserialize)]
struct Tag {
    cells: [Option<Text>; 3],
    count: u32,
    atoms: Vec<u16>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Vec<Tag>", into = "Vec<Tag>")]
pub struct Tagset {
    tags: Vec<Tag>,
    atoms: usize,
    priors: Vec<f32>,
    index: FxHashMap<u64, usize>,
    xpos: FxHashSet<Text>,
    /// Whether the treebank fills each of `COLUMNS` as a rule.
    uses: [bool; 3],
}

fn key(cells: [Option<&str>; 3]) -> u64 {
    cells.iter().fold(0, |hash, cell| mix(hash, cell.map_or(0, hash_text)))
}

impl From<Vec<Tag>> for Tagset {
    fn from(mut tags: Vec<Tag>) -> Self {
        tags.iter_mut().for_each(|tag| tag.atoms.retain(|&atom| usize::from(atom) < MOST_ATOMS));
        let count = |column: Option<usize>| -> u64 {
            let filled = tags.iter().filter(|tag| column.is_none_or(|k| tag.cells[k].is_some()));
            filled.map(|tag| u64::from(tag.count)).sum()
        };
        Self {
            atoms: tags.iter().flat_map(|tag| &tag.atoms).max().map_or(0, |&atom| usize::from(atom) + 1),
            priors: tags.iter().map(|tag| 0.5 * (tag.count.max(1) as f32).ln()).collect(),
            index: tags.iter().map(|tag| key(tag.cells.each_ref().map(Option::as_deref))).zip(0..).collect(),
            xpos: tags.iter().filter_map(|tag| tag.cells[1].clone()).collect(),
            uses: [0, 1, 2].map(|k| 20 * count(Some(k)) > count(None)),
            tags,
        }
    }
}

impl From<Tagset> for Vec<Tag> {
    fn from(tagset: Tagset) -> Self {
        tagset.tags
    }
}

fn atom_names([upos, xpos, feats]: &[Option<Text>; 3], positional: bool) -> Vec<String> {
    let mut names: Vec<String> = upos.iter().map(|upos| format!("U{upos}")).collect();
    match xpos {
        Some(xpos) if positional => {
            names.extend(xpos.chars().enumerate().map(|(k, letter)| format!("X{k}{letter}")))
        }
        _ => names.extend(xpos.iter().map(|xpos| format!("X{xpos}"))),
    }
    names.extend(feats.as_deref().unwrap_or("_").split('|').map(|item| format!("F{item}")));
    names
}

impl Tagset {
    pub fn collect<'a>(words: impl Iterator<Item = &'a Word>) -> Self {
        let mut counts = FxHashMap::<[Option<&str>; 3], u32>::default();
        words.for_each(|word| *counts.entry(COLUMNS.map(|column| word.get(column))).or_default() += 1);
        // Where UPOS is in use, a word without it is not yet annotated.
        let has_upos = counts.keys().any(|cells| cells[0].is_some());
        counts.retain(|cells, _| if has_upos { cells[0].is_some() } else { *cells != [None; 3] });
        let mut counts: Vec<_> =
            counts.into_iter().map(|(cells, count)| (cells.map(|c| c.map(Text::from)), count)).collect();
        counts.sort_unstable_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        let positional = counts.iter().map(|(cells, _)| &cells[1]).collect::<FxHashSet<_>>().len() > 100;
        let mut numbers = FxHashMap::<String, usize>::default();
        // UPOS goes first, so that it never falls beyond the limit.
        for upos in counts.iter().filter_map(|(cells, _)| cells[0].as_ref()) {
            let next = numbers.len();
            numbers.entry(format!("U{upos}")).or_insert(next);
        }
        let tag = |(cells, count)| {
            let number = |name| {
                let next = numbers.len();
                (*numbers.entry(name).or_insert(next)).min(MOST_ATOMS) as u16
            };
            Tag { atoms: atom_names(&cells, positional).into_iter().map(number).collect(), cells, count }
        };
        counts.into_iter().map(tag).collect::<Vec<_>>().into()
    }

    pub fn len(&self) -> usize {
        self.tags.len()
    }

    pub fn atoms(&self) -> usize {
        self.atoms
    }

    pub fn find(&self, word: &Word) -> Option<usize> {
        self.index.get(&key(COLUMNS.map(|column| word.get(column)))).copied()
    }

    /// The tag's value in each of `COLUMNS`.
    pub fn cells(&self, tag: usize) -> &[Option<Text>; 3] {
        &self.tags[tag].cells
    }

    pub fn uses(&self, column: Column) -> bool {
        COLUMNS.iter().zip(self.uses).any(|(&known, used)| known == column && used)
    }

    pub fn knows_xpos(&self, xpos: &str) -> bool {
        self.xpos.contains(xpos)
    }

    pub fn sum(&self, tag: usize, atoms: &[f32]) -> f32 {
        self.tags[tag].atoms.iter().map(|&atom| atoms[usize::from(atom)]).sum()
    }

    pub fn score(&self, tag: usize, atoms: &[f32]) -> f32 {
        self.priors[tag] + self.sum(tag, atoms)
    }

    /// Adds each tag's slope to its atoms'.
    pub fn spread(&self, slopes: &[f32], atoms: &mut [f32]) {
        for (tag, slope) in self.tags.iter().zip(slopes).filter(|(_, slope)| slope.abs() > 1e-5) {
            tag.atoms.iter().for_each(|&atom| atoms[usize::from(atom)] += slope);
        }
    }
}
