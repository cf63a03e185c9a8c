//! Which columns a file has, and in what order.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Columns, Text};

/// A column that the product understands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "UPPERCASE")]
pub enum Column {
    #[serde(skip)]
    Id,
    Form,
    Lemma,
    Upos,
    Xpos,
    Feats,
    Head,
    Deprel,
    Deps,
    Misc,
}

impl Column {
    /// In the order of CoNLL-U.
    pub const ALL: [Self; 10] = {
        use Column::*;
        [Id, Form, Lemma, Upos, Xpos, Feats, Head, Deprel, Deps, Misc]
    };

    pub fn name(self) -> &'static str {
        ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"][self as usize]
    }

    /// The column that a header means, in any format. A lone tag column counts as UPOS.
    pub(super) fn from_name(name: &str) -> Option<Self> {
        match name.to_ascii_uppercase().as_str() {
            "UPOSTAG" | "CPOSTAG" | "POS" => Some(Self::Upos),
            "XPOSTAG" | "POSTAG" | "TAG" => Some(Self::Xpos),
            "FEAT" | "FEATURES" | "MORPH" => Some(Self::Feats),
            "TOKEN_ID" | "WORD_ID" => Some(Self::Id),
            "TOKEN" | "WORD" => Some(Self::Form),
            "HEAD_TOKEN_ID" | "HEAD_ID" => Some(Self::Head),
            "DEP_REL" | "DEP" | "RELATION" => Some(Self::Deprel),
            name => Self::ALL.into_iter().find(|column| column.name() == name),
        }
    }
}

/// A family of file layouts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    ConllU,
    /// CoNLL-U with columns of its own choosing.
    ConllUPlus,
    ConllX,
    Conll2009,
    MaltTab,
    /// Columns that the user has declared, or that are in a common order.
    Columns,
    /// It cannot be read; see `Dialect::unread`.
    Unknown,
}

/// Why a file is neither read as a treebank nor taken for running text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Unread {
    DoubleSpaced,
    /// What it is, and what to do about it.
    Other(Box<str>),
}

impl Unread {
    /// For a table whose columns seem to have these names.
    pub(super) fn table(names: &[&str], declared: Option<&Columns>) -> Self {
        let (count, names) = (names.len(), names.join(" "));
        let declared = declared
            .map_or(String::new(), |declared| format!(", and `columns` names {}", declared.names().len()));
        let message = format!(
            "This is a table of {count} columns in no known layout{declared}. If they are {names}, put \
             `columns = \"{names}\"` in treebank-ls.toml, or give `--columns \"{names}\"`"
        );
        Self::Other(message.into())
    }

    pub fn message(&self) -> &str {
        match self {
            Self::DoubleSpaced => {
                "A blank line follows every line of this file, as after pasting or after line ends were converted twice"
            }
            Self::Other(message) => message,
        }
    }
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::ConllU => "CoNLL-U",
            Self::ConllUPlus => "CoNLL-U Plus",
            Self::ConllX => "CoNLL-X",
            Self::Conll2009 => "CoNLL 2009",
            Self::MaltTab => "Malt-TAB",
            Self::Columns => "column",
            Self::Unknown => "unknown",
        }
    }
}

/// A file's layout, cheap to clone. The default is CoNLL-U.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dialect(Arc<Layout>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Layout {
    format: Format,
    names: Vec<Text>,
    /// The place of each of `Column::ALL` among the names.
    places: [Option<usize>; 10],
    separator: char,
    /// Whether a data frame has numbered the rows, in a column before the first.
    is_indexed: bool,
    unread: Option<Unread>,
}

impl Default for Dialect {
    fn default() -> Self {
        Self::new(Format::ConllU, Column::ALL.map(Column::name))
    }
}

impl Dialect {
    pub(super) fn new<'a>(format: Format, names: impl IntoIterator<Item = &'a str>) -> Self {
        let names: Vec<Text> = names.into_iter().map(Text::from).collect();
        let place = |column: Column| {
            let exact = names.iter().position(|name| name == column.name());
            exact.or_else(|| names.iter().position(|name| Column::from_name(name) == Some(column)))
        };
        let mut places = Column::ALL.map(place);
        if places[Column::Upos as usize].is_none() {
            places.swap(Column::Upos as usize, Column::Xpos as usize);
        }
        Self(Arc::new(Layout { format, names, places, separator: '\t', is_indexed: false, unread: None }))
    }

    pub(super) fn unreadable(why: Unread) -> Self {
        Self(Arc::new(Layout { unread: Some(why), ..Layout::clone(&Self::new(Format::Unknown, []).0) }))
    }

    pub(super) fn saved_with(self, separator: char, is_indexed: bool) -> Self {
        Self(Arc::new(Layout { separator, is_indexed, ..Arc::unwrap_or_clone(self.0) }))
    }

    pub fn unread(&self) -> Option<&Unread> {
        self.0.unread.as_ref()
    }

    /// A tab, or a spreadsheet's comma or semicolon.
    pub(super) fn separator(&self) -> char {
        self.0.separator
    }

    pub(super) fn is_indexed(&self) -> bool {
        self.0.is_indexed
    }

    pub fn format(&self) -> Format {
        self.0.format
    }

    /// Whether this is CoNLL-U or CoNLL-U Plus. The older formats define no comments, though they
    /// are read there too, and allow several roots.
    pub fn is_conllu(&self) -> bool {
        matches!(self.format(), Format::ConllU | Format::ConllUPlus)
    }

    pub fn has(&self, column: Column) -> bool {
        self.place(column).is_some()
    }

    /// Which of a row's cells, from 0, holds this column.
    pub fn place(&self, column: Column) -> Option<usize> {
        self.0.places[column as usize]
    }

    /// The column that a row's cell holds, if the product understands it.
    pub fn column(&self, place: usize) -> Option<Column> {
        Column::ALL.into_iter().find(|&column| self.place(column) == Some(place))
    }

    /// What the file's format calls the column of a row's cell.
    pub fn name(&self, place: usize) -> Option<&str> {
        self.0.names.get(place).map(Text::as_str)
    }

    /// How many cells a row needs.
    pub(super) fn width(&self) -> usize {
        self.0.names.len()
    }

    /// CoNLL 2009 has one more column for each predicate of the sentence.
    pub(super) fn is_open_ended(&self) -> bool {
        self.format() == Format::Conll2009
    }
}
