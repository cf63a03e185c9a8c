//! Following the disk.

use crate::harness::Editor;
use crate::sentences::{ferry, variant};

#[test]
fn a_change_that_sends_no_event_is_seen() {
    let mut editor = Editor::new(&[("treebank-ls.toml", "model = 'en-x'"), ("b.conllu", &ferry().repeat(3))]);
    editor.open("a.conllu", &variant());
    assert_eq!(editor.codes("a.conllu"), ["9 inconsistent"]);
    // A write by another name is told to that name's folder, as one by another machine is to nobody.
    let elsewhere = tempfile::tempdir().unwrap();
    let other_name = elsewhere.path().join("b");
    std::fs::hard_link(editor.path("b.conllu"), &other_name).unwrap();
    for (text, codes) in [(variant(), &[][..]), (ferry(), &["9 inconsistent"])] {
        std::fs::write(&other_name, text.repeat(3)).unwrap();
        editor.comes_to_show("a.conllu", codes);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn folders_are_watched_only_where_there_is_a_treebank() {
    let watches = |editor: &mut Editor| {
        let handles = std::fs::read_dir(format!("/proc/{}/fdinfo", editor.child.id())).unwrap().flatten();
        let described = handles.filter_map(|handle| std::fs::read_to_string(handle.path()).ok());
        described.map(|text| text.matches("inotify wd:").count()).sum::<usize>()
    };
    let mut editor = Editor::spawn(&[]);
    (0..50).for_each(|folder| editor.save(&format!("{folder}/notes.txt"), ""));
    editor.initialize(serde_json::json!({}));
    editor.open("7/notes.txt", "");
    // These wait for whole scans, the second of which begins after the first has set its watches.
    for round in 1..=2 {
        editor.command("learn", serde_json::Value::Null);
        editor.comes_to(|editor| editor.logged("window/showMessage").len(), round);
    }
    assert_eq!(watches(&mut editor), 0);
    editor.open("a.conllu", &ferry());
    editor.comes_to(watches, 51);
}
