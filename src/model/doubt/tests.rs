use std::path::Path;

use super::*;
use crate::conll::Word;
use crate::model::toy::{self, quietly};
use crate::model::{Model, learn};

fn english() -> Model {
    Model::open("en", Path::new("")).unwrap()
}

fn warnings(model: &Model, words: &[Word]) -> Vec<String> {
    let describe = |doubt: Doubt| match doubt.suggestion {
        Suggestion::Head { head, deprel } => format!("{} head {head} {}", doubt.word, deprel.unwrap()),
        other => format!("{} {}", doubt.word, other.value().unwrap()),
    };
    model.doubts(words).into_iter().filter(|doubt| doubt.likely).map(describe).collect()
}

const SOUND: &str = "The/DET/3/det old/ADJ/3/amod farmer/NOUN/4/nsubj sold/VERB/0/root apples/NOUN/4/obj \
    and/CCONJ/7/cc pears/NOUN/5/conj in/ADP/10/case the/DET/10/det village/NOUN/4/obl ./PUNCT/4/punct";

#[track_caller]
fn check(changes: &[(&str, &str)], expected: &[&str]) {
    let text = changes.iter().fold(SOUND.to_owned(), |text, (old, new)| text.replace(old, new));
    assert_eq!(warnings(&english(), &toy::words(&text)), expected);
}

#[test]
fn a_sound_sentence_is_left_alone() {
    check(&[], &[]);
}

#[test]
fn a_slip_gives_one_warning() {
    check(&[("old/ADJ/3", "old/ADJ/5")], &["2 head 3 amod"]);
    check(&[("farmer/NOUN/4", "farmer/NOUN/7")], &["3 head 4 nsubj"]);
}

#[test]
fn two_slips_give_two() {
    check(&[("old/ADJ/3", "old/ADJ/5"), ("in/ADP/10", "in/ADP/9")], &["2 head 3 amod", "8 head 10 case"]);
}

#[test]
fn a_wrong_relation_or_tag_is_not_blamed_on_the_head() {
    check(&[("3/amod", "3/nsubj")], &["2 amod"]);
    check(&[("farmer/NOUN", "farmer/ADP")], &["3 NOUN"]);
}

#[test]
fn words_that_traded_places_are_one_decision() {
    let swaps = [
        [("apples/NOUN/4/obj", "apples/NOUN/7/conj"), ("pears/NOUN/5/conj", "pears/NOUN/4/obj")],
        [("the/DET/10/det", "the/DET/4/obl"), ("village/NOUN/4/obl", "village/NOUN/9/nmod")],
    ];
    for [(a, b), (c, d)] in swaps {
        let found = warnings(&english(), &toy::words(&SOUND.replace(a, b).replace(c, d)));
        assert!(matches!(&found[..], [only] if only.contains("head")), "{found:?}");
    }
}

#[test]
fn gaps_and_cycles_do_not_hide_a_slip() {
    check(&[("old/ADJ/3", "old/ADJ/5"), ("in/ADP/10/case", "in")], &["2 head 3 amod"]);
    check(&[("village/NOUN/4", "village/NOUN/9")], &["10 head 4 obl"]);
}

#[test]
fn the_first_ranked_head_is_the_suggested_one() {
    let ranked = english().rank_heads(&toy::words(&SOUND.replace("old/ADJ/3", "old/ADJ/5")), WordId(2));
    assert_eq!((ranked[0].0, ranked.len()), (WordId(3), 11));
    assert!((ranked.iter().map(|head| head.1).sum::<f32>() - 1.0).abs() < 1e-4);
}

fn mismatch(sentence: &str, copies: usize) -> Option<Mismatch> {
    let (model, mut total) = (english(), Fit::default());
    (0..copies).for_each(|_| total += model.fit(&toy::words(sentence)));
    model.mismatch(&total)
}

#[test]
fn another_language_or_scheme_is_told_from_a_few_sentences() {
    assert_eq!(mismatch(SOUND, 10), None);
    assert_eq!(mismatch(&SOUND.replace("3/amod", "3/amdo"), 2), None);
    assert_eq!(
        mismatch("Le vieux fermier vend des pommes et des poires au village .", 3),
        Some(Mismatch::Language)
    );
    assert_eq!(mismatch("De oude boer is in het dorp en verkoopt appels .", 10), Some(Mismatch::Language));
    let other_labels =
        "Farmers/NOUN/2/subj sold/VERB/0/root apples/NOUN/2/comp:obj in/ADP/2/mod town/NOUN/4/comp:obj";
    assert_eq!(mismatch(other_labels, 3), Some(Mismatch::Scheme));
    let other_heads = "They/PRON/2/nsubj have/AUX/0/root slept/VERB/2/xcomp in/ADP/3/obl town/NOUN/4/obj";
    assert_eq!(mismatch(other_heads, 5), Some(Mismatch::Scheme));
}

#[test]
fn learning_does_not_excuse_an_error_that_it_saw_many_times() {
    let mut examples = toy::treebank(80, 1);
    let right = examples[0].words[3].head.unwrap();
    examples[0].words[3].head = Some(WordId(5));
    examples.extend(vec![examples[0].clone(); 3]);
    let model = learn(&examples, None, &quietly).unwrap();
    assert_eq!(warnings(&model, &examples[0].words), [format!("4 head {right} amod")]);
    assert!(examples[1..80].iter().all(|example| warnings(&model, &example.words).is_empty()));
}

#[test]
fn learning_can_be_cancelled() {
    assert!(matches!(
        learn(&toy::treebank(80, 1), None, &|_: &str, _: f32| false),
        Err(crate::model::TrainError::Cancelled)
    ));
}
