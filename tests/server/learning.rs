//! Learning from the workspace's own treebank.

use serde_json::{Value, json};

use crate::harness::Editor;
use crate::sentences::foreign_treebank;

fn progress(editor: &Editor, kind: &str) -> Vec<Value> {
    let learning = editor
        .logged("$/progress")
        .into_iter()
        .filter(|progress| progress["token"].as_str().unwrap().contains("learning"));
    learning.filter(|progress| progress["value"]["kind"] == kind).cloned().collect()
}

#[test]
fn the_learned_model_finds_a_slip_is_cached_and_is_refreshed_on_saving() {
    let text = foreign_treebank(150).replacen("3\tamod", "5\tamod", 1);
    let mut editor = Editor::new(&[("a.conllu", &text), ("treebank-ls.toml", "disable = ['inconsistent']")]);
    editor.open("a.conllu", &text);
    assert_eq!(editor.codes("a.conllu"), ["1 model-mismatch"]);
    editor.act("a.conllu", "$0# sent_id", "Learn from my treebank");
    editor.is_told("from 150 sentences");
    assert_eq!(editor.codes("a.conllu"), ["4 unlikely-head"]);
    assert_eq!(editor.read(".treebank-ls/.gitignore"), "*\n");

    editor.restart();
    editor.open("a.conllu", &text);
    assert_eq!(
        (editor.codes("a.conllu"), editor.status()["model"]["name"].take()),
        (vec!["4 unlikely-head".into()], json!("workspace"))
    );
    let cached = |editor: &Editor| std::fs::read(editor.path(".treebank-ls/workspace.model")).unwrap();
    let before = cached(&editor);
    editor.replace("a.conllu", "5\tamod", "3\tamod");
    editor.notify("textDocument/didSave", json!({ "textDocument": { "uri": editor.uri("a.conllu") } }));
    editor.until(|editor| cached(editor) != before);
}

#[test]
fn learning_shows_progress_and_can_be_cancelled() {
    let mut editor =
        Editor::new(&[("a.conllu", &foreign_treebank(30_000)), ("treebank-ls.toml", "sensitivity = 'off'")]);
    editor.command("learn", Value::Null);
    editor.until(|editor| !progress(editor, "begin").is_empty());
    let begun = progress(&editor, "begin").remove(0);
    assert_eq!(begun["value"]["cancellable"], true);
    editor.notify("window/workDoneProgress/cancel", json!({ "token": begun["token"] }));
    editor.until(|editor| !progress(editor, "end").is_empty());
    assert_eq!(editor.status()["model"]["name"], "en");
    assert!(!editor.path(".treebank-ls").exists());
}

#[test]
fn unreviewed_sentences_teach_nothing() {
    let mut editor =
        Editor::new(&[("a.conllu", &foreign_treebank(60).replace("# text", "# unreviewed = en\n# text"))]);
    editor.command("learn", Value::Null);
    editor.is_told("no sentence to learn from");
}
