//! Reading treebank files named on the command line.

use std::path::Path;

use anyhow::Context;

use crate::conll::{Dialect, Encoding, Fault, Sentence, blocks, read_file};
use crate::project::has_treebank_extension;

/// The `--encoding` option, for a command to take with `#[command(flatten)]`.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Input {
    /// The files' encoding, such as latin1, utf-16le or windows-1251 [default: told from their bytes]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
}

impl Input {
    /// A guess at the encoding is said on standard error.
    pub fn read_text(self, path: &Path) -> anyhow::Result<String> {
        let file =
            read_file(path, self.encoding).with_context(|| format!("cannot read {}", path.display()))?;
        file.fault.iter().for_each(|fault| self.warn(path, fault));
        Ok(file.text)
    }

    pub fn warn(&self, path: &Path, encoding_fault: &Fault) {
        if self.encoding.is_none() {
            super::report::say(format_args!("warning: {}: {}", path.display(), encoding_fault.message));
        }
    }

    pub fn read_treebank(&self, path: &Path) -> anyhow::Result<(String, Dialect)> {
        let text = self.read_text(path)?;
        let dialect =
            Dialect::recognise(&text).or_else(|| has_treebank_extension(path).then(Dialect::default));
        Ok((
            text,
            dialect.with_context(|| {
                format!("{} is no treebank; `treebank-ls parse` makes one of a text", path.display())
            })?,
        ))
    }

    /// Every block of a file, broken ones included.
    pub fn read_sentences(self, path: &Path) -> anyhow::Result<Vec<Sentence>> {
        let text = self.read_text(path)?;
        let dialect = Dialect::detect(&text);
        Ok(blocks(&text).map(|block| Sentence::parse(block, &dialect)).collect())
    }
}
