//! Model files that are damaged, or that cannot be saved.

use expect_test::expect;

use crate::harness::{Folder, small_treebank};

fn trained() -> (Folder, Vec<u8>) {
    let folder = Folder::new();
    folder.write("a.conllu", small_treebank()).run(&["train", "a.conllu", "--kind", "d", "-o", "m"]).exits(0);
    let model = folder.read("m");
    (folder, model)
}

#[test]
fn a_damaged_model_is_refused_with_its_cause() {
    let (folder, model) = trained();
    let with_byte = |place: usize, byte: u8| [&model[..place], &[byte], &model[place + 1..]].concat();
    folder.write("empty", "").write("truncated", &model[..model.len() - 1]).write("newer", with_byte(12, 99));
    folder.write("corrupt", with_byte(model.len() / 2, !model[model.len() / 2]));
    let error = |name| {
        let outcome = folder.run(&["parse", "a.conllu", "--model", name]).exits(2);
        assert_eq!(outcome.stdout, "");
        outcome.stderr
    };
    expect![[r#"
        error: cannot open the model ‘missing’: there is no such file or built-in model; `treebank-ls models` lists the built-in ones
        error: cannot open the model ‘a.conllu’: it is not a treebank-ls model file; `treebank-ls train` makes one
        error: cannot open the model ‘empty’: the file is truncated; copy or train it again
        error: cannot open the model ‘truncated’: the file is truncated; copy or train it again
        error: cannot open the model ‘corrupt’: the file is corrupt (its checksum does not match); copy or train it again
        error: cannot open the model ‘newer’: it has format version 99, and this release reads up to 2; install a newer treebank-ls
        error: cannot open the model ‘m#x’: the file holds no model of kind ‘x’
    "#]].assert_eq(
        &["missing", "a.conllu", "empty", "truncated", "corrupt", "newer", "m#x"].map(error).concat(),
    );
}

/// A limit on file size stands in for both: a write past it fails, or kills a process that has not
/// chosen to ignore the signal.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_while_saving_leaves_the_old_model_whole() {
    let (folder, old) = trained();
    let retrain = |first: &str| {
        let script = format!("{first}; ulimit -c 0; ulimit -f 1; exec \"$0\" train a.conllu --kind c -o m");
        folder.tool("sh", &["-c", &script, crate::harness::BINARY])
    };
    let full = retrain("trap '' XFSZ").exits(2);
    assert!(full.stderr.contains("error: cannot write m: "), "{}", full.stderr);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2, "a temporary file was left");
    assert!(folder.read("m") == old);

    assert_eq!(retrain("true").code, None);
    assert!(folder.read("m") == old);
}
