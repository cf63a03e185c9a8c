//! `treebank-ls serve`

use std::process::ExitCode;

/// As the protocol asks, `exit` without `shutdown` ends with 1.
pub fn run() -> anyhow::Result<ExitCode> {
    Ok(ExitCode::from(u8::from(!crate::lsp::serve()?)))
}
