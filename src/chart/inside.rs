//! The chart: its recurrences, written once, and the inside, outside and best-tree passes over them.

use std::marker::PhantomData;

use super::semiring::{Log, Max, Real, Semiring, Summing};
use super::{Forest, Part, Posteriors, Side};

/// Up to this length, a total above `SMALLEST_TOTAL` proves that underflow lost nothing: weights
/// are at most 1 and there are under 6.75ⁿ trees, so a lost item was worth under 1e-308 · 1e83.
const LONGEST_IN_REALS: usize = 100;
const SMALLEST_TOTAL: f64 = 1e-180;

#[derive(Clone, Copy)]
enum Item {
    /// A head with all its descendants on one side, which reach as far as `end`.
    Half {
        head: usize,
        side: Side,
        end: usize,
    },
    /// The two facing halves of neighbouring siblings.
    Between {
        earlier: usize,
        later: usize,
    },
    /// An arc, with everything between its two words.
    Arc(usize),
    Sentence,
}

/// The slot that holds the semiring's one, for terms with fewer than three factors.
const ONE: usize = 0;
const SENTENCE: usize = 1;

/// Where each value lives in one flat table: parts first, then arcs, then spans.
struct Layout<'a> {
    forest: &'a Forest,
    arcs: usize,
    spans: usize,
    /// Every item that can be part of a tree, each after those that it is built from.
    order: Vec<Item>,
}

impl<'a> Layout<'a> {
    fn new(forest: &'a Forest) -> Self {
        let n = forest.words;
        let arcs = 2 + forest.scores.len();
        let mut arc_at = vec![u32::MAX; (n + 1) * (n + 1)];
        let mut siblings = vec![false; (n + 1) * (n + 1)];
        for (index, arc) in forest.arcs.iter().enumerate() {
            arc_at[arc.head as usize * (n + 1) + arc.dependent as usize] = index as u32;
            for closer in &forest.arcs[index - arc.closer as usize..index] {
                let (a, b) = (arc.dependent as usize, closer.dependent as usize);
                siblings[a.min(b) * (n + 1) + a.max(b)] = true;
            }
        }
        let order = Vec::with_capacity(16 * n);
        let mut layout = Self { forest, arcs, spans: arcs + forest.arcs.len(), order };
        // How far each head's half can reach: as far as any of its candidates' can.
        let mut reach = vec![[0; 2]; n + 1];
        for k in 1..=n {
            for (head, side) in [(k, Side::Earlier), (n + 1 - k, Side::Later)] {
                let arcs = &forest.arcs[forest.arcs_from(head, side)];
                let far = arcs.iter().map(|arc| arc.dependent as usize);
                let far = far.map(|d| head.abs_diff(d) + reach[d][side as usize]).max();
                reach[head][side as usize] = far.unwrap_or(0);
            }
        }
        for width in 0..n {
            for earlier in 1..=n - width {
                let later = earlier + width;
                if siblings[earlier * (n + 1) + later] {
                    layout.order.push(Item::Between { earlier, later });
                }
                for (head, side, end) in [(earlier, Side::Later, later), (later, Side::Earlier, earlier)] {
                    if width <= reach[head][side as usize] {
                        let arc = arc_at[head * (n + 1) + end];
                        if arc != u32::MAX {
                            layout.order.push(Item::Arc(arc as usize));
                        }
                        layout.order.push(Item::Half { head, side, end });
                    }
                }
            }
        }
        layout.order.push(Item::Sentence);
        layout
    }

    fn len(&self) -> usize {
        self.span(3, 0, 0)
    }

    fn span(&self, plane: usize, from: usize, to: usize) -> usize {
        let width = self.forest.words + 1;
        self.spans + (plane * width + from) * width + to
    }

    fn half(&self, head: usize, side: Side, end: usize) -> usize {
        self.span(side as usize, head, end)
    }

    fn slot(&self, item: Item) -> usize {
        match item {
            Item::Half { head, side, end } => self.half(head, side, end),
            Item::Between { earlier, later } => self.span(2, earlier, later),
            Item::Arc(index) => self.arcs + index,
            Item::Sentence => SENTENCE,
        }
    }

