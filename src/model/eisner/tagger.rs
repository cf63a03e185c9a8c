//! Model X: the trigram tagger, over the tags that each word could plausibly have.

use super::events::{Event, Tagged};
use super::factors::Factor;
use super::scorer::Grammar;
use super::tagset::Tagset;
use super::vocabulary::Spelling;

const MOST_CANDIDATES: usize = 10;
/// A tag is a candidate if it is at least this frequent beside the word's usual tag.
const RAREST_CANDIDATE: f64 = 1e-3;

/// A tagged word, with the probability of its spelling given its tag.
pub type Candidate = (Tagged, f64);

/// How often each tag goes with this word, the most frequent first. The word's class adds a
/// fraction of a occurrence, which is what opens a rare word to new tags.
pub fn lexical_ranking(
    grammar: Grammar,
    tagset: &Tagset,
    spelling: Spelling,
    tags: &[u32],
) -> Vec<(Tagged, f64)> {
    let count = |word, tag| {
        grammar
            .counts
            .specific(Factor::NextCap, &Event::word(Tagged { word, ..tagset.tagged(spelling, tag) }))
    };
    // The same capitalisation decides; any other only breaks ties.
    let in_class = tags.iter().map(|&tag| count(spelling.class, tag));
    let in_class: Vec<f64> =
        in_class.map(|count| f64::from(count.hits) + 0.02 * f64::from(count.trials) + 1e-4).collect();
    let total: f64 = in_class.iter().sum();
    let rank = |(&tag, in_class): (&u32, f64)| {
        let seen = if spelling.word == spelling.class { 0 } else { count(spelling.word, tag).trials };
        (tagset.tagged(spelling, tag), f64::from(seen) + 0.5 * in_class / total)
    };
    let mut ranking: Vec<_> = tags.iter().zip(in_class).map(rank).collect();
    ranking.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranking
}

pub fn candidate(grammar: Grammar, word: Tagged) -> Candidate {
    let event = Event::word(word);
    (word, grammar.probability(Factor::NextWord, &event) * grammar.probability(Factor::NextCap, &event))
}

/// The plausible ones among the tags that a word is allowed.
pub fn candidates(grammar: Grammar, tagset: &Tagset, spelling: Spelling, allowed: &[u32]) -> Vec<Candidate> {
    if let &[tag] = allowed {
        return vec![candidate(grammar, tagset.tagged(spelling, tag))];
    }
    let ranking = lexical_ranking(grammar, tagset, spelling, allowed);
    let plausible =
        ranking.iter().take(MOST_CANDIDATES).filter(|entry| entry.1 >= RAREST_CANDIDATE * ranking[0].1);
    plausible.map(|entry| candidate(grammar, entry.0)).collect()
}

/// A value for each pair of candidates of two neighbouring columns, by the earlier and then the later.
type Pairs = Vec<f64>;

/// Two marks, each word's candidates, and a last mark. Word `k` is column `k + 1`.
pub struct Lattice<'a> {
    grammar: Grammar<'a>,
    columns: Vec<Vec<Candidate>>,
}

/// The forward and backward sums of a lattice, by the later column of a pair, each to its own scale.
pub struct Sums {
    forward: Vec<Pairs>,
    backward: Vec<Pairs>,
}

impl<'a> Lattice<'a> {
    pub fn new(grammar: Grammar<'a>, words: impl Iterator<Item = Vec<Candidate>>) -> Self {
        let mark = || vec![(Tagged::MARK, 1.0)];
        Self { grammar, columns: [mark(), mark()].into_iter().chain(words).chain([mark()]).collect() }
    }

    pub fn column(&self, word: usize) -> &[Candidate] {
        &self.columns[word + 1]
    }

    fn step(&self, a: Tagged, b: Tagged, c: Candidate) -> f64 {
        self.grammar.probability(Factor::NextTag, &Event::trigram(a, b, c.0)) * c.1
    }

    /// Visits each step from a pair of the first two columns to a pair of the last two.
    fn steps(&self, [a, b, c]: [&[Candidate]; 3], mut visit: impl FnMut(usize, usize, f64)) {
        for (i, first) in a.iter().enumerate() {
            for (j, second) in b.iter().enumerate() {
                for (k, &third) in c.iter().enumerate() {
                    visit(i * b.len() + j, j * c.len() + k, self.step(first.0, second.0, third));
                }
            }
        }
    }

    fn ending_at(&self, column: usize) -> [&[Candidate]; 3] {
        [&self.columns[column - 2], &self.columns[column - 1], &self.columns[column]]
    }

