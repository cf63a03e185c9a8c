//! The English models inside the binary, each decoded on first use.

use std::sync::{Arc, OnceLock};

use super::{Kind, LoadError, Model, Package, file};

pub const DEFAULT_MODEL: &str = "en";

static EISNER: &[u8] = include_bytes!("../../models/en-eisner.model");

/// The name and kind of each built-in model, the default first.
pub fn builtin_models() -> impl Iterator<Item = (String, Kind)> {
    let others = Kind::all().filter(|&kind| kind != Kind::Crf);
    [(DEFAULT_MODEL.to_owned(), Kind::D)].into_iter().chain(others.map(|kind| (format!("en-{kind}"), kind)))
}

pub(super) fn open(name: &str) -> Option<Result<Model, LoadError>> {
    static LOADED: OnceLock<Result<Arc<Package>, LoadError>> = OnceLock::new();
    let kind = if name == DEFAULT_MODEL { Kind::D } else { Kind::from_name(name.strip_prefix("en-")?)? };
    let package = LOADED.get_or_init(|| file::decode(name, EISNER).map(Arc::new)).clone();
    Some(package.and_then(|package| file::select(name, package, Some(kind))))
}
