//! Inconsistencies, the review queue, and keeping an annotation.

use serde_json::{Value, json};

use crate::harness::Editor;
use crate::sentences::{SAMPLE, ferry, slipped, variant};

#[test]
fn the_same_words_annotated_otherwise_are_linked_and_followed() {
    let mut editor =
        Editor::new(&[("treebank-ls.toml", "model = 'en-x'"), ("deep/b.conllu", &ferry().repeat(3))]);
    editor.open("a.conllu", &variant());
    let [found] = &editor.diagnostics("a.conllu")[..] else { panic!("one finding") };
    assert_eq!(
        found["message"],
        "‘dawn’ is attached to ‘harbour’, but to ‘leaves’ (obl) in 3 other places with the same sentence"
    );
    assert_eq!(
        found["data"]["related"],
        json!([9, 20, 31].map(|line| json!({ "file": "deep/b.conllu", "line": line })))
    );

    editor.save("deep/b.conllu", variant().repeat(3));
    editor.comes_to_show("a.conllu", &[]);
    editor.open("c.conllu", &ferry());
    assert_eq!(editor.codes("c.conllu"), ["9 inconsistent"]);
    editor.act("c.conllu", "$07\tdawn", "Attach ‘dawn’ to ‘harbour’ (nmod");
    assert_eq!((editor.codes("c.conllu").len(), editor.text("c.conllu")), (0, variant().as_str()));
}

#[test]
fn unreviewed_and_ignored_sentences_are_no_evidence() {
    let unreviewed = ferry().replace("# text", "# unreviewed = en\n# text").repeat(3);
    let files = [
        ("treebank-ls.toml", "model = 'en-x'"),
        (".gitignore", "old/"),
        ("old/b.conllu", &ferry().repeat(3)),
        ("c.conllu", &unreviewed),
    ];
    let mut editor = Editor::new(&files);
    editor.open("a.conllu", &variant());
    assert_eq!(editor.codes("a.conllu"), [""; 0]);
}

/// Asks again for as long as the server says that it is still checking.
fn next_error(editor: &mut Editor, argument: &Value) -> Value {
    loop {
        match editor.try_command("nextError", argument.clone()) {
            Ok(next) => return next,
            Err(message) => assert!(message.starts_with("Still checking"), "{message}"),
        }
    }
}

#[test]
fn the_queue_finishes_the_open_file_and_then_goes_on_by_confidence() {
    let (three, one) = (&SAMPLE[ferry().len()..], slipped());
    for (open, closed, count) in [(three, &*one, 3), (&*one, three, 1)] {
        let mut editor = Editor::new(&[("closed.conllu", closed)]);
        editor.open("a.conllu", open);
        let round: Vec<Value> = (0..4).map(|_| next_error(&mut editor, &Value::Null)).collect();
        for (name, doubts) in [("a.conllu", &round[..count]), ("closed.conllu", &round[count..])] {
            assert!(doubts.iter().all(|next| next["uri"] == editor.uri(name)), "{round:?}");
            assert!(doubts.is_sorted_by(|a, b| a["confidence"].as_f64() >= b["confidence"].as_f64()));
        }
        editor.until(|editor| {
            editor
                .logged("window/showDocument")
                .last()
                .is_some_and(|shown| shown["selection"] == round[3]["range"])
        });
        assert_eq!(next_error(&mut editor, &Value::Null)["range"], round[0]["range"]);
    }
}

#[test]
fn the_queue_starts_in_the_document_that_is_named() {
    let mut editor = Editor::new(&[]);
    editor.open("a.conllu", &slipped());
    editor.open("b.conllu", &SAMPLE[ferry().len()..]);
    let named = json!({ "uri": editor.uri("a.conllu") });
    assert_eq!(next_error(&mut editor, &named)["uri"], named["uri"]);
}

#[test]
fn there_is_no_doubt_only_once_all_is_checked() {
    let mut editor = Editor::new(&[("closed.conllu", &slipped())]);
    editor.open("a.conllu", &ferry());
    assert_eq!(next_error(&mut editor, &Value::Null)["uri"], editor.uri("closed.conllu"));
    editor.open("closed.conllu", &ferry());
    assert_eq!(next_error(&mut editor, &Value::Null), Value::Null);
}

#[test]
fn a_kept_annotation_stays_silent_until_it_changes() {
    let mut editor = Editor::new(&[(".git/HEAD", "")]);
    editor.open("a.conllu", &slipped());
    editor.act("a.conllu", "$06\tat", "Keep as annotated");
    assert_eq!(editor.codes("a.conllu"), [""; 0]);
    assert_eq!(editor.read(".gitattributes"), "treebank-ls.kept merge=union\n");

    editor.restart();
    editor.open("moved.conllu", &(SAMPLE.split_inclusive("\n\n").nth(3).unwrap().to_owned() + &slipped()));
    editor.command("switchModel", json!("en-c"));
    assert!(!editor.codes("moved.conllu").contains(&"20 unlikely-head".to_owned()));
    editor.command("switchModel", json!("en"));
    editor.replace("moved.conllu", "2\tcase", "3\tcase");
    assert_eq!(editor.codes("moved.conllu"), ["20 unlikely-head"]);
    editor.replace("moved.conllu", "3\tcase", "2\tcase");
    assert_eq!(editor.codes("moved.conllu"), [""; 0]);
    std::fs::remove_file(editor.path("treebank-ls.kept")).unwrap();
    editor.comes_to_show("moved.conllu", &["20 unlikely-head"]);
}

#[test]
fn one_decision_is_one_warning_and_one_fix() {
    let text = crate::sentences::rows(
        "# sent_id = 1
         # text = The old house is very cold .
         1 The the DET DT Definite=Def|PronType=Art 3 det _ _
         2 old old ADJ JJ Degree=Pos 3 amod _ _
         3 house house NOUN NN Number=Sing 4 nsubj _ _
         4 is be AUX VBZ Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin 0 root _ _
         5 very very ADV RB _ 6 advmod _ _
         6 cold cold ADJ JJ Degree=Pos 4 xcomp _ _
         7 . . PUNCT . _ 4 punct _ _",
    );
    let mut editor = Editor::with(&text);
    editor.save("a.conllu", &text);
    let checked = editor.checked(".", "a.conllu");
    let leaders: Vec<_> = checked.iter().map(|record| record["part_of"].as_u64()).collect();
    assert_eq!(leaders, [Some(6), Some(6), None, Some(6)]);
    editor.diagnostics("a.conllu");
    let mut target = editor.target("a.conllu", "6\t$0cold");
    (target["column"], target["value"], target["whole"]) = (json!("HEAD"), json!("0"), json!(true));
    editor.command("setCell", target);
    let arcs = crate::sentences::arcs(editor.text("a.conllu"));
    assert!(
        arcs.contains("3 house 6 nsubj\n4 is 6 cop\n5 very 6 advmod\n6 cold 0 root\n7 . 6 punct"),
        "{arcs}"
    );
}
