//! The counts of one reduced context.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::events::{Attribute, Event, Field, Process};
use super::factors::Context;
use crate::model::LONGEST_SENTENCE;

/// With these limits, the longest context fits an exact key of 63 bits.
pub const MOST_WORDS: usize = 1 << 17;
pub const MOST_TAGS: usize = 1 << 9;
pub const MOST_CLASSES: usize = 32;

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
            // These tags are refined by a mark.
            (Field::Child(Attribute::Tag) | Field::Parent(Attribute::Tag), _) => 2 * self.tags,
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
#[derive(Default, Serialize, Deserialize)]
struct Columns {
    /// Each key's row less the one before, and its place in that row.
    steps: Vec<u64>,
    places: Vec<u8>,
    hits: Vec<u32>,
    trials: Vec<u32>,
}

impl Columns {
    /// Bytes that were damaged despite the file's checksum count as a table of nothing.
    fn unpack(bytes: &[u8]) -> Self {
        let is_sound = |columns: &Self| {
            [columns.places.len(), columns.hits.len(), columns.trials.len()] == [columns.steps.len(); 3]
                && columns.places.iter().all(|&place| u64::from(place) < ROW)
        };
        postcard::from_bytes(bytes).ok().filter(is_sound).unwrap_or_default()
    }
}

/// Keys are looked up this many at a time. A decision's sibling is its key's last digit, so one
/// look-up, and one miss of the cache, serves an arc after all its possible siblings.
const ROW: u64 = MOST_CLASSES as u64;

/// Which of a row's keys have counts, as bits, and where those counts start.
#[derive(Clone, Copy, Default)]
struct Row {
    present: u32,
    start: u32,
}

/// The row that was last looked up, after its number.
#[derive(Clone, Copy)]
pub struct Recent(u64, Row);

impl Default for Recent {
    fn default() -> Self {
        Self(u64::MAX, Row::default())
    }
}

struct Index {
    rows: FxHashMap<u64, Row>,
    counts: Vec<Count>,
}

impl Index {
    fn new(Columns { steps, places, hits, trials }: &Columns) -> Self {
        let (mut rows, mut number) = (Vec::<(u64, Row)>::new(), 0u64);
        for ((&step, &place), start) in steps.iter().zip(places).zip(0..) {
            number = number.wrapping_add(step);
            match rows.last_mut() {
                Some((_, row)) if step == 0 => row.present |= 1 << place,
                _ => rows.push((number, Row { present: 1 << place, start })),
            }
        }
        let counts = hits.iter().zip(trials).map(|(&hits, &trials)| Count { hits: hits.min(trials), trials });
        Self { rows: rows.into_iter().collect(), counts: counts.collect() }
    }

    #[inline(always)]
    fn row(&self, key: u64) -> Row {
        self.rows.get(&(key / ROW)).copied().unwrap_or_default()
    }

    #[inline(always)]
    fn count(&self, row: Row, key: u64) -> Count {
        let bit = 1 << (key % ROW);
        if row.present & bit == 0 {
            return Count::default();
        }
        self.counts[(row.start + (row.present & (bit - 1)).count_ones()) as usize]
    }
}

/// A key is the context's values as the digits of one number. A predicted value is a last digit,
/// counted from 1, so that a context and each of its outcomes has an entry whose trials count it.
pub struct Table {
    pub subject: Subject,
    words: u64,
    /// Each field's slot and place value.
    digits: Vec<(usize, u64)>,
    word_units: Vec<u64>,
    /// The `Columns`, in postcard.
    pub packed: Vec<u8>,
    /// Unpacked on first use, since a kind needs only a few of a file's tables.
    index: OnceLock<Index>,
}

impl Table {
    pub fn new(subject: Subject, sizes: Sizes) -> Self {
        let mut unit = subject.predicts.map_or(1, |field| sizes.of(field) + 1);
        // With the words after the tags, neighbouring keys are close, and so take little room.
        let mut fields = subject.context.to_vec();
        fields.sort_by_key(|field| {
            (matches!(field, Field::Sibling(_)), field.attribute() == Some(Attribute::Word))
        });
        let mut word_units = Vec::new();
        let digits = fields.iter().rev().map(|&field| {
            word_units.extend(field.attenuated_slot().map(|_| unit));
            let digit = (field.slot(), unit);
            unit = unit.wrapping_mul(sizes.of(field));
            digit
        });
        Self {
            subject,
            words: sizes.words as u64,
            digits: digits.collect(),
            word_units,
            packed: Vec::new(),
            index: OnceLock::new(),
        }
    }

    #[inline]
    pub fn key(&self, event: &Event) -> u64 {
        self.digits.iter().map(|&(slot, unit)| u64::from(event.0[slot]) * unit).sum()
    }

    #[inline]
    pub fn outcome_key(context: u64, field: Field, event: &Event) -> u64 {
        context + 1 + u64::from(event.0[field.slot()])
    }

    /// `recent` is this table's own, and saves a look-up when only the sibling has changed.
    #[inline(always)]
    pub fn get(&self, event: &Event, recent: &mut Recent) -> Count {
        let index = self.index.get_or_init(|| Index::new(&Columns::unpack(&self.packed)));
        let key = self.key(event);
        if recent.0 != key / ROW {
            *recent = Recent(key / ROW, index.row(key));
        }
        let mut count = index.count(recent.1, key);
        if let Some(field) = self.subject.predicts.filter(|_| count.trials > 0) {
            let key = Self::outcome_key(key, field, event);
            count.hits = index.count(index.row(key), key).trials.min(count.trials);
        }
        count
    }

    /// The key of the same context with the mark for each of its words.
    pub fn without_words(&self, key: u64) -> u64 {
        key - self.word_units.iter().map(|unit| key / unit % self.words * unit).sum::<u64>()
    }

    /// Replaces the counts with these, which are in key order.
    pub fn fill(&mut self, entries: &[(u64, Count)]) {
        let mut previous = 0;
        let columns = Columns {
            steps: entries
                .iter()
                .map(|&(key, _)| key / ROW - std::mem::replace(&mut previous, key / ROW))
                .collect(),
            places: entries.iter().map(|entry| (entry.0 % ROW) as u8).collect(),
            hits: entries.iter().map(|entry| entry.1.hits).collect(),
            trials: entries.iter().map(|entry| entry.1.trials).collect(),
        };
        self.packed = postcard::to_stdvec(&columns).expect("postcard can write any list of integers");
        self.index = OnceLock::new();
    }
}