    /// An item's value is a sum of terms. Each term is the product of the three slots given.
    #[inline(always)]
    fn terms(&self, item: Item, mut term: impl FnMut([usize; 3])) {
        let forest = self.forest;
        let part = |index: u32| 2 + index as usize;
        match item {
            // Half(h, h) = stop(h, none)
            Item::Half { head, side, end } if head == end => {
                term([part(Forest::bare_stop(head, side) as u32), ONE, ONE]);
            }
            // Half(h, e) = Σ_d Arc(h, d) · Half(d, e) · stop(h, d)
            Item::Half { head, side, end } => {
                for index in forest.arcs_from(head, side) {
                    let arc = forest.arcs[index];
                    let last = arc.dependent as usize;
                    if head.abs_diff(last) > head.abs_diff(end) {
                        break;
                    }
                    term([self.arcs + index, self.half(last, side, end), part(arc.parts + arc.closer + 1)]);
                }
            }
            // Between(a, b) = Σ_m Half(a, m) · Half(b, m + 1)
            Item::Between { earlier, later } => {
                for m in earlier..later {
                    term([self.half(earlier, Side::Later, m), self.half(later, Side::Earlier, m + 1), ONE]);
                }
            }
            // Arc(h, d) = Half(d, next to h) · attach(h, none, d)
            //           + Σ_s Arc(h, s) · Between(s, d) · attach(h, s, d)
            Item::Arc(index) => {
                let arc = forest.arcs[index];
                let (head, dependent) = (arc.head as usize, arc.dependent as usize);
                let inner = match Side::of(head, dependent) {
                    Side::Later => self.half(dependent, Side::Earlier, head + 1),
                    Side::Earlier => self.half(dependent, Side::Later, head - 1),
                };
                term([inner, part(arc.parts), ONE]);
                for k in 0..arc.closer {
                    let closer = index - (arc.closer - k) as usize;
                    let sibling = forest.arcs[closer].dependent as usize;
                    let between = self.span(2, sibling.min(dependent), sibling.max(dependent));
                    term([self.arcs + closer, between, part(arc.parts + 1 + k)]);
                }
            }
            // Sentence = Σ_r Half(r, 1) · Half(r, n) · attach(root, none, r)
            Item::Sentence => {
                for arc in &forest.arcs[forest.arcs_from(0, Side::Later)] {
                    let top = arc.dependent as usize;
                    term([
                        self.half(top, Side::Earlier, 1),
                        self.half(top, Side::Later, forest.words),
                        part(arc.parts),
                    ]);
                }
            }
        }
    }
}

struct Chart<'a, S> {
    layout: &'a Layout<'a>,
    values: Vec<f64>,
    semiring: PhantomData<S>,
}

impl<'a, S: Semiring> Chart<'a, S> {
    fn inside(layout: &'a Layout<'a>, scores: impl Iterator<Item = f64>) -> Self {
        let mut values = Vec::with_capacity(layout.len());
        values.extend([S::ONE, S::ZERO]);
        values.extend(scores.map(S::weight));
        values.resize(layout.len(), S::ZERO);
        let mut chart = Self { layout, values, semiring: PhantomData };
        for &item in &layout.order {
            let mut sum = S::ZERO;
            layout.terms(item, |term| sum = S::plus(sum, chart.product(term)));
            chart.values[layout.slot(item)] = sum;
        }
        chart
    }

    #[inline(always)]
    fn product(&self, [a, b, c]: [usize; 3]) -> f64 {
        S::times(S::times(self.values[a], self.values[b]), self.values[c])
    }

    /// Starts with all the probability on the whole sentence and lets `divide` hand each item's
    /// down to its terms. Returns what reached each slot.
    fn outside(&self, divide: impl Fn(Item, f64, &mut [f64])) -> Vec<f64> {
        let mut mass = vec![0.0; self.values.len()];
        mass[SENTENCE] = 1.0;
        for &item in self.layout.order.iter().rev() {
            let here = mass[self.layout.slot(item)];
            if here > 0.0 {
                divide(item, here, &mut mass);
            }
        }
        mass
    }
}

