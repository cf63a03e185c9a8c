//! `treebank-ls check`

mod text;

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail};
use rayon::prelude::*;

use super::input::Input;
use super::progress::Bar;
use super::report::{counted, say};
use crate::analysis::{Level, Sensitivity};
use crate::conll::{Dialect, read_file};
use crate::model::{self, DEFAULT_MODEL, WORKSPACE_MODEL, is_builtin};
use crate::workspace::{
    FileId, Listed, Listing, Role, SchemeChoice, Settings, Workspace, has_treebank_extension, normalise,
    walk, workspace_root,
};

#[derive(clap::Args)]
pub struct Args {
    /// Treebank files, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A built-in model's name, or a model file [default: the settings', or else en]
    #[arg(long, value_name = "M")]
    model: Option<String>,
    /// Learn a model from the files being checked, and use no other
    #[arg(long, conflicts_with = "model")]
    learn: bool,
    /// Compare with this gold file [default: NAME.gold.conllu, where there is one]
    #[arg(long, value_name = "FILE")]
    gold: Option<PathBuf>,
    /// Show every disagreement with the model, not just likely errors
    #[arg(long, conflicts_with = "sensitivity")]
    all: bool,
    /// Which of the model's doubts to show [default: the settings', or else likely]
    #[arg(long, value_name = "LEVEL")]
    sensitivity: Option<Sensitivity>,
    /// Whether to hold the files to UD's labels and guidelines [default: the settings', or else auto]
    #[arg(long)]
    scheme: Option<SchemeChoice>,
    /// Codes to leave out, in place of those in the settings
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    disable: Vec<String>,
    /// Exit with 1 on warnings too
    #[arg(long, value_name = "warnings", value_parser = ["warnings"], hide_possible_values = true)]
    deny: Option<String>,
    /// `json` prints one object a line
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Default)]
struct Tally {
    files: usize,
    sentences: usize,
    errors: usize,
    warnings: usize,
    unreadable: usize,
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut tally = Tally::default();
    let here = std::env::current_dir().unwrap_or_default();
    let mut by_root = BTreeMap::<Option<PathBuf>, Vec<PathBuf>>::new();
    for path in find_files(&args.paths, &mut tally)? {
        let root = workspace_root(&normalise(&path)).or_else(|| workspace_root(&here)).map(normalise);
        by_root.entry(root).or_default().push(path);
    }
    // A reader that has seen enough must not turn a failed check into a success.
    let mut out = Some(BufWriter::new(io::stdout().lock()));
    let roots = by_root.len();
    for (index, (root, paths)) in by_root.into_iter().enumerate() {
        let (workspace, files) = analyse(args, root, &paths, &mut tally)?;
        for file in files {
            let listing = workspace.listing(file);
            tally.count(&listing);
            let written = out.as_mut().map(|out| print(out, &workspace, file, &listing, args.format));
            match written {
                Some(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => out = None,
                written => written.transpose().map(drop).context("cannot write the findings")?,
            }
            if let Some(score) = listing.score.filter(|_| out.is_some()) {
                let (name, words) = (&listing.name.shown, counted(score.words as usize, "word"));
                say(format_args!(
                    "{name}: UAS {:.2}, LAS {:.2} against gold, over {words}",
                    score.uas(),
                    score.las()
                ));
            }
        }
        // Freeing a large index piece by piece would only delay the exit.
        if index + 1 == roots {
            std::mem::forget(workspace);
        }
    }
    if out.is_some() && tally.files > 0 {
        let [errors, warnings, sentences, files] = [
            (tally.errors, "error"),
            (tally.warnings, "warning"),
            (tally.sentences, "sentence"),
            (tally.files, "file"),
        ]
        .map(|(count, noun)| counted(count, noun));
        say(format_args!("{errors} and {warnings} in {sentences} of {files}"));
    }
    let has_failed = tally.errors > 0 || args.deny.is_some() && tally.warnings > 0;
    Ok(ExitCode::from(if tally.unreadable > 0 { 2 } else { u8::from(has_failed) }))
}

/// Each file once, in the order given. Ignore files apply inside folders, but not to a file that is named.
fn find_files(paths: &[PathBuf], tally: &mut Tally) -> anyhow::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        for entry in walk(path) {
            match entry {
                Ok(entry) if has_treebank_extension(entry.path()) && !entry.path().is_dir() => {
                    files.push(entry.path().strip_prefix(".").unwrap_or(entry.path()).to_owned());
                }
                Ok(_) => {}
                Err(error) => tally.refuse(error),
            }
        }
    }
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(normalise(file)));
    if files.is_empty() {
        bail!("there is no treebank file, such as NAME.conllu, in {}", paths[0].display());
    }
    Ok(files)
}

