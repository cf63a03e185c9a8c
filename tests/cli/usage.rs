//! What all commands share.

use expect_test::expect;

use crate::harness::{BINARY, Folder, small_treebank};

#[test]
fn every_listed_model_can_parse() {
    let folder = Folder::new();
    let listing = folder.run_without_multi(&["models"]).exits(0).stdout;
    let names: Vec<&str> = listing.lines().map(|line| line.split(' ').next().unwrap()).collect();
    expect!["en en-baseline en-x en-a en-a-dist en-b en-b-parent-dir en-b-no-supercat en-c en-c-no-lex en-c-dist en-d en-d-dist"].assert_eq(&names.join(" "));
    for name in names {
        let parsed = folder.run_with_input(&["parse", "--model", name], "The dog sleeps.").exits(0).stdout;
        assert!(parsed.contains("\tDET\t"), "{name}: {parsed}");
    }
}

#[test]
fn a_command_that_cannot_run_exits_with_2() {
    let folder = Folder::new();
    for args in [&["parse", "missing.txt"][..], &["parse", "."], &["models", "--threads", "0"], &["pars"]] {
        let outcome = folder.run(args).exits(2);
        assert!(outcome.stdout.is_empty() && outcome.stderr.starts_with("error: "), "{outcome:?}");
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = Folder::new();
    folder.write("a.conllu", small_treebank()).write("a.txt", "It rains.\n\n".repeat(2000));
    for args in [&["models"][..], &["--help"], &["parse", "a.conllu"], &["parse", "a.txt"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(BINARY, args).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), &*String::from_utf8_lossy(&output.stderr)),
            (Some(0), ""),
            "{args:?}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let folder = Folder::new();
    folder.write("a.conllu", small_treebank());
    let outcome = folder.tool("sh", &["-c", "exec \"$0\" parse a.conllu > /dev/full", BINARY]).exits(2);
    expect![[r#"
        error: cannot write the output: No space left on device (os error 28)
    "#]]
    .assert_eq(&outcome.stderr);
}
