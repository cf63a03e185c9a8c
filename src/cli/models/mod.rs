//! `treebank-ls models`

mod maintenance;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use super::progress::Bar;
use super::report::say;
use crate::model::{DEFAULT_MODEL, MULTI, builtin_models, is_multi_installed};
use crate::project::Installer;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Download the encoder that a model needs from its publisher (1.1 GB)
    Install {
        #[arg(value_parser = [MULTI])]
        model: String,
        /// Take the publisher's model.safetensors and tokenizer.json from this folder, and use no network
        #[arg(long, value_name = "DIR")]
        from: Option<PathBuf>,
    },
    /// Delete what `install` stored
    Remove {
        #[arg(value_parser = [MULTI])]
        model: String,
    },
    #[command(flatten)]
    Maintenance(maintenance::Command),
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    match &args.command {
        None => list()?,
        Some(Command::Install { model, from }) => {
            let installer = Installer::from_environment()?;
            let bar = Bar::new();
            let is_new = installer.install(from.as_deref(), &|note| bar.say(note), &bar)?;
            drop(bar);
            let (state, path) = (if is_new { "now" } else { "already" }, installer.target().display());
            say(format_args!(
                "‘{model}’ is {state} installed, in {path}. Use it with `--model {model}` or `--base {model}`."
            ));
        }
        Some(Command::Remove { model }) => match Installer::from_environment()?.remove(&|note| say(note))? {
            true => say(format_args!(
                "Removed ‘{model}’. Models adapted from it open again once it is installed again."
            )),
            false => say(format_args!("‘{model}’ is not installed.")),
        },
        Some(Command::Maintenance(command)) => command.run()?,
    }
    Ok(ExitCode::SUCCESS)
}

fn list() -> anyhow::Result<()> {
    let mut out = std::io::stdout().lock();
    let width = builtin_models().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, kind) in builtin_models() {
        let remark = if name == DEFAULT_MODEL { " (the default)" } else { "" };
        writeln!(out, "{name:width$}  {}{remark}", kind.description())?;
    }
    if !is_multi_installed() {
        say(
            "For other languages there is ‘multi’: `treebank-ls models install multi` downloads its encoder (1.1 GB).",
        );
    }
    Ok(())
}
