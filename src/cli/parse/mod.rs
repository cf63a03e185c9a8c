//! `treebank-ls parse`

mod pipeline;
mod text;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Once;

use anyhow::{Context, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::input::Input;
use super::project;
use super::report::{contain, counted, say};
use super::skipped::{first_row, why_unreadable};
use crate::analysis::fill::{Overwrite, Unfillable, complete, draws_arcs, fill};
use crate::conll::{
    Block, BlockReader, Dialect, Encoding, Line, ReadError, Sentence, UNREVIEWED, apply, write_sentence,
};
use crate::model::Model;
use crate::project::Settings;
use text::{Sentences, TextSentence};

#[derive(clap::Args)]
pub struct Args {
    /// Plain text, or a treebank in any CoNLL dialect [default: standard input]
    file: Option<PathBuf>,
    /// A built-in model's name, or a model file [default: the settings', or else en]
    #[arg(long, value_name = "M")]
    model: Option<String>,
    /// Replace annotation that is present, besides filling the gaps
    #[arg(long, value_name = "WHAT", value_parser = overwrites())]
    overwrite: Option<Overwrite>,
    #[command(flatten)]
    input: Input,
    /// Take each line of plain text as one sentence
    #[arg(long)]
    sentence_per_line: bool,
}

fn overwrites() -> impl TypedValueParser<Value = Overwrite> {
    let tree = PossibleValue::new("tree").help("HEAD and DEPREL");
    let all = PossibleValue::new("all").help("LEMMA, UPOS, XPOS and FEATS too");
    PossibleValuesParser::new([tree, all])
        .map(|what| if what == "tree" { Overwrite::Tree } else { Overwrite::All })
}

/// A sentence's output, and why it was left unparsed if it was.
struct Parsed {
    bytes: Vec<u8>,
    trouble: Option<(Line, String)>,
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let path = args.file.as_deref().filter(|&path| path != Path::new("-"));
    let project = project::open(project::root_of(path), &Settings::default())?;
    let model = project::model(&project, args.model.as_deref())?;
    let overwrite = args.overwrite.unwrap_or_default();
    ensure!(
        overwrite != Overwrite::Tree || draws_arcs(&model),
        "the model ‘{}’ only tags, so it cannot overwrite the tree",
        model.name()
    );
    let name = path.map_or("standard input".to_owned(), |path| path.display().to_string());
    let reader = open(path, args.input.encoding).with_context(|| format!("cannot read {name}"))?;
    let dialect = reader.dialect().cloned();
    let blocks = reader.inspect(|block| {
        let fault = block.as_ref().ok().and_then(|block| block.fault.as_ref());
        if let Some(fault) = fault.filter(|_| args.input.encoding.is_none()) {
            say(format_args!("warning: {name}: {}", fault.message));
        }
    });

    // Whoever writes into a pipe may wait for each sentence's answer.
    let is_conversation = !path.is_some_and(Path::is_file);
    let (mut out, mut unparsed) = (BufWriter::with_capacity(1 << 16, io::stdout()), 0);
    let write = |parsed: Result<Parsed, ReadError>| {
        let Parsed { bytes, trouble } = parsed.with_context(|| format!("cannot read {name}"))?;
        if let Some((line, why)) = trouble {
            unparsed += 1;
            say(format_args!("error: {name}:{}: this sentence is left unparsed: {why}", line.number()));
        }
        let written = out.write_all(&bytes).and_then(|()| if is_conversation { out.flush() } else { Ok(()) });
        written.context("cannot write the output")
    };
    let threads = rayon::current_num_threads();
    if let Some(dialect) = dialect {
        let filler = Filler { dialect, model, overwrite, unmarked: Once::new() };
        pipeline::map_in_order(threads, blocks, |block| Ok(filler.parse(&block?)), write)?;
    } else {
        let sentences = Sentences::new(blocks, &model, args.sentence_per_line);
        pipeline::map_in_order(threads, sentences, |sentence| Ok(parse_text(&sentence?, &model)), write)?;
    }
    out.flush().context("cannot write the output")?;
    if unparsed == 0 {
        return Ok(ExitCode::SUCCESS);
    }
    say(format_args!(
        "{} left unparsed; `treebank-ls check` shows what to mend",
        counted(unparsed, "sentence")
    ));
    Ok(ExitCode::FAILURE)
}

fn open(
    path: Option<&Path>,
    encoding: Option<Encoding>,
) -> Result<BlockReader<Box<dyn Read + Send>>, ReadError> {
    if let Some(path) = path {
        return BlockReader::new(Box::new(File::open(path)?), encoding);
    }
    if io::stdin().is_terminal() {
        say("Type some text. A blank line has it parsed, and Ctrl-D ends.");
    }
    BlockReader::new(Box::new(io::stdin()), encoding)
}

fn parse_text(sentence: &TextSentence, model: &Model) -> Parsed {
    let TextSentence { segmented, number, line, starts_paragraph } = sentence;
    let completed = contain(|| complete(model, &segmented.words));
    let words = completed.as_ref().unwrap_or(&segmented.words);
    let id = number.to_string();
    let comments = [
        starts_paragraph.then_some(("newpar", "")),
        Some(("sent_id", id.as_str())),
        words[0].head.map(|_| (UNREVIEWED, model.name())),
    ];
    let comments: Vec<_> = comments.into_iter().flatten().collect();
    let bytes = write_sentence(&comments, words, &segmented.tokens).into_bytes();
    Parsed { bytes, trouble: completed.err().map(|bug| (*line, bug.to_string())) }
}

struct Filler {
    dialect: Dialect,
    model: Model,
    overwrite: Overwrite,
    unmarked: Once,
}

impl Filler {
    fn parse(&self, block: &Block) -> Parsed {
        passed_through_on_trouble(block, || self.fill(block))
    }

    /// The error's line counts from the block's start.
    fn fill(&self, block: &Block) -> Result<Vec<u8>, (Line, String)> {
        let sentence = Sentence::parse(&block.text, &self.dialect);
        let Some(first_row) = first_row(&sentence) else { return Ok(block.bytes().to_vec()) };
        let edits = fill(&sentence, &self.model, self.overwrite, None).map_err(|why| match why {
            Unfillable::Unreadable => why_unreadable(&sentence),
            Unfillable::NoTree(word) => (sentence.row(word).unwrap_or(first_row).line, why.to_string()),
            Unfillable::TooLong(_) => (first_row.line, why.to_string()),
        })?;
        if edits.is_empty() {
            return Ok(block.bytes().to_vec());
        }
        if !self.dialect.is_conllu() {
            let format = self.dialect.format().name();
            self.unmarked.call_once(|| {
                say(format_args!("note: {format} has no comments, so nothing is marked unreviewed"))
            });
        }
        let lacks =
            || format!("{} cannot hold what the model proposes; save the file as UTF-8", block.encoding());
        block.encode(&apply(&block.text, &edits)).ok_or_else(|| (first_row.line, lacks()))
    }
}

fn passed_through_on_trouble(
    block: &Block,
    fill: impl FnOnce() -> Result<Vec<u8>, (Line, String)>,
) -> Parsed {
    match contain(fill).unwrap_or_else(|bug| Err((Line(0), bug.to_string()))) {
        Ok(bytes) => Parsed { bytes, trouble: None },
        Err((line, why)) => {
            Parsed { bytes: block.bytes().to_vec(), trouble: Some((line.below(block.first_line), why)) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_passes_its_sentence_through() {
        let block = BlockReader::new(&b"one\n\ntwo\n"[..], None).unwrap().nth(1).unwrap().unwrap();
        let Parsed { bytes, trouble } = passed_through_on_trouble(&block, || panic!("oops"));
        assert_eq!(bytes, b"two\n");
        assert_eq!(
            trouble,
            Some((Line(2), "treebank-ls met a fault of its own (oops); please report it".into()))
        );
    }
}
