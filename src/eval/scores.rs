//! Counting what a system got right.

use serde::{Serialize, Serializer};
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use super::Parse;
use super::alignment::{DifferentText, Layout, Placed, align};
use crate::brackets::has_refined_tags;
use crate::conll::Word;
use crate::model::WordClass;

/// A part of a whole. It is written as a percentage, or as null if the whole is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Share {
    pub part: usize,
    pub whole: usize,
}

impl Share {
    pub fn add(&mut self, counts: bool) {
        self.part += usize::from(counts);
        self.whole += 1;
    }

    pub fn percent(self) -> Option<f64> {
        (self.whole > 0).then(|| 100.0 * (self.part as f64 / self.whole as f64))
    }
}

impl Serialize for Share {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.percent().serialize(serializer)
    }
}

/// The columns of the paper's tables, by their names in JSON and in text.
pub const GROUPS: [(&str, &str); 7] = [
    ("noun", "N"),
    ("verb", "V"),
    ("noun_modifier", "NMod"),
    ("adverb", "Adv"),
    ("preposition", "Prep"),
    ("wh_word", "Wh"),
    ("unknown", "Unknown"),
];
const UNKNOWN: usize = 6;

/// How some of the words other than punctuation fared.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Group {
    pub words: usize,
    pub tagging: Share,
    pub attachment: Share,
}

/// How many words of one gold sentence were right.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub attachment: Share,
    pub tagging: Share,
    pub uas: Share,
    pub las: Share,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Contagion {
    /// Sentences with an attachment error.
    pub first: Share,
    /// Of those, the ones with a second.
    pub second: Share,
    pub ratio: Option<f64>,
}

#[derive(Debug, Default, Serialize)]
pub struct Scores {
    pub name: String,
    /// F1 scores over all words, as in CoNLL 2018.
    pub words: Share,
    pub upos: Share,
    pub uas: Share,
    pub las: Share,
    /// Shares of the gold words other than punctuation, as in the paper.
    pub attachment: Share,
    pub tagging: Share,
    #[serde(serialize_with = "by_name")]
    pub by_class: [Group; 7],
    #[serde(serialize_with = "by_name")]
    pub by_parent_class: [Group; 7],
    /// Sentences with at most 0 to 4 attachment errors.
    pub errors_at_most: [Share; 5],
    pub contagion: Contagion,
    pub search_error: Share,
    #[serde(skip)]
    pub sentences: Vec<Tally>,
}

fn by_name<S: Serializer>(groups: &[Group; 7], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(GROUPS.iter().map(|group| group.0).zip(groups))
}

/// UPOS does not tell wh-words apart, so XPOS and FEATS do. Under any other tag set than UPOS and
/// Penn's, only punctuation can be told, by its characters.
fn class_of(word: &Word, is_refined: bool) -> Option<WordClass> {
    let [coarse, fine] = [&word.upos, &word.xpos].map(|tag| WordClass::of(tag.as_ref()?));
    let mut features = word.feats.iter().flat_map(|feats| feats.split('|'));
    let types = features.find_map(|feature| feature.strip_prefix("PronType="));
    let asks = types.is_some_and(|types| types.split(',').any(|kind| kind == "Int" || kind == "Rel"));
    if coarse != Some(WordClass::Punctuation) && (asks || fine == Some(WordClass::WhWord)) {
        return Some(WordClass::WhWord);
    }
    let is_mark = |c: char| c.general_category_group() == GeneralCategoryGroup::Punctuation;
    fine.filter(|_| is_refined)
        .or(coarse)
        .or(fine)
        .or_else(|| word.form.chars().all(is_mark).then_some(WordClass::Punctuation))
}

fn without_subtype(word: &Word) -> Option<&str> {
    word.deprel.as_ref()?.split(':').next()
}

/// `None` for no head, and `Some(None)` for the root.
fn head_of(placed: &Placed) -> Option<Option<usize>> {
    placed.word.head.map(|head| Some(placed.first + head.index()?))
}

