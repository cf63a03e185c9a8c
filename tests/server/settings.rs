//! The settings file, the editor's settings, and model files.

use serde_json::json;

use crate::harness::{BINARY, Editor};
use crate::sentences::{ferry, foreign_treebank, slipped};

#[test]
fn the_editor_overrides_the_file_and_a_broken_file_changes_nothing() {
    let mut editor = Editor::new(&[("treebank-ls.toml", "sensitivity = 'off'")]);
    editor.open("a.conllu", &slipped());
    assert_eq!(editor.codes("a.conllu"), [""; 0]);
    editor.save("treebank-ls.toml", "sensitivity = 'likely");
    editor.is_told("treebank-ls.toml: line 1");
    assert_eq!(editor.codes("a.conllu"), [""; 0]);

    editor.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "treebank-ls": { "sensitivity": "likely" } } }),
    );
    assert_eq!(editor.codes("a.conllu"), ["8 unlikely-head"]);
    editor.configuration = json!({ "sensitivity": "" });
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    editor.comes_to_show("a.conllu", &[]);
    std::fs::remove_file(editor.path("treebank-ls.toml")).unwrap();
    editor.comes_to_show("a.conllu", &["8 unlikely-head"]);
    editor.command("setSensitivity", json!("off"));
    assert_eq!(editor.codes("a.conllu"), [""; 0]);
}

#[test]
fn codes_and_the_scheme_can_be_turned_off() {
    let mut editor =
        Editor::with(&ferry().replace("3\tobj", "3\tthing").replace("# sent_id = harbour-1\n", ""));
    let mut codes = |settings| {
        editor.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
        editor.codes("a.conllu")
    };
    assert_eq!(codes(json!({ "sensitivity": "off" })), ["2 missing-sent-id", "6 unknown-udeprel"]);
    assert_eq!(
        codes(json!({ "treebank-ls.sensitivity": "off", "treebank-ls.disable": ["missing-sent-id"] })),
        ["6 unknown-udeprel"]
    );
    assert_eq!(codes(json!({ "sensitivity": "off", "scheme": "none" })), [""; 0]);
}

#[test]
fn a_model_file_is_followed_and_a_broken_one_leaves_the_last() {
    let mut editor = Editor::new(&[
        ("treebank-ls.toml", "model = 'models/own.model'"),
        ("bank.data", &foreign_treebank(60)),
    ]);
    editor.open("a.conllu", &foreign_treebank(12));
    editor.is_told("no such file");
    assert_eq!(editor.codes("a.conllu"), ["1 model-mismatch"]);

    let arguments = ["train", "bank.data", "--kind", "d", "-o", "trained"];
    assert!(
        std::process::Command::new(BINARY)
            .args(arguments)
            .current_dir(editor.path(""))
            .output()
            .unwrap()
            .status
            .success()
    );
    let model = std::fs::read(editor.path("trained")).unwrap();
    editor.save("models/own.model", &model);
    editor.comes_to_show("a.conllu", &[]);
    editor.save("models/own.model", &model[..model.len() / 2]);
    editor.is_told("truncated");
    assert_eq!(editor.status()["model"]["name"], "models/own.model");
}

#[test]
fn a_file_that_is_not_utf_8_says_so_in_the_editor_too() {
    let text = ferry().replace("ferry", "café");
    let mut editor = Editor::new(&[]);
    editor.save("a.conllu", text.chars().map(|letter| letter as u8).collect::<Vec<_>>());
    editor.open("a.conllu", &text);
    assert_eq!(editor.codes("a.conllu"), ["2 encoding"]);
    editor.save("a.conllu", &text);
    editor.comes_to_show("a.conllu", &[]);
}
