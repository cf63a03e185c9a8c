//! The chart against the enumeration of all trees.

use std::collections::HashMap;

use super::*;

/// Every tree over `n` words, crossing arcs included.
pub fn all_trees(n: usize) -> Vec<Vec<usize>> {
    let reaches_root =
        |heads: &[usize], word| (0..n).fold(word, |w, _| if w == 0 { 0 } else { heads[w - 1] }) == 0;
    (0..(n + 1).pow(n as u32))
        .map(|code| (0..n).map(|k| code / (n + 1).pow(k as u32) % (n + 1)).collect::<Vec<_>>())
        .filter(|heads| heads.iter().filter(|&&head| head == 0).count() == 1)
        .filter(|heads| (1..=n).all(|word| reaches_root(heads, word)))
        .collect()
}

pub fn projective_trees(n: usize) -> Vec<Vec<usize>> {
    all_trees(n).into_iter().filter(|heads| !crossing_words(heads).contains(&true)).collect()
}

fn random_pins(rng: &mut fastrand::Rng, n: usize) -> Pins {
    Pins::new(n, (0..rng.usize(0..=n)).map(|_| (rng.usize(0..=n), rng.usize(1..=n))).collect::<Vec<_>>())
}

fn holds(pins: &Pins, heads: &[usize]) -> bool {
    pins.arcs().all(|(head, dependent)| heads[dependent - 1] == head)
}

#[test]
fn best_tree_and_posteriors_equal_enumeration() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (n, count) in (1..=7).zip([1, 2, 7, 30, 143, 728, 3876]) {
        let trees = projective_trees(n);
        assert_eq!(trees.len(), count);
        for round in 0..30 {
            let pins = if round % 3 == 0 { Pins::none(n) } else { random_pins(&mut rng, n).projective() };
            // The wide scale leaves the range of plain floats, and so tests the log chart.
            let scale = if round % 2 == 0 { 4.0 } else { 2000.0 };
            let mut scores = HashMap::new();
            let forest = Forest::new(
                n,
                |head, dependent| pins.allows(head, dependent),
                |part| *scores.entry(part).or_insert((rng.f32() - 0.5) * scale),
            );
            let scored: Vec<(&Vec<usize>, f64)> = (trees.iter().filter(|heads| holds(&pins, heads)))
                .map(|heads| (heads, parts_of(heads).iter().map(|part| f64::from(scores[part])).sum()))
                .collect();
            let &(best, top) = scored.iter().max_by(|a, b| a.1.total_cmp(&b.1)).expect("the pins fit a tree");
            let (found, score) = forest.best().unwrap();
            assert_eq!(&found, best);
            assert!((score - top).abs() < 1e-6);

            let total: f64 = scored.iter().map(|(_, score)| (score - top).exp()).sum();
            let mut expected = Posteriors::zeros(n);
            let mut expected_parts = HashMap::new();
            for (heads, score) in &scored {
                let p = ((score - top).exp() / total) as f32;
                (1..=n).for_each(|d| expected.row_mut(d)[heads[d - 1]] += p);
                parts_of(heads).into_iter().for_each(|part| *expected_parts.entry(part).or_insert(0.0) += p);
            }
            let marginals = forest.marginals().unwrap();
            marginals.for_each_part(|part, p| {
                assert!((p - expected_parts.get(&part).unwrap_or(&0.0)).abs() < 1e-4)
            });
            let posteriors = marginals.posteriors();
            for (head, d) in (0..=n).flat_map(|head| (1..=n).map(move |d| (head, d))) {
                assert!((posteriors.get(head, d) - expected.get(head, d)).abs() < 1e-4);
            }
        }
    }
}

#[test]
fn pins_are_dropped_only_when_no_projective_tree_holds_them() {
    let mut rng = fastrand::Rng::with_seed(2);
    let trees = projective_trees(6);
    for _ in 0..2000 {
        let pins = random_pins(&mut rng, 6);
        let kept = pins.projective();
        assert!(trees.iter().any(|heads| holds(&kept, heads)), "{kept:?}");
        assert_eq!(kept == pins, trees.iter().any(|heads| holds(&pins, heads)), "{pins:?}");
    }
}

#[test]
fn candidates_that_make_no_tree_give_none() {
    let forest = Forest::new(3, |head, _| head != 0, |_| 0.0);
    assert!(forest.best().is_none() && forest.marginals().is_none());
}

#[test]
fn long_sentences_neither_overflow_nor_underflow() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (n, centre, spread) in [(100, 0.0, 0.0), (100, -80.0, 60.0), (250, 80.0, 1.0), (250, -80.0, 60.0)] {
        let forest = Forest::new(n, |_, _| true, |_| centre + spread * rng.f32());
        assert!(is_tree(&forest.best().unwrap().0));
        let posteriors = forest.marginals().unwrap().posteriors();
        assert!((1..=n).all(|d| (posteriors.row(d).iter().sum::<f32>() - 1.0).abs() < 1e-4));
    }
}

#[test]
fn spanning_tree_equals_enumeration() {
    let mut rng = fastrand::Rng::with_seed(4);
    for n in 1..=6 {
        let trees = all_trees(n);
        for _ in 0..100 {
            let pins = random_pins(&mut rng, n);
            let scores: Vec<f32> = (0..49).map(|_| rng.f32()).collect();
            let score = |head: usize, dependent: usize| scores[head * 7 + dependent];
            let sum = |heads: &[usize]| heads.iter().zip(1..).map(|(&head, d)| score(head, d)).sum::<f32>();
            let best =
                trees.iter().filter(|heads| holds(&pins, heads)).max_by(|a, b| sum(a).total_cmp(&sum(b)));
            assert_eq!(Some(&best_spanning_tree(n, &pins, score)), best);
        }
    }
}
