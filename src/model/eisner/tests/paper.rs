//! Each kind against the paper's pseudocode, and against the enumeration of all trees.

use super::pseudocode::Transcription;
use super::*;
use crate::model::eisner::trees::forest;

/// Known words, a word with a tag new to it, unknown words of each class, and each capitalisation.
const SHORT_SENTENCES: [&str; 6] = [
    "walks/VERB",
    "Ann/PROPN saw/VERB",
    "!/PUNCT The/DET KITTEN/NOUN chases/NOUN",
    "Bo/PROPN follows/VERB the/DET smitten/ADJ yak/NOUN",
    "a/DET garden/NOUN 7/NOUN zigzags/VERB McOwl/PROPN ./PUNCT",
    "The/DET dog/NOUN saw/VERB a/DET cat/NOUN ./PUNCT",
];

/// Regular sentences give counts above the shortcut, and scrambled ones leave contexts below it.
fn mixed_treebank() -> Vec<Example> {
    let mut rng = fastrand::Rng::with_seed(3);
    let trees = projective_trees(5);
    let mut treebank = toy_treebank(1, 60);
    for example in treebank.iter_mut().step_by(2).filter(|example| example.words.len() == 5) {
        rng.shuffle(&mut example.words);
        let heads = &trees[rng.usize(..trees.len())];
        example.words.iter_mut().zip(heads).for_each(|(word, &head)| word.head = Some(WordId::at(head)));
    }
    treebank
}

fn transcribe(kind: Kind, treebank: &[Example]) -> Transcription {
    let sentences: Vec<_> =
        treebank.iter().map(|example| (&example.words[..], example.tree().unwrap())).collect();
    Transcription::train(kind, &sentences)
}

/// The score that the chart gives to this tree alone.
fn chart_score(model: &Eisner, kind: Kind, words: &[Word], heads: &[usize]) -> f64 {
    let tagged = Analysis::new(model, kind, words).into_tagged();
    let pins = Pins::new(heads.len(), heads.iter().copied().zip(1..));
    let grammar = model.grammar(kind);
    forest(grammar, &tagged, &pins, 1.0).best().unwrap().1 + grammar.string_score(&tagged)
}

#[test]
fn scores_and_best_trees_equal_the_pseudocode() {
    let treebank = mixed_treebank();
    let model = train_on(&treebank, &[], Smoothing::Paper);
    let annotated = toy_treebank(4, 8);
    for kind in parsers().chain([Kind::X]) {
        let paper = transcribe(kind, &treebank);
        let check = |words: &[Word], heads: &[usize]| {
            let expected = paper.score(words, heads);
            for score in
                [chart_score(&model, kind, words, heads), model.read(kind, words).score(heads).unwrap()]
            {
                assert!((score - expected).abs() < 1e-3, "{kind} {heads:?}: {score} against {expected}");
            }
            expected
        };
        for example in &annotated {
            check(&example.words, &example.tree().unwrap());
        }
        for words in SHORT_SENTENCES[..5].iter().map(|text| words(text)) {
            let best = projective_trees(words.len())
                .iter()
                .map(|heads| check(&words, heads))
                .fold(f64::MIN, f64::max);
            if let Some(found) = model.read(kind, &words).best_heads(&Pins::none(words.len())) {
                assert!(paper.score(&words, &found) > best - 1e-3, "{kind} {found:?}");
            }
        }
    }
}

#[test]
fn fitted_best_trees_and_posteriors_equal_enumeration() {
    let model = toy_model();
    for (kind, words) in parsers().flat_map(|kind| SHORT_SENTENCES.map(|text| (kind, words(text)))) {
        let (reading, n) = (model.read(kind, &words), words.len());
        let trees = projective_trees(n);
        let scores: Vec<f64> = trees.iter().map(|heads| reading.score(heads).unwrap()).collect();
        let best = scores.iter().copied().fold(f64::MIN, f64::max);
        assert!(reading.score(&reading.best_heads(&Pins::none(n)).unwrap()).unwrap() > best - 1e-4, "{kind}");

        let sharpness = f64::from(model.grammar(kind).weights.sharpness);
        let weights: Vec<f64> = scores.iter().map(|score| (sharpness * (score - best)).exp()).collect();
        let posteriors = reading.posteriors(&Pins::none(n)).unwrap();
        for (head, word) in (0..=n).flat_map(|head| (1..=n).map(move |word| (head, word))) {
            let with_arc = trees.iter().zip(&weights).filter(|(heads, _)| heads[word - 1] == head);
            let expected = with_arc.map(|pair| pair.1).sum::<f64>() / weights.iter().sum::<f64>();
            assert!((f64::from(posteriors.get(head, word)) - expected).abs() < 1e-3, "{kind} {head} {word}");
        }
    }
}

#[test]
fn model_x_equals_the_enumeration_of_all_taggings() {
    let treebank = mixed_treebank();
    let (model, paper) = (train_on(&treebank, &[], Smoothing::Paper), transcribe(Kind::X, &treebank));
    let tags = ["DET", "NOUN", "VERB", "PROPN", "ADJ", "ADP", "PUNCT"];
    let taggings = (0..7usize.pow(3))
        .map(|k| format!("Ann/{} saw/{} walks/{}", tags[k % 7], tags[k / 7 % 7], tags[k / 49]));
    let best = taggings.map(|text| paper.score(&words(&text), &[0, 1, 1])).fold(f64::MIN, f64::max);
    assert_eq!(paper.score(model.read(Kind::X, &words("Ann saw walks")).words(), &[0, 1, 1]), best);

    // A word's candidates are its tags' shares, with the other words' tags as they are.
    for word in 1..=5 {
        let mut sentence = words("Ann/PROPN saw/VERB the/DET old/ADJ walks/NOUN");
        let ranked = model.read(Kind::X, &sentence).candidates(word, crate::conll::Column::Upos);
        let weights = tags.map(|tag| {
            sentence[word - 1].upos = Some(tag.into());
            paper.score(&sentence, &[0, 1, 1, 1, 1]).exp()
        });
        assert_eq!(ranked.len(), tags.len());
        for (tag, probability) in ranked {
            let expected =
                weights[tags.iter().position(|&other| other == tag).unwrap()] / weights.iter().sum::<f64>();
            assert!((f64::from(probability) / expected - 1.0).abs() < 1e-3, "{word} {tag}");
        }
    }
}

#[test]
fn the_baseline_takes_the_usual_tag_and_the_usual_distance() {
    let treebank = [
        "the/DET/2 saw/NOUN/3 broke/VERB/0",
        "Ann/NOUN/2 saw/VERB/0 the/DET/4 dog/NOUN/2",
        "Bo/NOUN/2 Saw/VERB/0",
    ];
    let model = train_on(&treebank.map(|text| example(words(text))), &[], Smoothing::Paper);
    let reading = model.read(Kind::Baseline, &words("the saw dog broke"));
    let tags: Vec<_> = reading.words().iter().map(|word| word.upos.as_deref().unwrap()).collect();
    assert_eq!(tags, ["DET", "VERB", "NOUN", "VERB"]);
    // A verb most often stands just before its parent, the end of the sentence.
    assert_eq!(reading.best_heads(&Pins::none(4)).unwrap(), [2, 3, 4, 0]);
    // Nothing makes the result a tree.
    assert_eq!(reading.best_heads(&Pins::new(4, [(1, 2)])).unwrap(), [2, 1, 4, 0]);
}
