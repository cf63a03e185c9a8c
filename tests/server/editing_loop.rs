//! Mistyping a head, seeing it, and mending it.

use expect_test::expect;
use serde_json::{Value, json};

use crate::harness::{Editor, titles};
use crate::sentences::{SAMPLE, arcs, ferry, foreign_treebank, rows, slipped};

#[test]
fn a_slip_is_underlined_and_one_action_mends_it() {
    let mut editor = Editor::with(&ferry());
    assert_eq!(editor.codes("a.conllu"), [""; 0]);
    editor.replace("a.conllu", "7\tcase", "2\tcase");
    let [doubt] = &editor.diagnostics("a.conllu")[..] else { panic!("one finding") };
    assert_eq!(doubt["message"], "‘at’ is attached to ‘ferry’, but ‘dawn’ (case) is far more likely");
    assert_eq!(editor.slice("a.conllu", &doubt["range"]), "2");
    assert_eq!(editor.slice("a.conllu", &doubt["relatedInformation"][0]["location"]["range"]), "dawn");

    let actions = editor.actions("a.conllu", "$02\tcase");
    assert_eq!(titles(&actions).iter().filter(|title| title.starts_with("Attach ‘at’")).count(), 1);
    assert_eq!((&actions[0]["kind"], &actions[0]["isPreferred"]), (&json!("quickfix"), &json!(true)));
    editor.take(&actions[..1], "Attach ‘at’ to ‘dawn’ (case, ");
    assert_eq!(editor.text("a.conllu"), ferry());
    assert_eq!(editor.codes("a.conllu"), [""; 0]);
}

#[test]
fn the_editor_and_check_agree() {
    let text = SAMPLE.replace("3\tconj", "9\tconj").replace("8\tnsubj", "_\tnsubj").replacen('\n', "\r\n", 1);
    let mut editor = Editor::new(&[
        ("a.conllu", &text),
        ("b.conllu", &slipped()),
        ("treebank-ls.toml", "sensitivity = 'all'"),
    ]);
    editor.open("a.conllu", &text);
    let data = editor.records("a.conllu");
    assert!(data.iter().any(|finding| finding["code"] == "inconsistent") && data.len() >= 6, "{data:#?}");
    assert_eq!(editor.checked("", "a.conllu"), data);
}

#[test]
fn a_half_typed_row_gets_one_finding_and_breaks_nothing_else() {
    let mut editor = Editor::with(SAMPLE);
    editor.replace("a.conllu", "\tADP\tIN\t_\t7\tcase\t_\t_", "\tAD");
    assert_eq!(
        editor.codes("a.conllu"),
        ["8 number-of-columns", "18 unlikely-head", "32 unlikely-head", "50 unlikely-head"]
    );
}

#[test]
fn a_cycle_is_one_finding_on_the_wrong_head() {
    let mut editor = Editor::with(&ferry().replace("3\tnsubj", "1\tnsubj"));
    let [cycle] = &editor.diagnostics("a.conllu")[..] else { panic!("one finding") };
    let data = &cycle["data"];
    assert_eq!((&data["code"], &data["word"], &data["head"]), (&json!("non-tree"), &json!(2), &json!(3)));
    assert!(data["confidence"].as_f64().unwrap() > 0.5);
    editor.act("a.conllu", "$02\tferry", "Attach ‘ferry’ to ‘leaves’");
    assert_eq!(editor.text("a.conllu"), ferry());
}

