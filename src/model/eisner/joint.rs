//! Choosing tags and tree together.
//!
//! The search climbs from model X's tags. It gives one word another tag, parses again, and keeps
//! the change if the kind's own probability of the whole structure rose.

use super::events::Tagged;
use super::scorer::{Grammar, Scorer};
use super::tagger::{Lattice, Sums};
use super::trees::{LONGEST_EXACT, forest};
use crate::chart::{Forest, Pins, Posteriors};

/// A tag is tried if model X gives it at least this probability.
const LEAST_TAG: f64 = 1e-2;
/// Between words that keep their first tags, only arcs at least this probable are tried.
const LEAST_ARC: f32 = 1e-3;
const ROUNDS: usize = 2;
/// A sentence of n words is parsed again at most this many times over n².
const EFFORT: usize = 400_000;

struct Climb<'a> {
    grammar: Grammar<'a>,
    pins: Pins,
    first: Vec<Tagged>,
    /// Under the first tags.
    posteriors: Posteriors,
    words: Vec<Tagged>,
    heads: Vec<usize>,
    score: f64,
    parses_left: usize,
}

impl Climb<'_> {
    /// Adopts these tags if some tree makes them better than the present ones.
    fn attempt(&mut self, words: &[Tagged]) -> bool {
        if self.parses_left == 0 {
            return false;
        }
        self.parses_left -= 1;
        let retagged = |word: usize| words[word] != self.words[word];
        let moved = |word: usize| words[word] != self.first[word];
        let allowed = |head: usize, dependent: usize| {
            let least = if moved(head) || moved(dependent) { LEAST_ARC * LEAST_ARC } else { LEAST_ARC };
            let likely = self.heads[dependent - 1] == head || self.posteriors.get(head, dependent) >= least;
            self.pins.allows(head, dependent) && (likely || retagged(head) || retagged(dependent))
        };
        let mut scorer = Scorer::new(self.grammar, words);
        let Some((heads, score)) = Forest::new(words.len() - 1, allowed, |part| scorer.score(part)).best()
        else {
            return false;
        };
        let score = score + self.grammar.string_score(words);
        let better = score > self.score;
        if better {
            (self.words, self.heads, self.score) = (words.to_vec(), heads, score);
        }
        better
    }
}

/// The best tags that the search finds. It varies the words that are `open`, and their neighbours.
pub fn best_tags(
    grammar: Grammar,
    lattice: &Lattice,
    sums: &Sums,
    open: impl Iterator<Item = usize>,
    pins: &Pins,
) -> Vec<Tagged> {
    let first = lattice.best();
    let n = first.len() - 1;
    let mut options = Vec::new();
    for word in open.filter(|&word| lattice.column(word).len() > 1) {
        let candidates = lattice.column(word).iter().zip(lattice.posteriors(sums, word));
        options
            .extend(candidates.filter(|&(_, p)| p >= LEAST_TAG).map(|(candidate, p)| (p, word, candidate.0)));
    }
    if n > LONGEST_EXACT || options.iter().all(|&(_, word, tagged)| first[word] == tagged) {
        return first;
    }
    options.sort_by(|a, b| b.0.total_cmp(&a.0));
    let pins = pins.projective();
    let forest = forest(grammar, &first, &pins, grammar.weights.sharpness);
    let (Some((heads, _)), Some(marginals)) = (forest.best(), forest.marginals()) else { return first };
    let mut climb = Climb {
        grammar,
        pins,
        posteriors: marginals.posteriors(),
        score: grammar.string_score(&first) + grammar.tree_score(&first, &heads),
        heads,
        words: first.clone(),
        first,
        parses_left: EFFORT / (n * n),
    };
    // After a change, every other option deserves another try; a whole turn without one is the end.
    let mut since_change = 0;
    for &(_, word, tagged) in options.iter().cycle().take(ROUNDS * options.len()) {
        since_change += 1;
        if since_change > options.len() {
            break;
        }
        if climb.words[word] == tagged {
            continue;
        }
        let mut alone = climb.words.clone();
        alone[word] = tagged;
        let mut together = alone.clone();
        let [before, after] = lattice.best_neighbours(&alone, word);
        together[word - 1] = before;
        if word < n {
            together[word + 1] = after;
        }
        if climb.attempt(&alone) | (together != alone && climb.attempt(&together)) {
            since_change = 0;
        }
    }
    climb.words
}