    fn advance(&self, before: &[f64], columns: [&[Candidate]; 3]) -> Pairs {
        let mut after = vec![0.0; columns[1].len() * columns[2].len()];
        self.steps(columns, |from, to, step| after[to] += before[from] * step);
        after
    }

    /// The most probable tagging, after the mark that stands for the root.
    pub fn best(&self) -> Vec<Tagged> {
        let (mut best, mut origins) = (vec![1.0], Vec::new());
        for column in 2..self.columns.len() {
            let columns = self.ending_at(column);
            let mut next = vec![0.0; columns[1].len() * columns[2].len()];
            let mut origin = vec![0; next.len()];
            self.steps(columns, |from, to, step| {
                if best[from] * step > next[to] {
                    (next[to], origin[to]) = (best[from] * step, from);
                }
            });
            best = normalised(next);
            origins.push(origin);
        }
        let mut pair = (0..best.len()).rev().max_by(|&a, &b| best[a].total_cmp(&best[b])).unwrap_or(0);
        let mut words = Vec::with_capacity(origins.len());
        for (origin, column) in origins.iter().zip(&self.columns[1..]).rev() {
            pair = origin[pair];
            words.push(column[pair % column.len()].0);
        }
        words.reverse();
        words
    }

    pub fn sums(&self) -> Sums {
        let size = self.columns.len();
        let mut forward = vec![vec![1.0]; 2];
        for column in 2..size {
            forward.push(normalised(self.advance(&forward[column - 1], self.ending_at(column))));
        }
        let mut backward: Vec<Pairs> = forward.iter().map(|pairs| vec![1.0; pairs.len()]).collect();
        for column in (2..size).rev() {
            let mut before = vec![0.0; forward[column - 1].len()];
            self.steps(self.ending_at(column), |from, to, step| before[from] += step * backward[column][to]);
            backward[column - 1] = normalised(before);
        }
        Sums { forward, backward }
    }

    /// The probability of each of a word's own candidates.
    pub fn posteriors(&self, sums: &Sums, word: usize) -> Vec<f64> {
        let size = self.column(word).len();
        let mut posteriors = vec![0.0; size];
        for (pair, (forward, backward)) in
            sums.forward[word + 1].iter().zip(&sums.backward[word + 1]).enumerate()
        {
            posteriors[pair % size] += forward * backward;
        }
        normalised(posteriors)
    }

    /// The probability of each of `others` if they were the word's candidates instead.
    pub fn posteriors_among(&self, sums: &Sums, word: usize, others: &[Candidate]) -> Vec<f64> {
        let last = (word + 3).min(self.columns.len() - 1);
        let at = |column: usize| if column == word + 1 { others } else { &self.columns[column][..] };
        // The sums before this column and from two after it do not involve its candidates.
        let forward = self.advance(&sums.forward[word], [at(word - 1), at(word), others]);
        let mut backward =
            if last == word + 3 { sums.backward[last].clone() } else { vec![1.0; others.len()] };
        for column in (word + 2..=last).rev() {
            let columns = [at(column - 2), at(column - 1), at(column)];
            let mut before = vec![0.0; columns[0].len() * columns[1].len()];
            self.steps(columns, |from, to, step| before[from] += step * backward[to]);
            backward = before;
        }
        let mut posteriors = vec![0.0; others.len()];
        for (pair, (forward, backward)) in forward.iter().zip(backward).enumerate() {
            posteriors[pair % others.len()] += forward * backward;
        }
        normalised(posteriors)
    }

    /// The tags for a word's two neighbours that best suit it and the other words as they stand.
    pub fn best_neighbours(&self, words: &[Tagged], word: usize) -> [Tagged; 2] {
        let at = |position: usize| words.get(position).copied().unwrap_or(Tagged::MARK);
        let fixed = |position| (at(position), 1.0);
        let mut best = (0.0, [at(word - 1), at(word + 1)]);
        for &before in self.column(word - 1) {
            let (far, near) = (at(word.wrapping_sub(3)), at(word.wrapping_sub(2)));
            let start = if word > 1 { self.step(far, near, before) } else { 1.0 }
                * self.step(near, before.0, fixed(word));
            for &after in self.column(word + 1) {
                let mut probability = start * self.step(before.0, at(word), after);
                if word + 2 <= words.len() {
                    probability *= self.step(at(word), after.0, fixed(word + 2));
                }
                if word + 3 <= words.len() {
                    probability *= self.step(after.0, at(word + 2), fixed(word + 3));
                }
                if probability > best.0 {
                    best = (probability, [before.0, after.0]);
                }
            }
        }
        best.1
    }
}

pub fn normalised(mut values: Vec<f64>) -> Vec<f64> {
    let total = values.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    values.iter_mut().for_each(|value| *value /= total);
    values
}
