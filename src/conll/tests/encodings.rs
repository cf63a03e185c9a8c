//! From bytes to text and back.

use std::io::Read;

use expect_test::expect;

use super::*;
use crate::conll::stream::decode;

fn encoded(text: &str, label: &str) -> Vec<u8> {
    label.parse::<Encoding>().unwrap().encode(text).unwrap()
}

/// Gives its bytes one at a time, as a slow pipe might.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn every_encoding_is_read_and_written_back() {
    let text = sample().replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    let wide = ["utf-16le", "utf-16be", "utf-32le", "utf-32be"].into_iter();
    for (label, source) in
        wide.flat_map(|label| [(label, &text), (label, &marked)]).chain([("latin1", &text)])
    {
        let bytes = encoded(source, label);
        let decoded = decode(bytes.clone(), None).unwrap();
        assert_eq!(
            (decoded.text, decoded.fault.map(|fault| fault.rule)),
            (text.clone(), Some(Rule::Encoding)),
            "{label}"
        );
        let reader = BlockReader::new(Trickle(&bytes), None).unwrap();
        assert_eq!(reader.dialect(None), Some(Dialect::default()), "{label}");
        let edit = |block: Block| block.encode(&block.text.replace("swim", "plongé")).unwrap();
        let edited: Vec<u8> = reader.flat_map(|block| edit(block.unwrap())).collect();
        assert_eq!(edited, encoded(&source.replace("swim", "plongé"), label), "{label}");
    }
}

#[test]
fn a_guess_names_its_line_and_a_label_settles_it() {
    let bytes = encoded("one\n\ntwo\nчетыре маленьких окна\n", "cp1251");
    let guess = decode(bytes.clone(), None).unwrap().fault.unwrap();
    assert_eq!((guess.line.number(), guess.severity), (4, Severity::Error));
    expect!["Line 4 is not UTF-8, and its encoding can only be guessed: as windows-1251 it has ‘четыре’. Save the file as UTF-8, or name its encoding with --encoding"].assert_eq(&guess.message);
    let settled = decode(bytes.clone(), "windows_1251".parse().ok()).unwrap();
    assert_eq!(settled.text, "one\n\ntwo\nчетыре маленьких окна\n");
    assert_eq!(settled.fault.unwrap().severity, Severity::Warning);
    expect!["line 4 is not valid UTF-8; name the file's encoding with --encoding"]
        .assert_eq(&decode(bytes, Some(Encoding::UTF_8)).unwrap_err().to_string());
}

#[test]
fn a_file_joined_from_two_encodings_keeps_both() {
    let bytes =
        [encoded("café\n\n", "utf-8"), encoded("“thé”\n\n", "cp1252"), encoded("été\n", "utf-8")].concat();
    assert_eq!(decode(bytes, None).unwrap().text, "café\n\n“thé”\n\nété\n");
}

#[test]
fn a_stray_byte_spoils_nothing_around_it() {
    let bytes = |lemma: &str| [b"1\t\xe9\t", lemma.as_bytes(), "\n2\té\tcrêpe\n".as_bytes()].concat();
    let block = BlockReader::new(&bytes("_")[..], None).unwrap().next().unwrap().unwrap();
    assert_eq!(block.text, "1\té\t_\n2\té\tcrêpe\n");
    assert_eq!(block.encode(&block.text.replace('_', "é")), Some(bytes("é")));
    assert_eq!(block.fault.unwrap().line, Line(0));
}

#[test]
fn a_stray_nul_is_not_utf_16() {
    let text = "Dogs bark\0 at the moon.\n";
    assert_eq!(decode(text.into(), None).unwrap().text, text);
}

#[test]
fn a_character_that_the_encoding_lacks_is_not_written() {
    let block = BlockReader::new(&b"caf\xe9\n"[..], None).unwrap().next().unwrap().unwrap();
    assert_eq!(block.encode("кафе\n"), None);
}

#[test]
fn what_is_not_text_is_refused() {
    let truncated = encoded("\u{feff}one\ntwo", "utf-16le")[..15].to_vec();
    let files = [b"\x1f\x8b\x08\0".to_vec(), b"PK\x03\x04\0".to_vec(), vec![0; 64], truncated];
    expect![[r#"
        it is a compressed file, not text
        it is an archive or an office document, not text
        it is binary data, not text
        line 2 is not valid UTF-16LE; name the file's encoding with --encoding"#]]
    .assert_eq(&files.map(|bytes| decode(bytes, None).unwrap_err().to_string()).join("\n"));
}

#[test]
fn a_stream_without_blank_lines_comes_in_pieces() {
    for unit in ["word\n", "word "] {
        let text = unit.repeat(2_000_000);
        let sizes: Vec<usize> =
            BlockReader::new(text.as_bytes(), None).unwrap().map(|block| block.unwrap().text.len()).collect();
        assert!(sizes.len() > 1 && sizes.iter().sum::<usize>() == text.len(), "{sizes:?}");
    }
}
