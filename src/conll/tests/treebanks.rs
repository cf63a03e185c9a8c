//! Checks on the real treebanks in `TREEBANK_DATA`.

use std::path::{Path, PathBuf};

use super::*;

/// The CoNLL-U files in the folders directly under `data`.
fn treebanks(data: &Path) -> Vec<PathBuf> {
    let entries =
        |folder: &Path| std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = entries(data).flat_map(|folder| entries(&folder).collect::<Vec<_>>());
    let mut files: Vec<_> =
        files.filter(|file| file.extension().is_some_and(|end| end == "conllu")).collect();
    files.sort();
    assert!(!files.is_empty(), "no treebanks in {}", data.display());
    files
}

#[test]
fn treebanks_are_read_whole_as_ud() {
    let Some(data) = data() else { return };
    for path in treebanks(&data) {
        let text = read_file(&path, None).unwrap().text;
        assert_eq!(Dialect::recognise(&text), Some(Dialect::default()), "{path:?}");
        let sentences = read(&text);
        assert!(sentences.iter().all(Sentence::is_readable), "{path:?}");
        assert_eq!(sentences.iter().map(SchemeEvidence::of).sum::<SchemeEvidence>().scheme(), Scheme::Ud);
        let streamed = BlockReader::new(text.as_bytes(), None).unwrap().map(|block| block.unwrap().text);
        assert!(streamed.eq(sentences.iter().map(Sentence::source)), "{path:?}");
        println!("{path:?} {:?}", faults(&sentences).first());
    }
}
