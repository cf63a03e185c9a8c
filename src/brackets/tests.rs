use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::chart::{crossing_words, is_tree};

fn tree(text: &str) -> Tree {
    trees(text).remove(0).1.unwrap()
}

fn written(tree: &Tree) -> String {
    let children: Vec<String> = tree.children().iter().map(written).collect();
    tree.form().map_or(format!("({} {})", tree.label, children.join(" ")), str::to_owned)
}

/// Each word with its parent.
fn arcs(text: &str) -> String {
    let words = convert(tree(text)).unwrap();
    let parent = |word: &Word| word.head.unwrap().index().map_or("", |parent| &words[parent].form);
    words.iter().map(|word| format!("{}>{}", word.form, parent(word))).collect::<Vec<_>>().join(" ")
}

fn tags(text: &str) -> String {
    convert(tree(text))
        .unwrap()
        .iter()
        .map(|word| word.xpos.as_deref().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_treebanks_own_files_are_read() {
    let text = "*x*  Copyright (C) 1995 Somebody  *x*\r\n\r\n( (S \r\n    (NP-SBJ-1 (NNS Geese) )\r\n    \
        (VP (VBD flew) (ADVP|PRT=2 (RB|RP off)) (S (NP-SBJ (-NONE- *-1)) (VP (-NONE- *?*)))\r\n      \
        (PRN (-LRB- -LRB-) (NP (CD 1\\/2)) (-RRB- -RRB-))) ))\r\n((INTJ (UH Oh)))";
    let found = trees(text);
    assert_eq!(found.iter().map(|found| found.0).collect::<Vec<_>>(), [3, 7]);
    let first = found[0].1.clone().unwrap().without_traces().unwrap();
    assert_eq!(written(&first), "( (S (NP Geese) (VP flew (ADVP off) (PRN ( (NP 1/2) )))))");
    assert_eq!(convert(tree("( (S (NP (-NONE- *))))")), Err(Discard::Empty));
    assert_eq!(trees("(S\n(NP (NN Rain))\n(VP (VBD fell)))\n(NP (NN Snow)) (NP (NN Hail))").len(), 3);
}

#[test]
fn a_broken_tree_costs_only_itself() {
    let deep = "(X ".repeat(100_000);
    let broken = [
        "(S (NP (NN Rain)\n  (VP (VBD fell)))",
        "(S (NP (NN Rain))))\n  (VP (VBD fell)))",
        "(S (NN) a)",
        &deep,
    ];
    for (open, close) in [("( ", ")"), ("(ROOT ", ")"), ("", "")] {
        for broken in broken {
            let text = ["(NP (NN Snow))", broken, "(NP (NN Hail))"]
                .map(|it| format!("{open}{it}{close}\n"))
                .concat();
            let found: Vec<_> = trees(&text).into_iter().map(|(line, tree)| (line, tree.is_ok())).collect();
            assert_eq!(
                found,
                [(1, true), (2, false), (2 + broken.lines().count(), true)],
                "{open}{broken:.50}"
            );
        }
    }
}

#[test]
fn flat_phrases_are_grouped() {
    let mut flat = tree("(NP (DT a) ($ $) (CD 3) (CD million) (NNP Elm) (NNP Farm) (NN cider) (NN press))");
    groups::group(&mut flat);
    assert_eq!(written(&flat), "(NP a (QPMONEY $ (QP 3 million)) (NPR Elm Farm) (NP* cider press))");
    assert_eq!(
        arcs("(NP (DT the) (JJ old) (NNP Elm) (NNP Farm) (NN cider) (NN press))"),
        "the>press old>press Elm>Farm Farm>press cider>press press>"
    );
}

#[test]
fn slips_are_repaired() {
    assert_eq!(tags("(S (NP (PRP It)) (VP (NNS rains) (PRT (IN on))))"), "PRP VBZ RP");
    assert_eq!(tags("(S (NP (PRP It)) (VP (POS 's) (VP (VBG raining))))"), "PRP VBZ+AUX VBG");
    assert_eq!(arcs("(NN (DT the) (NN gate))"), "the>gate gate>");
}

#[test]
fn each_phrase_has_its_head() {
    assert_eq!(
        arcs(
            "(S (`` ``) (NP (NP (NNP Ann) (POS 's)) (NN goat)) (VP (VBD slept) (PP (IN in) (NP (NP (NNS barns)) \
             (SBAR (WHNP (WDT that)) (S (VP (VBD leaked))))))) (. .))"
        ),
        "``>slept Ann>'s 's>goat goat>slept slept> in>slept barns>in that>barns leaked>that .>slept"
    );
}

#[test]
fn tags_are_refined_in_four_ways() {
    assert_eq!(
        tags(
            "(SBAR (IN that) (S (NP (NP (JJ wet) (NN hay) (NNS bales)) (VP (VBN left) (PP (IN in) (NP (NN rain))))) \
             (VP (VBP have) (VP (VBN been) (ADJP (JJ wet))))))"
        ),
        "IN+COMP JJ+PRE NN+PRE NNS VBN+POST IN NN VBP+AUX VBN JJ"
    );
    assert_eq!(
        ["NN+PRE", "NNG+AUX"].map(unrefined),
        [("NN", Some(Refinement::Premodifier)), ("NNG+AUX", None)]
    );
}

#[test]
fn auxiliaries_point_each_to_the_next() {
    let rest = "(VP (VB have) (VP (VBN been) (VP (VBN fed))) (NP (NN today)))";
    assert_eq!(
        arcs(&format!("(S (NP (NNS Goats)) (VP (MD may) (RB not) {rest}) (. .))")),
        "Goats>fed may>have not>may have>been been>fed fed> today>fed .>fed"
    );
    assert_eq!(
        arcs(&format!("(SQ (MD May) (NP (NNS goats)) {rest})")),
        "May>fed goats>fed have>been been>fed fed> today>fed"
    );
}

fn any_tree() -> impl Strategy<Value = String> {
    let words = [
        "MD can", "VBZ has", "TO to", "VB go", "RB not", "NN hay", "NNP Bo", "CD 2", "$ $", ", ,", "-NONE- *",
    ];
    let labels = vec!["VP", "VP", "VP", "S", "SQ", "NP", "PP", "ODD"];
    let word = prop::sample::select(words.to_vec()).prop_map(|word| format!("({word})"));
    word.prop_recursive(6, 60, 4, move |inner| {
        (prop::sample::select(labels.clone()), prop::collection::vec(inner, 1..5))
            .prop_map(|(label, children)| format!("({label} {})", children.join(" ")))
    })
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_tree_gives_a_projective_one(text in any_tree()) {
        let words = convert(tree(&format!("(S {text} (. .))"))).unwrap();
        let heads: Vec<usize> = words.iter().map(|word| word.head.unwrap().position()).collect();
        prop_assert!(is_tree(&heads) && !crossing_words(&heads).contains(&true), "{heads:?}");
    }
}
