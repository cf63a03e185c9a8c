//! The models inside the binary, each decoded on first use.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::multi::{Language, Languages};
use super::{Kind, LoadError, MULTI, Model, Package, Segmented, Tokenizer, encoder_path, file};

pub const DEFAULT_MODEL: &str = "en";

struct Embedded {
    bytes: &'static [u8],
    package: OnceLock<Result<Arc<Package>, LoadError>>,
}

static CRF: Embedded = Embedded { bytes: include_bytes!("../../models/en.model"), package: OnceLock::new() };
static EISNER: Embedded =
    Embedded { bytes: include_bytes!("../../models/en-eisner.model"), package: OnceLock::new() };
static MULTI_FILE: &[u8] = include_bytes!("../../models/multi.model");

/// The name and kind of each built-in model that can be used, the default first.
pub fn builtin_models() -> impl Iterator<Item = (String, Kind)> {
    let name = |kind| if kind == Kind::Crf { DEFAULT_MODEL.to_owned() } else { format!("en-{kind}") };
    let multi = is_multi_installed().then(|| (MULTI.to_owned(), Kind::Multi));
    Kind::all().map(move |kind| (name(kind), kind)).chain(multi)
}

pub fn is_multi_installed() -> bool {
    encoder_path().is_some_and(|path| path.exists())
}

fn english_kind(name: &str) -> Option<Kind> {
    if name == DEFAULT_MODEL {
        Some(Kind::Crf)
    } else {
        Kind::all().find(|kind| name.strip_prefix("en-") == Some(kind.name()))
    }
}

/// Whether this names one of the built-in models of English.
pub fn is_english(name: &str) -> bool {
    english_kind(name).is_some()
}

pub fn is_builtin(name: &str) -> bool {
    name == MULTI || is_english(name)
}

pub(super) fn open(name: &str) -> Option<Result<Model, LoadError>> {
    if name == MULTI {
        return Some(multi());
    }
    let kind = english_kind(name)?;
    let embedded = if kind == Kind::Crf { &CRF } else { &EISNER };
    let package = embedded.package.get_or_init(|| file::decode(name, embedded.bytes).map(Arc::new)).clone();
    Some(package.and_then(|package| file::select(name, package, Some(kind))))
}

/// A failure is not remembered, since the user may install the encoder while a server runs.
pub(super) fn multi() -> Result<Model, LoadError> {
    static OPENED: Mutex<Option<Arc<Package>>> = Mutex::new(None);
    let mut opened = OPENED.lock();
    let package = match opened.take() {
        Some(package) => package,
        None => Arc::new(file::decode(MULTI, MULTI_FILE)?),
    };
    file::select(MULTI, opened.insert(package).clone(), None)
}

/// A text's language, as far as that can be told and split into tokens without the encoder of `multi`.
pub struct TextLanguage {
    names: Option<[&'static str; 2]>,
    tokenizer: Tokenizer,
}

impl TextLanguage {
    /// The language with the code `named`, or else the one that the text's letters suggest.
    pub fn of(text: &str, named: Option<&str>) -> Self {
        static LANGUAGES: OnceLock<Languages> = OnceLock::new();
        let all = LANGUAGES.get_or_init(|| file::languages(MULTI_FILE).unwrap_or(Languages::new(Vec::new())));
        let language = named.map_or_else(|| all.detect(text, Language::Any, |_| true), |code| all.find(code));
        Self {
            names: language.map(|language| all.names(language)),
            tokenizer: language.and_then(|language| all.tokenizer(language)).unwrap_or_default(),
        }
    }

    /// UD's code and the English name, if `multi` has learned the language.
    pub fn names(&self) -> Option<[&'static str; 2]> {
        self.names
    }

    /// A language that was not learned is split by Unicode's rules.
    pub fn tokenize(&self, paragraph: &str) -> Vec<Segmented> {
        self.tokenizer.tokenize(paragraph)
    }
}
