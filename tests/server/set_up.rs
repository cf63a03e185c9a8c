//! A text in a language that the model does not fit.

use serde_json::{Value, json};

use crate::harness::Editor;

const SPANISH: &str = "Mi abuela guarda las llaves del granero.\n";

fn whole(editor: &mut Editor, command: &str, name: &str) -> Result<Value, String> {
    editor.try_command(command, json!({ "uri": editor.uri(name) }))
}

/// On a machine where `multi` is not installed.
fn offline() -> Editor {
    let mut editor = Editor::new(&[(".cache/empty", ""), ("a.txt", SPANISH)]);
    editor.restart();
    editor.open("a.txt", SPANISH);
    editor
}

#[test]
fn the_offer_names_the_language_and_the_download() {
    let mut editor = offline();
    let offer = whole(&mut editor, "offer", "a.txt").unwrap();
    let message = offer["message"].as_str().unwrap();
    assert!(message.starts_with("This looks like Spanish. Set it up?") && message.contains("1.1 GB"));
    assert_eq!(offer["language"], "es");
    editor.open("b.txt", "My grandmother keeps the keys of the barn.\n");
    assert_eq!(whole(&mut editor, "offer", "b.txt"), Ok(Value::Null));
    assert!(!editor.path("treebank-ls.toml").exists());
}

#[test]
fn a_model_that_does_not_fit_never_writes() {
    let mut editor = offline();
    whole(&mut editor, "convertToConllu", "a.txt").unwrap();
    let tokens = editor.read("a.conllu");
    assert!(
        tokens.contains("6-7\tdel\t") && tokens.contains("\n7\tel\t_\t_\t_\t_\t_\t_\t_\t_\n"),
        "{tokens}"
    );
    editor.open("a.conllu", &tokens);
    assert_eq!(editor.hinted("a.conllu"), tokens);
    let mut target = editor.target("a.conllu", "$02\tabuela");
    for command in ["acceptWord", "acceptSentence", "reparse"] {
        assert!(editor.try_command(command, target.clone()).unwrap_err().contains("does not fit"));
    }
    assert!(editor.try_command("acceptAndNext", target.clone()).unwrap_err().contains("‘Mi’ has no head"));
    (target["column"], target["value"]) = ("UPOS".into(), "NOUN".into());
    editor.command("setCell", target);
    let row = "abuela\t_\tNOUN\t_\t_\t_\t_\t_\tPinned=UPOS";
    assert_eq!(editor.text("a.conllu"), tokens.replace("abuela\t_\t_\t_\t_\t_\t_\t_\t_", row));
}

#[test]
fn nothing_is_set_up_in_a_folder_that_is_not_trusted() {
    let mut editor = offline();
    editor.options["trusted"] = false.into();
    editor.restart();
    editor.open("a.txt", SPANISH);
    assert_eq!(whole(&mut editor, "offer", "a.txt"), Ok(Value::Null));
    assert!(whole(&mut editor, "setUp", "a.txt").unwrap_err().contains("does not trust"));
}

#[test]
#[ignore = "needs `models install multi`"]
fn setting_up_writes_the_settings_and_the_text_is_then_parsed() {
    let mut editor = Editor::new(&[("a.txt", SPANISH), ("treebank-ls.toml", "# Ours\nhints = 'gaps'\n")]);
    editor.open("a.txt", SPANISH);
    assert_eq!(whole(&mut editor, "setUp", "a.txt").unwrap()["title"], "Set up Spanish");
    assert_eq!(
        editor.read("treebank-ls.toml"),
        "# Ours\nlanguage = \"es\"\nbase = \"multi\"\nhints = 'gaps'\n"
    );
    whole(&mut editor, "convertToConllu", "a.txt").unwrap();
    let parsed = editor.read("a.conllu");
    assert!(parsed.contains("# unreviewed = multi (") && parsed.contains("\t3\tnsubj\t"), "{parsed}");
    assert_eq!(whole(&mut editor, "offer", "a.txt"), Ok(Value::Null));
}
