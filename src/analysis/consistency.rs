//! Finding the same words annotated in different ways.
//!
//! Each word is filed under two contexts: the five words centred on it, and its place in its whole
//! sentence. Words that share a context should share their annotation.

use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, Hash, Hasher};
use std::num::NonZeroU64;

use parking_lot::RwLock;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use super::Aspect;
use crate::conll::{Scheme, Text, Word, WordId};
use crate::model::Suggestion;

/// How many words on each side belong to a word's near context.
const REACH: usize = 2;
/// Shorter sentences mean too many things for two of them to count as the same sentence.
const SHORTEST_TWIN: usize = 3;
const MOST_LINKS: usize = 3;

/// A sentence of the workspace, in terms that only the workspace understands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SentenceKey(pub u32, pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub sentence: SentenceKey,
    pub word: WordId,
}

/// Numbers for tags and relations, which keep the index small. 0 is the empty cell.
#[derive(Default)]
pub struct Labels(RwLock<(FxHashMap<Text, u16>, Vec<Text>)>);

impl Labels {
    fn number(&self, label: Option<&Text>) -> u16 {
        let Some(label) = label else { return 0 };
        if let Some(&number) = self.0.read().0.get(label) {
            return number;
        }
        let (numbers, names) = &mut *self.0.write();
        let Ok(next) = u16::try_from(names.len() + 1) else { return 0 };
        *numbers.entry(label.clone()).or_insert_with(|| {
            names.push(label.clone());
            next
        })
    }

    fn name(&self, number: u16) -> Option<Text> {
        Some(self.0.read().1[usize::from(number).checked_sub(1)?].clone())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Annotation {
    /// The head's distance from the word, or `ROOT`, or `BEYOND` the context.
    head: i16,
    deprel: u16,
    upos: u16,
}

const ROOT: i16 = 0;
const BEYOND: i16 = i16::MAX;

/// What one sentence contributes to the index.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Mentions {
    sentence: u64,
    words: Box<[(Option<NonZeroU64>, Option<Annotation>)]>,
}

impl Mentions {
    pub fn of(words: &[Word], labels: &Labels) -> Self {
        let form = |word: &Word| FxBuildHasher.hash_one(word.form.to_lowercase());
        let forms: Vec<u64> = words.iter().map(form).collect();
        let mention = |(index, word): (usize, &Word)| {
            let mut context = FxHasher::default();
            for position in index..=index + 2 * REACH {
                position.checked_sub(REACH).and_then(|position| forms.get(position)).hash(&mut context);
            }
            let annotation = word.head.and_then(|head| {
                let distance = head.index().map_or(Some(ROOT), |head| {
                    i16::try_from(head as isize - index as isize).ok().filter(|&distance| distance != 0)
                });
                let (deprel, upos) = (labels.number(word.deprel.as_ref()), labels.number(word.upos.as_ref()));
                Some(Annotation { head: distance?, deprel, upos })
            });
            // Punctuation hangs from a clause, which its neighbours say little about.
            let has_letters = word.form.chars().any(char::is_alphanumeric);
            (NonZeroU64::new(context.finish()).filter(|_| has_letters), annotation)
        };
        Self {
            sentence: FxBuildHasher.hash_one(&forms),
            words: words.iter().enumerate().map(mention).collect(),
        }
    }

    /// Sentences meet only those of the same scheme.
    fn filings(&self, scheme: Scheme) -> impl Iterator<Item = Filing> + '_ {
        let has_twins = self.words.len() >= SHORTEST_TWIN;
        self.words.iter().enumerate().flat_map(move |(index, &(near, annotation))| {
            let word = WordId::from_index(index);
            let whole = annotation.filter(|_| has_twins).map(|annotation| Filing {
                word,
                twin: true,
                context: FxBuildHasher.hash_one((scheme, self.sentence, word)),
                annotation,
            });
            let near = near.zip(annotation).map(|(near, annotation)| {
                let within = annotation.head != ROOT && usize::from(annotation.head.unsigned_abs()) <= REACH;
                let head = if within { annotation.head } else { BEYOND };
                Filing {
                    word,
                    twin: false,
                    context: near.get() ^ scheme as u64,
                    annotation: Annotation { head, ..annotation },
                }
            });
            whole.into_iter().chain(near)
        })
    }
}

