//! With the real encoder.

use std::path::Path;

use serde::Deserialize;

use super::bare;
use crate::conll::{Dialect, Sentence, Word, blocks};
use crate::model::linear::softmax;
use crate::model::{MULTI, Model};

/// Logarithms of probabilities, with a row for each word.
#[derive(Deserialize)]
struct RecipeScores {
    pieces: Vec<u32>,
    heads: Vec<Vec<f32>>,
    upos: Vec<Vec<f32>>,
    relations: Vec<Vec<f32>>,
}

fn multi() -> Model {
    Model::open(MULTI, Path::new("")).unwrap()
}

/// The recipe computes in floats, and we in bytes. So a score may differ by a little: the recipe's
/// own pass in bytes, which it trains with, differs from its floats by 0.14 on average.
#[test]
#[ignore = "needs `models install multi`"]
fn the_scores_are_the_recipes() {
    let model = multi();
    let (base, mut gaps) = (model.base().unwrap(), Vec::new());
    let references = include_str!("../../../../tests/multi/scores.jsonl").lines();
    for (block, reference) in blocks(include_str!("../../../../tests/multi/scores.conllu")).zip(references) {
        let (sentence, recipe) = (
            Sentence::parse(block, &Dialect::default()),
            serde_json::from_str::<RecipeScores>(reference).unwrap(),
        );
        let words = sentence.words();
        let pieces = base.encoder().vocabulary().sentence(words);
        assert_eq!(pieces.windows()[0].pieces, recipe.pieces);
        let tagging = base.tag(words);
        let parsed = tagging.parse(words);
        for (index, word) in words.iter().enumerate() {
            let ours = [
                parsed.arc_scores().row(index + 1).to_vec(),
                tagging.upos(index + 1).into_iter().map(|(_, score)| score).collect(),
                tagging.all_relations(&parsed, word.head.unwrap().position(), index + 1),
            ];
            for (mut ours, theirs) in ours.into_iter().zip([&recipe.heads, &recipe.upos, &recipe.relations]) {
                softmax(&mut ours);
                assert_eq!(ours.len(), theirs[index].len());
                // Compared as logarithms, since a sure choice would agree under almost any fault.
                let pairs = ours.iter().zip(&theirs[index]).filter(|(_, theirs)| **theirs > -8.0);
                gaps.extend(pairs.map(|(ours, theirs)| (ours.ln() - theirs).abs()));
            }
        }
    }
    let (mean, most) =
        (gaps.iter().sum::<f32>() / gaps.len() as f32, gaps.iter().copied().fold(0.0, f32::max));
    println!("{} scores differ by {mean} on average, and by {most} at most", gaps.len());
    assert!(gaps.len() > 300 && mean < 0.25 && most < 2.5);
}

/// The share of plain English clauses, none of them from a treebank, whose verb is found and is the root.
fn textbook_share(model: &Model) -> f32 {
    let verbs = [
        "sleep", "bark", "sing", "run", "swim", "dance", "laugh", "jump", "wait", "smile", "sneeze", "shine",
    ];
    let subjects = ["The dog", "A child", "My sister", "Mary", "The old man", "Birds", "The cats", "She"];
    let (mut right, mut all) = (0, 0);
    for subject in subjects {
        for verb in verbs {
            let text = format!("{subject} {verb}{}.", if subject.ends_with('s') { "" } else { "s" });
            let words: Vec<Word> = model.fill(&bare(&model.tokenize(&text)[0].words));
            let [.., noun, verb, _] = &words[..] else { panic!("{text}") };
            let found = [&noun.deprel, &verb.upos, &verb.deprel].map(Option::as_deref);
            (right, all) = (right + usize::from(found == ["nsubj", "VERB", "root"].map(Some)), all + 1);
        }
    }
    println!("{}: {right} of {all}", model.name());
    right as f32 / all as f32
}

#[test]
fn en_reads_textbook_sentences_as_clauses() {
    assert!(textbook_share(&Model::open("en", Path::new("")).unwrap()) > 0.95);
}

#[test]
#[ignore = "needs `models install multi`"]
fn multi_reads_textbook_sentences_as_clauses() {
    assert!(textbook_share(&multi()) > 0.95);
}
