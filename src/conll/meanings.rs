//! What the labels of Universal Dependencies and the tags of the Penn Treebank mean.

use std::sync::LazyLock;

use super::{Column, items, universal};

/// Each label of `meanings.txt`, with its column and its meaning. A feature is a label like `Case=Nom`.
static MEANINGS: LazyLock<Vec<(Column, String, String)>> = LazyLock::new(|| {
    let (mut meanings, mut column) = (Vec::new(), Column::Upos);
    for line in include_str!("meanings.txt").lines().filter(|line| !line.is_empty()) {
        match (line.strip_prefix("== ").and_then(Column::from_name), line.split_once(' ')) {
            (Some(next), _) => column = next,
            (None, Some((name, values))) if column == Column::Feats => {
                let values = values.split("; ").filter_map(|value| value.split_once(' '));
                meanings
                    .extend(values.map(|(value, gloss)| (column, format!("{name}={value}"), gloss.into())));
            }
            (None, entry) => {
                meanings.extend(entry.map(|(label, gloss)| (column, label.into(), gloss.into())))
            }
        }
    }
    meanings
});

fn look_up(column: Column, label: &str) -> Option<&'static str> {
    MEANINGS.iter().find(|entry| entry.0 == column && entry.1 == label).map(|entry| entry.2.as_str())
}

/// A cell of UPOS, XPOS, FEATS or DEPREL, in words. XPOS is taken for a tag of the Penn Treebank.
pub fn meaning(column: Column, cell: &str) -> Option<String> {
    let exact = look_up(column, cell).map(str::to_owned);
    match column {
        Column::Deprel => exact.or_else(|| {
            let subtype = cell.split_once(':')?.1;
            Some(format!("{}, of the subtype ‘{subtype}’", look_up(column, universal(cell))?))
        }),
        Column::Feats if cell == "_" => Some("no features".to_owned()),
        Column::Feats if cell.contains('|') => {
            let glosses = items::each(cell).map(|feature| look_up(column, feature).unwrap_or(feature));
            Some(glosses.collect::<Vec<_>>().join(", "))
        }
        _ => exact,
    }
}

/// Each universal feature with each of its values, such as `Case=Nom`.
pub fn universal_features() -> impl Iterator<Item = &'static str> {
    MEANINGS.iter().filter(|entry| entry.0 == Column::Feats).map(|entry| entry.1.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conll::{UNIVERSAL_RELATIONS, UNIVERSAL_TAGS};

    #[test]
    fn every_universal_label_has_a_meaning() {
        assert!(UNIVERSAL_TAGS.iter().all(|tag| meaning(Column::Upos, tag).is_some()));
        assert!(UNIVERSAL_RELATIONS.iter().all(|relation| meaning(Column::Deprel, relation).is_some()));
        assert_eq!(meaning(Column::Deprel, "obj:x").unwrap(), "object, of the subtype ‘x’");
        assert_eq!(meaning(Column::Feats, "Case=Dat|Own=1|Number=Plur").unwrap(), "dative, Own=1, plural");
        assert_eq!(meaning(Column::Upos, "nsubj"), None);
    }
}
