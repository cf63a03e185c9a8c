//! `treebank-ls serve`

pub fn run() -> anyhow::Result<std::process::ExitCode> {
    anyhow::bail!("`serve` is not built yet")
}
