use fastrand::Rng;

use super::bare;
use super::tiny::{self, Tiny};
use crate::conll::{Token, Word};
use crate::model::multi::adapt::gradient::{Input, Item, Objective};
use crate::model::multi::labels::Labels;
use crate::model::multi::network::{Matrix, Tape};
use crate::model::multi::spellings::Spellings;
use crate::model::multi::tuning::Tuning;
use crate::model::toy::{self, quietly};
use crate::model::{Example, Kind, Model, TrainError, TrainOptions, file, learn, train};

fn adapted(tiny: &Tiny, examples: &[Example], quick: bool) -> Model {
    train(
        examples,
        &[],
        &TrainOptions { base: Some(tiny.base.clone()), quick, ..TrainOptions::default() },
        &quietly,
    )
    .unwrap()
}

fn changed(mut examples: Vec<Example>, change: impl Fn(&mut Word)) -> Vec<Example> {
    examples.iter_mut().flat_map(|example| &mut example.words).for_each(change);
    examples
}

/// Of the words of new sentences, the share that have every cell right.
fn accuracy(model: &Model, examples: &[Example]) -> f32 {
    let pairs =
        examples.iter().flat_map(|example| model.fill(&bare(&example.words)).into_iter().zip(&example.words));
    pairs.filter(|(found, right)| found == *right).count() as f32 / (5 * examples.len()) as f32
}

/// For each tensor, the loss changes along the gradient as the gradient says.
#[test]
fn the_backward_pass_is_the_derivative_of_the_forward_one() {
    let (tiny, rng) = (Tiny::new(1), &mut Rng::with_seed(1));
    let (base, examples) =
        (tiny.base.base().unwrap(), changed(toy::treebank(8, 1), |word| word.xpos = word.deprel.clone()));
    let words: Vec<&Word> = examples.iter().flat_map(|example| &example.words).collect();
    let (labels, spellings) = (Labels::collect(&words, base.labels()), Spellings::collect(&words));
    let mut tuning = base.tuning().relabelled(base.labels(), &labels, base.scorer(), spellings.len(), rng);
    tuning.adapt_encoder(base.encoder(), rng);
    for (_, tensor) in tuning.tensors() {
        tensor.add(&Matrix::random(tensor.rows(), tensor.columns(), 0.05, rng));
    }
    let pieces = |words: &[Word]| base.encoder().vocabulary().sentence(words);
    let items: Vec<Item> = examples
        .iter()
        .map(|Example { words, .. }| Item {
            words,
            input: Input::Pieces(pieces(words).windows()),
            spellings: spellings.of(words),
        })
        .collect();
    let run = |tuning: &Tuning| {
        let mut gradient = tuning.clone();
        gradient.tensors().into_iter().for_each(|(_, tensor)| tensor.values_mut().fill(0.0));
        let (items, tape) = (items.iter().collect::<Vec<_>>(), &mut Tape::recording(0.2, 1));
        (Objective::new(base, &labels).add_gradient(tuning, &items, &mut gradient, tape), gradient)
    };
    let mut gradient = run(&tuning).1;
    for (number, (_, slopes)) in gradient.tensors().into_iter().enumerate() {
        // The step is large enough to stand out from the rounding to bytes.
        let step = 1.0 / slopes.values().iter().map(|slope| slope * slope).sum::<f32>();
        let [up, down] = [step, -step].map(|step| {
            let mut moved = tuning.clone();
            let tensor = moved.tensors().swap_remove(number).1;
            tensor
                .values_mut()
                .iter_mut()
                .zip(slopes.values())
                .for_each(|(value, slope)| *value += step * slope);
            run(&moved).0
        });
        assert!((up - down - 2.0).abs() < 0.4, "tensor {number}: {}", up - down);
    }
}

#[test]
fn both_stages_learn_every_column_and_the_saved_model_is_the_same() {
    let (tiny, new) = (Tiny::new(1), toy::treebank(20, 2));
    assert!(accuracy(&tiny.base, &new) < 0.3);
    for quick in [true, false] {
        let model = adapted(&tiny, &toy::treebank(80, 1), quick);
        let saved = tiny.open(&file::encode(&model.package).unwrap()).unwrap();
        assert!(model.kind() == Kind::Multi && accuracy(&model, &new) > 0.9, "{}", accuracy(&model, &new));
        for Example { words, .. } in &new {
            assert_eq!(
                saved.rank_heads(words, crate::conll::WordId(4)),
                model.rank_heads(words, crate::conll::WordId(4))
            );
        }
    }
}

