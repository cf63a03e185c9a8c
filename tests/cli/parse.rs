//! `parse`

use std::io::{BufRead, BufReader, Write};

use expect_test::expect;

use crate::harness::{BINARY, Folder, Outcome, rows, small_treebank, treebank_data};

fn parse(args: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    Folder::new().run_with_input(&[&["parse"], args].concat(), input)
}

fn comments<'a>(conllu: &'a str, start: &str) -> Vec<&'a str> {
    conllu.lines().filter_map(|line| line.strip_prefix(start)).collect()
}

const BARE: &str = "1 Dogs _ NOUN _ _ _ _ _ _\n2 bark _ VERB _ _ _ _ _ _";
const PARSED: &str = "# unreviewed = en\n1 Dogs _ NOUN _ _ 2 nsubj _ _\n2 bark _ VERB _ _ 0 root _ _";

#[test]
fn text_becomes_conllu() {
    let parsed = parse(&[], "I don't know. The dog\narrived.\n\nIt works!").exits(0).stdout;
    let shown = |line: &str| {
        let cells = line.split('\t').enumerate().filter(|(place, _)| [0, 1, 3, 6, 7, 9].contains(place));
        cells.map(|(_, cell)| cell).collect::<Vec<_>>().join(" ") + "\n"
    };
    expect![[r#"
        # newpar
        # sent_id = 1
        # text = I don't know.
        # unreviewed = en
        1 I PRON 4 nsubj _
        2-3 don't _ _ _ _
        2 do AUX 4 aux _
        3 n't PART 4 advmod _
        4 know VERB 0 root SpaceAfter=No
        5 . PUNCT 4 punct _

        # sent_id = 2
        # text = The dog arrived.
        # unreviewed = en
        1 The DET 2 det _
        2 dog NOUN 3 nsubj _
        3 arrived VERB 0 root SpaceAfter=No
        4 . PUNCT 3 punct _

        # newpar
        # sent_id = 3
        # text = It works!
        # unreviewed = en
        1 It PRON 2 nsubj _
        2 works VERB 0 root SpaceAfter=No
        3 ! PUNCT 2 punct _

    "#]]
    .assert_eq(&parsed.lines().map(shown).collect::<String>());
    assert_eq!(parse(&[], &parsed).exits(0).stdout, parsed);
}

#[test]
fn text_parses_alike_however_it_was_saved() {
    let clean = "The café is\nopen. We ate.\n\nIt was good.\n";
    let expected = parse(&[], clean).exits(0).stdout;
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = clean.chars().map(|c| c as u8).collect();
    let respelled = [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('é', "e\u{301}"),
        clean.replace("\n\n", "\n \t\n\n\n"),
        clean.replace("It", "\u{feff}It"),
        format!("\u{feff}\n\n{}", clean.trim_end()),
    ];
    for variant in respelled.map(String::into_bytes).into_iter().chain([utf16, latin1]) {
        assert_eq!(parse(&[], &variant).exits(0).stdout, expected, "{variant:?}");
    }
}

#[test]
fn a_guessed_encoding_is_said_and_a_named_one_is_used() {
    let cyrillic = b"\xc4\xe0.";
    expect![[r#"
        warning: standard input: Line 1 is not UTF-8, and its encoding can only be guessed: as Windows-1252 (Latin-1) it has ‘Äà.’. Save the file as UTF-8, or name its encoding with --encoding
    "#]].assert_eq(&parse(&[], cyrillic).exits(0).stderr);
    let named = parse(&["--encoding", "windows-1251"], cyrillic).exits(0);
    assert_eq!((comments(&named.stdout, "# text = "), &*named.stderr), (vec!["Да."], ""));
}

#[test]
fn empty_input_gives_empty_output() {
    for input in ["", " \n\n"] {
        assert_eq!(parse(&[], input).exits(0).stdout, "");
    }
}

#[test]
fn lines_can_be_sentences() {
    let parsed =
        parse(&["--sentence-per-line"], "a heading\r\nIt rains. It pours.\n\nthe end").exits(0).stdout;
    assert_eq!(comments(&parsed, "# text = "), ["a heading", "It rains. It pours.", "the end"]);
    assert_eq!(comments(&parsed, "# newpar").len(), 2);
}

#[test]
fn a_long_paragraph_loses_nothing_and_any_number_of_threads_agree() {
    let sentences: Vec<String> =
        (0..3000).map(|number| format!("The café sold {number} cakes today.")).collect();
    let [one, three] = ["1", "3"].map(|threads| {
        parse(&["--model", "en-baseline", "--threads", threads], sentences.join(" ")).exits(0).stdout
    });
    assert_eq!(comments(&one, "# text = "), sentences);
    assert_eq!(comments(&one, "# newpar").len(), 1);
    assert!(one == three);
}

#[test]
fn each_sentence_is_answered_before_the_next_is_sent() {
    let folder = Folder::new();
    for input in ["Dogs bark.\n\n".to_owned(), rows(BARE)] {
        let mut child = folder.command(BINARY, &["parse"]).spawn().unwrap();
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, lines) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.unwrap()))
        });
        for _ in 0..2 {
            stdin.write_all(input.as_bytes()).unwrap();
            while !lines.recv_timeout(std::time::Duration::from_secs(120)).unwrap().is_empty() {}
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn filling_keeps_line_endings_marks_and_encodings() {
    let windows = |text: &str| format!("\u{feff}{}", rows(text).replace('\n', "\r\n"));
    assert_eq!(parse(&[], windows(BARE)).exits(0).stdout, windows(PARSED));
    let utf16 = |text| windows(text).encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    assert_eq!(parse(&[], utf16(BARE)).exits(0).bytes, utf16(PARSED));
}

#[test]
fn other_dialects_keep_their_columns() {
    let plus = "# global.columns = ID FORM UPOS HEAD DEPREL X:NOTE\n1 Dogs NOUN _ _ a\n2 bark VERB _ _ b";
    expect![[r#"
        # global.columns = ID FORM UPOS HEAD DEPREL X:NOTE
        # unreviewed = en
        1 Dogs NOUN 2 nsubj a
        2 bark VERB 0 root b

    "#]]
    .assert_eq(&parse(&[], rows(plus)).exits(0).stdout.replace('\t', " "));
    let malt = parse(&[], rows("Dogs NOUN _ _\nbark VERB _ _")).exits(0);
    assert_eq!(malt.stdout, rows("Dogs NOUN 2 nsubj\nbark VERB 0 root"));
    expect![[r#"
        note: a Malt-TAB file has no comments, so nothing is marked unreviewed
    "#]]
    .assert_eq(&malt.stderr);
}

#[test]
fn annotation_stays_unless_it_is_to_be_overwritten() {
    let wrong = rows("1 Dogs _ NOUN _ _ 0 root _ _\n2 bark _ VERB _ _ 1 acl _ _");
    assert_eq!(parse(&[], &wrong).exits(0).stdout, wrong);
    assert_eq!(parse(&["--overwrite", "tree"], &wrong).exits(0).stdout, rows(PARSED));
    assert!(!parse(&["--overwrite", "all"], wrong.replace("NOUN", "ADP")).exits(0).stdout.contains("ADP"));
    expect![[r#"
        error: the model ‘en-x’ only tags, so it cannot overwrite the tree
    "#]]
    .assert_eq(&parse(&["--overwrite", "tree", "--model", "en-x"], &wrong).exits(2).stderr);
}

#[test]
fn broken_and_overlong_sentences_pass_through() {
    let long: String = (1..=1001).map(|id| format!("{id} a _ _ _ _ _ _ _ _\n")).collect();
    let cycle = "1 a _ X _ _ 2 dep _ _\n2 b _ X _ _ 1 dep _ _\n3 c _ X _ _ _ _ _ _";
    let hopeless = ["1 Dogs _ NOUN _ _ _ _ _ _\n2 bark _", cycle, &long].map(rows).concat();
    let outcome = parse(&[], rows(BARE) + &hopeless + &rows(BARE)).exits(1);
    assert!(outcome.stdout == rows(PARSED) + &hopeless + &rows(PARSED));
    expect![[r#"
        error: standard input:5: this sentence is left unparsed: This row has 3 cells, but CoNLL-U has 10 columns; UPOS comes next
        error: standard input:8: this sentence is left unparsed: the head of word 2 fits no tree: it names no word, closes a cycle or makes a second root
        error: standard input:11: this sentence is left unparsed: it has 1001 words, and models read at most 1000
        3 sentences left unparsed; `treebank-ls check` shows what to mend
    "#]].assert_eq(&outcome.stderr);
}

#[test]
fn a_file_without_gaps_is_returned_byte_for_byte() {
    let untidy = format!("\n\n{}\n\n# the end", small_treebank().replace("_\n", "_\t\r\n"));
    assert_eq!(parse(&[], &untidy).exits(0).stdout, untidy);
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn real_treebanks_are_returned_byte_for_byte() {
    let data = treebank_data();
    let paths =
        |folder: &std::path::Path| folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = paths(&data).flat_map(|folder| paths(&folder));
    let files: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|ending| ending == "conllu")).collect();
    assert!(!files.is_empty());
    for path in files {
        let outcome = parse(&[path.to_str().unwrap()], "").exits(0);
        assert!(outcome.bytes == std::fs::read(&path).unwrap() && outcome.stderr.is_empty(), "{path:?}");
    }
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn the_official_validator_accepts_parsed_text() {
    let data = treebank_data();
    let odd = "\n\n# _ \0 cafe\u{301}\u{a0}x\u{2028}y \u{1f} \u{301} 好。好 👩‍👩‍👧 a=b|c\n";
    let text = std::fs::read_to_string(data.join("en_ewt/dev.txt")).unwrap() + odd;
    let folder = Folder::new();
    folder.write("parsed.conllu", parse(&[], text).exits(0).bytes);
    folder.tool("udvalidate", &["--lang", "ud", "--level", "2", "parsed.conllu"]).exits(0);
}
