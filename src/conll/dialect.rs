//! Which columns a file has, and in what order.

/// A column that the product understands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Column {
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

/// A file's layout. The default is CoNLL-U.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dialect {}

impl Dialect {
    /// Tells the dialect from the start of a file.
    pub fn detect(_text: &str) -> Self {
        Self {}
    }
}
