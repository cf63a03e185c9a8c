//! The columns that a user declares for files that do not name their own.

use std::str::FromStr;

use serde::Deserialize;

use super::{Column, Dialect, Format, Text};

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Vec<String>")]
pub struct Columns(Vec<Text>);

impl Columns {
    pub(super) fn names(&self) -> &[Text] {
        &self.0
    }

    pub(super) fn dialect(&self) -> Dialect {
        let is_conllu = self.0.iter().map(|name| Column::from_name(name)).eq(Column::ALL.map(Some));
        if is_conllu {
            Dialect::default()
        } else {
            Dialect::new(Format::Columns, self.0.iter().map(Text::as_str))
        }
    }
}

impl FromStr for Columns {
    type Err = String;

    /// Names with spaces or commas between them. Any other than CoNLL-U's is kept and not read.
    fn from_str(text: &str) -> Result<Self, String> {
        let names: Vec<Text> = text
            .split([' ', ',', '\t'])
            .filter(|name| !name.is_empty())
            .map(|name| name.to_uppercase().into())
            .collect();
        let count = |name: &str| names.iter().filter(|own| *own == name).count();
        if let Some(column) = Column::ALL.into_iter().find(|column| count(column.name()) > 1) {
            return Err(format!("{} is named twice", column.name()));
        }
        let has_form = names.iter().any(|name| Column::from_name(name) == Some(Column::Form));
        has_form.then_some(Self(names)).ok_or_else(|| {
            "name every column, FORM among them, as in \"ID FORM UPOS _ HEAD DEPREL\"".to_owned()
        })
    }
}

impl TryFrom<Vec<String>> for Columns {
    type Error = String;

    fn try_from(names: Vec<String>) -> Result<Self, String> {
        names.join(" ").parse()
    }
}
