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
    expect![[r#"
        warning: skipped 1 sentence with rows that cannot be read
          b.conllu:2: This row has 2 cells, but CoNLL-U has 10 columns; LEMMA comes next
        note: skipped 7 sentences marked `# unreviewed`
          b.conllu:10
          b.conllu:13
          b.conllu:16
          b.conllu:19
          b.conllu:22
          and 2 more
        note: no tree is learned from 1 sentence with heads missing
          b.conllu:4
        warning: no tree is learned from 1 sentence with a cycle or several roots
          b.conllu:6
    "#]]
    .assert_eq(stderr.split_once('[').unwrap().0);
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
    expect![[r#"
        error: cannot write ./a.conllu: it is one of the files to learn from
        error: cannot write b.conllu: it is a treebank, and the model would replace it
        error: cannot write .: it is a folder; name a file in it
        error: cannot write new/: it is a folder; name a file in it
        error: cannot write nowhere/m: there is no folder nowhere
        error: a.txt holds no sentence in any CoNLL dialect
        note: no tree is learned from 1 sentence with heads missing
          gaps.conllu:1
        error: there is no sentence to learn from: each needs a head for every word, and no `# unreviewed` comment
        note: no tree is learned from 1 sentence with heads missing
          gaps.conllu:1
        error: gaps.conllu holds no reviewed tree to tune on
    "#]].assert_eq(&commands.map(error).concat());
    assert_eq!([folder.read("a.conllu"), folder.read("b.conllu")], [small_treebank().as_bytes(); 2]);
    assert!(!folder.path().join("m").exists());
}