struct Filing {
    word: WordId,
    twin: bool,
    context: u64,
    annotation: Annotation,
}

/// Nearly every context occurs once.
enum Slot {
    Once(Annotation, Place),
    #[expect(clippy::box_collection, reason = "a thin pointer keeps the common case small")]
    Often(Box<Vec<(Annotation, Vec<Place>)>>),
}

/// Another annotation of the same words.
#[derive(Clone, Debug, PartialEq)]
pub struct Rival {
    pub word: WordId,
    pub suggestion: Suggestion,
    /// Whether the whole sentence recurs, and not just the words around this one.
    pub twin: bool,
    /// Whether the word's present head is among the words that recur.
    pub is_contained: bool,
    /// How many places have this word's annotation, this one included, and how many the rival's.
    pub ours: usize,
    pub theirs: usize,
    pub places: Vec<Place>,
}

#[derive(Default)]
pub struct Index {
    slots: FxHashMap<u64, Slot>,
    /// The contexts in dispute that have changed, or have ceased to be in dispute.
    disturbed: Vec<u64>,
}

impl Index {
    pub fn add(&mut self, sentence: SentenceKey, mentions: &Mentions, scheme: Scheme) {
        for Filing { word, context, annotation, .. } in mentions.filings(scheme) {
            let place = Place { sentence, word };
            let slot = match self.slots.entry(context) {
                Entry::Occupied(slot) => slot.into_mut(),
                Entry::Vacant(slot) => {
                    slot.insert(Slot::Once(annotation, place));
                    continue;
                }
            };
            if let Slot::Once(annotation, place) = *slot {
                *slot = Slot::Often(Box::new(vec![(annotation, vec![place])]));
            }
            let Slot::Often(variants) = slot else { continue };
            match variants.iter_mut().find(|variant| variant.0 == annotation) {
                Some((_, places)) => places.push(place),
                None => variants.push((annotation, vec![place])),
            }
            if variants.len() > 1 {
                self.disturbed.push(context);
            }
        }
    }

    pub fn remove(&mut self, sentence: SentenceKey, mentions: &Mentions, scheme: Scheme) {
        for Filing { word, context, annotation, .. } in mentions.filings(scheme) {
            let Entry::Occupied(mut slot) = self.slots.entry(context) else { continue };
            if let Slot::Often(variants) = slot.get_mut() {
                if variants.len() > 1 {
                    self.disturbed.push(context);
                }
                // Whole files are removed last sentence first, which keeps this search short.
                if let Some((_, places)) = variants.iter_mut().find(|variant| variant.0 == annotation)
                    && let Some(at) = places.iter().rposition(|place| *place == Place { sentence, word })
                {
                    places.swap_remove(at);
                }
                variants.retain(|variant| !variant.1.is_empty());
                if !variants.is_empty() {
                    continue;
                }
            }
            slot.remove();
        }
    }

    /// Files a sentence anew, and disturbs nothing if its words and their annotation are the same.
    pub fn replace(&mut self, sentence: SentenceKey, old: Option<&Mentions>, new: &Mentions, scheme: Scheme) {
        if old != Some(new) {
            old.into_iter().for_each(|old| self.remove(sentence, old, scheme));
            self.add(sentence, new, scheme);
        }
    }

    pub fn is_disturbed(&self) -> bool {
        !self.disturbed.is_empty()
    }