fn analyse(
    args: &Args,
    root: Option<PathBuf>,
    paths: &[PathBuf],
    tally: &mut Tally,
) -> anyhow::Result<(Workspace, Vec<FileId>)> {
    // The settings' paths start from the root, and the command line's from here.
    let from_here = |name: &String| match is_builtin(name) || name == WORKSPACE_MODEL || root.is_none() {
        true => name.clone(),
        false => normalise(Path::new(name)).to_string_lossy().into_owned(),
    };
    let chosen = Settings {
        model: args.model.as_ref().map(from_here),
        gold: args.gold.as_deref().map(normalise),
        sensitivity: if args.all { Some(Sensitivity::All) } else { args.sensitivity },
        scheme: args.scheme,
        disable: Some(args.disable.clone()).filter(|codes| !codes.is_empty()),
        ..Settings::default()
    };
    let workspace = Workspace::new(root, chosen);
    workspace.set_encoding(args.input.encoding);
    // The model is opened while the files are read.
    let open_model = || if args.learn { Vec::new() } else { workspace.refresh() };
    let (files, mut problems) = rayon::join(|| add_files(&workspace, paths, args.input, tally), open_model);
    if files.is_empty() {
        return Ok((workspace, files));
    }
    if args.learn {
        workspace.use_model(model::learn(&workspace.examples(), &Bar::new())?);
    }
    problems.extend(workspace.refresh());
    for problem in problems {
        if problem.is_grave {
            bail!(problem.message);
        }
        say(format_args!("warning: {}", problem.message));
    }
    if !args.learn
        && workspace.settings().model.is_none()
        && workspace.model().is_some_and(|model| model.name() != DEFAULT_MODEL)
    {
        say("using the model ‘workspace’, which was learned in an editor");
    }
    // As in an editor, the rest of the workspace counts for `inconsistent`.
    if !args.learn && workspace.settings().sensitivity != Some(Sensitivity::Off) {
        workspace.scan();
        workspace.refresh();
    }
    workspace.settle();
    Ok((workspace, files))
}

fn add_files(workspace: &Workspace, paths: &[PathBuf], input: Input, tally: &mut Tally) -> Vec<FileId> {
    let mut files = Vec::new();
    for path in paths {
        match read_file(path, input.encoding) {
            Ok(file) => {
                let is_treebank = has_treebank_extension(path) || Dialect::recognise(&file.text).is_some();
                if !is_treebank && path.extension().is_none_or(|extension| extension != "txt") {
                    say(format_args!(
                        "warning: {} is in no CoNLL dialect, and is read as plain text",
                        path.display()
                    ));
                }
                let role = if is_treebank { Role::Treebank } else { Role::Text };
                files.push(workspace.add(normalise(path), path.display().to_string(), file, role));
            }
            Err(error) => tally.refuse(format_args!("cannot read {}: {error}", path.display())),
        }
    }
    files
}

fn print(
    out: &mut impl Write,
    workspace: &Workspace,
    file: FileId,
    listing: &Listing,
    format: Format,
) -> io::Result<()> {
    let render = |listed| match format {
        Format::Json => serde_json::to_string(&Listed::record(listed, &listing.name)),
        Format::Text => Ok(text::render(workspace, file, listed) + "\n"),
    };
    for findings in listing.findings.chunks(1024) {
        for rendered in findings.par_iter().map(render).collect::<Vec<_>>() {
            writeln!(out, "{}", rendered?)?;
        }
    }
    out.flush()
}

impl Tally {
    fn count(&mut self, listing: &Listing) {
        let count = |level| listing.findings.iter().filter(|listed| listed.finding().level == level).count();
        self.files += 1;
        self.sentences += listing.sentences;
        self.errors += count(Level::Error);
        self.warnings += count(Level::Warning);
    }

    /// The other files are still checked.
    fn refuse(&mut self, why: impl std::fmt::Display) {
        say(format_args!("error: {why}"));
        self.unreadable += 1;
    }
}