#[test]
fn another_scheme_gets_its_own_labels_and_columns_only() {
    let relabel = |word: &mut Word| {
        word.xpos = word.upos.take().map(|upos| upos.to_lowercase());
        word.deprel = word.deprel.as_ref().map(|relation| format!("To{}", relation.to_uppercase()).into());
        (word.feats, word.lemma) = (None, None);
    };
    let model = adapted(&Tiny::new(1), &changed(toy::treebank(80, 1), relabel), true);
    assert!(accuracy(&model, &changed(toy::treebank(20, 2), relabel)) > 0.9);
}

#[test]
fn heads_alone_are_enough_and_so_is_one_sentence() {
    let tiny = Tiny::new(1);
    let heads_alone =
        |examples| changed(examples, |word| *word = Word { head: word.head, ..Word::new(&word.form) });
    let model = adapted(&tiny, &heads_alone(toy::treebank(80, 1)), false);
    let model = tiny.open(&file::encode(&model.package).unwrap()).unwrap();
    assert!(accuracy(&model, &heads_alone(toy::treebank(20, 2))) > 0.9);
    let one = toy::treebank(1, 1);
    assert_eq!(adapted(&tiny, &one, false).fill(&bare(&one[0].words))[1].deprel.as_deref(), Some("root"));
}

#[test]
fn the_users_tokens_go_before_the_bases() {
    let (tiny, mut examples) = (Tiny::new(1), toy::treebank(40, 1));
    for example in &mut examples {
        let (stem, words) = (example.words[0].form.clone(), 0..2);
        example.words[1].form = "it".into();
        example.tokens.splice(words.clone(), [Token { form: stem + "it", words, space_after: true }]);
    }
    let forms = |model: &Model| model.tokenize("balanusit dosanom mulivom.")[0].words.len();
    assert_eq!([forms(&tiny.base), forms(&adapted(&tiny, &examples, true))], [4, 5]);
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let tiny = Tiny::new(1);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| file::encode(&adapted(&tiny, &toy::treebank(30, 1), false).package).unwrap())
    });
    assert!(one == three);
}

#[test]
fn learning_from_a_base_doubts_a_slip_in_its_own_treebank_and_can_be_stopped() {
    let (tiny, mut examples) = (Tiny::new(1), toy::treebank(120, 1));
    examples[7].words[0].head = Some(crate::conll::WordId(5));
    let model = learn(&examples, Some(tiny.base.clone()), &quietly).unwrap();
    assert!(model.doubts(&examples[7].words).iter().any(|doubt| doubt.likely && doubt.word.0 == 1));
    let stop = |stage: &str, _: f32| !stage.contains("adapting");
    assert_eq!(learn(&examples, Some(tiny.base), &stop).err(), Some(TrainError::Cancelled));
}

#[test]
fn an_adapted_model_names_the_base_that_it_needs() {
    let tiny = Tiny::new(1);
    let bytes = file::encode(&adapted(&tiny, &toy::treebank(10, 1), true).package).unwrap();
    let error = Tiny::new(2).open(&bytes).err().unwrap().to_string();
    assert!(error.contains(&tiny.base.base().unwrap().checksum()[..12]), "{error}");
    let absent = tiny.folder.path().join("absent");
    let error =
        tiny::open(&bytes, &absent, &|| tiny::open(&tiny.bytes, &absent, &|| unreachable!())).err().unwrap();
    assert!(error.to_string().contains("`treebank-ls models install multi`"), "{error}");
}

#[test]
fn a_damaged_adapted_model_is_refused_or_usable() {
    let (tiny, mut rng) = (Tiny::new(1), Rng::with_seed(1));
    let model = adapted(&tiny, &toy::treebank(10, 1), false);
    let (sound, based) =
        (model.package.members[0].parser.to_bytes().unwrap(), model.package.based.as_ref().unwrap());
    let mut is_opened = || {
        // The labels and the sizes are near the start.
        let (mut bytes, reach) = (sound.clone(), [200, 2000, sound.len()][rng.usize(..3)]);
        bytes[rng.usize(..reach)] = rng.u8(..);
        let Ok(parser) = crate::model::multi::load_adapted(based, &bytes) else { return false };
        let reading = parser.read(Kind::Multi, &toy::words("balanus kiretit/VERB dosanom"));
        reading.best_relation(&reading.best_heads(&crate::chart::Pins::none(3)).unwrap(), 1);
        true
    };
    assert!((1..400).contains(&(0..400).filter(|_| is_opened()).count()));
}
