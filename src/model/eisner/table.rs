//! The counts of one reduced context.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::events::{Annotated, Attribute, Event, Field, Process};
use super::factors::Context;
use crate::model::LONGEST_SENTENCE;

/// With these limits, the longest context fits a 64-bit key exactly.
pub const MOST_WORDS: usize = 1 << 18;
pub const MOST_TAGS: usize = 1 << 10;
pub const MOST_CLASSES: usize = 32;

/// Counting goes in several passes when one could meet more pairs of words than this.
const PAIRS_A_PASS: usize = 16_000_000;

/// How many words and tags there are, the mark included.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub words: usize,
    pub tags: usize,
}

impl Sizes {
    fn of(self, field: Field) -> u64 {
        (match (field, field.attribute()) {
            (_, Some(Attribute::Word)) => self.words,
            (_, Some(Attribute::Tag)) => self.tags,
            (_, Some(Attribute::Short | Attribute::Tiny)) => MOST_CLASSES,
            (_, Some(Attribute::Cap)) | (Field::Distance, _) => 4,
            (Field::Side, _) => 2,
            _ => 2 * LONGEST_SENTENCE + 1,
        }) as u64
    }
}

/// How often a context occurred, and how often with the outcome in question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    pub hits: u32,
    pub trials: u32,
}

/// What a table counts. Factors that agree in this share the table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Subject {
    pub process: Process,
    pub predicts: Option<Field>,
    pub context: Context,
}

/// The entries in key order, a column at a time, which compresses well.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Columns {
    /// Each key less the one before.
    steps: Vec<u64>,
    hits: Vec<u32>,
    trials: Vec<u32>,
}

impl Columns {
    pub fn is_sound(&self) -> bool {
        self.steps.len() == self.hits.len() && self.steps.len() == self.trials.len()
    }
}

/// Which contexts of a yes-or-no decision are worth their room.
#[derive(Clone, Copy)]
pub struct Pruning {
    /// Smaller tables are kept whole.
    pub from_entries: usize,
    /// The trials that a context needs if it never led to a link, and if it did.
    pub fewest_trials: [u32; 2],
}

impl Pruning {
    pub const USUAL: Self = Self { from_entries: 100_000, fewest_trials: [30, 3] };

    fn keeps(self, count: Count) -> bool {
        count.trials >= self.fewest_trials[usize::from(count.hits > 0)]
    }
}

/// A key is the context's values as the digits of one number. A predicted value is a last digit,
/// counted from 1; with 0 there, the key holds the context's trials.
pub struct Table {
    subject: Subject,
    /// Each field's slot and place value.
    digits: Vec<(usize, u64)>,
    pub columns: Columns,
    /// Built on first use, since a kind needs only a few of a file's tables.
    index: OnceLock<FxHashMap<u64, Count>>,
}

impl Table {
    pub fn new(subject: Subject, sizes: Sizes) -> Self {
        let mut unit = subject.predicts.map_or(1, |field| sizes.of(field) + 1);
        let digits = subject.context.iter().rev().map(|&field| {
            let digit = (field.slot(), unit);
            unit = unit.wrapping_mul(sizes.of(field));
            digit
        });
        Self { subject, digits: digits.collect(), columns: Columns::default(), index: OnceLock::new() }
    }

    #[inline]
    fn key(&self, event: &Event) -> u64 {
        self.digits.iter().map(|&(slot, unit)| u64::from(event.0[slot]) * unit).sum()
    }

    #[inline]
    fn outcome_key(context: u64, field: Field, event: &Event) -> u64 {
        context + 1 + u64::from(event.0[field.slot()])
    }

    #[inline]
    pub fn get(&self, event: &Event) -> Count {
        let index = self.index.get_or_init(|| self.build_index());
        let key = self.key(event);
        let Some(&(mut count)) = index.get(&key) else { return Count::default() };
        if let Some(field) = self.subject.predicts {
            count.hits = index.get(&Self::outcome_key(key, field, event)).map_or(0, |outcome| outcome.hits);
        }
        Count { hits: count.hits.min(count.trials), ..count }
    }

    fn build_index(&self) -> FxHashMap<u64, Count> {
        let Columns { steps, hits, trials } = &self.columns;
        let mut key = 0u64;
        let entries = steps.iter().zip(hits).zip(trials).map(|((&step, &hits), &trials)| {
            key = key.wrapping_add(step);
            (key, Count { hits, trials })
        });
        entries.collect()
    }

    /// Replaces the counts with those of `sentences`. Returns `None` as soon as `go_on` says no.
    pub fn count(
        &mut self,
        sentences: &[Annotated],
        pruning: Pruning,
        go_on: impl Fn() -> bool,
    ) -> Option<()> {
        let is_decision = self.subject.predicts.is_none();
        let fields = self.subject.context.iter().copied().chain(self.subject.predicts);
        let word_slots: Vec<_> =
            fields.filter_map(|field| Some((field.slot(), field.attenuated_slot()?))).collect();
        let pairs: usize = sentences.iter().map(|sentence| sentence.words.len().pow(2)).sum();
        let passes = if is_decision && word_slots.len() > 1 { pairs / PAIRS_A_PASS + 1 } else { 1 } as u64;
        let mut entries = Vec::new();
        for pass in 0..passes {
            let mut counts = FxHashMap::<u64, Count>::default();
            for batch in sentences.chunks(500) {
                go_on().then_some(())?;
                let mut add = |event: &Event, happened: bool| {
                    let key = self.key(event);
                    if passes == 1 || (key / MOST_CLASSES as u64) % passes == pass {
                        let count = counts.entry(key).or_default();
                        count.trials += 1;
                        match self.subject.predicts {
                            Some(field) => {
                                counts.entry(Self::outcome_key(key, field, event)).or_default().hits += 1
                            }
                            None => count.hits += u32::from(happened),
                        }
                    }
                };
                for sentence in batch {
                    self.subject.process.visit(sentence, |event, happened| {
                        with_attenuations(event, &word_slots, &mut |event| add(event, happened));
                    });
                }
            }
            let whole = !is_decision || word_slots.is_empty() || counts.len() < pruning.from_entries;
            entries.extend(counts.into_iter().filter(|&(_, count)| whole || pruning.keeps(count)));
        }
        entries.sort_unstable_by_key(|entry| entry.0);
        let mut previous = 0;
        self.columns = Columns {
            steps: entries.iter().map(|&(key, _)| key - std::mem::replace(&mut previous, key)).collect(),
            hits: entries.iter().map(|entry| entry.1.hits).collect(),
            trials: entries.iter().map(|entry| entry.1.trials).collect(),
        };
        self.index = OnceLock::new();
        Some(())
    }
}

/// Visits an event as it stands, and again for each way of replacing its new words by their classes.
fn with_attenuations(event: &Event, word_slots: &[(usize, usize)], visit: &mut impl FnMut(&Event)) {
    visit(event);
    for (index, &(word, attenuated)) in word_slots.iter().enumerate() {
        if event.0[word] != event.0[attenuated] {
            let mut event = *event;
            event.0[word] = event.0[attenuated];
            with_attenuations(&event, &word_slots[index + 1..], visit);
        }
    }
}
