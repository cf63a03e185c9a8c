//! Edits in files as people really have them, from `tests/cases`.

use std::path::Path;

use serde_json::json;

use crate::harness::{Editor, titles};

const FILE: &str = "a.conllu";

fn source(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)).unwrap()
}

/// The text after the action whose title starts so, or `None` if it is not on offer.
fn after(text: &str, around: &str, title: &str) -> Option<String> {
    let mut editor = Editor::with(text);
    editor.diagnostics(FILE);
    let mut actions = editor.actions(FILE, around);
    actions.retain(|action| action.get("disabled").is_none());
    titles(&actions).iter().any(|own| own.starts_with(title)).then(|| {
        editor.take(&actions, title);
        editor.text(FILE).to_owned()
    })
}

/// The text after the first quick fix of the first finding with this code, or after the one for the whole file.
fn fixed(text: &str, code: &str) -> String {
    let mut editor = Editor::with(text);
    let found = editor.diagnostics(FILE);
    let first = found.iter().find(|it| it["code"] == code).unwrap_or_else(|| panic!("{found:#?}"));
    let actions = editor.actions_in(FILE, first["range"].clone());
    let fixes: Vec<_> = actions.into_iter().filter(|action| action["kind"] == "quickfix").collect();
    let is_whole = |title: &&str| title.contains("file") && !title.contains("Stop");
    let title = titles(&fixes).into_iter().find(is_whole).unwrap_or("");
    editor.take(&fixes, title);
    editor.text(FILE).to_owned()
}

