//! Opening and using damaged model files, for the fuzzer and a seeded test.
//!
//! Random bytes would never get past the checksum and the compression. So the input is read as a list
//! of changes to the decoded sections of a small sound model, which is then packed and sealed again.

use std::sync::{Arc, LazyLock};

use super::{Sections, decode, encode, seal, select};
use crate::chart::Pins;
use crate::conll::{Column, Dialect, Sentence, Word, WordId, blocks};
use crate::model::{Example, Kind, Model, TrainOptions, train};

const TREEBANK: &str = "\
1\tDogs\tdog\tNOUN\tNNS\tNumber=Plur\t4\tnsubj\t_\t_
2-3\tdon't\t_\t_\t_\t_\t_\t_\t_\t_
2\tdo\tdo\tAUX\tVBP\t_\t4\taux\t_\t_
3\tn't\tnot\tPART\tRB\tPolarity=Neg\t4\tadvmod\t_\t_
4\tpurr\tpurr\tVERB\tVB\t_\t0\troot\t_\tSpaceAfter=No
5\t.\t.\tPUNCT\t.\t_\t4\tpunct\t_\t_

1\tCats\tcat\tNOUN\tNNS\tNumber=Plur\t2\tnsubj\t_\t_
2\tchase\tchase\tVERB\tVBP\t_\t0\troot\t_\t_
3\tdogs\tdog\tNOUN\tNNS\tNumber=Plur\t2\tobj\t_\t_

";

/// Each section's name and decoded bytes.
type Unpacked = Vec<(String, Vec<u8>)>;

/// One `crf` model, and one of all the paper's kinds.
static SOUND: LazyLock<[Unpacked; 2]> = LazyLock::new(|| {
    [vec![Kind::Crf], Kind::all().filter(|&kind| kind != Kind::Crf).collect()].map(|kinds| {
        let options = TrainOptions { kinds, ..TrainOptions::default() };
        let model = train(&examples(12), &[], &options, &|_: &str, _| true).expect("the sentences are sound");
        let file = encode(&model.package).expect("a trained model can be saved");
        let sections = Sections::read(&file).expect("it was just written");
        let unpacked = |name: &str| Some((name.to_owned(), sections.bytes(name).ok()??));
        sections.0.iter().map(|&(name, _)| unpacked(name).expect("it was just packed")).collect()
    })
});

fn examples(copies: usize) -> Vec<Example> {
    let example = |block| Example::from_sentence(&Sentence::parse(block, &Dialect::default()));
    blocks(&TREEBANK.repeat(copies)).filter_map(example).collect()
}

/// Panics if a model file made from `input` is neither refused nor usable. Says whether it was opened.
///
/// The first byte picks the model and its kind. Each further six are a section, an operation, a place
/// in three bytes, and a value.
pub fn open_and_use(input: &[u8]) -> bool {
    drop(decode("raw", input));
    drop(decode("sealed", &seal(1, input)));
    let Some((&choice, changes)) = input.split_first() else { return false };
    let mut sections = SOUND[usize::from(choice % 2)].clone();
    for &[section, operation, low, middle, high, value] in changes.as_chunks::<6>().0 {
        let count = sections.len();
        let bytes = &mut sections[usize::from(section) % count].1;
        let place = u32::from_le_bytes([low, middle, high, 0]) as usize % (bytes.len() + 1);
        match operation % 16 {
            _ if place == bytes.len() => bytes.push(value),
            0 => bytes.truncate(place),
            1 => bytes.insert(place, value),
            2 => drop(bytes.remove(place)),
            3..8 => bytes[place] ^= 1 << (value % 8),
            _ => bytes[place] = value,
        }
    }
    let pack = |bytes: &[u8]| zstd::bulk::compress(bytes, -5).expect("any bytes can be packed");
    let packed: Vec<(&str, Vec<u8>)> =
        sections.iter().map(|(name, bytes)| (name.as_str(), pack(bytes))).collect();
    let file = seal(1, &postcard::to_stdvec(&packed).expect("any list can be written"));
    let Ok(package) = decode("damaged", &file) else { return false };
    let kind = package.kinds[usize::from(choice / 2) % package.kinds.len()].0;
    exercise(&select("damaged", Arc::new(package), Some(kind)).expect("it holds that kind"));
    true
}

fn exercise(model: &Model) {
    for sentence in model.tokenize("Dogs don't chase 3 Émus. Cats purr") {
        assert_eq!(model.fill(&sentence.words).len(), sentence.words.len());
    }
    for Example { words, .. } in examples(1) {
        let untagged: Vec<Word> = words.iter().map(|word| Word { upos: None, ..word.clone() }).collect();
        for words in [words, untagged] {
            let (reading, pins) = (model.read(&words), Pins::new(words.len(), []));
            reading.posteriors(&pins);
            if let Some(heads) = reading.best_heads(&pins) {
                reading.relations(&heads, 1);
            }
            for column in [Column::Upos, Column::Xpos, Column::Feats, Column::Lemma] {
                reading.candidates(1, column);
            }
            model.doubts(&words);
            model.rank_heads(&words, WordId(1));
            model.mismatch(&model.fit(&words));
        }
    }
}

#[test]
fn a_damaged_model_is_refused_or_usable() {
    assert!(open_and_use(&[0]) && open_and_use(&[1]));
    let mut random = fastrand::Rng::with_seed(3);
    let mut outcome = || {
        let length = 1 + 6 * random.usize(1..3);
        open_and_use(&std::iter::repeat_with(|| random.u8(..)).take(length).collect::<Vec<_>>())
    };
    let opened = (0..500).filter(|_| outcome()).count();
    assert!((1..500).contains(&opened), "{opened} were opened");
}
