//! Files in every released format still open whole. Never remake a folder of `tests/formats`: add one.
//!
//! Each folder's models were trained on many copies of its `learned.conllu`.

use std::path::{Path, PathBuf};

use crate::harness::Folder;

fn versions() -> Vec<PathBuf> {
    let folders = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").read_dir().unwrap();
    // Version 2 is of the kind `multi` alone, and version 3 of Eisner's counts. Each has a test of its own.
    let is_whole = |path: &PathBuf| !path.ends_with("v2") && !path.ends_with("v3");
    let folders: Vec<PathBuf> = folders.map(|entry| entry.unwrap().path()).filter(is_whole).collect();
    assert!(!folders.is_empty());
    folders
}

fn copy_of(version: &Path) -> Folder {
    let folder = Folder::new();
    for file in version.read_dir().unwrap().map(Result::unwrap) {
        folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    folder
}

fn learned(folder: &Folder) -> String {
    String::from_utf8(folder.read("learned.conllu")).unwrap()
}

#[test]
fn old_models_still_know_what_they_learned() {
    let cells = |text: &str, columns: &[usize]| -> Vec<String> {
        let rows =
            text.lines().filter(|line| line.contains('\t')).map(|row| row.split('\t').collect::<Vec<_>>());
        rows.flat_map(|row| columns.iter().map(move |&column| row[column].to_owned())).collect()
    };
    for folder in versions().iter().map(|version| copy_of(version)) {
        let learned = learned(&folder);
        let text: Vec<&str> = learned.lines().filter_map(|line| line.strip_prefix("# text = ")).collect();
        let (all, trees) = (&[0, 1, 2, 3, 4, 5, 6, 7][..], &[0, 1, 3, 6, 7][..]);
        for (model, columns) in [("crf.model", all), ("eisner.model#d", trees), ("eisner.model#c", trees)] {
            let parsed = folder.run_with_input(&["parse", "--model", model], text.join(" ")).exits(0).stdout;
            assert_eq!(cells(&parsed, columns), cells(&learned, columns), "{model}");
        }
    }
}

#[test]
#[ignore = "needs `models install multi`"]
fn an_old_adapted_model_still_finds_its_base_and_knows_what_it_learned() {
    let folder = copy_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/v2"));
    let parsed = folder.run(&["parse", "learned.conllu", "--overwrite", "all", "--model", "adapted.model"]);
    assert_eq!(parsed.exits(0).stdout.replace("# unreviewed = adapted.model\n", ""), learned(&folder));
}

#[test]
fn an_old_model_of_refined_tags_still_knows_what_it_learned() {
    let folder = copy_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/v3"));
    let parsed = folder.run(&["parse", "learned.conllu", "--overwrite", "all", "--model", "refined.model"]);
    assert_eq!(parsed.exits(0).stdout.replace("# unreviewed = refined.model\n", ""), learned(&folder));
}

#[test]
fn old_settings_and_kept_annotations_still_hold() {
    for folder in versions().iter().map(|version| copy_of(version)) {
        let slipped =
            learned(&folder).replace("Degree=Pos\t8", "Degree=Pos\t2").replace("# sent_id", "# name");
        folder.write("learned.conllu", slipped);
        let quiet = folder.run(&["check", "learned.conllu", "--format", "json"]).exits(0);
        assert_eq!(quiet.stdout, "");
        assert!(!quiet.stderr.contains("warning:"), "{}", quiet.stderr);

        std::fs::remove_file(folder.path().join("treebank-ls.kept")).unwrap();
        let found = folder.run(&["check", "learned.conllu", "--format", "json"]).exits(0).stdout;
        assert!(found.contains(r#""word":7,"code":"unlikely-head""#), "{found}");
    }
}

#[test]
fn newer_settings_are_refused() {
    let folder = Folder::new();
    folder.write("treebank-ls.toml", "\nversion = 2\n").write("a.conllu", "");
    assert!(
        folder.run(&["check", "a.conllu"]).exits(2).stderr.contains("line 2: the file has format version 2")
    );
}
