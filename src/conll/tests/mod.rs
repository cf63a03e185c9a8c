//! Tests, and the helpers that they share.

mod edits;
mod encodings;
mod layers;
mod official;
mod properties;
mod reading;
mod rules;
mod saved;
mod surgery;

use std::path::PathBuf;

use super::invariants::{faults, operate, read};
use super::*;

/// A file from an indented literal in which spaces stand for the tabs of rows, `·` for a space in a
/// cell and `→` for a tab elsewhere. Rows that start with an ID are filled up to ten cells, unless a `$` is before it.
fn conllu(literal: &str) -> String {
    let line = |line: &str| {
        let mut cells: Vec<&str> = line.split_whitespace().collect();
        if line.starts_with(|c: char| c.is_ascii_digit()) {
            cells.resize(cells.len().max(10), "_");
        }
        let line = if line.starts_with('#') { line.to_owned() } else { cells.join("\t") };
        line.trim_start_matches('$').replace('·', " ").replace('→', "\t") + "\n"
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

/// A file's faults, each with its line's number.
fn numbered_faults(sentences: &[Sentence]) -> Vec<(usize, Fault)> {
    let mut starts = vec![0];
    sentences.iter().for_each(|sentence| starts.push(starts[starts.len() - 1] + sentence.rows().len()));
    faults(sentences).into_iter().map(|(index, fault)| (starts[index] + fault.line.number(), fault)).collect()
}

/// A file's faults, a line each: the line's number, the code, the text that is marked, and the message.
fn report(text: &str) -> String {
    let sentences = read(text);
    let line = |((line, fault), (index, _)): ((usize, Fault), (usize, Fault))| {
        let marked = super::validate::shortened(&sentences[index].source()[fault.span.range()]);
        format!("{line} {} [{marked}] {}\n", fault.rule.code(), fault.message)
    };
    numbered_faults(&sentences).into_iter().zip(faults(&sentences)).map(line).collect()
}

/// A valid file with something of everything.
fn sample() -> String {
    conllu(
        r#"
        # sent_id = s1
        # text = Zoë can't swim, Bo either.
        1 Zoë Zoë PROPN _ Number=Sing 4 nsubj 4:nsubj
        2-3 can't
        2 ca can AUX _ _ 4 aux 4:aux
        3 n't not PART _ Polarity=Neg 4 advmod 4:advmod
        4 swim swim VERB _ _ 0 root 0:root SpaceAfter=No
        5 , , PUNCT _ _ 6 punct 6.1:punct
        6 Bo Bo PROPN _ _ 4 conj 6.1:nsubj
        6.1 swim swim VERB _ _ _ _ 4:conj
        7 either either ADV _ _ 6 orphan 6.1:advmod Gloss=too|SpaceAfter=No
        8 . . PUNCT _ _ 4 punct 4:punct

        # sent_id = s2
        # text = Who saw "New York" cafés?
        1 Who who PRON _ PronType=Int,Rel 2 nsubj 2:nsubj
        2 saw see VERB _ _ 0 root 0:root
        3 " " PUNCT _ _ 4 punct 4:punct SpaceAfter=No
        4 New·York New·York PROPN _ _ 6 compound 6:compound SpaceAfter=No
        5 " " PUNCT _ _ 4 punct 4:punct
        6 cafés café NOUN _ _ 2 obj 2:obj SpaceAfter=No
        7 ? ? PUNCT _ _ 2 punct 2:punct"#,
    )
}

fn data() -> PathBuf {
    std::env::var_os("TREEBANK_DATA").expect("TREEBANK_DATA must name the folder of real treebanks").into()
}
