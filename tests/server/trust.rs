//! What the server may write.

use serde_json::{Value, json};

use crate::harness::Editor;
use crate::sentences::{foreign_treebank, slipped};

const TEXT: &str = "The dog laughed.\n";

fn names_in(folder: &std::path::Path) -> Vec<String> {
    let mut names: Vec<String> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Each command that writes a file beside a document, and what it answers.
fn writes(editor: &mut Editor) -> [Result<Value, String>; 2] {
    editor.open("b.conllu", &slipped());
    editor.open("story.txt", TEXT);
    [
        editor.try_command("keep", editor.target("b.conllu", "$06\tat")),
        editor.try_command("convertToConllu", json!({ "uri": editor.uri("story.txt") })),
    ]
}

#[test]
fn nothing_is_written_to_a_folder_that_is_not_trusted() {
    let mut editor = Editor::spawn(&[("a.conllu", &foreign_treebank(60)), ("story.txt", TEXT)]);
    editor.options["trusted"] = false.into();
    editor.initialize(json!({}));
    for answer in writes(&mut editor) {
        assert!(answer.unwrap_err().contains("does not trust"));
    }
    editor.command("learn", Value::Null);
    editor.is_told("in use, but is not saved");
    editor.comes_to(|editor| editor.status()["model"]["name"].take(), json!("workspace"));
    assert_eq!(names_in(editor.folder.path()), ["a.conllu", "story.txt"]);
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn learning_writes_through_no_link() {
        for (link, target) in [
            (".treebank-ls/.gitignore", "../notes/mine"),
            (".treebank-ls/workspace.model", "../notes/mine"),
            (".treebank-ls", "notes"),
        ] {
            let mut editor =
                Editor::spawn(&[("a.conllu", &foreign_treebank(60)), ("notes/mine", "My notes")]);
            std::fs::create_dir_all(editor.path(link).parent().unwrap()).unwrap();
            symlink(target, editor.path(link)).unwrap();
            editor.initialize(json!({}));
            editor.command("learn", Value::Null);
            editor.is_told("Learned the model");
            assert_eq!(
                (editor.read("notes/mine"), names_in(&editor.path("notes"))),
                ("My notes".into(), vec!["mine".into()])
            );
        }
    }

    #[test]
    fn no_write_follows_a_link_out_of_the_project() {
        // The link is either the file to be written, or the document that it would stand beside.
        for links in [["treebank-ls.kept", "story.conllu"], ["b.conllu", "story.txt"]] {
            let (mut editor, outside) =
                (Editor::new(&[("treebank-ls.toml", "")]), tempfile::tempdir().unwrap());
            for link in links {
                std::fs::write(outside.path().join(link), "").unwrap();
                symlink(outside.path().join(link), editor.path(link)).unwrap();
            }
            for answer in writes(&mut editor) {
                assert!(answer.unwrap_err().contains("a link leads out of the project"));
            }
            assert_eq!(names_in(outside.path()).len(), 2);
            assert_eq!(links.map(|link| editor.read(link)), ["", ""]);
        }
    }
}
