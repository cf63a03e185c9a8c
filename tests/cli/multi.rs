//! The model `multi`. The ignored tests need `treebank-ls models install multi`, and UD's tools.

use crate::harness::{Folder, small_treebank};

const SPANISH: &str =
    "La vecina del tercero compró pan ayer. Después se lo llevó al abuelo, que vive lejos.\n";
const RUSSIAN: &str =
    "Старый рыбак чинит сети на берегу. Вечером он вернётся домой и расскажет внукам о море.\n";
const CHINESE: &str = "我们明天在图书馆见面。老师说这本书很有意思，学生都应该读。\n";
/// Made up, and like no language that the encoder has seen.
const GIBBERISH: &str = "Qwxa zhoop ngkeb tluu vraxi mbwo ujjek. Tluu pfeq ngkeb oxxa zhoop dlirr wqee. ";

fn column(parsed: &str, column: usize) -> String {
    let cells =
        parsed.lines().filter(|line| line.contains('\t')).map(|row| row.split('\t').nth(column).unwrap());
    cells.collect::<Vec<_>>().join(" ")
}

#[test]
fn without_the_encoder_every_command_says_how_to_get_it_and_fetches_nothing() {
    let folder = Folder::new();
    folder.write("a.conllu", small_treebank());
    for command in [
        "parse a.conllu --model multi",
        "eval a.conllu --model multi",
        "check a.conllu --base multi",
        "check a.conllu --learn --base multi",
        "train a.conllu --base multi -o m",
    ] {
        let stderr = folder.run_without_multi(&command.split(' ').collect::<Vec<_>>()).exits(2).stderr;
        assert!(stderr.contains("`treebank-ls models install multi`"), "{command}: {stderr}");
    }
    assert!(folder.run_without_multi(&["models"]).exits(0).stderr.contains("models install multi"));
    assert!(
        folder.run_without_multi(&["models", "remove", "multi"]).exits(0).stderr.contains("not installed")
    );
    assert!(!folder.path().join("cache").exists());
}

#[test]
fn a_folder_with_other_files_installs_nothing() {
    let folder = Folder::new();
    folder.write("stick/model.safetensors", "not the weights");
    let refused = folder.run_without_multi(&["models", "install", "multi", "--from", "stick"]).exits(2);
    assert!(refused.stderr.contains("model.safetensors has the wrong checksum"), "{}", refused.stderr);
    assert!(!folder.run_without_multi(&["models"]).stdout.contains("multi"));
}

#[test]
fn tokens_only_leaves_the_other_columns_empty_and_is_for_text() {
    let folder = Folder::new();
    let parsed = folder.run_with_input(&["parse", "--tokens-only"], "We can't.").exits(0).stdout;
    assert_eq!([1, 3, 6].map(|k| column(&parsed, k)), ["We can't ca n't .", "_ _ _ _ _", "_ _ _ _ _"]);
    assert!(!parsed.contains("unreviewed"));
    assert!(
        folder
            .run_with_input(&["parse", "--tokens-only"], parsed)
            .exits(2)
            .stderr
            .contains("is for plain text")
    );
}

#[test]
fn a_language_that_is_no_code_or_does_nothing_is_pointed_out() {
    let folder = Folder::new();
    assert!(folder.run(&["parse", "--language", "Spanish"]).exits(2).stderr.contains("‘es’ for Spanish"));
    assert!(folder.run(&["parse", "--language", "es"]).exits(0).stderr.contains("does nothing for ‘en’"));
}

#[test]
#[ignore = "needs `models install multi` and udvalidate"]
fn raw_text_in_three_scripts_becomes_valid_trees() {
    let folder = Folder::new();
    for (code, text, words) in [
        ("es", SPANISH, "vecina del de el tercero"),
        ("ru", RUSSIAN, "берегу . Вечером"),
        ("zh", CHINESE, "我们 明天 在"),
    ] {
        let parsed = folder.write("a.txt", text).run(&["parse", "a.txt", "--model", "multi"]).exits(0);
        assert!(
            parsed.stderr.contains(&format!("({code})")) && !parsed.stderr.contains("warning"),
            "{}",
            parsed.stderr
        );
        assert!(column(&parsed.stdout, 1).contains(words), "{}", parsed.stdout);
        assert_eq!(column(&parsed.stdout, 7).matches("root").count(), 2, "{}", parsed.stdout);
        folder
            .write("a.conllu", &parsed.stdout)
            .tool("udvalidate", &["--lang", code, "--level", "2", "a.conllu"])
            .exits(0);
    }
}

#[test]
#[ignore = "needs `models install multi`"]
fn a_named_language_goes_before_the_detected_one_and_an_unknown_one_gets_unicodes_rules() {
    let folder = Folder::new();
    folder.write("a.txt", SPANISH).write("treebank-ls.toml", "base = 'multi'\nlanguage = 'wo'");
    let unknown = folder.run(&["parse", "a.txt", "--tokens-only"]).exits(0);
    assert!(column(&unknown.stdout, 1).contains("vecina del tercero") && unknown.stderr.contains("‘wo’"));
    let named = folder.run(&["parse", "a.txt", "--language", "es"]).exits(0).stdout;
    assert!(
        column(&named, 2).contains("de el tercero comprar pan") && named.contains("# unreviewed = multi"),
        "{named}"
    );
}

#[test]
#[ignore = "needs `models install multi`"]
fn it_doubts_a_slip_where_it_knows_the_language_and_elsewhere_says_once_that_it_guesses() {
    let folder = Folder::new();
    let findings = |text: &str| {
        let parsed = folder.run_with_input(&["parse", "--model", "multi"], text).exits(0);
        let slipped =
            parsed.stdout.replace("# unreviewed = multi\n", "").replacen("\t2\tdet\t", "\t8\tdet\t", 1);
        let checked = folder
            .write("a.conllu", slipped)
            .run(&["check", "a.conllu", "--model", "multi", "--format", "json"]);
        let counts = ["\"unlikely-", "only guessing"].map(|mark| checked.stdout.matches(mark).count());
        (parsed.stderr.matches("only guessing").count(), counts)
    };
    assert_eq!(findings(SPANISH), (0, [1, 0]));
    assert_eq!(findings(&GIBBERISH.repeat(10)), (1, [0, 1]));
}

#[test]
#[ignore = "needs `models install multi`"]
fn an_adapted_model_takes_the_users_labels_and_needs_the_encoder() {
    let folder = Folder::new();
    folder.write("a.conllu", small_treebank().replace("\tobj\t", "\tobj:seen\t"));
    folder.run(&["train", "a.conllu", "--base", "multi", "--quick", "-o", "m"]).exits(0);
    let parsed =
        folder.run_with_input(&["parse", "--model", "m"], "The owl watches a mouse.").exits(0).stdout;
    assert_eq!(column(&parsed, 7), "det nsubj root det obj:seen punct");
    assert!(folder.read("m").len() < 2_000_000);
    assert!(
        folder
            .run_without_multi(&["parse", "a.conllu", "--model", "m"])
            .exits(2)
            .stderr
            .contains("models install multi")
    );
}
