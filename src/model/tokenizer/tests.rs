use expect_test::{Expect, expect};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use unicode_normalization::UnicodeNormalization;

use super::characters::is_blank;
use super::{Segmented, Tokenizer};
use crate::model::LONGEST_SENTENCE;
use crate::model::training::Example;

/// A sentence a line. `|` parts tokens that touch, `~` is a space within a token, `du=de+le` is a
/// multiword token, and `¶` starts a paragraph.
fn trained(lines: &str, times: usize) -> Tokenizer {
    let example = |line: &str| {
        let mut sentence = Segmented::default();
        for chunk in line.trim_start_matches('¶').split(' ') {
            for token in chunk.split_inclusive('|').map(|token| token.replace('~', " ")) {
                let written = token.trim_end_matches('|');
                let (form, words) = written.split_once('=').unwrap_or((written, written));
                let words = words.split('+').map(Into::into).collect();
                sentence.push(form.into(), Some(words), 0..0, written == token);
            }
        }
        Example {
            words: sentence.words,
            tokens: sentence.tokens,
            starts_paragraph: line.starts_with('¶'),
            document: 0,
        }
    };
    let examples: Vec<Example> = (0..times).flat_map(|_| lines.lines().map(str::trim).map(example)).collect();
    Tokenizer::learn(&examples, 1, &|_| Ok(())).unwrap()
}

/// Shows the result in the notation of `trained`.
fn show(tokenizer: &Tokenizer, text: &str) -> String {
    let mut shown = String::new();
    for sentence in tokenizer.tokenize(text) {
        for token in &sentence.tokens {
            shown += &token.form.replace(' ', "~");
            if token.words.len() > 1 {
                let words: Vec<&str> =
                    sentence.words[token.words.clone()].iter().map(|word| &*word.form).collect();
                shown += &format!("={}", words.join("+"));
            }
            shown.push(if token.space_after { ' ' } else { '|' });
        }
        shown = shown.trim_end().to_owned() + "\n";
    }
    shown
}

fn check(tokenizer: &Tokenizer, text: &str, expected: Expect) {
    expected.assert_eq(&show(tokenizer, text));
}

const FRENCH: &str = "Le chat du=de+le voisin dort|.
    M. Petit va au=à+le marché|.
    L'|eau coûte 20~000 francs|, dit M. Roux|.
    Il parle au=à+le chien de l'|école|.
    Voici les amis auxquels=à+lesquels il doit 3~500 francs|.
    Voici les amies auxquelles=à+lesquelles il parle|.";

