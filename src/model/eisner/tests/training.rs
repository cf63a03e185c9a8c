//! Training from whatever a file has, and what is stored of it.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::*;
use crate::conll::{Column, Dialect, Sentence, blocks};

fn edited(sentences: usize, edit: impl Fn(usize, &mut Word)) -> Vec<Example> {
    let mut treebank = toy_treebank(1, sentences);
    treebank
        .iter_mut()
        .flat_map(|example| &mut example.words)
        .enumerate()
        .for_each(|(k, word)| edit(k, word));
    treebank
}

/// What model D makes of a sentence, a word at a time.
fn check(treebank: &[Example], text: &str) -> String {
    let options = TrainOptions { kinds: vec![Kind::D], ..TrainOptions::default() };
    let model = train_pruning(treebank, &[], &options, Pruning::USUAL);
    let reading = model.read(Kind::D, &words(text));
    let heads = reading.best_heads(&Pins::none(reading.words().len())).unwrap();
    let show = |(index, word): (usize, &Word)| {
        let relation = reading.best_relation(&heads, index + 1);
        let [upos, xpos, relation] =
            [&word.upos, &word.xpos, &relation].map(|cell| cell.as_deref().unwrap_or("_"));
        format!("{upos}+{xpos}/{}/{relation}", heads[index])
    };
    reading.words().iter().enumerate().map(show).collect::<Vec<_>>().join(" ")
}

#[test]
fn any_column_may_be_missing() {
    let text = "Ann chases !";
    assert_eq!(check(&edited(80, |_, word| word.upos = None), text), "_+_/2/nsubj _+_/0/root _+_/2/punct");
    assert_eq!(check(&edited(80, |_, word| word.deprel = None), text), "PROPN+_/2/_ VERB+_/0/_ PUNCT+_/2/_");
    let xpos_only = edited(80, |_, word| word.xpos = word.upos.take());
    assert_eq!(check(&xpos_only, text), "_+PROPN/2/nsubj _+VERB/0/root _+PUNCT/2/punct");
    let patchy = edited(80, |k, word| {
        word.upos.take_if(|_| k % 3 == 0);
        word.deprel.take_if(|_| k % 5 == 0);
        word.head.take_if(|_| k % 50 == 0);
    });
    assert_eq!(check(&patchy, text), "PROPN+_/2/nsubj VERB+_/0/root PUNCT+_/2/punct");
}

#[test]
fn xpos_joins_the_tag_when_there_is_data_enough() {
    let with_xpos =
        |sentences| edited(sentences, |_, word| word.xpos = word.upos.as_ref().map(|tag| tag.to_lowercase()));
    assert_eq!(check(&with_xpos(80), "Ann chases"), "PROPN+_/2/nsubj VERB+_/0/root");
    // XPOS is a gap only where UPOS is one.
    assert_eq!(check(&with_xpos(800), "Ann/PROPN chases"), "PROPN+_/2/nsubj VERB+verb/0/root");
    assert_eq!(check(&with_xpos(800), "Ann/_+noun chases"), "NOUN+noun/2/nsubj VERB+verb/0/root");
}

/// Asks a model everything.
fn exercise(model: &Eisner, kind: Kind) {
    let reading = model.read(kind, &words("The/DET saw zigzags 3/ODD"));
    if let Some(heads) = reading.best_heads(&Pins::none(4)) {
        assert!(kind == Kind::Baseline || is_tree(&heads));
        assert!(reading.posteriors(&Pins::none(4)).unwrap().row(2).iter().all(|p| p.is_finite()));
        assert!(reading.relations(&heads, 2).iter().all(|entry| entry.1.is_finite()));
        assert!(reading.score(&heads).is_none_or(f64::is_finite));
    }
    assert!(reading.candidates(2, Column::Upos).iter().all(|entry| entry.1.is_finite()));
}

#[test]
fn one_word_is_enough_to_train_on() {
    for text in ["Hi/INTJ/0/root", "Hi/_/0"] {
        let model = train_on(&[example(words(text))], &toy_treebank(2, 3), Smoothing::Fitted);
        all_kinds().into_iter().for_each(|kind| exercise(&model, kind));
    }
}

#[test]
fn more_tags_than_the_limit_are_folded_into_the_frequent_ones() {
    let treebank = edited(200, |k, word| word.upos = Some(format!("t{k}").into()));
    let model = train_on(&treebank, &[], Smoothing::Fitted);
    assert_eq!(model.tagset.size(), table::MOST_TAGS);
    exercise(&model, Kind::DDist);
}

