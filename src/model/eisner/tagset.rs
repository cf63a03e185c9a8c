//! What the paper calls a tag: a UPOS, an XPOS, or the two together.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::classes::{PENN, UNIVERSAL, look_up, look_up_refined};
use super::clusters::{Usage, cluster};
use super::events::Tagged;
use super::most_frequent;
use super::table::{MOST_CLASSES, MOST_TAGS};
use super::vocabulary::{Spelling, lowercase};
use crate::brackets::{ANY_REFINEMENT, has_refined_tags, unrefined};
use crate::conll::{Text, Word};
use crate::model::Example;

/// XPOS refines UPOS only if there are this many training words for each pair. The paper's lists
/// never back off from a whole tag, so finer tags cost more than they give on less data.
const WORDS_A_PAIR: usize = 500;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tag {
    pub upos: Option<Text>,
    pub xpos: Option<Text>,
    short: u8,
    tiny: u8,
}

/// Tags are numbered from 1, the most frequent first. A treebank without tags has one, a blank.
#[derive(Clone, Serialize, Deserialize)]
pub struct Tagset {
    tags: Vec<Tag>,
    /// Whether these are the paper's own tags, from `convert`. A model file says so by its version.
    #[serde(skip)]
    is_refined: bool,
}

impl Tagset {
    /// The tags, and the tag of every word of the examples.
    pub fn learn(examples: &[&Example], pairs: bool) -> (Self, Vec<Usage>) {
        let is_refined = has_refined_tags(examples.iter().flat_map(|example| &example.words));
        let pairs = pairs || is_refined;
        let words = || examples.iter().flat_map(|example| &example.words);
        let share = |has: fn(&Word) -> bool| words().filter(|word| has(word)).count();
        let by_upos = 2 * share(|word| word.upos.is_some()) > share(|word| word.xpos.is_some());
        let cells = words().map(|word| (word.upos.as_ref().filter(|_| by_upos), word.xpos.as_ref()));
        let cells = cells.map(|(upos, xpos)| (upos, xpos.filter(|_| pairs || !by_upos)));
        let mut cells = most_frequent(
            cells.filter(|cell| cell.0.or(cell.1.filter(|_| !by_upos)).is_some()),
            MOST_TAGS - 1,
        );
        if cells.is_empty() {
            cells.push((None, None));
        }
        let tag = |(upos, xpos): (Option<&Text>, Option<&Text>)| Tag {
            upos: upos.cloned(),
            xpos: xpos.cloned(),
            short: 1,
            tiny: 1,
        };
        let mut tagset = Self { tags: cells.into_iter().map(tag).collect(), is_refined };
        let usage = tagset.usage(examples);
        let classes = tagset.known_classes(&usage).unwrap_or_else(|| cluster(tagset.tags.len(), &usage));
        for (tag, (short, tiny)) in tagset.tags.iter_mut().zip(classes) {
            (tag.short, tag.tiny) = (short as u8 + 1, tiny as u8 + 1);
        }
        (tagset, usage)
    }

    /// Whether the examples can afford tags that pair UPOS with XPOS.
    pub fn suits_pairs(examples: &[&Example]) -> bool {
        let words = || examples.iter().flat_map(|example| &example.words);
        let pairs: Vec<_> = words().filter_map(|word| word.upos.as_ref().zip(word.xpos.as_ref())).collect();
        let kinds = most_frequent(pairs.iter(), MOST_TAGS).len();
        pairs.len() * 50 >= words().count() * 49 && kinds < MOST_TAGS && pairs.len() >= kinds * WORDS_A_PAIR
    }

    /// Where the cells leave a choice, a word takes the tag that it most often has elsewhere.
    fn usage(&self, examples: &[&Example]) -> Vec<Usage> {
        let mut choices = FxHashMap::default();
        let mut seen = FxHashMap::<(Text, u32), u32>::default();
        for word in examples.iter().flat_map(|example| &example.words) {
            if let [tag] = choices.entry((&word.upos, &word.xpos)).or_insert_with(|| self.allowed(word))[..] {
                *seen.entry((lowercase(&word.form), tag)).or_default() += 1;
            }
        }
        let tag_of = |word: &Word| match &choices[&(&word.upos, &word.xpos)][..] {
            &[tag] => tag,
            tags => {
                let form = lowercase(&word.form);
                tags.iter().copied().rev().max_by_key(|&tag| seen.get(&(form.clone(), tag))).unwrap_or(1)
            }
        };
        examples.iter().map(|example| (example.words.iter().map(tag_of).collect(), example.tree())).collect()
    }

