//! Reading treebank files named on the command line.

use std::path::Path;

use anyhow::{Context, Error, bail};

use super::project::root_of;
use super::report::say;
use crate::conll::{Columns, Dialect, Encoding, Fault, Sentence, blocks, read_file};
use crate::project::{Settings, has_treebank_extension};

/// The options on how files are read, for a command to take with `#[command(flatten)]`.
#[derive(clap::Args, Clone, Default)]
pub struct Input {
    /// The files' encoding, such as latin1, utf-16le or windows-1251 [default: told from their bytes]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// The files' columns, such as "ID FORM UPOS _ HEAD DEPREL" [default: the settings', or else told from the rows]
    #[arg(long, value_name = "NAMES")]
    pub columns: Option<Columns>,
}

impl Input {
    /// A guess at the encoding is said on standard error.
    pub fn read_text(&self, path: &Path) -> anyhow::Result<String> {
        let file =
            read_file(path, self.encoding).with_context(|| format!("cannot read {}", path.display()))?;
        file.fault.iter().for_each(|fault| self.warn(path, fault));
        Ok(file.text)
    }

    pub fn warn(&self, path: &Path, encoding_fault: &Fault) {
        if self.encoding.is_none() {
            say(format_args!("warning: {}: {}", path.display(), encoding_fault.message));
        }
    }

    /// Those of the flag, or else of the file's project.
    pub fn columns_of(&self, path: &Path) -> anyhow::Result<Option<Columns>> {
        match root_of(Some(path)).filter(|_| self.columns.is_none()) {
            Some(root) => Ok(Settings::read(&root).map_err(Error::msg)?.0.columns),
            None => Ok(self.columns.clone()),
        }
    }

    /// It fails for running text, and for what is neither that nor a treebank.
    pub fn read_treebank(&self, path: &Path) -> anyhow::Result<(String, Dialect)> {
        let text = self.read_text(path)?;
        let dialect =
            readable(path.display(), Dialect::recognise_with(&text, self.columns_of(path)?.as_ref()))?;
        let dialect = dialect.or_else(|| has_treebank_extension(path).then(Dialect::default));
        let wrong =
            || format!("{}:1: this is not a treebank: it has no rows of a CoNLL format", path.display());
        Ok((text, dialect.with_context(wrong)?))
    }

    /// Every block of a file, broken ones included.
    pub fn read_sentences(&self, path: &Path) -> anyhow::Result<Vec<Sentence>> {
        let text = self.read_text(path)?;
        let dialect =
            readable(path.display(), Dialect::recognise_with(&text, self.columns_of(path)?.as_ref()))?
                .unwrap_or_default();
        Ok(blocks(&text).map(|block| Sentence::parse(block, &dialect)).collect())
    }
}

/// It fails with the reason if the file cannot be read at all.
pub fn readable(name: impl std::fmt::Display, dialect: Option<Dialect>) -> anyhow::Result<Option<Dialect>> {
    if let Some(unread) = dialect.as_ref().and_then(Dialect::unread) {
        bail!("cannot read {name}: {}", unread.message());
    }
    Ok(dialect)
}
