//! Seeded property tests of the reader and of surgery.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// `PROPTEST_CASES` asks for a longer run.
pub fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// Bits of text that mean something to the reader.
fn piece() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec![
        "",
        "\t",
        "\n",
        "\n\n",
        "\r",
        "\r\n",
        " ",
        "\"",
        "\"\"",
        "#",
        "_",
        "0",
        "1",
        "7",
        "-",
        ".",
        ":",
        "|",
        "=",
        "\u{feff}",
        "\u{301}",
        "\u{2028}",
        "😀",
        "# sent_id = 9\n",
        "\n# newpar\n",
        "=======\n",
        "1-2",
        "SpaceAfter=No",
        "goeswith",
    ])
}

/// The sample in some dialect, with some of its bytes typed over.
fn damaged() -> impl Strategy<Value = String> {
    let splices = prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, piece()), 0..8);
    let others = [
        "a\tDT\t2\tNMOD\ndog\tNN\t0\tROOT\n\n#\t#\t0\tROOT\n",
        "# global.columns = FORM ID HEAD X\na\t1\t2\t*\nb\t2\t0\t*\n\n",
    ];
    let starts =
        vec![sample(), sample(), sample().replace('\t', " "), others[0].to_owned(), others[1].to_owned()];
    (prop::sample::select(starts), splices).prop_map(|(start, splices)| {
        let mut characters: Vec<char> = start.chars().collect();
        for (place, length, piece) in splices {
            let start = place.index(characters.len());
            characters.splice(start..(start + length).min(characters.len()), piece.chars());
        }
        characters.into_iter().collect()
    })
}

/// The faults that make a file invalid at level 2, where the guidelines do not count.
pub fn format_faults(text: &str) -> Vec<String> {
    let is_format = |rule: Rule| rule < Rule::ZeroIsNotRoot && rule != Rule::EdepsIdenticalToBasicTrees;
    faults(&read(text))
        .into_iter()
        .filter(|(_, fault)| is_format(fault.rule))
        .map(|(_, fault)| fault.message)
        .collect()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn damaged_files_keep_the_invariants(text in damaged()) {
        super::invariants::check_bytes(text.as_bytes());
    }

    #[test]
    fn any_bytes_keep_the_invariants(bytes in prop::collection::vec(prop_oneof![any::<u8>(), 0..14u8], 0..60)) {
        super::invariants::check_bytes(&bytes);
    }

    #[test]
    fn formatting_keeps_the_tree_and_the_forms(text in damaged()) {
        // Formatting takes a byte-order mark out of a cell.
        let is_marked = |sentence: &Sentence| sentence.source().trim_start_matches('\u{feff}').contains('\u{feff}');
        for sentence in read(&text).into_iter().filter(|own| own.is_readable() && !is_marked(own)) {
            let formatted = Sentence::parse(&apply(sentence.source(), &format(&sentence, Scheme::Ud)), sentence.dialect());
            let content = |own: &Sentence| -> Vec<Word> { own.words().iter().map(|word| Word { feats: None, ..word.clone() }).collect() };
            prop_assert_eq!(content(&formatted), content(&sentence));
        }
    }

    #[test]
    fn surgery_keeps_a_file_valid(seed: u64) {
        let (mut text, mut random, mut done) = (sample(), fastrand::Rng::with_seed(seed), 0);
        while done < 12 {
            let Ok(changed) = operate(&text, &mut random) else { continue };
            prop_assert_eq!(format_faults(&changed), [""; 0], "before:\n{}after:\n{}", shown(&text), shown(&changed));
            (text, done) = (changed, done + 1);
        }
    }
}
