use expect_test::expect;
use proptest::prelude::*;

use super::invariants::{SAMPLE, check_text};
use super::*;
use crate::conll::{Dialect, Sentence, apply};

fn sentence(rows: &str) -> Sentence {
    let line = |line: &str| if line.starts_with('#') { line.to_owned() } else { line.replace(' ', "\t") };
    Sentence::parse(&rows.lines().map(|row| line(row.trim()) + "\n").collect::<String>(), &Dialect::default())
}

/// The IDs of each match's nodes.
fn found_in(sentence: &Sentence, layer: Layer, request: &str) -> String {
    let request = Request::parse(request).unwrap();
    let names = FeatsNames::in_file(sentence.source(), sentence.dialect(), request.features());
    let graph = Graph::new(sentence, layer, &names).unwrap();
    let ids = |found: &Match| found.nodes.iter().map(|&node| graph.id(node)).collect::<Vec<_>>().join(",");
    request.matches(&graph, &Budget::for_search()).unwrap().iter().map(ids).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (request, expected) in cases {
        assert_eq!(found_in(&sentence(SAMPLE), Layer::Basic, request), *expected, "{request}");
    }
}

fn rewritten(rules: &str) -> String {
    let (sentence, names) = (sentence(SAMPLE), FeatsNames::default());
    match Rules::parse(rules).unwrap().rewrite(&Graph::new(&sentence, Layer::Basic, &names).unwrap()) {
        Ok(edits) => {
            let new = apply(sentence.source(), &edits);
            let changed = new.lines().filter(|line| sentence.source().lines().all(|old| old != *line));
            changed.map(|line| line.replace('\t', " ") + "\n").collect()
        }
        Err(cause) => cause.to_string(),
    }
}

#[test]
fn shorthands() {
    check(&[
        ("café", "6"),
        ("cafe\u{301}", "6"),
        ("n't", "3"),
        (".", "7"),
        ("\"the\"", "5"),
        ("find the", "4,5"),
        ("lemma=can", "2"),
        ("upos=PRON|DET, PronType=Art", "5"),
        ("deprel=obj", "6,4"),
        ("V -[obj]-> O", "4,6"),
    ]);
}

#[test]
fn misc_hides_behind_feats() {
    check(&[
        ("pattern { W [Case] }", "1"),
        ("pattern { W [__MISC__Case=Obl] }", "6"),
        ("pattern { W [Mine=B] }", ""),
        ("pattern { W [__MISC__Mine=B] }", "6"),
        ("pattern { W [Gloss] }", "6"),
        ("pattern { W [__RAW_MISC__=\"odd|Gloss=it\"] }", "5"),
        ("pattern { W [Number__psor=Sing] }", "6"),
        ("pattern { W [textform=\"can't\"|\"_\"] }", "2 3"),
    ]);
}

