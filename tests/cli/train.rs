//! `train`

use expect_test::expect;

use crate::harness::{Folder, rows, small_treebank};

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("a.conllu", small_treebank());
    folder
}

#[test]
fn a_trained_model_parses_text_and_is_the_same_on_any_number_of_threads() {
    let folder = folder();
    for threads in ["1", "3"] {
        let outcome =
            folder.run(&["train", "a.conllu", "--kind", "d", "--threads", threads, "-o", threads]).exits(0);
        assert!(
            outcome.stdout.is_empty() && outcome.stderr.contains("Trained d on 32 sentences and 192 words")
        );
    }
    assert!(folder.read("1") == folder.read("3"));
    let parsed = folder
        .run_with_input(&["parse", "--model", "1"], "The fox hears a cat. The dog sees a fox.")
        .exits(0);
    let relations: Vec<&str> = parsed.stdout.lines().filter_map(|line| line.split('\t').nth(7)).collect();
    assert_eq!(relations, ["det", "nsubj", "root", "det", "obj", "punct"].repeat(2));
}

#[test]
fn says_what_it_skipped() {
    let unreviewed = rows("# unreviewed = en\n1 Yes _ INTJ _ _ 0 root _ _").repeat(7);
    let faulty = rows(
        "1 No _ INTJ _ _ 0 root _ _
         2 way

         1 Maybe _ ADV _ _ _ _ _ _

         1 So _ ADV _ _ 2 dep _ _
         2 so _ ADV _ _ 1 dep _ _",
    );
    let outcome = folder()
        .write("b.conllu", faulty + &unreviewed)
        .run(&["train", "a.conllu", "b.conllu", "--kind", "d", "-o", "m"]);
    let stderr = outcome.exits(0).stderr;
    expect![""].assert_eq(stderr.split_once('[').unwrap().0);
}

#[test]
fn refuses_before_training() {
    let folder = folder();
    folder.write("b.conllu", small_treebank()).write("a.txt", "Just some prose.\n");
    folder.write("gaps.conllu", rows("1 Maybe _ ADV _ _ _ _ _ _"));
    let commands = [
        "a.conllu -o ./a.conllu",
        "a.conllu -o b.conllu",
        "a.conllu -o .",
        "a.conllu -o new/",
        "a.conllu -o nowhere/m",
        "a.txt -o m",
        "gaps.conllu -o m",
        "a.conllu --dev gaps.conllu -o m",
    ];
    let error = |command: &str| {
        folder.run(&["train"].into_iter().chain(command.split(' ')).collect::<Vec<_>>()).exits(2).stderr
    };
    expect![""].assert_eq(&commands.map(error).concat());
    assert_eq!([folder.read("a.conllu"), folder.read("b.conllu")], [small_treebank().as_bytes(); 2]);
    assert!(!folder.path().join("m").exists());
}
