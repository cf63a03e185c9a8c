//! `treebank-ls train`

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::input::read_sentences;
use super::progress::Bar;
use crate::model::{self, Example, Kind, Smoothing, TrainOptions};

#[derive(clap::Args)]
pub struct Args {
    /// Annotated files, in any CoNLL dialect
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The kind of model. Several of Eisner's, joined by commas, share one file
    #[arg(long, value_name = "K", default_value = "crf", value_delimiter = ',', value_parser = kinds())]
    kind: Vec<Kind>,
    /// Sentences to tune and calibrate on [default: a held-out part of the files]
    #[arg(long, value_name = "FILE")]
    dev: Option<PathBuf>,
    /// How Eisner's kinds are smoothed: with fitted weights, or the paper's constants
    #[arg(long, default_value = "fitted", value_parser = ["fitted", "paper"])]
    smoothing: String,
    /// The same seed and files give the same model
    #[arg(long, value_name = "N", default_value_t = TrainOptions::default().seed)]
    seed: u64,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(Kind::all().map(Kind::name))
        .try_map(|name| Kind::from_name(&name).ok_or("no such kind"))
}

fn read_examples(paths: &[PathBuf]) -> anyhow::Result<Vec<Example>> {
    let mut examples = Vec::new();
    for path in paths {
        examples.extend(read_sentences(path)?.iter().filter_map(Example::from_sentence));
    }
    Ok(examples)
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let smoothing = if args.smoothing == "paper" { Smoothing::Paper } else { Smoothing::Fitted };
    let options = TrainOptions { kinds: args.kind.clone(), smoothing, seed: args.seed };
    let (examples, dev) = (read_examples(&args.files)?, read_examples(args.dev.as_slice())?);
    let model = model::train(&examples, &dev, &options, &Bar::new())?;
    model.save(&args.output).with_context(|| format!("cannot write {}", args.output.display()))?;
    Ok(ExitCode::SUCCESS)
}