    /// The sentences whose rivals may have changed since this was last asked.
    pub fn take_disturbed(&mut self) -> Vec<SentenceKey> {
        let mut contexts = std::mem::take(&mut self.disturbed);
        contexts.sort_unstable();
        contexts.dedup();
        let mut sentences = Vec::new();
        for context in contexts {
            if let Some(Slot::Often(variants)) = self.slots.get(&context) {
                sentences.extend(variants.iter().flat_map(|variant| &variant.1).map(|place| place.sentence));
            }
        }
        sentences.sort_unstable();
        sentences.dedup();
        sentences
    }

    /// For each word and aspect, an annotation that its context has at least as often as the
    /// word's own. `order` ranks places, so that the result depends on no history of edits.
    pub fn rivals<K: Ord>(
        &self,
        mentions: &Mentions,
        scheme: Scheme,
        labels: &Labels,
        order: impl Fn(Place) -> K,
    ) -> Vec<Rival> {
        let mut rivals: Vec<Rival> = Vec::new();
        for filing in mentions.filings(scheme) {
            let Some(Slot::Often(variants)) = self.slots.get(&filing.context) else { continue };
            if variants.len() == 1 {
                continue;
            }
            for aspect in Aspect::ALL {
                let is_known =
                    |rival: &Rival| rival.word == filing.word && Aspect::of(&rival.suggestion) == aspect;
                if !rivals.iter().any(is_known) {
                    rivals.extend(rival(&filing, variants, aspect, labels, &order));
                }
            }
        }
        rivals
    }
}

fn rival<K: Ord>(
    filing: &Filing,
    variants: &[(Annotation, Vec<Place>)],
    aspect: Aspect,
    labels: &Labels,
    order: impl Fn(Place) -> K,
) -> Option<Rival> {
    let own = filing.annotation;
    // A relation or a tag can be compared only where the word plays the same part.
    let value = |annotation: Annotation| match aspect {
        Aspect::Head => Some(i32::from(annotation.head)),
        _ if annotation.head != own.head || own.head == BEYOND => None,
        Aspect::Deprel => Some(i32::from(annotation.deprel)).filter(|&label| label != 0),
        Aspect::Upos => Some(i32::from(annotation.upos)).filter(|&label| label != 0),
    };
    let with = |wanted: Option<i32>| variants.iter().filter(move |variant| value(variant.0) == wanted);
    let count = |wanted: Option<i32>| with(wanted).map(|variant| variant.1.len()).sum::<usize>();
    let own_value = Some(value(own)?);
    let others =
        variants.iter().filter(|variant| value(variant.0).is_some() && value(variant.0) != own_value);
    let names = |annotation: Annotation| {
        (annotation.head, labels.name(annotation.deprel), labels.name(annotation.upos))
    };
    let best = others.max_by_key(|variant| (count(value(variant.0)), variant.1.len(), names(variant.0)))?.0;
    let (ours, theirs) = (count(own_value), count(value(best)));
    if theirs < ours || best.head == BEYOND {
        return None;
    }
    let suggestion = match aspect {
        Aspect::Head => {
            let head =
                if best.head == ROOT { 0 } else { filing.word.0.checked_add_signed(best.head.into())? };
            Suggestion::Head { head: WordId(head), deprel: labels.name(best.deprel) }
        }
        Aspect::Deprel => Suggestion::Deprel(labels.name(best.deprel)?),
        Aspect::Upos => Suggestion::Upos(labels.name(best.upos)?),
    };
    let mut places: Vec<Place> = with(value(best)).flat_map(|variant| variant.1.iter().copied()).collect();
    if places.len() > MOST_LINKS {
        places.select_nth_unstable_by_key(MOST_LINKS, |&place| order(place));
        places.truncate(MOST_LINKS);
    }
    places.sort_by_key(|&place| order(place));
    places.shrink_to_fit();
    Some(Rival {
        word: filing.word,
        suggestion,
        twin: filing.twin,
        is_contained: own.head != BEYOND,
        ours,
        theirs,
        places,
    })
}
