//! A language server for people who annotate dependency treebanks.
//!
//! The product's interfaces are its command line and the Language Server Protocol. This library
//! exists to be run by the `treebank-ls` binary; `docs/architecture.md` maps its modules.

mod analysis;
mod brackets;
mod chart;
mod cli;
mod conll;
mod disk;
mod eval;
#[cfg(fuzzing)]
pub mod fuzzing;
mod lsp;
mod model;
mod project;
mod query;
mod workspace;

pub use cli::run;
