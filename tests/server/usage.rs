//! What the project's own counts say: lemmas, features, the reasons for doubts, and conventions.

use crate::harness::Editor;
use crate::sentences::{ferry, slipped};

/// Each sentence has a subject of its own, so that none is a copy of another.
fn treebank(sentences: usize, rows: &str) -> String {
    let subjects = ["Ann", "Bob", "Carl", "Dora", "Emma", "Fred", "Gus", "Hugo", "Ida", "Jane", "Kim", "Leo"];
    let sentence = |(subject, number): (&&str, usize)| {
        let rows = rows.replace("NAME", subject);
        let text: Vec<&str> = rows.lines().filter_map(|row| row.split(' ').nth(1)).collect();
        format!("# sent_id = {number}\n# text = {}\n{}\n", text.join(" "), rows.replace(' ', "\t"))
    };
    subjects.iter().cycle().zip(0..sentences).map(sentence).collect()
}

const NETS: &str = "1 NAME NAME PROPN _ Number=Sing 2 nsubj _ _\n\
    2 mended mend VERB _ Tense=Past 0 root _ _\n\
    3 nets net NOUN _ Number=Plur 2 obj _ _\n";

#[test]
fn another_file_outvotes_a_lemma_and_features_until_they_are_mended_or_kept() {
    let slipped = treebank(1, &NETS.replace("nets net", "nets nut").replace("Past", "Pres"));
    let settings = ("treebank-ls.toml", "model = 'en-x'\ndisable = ['inconsistent']");
    let mut editor = Editor::new(&[settings, ("a.conllu", &slipped), ("b.conllu", &treebank(24, NETS))]);
    editor.open("a.conllu", &slipped);
    editor.comes_to_show("a.conllu", &["4 unlikely-feats", "5 unlikely-lemma"]);
    let records = editor.records("a.conllu");
    assert_eq!(records, editor.checked(".", "a.conllu"));
    assert_eq!([&records[0]["feats"], &records[1]["lemma"]], ["Tense=Past", "net"]);
    assert_eq!(records[1]["related"][0]["file"], "b.conllu");

    editor.act("a.conllu", "$0nut", "Give ‘nets’ the lemma net");
    editor.comes_to_show("a.conllu", &["4 unlikely-feats"]);
    editor.save("b.conllu", treebank(2, NETS));
    editor.comes_to_show("a.conllu", &[]);
    editor.save("b.conllu", treebank(30, NETS));
    editor.comes_to_show("a.conllu", &["4 unlikely-feats"]);
    editor.act("a.conllu", "$0Pres", "Keep as annotated: the features of ‘mended’");
    editor.comes_to_show("a.conllu", &[]);
}

#[test]
fn sensitivity_off_leaves_lemmas_alone() {
    let text = treebank(25, NETS).replacen("nets\tnet", "nets\tnut", 1);
    let settings = "model = 'en-x'\ndisable = ['inconsistent', 'model-mismatch']";
    let mut editor = Editor::new(&[("treebank-ls.toml", settings), ("a.conllu", &text)]);
    editor.open("a.conllu", &text);
    editor.comes_to_show("a.conllu", &["5 unlikely-lemma"]);
    editor.save("treebank-ls.toml", format!("{settings}\nsensitivity = 'off'"));
    editor.comes_to_show("a.conllu", &[]);
}

#[test]
fn a_doubt_cites_the_counts_of_the_project_as_it_now_is() {
    let settings = ("treebank-ls.toml", "disable = ['inconsistent']");
    let mut editor = Editor::new(&[settings, ("a.conllu", &slipped()), ("b.conllu", &ferry().repeat(3))]);
    editor.open("a.conllu", &slipped());
    let doubt = "‘at’ is attached to ‘ferry’, but ‘dawn’ (case) is far more likely";
    let counts = "Elsewhere in this project ‘at’ (ADP) hangs from ‘dawn’ 3 times, and never from ‘ferry’";
    let message = |editor: &mut Editor| editor.records("a.conllu")[0]["message"].take();
    editor.comes_to(message, format!("{doubt}. {counts}").into());
    assert_eq!(editor.records("a.conllu"), editor.checked(".", "a.conllu"));
    assert_eq!(
        editor.diagnostics("a.conllu")[0]["relatedInformation"][1]["location"]["uri"],
        editor.uri("b.conllu")
    );
    editor.save("b.conllu", "");
    editor.comes_to(message, doubt.into());
}

#[test]
#[ignore = "needs `models install multi`"]
fn a_convention_is_told_once_and_can_be_kept_for_good() {
    let rows = "1 NAME NAME PROPN _ _ 2 nsubj _ _\n2 mended mend VERB _ _ 0 root _ _\n\
        3 the the DET _ _ 5 det _ _\n4 old old ADJ _ _ 5 compound _ _\n5 nets net NOUN _ _ 2 obj _ _\n";
    let text = treebank(9, rows);
    let mut editor =
        Editor::new(&[("treebank-ls.toml", "base = 'multi'\nlanguage = 'en'"), ("a.conllu", &text)]);
    editor.open("a.conllu", &text);
    let told = |editor: &mut Editor| {
        let records = editor.records("a.conllu").into_iter();
        records
            .filter(|record| record["code"] == "unusual-convention")
            .map(|mut record| record["message"].take())
            .collect::<Vec<_>>()
    };
    let message = "This file attaches ADJ words to a later NOUN as compound 9 times, and in 9 of them ‘multi’ \
                   expects amod. Change them all, or keep it as the treebank’s convention";
    editor.comes_to(told, vec![message.into()]);
    assert_eq!(editor.records("a.conllu"), editor.checked(".", "a.conllu"));
    editor.act("a.conllu", "$0compound", "Keep as the treebank’s convention");
    editor.comes_to_show("a.conllu", &[]);
    assert!(
        editor.read("treebank-ls.kept").contains("convention\t_\tnot amod\t_\tADJ\tlater NOUN\tcompound\t")
    );
}
