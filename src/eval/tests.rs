//! Scores on cases small enough to count by hand.

use expect_test::expect;

use super::significance::p_values;
use super::*;
use crate::conll::WordId;

/// Sentences parted by `;`, of tokens written `form/UPOS/head/relation`. A multiword token is
/// `form=word+word`, and `~` is a space within a form.
fn parses(text: &str) -> Vec<Parse> {
    let sentence = |(index, sentence): (usize, &str)| {
        let mut parse = Parse { words: Vec::new(), tokens: Vec::new(), line: index + 1, is_scored: true };
        for token in sentence.split_whitespace().map(|token| token.replace('~', " ")) {
            let (form, words) = token.split_once('=').unwrap_or((token.split('/').next().unwrap(), &token));
            let start = parse.words.len();
            for cells in words.split('+').map(|word| word.split('/').collect::<Vec<_>>()) {
                let [upos, deprel] = [1, 3].map(|k| cells.get(k).map(|&cell| cell.into()));
                let head = cells.get(2).map(|head| WordId(head.parse().unwrap()));
                parse.words.push(Word { upos, head, deprel, ..Word::new(cells[0]) });
            }
            parse.tokens.push(Token {
                form: form.into(),
                words: start..parse.words.len(),
                space_after: true,
            });
        }
        parse
    };
    text.split(';').enumerate().map(sentence).collect()
}

fn scores(gold: &str, system: &str) -> Scores {
    score("system", &parses(gold), &parses(system), |form| form == "yaks").unwrap()
}

/// Words, UPOS, UAS and LAS, each as twice the right words over the words of both sides.
fn check(gold: &str, system: &str) -> [(usize, usize); 4] {
    let scores = scores(gold, system);
    [scores.words, scores.upos, scores.uas, scores.las].map(|share| (share.part, share.whole))
}

#[test]
fn a_relation_counts_without_its_subtype_and_only_with_its_head() {
    let gold = "a/X/0/root b/X/1/obl:tmod c/X/1/obj d/X/1/obj";
    assert_eq!(check(gold, "a/X/0/root b/Y/1/obl c/X/1/iobj d/X/3/obj"), [(8, 8), (6, 8), (6, 8), (4, 8)]);
}

#[test]
fn words_match_by_their_characters_across_tokens_and_sentences() {
    let gold = "New~York/X/0/root ice/X/3/a cream/X/1/a ; yes/X/0/root sir/X/1/a";
    let system = "NewYork/X/0/root icecream/X/1/a yes/X/1/a sir/X/3/a";
    assert_eq!(check(gold, system), [(6, 9), (6, 9), (4, 9), (4, 9)]);
    // A head that matches no gold word is wrong, even where the numbers agree.
    assert_eq!(check("a/X/2/a bc/X/0/root", "a/X/2/a b/X/0/root c/X/2/a")[2], (0, 5));
}

#[test]
fn words_of_multiword_tokens_match_by_their_forms() {
    let gold = "va/X/0/root au=à/X/4/a+le/X/4/a lit/X/1/a";
    assert_eq!(check(gold, "va/X/0/root au=À/X/4/a+la/X/4/a lit/X/1/a")[2], (6, 8));
    assert_eq!(check(gold, "va/X/0/root au/X/3/a lit/X/1/a")[2], (4, 7));
    assert_eq!(check("can't=ca/X/0/root+n't/X/1/a", "ca/X/0/root n't/X/1/a")[2], (4, 4));
}

#[test]
fn another_text_is_refused_with_the_place() {
    let error =
        |system| score("s", &parses("a b ; né d"), &parses(system), |_| false).unwrap_err().to_string();
    expect!["its text differs from the gold file's: it has ‘nè’ in the sentence at line 1, where the gold file has ‘né’ in the sentence at line 2"]
        .assert_eq(&error("a b nè d"));
    expect!["its text differs from the gold file's: it has ended, where the gold file has ‘d’ in the sentence at line 2"]
        .assert_eq(&error("a b né"));
}

#[test]
fn a_sentence_that_is_not_gold_counts_on_neither_side() {
    let mut gold = parses("ab/X/0/root ; c/X/0/root");
    gold[0].is_scored = false;
    let scores = score("s", &gold, &parses("a/Y/0/root b/Y/1/a ; c/X/0/root"), |_| false).unwrap();
    assert_eq!((scores.las.percent(), scores.sentences.len()), (Some(100.0), 1));
}

