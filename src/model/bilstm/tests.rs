use std::path::Path;

use super::*;
use crate::chart::{Pins, is_tree};
use crate::conll::{Column, WordId};
use crate::model::toy::{self, quietly};
use crate::model::{Example, LONGEST_SENTENCE, Model, TrainOptions};

fn trained(examples: &[Example], net_passes: usize) -> Box<dyn Parser> {
    let (held_out, train) = examples.split_at(examples.len() / 10);
    let (train, held_out) = (train.iter().collect(), held_out.iter().collect());
    let training = TrainingSet { train, held_out, options: &TrainOptions::default(), progress: &quietly };
    let bytes = BiLstm::train(&training, net_passes, 4).unwrap().to_bytes().unwrap();
    load(&bytes).unwrap()
}

fn bare(words: &[Word]) -> Vec<Word> {
    words.iter().map(|word| Word::new(&word.form)).collect()
}

fn english() -> Model {
    Model::open("en", Path::new("")).unwrap()
}

#[test]
fn learns_every_column_and_crossing_arcs_with_the_network_and_without() {
    for net_passes in [0, 6] {
        let parser = trained(&toy::treebank(200, 1), net_passes);
        for example in toy::treebank(20, 2) {
            let reading = parser.read(Kind::Crf, &bare(&example.words));
            let heads = reading.best_heads(&Pins::none(5)).unwrap();
            let attach = |(word, id): (&Word, usize)| Word {
                head: Some(WordId::at(heads[id - 1])),
                deprel: reading.best_relation(&heads, id),
                ..word.clone()
            };
            assert_eq!(reading.words().iter().zip(1..).map(attach).collect::<Vec<_>>(), example.words);
        }
    }
}

#[test]
fn training_gives_the_same_bytes_on_any_number_of_threads() {
    let bytes = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| trained(&toy::treebank(100, 1), 2).to_bytes().unwrap())
    };
    assert!(bytes(1) == bytes(3));
}

#[test]
fn trains_on_whatever_columns_there_are() {
    let strips: [fn(&mut Word); 3] = [
        |word| (word.upos, word.feats, word.lemma) = (None, None, None),
        |word| word.xpos = word.upos.take(),
        |word| word.deprel = None,
    ];
    for (strip, net_passes) in strips.into_iter().flat_map(|strip| [(strip, 0), (strip, 1)]) {
        let mut examples = toy::treebank(60, 1);
        examples.iter_mut().flat_map(|example| &mut example.words).for_each(strip);
        let (parser, gold) = (trained(&examples, net_passes), &examples[30].words);
        let reading = parser.read(Kind::Crf, &bare(gold));
        let heads = reading.best_heads(&Pins::none(5)).unwrap();
        assert_eq!(heads[..3], [2, 0, 2]);
        assert_eq!(
            Word {
                head: gold[0].head,
                deprel: reading.best_relation(&heads, 1),
                ..reading.words()[0].clone()
            },
            gold[0]
        );
    }
}

#[test]
fn any_pins_are_held_and_the_rest_is_a_distribution() {
    let (model, mut rng) = (english(), fastrand::Rng::with_seed(1));
    let reading = model.read(&toy::words("A letter arrived yesterday that nobody could read ."));
    for _ in 0..300 {
        let pins = Pins::new(
            9,
            (0..rng.usize(..9)).map(|_| (rng.usize(..=9), rng.usize(1..=9))).collect::<Vec<_>>(),
        );
        let (heads, posteriors) = (reading.best_heads(&pins).unwrap(), reading.posteriors(&pins).unwrap());
        assert!(is_tree(&heads), "{pins:?}");
        assert!(
            pins.arcs().all(|(head, d)| heads[d - 1] == head && posteriors.get(head, d) == 1.0),
            "{pins:?}"
        );
        assert!((1..=9).all(|d| (posteriors.row(d).iter().sum::<f32>() - 1.0).abs() < 1e-4), "{pins:?}");
    }
}

#[test]
fn a_crossing_arc_is_offered_in_english() {
    let model = english();
    let reading = model.read(&toy::words("A man came in who was wearing a red hat ."));
    let ranked = reading.posteriors(&Pins::none(11)).unwrap().ranked(7);
    assert!(ranked[..3].iter().any(|&(head, p)| head == 2 && p > 0.0), "{ranked:?}");
}

#[test]
fn given_tags_are_kept_and_steer_the_rest() {
    let model = english();
    let filled = model.fill(&toy::words("We saw her duck/VERB ."));
    assert_eq!((filled[3].upos.as_deref(), filled[3].lemma.as_deref()), (Some("VERB"), None));
    assert_eq!(model.fill(&toy::words("We saw her duck/NOUN ."))[2].head, Some(WordId(4)));
    assert_eq!(model.fill(&toy::words("We saw a duck/FOWL ."))[3].upos.as_deref(), Some("FOWL"));
}

#[test]
fn candidates_ignore_what_the_cell_holds() {
    let model = english();
    let best = |text, column| model.read(&toy::words(text)).candidates(2, column)[0].0.clone();
    assert_eq!(best("The dogs/ADV barked .", Column::Upos), "NOUN");
    assert_eq!(best("The dogs barked .", Column::Feats), "Number=Plur");
    assert_eq!(best("The wombatteries barked .", Column::Lemma), "wombattery");
}

#[test]
fn the_longest_sentence_gets_a_tree() {
    let words: Vec<Word> =
        toy::words("and the cat sat on a mat ,").into_iter().cycle().take(LONGEST_SENTENCE).collect();
    assert!(is_tree(&english().read(&words).best_heads(&Pins::none(words.len())).unwrap()));
}
