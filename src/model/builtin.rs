//! The models inside the binary, each decoded on first use.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::{Kind, LoadError, MULTI, Model, Package, encoder_path, file};

pub const DEFAULT_MODEL: &str = "en";

struct Embedded {
    bytes: &'static [u8],
    package: OnceLock<Result<Arc<Package>, LoadError>>,
}

static CRF: Embedded = Embedded { bytes: include_bytes!("../../models/en.model"), package: OnceLock::new() };
static EISNER: Embedded =
    Embedded { bytes: include_bytes!("../../models/en-eisner.model"), package: OnceLock::new() };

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

pub fn is_builtin(name: &str) -> bool {
    name == MULTI || english_kind(name).is_some()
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
        None => Arc::new(file::decode(MULTI, include_bytes!("../../models/multi.model"))?),
    };
    file::select(MULTI, opened.insert(package).clone(), None)
}
