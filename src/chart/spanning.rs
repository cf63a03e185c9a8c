//! The best tree when arcs may cross (Chu, Liu and Edmonds).

use super::Pins;

/// Each pin outweighs any sum of scores, and so does each root beyond the first.
const OVERRIDING: f64 = 1e7;
const LOWEST: f32 = -1e3;

/// The tree that contains the pins and has the highest sum of `score(head, dependent)`.
pub fn best_spanning_tree(words: usize, pins: &Pins, score: impl Fn(usize, usize) -> f32) -> Vec<usize> {
    let size = words + 1;
    let mut scores = vec![f64::NEG_INFINITY; size * size];
    for dependent in 1..size {
        for head in (0..size).filter(|&head| head != dependent) {
            let penalties = u8::from(head == 0) + 2 * u8::from(!pins.allows(head, dependent));
            scores[dependent * size + head] =
                f64::from(score(head, dependent).max(LOWEST)) - OVERRIDING * f64::from(penalties);
        }
    }
    Contraction::new(size, scores).solve()
}

/// Cycles are merged into one of their members, in place, so that the whole takes O(n²).
struct Contraction {
    size: usize,
    /// By dependent group, then by original head: the score, and the dependent that it enters at.
    scores: Vec<f64>,
    enters: Vec<u32>,
    /// Each word's current group, named after the row that holds its scores.
    group: Vec<usize>,
}

/// A group's best incoming arc.
#[derive(Clone, Copy, Default)]
struct Choice {
    head: usize,
    dependent: usize,
    score: f64,
}

impl Contraction {
    fn new(size: usize, scores: Vec<f64>) -> Self {
        let enters = (0..size * size).map(|cell| (cell / size) as u32).collect();
        Self { size, scores, enters, group: (0..size).collect() }
    }

    fn choose(&self, row: usize) -> Choice {
        let mut best = Choice { head: 0, dependent: row, score: f64::NEG_INFINITY };
        for head in (0..self.size).filter(|&head| self.group[head] != row) {
            let cell = row * self.size + head;
            if self.scores[cell] > best.score {
                best = Choice { head, dependent: self.enters[cell] as usize, score: self.scores[cell] };
            }
        }
        best
    }

    fn solve(mut self) -> Vec<usize> {
        let size = self.size;
        let mut chosen = vec![Choice::default(); size];
        let mut rooted = vec![false; size];
        rooted[0] = true;
        // Each merge: the groups as they were before it, and the cycle's rows with their choices.
        let mut merges = Vec::new();
        for start in 1..size {
            let mut path: Vec<usize> = Vec::new();
            let mut row = self.group[start];
            while !rooted[row] {
                if let Some(first) = path.iter().position(|&seen| seen == row) {
                    let cycle: Vec<_> = path.drain(first..).map(|row| (row, chosen[row])).collect();
                    let before = self.group.clone();
                    self.merge(&cycle);
                    merges.push((before, cycle));
                }
                path.push(row);
                chosen[row] = self.choose(row);
                row = self.group[chosen[row].head];
            }
            for row in path {
                rooted[row] = true;
            }
        }
        for (group, cycle) in merges.into_iter().rev() {
            let entry = chosen[cycle[0].0];
            for (row, choice) in cycle {
                chosen[row] = if group[entry.dependent] == row { entry } else { choice };
            }
        }
        chosen[1..].iter().map(|choice| choice.head).collect()
    }

    fn merge(&mut self, cycle: &[(usize, Choice)]) {
        let (size, into) = (self.size, cycle[0].0);
        for head in 0..size {
            let mut best = (f64::NEG_INFINITY, into as u32);
            for &(row, choice) in cycle {
                let gain = self.scores[row * size + head] - choice.score;
                if gain > best.0 {
                    best = (gain, self.enters[row * size + head]);
                }
            }
            (self.scores[into * size + head], self.enters[into * size + head]) = best;
        }
        for group in &mut self.group {
            if cycle.iter().any(|&(row, _)| row == *group) {
                *group = into;
            }
        }
    }
}
