//! The best tree and the posteriors of tagged words, holding any pins.

use super::events::Tagged;
use super::scorer::{Grammar, Scorer};
use crate::chart::{Forest, Part, Pins, Posteriors, best_spanning_tree};

/// Up to this length every arc is a candidate.
pub const LONGEST_EXACT: usize = 250;
/// Beyond it, an arc passes over fewer than this many words whose head is still open, unless it
/// comes from the root or goes to the last word.
const WINDOW: usize = 40;
/// The posterior of an arc that the chart cannot draw or that underflows, so that it has a logarithm.
const LEAST_POSTERIOR: f32 = 1e-30;

/// The projective trees that hold `pins`, with scores multiplied by `sharpness`.
pub fn forest(grammar: Grammar, words: &[Tagged], pins: &Pins, sharpness: f32) -> Forest {
    let n = words.len() - 1;
    let mut open_up_to = vec![0; n + 1];
    for word in 1..=n {
        open_up_to[word] = open_up_to[word - 1] + usize::from(pins.get(word).is_none());
    }
    let allowed = |head: usize, dependent: usize| match pins.get(dependent) {
        Some(pinned) => pinned == head,
        None => {
            n <= LONGEST_EXACT
                || head == 0
                || dependent == n
                || open_up_to[head].abs_diff(open_up_to[dependent]) <= WINDOW
        }
    };
    let mut scorer = Scorer::new(grammar, words);
    Forest::new(n, allowed, |part| sharpness * scorer.score(part))
}

pub fn best_tree(grammar: Grammar, words: &[Tagged], pins: &Pins) -> Vec<usize> {
    let n = words.len() - 1;
    if pins.arcs().count() == n {
        return pins.arcs().map(|(head, _)| head).collect();
    }
    let exact = (pins.projective() == *pins).then(|| forest(grammar, words, pins, 1.0).best()).flatten();
    exact.map(|(heads, _)| heads).unwrap_or_else(|| {
        let posteriors = posteriors(grammar, words, pins);
        best_spanning_tree(n, pins, |head, dependent| posteriors.get(head, dependent).ln())
    })
}

/// The chart holds the pins that do not cross; the others are imposed on its result.
pub fn posteriors(grammar: Grammar, words: &[Tagged], pins: &Pins) -> Posteriors {
    let forest = forest(grammar, words, &pins.projective(), grammar.weights.sharpness);
    let posteriors = forest.marginals().map(|marginals| marginals.posteriors());
    imposing(pins, posteriors.unwrap_or_else(|| arcs_alone(grammar, words)))
}

/// Each arc's probability as a first child, whatever the other arcs are. Rows do not sum to 1.
pub fn arcs_alone(grammar: Grammar, words: &[Tagged]) -> Posteriors {
    let n = words.len() - 1;
    let (mut scorer, mut weights) = (Scorer::new(grammar, words), Posteriors::zeros(n));
    for head in 0..=n {
        for dependent in (1..=n).filter(|&dependent| dependent != head) {
            weights.row_mut(dependent)[head] =
                scorer.score(Part::Attach { head, sibling: None, dependent }).exp();
        }
    }
    weights
}

/// Gives 0 to just the arcs that no tree with these pins can have, and makes each row sum to 1.
pub fn imposing(pins: &Pins, mut posteriors: Posteriors) -> Posteriors {
    let n = posteriors.words();
    let rooted = pins.arcs().any(|(head, _)| head == 0);
    let tops: Vec<usize> = (0..=n).map(|word| pins.top(word)).collect();
    for dependent in 1..=n {
        let row = posteriors.row_mut(dependent);
        for (head, value) in row.iter_mut().enumerate() {
            *value = match pins.get(dependent) {
                Some(pinned) => f32::from(u8::from(pinned == head)),
                None if tops[head] == dependent || (head == 0 && rooted) => 0.0,
                None => value.max(LEAST_POSTERIOR),
            };
        }
        let total: f32 = row.iter().sum();
        row.iter_mut().for_each(|value| *value /= total);
    }
    posteriors
}
