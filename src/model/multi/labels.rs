//! What a network's outputs stand for, and which of them a treebank uses together.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::conll::{Text, Word, WordId, universal};

/// Each list is sorted. The tagger has an output, called an atom, for each UPOS, then each feature
/// with its value, then each XPOS.
#[derive(Clone, Serialize, Deserialize)]
pub struct Labels {
    upos: Vec<Text>,
    features: Vec<Text>,
    #[serde(default)]
    xpos: Vec<Text>,
    relations: Vec<Text>,
}

/// A treebank with more values than this in one column keeps its commonest.
const MOST_VALUES: usize = 1000;

fn find(list: &[Text], value: &str) -> Option<usize> {
    list.binary_search_by(|known| known.as_str().cmp(value)).ok()
}

fn feature_name(feature: &str) -> &str {
    feature.split_once('=').map_or(feature, |(name, _)| name)
}

fn counted<'a>(values: impl Iterator<Item = &'a str>) -> BTreeMap<&'a str, usize> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_default() += 1);
    counts
}

/// The values, and the `general` ones too if most of the values are of their scheme.
fn with_general<'a>(values: impl Iterator<Item = &'a str>, general: &[Text]) -> Vec<Text> {
    let mut counts: Vec<_> = counted(values).into_iter().collect();
    let uses = |is_general: bool| -> usize {
        counts
            .iter()
            .filter(|(value, _)| find(general, universal(value)).is_some() == is_general)
            .map(|c| c.1)
            .sum()
    };
    let shares_scheme = uses(true) > 9 * uses(false);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let own = counts.into_iter().take(MOST_VALUES).map(|(value, _)| Text::from(value));
    let others = general.iter().filter(|value| shares_scheme && !value.contains(':')).cloned();
    own.chain(others).collect::<BTreeSet<_>>().into_iter().collect()
}

impl Labels {
    /// The labels of these words. A few sentences do not show all of UD's tags and relations, so in
    /// that scheme the base's stay possible.
    pub fn collect(words: &[&Word], base: &Self) -> Self {
        let column =
            |cell: fn(&Word) -> &Option<Text>| words.iter().filter_map(move |word| cell(word).as_deref());
        Self {
            upos: with_general(column(|word| &word.upos), &base.upos),
            features: with_general(column(|word| &word.feats).flat_map(|feats| feats.split('|')), &[]),
            xpos: with_general(column(|word| &word.xpos), &[]),
            relations: with_general(column(|word| &word.deprel), &base.relations),
        }
    }

    pub fn is_sorted(&self) -> bool {
        [&self.upos, &self.features, &self.xpos, &self.relations].iter().all(|list| list.is_sorted())
    }

    pub fn upos_atoms(&self) -> Range<usize> {
        0..self.upos.len()
    }

    pub fn xpos_atoms(&self) -> Range<usize> {
        self.upos.len() + self.features.len()..self.atoms()
    }

    pub fn atoms(&self) -> usize {
        self.upos.len() + self.features.len() + self.xpos.len()
    }

    /// The atoms of each feature's values.
    pub fn feature_groups(&self) -> Vec<Range<usize>> {
        let groups = self.features.chunk_by(|a, b| feature_name(a) == feature_name(b));
        let shifted = |span: Range<usize>| span.start + self.upos.len()..span.end + self.upos.len();
        super::network::spans(groups.map(<[Text]>::len)).into_iter().map(shifted).collect()
    }

    pub fn name(&self, atom: usize) -> &Text {
        match atom.checked_sub(self.upos.len()) {
            None => &self.upos[atom],
            Some(rest) => self.features.get(rest).unwrap_or_else(|| &self.xpos[rest - self.features.len()]),
        }
    }

    pub fn upos(&self, word: &Word) -> Option<usize> {
        find(&self.upos, word.upos.as_deref()?)
    }

    pub fn xpos(&self, word: &Word) -> Option<usize> {
        Some(self.xpos_atoms().start + find(&self.xpos, word.xpos.as_deref()?)?)
    }

    /// The atom of each item in a FEATS cell, where it has one.
    pub fn features<'a>(&'a self, feats: Option<&'a str>) -> impl Iterator<Item = Option<usize>> + 'a {
        let items = feats.into_iter().filter(|&feats| feats != "_").flat_map(|feats| feats.split('|'));
        items.map(|item| Some(self.upos.len() + find(&self.features, item)?))
    }

    /// The atoms that tell the parser of a word's tags.
    pub fn given(&self, word: &Word) -> Vec<usize> {
        let features = self.features(word.feats.as_deref()).flatten();
        self.upos(word).into_iter().chain(features).chain(self.xpos(word)).collect()
    }

    /// For each atom, the same one among the base's.
    pub fn atoms_in(&self, base: &Self) -> Vec<Option<usize>> {
        let upos = self.upos.iter().map(|upos| find(&base.upos, upos));
        let features = self.features.iter().map(|feature| base.features(Some(feature)).next().flatten());
        upos.chain(features).chain(self.xpos.iter().map(|_| None)).collect()
    }

    pub fn relations(&self) -> &[Text] {
        &self.relations
    }

    pub fn relation(&self, name: &str) -> Option<usize> {
        find(&self.relations, name)
    }

    /// For each relation, the most like it among the base's.
    pub fn relations_in(&self, base: &Self) -> Vec<Option<usize>> {
        let like =
            |name: &Text| base.relation(name).or_else(|| base.relation(universal(&name.to_lowercase())));
        self.relations.iter().map(like).collect()
    }
}

/// What one UPOS has been seen with.
#[derive(Default, Serialize, Deserialize)]
pub struct Company {
    /// Each FEATS cell, as its atoms in their order.
    pub bundles: BTreeSet<Vec<usize>>,
    pub xpos: BTreeSet<usize>,
}

/// The combinations of labels that a language's treebanks use.
#[derive(Default, Serialize, Deserialize)]
pub struct Inventory {
    by_upos: BTreeMap<Option<usize>, Company>,
    /// How often each relation stands under a word, and under the root.
    relations: BTreeMap<usize, [u32; 2]>,
}

impl Inventory {
    pub fn collect(words: &[&Word], labels: &Labels) -> Self {
        let mut inventory = Self::default();
        for word in words {
            let company = inventory.by_upos.entry(labels.upos(word)).or_default();
            company.bundles.extend(labels.features(word.feats.as_deref()).collect::<Option<Vec<_>>>());
            company.xpos.extend(labels.xpos(word));
            if let Some((relation, head)) =
                word.deprel.as_ref().and_then(|name| labels.relation(name)).zip(word.head)
            {
                inventory.relations.entry(relation).or_default()[usize::from(head == WordId::ROOT)] += 1;
            }
        }
        inventory
    }

    pub fn is_sound(&self, labels: &Labels) -> bool {
        let atoms =
            self.by_upos.values().flat_map(|company| company.bundles.iter().flatten().chain(&company.xpos));
        atoms.max().is_none_or(|&atom| atom < labels.atoms())
    }

    pub fn company(&self, upos: Option<usize>) -> Option<&Company> {
        self.by_upos.get(&upos)
    }

    /// Whether the relation can stand under the root, or else under a word. `None` if it was not seen.
    pub fn allows(&self, relation: usize, under_root: bool) -> Option<bool> {
        // A slip or two in the treebank must not let `root` loose under words.
        let counts = self.relations.get(&relation)?.map(u64::from);
        Some(20 * counts[usize::from(under_root)] > counts[usize::from(!under_root)])
    }
}
