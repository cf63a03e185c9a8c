//! Counting a table's events, and pruning the result.
//!
//! Most contexts with two words in them occur once, so sorting their keys is several times as fast as
//! a hash table, each of whose updates would miss the cache.

use rustc_hash::FxHashMap;

use super::events::{Annotated, Event, Process};
use super::table::{Count, Table};

/// Keys are sorted and merged into the counts whenever this many have gathered.
const BUFFERED: usize = 1 << 21;

/// Which lexical contexts of a yes-or-no decision are worth their room.
#[derive(Clone, Copy)]
pub struct Pruning {
    /// Smaller tables are kept whole.
    pub from_entries: usize,
    /// To bound memory, a treebank with more pairs of words is counted and pruned in several passes.
    pub pairs_a_pass: usize,
}

impl Pruning {
    pub const USUAL: Self = Self { from_entries: 100_000, pairs_a_pass: 16_000_000 };

    fn apply(table: &Table, entries: &mut Vec<(u64, Count)>) {
        let mut by_tags = FxHashMap::<u64, (f64, f64)>::default();
        for &(key, count) in entries.iter() {
            let (hits, trials) = by_tags.entry(table.without_words(key)).or_default();
            *hits += f64::from(count.hits);
            *trials += f64::from(count.trials);
        }
        // A context that never led to a link is news only if its tags alone promised this many
        // links. Model A scores each "no", and so needs more of them.
        let least_missed = if matches!(table.subject.process, Process::Links) { 0.2 } else { 0.35 };
        entries.retain(|&(key, count)| {
            let promised = || {
                let (hits, trials) = by_tags[&table.without_words(key)];
                f64::from(count.trials) * hits / trials
            };
            count.hits > 0 || promised() >= least_missed
        });
    }
}

/// A table's entries in key order, or `None` as soon as `go_on` says no.
pub fn count(
    table: &Table,
    sentences: &[Annotated],
    pruning: Pruning,
    go_on: impl Fn() -> bool,
) -> Option<Vec<(u64, Count)>> {
    let subject = table.subject;
    let fields = subject.context.iter().copied().chain(subject.predicts);
    let word_slots: Vec<_> =
        fields.filter_map(|field| Some((field.slot(), field.attenuated_slot()?))).collect();
    let prunable = subject.predicts.is_none() && !word_slots.is_empty();
    let pairs: usize = sentences.iter().map(|sentence| sentence.words.len().pow(2)).sum();
    let passes = if prunable && word_slots.len() > 1 { pairs / pruning.pairs_a_pass + 1 } else { 1 };
    let mut entries = Vec::new();
    for pass in 0..passes {
        let mut tally = Tally::default();
        for (index, sentence) in sentences.iter().enumerate() {
            if index % 500 == 0 && !go_on() {
                return None;
            }
            subject.process.visit(sentence, |event, happened| {
                if passes > 1 && event.tags() % passes != pass {
                    return;
                }
                with_attenuations(event, &word_slots, |event| {
                    let key = table.key(event);
                    tally.add(key, happened && subject.predicts.is_none());
                    if let Some(field) = subject.predicts {
                        tally.add(Table::outcome_key(key, field, event), false);
                    }
                });
            });
        }
        tally.flush();
        if prunable && tally.entries.len() >= pruning.from_entries {
            Pruning::apply(table, &mut tally.entries);
        }
        entries.append(&mut tally.entries);
    }
    entries.sort_by_key(|entry| entry.0);
    Some(entries)
}

/// Visits an event as it stands, and again for each way of replacing its new words by their classes.
#[inline]
fn with_attenuations(event: &Event, word_slots: &[(usize, usize)], mut visit: impl FnMut(&Event)) {
    visit(event);
    let slots = || word_slots.iter().enumerate();
    let new =
        slots().fold(0u32, |set, (k, &(word, class))| set | u32::from(event.0[word] != event.0[class]) << k);
    for subset in (1..=new).filter(|subset| subset & new == *subset) {
        let mut event = *event;
        for (_, &(word, class)) in slots().filter(|(k, _)| subset >> k & 1 == 1) {
            event.0[word] = event.0[class];
        }
        visit(&event);
    }
}

#[derive(Default)]
struct Tally {
    entries: Vec<(u64, Count)>,
    /// Keys yet to be merged, each followed by a bit for a hit.
    buffer: Vec<u64>,
}

impl Tally {
    #[inline]
    fn add(&mut self, key: u64, hit: bool) {
        self.buffer.push(key << 1 | u64::from(hit));
        if self.buffer.len() >= BUFFERED.max(self.entries.len()) {
            self.flush();
        }
    }

    fn flush(&mut self) {
        self.buffer.sort_unstable();
        self.entries.extend(self.buffer.chunk_by(|a, b| a >> 1 == b >> 1).map(|run| {
            let misses = run.partition_point(|key| key & 1 == 0);
            (run[0] >> 1, Count { hits: (run.len() - misses) as u32, trials: run.len() as u32 })
        }));
        self.buffer.clear();
        // The stable sort finds the two sorted runs, and merges them.
        self.entries.sort_by_key(|entry| entry.0);
        self.entries.dedup_by(|(key, count), (kept_key, kept)| {
            if key == kept_key {
                kept.hits = kept.hits.saturating_add(count.hits);
                kept.trials = kept.trials.saturating_add(count.trials);
            }
            key == kept_key
        });
    }
}