/// `is_unknown` says whether a form is missing from the training data. A system that gives no head
/// at all is a tagger, and has no attachment scores.
pub fn score(
    name: &str,
    gold: &[Parse],
    system: &[Parse],
    is_unknown: impl Fn(&str) -> bool,
) -> Result<Scores, DifferentText> {
    let (golds, systems) = (Layout::new(gold), Layout::new(system));
    let matches = align(&golds, &systems)?;
    let mut partners = vec![None; golds.words.len()];
    for (placed, index) in
        systems.words.iter().zip(&matches).filter_map(|(placed, index)| Some((placed, (*index)?)))
    {
        partners[index] = Some(placed);
    }
    let attaches = systems.words.iter().any(|placed| placed.word.head.is_some());
    let is_scored = |placed: &Placed| gold[placed.sentence].is_scored;
    let is_refined = has_refined_tags(golds.words.iter().map(|placed| placed.word));
    let mut scores = Scores { name: name.into(), ..Scores::default() };
    let mut tallies = vec![Tally::default(); gold.len()];
    for (placed, partner) in golds.words.iter().zip(partners).filter(|(placed, _)| is_scored(placed)) {
        let (word, tally) = (placed.word, &mut tallies[placed.sentence]);
        let agrees = |test: &dyn Fn(&Word) -> bool| partner.is_some_and(|partner| test(partner.word));
        let attached = match (head_of(placed), partner.and_then(head_of)) {
            (Some(None), Some(None)) => true,
            (Some(Some(head)), Some(Some(other))) => matches.get(other) == Some(&Some(head)),
            _ => false,
        };
        scores.words.add(partner.is_some());
        scores.upos.add(agrees(&|other| other.upos == word.upos));
        if attaches {
            tally.uas.add(attached);
            tally.las.add(attached && agrees(&|other| without_subtype(other) == without_subtype(word)));
        }
        if class_of(word, is_refined) == Some(WordClass::Punctuation) {
            continue;
        }
        let tagged = agrees(&|other| {
            if word.upos.is_some() && !is_refined { other.upos == word.upos } else { other.xpos == word.xpos }
        });
        tally.tagging.add(tagged);
        if attaches {
            tally.attachment.add(attached);
        }
        let parent = head_of(placed).flatten().and_then(|head| golds.words.get(head)).map(|head| head.word);
        for (groups, word) in [(&mut scores.by_class, Some(word)), (&mut scores.by_parent_class, parent)] {
            let Some(word) = word else { continue };
            let class = class_of(word, is_refined)
                .filter(|&class| class != WordClass::Punctuation)
                .map(|class| class as usize);
            for index in class.into_iter().chain(is_unknown(&word.form).then_some(UNKNOWN)) {
                groups[index].words += 1;
                groups[index].tagging.add(tagged);
                if attaches {
                    groups[index].attachment.add(attached);
                }
            }
        }
    }
    scores.sentences =
        tallies.into_iter().zip(gold).filter(|(_, parse)| parse.is_scored).map(|pair| pair.0).collect();
    scores.sum_up(
        systems.words.iter().filter(|placed| golds.word_at(placed.span.start).is_none_or(is_scored)).count(),
    );
    Ok(scores)
}

impl Scores {
    fn sum_up(&mut self, system_words: usize) {
        let sum = |share: fn(&Tally) -> Share| Share {
            part: self.sentences.iter().map(|tally| share(tally).part).sum(),
            whole: self.sentences.iter().map(|tally| share(tally).whole).sum(),
        };
        let f1 = |recall: Share| match recall.whole {
            0 => recall,
            gold_words => Share { part: 2 * recall.part, whole: gold_words + system_words },
        };
        (self.words, self.upos) = (f1(self.words), f1(self.upos));
        (self.uas, self.las) = (f1(sum(|tally| tally.uas)), f1(sum(|tally| tally.las)));
        (self.attachment, self.tagging) = (sum(|tally| tally.attachment), sum(|tally| tally.tagging));
        let Contagion { first, second, ratio } = &mut self.contagion;
        for tally in self.sentences.iter().filter(|tally| tally.uas.whole > 0) {
            let errors = tally.attachment.whole - tally.attachment.part;
            self.errors_at_most.iter_mut().enumerate().for_each(|(most, share)| share.add(errors <= most));
            first.add(errors >= 1);
            if errors >= 1 {
                second.add(errors >= 2);
            }
        }
        *ratio = second.percent().zip(first.percent()).map(|(second, first)| second / first);
    }
}
