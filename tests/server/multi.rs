//! The model `multi` in an editor.

use serde_json::Value;

use crate::harness::Editor;
use crate::sentences::foreign_treebank;

const SPANISH: &str = "# sent_id = 1\n# text = La vecina compró el pan\n\
    1\tLa\tel\tDET\t_\t_\t5\tdet\t_\t_\n\
    2\tvecina\tvecina\tNOUN\t_\t_\t3\tnsubj\t_\t_\n\
    3\tcompró\tcomprar\tVERB\t_\t_\t0\troot\t_\t_\n\
    4\tel\tel\tDET\t_\t_\t5\tdet\t_\t_\n\
    5\tpan\tpan\tNOUN\t_\t_\t3\tobj\t_\t_\n\n";

#[test]
fn a_base_that_is_not_installed_is_named_and_the_rules_are_still_checked() {
    let mut editor = Editor::new(&[(".cache/empty", "")]);
    editor.save("treebank-ls.toml", "base = 'multi'");
    editor.restart();
    editor.open("a.conllu", &SPANISH.replace("VERB", "VERBO"));
    editor.is_told("`treebank-ls models install multi`");
    assert!(editor.codes("a.conllu").contains(&"5 unknown-upos".into()));
    assert_eq!(editor.status()["model"]["name"], "en");
}

#[test]
#[ignore = "needs `models install multi`"]
fn with_a_base_it_is_the_default_and_its_fix_mends_a_slip() {
    let mut editor =
        Editor::new(&[("a.conllu", SPANISH), ("treebank-ls.toml", "base = 'multi'\nlanguage = 'es'")]);
    editor.open("a.conllu", SPANISH);
    editor.comes_to_show("a.conllu", &["3 unlikely-head"]);
    assert_eq!(editor.status()["model"]["name"], "multi");
    editor.act("a.conllu", "DET\t_\t_\t$05", "Attach ‘La’ to ‘vecina’");
    assert_eq!(editor.text("a.conllu"), SPANISH.replacen("5\tdet", "2\tdet", 1));
}

#[test]
#[ignore = "needs `models install multi`"]
fn learning_starts_from_the_base_and_its_model_opens_again() {
    let text = foreign_treebank(80).replacen("3\tamod", "5\tamod", 1);
    let mut editor = Editor::new(&[
        ("a.conllu", &text),
        ("treebank-ls.toml", "base = 'multi'\ndisable = ['inconsistent', 'unusual-convention']"),
    ]);
    editor.open("a.conllu", &text);
    editor.command("learn", Value::Null);
    editor.is_told("from 80 sentences");
    editor.restart();
    editor.open("a.conllu", &text);
    editor.comes_to_show("a.conllu", &["4 unlikely-head"]);
    let model = editor.status()["model"].take();
    assert_eq!([&model["name"], &model["kind"]], ["workspace", "multi"]);
}