impl<S: Summing> Chart<'_, S> {
    fn marginals(&self) -> Vec<f64> {
        self.outside(|item, here, mass| {
            let whole = self.values[self.layout.slot(item)];
            self.layout.terms(item, |term| {
                let share = here * S::share(self.product(term), whole);
                for slot in term {
                    mass[slot] += share;
                }
            });
        })
    }
}

/// The probability of each part of a forest.
pub struct Marginals<'a> {
    forest: &'a Forest,
    mass: Vec<f64>,
}

impl Marginals<'_> {
    pub fn for_each_part(&self, mut visit: impl FnMut(Part, f32)) {
        let mut slot = SENTENCE;
        self.forest.for_each_part(|part| {
            slot += 1;
            visit(part, self.mass[slot] as f32);
        });
    }

    /// Each arc's probability.
    pub fn posteriors(&self) -> Posteriors {
        let mut posteriors = Posteriors::zeros(self.forest.words);
        for arc in &self.forest.arcs {
            let parts = &self.mass[2 + arc.parts as usize..][..=arc.closer as usize];
            posteriors.row_mut(arc.dependent as usize)[arc.head as usize] = parts.iter().sum::<f64>() as f32;
        }
        posteriors
    }
}

impl Forest {
    /// The best tree and its score, or `None` if the candidate arcs make no tree.
    pub fn best(&self) -> Option<(Vec<usize>, f64)> {
        let layout = Layout::new(self);
        let chart = Chart::<Max>::inside(&layout, self.scores.iter().map(|&score| f64::from(score)));
        let score = chart.values[SENTENCE];
        if !score.is_finite() {
            return None;
        }
        let mass = chart.outside(|item, _, mass| {
            let mut best = (Max::ZERO, [ONE; 3]);
            layout.terms(item, |term| {
                if chart.product(term) > best.0 {
                    best = (chart.product(term), term);
                }
            });
            for slot in best.1 {
                mass[slot] = 1.0;
            }
        });
        let mut heads = vec![0; self.words];
        for (arc, _) in self.arcs.iter().zip(&mass[layout.arcs..]).filter(|&(_, &used)| used > 0.0) {
            heads[arc.dependent as usize - 1] = arc.head as usize;
        }
        Some((heads, score))
    }

    /// Inside-outside, or `None` if the candidate arcs make no tree.
    pub fn marginals(&self) -> Option<Marginals<'_>> {
        let layout = Layout::new(self);
        let scores = self.normalised_scores()?;
        let real = (self.words <= LONGEST_IN_REALS)
            .then(|| Chart::<Real>::inside(&layout, scores.iter().copied()))
            .filter(|chart| chart.values[SENTENCE] > SMALLEST_TOTAL);
        let mass = match real {
            Some(chart) => chart.marginals(),
            None => {
                let chart = Chart::<Log>::inside(&layout, scores.into_iter());
                chart.values[SENTENCE].is_finite().then(|| chart.marginals())?
            }
        };
        Some(Marginals { forest: self, mass })
    }

    /// A tree attaches each word once and stops each side once, so taking the highest score off
    /// each such choice shifts all trees alike. The scores are then at most 0.
    fn normalised_scores(&self) -> Option<Vec<f64>> {
        let mut choices = Vec::with_capacity(self.scores.len());
        self.for_each_part(|part| {
            choices.push(match part {
                Part::Attach { dependent, .. } => 2 * self.words + dependent - 1,
                Part::Stop { head, side, .. } => Self::bare_stop(head, side),
            } as u32);
        });
        let mut highest = vec![f64::NEG_INFINITY; 3 * self.words];
        let scored = || choices.iter().zip(&self.scores).map(|(&k, &score)| (k as usize, f64::from(score)));
        for (choice, score) in scored() {
            highest[choice] = Max::plus(highest[choice], score);
        }
        let is_possible = highest.iter().all(|score| score.is_finite());
        is_possible.then(|| scored().map(|(choice, score)| score - highest[choice]).collect())
    }
}
