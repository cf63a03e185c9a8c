//! What the targets in `.fuzz/` run. Each panics if its input brings out a fault.

use std::path::Path;
use std::sync::LazyLock;

use crate::conll::{Dialect, Sentence, invariants, write_sentence};
use crate::model::{DEFAULT_MODEL, Model};

/// Decoding, reading, validation, fixes, formatting and surgery.
pub fn reader(bytes: &[u8]) {
    invariants::check_bytes(bytes);
}

/// The built-in tokeniser. Its tokens must come in order, miss no letter, and make readable sentences.
pub fn tokenizer(bytes: &[u8]) {
    static MODEL: LazyLock<Model> =
        LazyLock::new(|| Model::open(DEFAULT_MODEL, Path::new("")).expect("it is built in"));
    let (mut text, mut end) = (String::from_utf8_lossy(bytes).into_owned(), 0);
    while let Some(cleaned) = MODEL.clean(&text) {
        assert!(
            MODEL
                .tokenize(&text)
                .iter()
                .flat_map(|sentence| &sentence.spans)
                .all(|span| text.get(span.clone()).is_some())
        );
        text = cleaned.text().to_owned();
    }
    for sentence in MODEL.tokenize(&text) {
        for span in &sentence.spans {
            assert!(!text[end..span.start].contains(char::is_alphanumeric) && !text[span.clone()].is_empty());
            end = span.end;
        }
        let written = write_sentence(&[("sent_id", "1")], &sentence.words, &sentence.tokens);
        let read = Sentence::parse(&written, &Dialect::default());
        assert!(read.is_readable() && read.words().len() == sentence.words.len(), "{written}");
    }
    assert!(!text[end..].contains(char::is_alphanumeric));
}

/// The parsers of requests, keys and rules, and then whatever they accept.
pub fn request(bytes: &[u8]) {
    crate::query::invariants::check_text(&String::from_utf8_lossy(bytes));
}

/// The model loader, and then the model.
pub fn model(bytes: &[u8]) {
    crate::model::open_and_use(bytes);
}