#[test]
fn regexes_match_whole_values_by_characters() {
    check(&[
        ("form=/caf./", "6"),
        ("form=/CAFÉ/i", "6"),
        ("form=/c|ca/", "2"),
        ("form=/[[&~]|\\</", ""),
        (r#"form=re"\(ca\|th\)e?""#, "2 5"),
        (r#"form=re"(ca|th)""#, ""),
        (r#"form=re"[]\.]""#, "7"),
        (r#"form=re"cax+?""#, "2"),
    ]);
}

#[test]
fn a_cycle_is_searched_like_any_graph() {
    let cyclic = sentence("1 a _ X _ _ 2 dep _ _\n2 b _ X _ _ 1 dep _ _\n3 c _ X _ _ 0 root _ _");
    let found = |request| found_in(&cyclic, Layer::Basic, request);
    assert_eq!(found("global { is_cyclic; is_not_forest; is_not_tree } pattern { A -[root]-> B }"), "0,3");
    assert_eq!(found("pattern { A [upos]; B []; A ->> B }"), "1,2 2,1");
}

#[test]
fn each_enhanced_edge_makes_a_match() {
    let found =
        |layer| found_in(&sentence(SAMPLE), layer, "pattern { V [lemma=find]; O [lemma=café]; V -> O }");
    assert_eq!([found(Layer::Basic), found(Layer::Enhanced)], ["4,6", "4,6 4,6"]);
}

#[test]
fn a_request_that_explodes_is_stopped() {
    let long = sentence(&(1..=60).map(|id| format!("{id} a _ X _ _ 0 dep _ _\n")).collect::<String>());
    let (names, request) = (FeatsNames::default(), Request::parse("A []; B []; C []; D []; E []").unwrap());
    let graph = Graph::new(&long, Layer::Basic, &names).unwrap();
    assert_eq!(request.count(&graph, &Budget::for_typing()), Err(Explosion));
}

#[test]
fn mistakes_are_placed_and_say_what_was_expected() {
    let requests = [
        "pattern { W [upos=VERB }",
        "pattern { W [upos=VERB]",
        "patern { W [] }",
        "pattern { V -[obj]-> O\n O [] }",
        "pattern { V []; V << X }",
        "pattern { V -> }",
        "pattern { W []; W.Person < 3 }",
        "pattern { W [lemma=“go”] }",
        "pattern { W [form=/(a/] }",
        "pattern { e: V -[1=obl, 2]-> O }",
        "pattern { e: V -> O; e.label = obl:agent }",
        "pattern { W [ExtPos=ADV/upos=ADV] }",
        "pattern { V -[comp@x]-> O }",
        "pattern { W []; W.__out__ = 2 }",
        "pattern { V [] } with { V -> O } without { O.Case }",
    ];
    let rules = [
        "strat main { Onf(a) }",
        "rule a { pattern { W [] } }",
        "rule a { pattern { W [] } commands { del_node W } }",
        "rule a { pattern { W [] } commands { W.form = x } }",
        "rule a { pattern { e: V -> W } commands { del_edge e; W.A = e.1 } }",
        "rule a (lex from \"x\") { }",
    ];
    let said = requests.map(|text| Request::parse(text).unwrap_err().placed(text)).join("\n");
    let more = rules.map(|text| Rules::parse(text).unwrap_err().placed(text)).join("\n");
    expect![[""]].assert_eq(&format!("{said}\n{more}"));
}

#[test]
fn only_changed_cells_are_written_and_deps_follows() {
    let rules = "rule a { pattern { e: V -[obj]-> O } commands { e.label = \"obl:arg\"; O.Case = Dat; O.Alpha = V.lemma[:-1] + \"!\" } }
        rule b { pattern { W [Mine] } commands { del_feat W.Case; W.Mine = C } }
        rule c { pattern { W [upos=DET] } commands { W.upos = DET } }";
    expect![[""]].assert_eq(&rewritten(rules));
}

#[test]
fn rules_that_go_wrong_change_nothing() {
    let said = [
        "pattern { V -[obj]-> O; D [upos=DET] } commands { add_edge V -[dep]-> D }",
        "pattern { e: V -[obj]-> O } commands { del_edge e }",
        "pattern { e: V -[obj]-> O; O -[det]-> D } commands { del_edge e; add_edge D -[obj]-> O }",
        "pattern { Z [!upos]; e: V -[obj]-> O } commands { del_edge e; add_edge Z -[root]-> O }",
        "pattern { W [upos=DET] } commands { W.lemma = W.Tense }",
        "pattern { W [upos=DET] } commands { W.lemma = W.lemma + W.lemma }",
        "pattern { A [upos=DET|NOUN]; B [upos=DET|NOUN]; A < B } commands { A.xpos = A.upos; A.upos = B.upos; B.upos = A.xpos }",
        "pattern { W [upos=NOUN] } commands { W.Gloss = \"a|b\" }",
    ];
    expect![[""]].assert_eq(&said.map(|rule| rewritten(&format!("rule r {{ {rule} }}"))).join("\n"));
}

#[test]
fn a_correction_becomes_the_rule_that_repeats_it() {
    let old = sentence(SAMPLE);
    for (from, to, word) in [
        ("4\tobj\t4:obj", "4\tiobj\t4:iobj", 6),
        ("the\tDET\t_\tPronType=Art", "the\tPRON\t_\tDefinite=Def", 5),
        ("6\tdet\t6:det", "4\tdep\t4:dep", 5),
    ] {
        let new = Sentence::parse(&old.source().replace(from, to), old.dialect());
        let rules =
            Rules::parse(&same_correction(old.words(), new.words(), crate::conll::WordId(word)).unwrap());
        let edits = rules.unwrap().rewrite(&Graph::new(&old, Layer::Basic, &FeatsNames::default()).unwrap());
        assert_eq!(apply(old.source(), &edits.unwrap()), new.source());
    }
}

const PIECES: &str = r#"pattern with without global commands rule { } [ ] ( ) ; , : . | = <> < > << >> >< ->> -> -[ ]-> =[ ]=> ==> ! * ^ + # / % " \ V O e f W$ 1 2 -1 label delta length meta __id__ upos lemma Case obj é re"a\|b" re"[ /a+/i "x" is_tree del_edge add_edge del_feat shift"#;
const SOUND: [&str; 3] = [
    r#"pattern { e : V -[ 1 = obj , ! 2 ]-> O ; O [ Case , ] | [ form = /c.*/ ] ; V << O ; delta ( V , O ) > 1 } without { O -> * }"#,
    r#"global { is_tree ; text = re".*" } pattern { e : V -> O ; f : O -> W$ ; e <> f ; V . upos <> O . upos } with { V ->> O }"#,
    r#"rule r { pattern { e : V -[ obj ]-> O } commands { O . lemma = V . form [ : -1 ] + "x" ; del_edge e ; shift V =[ ^ obj ]=> O ; add_edge f : O -> V ; f . label = obj } }"#,
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(14), failure_persistence: None, ..ProptestConfig::with_cases(3000)
    })]

    /// Sound texts with a few tokens replaced get far enough to be run.
    #[test]
    fn any_text_is_run_or_is_refused_at_a_place_in_it(
        sound in proptest::sample::select(&SOUND[..]),
        changes in proptest::collection::vec((any::<proptest::sample::Index>(), any::<proptest::sample::Index>(), 0..3), 0..4),
    ) {
        let (mut tokens, pieces): (Vec<&str>, Vec<&str>) = (sound.split(' ').collect(), PIECES.split(' ').collect());
        for (place, piece, kind) in changes {
            let place = place.index(tokens.len());
            tokens.splice(place..place + usize::from(kind > 0), (kind < 2).then(|| *piece.get(&pieces)));
        }
        check_text(&tokens.join(" "));
        check_text(&tokens.concat());
    }
}
