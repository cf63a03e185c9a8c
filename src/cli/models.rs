//! `treebank-ls models`

use std::io::Write;
use std::process::ExitCode;

use crate::model::builtin_models;

pub fn run() -> anyhow::Result<ExitCode> {
    let mut out = std::io::stdout().lock();
    for (name, kind) in builtin_models() {
        writeln!(out, "{name:<18}{}", kind.description())?;
    }
    Ok(ExitCode::SUCCESS)
}
