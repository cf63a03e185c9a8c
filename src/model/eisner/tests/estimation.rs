//! Smoothing, attenuation and classes, against cases worked out here.

use super::*;
use crate::model::eisner::estimate::back_off;
use crate::model::eisner::events::{Event, Tagged};
use crate::model::eisner::factors::{Factor, LONGEST_LIST, MOST_CONTEXTS};
use crate::model::eisner::vocabulary::{Cap, attenuate, capitalisations};

#[track_caller]
fn assert_close(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-12, "{actual} against {expected}");
}

#[test]
fn backing_off_follows_the_papers_formulas() {
    let paper = |counts: &[(f64, f64)]| back_off(counts, &[3.0; 4], false);
    assert_close(paper(&[(0.0, 0.0)]), 0.01);
    // The last reduction takes no shortcut.
    let base = 10.005 / 40.5;
    assert_close(paper(&[(10.0, 40.0)]), base);
    assert_close(paper(&[(0.0, 0.0), (10.0, 40.0)]), base);
    let middle = (2.0 + 3.0 * base) / (7.0 + 3.0);
    assert_close(paper(&[(2.0, 7.0), (10.0, 40.0)]), middle);
    assert_close(paper(&[(1.0, 1.0), (2.0, 7.0), (10.0, 40.0)]), (1.0 + 3.0 * middle) / 4.0);
    assert_close(paper(&[(2.0, 8.0), (10.0, 40.0)]), 0.25);
    assert_close(paper(&[(0.0, 8.0), (10.0, 40.0)]), 0.0);
    assert_close(paper(&[(1.0, 1.0), (2.0, 8.0), (10.0, 40.0)]), (1.0 + 3.0 * 0.25) / 4.0);

    // Fitted weights take no shortcut. A quarter doubles the weight 12, and 1/16 quadruples the weight 2.
    let quarter = (0.245, 0.5);
    assert_close(back_off(&[(0.0, 72.0), quarter], &[12.0], true), 1.0 / 16.0);
    assert_close(back_off(&[(1.0, 2.0), (0.0, 72.0), quarter], &[2.0, 12.0], true), 1.5 / 10.0);
}

fn tagged(model: &Eisner, text: &str) -> Vec<Tagged> {
    Analysis::new(model, Kind::X, &words(text)).into_tagged()
}

#[test]
fn disjuncts_add_their_numerators_and_their_denominators() {
    let treebank = ["eat/VERB/0 fish/NOUN/1", "eat/VERB/0", "run/VERB/0"].map(|text| example(words(text)));
    let model = train_on(&treebank, &[], Smoothing::Paper);
    let event = Event::attach(&tagged(&model, "eat/VERB fish/NOUN"), 1, None, 2);
    // Verbs make 4 choices of a later child, stops included, and one is a noun.
    let last = 1.005 / 4.5;
    // ‘eat’ makes 3 of them, and verbs make 3 as their first.
    let disjunctive = (1.0 + 1.0 + 3.0 * last) / (3.0 + 3.0 + 3.0);
    // ‘eat’ makes 2 as its first.
    assert_close(
        model.grammar(Kind::C).probability(Factor::ChildTag, &event),
        (1.0 + 3.0 * disjunctive) / (2.0 + 3.0),
    );
}

#[test]
fn a_word_also_counts_as_its_class_in_its_first_section() {
    // The first section has 11 sentences, so the last ‘walking’ is no longer new.
    let mut treebank = vec![example(words("walking/VERB/0")); 12];
    treebank.push(example(words("run/VERB/0")));
    let model = train_on(&treebank, &[], Smoothing::Paper);
    let probability =
        |text| model.grammar(Kind::X).probability(Factor::NextWord, &Event::word(tagged(&model, text)[1]));
    let all = 12.0 + 11.0 + 1.0 + 1.0 + 0.5;
    assert_close(probability("Walking/VERB"), 12.005 / all);
    assert_close(probability("jumping/VERB"), 11.005 / all);
    assert_close(probability("run/VERB"), 1.005 / all);
    assert_close(probability("hop/VERB"), 1.005 / all);
}

#[test]
fn unknown_words_fall_into_the_papers_classes() {
    let classes = ["b52", "1996", "planet", "plane", "größer", "ab", ""].map(attenuate);
    assert_eq!(
        classes,
        ["MORPH-NUM", "MORPH-NUM", "MORPH-et", "MORPH-SHORT", "MORPH-er", "MORPH-SHORT", "MORPH-SHORT"]
    );
}

#[test]
fn capitalisation_has_four_classes() {
    use Cap::*;
    let check = |text| capitalisations(&words(text)).collect::<Vec<_>>();
    assert_eq!(
        check("“ Élan dog NASA I Ann iPod 3 猫"),
        [Down, Init, Down, Up, Mixed, Mixed, Mixed, Down, Down]
    );
    assert_eq!([check("I"), check("McCoy"), check("U.S.")].concat(), [Init, Mixed, Up]);
}

#[test]
fn distances_fall_into_four_ranges() {
    let sentence = [Tagged::MARK; 10];
    let range = |dependent| Event::attach(&sentence, 1, None, dependent).0[events::Field::Distance.slot()];
    assert_eq!((2..10).map(range).collect::<Vec<_>>(), [0, 1, 2, 2, 2, 2, 3, 3]);
}

#[test]
fn every_list_fits_its_bounds() {
    for factor in
        all_kinds().into_iter().flat_map(|kind| Recipe::of(kind).tree_factors()).chain(Factor::STRING)
    {
        let reductions = factor.definition().reductions;
        assert!(reductions.len() <= LONGEST_LIST && reductions.concat().len() <= MOST_CONTEXTS);
    }
}

#[test]
fn penn_tags_have_the_papers_classes() {
    let text = "bigger/JJR/4 biggest/JJS/4 the/DET/4 dogs/NNS/5 ran/VBD/0 a/DT/4 b/DT/4 c/DT/4 d/DT/4 e/DT/4";
    let model = train_on(&[example(words(text))], &[], Smoothing::Paper);
    let [_, bigger, biggest, _, dogs, ran, a, ..] = tagged(&model, text)[..] else { unreachable!() };
    assert!(bigger.tag != biggest.tag && bigger.short == biggest.short);
    assert!(a.short != bigger.short && a.tiny == bigger.tiny);
    assert!(a.tiny != dogs.tiny && dogs.tiny != ran.tiny);
}

#[test]
fn other_tags_are_classed_by_their_company() {
    // Thirty tags: ten each of what are in effect determiners, nouns and verbs.
    let sentence = |k: usize| format!("x/d{}/2 x/n{}/3 x/v{}/0", k % 10, k / 10 % 10, k / 100);
    let treebank: Vec<_> = (0..1000).map(|k| example(words(&sentence(k)))).collect();
    let options = TrainOptions { kinds: vec![Kind::X], ..TrainOptions::default() };
    let model = train_pruning(&treebank, &[], &options, Pruning::USUAL);
    let (mut shorts, mut tinies) = (FxHashMap::default(), FxHashMap::default());
    for k in (0..1000).step_by(111) {
        for (position, word) in tagged(&model, &sentence(k)).into_iter().enumerate().skip(1) {
            assert_eq!(*shorts.entry(word.short).or_insert(word.tiny), word.tiny);
            assert_eq!(*tinies.entry(word.tiny).or_insert(position), position);
        }
    }
    assert_eq!((shorts.len(), tinies.len()), (22, 7));
}
