//! A gold file, and how a sentence differs from its counterpart there.

use std::ops::{AddAssign, Range, SubAssign};
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::alignment::{TextKey, align};
use super::finding::{Aspect, Code, Finding, Level, Link, Target, bracketed, cell_span, head_name, name};
use super::marks::pinned;
use super::position::Locator;
use crate::conll::{
    Column, Dialect, LONGEST_SENTENCE, Line, Sentence, Span, Text, Word, WordId, blocks, lines, universal,
};
use crate::model::Suggestion;

/// How many gold sentences with the same text are tried against ours.
const MOST_CANDIDATES: usize = 16;

pub struct Gold {
    pub path: PathBuf,
    text: String,
    dialect: Dialect,
    /// The bytes and the first line of each readable sentence.
    entries: Vec<(Range<usize>, Line)>,
    by_id: FxHashMap<Text, Vec<usize>>,
    by_text: FxHashMap<TextKey, Vec<usize>>,
    /// The first line of each sentence that is broken or cut short.
    pub broken: Vec<Line>,
}

/// A sentence of the gold file.
pub struct GoldSentence {
    pub sentence: Sentence,
    pub bytes: Range<usize>,
    first_line: Line,
}

impl Gold {
    pub fn new(path: PathBuf, text: String) -> Self {
        let dialect = Dialect::detect(&text);
        let (mut entries, mut broken) = (Vec::new(), Vec::new());
        let (mut by_id, mut by_text) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        let (mut start, mut line) = (0, Line(0));
        for block in blocks(&text) {
            let sentence = Sentence::parse(block, &dialect);
            let is_sound = |(index, word): (usize, &Word)| {
                word.head.is_some()
                    || !dialect.has(Column::Head)
                    || sentence.is_gap(WordId::from_index(index), Column::Head)
            };
            if sentence.is_readable() && sentence.words().iter().enumerate().all(is_sound) {
                if let Some(id) = sentence.comment("sent_id") {
                    by_id.entry(id.into()).or_default().push(entries.len());
                }
                by_text.entry(TextKey::of(sentence.tokens())).or_default().push(entries.len());
                entries.push((start..start + block.len(), line));
            } else if sentence.comment("sent_id").is_some()
                || lines(block).any(|line| !line.trim().is_empty() && !line.starts_with('#'))
            {
                broken.push(line);
            }
            start += block.len();
            line = line.plus(lines(block).count());
        }
        Self { path, text, dialect, entries, by_id, by_text, broken }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn has_id(&self, id: &str) -> bool {
        self.by_id.contains_key(id)
    }

    fn entry(&self, index: usize) -> GoldSentence {
        let (bytes, first_line) = self.entries[index].clone();
        GoldSentence {
            sentence: Sentence::parse(&self.text[bytes.clone()], &self.dialect),
            bytes,
            first_line,
        }
    }

    /// The first sentence with this text.
    pub fn with_text(&self, key: TextKey) -> Option<GoldSentence> {
        self.by_text.get(&key).map(|indices| self.entry(indices[0]))
    }

    /// The sentence with the same ID and text; or else the same text, since IDs get renumbered; or
    /// else the same ID and mostly the same words. Among equals, the one annotated most alike.
    pub fn counterpart(&self, ours: &Sentence) -> Option<GoldSentence> {
        let words = ours.words();
        let with_id =
            ours.comment("sent_id").and_then(|id| self.by_id.get(id)).map_or(&[][..], Vec::as_slice);
        let with_text = self.by_text.get(&TextKey::of(ours.tokens())).map_or(&[][..], Vec::as_slice);
        let with_both: Vec<usize> =
            with_id.iter().copied().filter(|index| with_text.binary_search(index).is_ok()).collect();
        let candidates = [&with_both[..], with_text, with_id].into_iter().find(|found| !found.is_empty())?;
        let likeness = |theirs: &GoldSentence| {
            let theirs = theirs.sentence.words();
            if words.len().max(theirs.len()) > LONGEST_SENTENCE {
                return (0, 0);
            }
            let same_arc = |(a, b): &(&Word, &Word)| a.head == b.head && a.deprel == b.deprel;
            (align(words, theirs).iter().flatten().count(), words.iter().zip(theirs).filter(same_arc).count())
        };
        let candidates = candidates.iter().take(MOST_CANDIDATES).rev().map(|&index| self.entry(index));
        let (shared, best) =
            candidates.map(|entry| (likeness(&entry), entry)).max_by_key(|(likeness, _)| *likeness)?;
        let is_same = !with_text.is_empty() || 2 * shared.0 >= words.len().min(best.sentence.words().len());
        is_same.then_some(best)
    }
}

impl GoldSentence {
    pub fn is_reviewed(&self) -> bool {
        !self.sentence.is_unreviewed()
    }

