//! Hints, proposals, hover, completion, navigation and surgery in a treebank.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::harness::Editor;
use crate::sentences::{SAMPLE, arcs, ferry, rows, slipped};

fn bare() -> String {
    rows(
        "# sent_id = 1
         # text = The dog sleeps
         1 The the DET DT _ _ _ _ _
         2 dog dog NOUN NN _ _ _ _ _
         3 sleeps sleep VERB VBZ _ _ _ _ _",
    )
}

#[test]
fn hints_show_heads_as_words_and_proposals_adapt_to_a_decision() {
    let mut editor = Editor::with(&bare());
    expect![[r#"
        # sent_id = 1
        # text = The dog sleeps
        1 The _{2 dog} _{det}
        2 dog _{3 sleeps} _{nsubj}
        3 sleeps _{0 root} _{root}
    "#]]
    .assert_eq(&arcs(&editor.hinted("a.conllu")));
    assert_eq!(editor.codes("a.conllu"), ["3 gap"]);
    editor.replace("a.conllu", "NN\t_\t_", "NN\t_\t0");
    let hinted = editor.hinted("a.conllu");
    assert!(hinted.contains("NN\t_\t0{root}") && hinted.contains("VBZ\t_\t_{2 dog}"), "{hinted}");
}

#[test]
fn a_whole_tree_from_the_model_is_unreviewed_until_marked() {
    let mut editor = Editor::with(&bare());
    editor.act("a.conllu", "$01\tThe", "Accept the proposals for this sentence");
    expect![[r#"
        # sent_id = 1
        # text = The dog sleeps
        # unreviewed = en
        1 The 2 det
        2 dog 3 nsubj
        3 sleeps 0 root
    "#]]
    .assert_eq(&arcs(editor.text("a.conllu")));
    let accepted = editor.text("a.conllu").to_owned();
    editor.act("a.conllu", "$0# text", "Mark reviewed");
    assert_eq!(editor.text("a.conllu"), accepted.replace("# unreviewed = en\n", ""));
    editor.replace("a.conllu", "2\tdet", "3\tobj");
    editor.act("a.conllu", "$01\tThe", "Reparse sentence");
    assert_eq!(editor.text("a.conllu"), accepted);
}

#[test]
fn proposals_are_accepted_for_a_word_or_a_selection() {
    let mut editor = Editor::with(&(bare() + &bare().replace("= 1", "= 2")));
    editor.act("a.conllu", "$01\tThe", "Accept the proposal for ‘The’: head ‘dog’ (det)");
    assert_eq!(
        editor.text("a.conllu"),
        (bare() + &bare().replace("= 1", "= 2")).replacen("DT\t_\t_\t_", "DT\t_\t2\tdet", 1)
    );
    let actions = editor.actions_in("a.conllu", editor.whole_range("a.conllu"));
    editor.take(&actions, "Accept the proposals for 2 sentences");
    expect![[r#"
        # sent_id = 1
        # text = The dog sleeps
        1 The 2 det
        2 dog 3 nsubj
        3 sleeps 0 root

        # sent_id = 2
        # text = The dog sleeps
        # unreviewed = en
        1 The 2 det
        2 dog 3 nsubj
        3 sleeps 0 root
    "#]]
    .assert_eq(&arcs(editor.text("a.conllu")));
}

#[test]
fn a_whole_long_buffer_gets_hints_around_the_user() {
    let mut editor = Editor::with(&(ferry().repeat(400) + &bare()));
    let hinted = editor.hinted("a.conllu");
    assert!(
        hinted.starts_with(&ferry()[..40])
            && hinted[..400].contains("{ferry}")
            && !hinted.contains("{2 dog}")
    );
    let refreshes = editor.logged("workspace/inlayHint/refresh").len();
    editor.ask("textDocument/documentHighlight", "a.conllu", "$02\tdog");
    editor.until(|editor| editor.logged("workspace/inlayHint/refresh").len() > refreshes);
    assert!(editor.hinted("a.conllu").contains("{2 dog}"));
}

#[test]
fn hover_shows_the_family_the_alternatives_and_the_tree() {
    let mut editor = Editor::with(&slipped());
    let hover = editor.ask("textDocument/hover", "a.conllu", "2\tfer$0ry");
    let doubted = editor.ask("textDocument/hover", "a.conllu", "6\ta$0t");
    assert!(
        doubted["contents"]["value"].as_str().unwrap().contains("Other heads: **dawn** (7) case"),
        "{doubted}"
    );
    let parts: Vec<&str> = hover["contents"]["value"].as_str().unwrap().split("\n\n").collect();
    assert!(parts[1].starts_with("Head: **leaves** (3) nsubj, ") && parts[3].starts_with("```"), "{parts:?}");
    expect![[r#"
        **ferry** (2) · ferry · NOUN · Number=Sing
        Dependents: **The** (1) det; **at** (6) case
        ```text
          ┌───> det   1 The
        ┌─┼───> nsubj 2 ferry <
        ├─┼───* root  3 leaves
        │ │ ┌─> det   4 the
        ├─┼─┴─> obj   5 harbour
        │ └───> case  6 at (!)
        ├─────> obl   7 dawn
        └─────> punct 8 .
        ```"#]]
    .assert_eq(&[parts[0], parts[2], parts[3]].join("\n"));
}

#[test]
fn the_tree_is_data_for_a_panel() {
    let mut editor = Editor::with(SAMPLE);
    let tree = editor.ask("treebank-ls/tree", "a.conllu", "$07\tcold");
    assert_eq!(
        (&tree["sentId"], &tree["cursor"], &tree["rightToLeft"]),
        (&json!("harbour-3"), &json!(7), &json!(false))
    );
    assert_eq!(tree["tokens"], json!([{ "first": 3, "last": 4, "form": "doesn't" }]));
    assert_eq!((&tree["words"][6]["head"], &tree["words"][6]["doubts"][0]["head"]), (&json!(2), &json!(8)));
    editor.open("b.conllu", &rows("1 كىتاب _ NOUN _ _ _ _ _ _"));
    let tree = editor.ask("treebank-ls/tree", "b.conllu", "$01");
    assert_eq!(
        (&tree["rightToLeft"], &tree["words"][0]["proposed"]),
        (&json!(true), &json!(["head", "deprel"]))
    );
}

#[test]
fn completion_is_ranked_and_works_in_a_half_typed_row() {
    let first = |text: &str, around: &str| {
        let mut editor = Editor::with(text);
        let item = editor.ask("textDocument/completion", "a.conllu", around)["items"][0].take();
        let replaced = editor.slice("a.conllu", &item["textEdit"]["range"]);
        format!(
            "{replaced} > {} ({})",
            item["textEdit"]["newText"].as_str().unwrap(),
            item["label"].as_str().unwrap()
        )
    };
    assert_eq!(first(&slipped(), "_\t$02\tcase"), "2 > 7 (7 dawn)");
    assert_eq!(first(&ferry().replace("3\tnsubj", "3\tns"), "3\tns$0\t"), "ns > nsubj (nsubj)");
    assert_eq!(first(&ferry().replace("\tADP\tIN\t_\t7\tcase\t_\t_", "\t"), "6\tat\tat\t$0"), " > ADP (ADP)");
    assert_eq!(first(&ferry().replace("\tleave\t", "\t_\t"), "leaves\t$0_"), "_ > leave (leave)");
    assert_eq!(first(&ferry().replacen("Number=Sing", "_", 1), "NN\t$0_"), "_ > Number=Sing (Number=Sing)");
}

#[test]
fn navigation_follows_the_arcs() {
    let mut editor = Editor::with(SAMPLE);
    let mut words = |method: &str| {
        let found = editor.ask(&format!("textDocument/{method}"), "a.conllu", "7\tda$0wn");
        let found = found.as_array().cloned().unwrap_or(vec![found]);
        found.iter().map(|place| editor.slice("a.conllu", &place["range"])).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        [words("definition"), words("references"), words("documentHighlight")],
        ["leaves", "at", "dawn leaves at"]
    );

    let document = json!({ "textDocument": { "uri": editor.uri("a.conllu") } });
    let symbols = editor.request("textDocument/documentSymbol", document.clone());
    assert_eq!(
        (&symbols[1]["name"], &symbols[1]["detail"]),
        (&json!("harbour-2"), &json!("We watched the boats with a telescope."))
    );
    assert_eq!(
        editor.request("textDocument/foldingRange", document)[1],
        json!({ "startLine": 11, "endLine": 20 })
    );
}

#[test]
fn semantic_tokens_colour_the_columns() {
    let mut editor = Editor::spawn(&[]);
    let legend =
        editor.initialize(json!({}))["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"].take();
    editor.open("a.conllu", &rows("# text = 😀\n1 😀 _ SYM _ A=b 0 root 0:root _"));
    let tokens = editor.request(
        "textDocument/semanticTokens/full",
        json!({ "textDocument": { "uri": editor.uri("a.conllu") } }),
    );
    let (mut line, mut column, mut seen) = (0, 0, Vec::new());
    for token in serde_json::from_value::<Vec<usize>>(tokens["data"].clone()).unwrap().chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let range = json!({ "start": { "line": line, "character": column }, "end": { "line": line, "character": column + token[2] } });
        seen.push(format!(
            "{}:{}",
            editor.slice("a.conllu", &range).trim(),
            legend[token[3]].as_str().unwrap()
        ));
    }
    expect!["#:comment text:property 😀:string 1:number 😀:string SYM:type A:property b:enumMember 0:number root:function 0:root:macro"].assert_eq(&seen.join(" "));
}

/// Takes each action in turn, and then checks that no rule is broken.
fn check_surgery(steps: &[(&str, &str)], expected: Expect) {
    let two = rows(
        "# sent_id = a
         # text = Seabirds sleep
         1 Seabirds seabird NOUN _ _ 2 nsubj _ _
         2 sleep sleep VERB _ _ 0 root _ _

         # sent_id = b
         # text = Cats hunt
         1 Cats cat NOUN _ _ 2 nsubj _ _
         2 hunt hunt VERB _ _ 0 root _ _",
    );
    let mut editor = Editor::with(&two);
    for (around, title) in steps {
        editor.act("a.conllu", around, title);
    }
    expected.assert_eq(&arcs(editor.text("a.conllu")));
    let errors: Vec<Value> =
        editor.diagnostics("a.conllu").into_iter().filter(|found| found["severity"] == 1).collect();
    assert_eq!(errors, [Value::Null; 0]);
}

#[test]
fn words_and_tokens_are_operated_on() {
    check_surgery(
        &[
            ("1\tSea$0birds", "Split word into ‘Sea’ and ‘birds’"),
            ("$01\tSea", "Make a multiword token"),
            ("$01\tCats", "Delete word"),
        ],
        expect![[r#"
            # sent_id = a
            # text = Seabirds sleep
            1-2 Seabirds _ _
            1 Sea 3 nsubj
            2 birds 1 dep
            3 sleep 0 root

            # sent_id = b
            # text = hunt
            1 hunt 0 root
        "#]],
    );
    check_surgery(
        &[("1\tSea$0birds", "Split word"), ("$01\tSea", "Merge words"), ("$01\tCats", "Insert a word after")],
        expect![[r#"
            # sent_id = a
            # text = Seabirds sleep
            1 Seabirds 2 nsubj
            2 sleep 0 root

            # sent_id = b
            # text = Cats _ hunt
            1 Cats 3 nsubj
            2 _ 1 dep
            3 hunt 0 root
        "#]],
    );
}

#[test]
fn sentences_are_joined_and_split() {
    check_surgery(
        &[("$02\tsleep", "Join with the next sentence")],
        expect![[r#"
        # sent_id = a
        # text = Seabirds sleep Cats hunt
        1 Seabirds 2 nsubj
        2 sleep 0 root
        3 Cats 4 nsubj
        4 hunt 2 parataxis
    "#]],
    );
    check_surgery(
        &[("$02\tsleep", "Join with the next"), ("$03\tCats", "Split sentence before ‘Cats’")],
        expect![[r#"
            # sent_id = a
            # text = Seabirds sleep
            1 Seabirds 2 nsubj
            2 sleep 0 root

            # sent_id = a-2
            # text = Cats hunt
            1 Cats 2 nsubj
            2 hunt 0 root
        "#]],
    );
}

#[test]
fn rows_typed_in_by_hand_are_renumbered() {
    let mut editor = Editor::with(&bare().replace("DT\t_\t_\t_", "DT\t_\t2\tdet"));
    editor.replace("a.conllu", "2\tdog", "1\told\told\tADJ\tJJ\t_\t2\tamod\t_\t_\n2\tdog");
    editor.act("a.conllu", "$01\told", "Renumber");
    expect![[r#"
        # sent_id = 1
        # text = The old dog sleeps
        1 The 3 det
        2 old 3 amod
        3 dog _ _
        4 sleeps _ _
    "#]]
    .assert_eq(&arcs(editor.text("a.conllu")));
}

#[test]
fn a_word_becomes_a_token_of_other_words() {
    let mut editor =
        Editor::with(&rows("# text = du pain\n1 du _ ADP _ _ 2 case _ _\n2 pain _ NOUN _ _ 0 root _ _"));
    let mut target = editor.target("a.conllu", "$01\tdu");
    target["forms"] = json!(["de", "le"]);
    editor.command("makeToken", target);
    expect![[r#"
        # text = du pain
        1-2 du _ _
        1 de 3 case
        2 le 3 dep
        3 pain 0 root
    "#]]
    .assert_eq(&arcs(editor.text("a.conllu")));
}
