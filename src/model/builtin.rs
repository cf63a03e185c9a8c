//! The English models inside the binary, each decoded on first use.

use std::sync::{Arc, OnceLock};

use super::{Kind, LoadError, Model, Package, file};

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
    Kind::all()
        .map(|kind| (if kind == Kind::Crf { DEFAULT_MODEL.to_owned() } else { format!("en-{kind}") }, kind))
}

pub fn is_builtin(name: &str) -> bool {
    builtin_models().any(|(builtin, _)| builtin == name)
}

pub(super) fn open(name: &str) -> Option<Result<Model, LoadError>> {
    let kind = if name == DEFAULT_MODEL { Kind::Crf } else { Kind::from_name(name.strip_prefix("en-")?)? };
    let embedded = if kind == Kind::Crf { &CRF } else { &EISNER };
    let package = embedded.package.get_or_init(|| file::decode(name, embedded.bytes).map(Arc::new)).clone();
    Some(package.and_then(|package| file::select(name, package, Some(kind))))
}
