//! Tests, and the helpers that they share.

mod treebanks;

use std::path::PathBuf;

use super::*;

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

/// The folder of real treebanks, if there is one.
fn data() -> Option<PathBuf> {
    let folder = std::env::var_os("TREEBANK_DATA").map(PathBuf::from);
    if folder.is_none() {
        eprintln!("skipped: TREEBANK_DATA is not set");
    }
    folder
}
