//! The labels that a project permits: those that it declares, and those of UD's lists for its language.

use std::sync::Arc;

use super::lists::{Language, Lists};
use super::{Column, Scheme, Text, UNIVERSAL_TAGS, items};

/// A list that is `None` permits anything.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Declared {
    pub tags: Option<Vec<String>>,
    pub xpos: Option<Vec<String>>,
    pub relations: Option<Vec<String>>,
    /// `Case=Nom`, `Case=Nom,Acc`, or `Case` for any value.
    pub features: Option<Vec<String>>,
}

impl Declared {
    fn list(&self, column: Column) -> Option<&[String]> {
        match column {
            Column::Upos => self.tags.as_deref(),
            Column::Xpos => self.xpos.as_deref(),
            Column::Deprel => self.relations.as_deref(),
            Column::Feats => self.features.as_deref(),
            _ => None,
        }
    }

    /// `label` is a cell, or one item of FEATS.
    pub(super) fn permits(&self, column: Column, label: &str) -> bool {
        let Some(list) = self.list(column) else { return true };
        let Some((name, values)) = label.split_once('=').filter(|_| column == Column::Feats) else {
            return list.iter().any(|own| own == label);
        };
        let permits = |own: &String, value| match own.split_once('=') {
            Some((own, values)) => own == name && values.split(',').any(|own| own.trim() == value),
            None => own == name,
        };
        values.split(',').all(|value| list.iter().any(|own| permits(own, value)))
    }
}

#[derive(Clone, Default)]
pub struct Inventory {
    declared: Declared,
    /// With the language's code.
    lists: Option<(Arc<Lists>, Text)>,
}

impl PartialEq for Inventory {
    fn eq(&self, other: &Self) -> bool {
        let identity =
            |own: &Self| own.lists.as_ref().map(|(lists, code)| (Arc::as_ptr(lists), code.clone()));
        self.declared == other.declared && identity(self) == identity(other)
    }
}

impl Inventory {
    pub fn new(declared: Declared, lists: Option<(Arc<Lists>, Text)>) -> Self {
        Self { declared, lists }
    }

    pub(super) fn declared(&self) -> &Declared {
        &self.declared
    }

    /// UD's lists and the project's language, if they hold for a file of this scheme.
    pub(super) fn lists(&self, scheme: Scheme) -> Option<(&Lists, &str, &Language)> {
        let (lists, code) = self.lists.as_ref().filter(|_| scheme == Scheme::Ud)?;
        Some((lists, code, lists.language(code)?))
    }

    /// The names of the declared features.
    pub fn feature_names(&self) -> impl Iterator<Item = Text> {
        self.declared.features.iter().flatten().map(|feature| items::attribute(feature).into())
    }

    /// All that a word with this tag may have in UPOS, XPOS or DEPREL, or as one feature. `None` if there is no list.
    pub fn labels(&self, column: Column, tag: Option<&str>, scheme: Scheme) -> Option<Vec<Text>> {
        let single = |label: &String| match label.split_once('=').filter(|_| column == Column::Feats) {
            Some((name, values)) => {
                values.split(',').map(|value| format!("{name}={}", value.trim()).into()).collect()
            }
            None => vec![Text::from(label)],
        };
        let declared =
            self.declared.list(column).map(|list| list.iter().flat_map(single).collect::<Vec<Text>>());
        let mut labels = declared.or_else(|| {
            let (.., language) = self.lists(scheme)?;
            match column {
                Column::Deprel => Some(language.relations.iter().map(Text::from).collect()),
                Column::Feats => Some(features_of(language, tag)),
                _ => None,
            }
        })?;
        labels.retain(|label| self.permits(column, label, tag, scheme));
        Some(labels)
    }

    /// Whether a word with this tag may have this cell.
    pub fn permits(&self, column: Column, cell: &str, tag: Option<&str>, scheme: Scheme) -> bool {
        let language = self.lists(scheme).map(|lists| lists.2);
        let permits_feature = |item: &str| {
            let is_listed = |language: &Language| {
                let (name, values) = item.split_once('=')?;
                let record = language.features.get(name).filter(|record| record.permitted > 0)?;
                let has =
                    |tag: &str, value| record.values_with(tag).into_iter().flatten().any(|own| own == value);
                Some(values.split(',').all(|value| tags(tag).any(|tag| has(tag, value))))
            };
            self.declared.permits(column, item)
                && language.is_none_or(|language| is_listed(language) == Some(true))
        };
        match column {
            Column::Feats => items::each(cell).all(permits_feature),
            Column::Deprel if language.is_some_and(|language| !language.relations.contains(cell)) => false,
            _ => self.declared.permits(column, cell),
        }
    }
}

/// A word without a tag may yet get any.
fn tags(tag: Option<&str>) -> impl Iterator<Item = &str> {
    UNIVERSAL_TAGS.into_iter().filter(move |&own| tag.is_none_or(|tag| tag == own))
}

fn features_of(language: &Language, tag: Option<&str>) -> Vec<Text> {
    let mut features = Vec::new();
    for (name, record) in &language.features {
        let values = tags(tag).filter_map(|tag| record.values_with(tag)).flatten();
        features.extend(values.map(|value| Text::from(format!("{name}={value}"))));
    }
    features.sort();
    features.dedup();
    features
}
