//! Reading whole treebank files for `train` and `eval`.

use std::path::Path;

use anyhow::Context;

use crate::conll::{Dialect, Sentence, blocks};

/// Every block of a file, broken ones included.
pub fn read_sentences(path: &Path) -> anyhow::Result<Vec<Sentence>> {
    let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let dialect = Dialect::detect(&text);
    Ok(blocks(&text).map(|block| Sentence::parse(block, &dialect)).collect())
}
