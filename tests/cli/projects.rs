//! What every command takes from the project around its file.

use crate::harness::{Folder, small_treebank};

const SAMPLE: &str = include_str!("../../samples/harbour.conllu");

#[test]
fn parse_and_eval_use_the_projects_model_unless_one_is_named() {
    let folder = Folder::new();
    folder.write("bank/treebank-ls.toml", "model = 'en-d'").write("bank/story.txt", "It works.");
    folder.write("bank/a.conllu", SAMPLE);
    let prints =
        |args: &[&str], words: &str| assert!(folder.run(args).exits(0).stdout.contains(words), "{args:?}");
    prints(&["parse", "bank/story.txt"], "# unreviewed = en-d\n");
    prints(&["parse", "bank/story.txt", "--model", "en-c"], "# unreviewed = en-c\n");
    prints(&["eval", "bank/a.conllu", "--format", "json"], "\"en-d\"");
}

#[test]
fn parse_opens_the_learned_model_and_a_flags_path_starts_from_the_current_folder() {
    let folder = Folder::new();
    folder.write("a.conllu", small_treebank()).write("bank/story.txt", "The cat sees a dog.");
    let refusal = folder.run(&["parse", "bank/story.txt", "--model", "workspace"]).exits(2).stderr;
    assert!(refusal.contains("has been learned"), "{refusal}");

    folder.run(&["train", "a.conllu", "--kind", "d", "-o", "own.model"]).exits(0);
    folder.write("bank/.treebank-ls/workspace.model", folder.read("own.model"));
    for (flags, name) in
        [(&[][..], "workspace"), (&["--model=workspace"], "workspace"), (&["--model=own.model"], "own.model")]
    {
        let parsed = folder.run(&[&["parse", "bank/story.txt"], flags].concat()).exits(0).stdout;
        assert!(parsed.contains(&format!("# unreviewed = {name}\n")), "{parsed}");
    }
}

#[test]
fn an_outer_ignore_file_hides_no_project_and_nothing_silently() {
    for pattern in ["data/", "data/*", "*.conllu"] {
        let folder = Folder::new();
        folder.write(".gitignore", format!("{pattern}\nold/")).write("old/b.conllu", "broken");
        folder.write("data/a.conllu", SAMPLE).write("data/deep/draft.conllu", "broken");
        folder.write("data/deep/c.conllu", "").write("data/.gitignore", "draft.*");
        assert!(folder.run(&["check", "data"]).exits(0).stderr.contains("of 2 files"), "{pattern}");

        folder.write("data/treebank-ls.toml", "");
        assert!(folder.run(&["check", "data/deep"]).exits(0).stderr.contains("of 1 file"), "{pattern}");
        let said = folder.run(&["check", "."]).exits(0).stderr;
        assert!(said.contains("of 2 files") && said.contains("left out 2 treebank files"), "{said}");
    }
}

#[test]
fn a_project_inside_another_is_not_compared_with_it() {
    let (folder, ferry) = (Folder::new(), SAMPLE.split_inclusive("\n\n").next().unwrap());
    folder.write("treebank-ls.toml", "model = 'en-x'").write("a.conllu", ferry.replace("3\tobl", "5\tnmod"));
    folder.write("inner/b.conllu", ferry.repeat(3));
    assert!(folder.run(&["check", "a.conllu"]).exits(0).stdout.contains("inconsistent"));
    folder.write("inner/treebank-ls.toml", "");
    assert_eq!(folder.run(&["check", "a.conllu"]).exits(0).stdout, "");
}

#[test]
fn settings_saved_as_utf_16_are_read() {
    let (folder, settings) = (Folder::new(), "\u{feff}sensitivity = 'off'\r\n");
    let bytes: Vec<u8> = settings.encode_utf16().flat_map(u16::to_le_bytes).collect();
    folder.write("a.conllu", SAMPLE).write("treebank-ls.toml", bytes);
    assert_eq!(folder.run(&["check", "a.conllu"]).exits(0).stdout, "");
}

#[test]
fn kept_annotations_are_read_as_people_save_them_but_never_by_a_guess() {
    let (folder, kept) =
        (Folder::new(), include_str!("../formats/v1/treebank-ls.kept").replace("\r\n", "\n"));
    let wide: Vec<u8> = format!("\u{feff}{kept}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let said = |bytes: &[u8]| {
        folder.write("a.conllu", "").write("treebank-ls.kept", bytes).run(&["check", "."]).stderr
    };
    assert_eq!(
        [said(&wide), said(kept.replace('\n', "\r").as_bytes())],
        [0; 2].map(|_| said(kept.as_bytes()))
    );
    assert!(said(&[kept.as_bytes(), b"# caf\xe9\n"].concat()).contains("line 3 is not valid UTF-8"));
}
