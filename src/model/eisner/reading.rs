//! One of the paper's kinds, reading one sentence.

use std::cell::OnceCell;

use super::events::Tagged;
use super::scorer::Grammar;
use super::tagger::{self, Lattice, Sums};
use super::vocabulary::Spelling;
use super::{Eisner, joint, trees};
use crate::brackets::ANY_REFINEMENT;
use crate::chart::{Pins, Posteriors, crossing_words, is_tree};
use crate::conll::{Column, Word};
use crate::model::{Kind, Ranked, Reading, annotated_pins};

pub struct Analysis<'a> {
    model: &'a Eisner,
    kind: Kind,
    grammar: Grammar<'a>,
    spellings: Vec<Spelling>,
    lattice: Lattice<'a>,
    sums: OnceCell<Sums>,
    /// The mark for the root, then each word with the tag that it was given or has been chosen.
    tagged: Vec<Tagged>,
    words: Vec<Word>,
}

impl<'a> Analysis<'a> {
    pub fn new(model: &'a Eisner, kind: Kind, words: &[Word]) -> Self {
        let (grammar, tagset) = (model.grammar(kind), &model.tagset);
        let spellings = model.vocabulary.spell(words);
        let columns = words.iter().zip(&spellings);
        let columns = columns
            .map(|(word, &spelling)| tagger::candidates(grammar, tagset, spelling, &tagset.allowed(word)));
        let (lattice, sums) = (Lattice::new(grammar, columns), OnceCell::new());
        let open = || (1..=words.len()).filter(|&word| words[word - 1].upos.is_none());
        let tagged = if kind == Kind::Baseline {
            (0..=words.len()).map(|word| lattice.column(word)[0].0).collect()
        } else if kind == Kind::X || open().next().is_none() {
            lattice.best()
        } else {
            joint::best_tags(
                grammar,
                &lattice,
                sums.get_or_init(|| lattice.sums()),
                open(),
                &annotated_pins(words),
            )
        };
        let mut filled = words.to_vec();
        for position in open() {
            let (word, tag) = (&mut filled[position - 1], tagset.get(tagged[position].tag));
            word.upos.clone_from(&tag.upos);
            word.xpos =
                word.xpos.take().filter(|xpos| !xpos.ends_with(ANY_REFINEMENT)).or_else(|| tag.xpos.clone());
        }
        Self { model, kind, grammar, spellings, lattice, sums, tagged, words: filled }
    }

    pub fn into_tagged(self) -> Vec<Tagged> {
        self.tagged
    }

    /// The probability of each of `tags` for one word, in the light of the other words' cells.
    fn tag_posteriors(&self, word: usize, tags: &[u32]) -> Vec<(u32, f64)> {
        let (tagset, spelling) = (&self.model.tagset, self.spellings[word - 1]);
        if self.kind == Kind::Baseline {
            let ranking = tagger::lexical_ranking(self.grammar, tagset, spelling, tags);
            let shares = tagger::normalised(ranking.iter().map(|entry| entry.1).collect());
            return ranking.iter().map(|entry| entry.0.tag).zip(shares).collect();
        }
        let others: Vec<_> =
            tags.iter().map(|&tag| tagger::candidate(self.grammar, tagset.tagged(spelling, tag))).collect();
        let sums = self.sums.get_or_init(|| self.lattice.sums());
        tags.iter().copied().zip(self.lattice.posteriors_among(sums, word, &others)).collect()
    }
}

impl Reading for Analysis<'_> {
    fn words(&self) -> &[Word] {
        &self.words
    }

    fn best_heads(&self, pins: &Pins) -> Option<Vec<usize>> {
        match self.kind {
            Kind::X => None,
            Kind::Baseline => {
                let offsets = trees::arcs_alone(self.grammar, &self.tagged);
                Some(
                    (1..=self.words.len())
                        .map(|word| pins.get(word).unwrap_or_else(|| offsets.ranked(word)[0].0))
                        .collect(),
                )
            }
            _ => Some(trees::best_tree(self.grammar, &self.tagged, pins)),
        }
    }

    fn posteriors(&self, pins: &Pins) -> Option<Posteriors> {
        match self.kind {
            Kind::X => None,
            Kind::Baseline => Some(trees::imposing(pins, trees::arcs_alone(self.grammar, &self.tagged))),
            _ => Some(trees::posteriors(self.grammar, &self.tagged, pins)),
        }
    }

    fn relations(&self, heads: &[usize], dependent: usize) -> Ranked {
        self.model.labeller.rank(&self.tagged, heads, dependent)
    }

    fn candidates(&self, word: usize, column: Column) -> Ranked {
        let tagset = &self.model.tagset;
        let value = |tag: u32| match column {
            Column::Upos => tagset.get(tag).upos.as_deref(),
            Column::Xpos => tagset.get(tag).xpos.as_deref(),
            _ => None,
        };
        let tags: Vec<u32> = tagset.all().collect();
        if tags.iter().all(|&tag| value(tag).is_none()) {
            return Ranked::new();
        }
        let mut ranked = Ranked::new();
        for (tag, probability) in self.tag_posteriors(word, &tags) {
            let value = value(tag).unwrap_or("_");
            match ranked.iter_mut().find(|entry| entry.0 == value) {
                Some(entry) => entry.1 += probability as f32,
                None => ranked.push((value.into(), probability as f32)),
            }
        }
        ranked.iter_mut().for_each(|entry| entry.1 = entry.1.clamp(f32::MIN_POSITIVE, 1.0));
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }

    fn score(&self, heads: &[usize]) -> Option<f64> {
        let string = self.grammar.string_score(&self.tagged);
        match self.kind {
            Kind::Baseline => None,
            Kind::X => Some(string),
            // The paper gives an ill-formed structure no probability.
            _ if !is_tree(heads) || crossing_words(heads).contains(&true) => Some(f64::NEG_INFINITY),
            _ => Some(string + self.grammar.tree_score(&self.tagged, heads)),
        }
    }
}
