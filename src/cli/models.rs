//! `treebank-ls models`

use std::io::Write;
use std::process::ExitCode;

use crate::model::{DEFAULT_MODEL, builtin_models};

pub fn run() -> anyhow::Result<ExitCode> {
    let mut out = std::io::stdout().lock();
    let width = builtin_models().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, kind) in builtin_models() {
        let remark = if name == DEFAULT_MODEL { " (the default)" } else { "" };
        writeln!(out, "{name:width$}  {}{remark}", kind.description())?;
    }
    Ok(ExitCode::SUCCESS)
}