#[test]
fn splits_by_unicode_classes_untrained() {
    check(
        &Tokenizer::default(),
        "J. Doe's well-known (3.5%) tip: \"see www.example.org/a?b=1.\" Is it\nso...? ¿Sí? 👩‍👩‍👧 نعم؟ हाँ। 好吗？好。",
        expect![[r#"
            J|. Doe's well-known (|3.5|%|) tip|: "|see www.example.org/a?b=1|.|"
            Is it so|...|?
            ¿|Sí|?
            👩‍👩‍👧 نعم|؟
            हाँ|।
            好|吗|？|
            好|。
        "#]],
    );
}

#[test]
fn learns_abbreviations_elisions_and_tokens_with_spaces() {
    check(
        &trained(FRENCH, 5),
        "M. Blanc doit 7 200 francs à l’ami du chien. Il dort.",
        expect![[r#"
        M. Blanc doit 7~200 francs à l’|ami du=de+le chien|.
        Il dort|.
    "#]],
    );
}

#[test]
fn a_token_does_not_go_on_over_a_line_break_or_tab() {
    check(
        &trained(FRENCH, 5),
        "Il doit 7\n200 francs, 7\t200 francs, 7\u{a0}200 francs.",
        expect![[r#"
        Il doit 7 200 francs|, 7 200 francs|, 7~200 francs|.
    "#]],
    );
}

#[test]
fn multiword_tokens_keep_their_capitals() {
    check(
        &trained(FRENCH, 5),
        "Au marché, AU marché, Auxquels il parle.",
        expect![[r#"
        Au=À+le marché|, AU=À+LE marché|, Auxquels=À+lesquels il parle|.
    "#]],
    );
}

#[test]
fn expands_unseen_tokens_that_fit_a_pattern() {
    let latin = "Puer puellaque=puella+que currunt|.
        Canis atque feles dormiunt|.
        Rosas liliaque=lilia+que amat|.
        Terra caelumque=caelum+que manent|.
        Pater atque mater veniunt|.";
    check(
        &trained(latin, 3),
        "Nautae agricolaeque atque poetae veniunt.",
        expect![[r#"
        Nautae agricolaeque=agricolae+que atque poetae veniunt|.
    "#]],
    );
    let prefixed = "qara wakataba=wa+kataba\ndakhala wajalasa=wa+jalasa\nakala washariba=wa+shariba";
    check(
        &trained(prefixed, 3),
        "jalasa waqara",
        expect![[r#"
        jalasa waqara=wa+qara
    "#]],
    );
}

#[test]
fn learns_words_in_scripts_without_spaces() {
    let chinese = "我们|喜欢|音乐|。\n老师|喜欢|猫|。\n学生|看|电影|。\n我们|看|老师|。";
    check(
        &trained(chinese, 5),
        "学生喜欢电影。老师看猫。",
        expect![[r#"
        学生|喜欢|电影|。|
        老师|看|猫|。
    "#]],
    );
    check(
        &trained("แมว|กิน|ปลา\nหมา|กิน|ข้าว\nปลา|ดู|แมว", 10),
        "หมากินปลา",
        expect![[r#"
        หมา|กิน|ปลา
    "#]],
    );
}

#[test]
fn learns_sentence_ends_with_no_paragraph_marks_or_with_one_on_every_sentence() {
    for mark in ["", "¶"] {
        let tokenizer = trained(&format!("{mark}one two ;\n{mark}three four five ;\n{mark}two five ;"), 10);
        assert_eq!(show(&tokenizer, "five one ; two three ;"), "five one ;\ntwo three ;\n");
    }
}

#[test]
fn a_treebank_without_spacing_still_teaches() {
    let tokenizer = trained("Dr. Lee came , and left .\nWe saw Dr. Kim ( again ) .\nThey ran , too .", 5);
    check(
        &tokenizer,
        "We saw Dr. Park (twice), too. They left.",
        expect![[r#"
        We saw Dr. Park (|twice|)|, too|.
        They left|.
    "#]],
    );
}

#[test]
fn training_is_repeatable() {
    let [first, second] = [(); 2].map(|()| postcard::to_stdvec(&trained(FRENCH, 3)).unwrap());
    assert_eq!(first, second);
    let stored: Tokenizer = postcard::from_bytes(&first).unwrap();
    assert_eq!(postcard::to_stdvec(&stored).unwrap(), first);
}

/// Stored models hold hashed features. If this changes, they no longer mean what they did.
#[test]
fn hashes_are_stable() {
    let hashes = [super::key::Key::of("L’Été").id(), super::key::mix(&[1, 2, 3])];
    expect!["[1673696708, 1480909302]"].assert_eq(&format!("{hashes:?}"));
}

fn assert_sound(tokenizer: &Tokenizer, text: &str) {
    let mut end = 0;
    for sentence in tokenizer.tokenize(text) {
        assert!((1..=LONGEST_SENTENCE).contains(&sentence.words.len()));
        assert_eq!(sentence.tokens.len(), sentence.spans.len());
        let mut words = 0;
        for (token, span) in sentence.tokens.iter().zip(&sentence.spans) {
            assert!(text[end..span.start].chars().all(is_blank));
            assert_eq!(token.form, text[span.clone()].nfc().collect::<String>().replace(is_blank, " "));
            assert!(!text[span.clone()].contains(['\t', '\n', '\r', '\u{2028}']));
            assert_eq!(token.space_after, text[span.end..].chars().next().is_none_or(is_blank));
            assert!(token.words.start == words && !token.words.is_empty());
            (end, words) = (span.end, token.words.end);
        }
        assert_eq!(words, sentence.words.len());
        let is_cell =
            |form: &str| !form.is_empty() && form.trim() == form && !form.contains(char::is_control);
        assert!(sentence.words.iter().all(|word| is_cell(&word.form)));
    }
    assert!(text[end..].chars().all(is_blank));
}

#[test]
fn text_that_never_ends_is_cut() {
    let tokenizer = trained(FRENCH, 3);
    for unit in ["a", "au ", "好", "1 ", "-", "a.", "\u{301}", "🇫"] {
        assert_sound(&tokenizer, &unit.repeat(30_000));
    }
}

fn text() -> impl Strategy<Value = String> {
    let pieces =
        ["du", "Au", "AUXQUELS", "l'", "M.", "20", "000", "é", "İ", "ǅ", "한", "ẞ", "http://", "@", "\r\n"];
    let piece = prop_oneof![
        3 => proptest::sample::select(pieces.to_vec()).prop_map(String::from),
        3 => Just(" ".to_owned()),
        2 => proptest::sample::select(".,\"(\t\n\0\u{a0}\u{2028}\u{feff}\u{200d}\u{301}\u{323}。好👩".chars().collect::<Vec<_>>()).prop_map(String::from),
        1 => any::<char>().prop_map(String::from),
    ];
    proptest::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat())
}

static TRAINED: std::sync::LazyLock<Tokenizer> = std::sync::LazyLock::new(|| trained(FRENCH, 5));

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::with_cases(1000)
    })]

    #[test]
    fn tokens_cover_the_text(text in text()) {
        assert_sound(&TRAINED, &text);
        assert_sound(&Tokenizer::default(), &text);
    }

    #[test]
    fn decomposed_accents_change_nothing(text in text()) {
        let [composed, decomposed]: [String; 2] = [text.nfc().collect(), text.nfd().collect()];
        prop_assert_eq!(show(&TRAINED, &composed), show(&TRAINED, &decomposed));
    }

    #[test]
    fn a_damaged_tokenizer_is_refused_or_sound(
        damage in proptest::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
        text in text(),
    ) {
        // Without the weights, the damage falls on the parts that have a structure.
        let Tokenizer { lexicon, cutter, token_ends, multiwords, .. } = &*TRAINED;
        let weights = vec![100_i8; 3];
        let parts = (lexicon, cutter, &token_ends.bridges, &weights, &multiwords.patterns, &weights, &weights);
        let mut bytes = postcard::to_stdvec(&parts).unwrap();
        prop_assert!(postcard::from_bytes::<Tokenizer>(&bytes).is_ok());
        for (index, byte) in damage {
            *index.get_mut(&mut bytes) = byte;
        }
        if let Ok(tokenizer) = postcard::from_bytes::<Tokenizer>(&bytes) {
            assert_sound(&tokenizer, &text);
        }
    }
}
