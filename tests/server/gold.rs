//! Comparing with a gold file, and following it as it changes.

use serde_json::json;

use crate::harness::Editor;
use crate::sentences::{SAMPLE, ferry, slipped};

#[test]
fn differences_link_to_gold_and_can_be_taken() {
    let mut editor = Editor::new(&[("a.gold.conllu", &ferry())]);
    editor.open("a.conllu", &slipped().replace("3\tobj", "3\tiobj").replace("dawn\tNOUN", "dawn\tPROPN"));
    assert_eq!(editor.codes("a.conllu"), ["7 gold-deprel", "8 gold-head", "9 gold-upos"]);
    let link = editor.diagnostics("a.conllu")[1]["relatedInformation"][0]["location"].take();
    assert_eq!(
        (&link["uri"], &link["range"]["start"]["line"]),
        (&json!(editor.uri("a.gold.conllu")), &json!(7))
    );
    assert_eq!(
        editor.status()["documents"][0]["gold"],
        json!({ "path": "a.gold.conllu", "uas": 87.5, "las": 75.0, "words": 8 })
    );

    editor.act("a.conllu", "$07\tdawn", "Take the gold tag");
    editor.act("a.conllu", "$06\tat", "Take the gold head for ‘at’");
    assert_eq!(editor.codes("a.conllu"), ["7 gold-deprel"]);
    editor.act("a.conllu", "$06\tat", "Take the gold heads for this sentence");
    assert_eq!(editor.text("a.conllu"), ferry());
}

#[test]
fn sentences_may_be_missing_reordered_renamed_or_retokenised() {
    let sentences: Vec<&str> = SAMPLE.split_inclusive("\n\n").collect();
    let gold = [
        sentences[3].replace("harbour-4", "harbour-2"),
        slipped().replace("ferry", "boat"),
        sentences[1].replace("harbour-2", "x"),
    ];
    let mut editor = Editor::new(&[("key.conllu", &gold.concat())]);
    editor.open("a.conllu", SAMPLE);
    editor.command("setGold", json!({ "uri": editor.uri("a.conllu"), "gold": editor.uri("key.conllu") }));
    // Gold shares the slip on line 18, so that is no finding; the head that gold gives ‘at’ is no word of ours.
    let expected = [
        "4 gold-unaligned",
        "25 gold-unaligned",
        "32 unlikely-head",
        "50 gold-unaligned",
        "50 unlikely-head",
    ];
    assert_eq!(editor.codes("a.conllu"), expected);
    assert!(
        editor
            .try_command("setGold", json!({ "uri": editor.uri("a.conllu"), "gold": "none.conllu" }))
            .is_err()
    );
}

#[test]
fn without_heads_the_models_parse_is_compared() {
    let bare = |line: &str| {
        let cells =
            line.split('\t').enumerate().map(|(place, cell)| if matches!(place, 6 | 7) { "_" } else { cell });
        cells.collect::<Vec<_>>().join("\t") + "\n"
    };
    let mut editor = Editor::new(&[("a.gold.conllu", &slipped())]);
    editor.open("a.conllu", &ferry().lines().map(bare).collect::<String>());
    let found = editor.diagnostics("a.conllu").into_iter().find(|found| found["data"]["word"] == 6).unwrap();
    assert_eq!(found["message"], "The model attaches ‘at’ to ‘dawn’, but gold to ‘ferry’ (case)");
}

#[test]
fn the_gold_file_is_followed_and_its_last_good_state_kept() {
    let mut editor = Editor::new(&[]);
    editor.open("a.conllu", &ferry());
    assert_eq!(editor.codes("a.conllu"), [""; 0]);
    editor.save("a.gold.conllu", slipped());
    editor.comes_to_show("a.conllu", &["8 gold-head"]);

    editor.save("a.gold.conllu", &ferry()[..200]);
    editor.is_told("last good state");
    assert_eq!(editor.codes("a.conllu"), ["8 gold-head"]);

    editor.open("a.gold.conllu", &ferry().replace("3\tobj", "3\tiobj"));
    editor.comes_to_show("a.conllu", &["7 gold-deprel"]);
    editor.replace("a.gold.conllu", "7\tcase", "2\tcase");
    editor.comes_to_show("a.conllu", &["7 gold-deprel", "8 gold-head"]);

    editor.close("a.gold.conllu");
    std::fs::remove_file(editor.path("a.gold.conllu")).unwrap();
    editor.comes_to_show("a.conllu", &[]);
}
