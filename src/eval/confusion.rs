//! How often two annotators chose each pair of labels, and Cohen's kappa.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::conll::Text;

/// How many confusions are listed.
const LISTED: usize = 10;

/// A label of the first annotator's, and another that the second gave the same words.
#[derive(Clone, Debug, Serialize)]
pub struct Confusion {
    pub labels: [Text; 2],
    pub count: usize,
    /// The first such word, and its line in each file.
    pub form: Text,
    pub lines: [usize; 2],
}

#[derive(Default)]
pub struct Matrix(BTreeMap<[Text; 2], Confusion>);

impl Matrix {
    pub fn add(&mut self, labels: [&str; 2], form: &str, lines: [usize; 2]) {
        let cell = self.0.entry(labels.map(Text::from));
        let first =
            |labels: &[Text; 2]| Confusion { labels: labels.clone(), count: 0, form: form.into(), lines };
        cell.or_insert_with_key(first).count += 1;
    }

    /// The commonest first.
    pub fn confusions(&self) -> Vec<Confusion> {
        let mut all: Vec<&Confusion> =
            self.0.values().filter(|cell| cell.labels[0] != cell.labels[1]).collect();
        all.sort_by_key(|cell| std::cmp::Reverse(cell.count));
        all.into_iter().take(LISTED).cloned().collect()
    }

    /// Over the labels' `class`es. It is undefined if there is no word, or if both gave all words one
    /// label, since chance would then agree every time.
    pub fn kappa(&self, class: impl Fn(&str) -> &str) -> Option<f64> {
        let (mut total, mut same, mut margins) = (0, 0, BTreeMap::<&str, [u128; 2]>::new());
        for cell in self.0.values() {
            let (classes, count) = (cell.labels.each_ref().map(|label| class(label)), cell.count as u128);
            total += count;
            same += if classes[0] == classes[1] { count } else { 0 };
            (0..2).for_each(|side| margins.entry(classes[side]).or_default()[side] += count);
        }
        // Both are disagreements times the square of the total, so that the test for zero is exact.
        let observed = total * (total - same);
        let by_chance = total * total - margins.values().map(|[first, second]| first * second).sum::<u128>();
        (by_chance > 0).then(|| 1.0 - observed as f64 / by_chance as f64)
    }
}
