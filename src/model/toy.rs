//! A made-up language for tests, with case endings and adjectives that stray from their nouns.

use fastrand::Rng;

use super::Example;
use crate::conll::{Token, Word, WordId};

fn stem(class: &str, rng: &mut Rng) -> String {
    let letter = |rng: &mut Rng, letters: &str| letters.chars().nth(rng.usize(..letters.len())).unwrap();
    format!("{}{}{}{class}", letter(rng, "bdgkmp"), letter(rng, "aeiou"), letter(rng, "lrs"))
}

fn word(lemma: &str, ending: &str, upos: &str, case: Option<&str>, head: u32, deprel: &str) -> Word {
    Word {
        form: format!("{lemma}{ending}").into(),
        lemma: Some(lemma.into()),
        upos: Some(upos.into()),
        xpos: None,
        feats: case.map(|case| format!("Case={case}").into()),
        head: Some(WordId(head)),
        deprel: Some(deprel.into()),
    }
}

/// Always `noun verb noun adjective .`, where either noun may be the subject, and the adjective
/// agrees with its noun. When that is the first noun, its arc crosses the root's.
pub fn treebank(sentences: usize, seed: u64) -> Vec<Example> {
    let rng = &mut Rng::with_seed(seed);
    let sentence = |_| {
        let mut roles = [("us", "Nom", "nsubj"), ("om", "Acc", "obj")];
        rng.shuffle(&mut roles);
        let [first, second] =
            roles.map(|role| word(&stem("an", rng), role.0, "NOUN", Some(role.1), 2, role.2));
        let described = rng.usize(..2);
        let (ending, case, _) = roles[described];
        let words = vec![
            first,
            word(&stem("et", rng), "it", "VERB", None, 0, "root"),
            second,
            word(&stem("iv", rng), ending, "ADJ", Some(case), 1 + 2 * described as u32, "amod"),
            word(".", "", "PUNCT", None, 2, "punct"),
        ];
        let token = |(k, word): (usize, &Word)| Token {
            form: word.form.clone(),
            words: k..k + 1,
            space_after: k != 3,
        };
        Example {
            tokens: words.iter().enumerate().map(token).collect(),
            words,
            starts_paragraph: false,
            document: 0,
        }
    };
    (0..sentences).map(sentence).collect()
}

/// Reads `form/UPOS/head/relation` items. Trailing parts may be left out, and `_` is a gap.
pub fn words(text: &str) -> Vec<Word> {
    let word = |item: &str| {
        let cell = |k: usize| item.split('/').nth(k).filter(|&cell| cell != "_");
        Word {
            upos: cell(1).map(Into::into),
            head: cell(2).map(|head| WordId(head.parse().unwrap())),
            deprel: cell(3).map(Into::into),
            ..Word::new(cell(0).unwrap())
        }
    };
    text.split_whitespace().map(word).collect()
}

pub fn quietly(_: &str, _: f32) -> bool {
    true
}