    /// The words, with only the annotation that a person has vouched for.
    pub fn vouched_words(&self) -> Vec<Word> {
        let is_reviewed = self.is_reviewed();
        let vouched = |(index, word): (usize, &Word)| {
            if is_reviewed {
                word.clone()
            } else {
                pinned(&self.sentence, WordId::from_index(index)).of(word)
            }
        };
        self.sentence.words().iter().enumerate().map(vouched).collect()
    }

    pub fn link(&self, span: Span, message: String) -> Link {
        let extent = Locator::new(self.sentence.source()).extent(span);
        Link { target: Target::Gold(extent.below(self.first_line)), message }
    }
}

/// Agreement with gold. As in the CoNLL 2018 shared task, relations are compared without subtypes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Score {
    pub words: u32,
    heads: u32,
    relations: u32,
}

impl Score {
    pub fn uas(self) -> f64 {
        100.0 * f64::from(self.heads) / f64::from(self.words.max(1))
    }

    pub fn las(self) -> f64 {
        100.0 * f64::from(self.relations) / f64::from(self.words.max(1))
    }
}

impl AddAssign for Score {
    fn add_assign(&mut self, more: Self) {
        *self = Self {
            words: self.words + more.words,
            heads: self.heads + more.heads,
            relations: self.relations + more.relations,
        };
    }
}

impl SubAssign for Score {
    fn sub_assign(&mut self, less: Self) {
        *self = Self {
            words: self.words - less.words,
            heads: self.heads - less.heads,
            relations: self.relations - less.relations,
        };
    }
}

/// A sentence beside its counterpart.
pub struct Comparison {
    pub counterpart: GoldSentence,
    /// For each of our words, the same word in gold.
    aligned: Vec<Option<usize>>,
    /// For each of our words, its gold annotation in our numbering. What is unknown is `None`.
    pub wanted: Vec<Word>,
}

impl Comparison {
    pub fn new(ours: &[Word], counterpart: GoldSentence) -> Self {
        let theirs = counterpart.vouched_words();
        let fits = ours.len().max(theirs.len()) <= LONGEST_SENTENCE;
        let aligned = if fits { align(ours, &theirs) } else { vec![None; ours.len()] };
        let our_id = |head: WordId| match head.index() {
            None => Some(head),
            index => aligned.iter().position(|&other| other == index).map(WordId::from_index),
        };
        let wanted = |index: &Option<usize>| {
            let Some(word) = index.map(|index| &theirs[index]) else { return Word::default() };
            let head = word.head.and_then(our_id);
            Word { head, deprel: word.deprel.clone().filter(|_| head.is_some()), ..word.clone() }
        };
        Self { wanted: aligned.iter().map(wanted).collect(), counterpart, aligned }
    }

    /// Whether gold settles this decision, so that nobody else's opinion matters.
    pub fn settles(&self, word: WordId, aspect: Aspect) -> bool {
        word.index().and_then(|index| self.wanted.get(index)).is_some_and(|word| match aspect {
            Aspect::Head => word.head.is_some(),
            _ => word.get(aspect.column()).is_some(),
        })
    }

    /// Why some words cannot be compared, and the first of ours among them.
    pub fn misalignment(&self, ours: &[Word]) -> Option<(Option<WordId>, String)> {
        let theirs = self.counterpart.sentence.words();
        if self.wanted.iter().all(|word| word.head.is_none()) && !self.counterpart.is_reviewed() {
            return Some((
                None,
                "The gold sentence is marked `# unreviewed`, so it is not compared".to_owned(),
            ));
        }
        let extra = self.aligned.iter().position(Option::is_none).map(WordId::from_index);
        let missing =
            (0..theirs.len()).find(|&index| !self.aligned.contains(&Some(index))).map(WordId::from_index);
        let difference = match (extra, missing) {
            (None, None) => return None,
            (Some(extra), None) => format!("no {}", name(ours, extra)),
            (None, Some(missing)) => format!("{} too", name(theirs, missing)),
            (Some(extra), Some(missing)) => format!("{} and no {}", name(theirs, missing), name(ours, extra)),
        };
        Some((
            extra,
            format!("The gold sentence has {difference}; only the words that both have are compared"),
        ))
    }

