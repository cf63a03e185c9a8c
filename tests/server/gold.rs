//! Comparing with a gold file, and following it as it changes.

use serde_json::{Value, json};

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

fn with_gold(gold: &str, ours: &str) -> Editor {
    let mut editor = Editor::new(&[("a.gold.conllu", gold), ("a.conllu", ours)]);
    editor.open("a.conllu", ours);
    editor
}

#[test]
fn lemmas_and_features_are_compared_where_both_sides_have_them() {
    let ours = ferry()
        .replace("leaves\tleave", "leaves\tleaf")
        .replace("Mood=Ind|Number=Sing", "Number=Sing|Mood=Ind")
        .replace("ferry\tNOUN\tNN\tNumber=Sing", "ferry\tNOUN\tNN\t_")
        .replace("IN\t_", "IN\tCase=Loc");
    let mut editor = with_gold(&ferry(), &ours);
    let is_gold = |found: &Value| found["code"].as_str().unwrap().starts_with("gold-");
    let brief = |found: &Value| {
        format!("{} {}", found["code"], found["message"].as_str().unwrap().split(';').next().unwrap())
    };
    let found: Vec<String> =
        editor.records("a.conllu").iter().filter(|found| is_gold(found)).map(brief).collect();
    let expected = [
        "\"gold-feats\" ‘ferry’ has no Number, but in gold Number=Sing",
        "\"gold-lemma\" ‘leaves’ has the lemma leaf, but in gold leave",
        "\"gold-feats\" ‘at’ has Case=Loc, but in gold no Case",
    ];
    assert_eq!(found, expected);
    assert_eq!(editor.records("a.conllu")[0]["preference"]["favours"], "theirs");
    editor.act("a.conllu", "$06\tat", "Take the gold features");
    assert!(editor.text("a.conllu").contains("IN\t_\t"));

    let bare = |line: &str| {
        let cells =
            line.split('\t').enumerate().map(|(place, cell)| if matches!(place, 2 | 5) { "_" } else { cell });
        cells.collect::<Vec<_>>().join("\t") + "\n"
    };
    let bare: String = ferry().lines().map(bare).collect();
    for (gold, ours) in [(&bare, &ferry()), (&ferry(), &bare)] {
        let mut editor = with_gold(gold, ours);
        assert!(!editor.records("a.conllu").iter().any(is_gold));
        let _ = editor.try_command("takeGold", at_word(&editor, 1, "sentence"));
        assert_eq!(editor.text("a.conllu"), ferry());
    }
}

fn at_word(editor: &Editor, word: u32, scope: &str) -> Value {
    json!({ "uri": editor.uri("a.conllu"), "position": { "line": 0, "character": 0 }, "word": word, "scope": scope })
}

#[test]
fn the_model_says_which_side_it_favours() {
    let wrong = slipped().replace("3\tnsubj", "3\tiobj").replace("harbour\tNOUN", "harbour\tADV");
    for (gold, ours, side, name) in
        [(&ferry(), &wrong, "theirs", "gold"), (&wrong, &ferry(), "ours", "this file")]
    {
        let mut editor = with_gold(gold, ours);
        let records = editor.records("a.conllu");
        let said = |all: &[Value]| {
            all.iter().map(|found| json!([found["message"], found["preference"]])).collect::<Value>()
        };
        assert_eq!(said(&records), said(&editor.checked("", "a.conllu")));
        let weighed: Vec<&Value> =
            records.iter().filter(|found| found["preference"]["favours"] == side).collect();
        assert_eq!(weighed.iter().map(|found| &found["word"]).collect::<Vec<_>>(), [2, 5, 6]);
        assert!(weighed[0]["message"].as_str().unwrap().contains(&format!("; the model favours {name} (")));
        assert!(weighed[0]["preference"][side].as_f64().unwrap() > 0.5);

        editor.command("setSensitivity", json!("off"));
        editor
            .until(|editor| editor.records("a.conllu").iter().all(|found| found.get("preference").is_none()));
    }
}

#[test]
fn the_tree_has_golds_arcs_and_a_word_or_the_sentence_can_be_taken() {
    let ours = ferry()
        .replace("at\tat\tADP\tIN\t_\t7\tcase", "at\tAt\tADP\tRP\t_\t3\tobl")
        .replace("3\tobl\t_\tSpace", "6\tnmod\t_\tSpace")
        .replace("leaves\tleave", "leaves\tleaf");
    let mut editor = with_gold(&ferry(), &ours);
    let tree = editor.ask("treebank-ls/tree", "a.conllu", "$06\tat");
    let brief = |one: &Value| json!([one["column"], one["head"], one["label"]]);
    let differences: Value = tree["words"][5]["differences"].as_array().unwrap().iter().map(brief).collect();
    assert_eq!(differences, json!([["HEAD", 7, "case"], ["LEMMA", null, "at"]]));
    assert_eq!(
        tree["other"]["arcs"],
        json!(["     ", "     ", "┌────", "│    ", "│    ", "│ ┌─>", "└─┴─>", "     "])
    );

    let done = editor.command("takeGold", at_word(&editor, 6, "word"));
    assert_eq!(done["title"], "Take the whole word ‘at’ from gold, with the head of ‘dawn’");
    assert_eq!(editor.text("a.conllu"), ferry().replace("leaves\tleave", "leaves\tleaf"));
    editor.command("undo", json!({ "uri": editor.uri("a.conllu") }));
    assert_eq!(editor.text("a.conllu"), ours);

    editor.command("takeGold", editor.target("a.conllu", "$06\tat"));
    assert!(editor.text("a.conllu").contains("At\tADP\tRP\t_\t7\tcase"));
    editor.act("a.conllu", "$06\tat", "Take the whole sentence from gold");
    assert_eq!(editor.text("a.conllu"), ferry());
    assert_eq!(editor.ask("treebank-ls/tree", "a.conllu", "$06\tat")["other"], Value::Null);
}