#[test]
fn the_model_is_the_same_for_any_thread_count_and_after_storing() {
    let bytes = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            train_on(&toy_treebank(1, 80), &toy_treebank(2, 12), Smoothing::Fitted).to_bytes().unwrap()
        })
    });
    assert!(bytes[0] == bytes[1]);
    let loaded = stored::decode(&bytes[0], &all_kinds()).unwrap();
    for kind in all_kinds() {
        let view = |model: &Eisner| {
            let reading = model.read(kind, &words("Bo saw a yak"));
            (
                reading.posteriors(&Pins::none(4)),
                reading.relations(&[2, 0, 4, 2], 4),
                reading.score(&[2, 0, 4, 2]),
            )
        };
        assert_eq!(view(&loaded), view(toy_model()));
    }
}

#[test]
fn training_stops_at_any_report_that_says_so() {
    let (train, held_out) = (toy_treebank(1, 5), toy_treebank(2, 3));
    let (train, held_out): (Vec<_>, Vec<_>) = (train.iter().collect(), held_out.iter().collect());
    let options = &TrainOptions { kinds: vec![Kind::D], ..TrainOptions::default() };
    let run = |refused: usize| {
        let reports = AtomicUsize::new(0);
        let report = &|_: &str, fraction: f32| {
            assert!((0.0..=1.0).contains(&fraction));
            if reports.fetch_add(1, Ordering::Relaxed) == refused {
                Err(TrainError::Cancelled)
            } else {
                Ok(())
            }
        };
        let result =
            Trainer { train: &train, held_out: &held_out, options, pruning: Pruning::USUAL, report }.train();
        (result.err(), reports.into_inner())
    };
    let (error, reports) = run(usize::MAX);
    assert!(error.is_none() && reports > 20);
    assert!((0..reports).all(|refused| run(refused).0 == Some(TrainError::Cancelled)));
}

#[test]
fn damaged_bytes_are_refused_or_harmless() {
    let bytes = train_on(&toy_treebank(1, 2), &[], Smoothing::Paper).to_bytes().unwrap();
    assert!(stored::decode(&bytes, &[Kind::D]).is_err());
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..600 {
        assert!(stored::decode(&bytes[..rng.usize(..bytes.len())], &all_kinds()).is_err());
        let mut damaged = bytes.clone();
        (0..rng.usize(1..4)).for_each(|_| damaged[rng.usize(..bytes.len())] = rng.u8(..) >> rng.u8(..8));
        if let Ok(model) = stored::decode(&damaged, &all_kinds()) {
            all_kinds().into_iter().for_each(|kind| exercise(&model, kind));
            accepted += 1;
        }
    }
    assert!((1..600).contains(&accepted));
}

#[test]
fn counting_in_passes_gives_the_same_tables() {
    let treebank = toy_treebank(1, 80);
    let options = TrainOptions { kinds: vec![Kind::DDist], ..TrainOptions::default() };
    let pruning = Pruning { from_entries: 0, ..Pruning::USUAL };
    let bytes = |pruning| train_pruning(&treebank, &[], &options, pruning).to_bytes().unwrap();
    assert!(bytes(pruning) == bytes(Pruning { pairs_a_pass: 1000, ..pruning }));
    assert!(bytes(pruning).len() < bytes(Pruning::USUAL).len());
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn pruning_costs_at_most_three_tenths_of_a_point_on_ewt() {
    let folder = std::env::var_os("TREEBANK_DATA").expect("TREEBANK_DATA names the folder of treebanks");
    let [train, dev] = ["train", "dev"].map(|split| {
        let text =
            std::fs::read_to_string(std::path::Path::new(&folder).join(format!("en_ewt/{split}.conllu")))
                .unwrap();
        let sentences = blocks(&text).map(|block| Sentence::parse(block, &Dialect::default()));
        sentences.filter_map(|sentence| Example::from_sentence(&sentence)).collect::<Vec<_>>()
    });
    // No other kind has a table that is pruned.
    for kind in [Kind::A, Kind::ADist, Kind::D, Kind::DDist] {
        let options = TrainOptions { kinds: vec![kind], ..TrainOptions::default() };
        let [whole, pruned] = [usize::MAX, Pruning::USUAL.from_entries].map(|from_entries| {
            let model = train_pruning(&train, &dev, &options, Pruning { from_entries, ..Pruning::USUAL });
            let right = dev.par_iter().map(|example| {
                let heads =
                    model.read(kind, &example.words).best_heads(&Pins::none(example.words.len())).unwrap();
                heads.iter().zip(example.tree().unwrap()).filter(|&(&found, gold)| found == gold).count()
            });
            100.0 * right.sum::<usize>() as f64
                / dev.iter().map(|example| example.words.len()).sum::<usize>() as f64
        });
        println!("{kind}: UAS {whole:.2} whole, {pruned:.2} pruned");
        assert!(whole - pruned <= 0.3, "{kind}: {whole} against {pruned}");
    }
}