    /// How `parsed`, which is `annotated` with the model's proposals in its gaps, differs from gold.
    pub fn differences(
        &self,
        annotated: &[Word],
        parsed: &[Word],
        place: impl Fn(Code, WordId, Aspect, String) -> Finding,
    ) -> (Vec<Finding>, Score) {
        let (mut findings, mut score) = (Vec::new(), Score::default());
        // A sentence in the making is not scolded for what the model would put in its gaps.
        let is_models = annotated.iter().all(|word| word.head.is_none());
        let ours = if is_models { parsed } else { annotated };
        for (index, (word, gold)) in ours.iter().zip(&self.wanted).enumerate() {
            let Some(row) = self.aligned[index].map(WordId::from_index) else { continue };
            let id = WordId::from_index(index);
            let mut differs = |suggestion: Suggestion, present: String, wanted: String| {
                let (aspect, word) = (Aspect::of(&suggestion), name(ours, id));
                let is_proposed = aspect == Aspect::Head && is_models
                    || aspect != Aspect::Head && annotated[index].get(aspect.column()).is_none();
                let message = match (aspect, is_proposed) {
                    (Aspect::Head, false) => {
                        format!("{word} is attached to {present}, but in gold to {wanted}")
                    }
                    (Aspect::Head, true) => {
                        format!("The model attaches {word} to {present}, but gold to {wanted}")
                    }
                    (_, false) => format!("{word} has the {} {present}, but in gold {wanted}", aspect.noun()),
                    (_, true) => {
                        format!("The model gives {word} the {} {present}, but gold {wanted}", aspect.noun())
                    }
                };
                let span = cell_span(&self.counterpart.sentence, row, aspect.column());
                findings.push(Finding {
                    word: Some(id),
                    suggestion: Some(suggestion),
                    confidence: Some(1.0),
                    links: vec![
                        self.counterpart
                            .link(span, format!("The gold {} of {word}: {wanted}", aspect.noun())),
                    ],
                    ..place(Code::Gold(aspect), id, aspect, message)
                });
            };
            if let (Some(head), Some(wanted)) = (word.head, gold.head) {
                let same_relation = gold.deprel.is_none()
                    || word.deprel.as_deref().map(universal) == gold.deprel.as_deref().map(universal);
                score += Score {
                    words: 1,
                    heads: u32::from(head == wanted),
                    relations: u32::from(head == wanted && same_relation),
                };
                if head != wanted {
                    let named = head_name(ours, wanted) + &bracketed(gold.deprel.as_deref());
                    differs(
                        Suggestion::Head { head: wanted, deprel: gold.deprel.clone() },
                        head_name(ours, head),
                        named,
                    );
                } else if let Some((ours, gold)) =
                    word.deprel.as_ref().zip(gold.deprel.as_ref()).filter(|(a, b)| a != b)
                {
                    differs(Suggestion::Deprel(gold.clone()), ours.to_string(), gold.to_string());
                }
            }
            if let Some((ours, gold)) = word.upos.as_ref().zip(gold.upos.as_ref()).filter(|(a, b)| a != b) {
                differs(Suggestion::Upos(gold.clone()), ours.to_string(), gold.to_string());
            }
        }
        (findings, score)
    }
}

/// The finding for a sentence that cannot be compared, or not wholly.
pub fn unaligned(sentence: &Sentence, comparison: Option<&Comparison>, locator: &Locator) -> Option<Finding> {
    let (word, message) = match comparison {
        Some(comparison) => comparison.misalignment(sentence.words())?,
        None => {
            (None, "The gold file has no sentence with these words, so this one is not compared".to_owned())
        }
    };
    let span = cell_span(sentence, word.unwrap_or(WordId(1)), Column::Form);
    let link = |Comparison { counterpart, .. }: &Comparison| {
        counterpart
            .link(cell_span(&counterpart.sentence, WordId(1), Column::Form), "The gold sentence".to_owned())
    };
    let links = comparison.map(link).into_iter().collect();
    Some(Finding { word, links, ..Finding::new(Code::GoldUnaligned, Level::Warning, span, locator, message) })
}