    /// The classes of UPOS or of the Penn tags, if nearly all words have such a tag. The odd
    /// other tag gets a `short` class that such tags share, among the nouns.
    fn known_classes(&self, usage: &[Usage]) -> Option<Vec<(usize, usize)>> {
        if self.is_refined {
            let classes = self.tags.iter().map(|tag| look_up_refined(tag.xpos.as_ref()?));
            return Some(
                classes.map(|row| row.map_or((0, 0), |(short, tiny)| (short, tiny as usize))).collect(),
            );
        }
        [UNIVERSAL, PENN].into_iter().find_map(|table| {
            let find = |tag: &Tag| look_up(table, tag.upos.as_ref().or(tag.xpos.as_ref())?);
            let found: Vec<_> = self.tags.iter().map(find).collect();
            let tags = || usage.iter().flat_map(|sentence| &sentence.0);
            let covered = tags().filter(|&&tag| found[tag as usize - 1].is_some()).count();
            let classes =
                found.iter().map(|row| row.map_or((table.len(), 0), |(short, tiny)| (short, tiny as usize)));
            (covered * 10 >= tags().count() * 9).then(|| classes.collect())
        })
    }

    pub fn is_refined(&self) -> bool {
        self.is_refined
    }

    pub fn refined(self, is_refined: bool) -> Self {
        Self { is_refined, ..self }
    }

    pub fn is_sound(&self) -> bool {
        let in_range = |class: u8| (1..MOST_CLASSES).contains(&usize::from(class));
        (1..MOST_TAGS).contains(&self.tags.len())
            && self.tags.iter().all(|tag| in_range(tag.short) && in_range(tag.tiny))
    }

    /// The number of tags, with the mark.
    pub fn size(&self) -> usize {
        self.tags.len() + 1
    }

    pub fn all(&self) -> std::ops::Range<u32> {
        1..self.size() as u32
    }

    pub fn get(&self, tag: u32) -> &Tag {
        &self.tags[tag as usize - 1]
    }

    /// The tags that agree with a word's cells, as far as those are known. Never empty.
    pub fn allowed(&self, word: &Word) -> Vec<u32> {
        let same = |a: &Option<Text>, b: &Option<Text>| a.is_some() && a == b;
        let plain = word.xpos.as_ref().and_then(|xpos| xpos.strip_suffix(ANY_REFINEMENT));
        let tests: [&dyn Fn(&Tag) -> bool; 6] = [
            &|tag| plain.is_some() && plain == tag.xpos.as_ref().map(|xpos| unrefined(xpos).0),
            &|tag| same(&word.upos, &tag.upos) && same(&word.xpos, &tag.xpos),
            &|tag| same(&word.upos, &tag.upos),
            &|tag| same(&word.xpos, &tag.xpos),
            // A file with one tag column may hold either kind of tag in it.
            &|tag| same(&word.upos, &tag.xpos),
            &|tag| same(&word.xpos, &tag.upos),
        ];
        let passing =
            tests.iter().map(|test| self.all().filter(|&tag| test(self.get(tag))).collect::<Vec<_>>());
        passing.into_iter().find(|tags| !tags.is_empty()).unwrap_or_else(|| self.all().collect())
    }

    pub fn tagged(&self, spelling: Spelling, tag: u32) -> Tagged {
        let (classes, word) = (self.get(tag), spelling.word);
        let (short, tiny) = (classes.short.into(), classes.tiny.into());
        Tagged {
            word,
            tag,
            short,
            tiny,
            cap: spelling.cap as u32,
            attenuated: word,
            takes_mark: !self.is_refined,
        }
    }
}
