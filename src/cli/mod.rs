//! The command line: a thin front on the workspace and the models.

mod check;
mod eval;
mod input;
mod models;
mod parse;
mod progress;
mod serve;
mod train;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A language server for people who annotate dependency treebanks.
///
/// Without a command it serves an editor on standard input and output.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Serve on standard input and output, which is also the default
    #[arg(long, global = true, hide = true)]
    stdio: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Serve an editor on standard input and output
    Serve,
    /// Report broken rules and likely annotation errors
    Check(check::Args),
    /// Parse plain text, or fill the gaps in a treebank file
    Parse(parse::Args),
    /// Train a model on annotated files
    Train(train::Args),
    /// Score models or system files against a gold file
    Eval(eval::Args),
    /// List the built-in models
    Models,
}

/// Runs the command that the process's arguments name.
///
/// The exit code is 0 for no errors, 1 for errors found, and 2 if the command could not run.
pub fn run() -> ExitCode {
    dispatch(Cli::parse()).unwrap_or_else(|error| {
        let is_closed_pipe = |cause: &(dyn std::error::Error + 'static)| {
            cause
                .downcast_ref::<std::io::Error>()
                .is_some_and(|io| io.kind() == std::io::ErrorKind::BrokenPipe)
        };
        if error.chain().any(is_closed_pipe) {
            return ExitCode::SUCCESS;
        }
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

fn dispatch(cli: Cli) -> anyhow::Result<ExitCode> {
    rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, NonZeroUsize::get)).build_global()?;
    match cli.command.unwrap_or(Command::Serve) {
        Command::Serve => serve::run(),
        Command::Check(args) => check::run(&args),
        Command::Parse(args) => parse::run(&args),
        Command::Train(args) => train::run(&args),
        Command::Eval(args) => eval::run(&args),
        Command::Models => models::run(),
    }
}