#[test]
fn other_heads_move_to_keep_a_tree_and_mirrored_edges_follow() {
    let mut editor = Editor::with(&rows(
        "1 Dogs dog NOUN NNS _ 0 root 0:root _
         2 bark bark VERB VBP _ 1 acl 1:acl _
         3 loudly loudly ADV RB _ 2 advmod _ _",
    ));
    let mut target = editor.target("a.conllu", "$01\tDogs");
    target["head"] = 2.into();
    assert_eq!(
        editor.command("reattach", target.clone())["title"],
        "Attach ‘Dogs’ to ‘bark’ (nsubj), and move ‘bark’ to the root"
    );
    expect![[r#"
        1 Dogs dog NOUN NNS _ 2 nsubj 2:nsubj _
        2 bark bark VERB VBP _ 0 root 0:root _
        3 loudly loudly ADV RB _ 2 advmod _ _

    "#]]
    .assert_eq(&editor.text("a.conllu").replace('\t', " "));
    target["version"] = 1.into();
    assert!(editor.try_command("reattach", target).unwrap_err().contains("changed"));
}

#[test]
fn another_scheme_keeps_its_labels_and_its_columns() {
    let sentence = "Die\tART\t2\tNK\nKatze\tNN\t3\tSB\nschläft\tVVFIN\t0\tROOT\nheute\tADV\t2\tMO\n\n";
    let mut editor = Editor::with(&sentence.repeat(12));
    assert_eq!(editor.codes("a.conllu"), ["1 model-mismatch"]);
    let mut target = editor.target("a.conllu", "$0heute");
    target["head"] = 3.into();
    editor.command("reattach", target);
    assert_eq!(editor.text("a.conllu"), sentence.repeat(12).replacen("2\tMO", "3\tMO", 1));
}

#[test]
fn models_are_switched_without_a_restart_and_a_bad_one_is_refused() {
    let mut editor = Editor::new(&[("bad.model", "treebank-ls\0")]);
    editor.open("a.conllu", &slipped());
    let models = editor.command("listModels", Value::Null);
    let names: Vec<&str> =
        models.as_array().unwrap().iter().map(|model| model["name"].as_str().unwrap()).collect();
    assert!(names.contains(&"en-d") && names.contains(&"bad.model") && models[0]["current"] == true);
    assert!(editor.try_command("switchModel", json!("bad.model")).unwrap_err().contains("truncated"));
    assert_eq!(
        (editor.status()["model"]["name"].take(), editor.codes("a.conllu")),
        (json!("en"), vec!["8 unlikely-head".into()])
    );
    editor.command("switchModel", json!("en-x"));
    assert!(!editor.codes("a.conllu").contains(&"8 unlikely-head".to_owned()));
}

#[test]
fn a_model_that_does_not_fit_never_floods() {
    for sentences in [10, 1500] {
        let mut editor = Editor::with(&foreign_treebank(sentences));
        assert_eq!(editor.codes("a.conllu"), ["1 model-mismatch"]);
        assert!(!json!(editor.logged("textDocument/publishDiagnostics")).to_string().contains("unlikely-"));
        assert_eq!(titles(&editor.actions("a.conllu", "$0# sent_id"))[0], "Learn from my treebank");
    }
}

#[test]
fn at_most_500_are_published_with_the_edited_sentences_among_them() {
    let text: String = (0..700)
        .map(|n| ferry().replace("harbour-1", &format!("s{n}")).replace("7\tcase", "99\tcase"))
        .collect();
    let mut editor = Editor::with(&(text + &ferry()));
    editor.replace("a.conllu", "7\tcase", "_\tcase");
    let found = editor.diagnostics("a.conllu");
    assert_eq!(
        (found.len(), &found[0]["code"], &found[499]["code"]),
        (500, &json!("held-back"), &json!("gap"))
    );
    assert!(found[0]["message"].as_str().unwrap().starts_with("202 more"));
}

#[test]
fn habits_of_other_programs_are_mended_by_a_quick_fix_or_by_formatting() {
    let padded = SAMPLE.replace("\t_\n", "\t_\t\t\n");
    let mut editor = Editor::with(&padded);
    assert_eq!(editor.codes("a.conllu")[0], "3 number-of-columns");
    editor.act("a.conllu", "$01\tThe", "Remove the tabs");
    assert_eq!(editor.text("a.conllu"), SAMPLE);

    editor.open("b.conllu", &padded.replace('\n', "\r\n"));
    let params = json!({ "textDocument": { "uri": editor.uri("b.conllu") }, "options": { "tabSize": 8, "insertSpaces": false } });
    let edits = editor.request("textDocument/formatting", params);
    editor.edit(&editor.uri("b.conllu"), edits.as_array().unwrap());
    assert_eq!(editor.text("b.conllu"), SAMPLE);

    editor.open("c.conllu", &padded.repeat(100));
    editor.diagnostics("c.conllu");
    assert_eq!(
        editor.act("c.conllu", "$01\tThe", "Remove the tabs")["title"],
        "Remove the tabs at the ends of lines"
    );
    assert_eq!(arcs(editor.text("c.conllu")), arcs(&SAMPLE.repeat(100)));
    assert!(!editor.text("c.conllu").contains("\t\n"));
}

#[test]
fn a_long_pass_shows_progress_and_an_edit_does_not_wait_for_it() {
    // No two are alike, or the pass would reuse its results and be over at once.
    let others: String = (0..20_000).map(|n| ferry().replace("ferry", &format!("ferry{n}"))).collect();
    let mut editor = Editor::with(&(ferry() + &others));
    editor.replace("a.conllu", "7\tcase", "70\tcase");
    let is_answer = |message: &Value| {
        message["method"] == "textDocument/publishDiagnostics" && message["params"]["version"] == 2
    };
    let answer = std::iter::repeat_with(|| editor.receive()).find(is_answer).unwrap();
    assert!(answer.to_string().contains("unknown-head"));
    assert!(editor.status()["documents"][0]["percent"].as_u64().unwrap() < 99);
    editor.until(|editor| {
        editor.logged("$/progress").iter().any(|progress| progress["value"]["title"] == "Checking")
    });
}

#[test]
fn two_sentences_edited_far_apart_are_both_answered_during_a_long_pass() {
    let others: String = (0..20_000).map(|n| ferry().replace("ferry", &format!("ferry{n}"))).collect();
    let mut editor = Editor::with(&(ferry() + &others));
    let lines = [7, 7 + 19_997 * ferry().lines().count()];
    let at = |line| json!({ "line": line, "character": "6\tat\tat\tADP\tIN\t_\t7".len() });
    let edits = lines.map(|line| json!({ "range": { "start": at(line), "end": at(line) }, "newText": "0" }));
    editor.edit(&editor.uri("a.conllu"), &edits);
    let is_answer = |message: &Value| {
        message["method"] == "textDocument/publishDiagnostics" && message["params"]["version"] == 2
    };
    let answer = std::iter::repeat_with(|| editor.receive()).find(is_answer).unwrap();
    let found = answer["params"]["diagnostics"].as_array().unwrap().iter();
    let slips = found.filter(|found| found["code"] == "unknown-head");
    assert_eq!(slips.map(|found| found["range"]["start"]["line"].clone()).collect::<Vec<_>>(), lines);
    assert!(editor.status()["documents"][0]["percent"].as_u64().unwrap() < 99);
}

#[test]
fn switching_to_a_model_that_agrees_brings_the_same_findings_back() {
    let text: String = (0..400).map(|n| slipped().replace("harbour-1", &format!("s{n}"))).collect();
    let mut editor = Editor::with(&text);
    let before = editor.codes("a.conllu");
    editor.command("switchModel", json!("en"));
    assert_eq!((before.len(), editor.codes("a.conllu")), (400, before));
}
