//! Small treebanks to train on, and the ways of training that the tests share.

mod estimation;
mod paper;
mod pseudocode;
mod reading;
mod training;

use super::*;
use crate::chart::tests::projective_trees;
use crate::chart::{Pins, is_tree};
use crate::conll::{Token, WordId};
use crate::model::{Example, Smoothing, TrainOptions};

fn all_kinds() -> Vec<Kind> {
    Kind::all().filter(|&kind| kind != Kind::Crf).collect()
}

/// The kinds that draw trees.
fn parsers() -> impl Iterator<Item = Kind> {
    all_kinds().into_iter().filter(|kind| ![Kind::Baseline, Kind::X].contains(kind))
}

/// Words written `form/UPOS/head/relation`, where any tail may be missing and `_` is an empty cell.
/// A tag may be `UPOS+XPOS`.
fn words(text: &str) -> Vec<Word> {
    let word = |word: &str| {
        let cells: Vec<_> = word.split('/').collect();
        let value = |cell: &str| (cell != "_").then(|| cell.into());
        let cell = |index: usize| cells.get(index).copied().unwrap_or("_");
        let (upos, xpos) = cell(1).split_once('+').unwrap_or((cell(1), "_"));
        let head = cell(2).parse().ok().map(WordId);
        Word { upos: value(upos), xpos: value(xpos), head, deprel: value(cell(3)), ..Word::new(cells[0]) }
    };
    text.split_whitespace().map(word).collect()
}

fn example(words: Vec<Word>) -> Example {
    let token =
        |(k, word): (usize, &Word)| Token { form: word.form.clone(), words: k..k + 1, space_after: true };
    Example {
        tokens: words.iter().enumerate().map(token).collect(),
        words,
        starts_paragraph: false,
        document: 0,
    }
}

/// A sentence of a toy English, in which ‘walks’ and ‘saw’ are both nouns and verbs.
fn toy_sentence(rng: &mut fastrand::Rng) -> Vec<Word> {
    let mut pick = |choices: &str| rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap().to_owned();
    let [det, other] = [(); 2].map(|()| pick("the a"));
    let [subject, object, place] = [(); 3].map(|()| pick("dog cat saw walks garden kitten mitten owl 42"));
    let (verb, name, adjective) =
        (pick("saw walks chases follows"), pick("Ann Bo NASA"), pick("old red golden"));
    words(&match &pick("a b c d")[..] {
        "a" => format!(
            "The/DET/2/det {subject}/NOUN/3/nsubj {verb}/VERB/0/root {det}/DET/5/det {object}/NOUN/3/obj ./PUNCT/3/punct"
        ),
        "b" => format!(
            "{name}/PROPN/2/nsubj {verb}/VERB/0/root {det}/DET/5/det {adjective}/ADJ/5/amod {object}/NOUN/2/obj"
        ),
        "c" => format!(
            "{det}/DET/3/det {place}/NOUN/3/compound {subject}/NOUN/4/nsubj {verb}/VERB/0/root {name}/PROPN/4/obj \
             in/ADP/9/case {other}/DET/9/det {adjective}/ADJ/9/amod {object}/NOUN/4/obl \
             of/ADP/11/case {name}/PROPN/9/nmod ./PUNCT/4/punct"
        ),
        _ => format!("{name}/PROPN/2/nsubj {verb}/VERB/0/root !/PUNCT/2/punct"),
    })
}

fn toy_treebank(seed: u64, sentences: usize) -> Vec<Example> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..sentences).map(|_| example(toy_sentence(&mut rng))).collect()
}

fn train_pruning(
    train: &[Example],
    held_out: &[Example],
    options: &TrainOptions,
    pruning: Pruning,
) -> Eisner {
    let (train, held_out): (Vec<_>, Vec<_>) = (train.iter().collect(), held_out.iter().collect());
    Trainer { train: &train, held_out: &held_out, options, pruning, report: &|_, _| Ok(()) }.train().unwrap()
}

/// All twelve kinds.
fn train_on(train: &[Example], held_out: &[Example], smoothing: Smoothing) -> Eisner {
    let options = TrainOptions { kinds: all_kinds(), smoothing, ..TrainOptions::default() };
    train_pruning(train, held_out, &options, Pruning::USUAL)
}

fn toy_model() -> &'static Eisner {
    static MODEL: std::sync::OnceLock<Eisner> = std::sync::OnceLock::new();
    MODEL.get_or_init(|| train_on(&toy_treebank(1, 80), &toy_treebank(2, 12), Smoothing::Fitted))
}
