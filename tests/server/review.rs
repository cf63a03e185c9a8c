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

#[test]
fn the_queue_goes_through_the_workspace_by_confidence() {
    let mut editor = Editor::new(&[("closed.conllu", &SAMPLE[ferry().len()..])]);
    editor.open("a.conllu", &slipped());
    editor.until(|editor| {
        editor.command("nextError", Value::Null)["remaining"] == 0
            && editor.command("nextError", Value::Null)["remaining"] == 3
    });
    let round: Vec<Value> = (0..7).map(|_| editor.command("nextError", Value::Null)).skip(3).collect();
    assert!(round.is_sorted_by(|a, b| a["confidence"].as_f64() >= b["confidence"].as_f64()));
    assert_eq!(round.iter().filter(|next| next["uri"] == editor.uri("closed.conllu")).count(), 3);
    editor.until(|editor| {
        editor
            .logged("window/showDocument")
            .last()
            .is_some_and(|shown| shown["selection"] == round[3]["range"])
    });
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
