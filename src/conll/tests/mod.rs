//! Tests, and the helpers that they share.

mod official;
mod operations;
mod surgery;

use std::path::PathBuf;

use super::*;

/// A file from an indented literal in which spaces stand for the tabs of rows, `·` for a space in a
/// cell and `→` for a tab elsewhere. Rows that start with an ID are filled up to ten cells.
fn conllu(literal: &str) -> String {
    let line = |line: &str| {
        let mut cells: Vec<&str> = line.split_whitespace().collect();
        if line.starts_with(|c: char| c.is_ascii_digit()) {
            cells.resize(cells.len().max(10), "_");
        }
        let line = if line.starts_with('#') { line.to_owned() } else { cells.join("\t") };
        line.replace('·', " ").replace('→', "\t") + "\n"
    };
    literal.trim().lines().map(str::trim).map(line).collect::<String>() + "\n"
}

/// A file as `conllu` takes it.
fn shown(text: &str) -> String {
    let line = |line: &str| match line.starts_with('#') {
        true => line.replace('\t', "→") + "\n",
        false => line.trim_end_matches("\t_").replace(' ', "·").replace('\t', " ") + "\n",
    };
    text.trim_end().lines().map(line).collect()
}

fn read(text: &str) -> Vec<Sentence> {
    let dialect = Dialect::detect(text);
    blocks(text).map(|block| Sentence::parse(block, &dialect)).collect()
}

/// A file's faults under the automatic scheme, each with its sentence's index, in order.
fn faults(sentences: &[Sentence]) -> Vec<(usize, Fault)> {
    let summaries: Vec<Summary> = sentences.iter().map(Summary::of).collect();
    let scheme = summaries.iter().map(Summary::evidence).sum::<SchemeEvidence>().scheme();
    let mut faults: Vec<_> =
        file_faults(&summaries, scheme).into_iter().map(|found| (found.sentence, found.fault)).collect();
    for (index, sentence) in sentences.iter().enumerate() {
        faults.extend(validate(sentence, scheme).into_iter().map(|fault| (index, fault)));
    }
    faults.sort_by_key(|(index, fault)| (*index, fault.span.start));
    faults
}

/// The same, each with its line's number in the file.
fn numbered_faults(sentences: &[Sentence]) -> Vec<(usize, Fault)> {
    let mut starts = vec![0];
    sentences.iter().for_each(|sentence| starts.push(starts[starts.len() - 1] + sentence.rows().len()));
    faults(sentences).into_iter().map(|(index, fault)| (starts[index] + fault.line.number(), fault)).collect()
}

/// The folder of real treebanks, if there is one.
fn data() -> Option<PathBuf> {
    let folder = std::env::var_os("TREEBANK_DATA").map(PathBuf::from);
    if folder.is_none() {
        eprintln!("skipped: TREEBANK_DATA is not set");
    }
    folder
}
