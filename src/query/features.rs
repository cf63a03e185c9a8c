//! The names of a node's features, and which of them belong in FEATS.

use crate::conll::{Column, Dialect, Sentence, Text, items};

#[rustfmt::skip]
const UNIVERSAL: [&str; 27] = [
    "Abbr", "Animacy", "Aspect", "Case", "Clusivity", "Definite", "Degree", "Deixis", "DeixisRef", "Evident",
    "ExtPos", "Foreign", "Gender", "Mood", "NounClass", "NumType", "Number", "Person", "Polarity", "Polite",
    "Poss", "PronType", "Reflex", "Tense", "Typo", "VerbForm", "Voice",
];
const LAYERS: [&str; 6] = ["psor]", "subj]", "obj]", "abs]", "erg]", "dat]"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Feature {
    Form,
    Lemma,
    Upos,
    Xpos,
    TextForm,
    WordForm,
    /// The whole of a MISC that is no list of `Name=Value`.
    RawMisc,
    /// In FEATS or in MISC, spelled as in the file.
    Named(Text),
    /// In MISC, though FEATS has a feature of this name.
    InMisc(Text),
}

impl Feature {
    pub fn from_name(name: &str) -> Self {
        let layered = |name: &str| match name.split_once("__").filter(|(stem, _)| !stem.is_empty()) {
            Some((stem, layer)) => format!("{stem}[{layer}]").into(),
            None => Text::from(name),
        };
        match name {
            "form" => Self::Form,
            "lemma" => Self::Lemma,
            "upos" => Self::Upos,
            "xpos" => Self::Xpos,
            "textform" => Self::TextForm,
            "wordform" => Self::WordForm,
            "__RAW_MISC__" => Self::RawMisc,
            _ => name
                .strip_prefix("__MISC__")
                .map_or(Self::Named(layered(name)), |name| Self::InMisc(layered(name))),
        }
    }
}

fn is_universal(name: &str) -> bool {
    let layered = name.split_once('[').filter(|(_, layer)| LAYERS.contains(layer));
    UNIVERSAL.contains(&layered.map_or(name, |(stem, _)| stem))
}

/// The names that belong in FEATS: UD's universal ones, and those of a file or a project.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FeatsNames(Vec<Text>);

impl FeatsNames {
    pub fn new(names: impl IntoIterator<Item = Text>) -> Self {
        Self(names.into_iter().collect())
    }

    /// With those of `wanted` that some FEATS of the file has.
    pub fn in_file(text: &str, dialect: &Dialect, wanted: &[Text]) -> Self {
        let is_in_feats = |name: &str, at: usize| {
            let start = text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1);
            let tabs = text[start..at].bytes().filter(|&byte| byte == b'\t').count();
            if tabs > 0 && dialect.place(Column::Feats) != Some(tabs) {
                return false;
            }
            let end = text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length);
            let row = Sentence::parse(&text[start..end], dialect);
            row.words().iter().any(|word| word.feature(name).is_some())
        };
        let is_used = |name: &&Text| {
            let entry = format!("{name}=");
            !is_universal(name)
                && memchr::memmem::find_iter(text.as_bytes(), &entry).any(|at| is_in_feats(name, at))
        };
        Self::new(wanted.iter().filter(is_used).cloned())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        is_universal(name) || self.0.iter().any(|own| own == name)
    }
}

/// The value of `name` in FEATS or MISC.
pub fn value<'a>(cell: &'a str, name: &str) -> Option<&'a str> {
    items::each(cell).find_map(|item| item.strip_prefix(name)?.strip_prefix('='))
}

/// The cell with the entry of this name set, or else removed.
pub fn with_value(cell: &str, name: &str, value: Option<&str>) -> String {
    let (mut entries, entry): (Vec<&str>, _) =
        (items::each(cell).collect(), value.map(|value| format!("{name}={value}")));
    let place = entries.iter().position(|other| other.contains('=') && items::attribute(other) == name);
    match (place, &entry) {
        (Some(place), Some(entry)) => entries[place] = entry,
        (Some(place), None) => _ = entries.remove(place),
        (None, Some(entry)) => {
            let later =
                entries.iter().position(|other| items::attribute(other).to_lowercase() > name.to_lowercase());
            entries.insert(later.unwrap_or(entries.len()), entry);
        }
        (None, None) => {}
    }
    if entries.is_empty() { "_".to_owned() } else { entries.join("|") }
}
