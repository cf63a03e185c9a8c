//! What `Reading` promises.

use super::*;
use crate::conll::Column;
use crate::model::LONGEST_SENTENCE;

fn tags(reading: &dyn Reading) -> String {
    reading.words().iter().map(|word| word.upos.as_deref().unwrap_or("_")).collect::<Vec<_>>().join(" ")
}

/// Checks the best heads and the posteriors against the pins.
fn check_pins(reading: &dyn Reading, kind: Kind, pins: &Pins) {
    let (heads, posteriors) = (reading.best_heads(pins).unwrap(), reading.posteriors(pins).unwrap());
    let n = heads.len();
    assert!(kind == Kind::Baseline || is_tree(&heads), "{kind} {pins:?}");
    for (head, word) in pins.arcs() {
        assert!(heads[word - 1] == head && posteriors.get(head, word) == 1.0, "{kind} {pins:?}");
    }
    for word in 1..=n {
        assert!((posteriors.row(word).iter().sum::<f32>() - 1.0).abs() < 1e-3, "{kind} {pins:?}");
    }
    for (head, word) in (0..=n.min(12)).flat_map(|head| (1..=n.min(12)).map(move |word| (head, word))) {
        let possible = Pins::new(n, pins.arcs().chain([(head, word)])).get(word) == Some(head);
        assert_eq!(posteriors.get(head, word) > 0.0, possible, "{kind} {pins:?} {head} {word}");
    }
}

#[test]
fn any_pins_are_held_and_every_other_possible_arc_has_some_probability() {
    let mut rng = fastrand::Rng::with_seed(5);
    let paper = train_on(&toy_treebank(1, 80), &[], Smoothing::Paper);
    for (model, kind) in
        parsers().chain([Kind::Baseline]).flat_map(|kind| [(toy_model(), kind), (&paper, kind)])
    {
        for _ in 0..20 {
            let words = toy_sentence(&mut rng);
            let n = words.len();
            let arcs: Vec<_> = (0..rng.usize(..2 * n)).map(|_| (rng.usize(..=n), rng.usize(1..=n))).collect();
            check_pins(&*model.read(kind, &words), kind, &Pins::new(n, arcs));
        }
    }
}

#[test]
fn the_longest_sentence_is_parsed_with_long_and_crossing_pins() {
    let sentence: Vec<_> =
        words("the dog saw/VERB a cat").into_iter().cycle().take(LONGEST_SENTENCE).collect();
    let pins = Pins::new(sentence.len(), [(3, 900), (500, 950), (0, 3)]);
    check_pins(&*toy_model().read(Kind::ADist, &sentence), Kind::ADist, &pins);
}

#[test]
fn each_parser_tags_parses_and_labels_bare_words() {
    for kind in parsers() {
        let reading = toy_model().read(kind, &words("The saw walks a kitten ."));
        let heads = reading.best_heads(&Pins::none(6)).unwrap();
        assert_eq!(
            (&tags(&*reading)[..], &heads[..]),
            ("DET NOUN VERB DET NOUN PUNCT", &[2, 3, 0, 5, 3, 3][..]),
            "{kind}"
        );
        let relations: Vec<_> = (1..=6).map(|word| reading.best_relation(&heads, word).unwrap()).collect();
        assert_eq!(relations, ["det", "nsubj", "root", "det", "obj", "punct"]);
    }
}

#[test]
fn model_x_offers_tags_and_no_heads() {
    let reading = toy_model().read(Kind::X, &words("Ann saw the saw"));
    assert_eq!(tags(&*reading), "PROPN VERB DET NOUN");
    assert!(reading.best_heads(&Pins::none(4)).is_none() && reading.posteriors(&Pins::none(4)).is_none());
}

#[test]
fn the_tree_overrules_a_tag_that_the_string_prefers() {
    // Only the verb, three words on, says what the first word is.
    let treebank = [
        vec![example(words("w/NOUN/4 so/ADV/3 so/ADV/4 runs/VERB/0")); 20],
        vec![example(words("w/PRON/4 so/ADV/3 so/ADV/4 is/AUX/0")); 30],
    ];
    let model = train_on(&treebank.concat(), &[], Smoothing::Fitted);
    assert_eq!(tags(&*model.read(Kind::X, &words("w so so runs"))), "PRON ADV ADV VERB");
    for kind in parsers() {
        assert_eq!(tags(&*model.read(kind, &words("w so so runs"))), "NOUN ADV ADV VERB", "{kind}");
    }
}

#[test]
fn annotated_heads_guide_the_missing_tags() {
    let treebank = ["w/NOUN/2 w/VERB/0", "w/VERB/0 w/NOUN/1"].map(|text| vec![example(words(text)); 20]);
    let model = train_on(&treebank.concat(), &[], Smoothing::Fitted);
    assert_eq!(tags(&*model.read(Kind::D, &words("w/_/2 w"))), "NOUN VERB");
    assert_eq!(tags(&*model.read(Kind::D, &words("w w/_/1"))), "VERB NOUN");
}

#[test]
fn present_tags_are_kept_even_unlikely_and_unknown_ones() {
    for kind in all_kinds() {
        let reading = toy_model().read(kind, &words("The/VERB dog/MYSTERY+q chases a/_+q cat"));
        assert_eq!(tags(&*reading), "VERB MYSTERY VERB DET NOUN", "{kind}");
        assert_eq!(reading.words()[3].xpos.as_deref(), Some("q"));
    }
}

#[test]
fn a_words_candidates_ignore_its_own_tag() {
    for kind in [Kind::Baseline, Kind::X, Kind::C] {
        let check = |tag| {
            let reading =
                toy_model().read(kind, &words(&format!("The/DET dog/{tag} saw/VERB a/DET cat/NOUN")));
            assert!(
                reading.candidates(2, Column::Lemma).is_empty()
                    && reading.candidates(2, Column::Xpos).is_empty()
            );
            reading.candidates(2, Column::Upos)
        };
        let ranked = check("NOUN");
        assert_eq!(ranked[0].0, "NOUN");
        assert!(["ADP", "MYSTERY", "_"].map(check).iter().all(|other| *other == ranked));
    }
}

#[test]
fn relations_follow_the_heads_even_in_a_cycle() {
    let reading = toy_model().read(Kind::D, &words("Ann/PROPN saw/VERB Bo/PROPN"));
    assert_eq!(reading.relations(&[0, 1, 2], 1), [("root".into(), 1.0)]);
    let ranked = reading.relations(&[2, 1, 2], 2);
    assert!(ranked.iter().all(|entry| entry.0 != "root"));
    assert!((ranked.iter().map(|entry| entry.1).sum::<f32>() - 1.0).abs() < 1e-4);
}