/// Each word's form and its cell in a column.
fn cells(text: &str, column: usize) -> String {
    let rows = text.lines().map(|line| line.split('\t').collect::<Vec<_>>()).filter(|row| row.len() > 1);
    rows.map(|row| format!("{}:{}", row[1], row[column])).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_range_that_became_a_date_is_never_renumbered_as_a_word() {
    let text = source("renumber-range-as-date.conllu");
    for date in ["1/2/2026", "02.01.2026", "1-Feb", "2026-01-02 00:00:00", "1月2日"] {
        let renumbered = after(&text.replace("1/2/2026", date), "$0Don't\t", "Renumber");
        assert_eq!(renumbered, None, "{date}");
    }
}

#[test]
fn heads_follow_words_that_were_counted_from_zero_or_by_name() {
    let renumbered = after(&source("renumber-zero-based.conllu"), "$0Close\t", "Renumber").unwrap();
    assert_eq!(cells(&renumbered, 6), "Close:0 the:3 gate:1");
    let own = source("own-ids-ignored.conllu");
    let code = Editor::with(&own).diagnostics(FILE)[0]["code"].take();
    assert_eq!(fixed(&own, code.as_str().unwrap()), own.replace("o.1.", ""));
}

#[test]
fn mentions_keep_their_words_and_heads() {
    let text = source("corefud-surgery.conllu");
    let misc = |around, title| after(&text, around, title).map(|text| cells(&text, 9));
    let split = misc("\tsheep$0dog", "Split word").unwrap();
    assert!(
        split.starts_with("The:Entity=(e1-animal-3 old:_ sheep:SpaceAfter=No dog:Entity=e1) "),
        "{split}"
    );
    assert!(misc("\t$0farm", "Merge words").unwrap().contains("farm geese:Entity=(e2-animal-1) "));
    assert!(
        misc("\t$0old", "Delete word").unwrap().starts_with("The:Entity=(e1-animal-2 sheepdog:Entity=e1)")
    );
    assert_eq!(misc("\t$0old", "Split sentence"), None);
    assert!(misc("\tdown$0hill", "Split word").unwrap().ends_with("down:SpaceAfter=No hill:_"));
}

#[test]
fn expressions_keep_their_words_and_categories() {
    let text = source("cupt-surgery.cupt");
    let marks = |around, title| after(&text, around, title).map(|text| cells(&text, 10));
    assert_eq!(
        marks("\t$0ice", "Join").unwrap(),
        "We:* broke:1:VID the:1 ice:1 Nobody:* gave:2:VPC.full up:2"
    );
    assert!(marks("\t$0We", "Insert a word after").unwrap().starts_with("We:* _:* broke:1:VID"));
    assert!(marks("\tbro$0ke", "Split word").unwrap().starts_with("We:* bro:1:VID ke:1 the:1"));
    assert!(marks("\tNo$0body", "Split word").unwrap().contains("No:* body:*"));
    assert!(marks("\t$0broke", "Delete word").is_none_or(|marks| marks.starts_with("We:* the:1:VID ice:1")));
    assert_eq!(marks("\t$0the", "Split sentence"), None);
}

#[test]
fn predicates_keep_their_columns() {
    let text = source("propbank-join.conllu");
    assert_eq!(after(&text, "\t$0hay", "Join"), None);
    let inserted = after(&text, "\t$0to", "Insert a word after").unwrap();
    assert!(inserted.contains("\n4\t_\t_\tX\t_\t_\t5\tdep\t_\t_\t_\t_\t_\n"), "{inserted}");
}

#[test]
fn speech_keeps_its_times_speakers_and_translation() {
    let text = source("spoken-surgery.conllu");
    let split = cells(&after(&text, "\tj$0arrive", "Split word").unwrap(), 9);
    assert!(split.contains(" j:AlignBegin=300|SpaceAfter=No arrive:AlignEnd=900 "), "{split}");
    let halves =
        after(&text, "\t$0jarrive", "Split sentence before ‘jarrive’; then divide `# text_en`").unwrap();
    let counts = ["speaker_id = A", "sound_url", "well I am coming"].map(|it| halves.matches(it).count());
    assert_eq!(counts, [2, 3, 2]);
    assert_eq!(after(&text, "\t$0jarrive", "Join"), None);
    assert_eq!(
        after(&text.replace("= B", "= A"), "\t$0jarrive", "Join").unwrap().matches("speaker").count(),
        1
    );
}

#[test]
fn an_unknown_pointer_is_warned_of() {
    let text = source("stale-deps-after-typing.conllu").replace("2:obj\t_", "2:obj\tAntecedent=1-2");
    assert!(after(&text, "\t$0long", "Delete word ‘long’; check Antecedent afterwards").is_some());
}

#[test]
fn deps_follow_a_head_that_was_typed() {
    let text = source("stale-deps-after-typing.conllu");
    assert_eq!(
        fixed(&text.replace("3\tamod", "6\tamod"), "stale-deps"),
        text.replace("3\tamod\t3", "6\tamod\t6")
    );
    let sound = text.replace("3\tamod\t3", "6\tamod\t6");
    assert_eq!(
        after(&sound.replace("\tobj\t", "\tiobj\t"), "$02:obj", "Make DEPS follow"),
        Some(sound.replace("obj", "iobj"))
    );
}

#[test]
fn the_enhanced_graph_gets_a_root_from_a_relative_pronoun() {
    let text = "# sent_id = 1\n# text = dogs that bark\n1\tdogs\t_\tNOUN\t_\t_\t0\troot\t0:root|3:nsubj\t_\n\
        2\tthat\t_\tPRON\t_\t_\t3\tnsubj\t1:ref\t_\n3\tbark\t_\tVERB\t_\t_\t1\tacl:relcl\t1:acl:relcl\t_\n\n";
    let mut editor = Editor::with(text);
    let mut target = editor.target(FILE, "\t$0that");
    target["head"] = json!(0);
    editor.command("reattach", target);
    assert!(cells(editor.text(FILE), 8).contains("that:0:root"), "{}", editor.text(FILE));
    assert!(editor.codes(FILE).iter().all(|code| !code.contains("egraph")));
}

#[test]
fn one_action_mends_ids_texts_and_spacing_everywhere() {
    for code in ["missing-sent-id", "non-unique-sent-id", "missing-text", "missing-spaceafter"] {
        let text = source(&format!("no-fix-for-ids-and-spacing/{code}.conllu"));
        let mended = fixed(&text, code);
        assert_eq!(Editor::with(&mended).codes(FILE), [""; 0], "{code}");
        assert_eq!(cells(&mended, 6), cells(&text, 6));
        let mut comments = text.lines().filter(|line| line.starts_with('#'));
        assert!(comments.all(|comment| mended.contains(&format!("{comment}\n"))), "{mended}");
    }
}

#[test]
fn line_ends_are_left_to_the_editor() {
    let text = source("crlf-fix-noop.conllu");
    assert_eq!(after(&text, "$0\r\n", "End every line"), None);
    let found = Editor::with(&text).diagnostics(FILE);
    assert!(found[0]["message"].as_str().unwrap().contains("fileformat=unix"), "{found:?}");
}
