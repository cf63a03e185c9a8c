//! A probability for each head of each word.

#[derive(Clone, Debug, PartialEq)]
pub struct Posteriors {
    words: usize,
    values: Vec<f32>,
}

impl Posteriors {
    pub fn zeros(words: usize) -> Self {
        Self { words, values: vec![0.0; words * (words + 1)] }
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn get(&self, head: usize, dependent: usize) -> f32 {
        self.row(dependent)[head]
    }

    /// The probabilities of one word's heads, from the root on.
    pub fn row(&self, dependent: usize) -> &[f32] {
        &self.values[(dependent - 1) * (self.words + 1)..][..=self.words]
    }

    pub fn row_mut(&mut self, dependent: usize) -> &mut [f32] {
        &mut self.values[(dependent - 1) * (self.words + 1)..][..=self.words]
    }

    /// Every possible head of a word, most probable first, and then nearest first.
    pub fn ranked(&self, dependent: usize) -> Vec<(usize, f32)> {
        let heads = self.row(dependent).iter().copied().enumerate();
        let mut heads: Vec<_> = heads.filter(|&(head, _)| head != dependent).collect();
        heads.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.abs_diff(dependent).cmp(&b.0.abs_diff(dependent))));
        heads
    }
}
