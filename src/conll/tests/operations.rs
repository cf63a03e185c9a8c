//! Random surgery, for the property tests and the fuzzer.

use crate::conll::{Dialect, Refusal, Sentence, WordId, apply, blocks};

/// A file after one operation on one of its sentences. It must have some block.
pub fn operate(text: &str, random: &mut fastrand::Rng) -> Result<String, Refusal> {
    let dialect = Dialect::detect(text);
    let sentences: Vec<Sentence> = blocks(text).map(|block| Sentence::parse(block, &dialect)).collect();
    let index = random.usize(..sentences.len());
    let sentence = &sentences[index];
    let word = WordId::from_index(random.usize(..sentence.words().len().max(1)));
    let length = sentence.words().get(word.position() - 1).map_or(0, |word| word.form.len());
    let is_taken = |id: &str| sentences.iter().any(|sentence| sentence.comment("sent_id") == Some(id));
    let edits = match random.u8(..10) {
        0 => sentence.split_word(word, random.usize(..=length)),
        1 => sentence.merge_words(word),
        2 => sentence.insert_word(WordId(word.0 - random.u32(..2)), "né"),
        3 => sentence.delete_word(word),
        4 => sentence.make_token(word, WordId(word.0 + random.u32(1..3)), random.bool().then_some("both")),
        5 => sentence.expand_word(word, &["de", "le"]),
        6 => sentence.dissolve_token(
            sentence
                .tokens()
                .iter()
                .find(|token| token.words.len() > 1)
                .map_or(word, |token| WordId::at(token.words.end)),
        ),
        7 => sentence.split_sentence(word, &is_taken),
        8 if index + 1 < sentences.len() => sentence.join_sentence(&sentences[index + 1]),
        _ => sentence.renumber(),
    }?;
    assert!(edits.is_sorted_by(|one, other| one.span.end < other.span.start), "{edits:?}");
    let (before, rest) =
        text.split_at(sentences[..index].iter().map(|sentence| sentence.source().len()).sum());
    Ok(before.to_owned() + &apply(rest, &edits))
}
