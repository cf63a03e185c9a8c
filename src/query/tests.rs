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
    expect![[r#"
        column 24: expected ‘,’ or ‘]’, not ‘}’
        column 24: expected ‘}’, but the text ends
        column 1: expected pattern, with, without or global, not ‘patern’
        line 2, column 2: expected ‘;’ or ‘}’, not ‘O’
        column 22: ‘X’ is not declared; add a node clause such as X [] to the pattern
        column 16: expected a name, not ‘}’
        column 26: only __id__, length and delta are ordered; numeric features are not supported
        column 20: expected the straight quotation mark ", not “
        column 19: this regex cannot be read: unclosed group
        column 26: expected ‘=’ or ‘<>’, as in 2=*, not ‘]->’
        column 35: a value with a colon needs "quotes" here
        column 24: ‘/’ is not supported in a node clause; write W.ExtPos/upos = "ADV"
        column 19: SUD’s ‘@’ part of a label is not supported
        column 19: Grew’s ‘__out__’ is not supported
        column 44: ‘O’ is not declared; add a node clause such as O [] to the pattern
        column 1: Grew’s ‘strat’ is not supported
        column 27: expected pattern, with, without, global or commands, not ‘}’
        column 38: Grew’s ‘del_node’ is not supported
        column 38: setting form, textform or wordform is not supported
        column 55: this uses an edge after del_edge; delete the edge last
        column 8: a lexicon is not supported"#]]
    .assert_eq(&format!("{said}\n{more}"));
}

#[test]
fn only_changed_cells_are_written_and_deps_follows() {
    let rules = "rule a { pattern { e: V -[obj]-> O } commands { e.label = \"obl:arg\"; O.Case = Dat; O.Alpha = V.lemma[:-1] + \"!\" } }
        rule b { pattern { W [Mine] } commands { del_feat W.Case; W.Mine = C } }
        rule c { pattern { W [upos=DET] } commands { W.upos = DET } }";
    expect![[r#"
        1 We we PRON _ Mine=C 4 nsubj 4:nsubj _
        6 café café NOUN _ Number[psor]=Sing 4 obl:arg 4:obl:arg Alpha=fin!|SpaceAfter=No|Case=Obl|Gloss=bar|Mine=C
    "#]].assert_eq(&rewritten(rules));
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
    expect![[r#"
        ‘the’ (word 5) would have 2 heads
        ‘café’ (word 6) would have no head
        its heads would form a cycle
        it would have 2 roots
        the rule ‘r’ reads W.Tense, which is absent
        the rule ‘r’ never stops making a value longer; add a `without` that its result does not pass
        the rule ‘r’ never stops changing the sentence; add a `without` that its result does not pass
        the rule ‘r’ would write ‘a|b’ into MISC, which cannot hold it"#]]
    .assert_eq(&said.map(|rule| rewritten(&format!("rule r {{ {rule} }}"))).join("\n"));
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
