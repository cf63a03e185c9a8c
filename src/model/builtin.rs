//! The models inside the binary, each decoded on first use.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::{Kind, LoadError, MULTI, Model, Package, file};

pub const DEFAULT_MODEL: &str = "en";

struct Embedded {
    bytes: &'static [u8],
    package: OnceLock<Result<Arc<Package>, LoadError>>,
}

static CRF: Embedded = Embedded { bytes: include_bytes!("../../models/en.model"), package: OnceLock::new() };
static EISNER: Embedded =
    Embedded { bytes: include_bytes!("../../models/en-eisner.model"), package: OnceLock::new() };

/// The name and kind of each built-in model, the default first.
pub fn builtin_models() -> impl Iterator<Item = (String, Kind)> {
    let eisner = Kind::all().filter(|&kind| kind != Kind::Crf).map(|kind| (format!("en-{kind}"), kind));
    [(DEFAULT_MODEL.to_owned(), Kind::Crf), (MULTI.to_owned(), Kind::Multi)].into_iter().chain(eisner)
}

pub fn is_builtin(name: &str) -> bool {
    builtin_models().any(|(builtin, _)| builtin == name)
}

pub(super) fn open(name: &str) -> Option<Result<Model, LoadError>> {
    if name == MULTI {
        return Some(multi());
    }
    let kind = if name == DEFAULT_MODEL { Kind::Crf } else { Kind::from_name(name.strip_prefix("en-")?)? };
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
