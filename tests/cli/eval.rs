//! `treebank-ls eval`, and the accuracy of the paper's kinds on a real treebank.

use expect_test::expect;
use serde_json::Value;

use crate::harness::{Folder, rows, small_treebank, treebank_data};

fn reports(folder: &Folder, args: &[&str]) -> Vec<Value> {
    let stdout = folder.run(&[&["eval", "--format", "json"], args].concat()).exits(0).stdout;
    stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap()
}

fn with_gold() -> Folder {
    let folder = Folder::new();
    folder.write("gold.conllu", small_treebank());
    folder
}

#[test]
fn the_default_model_is_scored_when_nothing_is_named() {
    let reports = reports(&with_gold(), &["gold.conllu", "--tags", "gold"]);
    assert_eq!((reports.len(), reports[0]["name"].as_str()), (1, Some("en")));
    assert_eq!(number(&reports[0], "upos"), 100.0);
    assert!(number(&reports[0], "las") > 90.0);
}

#[test]
fn predicted_tags_owe_nothing_to_the_gold_file() {
    let folder = Folder::new();
    folder.write("gold.conllu", small_treebank().replace("DET", "INTJ"));
    let upos =
        |tags| number(&reports(&folder, &["gold.conllu", "--model", "en-d", "--tags", tags])[0], "upos");
    assert!(upos("gold") == 100.0 && upos("predicted") < 67.0);
}