#[test]
fn punctuation_is_told_by_its_tag_or_else_by_its_characters() {
    let whole = |text| scores(text, text).attachment.whole;
    assert_eq!(
        ["a/NOUN/0 ,/PUNCT/1 %/SYM/1", "a/NN/0 ,/,/1 -LRB-/-LRB-/1", "a/n/0 ،/z/1 b/z/1"].map(whole),
        [2, 1, 2]
    );
}

#[test]
fn the_tables_break_the_scores_down() {
    let gold = "the/DET/2/det yaks/NOUN/3/nsubj ran/VERB/0/root off/ADV/3/advmod ./PUNCT/3/punct ;
                who/WP/2/nsubj ran/VERB/0/root to/ADP/4/case Bo/PROPN/2/obl ; go/VERB/0/root !/PUNCT/1/punct";
    let parser = "the/DET/3/det yaks/VERB/3/nsubj ran/VERB/0/root off/ADP/2/case ./PUNCT/3/punct ;
                  who/WP/2/obj ran/VERB/0/root to/ADP/2/case Bo/PROPN/2/obl ; go/VERB/0/root !/PUNCT/0/root";
    let tagger =
        "the/DET yaks/NOUN ran/VERB off/ADV ./PUNCT ; who/WP ran/NOUN to/ADP Bo/PROPN ; go/VERB !/SYM";
    let systems = [("parser", parser), ("tagger", tagger)]
        .map(|(name, text)| Scores { name: name.into(), ..scores(gold, text) });
    expect![[r#"
        All words, scored as in CoNLL 2018 (%)
                 Words   UPOS    UAS    LAS
        parser  100.00  81.82  63.64  54.55
        tagger  100.00  81.82      -      -

        Tagging / attachment without punctuation, by the word's class (%)
                   Non-punc             N              V         NMod        Adv         Prep             Wh      Unknown
        Words             9             2              3            1          1            1              1            1
        parser  77.8 / 66.7  50.0 / 100.0  100.0 / 100.0  100.0 / 0.0  0.0 / 0.0  100.0 / 0.0  100.0 / 100.0  0.0 / 100.0
        tagger     88.9 / -     100.0 / -       66.7 / -    100.0 / -  100.0 / -    100.0 / -      100.0 / -    100.0 / -

        Attachment without punctuation, by the true parent's class (%)
                Non-punc    N     V  NMod  Adv  Prep  Wh  Unknown
        Words          9    2     4     0    0     0   0        1
        parser      66.7  0.0  75.0     -    -     -   -      0.0
        tagger         -    -     -     -    -     -   -        -

        Sentences by their attachment errors, contagion, and search error (%)
                   0    ≤1     ≤2     ≤3     ≤4  p(err 1)  p(err 2)  Ratio  Search
        parser  33.3  66.7  100.0  100.0  100.0      66.7      50.0   0.75       -
        tagger     -     -      -      -      -         -         -      -       -

        Significance of each difference (p, two-sided, from 10,000 paired Monte Carlo passes)
                          Attachment  Tagging  UAS  LAS
        parser vs tagger           -   1.0000    -    -

        Significance of each difference (p, one-sided, as in the paper, from 10,000 paired Monte Carlo passes)
                          Attachment  Tagging  UAS  LAS
        parser vs tagger           -   0.5022    -    -
    "#]].assert_eq(&tables(&systems, &compare_all(&systems)));
}

#[test]
fn significance_counts_sentences_and_not_words() {
    let p = |differences: &[i32]| p_values(differences.iter().copied())[1];
    let one_sided = |differences: &[i32]| p_values(differences.iter().copied())[0];
    // The paper's own example: a difference that is due to one sentence is reached half the time.
    assert!((one_sided(&[40, 0, 0]) - 0.5).abs() < 0.02);
    assert!((one_sided(&[-1; 5]) - 1.0 / 32.0).abs() < 0.01);
    assert_eq!(p(&[0, 0, 0]), 1.0);
    // However bad one sentence is, either system could have had it.
    assert_eq!(p(&[40, 0, 0]), 1.0);
    // Of the 32 colourings of five wins, 2 are as lopsided.
    assert!((p(&[1; 5]) - 2.0 / 32.0).abs() < 0.01);
    // Nine wins in twelve, or as many losses: 2 · (220 + 66 + 12 + 1) of 4096.
    assert!((p(&[1, 1, -1, 1, 1, 1, -1, 1, 1, 1, -1, 1]) - 598.0 / 4096.0).abs() < 0.01);
    assert_eq!(p(&[1; 60]), 1.0 / 10_001.0);
    assert_eq!(p(&[3, -1, 2, 2]), p(&[-3, 1, -2, -2]));
}
