//! `treebank-ls check`

use expect_test::expect;
use serde_json::Value;

use crate::harness::{BINARY, Folder, Outcome, rows, small_treebank};

const SAMPLE: &str = include_str!("../../samples/harbour.conllu");
const SLIPS: [&str; 3] =
    ["a.conllu:18 unlikely-head", "a.conllu:32 unlikely-head", "a.conllu:50 unlikely-head"];

fn json(folder: &Folder, args: &[&str], code: i32) -> Vec<Value> {
    let Outcome { stdout, .. } = folder.run(&[&["check", "--format", "json"], args].concat()).exits(code);
    stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn codes(folder: &Folder, args: &[&str], code: i32) -> Vec<String> {
    let brief = |found: &Value| {
        format!("{}:{} {}", found["file"].as_str().unwrap(), found["line"], found["code"].as_str().unwrap())
    };
    json(folder, args, code).iter().map(brief).collect()
}

fn with(text: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write("a.conllu", text);
    folder
}

#[test]
fn the_text_form_shows_the_row_the_cell_and_the_fix() {
    let outcome = with(SAMPLE.split_inclusive("\n\n").nth(1).unwrap()).run(&["check", "a.conllu"]).exits(0);
    expect![[r#"
        warning[unlikely-head]: ‘with’ is attached to ‘watched’, but ‘telescope’ (case) is far more likely
         --> a.conllu:7:22
          |
        7 | 5    with    with    ADP    IN    _    2    case    _    _
          |                                        ^
          |
          = help: set HEAD to 7

        0 errors and 1 warning in 1 sentence of 1 file
    "#]]
    .assert_eq(&(outcome.stdout + &outcome.stderr));
}

#[test]
fn a_crossing_arc_that_the_model_agrees_with_is_only_called_rare() {
    let folder = with(rows(
        "1 We _ PRON _ _ 2 nsubj _ _
         2 got _ VERB _ _ 0 root _ _
         3 a _ DET _ _ 4 det _ _
         4 letter _ NOUN _ _ 2 obj _ _
         5 today _ NOUN _ _ 2 obl:unmarked _ _
         6 that _ PRON _ _ 7 nsubj _ _
         7 explains _ VERB _ _ 4 acl:relcl _ _
         8 everything _ PRON _ _ 7 obj _ _
         9 . _ PUNCT _ _ 2 punct _ _",
    ));
    assert_eq!(codes(&folder, &["a.conllu", "--scheme", "none"], 0), [""; 0]);
    let found = json(&folder, &["a.conllu", "--scheme", "none", "--all"], 0);
    let message = found[0]["message"].as_str().unwrap();
    assert!(message.starts_with("‘explains’ is attached to ‘letter’ by a crossing arc"), "{message}");
}

#[test]
fn json_has_the_documented_fields() {
    let mut found = json(&with(SAMPLE), &["a.conllu"], 0).swap_remove(1);
    assert!((0.3..=1.0).contains(&found["confidence"].take().as_f64().unwrap()));
    expect![[r#"{"code":"unlikely-head","confidence":null,"deprel":"amod","file":"a.conllu","head":8,"line":32,"message":"‘cold’ is attached to ‘brother’, but ‘water’ (amod) is far more likely","sent_id":"harbour-3","severity":"warning","word":7}"#]].assert_eq(&found.to_string());
}

#[test]
fn the_exit_code_gates_a_treebank() {
    let folder = with(SAMPLE);
    folder.write("broken.conllu", SAMPLE.replace("7\tcase", "70\tcase")).write("empty/notes.md", "");
    assert_eq!(codes(&folder, &["a.conllu", "--deny", "warnings"], 1), SLIPS);
    assert_eq!(codes(&folder, &["a.conllu", "--deny", "warnings", "--sensitivity", "off"], 0), [""; 0]);
    assert_eq!(
        codes(&folder, &["broken.conllu", "--disable", "unlikely-head"], 1),
        ["broken.conllu:8 unknown-head"]
    );
    assert_eq!(codes(&folder, &["missing.conllu", "a.conllu"], 2), SLIPS);
    for (args, cause) in [
        (["a.conllu", "--model=none"], "‘none’"),
        (["a.conllu", "--gold=none"], "gold file"),
        (["empty", "--all"], "no treebank"),
    ] {
        assert!(folder.run(&["check", args[0], args[1]]).exits(2).stderr.contains(cause));
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_still_fails_the_check() {
    let folder = with(SAMPLE.replace("7\tcase", "70\tcase").repeat(50));
    let mut child = folder.command(BINARY, &["check", "a.conllu"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), String::from_utf8(output.stderr).unwrap()), (Some(1), String::new()));
}

#[test]
fn folders_are_searched_and_ignore_files_respected() {
    let folder = with(SAMPLE);
    folder
        .write(".gitignore", "old/")
        .write("old/b.conllu", "broken")
        .write("deep/.ignore", "c.*")
        .write("deep/c.conllu", "broken");
    folder.write("notes.txt", "Not a treebank.");
    assert_eq!(codes(&folder, &[".", "a.conllu"], 0), SLIPS);
    assert!(!codes(&folder, &["old/b.conllu"], 1).is_empty());
}

#[test]
fn settings_come_from_the_root_and_flags_override_them() {
    let folder = Folder::new();
    folder
        .write("bank/deep/a.conllu", SAMPLE)
        .write("bank/treebank-ls.toml", "sensitivity = 'off'\nmodle = 'en'");
    let outcome = folder.run(&["check", "bank/deep/a.conllu"]).exits(0);
    assert!(outcome.stdout.is_empty() && outcome.stderr.contains("no setting ‘modle’"));
    assert!(codes(&folder, &["bank", "--all"], 0).len() >= 3);
    folder.write("bank/treebank-ls.toml", "\nscheme = 'sud'");
    assert!(folder.run(&["check", "bank"]).exits(2).stderr.contains("line 2: ‘scheme’ must be"));
}

#[test]
fn files_as_people_save_them_give_the_same_doubts_and_one_cause() {
    let text = SAMPLE.replace("ferry", "café");
    let variants: [(&str, Vec<u8>); 8] = [
        ("byte-order-mark", format!("\u{feff}{text}").into()),
        ("non-unix-newline", text.replace('\n', "\r\n").into()),
        ("non-unix-newline", text.replace('\n', "\r").into()),
        ("encoding", text.chars().map(|letter| letter as u8).collect()),
        ("encoding", format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("unicode-normalization", text.replace('é', "e\u{301}").into()),
        ("number-of-columns", text.replace('\t', "    ").into()),
        ("missing-empty-line", text.trim_end().into()),
    ];
    let clean = json(&with(&text), &["a.conllu"], 0);
    for (cause, bytes) in variants {
        let (named, rest): (Vec<_>, Vec<_>) =
            json(&with(bytes), &["a.conllu"], 1).into_iter().partition(|found| found["code"] == cause);
        assert_eq!((named.len(), &rest), (1, &clean), "{cause}");
    }
}

#[test]
fn gold_gives_findings_and_scores() {
    let folder = with(SAMPLE);
    folder.write("key.conllu", SAMPLE.replace("2\tamod", "8\tamod"));
    assert_eq!(codes(&folder, &["a.conllu", "--gold", "key.conllu"], 0), ["a.conllu:32 gold-head"]);
    let outcome = folder.run(&["check", "a.conllu", "--gold", "key.conllu"]);
    assert!(
        outcome.stdout.contains("key.conllu:32") && outcome.stderr.contains("UAS 97.67, LAS 97.67"),
        "{outcome:?}"
    );
}

#[test]
fn a_rule_that_doubts_a_head_names_a_better_one_and_speaks_alone() {
    let text = SAMPLE.split_inclusive("\n\n").nth(3).unwrap().replace("3\tconj", "8\tconj");
    for sensitivity in ["off", "all"] {
        let mut found = json(&with(&text), &["a.conllu", "--sensitivity", sensitivity], 1);
        found.retain(|finding| finding["word"] == 5);
        assert_eq!(
            (found.len(), &found[0]["code"], found[0]["head"].as_u64().unwrap() < 5),
            (1, &"right-to-left-conj".into(), true)
        );
        assert!(found[0]["confidence"].as_f64().unwrap() > 0.5);
    }
}

#[test]
fn learning_finds_a_slip_in_the_very_file_and_leaves_nothing_behind() {
    let copy = |n: usize| {
        small_treebank()
            .replace("sent_id = ", &format!("sent_id = {n}-"))
            .replace("fox", &"ox".repeat(n + 1))
            .replace("cat", &"at".repeat(n + 1))
    };
    let folder = with((0..4).map(copy).collect::<String>().replacen("5\tdet", "2\tdet", 1));
    assert_eq!(
        codes(&folder, &["a.conllu", "--learn", "--disable", "inconsistent"], 0),
        ["a.conllu:6 unlikely-head"]
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_sentence_past_the_limit_is_told_so_and_the_rest_works() {
    let row = |id: usize| {
        format!(
            "{id}\tso\tso\tADV\t_\t_\t{}\t{}\t_\t_\n",
            id.min(2) - 1,
            if id == 1 { "root" } else { "advmod" }
        )
    };
    let long = format!(
        "# sent_id = long\n# text = {}\n{}\n",
        ["so"; 1001].join(" "),
        (1..=1001).map(row).collect::<String>()
    );
    let found = codes(&with(SAMPLE.to_owned() + &long), &["a.conllu"], 0);
    assert!(found.len() == 4 && found[..3] == SLIPS && found[3].ends_with("sentence-too-long"), "{found:?}");
}