#[test]
fn each_line_has_its_scores_and_its_significance() {
    let folder = with_gold();
    folder.write("other.conllu", small_treebank().replace("5\tdet", "3\tdet"));
    let args = ["gold.conllu", "--system", "other.conllu", "--system", "gold.conllu", "--model", "en-x"];
    let [tagger, other, _] = &reports(&folder, &args)[..] else { panic!() };
    assert!(tagger["uas"].is_null() && number(tagger, "upos") > 80.0);
    expect![[r#"{"attachment":80.0,"by_class":{"adverb":{"attachment":null,"tagging":null,"words":0},"noun":{"attachment":100.0,"tagging":100.0,"words":64},"noun_modifier":{"attachment":50.0,"tagging":100.0,"words":64},"preposition":{"attachment":null,"tagging":null,"words":0},"unknown":{"attachment":100.0,"tagging":100.0,"words":16},"verb":{"attachment":100.0,"tagging":100.0,"words":32},"wh_word":{"attachment":null,"tagging":null,"words":0}},"by_parent_class":{"adverb":{"attachment":null,"tagging":null,"words":0},"noun":{"attachment":50.0,"tagging":100.0,"words":64},"noun_modifier":{"attachment":null,"tagging":null,"words":0},"preposition":{"attachment":null,"tagging":null,"words":0},"unknown":{"attachment":50.0,"tagging":100.0,"words":16},"verb":{"attachment":100.0,"tagging":100.0,"words":64},"wh_word":{"attachment":null,"tagging":null,"words":0}},"contagion":{"first":100.0,"ratio":0.0,"second":0.0},"errors_at_most":[0.0,100.0,100.0,100.0,100.0],"las":83.33333333333334,"name":"other.conllu","search_error":null,"significance":[{"against":"en-x","attachment":null,"las":null,"one_sided":{"attachment":null,"las":null,"tagging":1.0,"uas":null},"tagging":1.0,"uas":null},{"against":"gold.conllu","attachment":0.00009999000099990002,"las":0.00009999000099990002,"one_sided":{"attachment":0.00009999000099990002,"las":0.00009999000099990002,"tagging":1.0,"uas":0.00009999000099990002},"tagging":1.0,"uas":0.00009999000099990002}],"tagging":100.0,"uas":83.33333333333334,"upos":100.0,"words":100.0}"#]].assert_eq(&other.to_string());
}

#[test]
fn a_training_file_says_which_words_are_unknown() {
    let folder = with_gold();
    folder.write("train.conllu", small_treebank().replace("fox", "Cat"));
    let report = &reports(&folder, &["gold.conllu", "--system", "gold.conllu", "--known", "train.conllu"])[0];
    assert_eq!(report["by_class"]["unknown"]["words"], 16);
}

#[test]
fn malt_tab_and_conll_x_are_trained_on_and_scored() {
    let penn = small_treebank()
        .replace("DET", "DT")
        .replace("NOUN", "NN")
        .replace("VERB", "VBZ")
        .replace("PUNCT", ".");
    for columns in [&[1, 3, 6][..], &[1, 3, 6, 7], &[0, 1, 2, 3, 3, 5, 6, 7, 8, 8]] {
        let lines = penn.lines().filter(|line| !line.starts_with('#')).map(|line| {
            let cells: Vec<_> = line.split('\t').collect();
            columns.iter().filter(|_| !line.is_empty()).map(|&k| cells[k]).collect::<Vec<_>>().join("\t")
                + "\n"
        });
        let (folder, text) = (Folder::new(), lines.collect::<String>());
        folder.write("gold.txt", &text).write("other.txt", text.replace("DT", "JJ"));
        folder.run(&["train", "gold.txt", "--kind", "d", "-o", "d.model"]).exits(0);
        let reports = reports(&folder, &["gold.txt", "--model", "d.model", "--system", "other.txt"]);
        assert_eq!(["upos", "uas", "las", "attachment"].map(|key| number(&reports[0], key)), [100.0; 4]);
        assert_eq!(format!("{:.2}", number(&reports[1], "upos")), "66.67");
        assert_eq!(reports[0]["by_class"]["noun_modifier"]["words"], 64);
    }
}

#[test]
fn an_encoding_can_be_named() {
    let folder = Folder::new();
    let text = rows("1 кот _ NOUN _ _ 0 root _ _");
    let bytes = encoding_rs::WINDOWS_1251.encode(&text).0;
    // A byte-order mark names its own encoding.
    folder.write("gold.conllu", bytes).write("other.conllu", format!("\u{feff}{text}"));
    let args = ["gold.conllu", "--system", "other.conllu"];
    assert_eq!(
        number(&reports(&folder, &[&args[..], &["--encoding", "windows-1251"]].concat())[0], "las"),
        100.0
    );
    folder.run(&[&["eval"], &args[..]].concat()).exits(2);
}

#[test]
fn what_cannot_serve_as_gold_is_left_out_and_said() {
    let folder = Folder::new();
    let unfit = rows(
        "# unreviewed = en
         1 Yes _ INTJ _ _ 0 root _ _

         1 No _ INTJ _ _ _ _ _ _

         one Maybe _ INTJ _ _ 0 root _ _",
    );
    folder.write("mixed.conllu", format!("{}{unfit}", small_treebank())).write("unfit.conllu", unfit);
    assert_eq!(reports(&folder, &["mixed.conllu", "--model", "en-c"])[0]["by_class"]["adverb"]["words"], 0);
    expect![[r#"
        warning: unfit.conllu:6: 1 sentence with rows that cannot be read, and so left out; `treebank-ls check` shows them
        warning: unfit.conllu:1: 1 sentence marked `# unreviewed`, and so left out
        warning: unfit.conllu:4: 1 sentence without a head for every word, and so left out
        error: unfit.conllu has no sentence that can serve as gold: each needs a head for every word, and no `# unreviewed` comment
    "#]].assert_eq(&folder.run(&["eval", "unfit.conllu"]).exits(2).stderr);
}

#[test]
fn another_text_is_refused() {
    let folder = with_gold();
    folder.write("other.conllu", small_treebank().replace("bird", "owl"));
    expect![[r#"
        error: cannot score other.conllu: its text differs from the gold file's: it has ‘owl’ in the sentence at line 19, where the gold file has ‘bird’ in the sentence at line 19
    "#]]
        .assert_eq(&folder.run(&["eval", "gold.conllu", "--system", "other.conllu"]).exits(2).stderr);
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn scores_equal_udevals_on_real_output() {
    let data = treebank_data();
    let path = |name: &str| data.join(name).to_str().unwrap().to_owned();
    let folder = Folder::new();
    // The English model tokenises French and Marathi badly, and expands none of their multiword tokens.
    let running_text = |name: &str| {
        let gold = std::fs::read_to_string(path(name)).unwrap();
        gold.lines().filter_map(|line| line.strip_prefix("# text = ")).collect::<Vec<_>>().join("\n")
    };
    folder
        .write("fr.txt", running_text("fr_sequoia/test.conllu"))
        .write("mr.txt", running_text("mr_ufal/test.conllu"));
    folder.run(&["train", &path("mr_ufal/train.conllu"), "--kind", "d", "-o", "mr.model"]).exits(0);
    let english = path("en_ewt/test.conllu");
    for (gold, args) in [
        ("en_ewt", &[&path("en_ewt/test.txt"), "--model", "en-c"][..]),
        ("en_ewt", &[&english, "--model", "en-c", "--overwrite", "tree"]),
        ("fr_sequoia", &["fr.txt", "--model", "en-c-no-lex"]),
        ("mr_ufal", &["mr.txt", "--model", "mr.model"]),
    ] {
        let gold = path(&format!("{gold}/test.conllu"));
        folder.write("system.conllu", folder.run(&[&["parse"], args].concat()).exits(0).bytes);
        let official = folder.tool("udeval", &["-v", &gold, "system.conllu"]).exits(0).stdout;
        let mut ours = reports(&folder, &[&gold, "--system", "system.conllu"]);
        if args[0] == english {
            ours.extend(reports(&folder, &[&gold, "--model", "en-c", "--tags", "gold"]));
        }
        for (report, metric) in
            ours.iter().flat_map(|report| ["Words", "UPOS", "UAS", "LAS"].map(|metric| (report, metric)))
        {
            let f1 =
                official.lines().find(|line| line.starts_with(metric)).unwrap().split('|').nth(3).unwrap();
            assert_eq!(
                format!("{:.2}", number(report, &metric.to_lowercase())),
                f1.trim(),
                "{metric} of {args:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn the_papers_kinds_reach_their_marks_on_ewt() {
    let data = treebank_data();
    let gold = data.join("en_ewt/test.conllu");
    let run = |tags: &str| {
        let kinds = [
            "d",
            "c",
            "c-no-lex",
            "c-dist",
            "x",
            "a",
            "a-dist",
            "b",
            "b-parent-dir",
            "b-no-supercat",
            "d-dist",
        ];
        let models = kinds.map(|kind| format!("--model=en-{kind}"));
        let args =
            [gold.to_str().unwrap(), "--tags", tags].into_iter().chain(models.iter().map(String::as_str));
        reports(&Folder::new(), &args.collect::<Vec<_>>())
    };
    let given = run("gold");
    assert!(number(&given[0], "uas") >= 80.0);
    assert!(number(&given[1], "uas") >= number(&given[2], "uas"));
    assert!(given.iter().all(|report| number(report, "search_error") == 0.0));
    assert!(run("predicted").iter().all(|report| number(report, "search_error") <= 19.0));
}
