//! `agree`

use expect_test::expect;
use serde_json::{Value, json};

use crate::harness::{Folder, rows, small_treebank, treebank_data};

fn reports(folder: &Folder, files: &[&str]) -> Vec<Value> {
    let outcome = folder.run(&[&["agree", "--format", "json"], files].concat()).exits(0);
    outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn report(first: &str, second: &str) -> Value {
    reports(Folder::new().write("a.conllu", first).write("b.conllu", second), &["a.conllu", "b.conllu"])
        .remove(0)
}

fn geese() -> String {
    rows(
        "# sent_id = geese
         1 Geese goose NOUN _ Number=Plur 2 nsubj _ _
         2 left leave VERB _ Mood=Ind|Tense=Past 0 root _ _
         3 town town NOUN _ Number=Sing 2 obj _ _
         4 today today NOUN _ Number=Sing 2 obl:tmod _ _",
    )
}

#[test]
fn scores_kappas_and_confusions_are_tables() {
    let other = geese()
        .replace("leave", "left")
        .replace("Mood=Ind|Tense=Past", "Tense=Past|Mood=Ind")
        .replace("today\tNOUN\t_\tNumber=Sing\t2\tobl:tmod", "today\tADV\t_\t_\t3\tadvmod");
    let folder = Folder::new();
    folder.write("a.conllu", geese()).write("b.conllu", rows("1 Hi hi INTJ _ _ 0 root _ _") + &other);
    expect![[r#"
        Agreement on the words that both have (%)
                             Sentences  Words   UPOS  Features  Lemmas    UAS    LAS
        a.conllu / b.conllu          1      4  75.00     75.00   75.00  75.00  75.00

        Cohen's kappa
                               Tags  Relations  With subtypes
        a.conllu / b.conllu  0.5556     0.6923         0.6923

        Tags most often confused, a.conllu / b.conllu
                    Words  Such as  In the first  In the second
        NOUN / ADV      1    today    a.conllu:5     b.conllu:7

        Relations most often confused, a.conllu / b.conllu
                           Words  Such as  In the first  In the second
        obl:tmod / advmod      1    today    a.conllu:5     b.conllu:7

        Features most often confused, a.conllu / b.conllu
                         Words  Such as  In the first  In the second
        Number=Sing / _      1    today    a.conllu:5     b.conllu:7

        Lemmas most often confused, a.conllu / b.conllu
                      Words  Such as  In the first  In the second
        leave / left      1     left    a.conllu:3     b.conllu:5

        Left out of a.conllu / b.conllu, with the first of each
        b.conllu:1: 1 sentence without a readable counterpart in a.conllu
    "#]]
    .assert_eq(&folder.run(&["agree", "a.conllu", "b.conllu"]).exits(0).stdout);
}

#[test]
fn every_pair_is_reported_in_any_order_of_sentences() {
    let (folder, text) = (Folder::new(), small_treebank());
    let reversed: Vec<&str> = text.split_inclusive("\n\n").collect::<Vec<_>>().into_iter().rev().collect();
    folder.write("a.conllu", &text).write("b.conllu", reversed.concat().replace("sent_id = ", "sent_id = b"));
    folder.write("c.conllu", text.replace("3\tobj", "3\tobl"));
    let all = reports(&folder, &["a.conllu", "b.conllu", "c.conllu"]);
    let brief = |one: &Value| json!([one["files"], one["words"], one["uas"], one["las"] == 100.0]);
    let expected = json!([
        [["a.conllu", "b.conllu"], 192, 100.0, true],
        [["a.conllu", "c.conllu"], 192, 100.0, false],
        [["b.conllu", "c.conllu"], 192, 100.0, false],
    ]);
    assert_eq!(all.iter().map(brief).collect::<Value>(), expected);
}

#[test]
fn copies_of_a_sentence_pair_in_order() {
    let copies =
        [geese(), geese().replace("2\tobj", "4\tobj")].map(|one| one.replace("# sent_id = geese\n", ""));
    assert_eq!(report(&copies.concat(), &(copies[1].clone() + &copies[0]))["uas"], 75.0);
}

#[test]
fn what_is_left_out_is_said_with_its_line() {
    let yes = rows("1 Yes yes INTJ _ _ 0 root _ _");
    let first =
        [geese(), yes.clone(), rows("1 No no INTJ _ _ 0 root _ _"), rows("1 Oh oh INTJ _ _ 7 root _ _")];
    let split = geese().replace("\ttoday\ttoday", "\tto\tto\tADP\t_\t_\t5\tcase\t_\t_\n5\tday\tday");
    let found = report(&first.concat(), &format!("# unreviewed\n{yes}{}", split.replace("2\tobj", "_\t_")));
    let brief = |one: &Value| format!("{} {}:{} {}", one["reason"], one["file"], one["line"], one["count"]);
    let left_out: Vec<String> = found["left_out"].as_array().unwrap().iter().map(brief).collect();
    let expected = [
        "broken a.conllu:11 1",
        "missing a.conllu:9 1",
        "unaligned a.conllu:5 1",
        "unreviewed b.conllu:1 1",
        "unaligned b.conllu:8 2",
        "unfinished b.conllu:7 1",
    ];
    assert_eq!(left_out.iter().map(|line| line.replace('"', "")).collect::<Vec<_>>(), expected);
    assert_eq!(json!([found["words"], found["upos"], found["las"]]), json!([3, 100.0, 100.0]));
    assert!((found["f1"]["upos"].as_f64().unwrap() - 200.0 / 3.0).abs() < 1e-9);
}

#[test]
fn what_cannot_be_measured_is_null() {
    let yes = rows("1 Yes _ INTJ _ _ 0 root _ _");
    let found = report(&yes, &yes);
    let measures = json!([found["upos"], found["lemmas"], found["feats"], found["kappa"]["upos"]]);
    assert_eq!(measures, json!([100.0, null, null, null]));
    assert_eq!(report(&yes, &yes.replace("INTJ", "PART"))["kappa"]["upos"], 0.0);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("a.conllu", geese()).write("empty.conllu", "").write("prose.conllu", "Geese left town.\n");
    folder.write("cut.conllu", geese().replace("\t2\tobj\t_\t_", "")).write("other.conllu", small_treebank());
    for (file, cause) in [
        ("none.conllu", "cannot read none.conllu"),
        ("empty.conllu", "empty.conllu is empty"),
        ("prose.conllu", "not a treebank"),
        ("cut.conllu", "cut.conllu:4: no sentence can be read"),
        ("other.conllu", "no reviewed sentence in common"),
    ] {
        let said = folder.run(&["agree", "a.conllu", file]).exits(2).stderr;
        assert!(said.contains(cause), "{said}");
    }
    folder.run(&["agree", "a.conllu"]).exits(2);
}

fn slovak() -> [String; 2] {
    ["first", "second"].map(|name| format!("{}/sk_two_annotators/{name}.conllu", treebank_data().display()))
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn scores_equal_udevals_on_two_annotators() {
    let (folder, [first, second]) = (Folder::new(), slovak());
    let official = folder.tool("udeval", &["-v", &first, &second]).exits(0).stdout;
    let ours = reports(&folder, &[&first, &second]).remove(0);
    for (field, metric) in
        [("upos", "UPOS"), ("feats", "UFeats"), ("lemmas", "Lemmas"), ("uas", "UAS"), ("las", "LAS")]
    {
        let line = official.lines().find(|line| line.starts_with(metric)).unwrap();
        let expected: Vec<&str> = line.split('|').skip(3).map(str::trim).collect();
        let found = [&ours["f1"][field], &ours[field]].map(|score| format!("{:.2}", score.as_f64().unwrap()));
        assert_eq!(expected, found, "{metric}");
    }
}

const KAPPAS: &str = r#"
import sys
from sklearn.metrics import cohen_kappa_score
files = [[line.split("\t") for line in open(path, encoding="utf-8")] for path in sys.argv[1:]]
for label in (lambda row: row[3], lambda row: row[7].split(":")[0], lambda row: row[7]):
    print(cohen_kappa_score(*([label(row) for row in rows if row[0].isdigit()] for rows in files)))
"#;

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA, and scikit-learn"]
fn kappas_equal_scikit_learns_on_two_annotators() {
    let folder = Folder::new();
    folder.write("yes.conllu", rows("1 Yes yes INTJ _ _ 0 root _ _"));
    for [first, second] in [slovak(), ["yes.conllu"; 2].map(String::from)] {
        let official = folder.tool("python3", &["-c", KAPPAS, &first, &second]).exits(0).stdout;
        let official: Vec<f64> = official.lines().map(|line| line.parse().unwrap()).collect();
        let ours = reports(&folder, &[&first, &second]).remove(0);
        for (index, field) in ["upos", "deprel", "deprel_with_subtypes"].into_iter().enumerate() {
            let (found, expected) = (ours["kappa"][field].as_f64(), official[index]);
            let is_equal = found.map_or(expected.is_nan(), |found| (found - expected).abs() < 1e-12);
            assert!(is_equal, "{field}: {found:?} is not {expected}");
        }
    }
}
