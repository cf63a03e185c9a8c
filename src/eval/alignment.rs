//! Which system word stands for which gold word, by the rules of the CoNLL 2018 shared task.
//!
//! Both files must spell the same text, spaces aside. Plain words match if they cover the same
//! characters. Around multiword tokens, words match by a longest common subsequence of their forms.

use std::ops::Range;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use super::Parse;
use crate::conll::{Word, common_subsequence};

#[derive(Debug, thiserror::Error)]
#[error("its text differs from the gold file's: it has {system}, where the gold file has {gold}")]
pub struct DifferentText {
    gold: String,
    system: String,
}

/// A word among all the words of its file.
pub struct Placed<'a> {
    pub word: &'a Word,
    pub sentence: usize,
    /// The index of its sentence's first word.
    pub first: usize,
    /// Its token's bytes in the text.
    pub span: Range<usize>,
    in_multiword: bool,
}

pub struct Layout<'a> {
    parses: &'a [Parse],
    text: String,
    pub words: Vec<Placed<'a>>,
}

fn without_spaces(form: &str) -> impl Iterator<Item = char> {
    form.chars().filter(|c| c.general_category() != GeneralCategory::SpaceSeparator)
}

impl Placed<'_> {
    fn folded(&self) -> String {
        let form = &self.word.form;
        if self.in_multiword {
            form.as_str().to_lowercase()
        } else {
            without_spaces(form).collect::<String>().to_lowercase()
        }
    }
}

impl<'a> Layout<'a> {
    pub fn new(parses: &'a [Parse]) -> Self {
        let (mut text, mut words) = (String::new(), Vec::new());
        for (sentence, parse) in parses.iter().enumerate() {
            let first = words.len();
            for token in &parse.tokens {
                let (start, members) = (text.len(), &parse.words[token.words.clone()]);
                text.extend(without_spaces(&token.form));
                let in_multiword = members.len() > 1 || members.iter().any(|word| word.form != token.form);
                words.extend(members.iter().map(|word| Placed {
                    word,
                    sentence,
                    first,
                    span: start..text.len(),
                    in_multiword,
                }));
            }
        }
        Self { parses, text, words }
    }

    /// The word that covers a byte of the text.
    pub fn word_at(&self, offset: usize) -> Option<&Placed<'a>> {
        self.words.get(self.words.partition_point(|word| word.span.end <= offset))
    }

    fn describe(&self, offset: usize) -> String {
        self.word_at(offset).map_or("ended".into(), |placed| {
            format!(
                "‘{}’ in the sentence at line {}",
                &self.text[placed.span.clone()],
                self.parses[placed.sentence].line
            )
        })
    }
}

/// For each system word, the index of its gold word.
pub fn align(gold: &Layout, system: &Layout) -> Result<Vec<Option<usize>>, DifferentText> {
    if gold.text != system.text {
        let offset = gold.text.bytes().zip(system.text.bytes()).take_while(|(a, b)| a == b).count();
        return Err(DifferentText { gold: gold.describe(offset), system: system.describe(offset) });
    }
    let sides = [&gold.words[..], &system.words[..]];
    let mut matches = vec![None; system.words.len()];
    let mut next = [0, 0];
    while let (Some(g), Some(s)) = (sides[0].get(next[0]), sides[1].get(next[1])) {
        if g.in_multiword || s.in_multiword {
            let [golds, systems] = multiword_stretch(sides, next);
            let forms = |side: usize, range: &Range<usize>| {
                sides[side][range.clone()].iter().map(Placed::folded).collect::<Vec<_>>()
            };
            for (g, s) in common_subsequence(&forms(0, &golds), &forms(1, &systems)) {
                matches[systems.start + s] = Some(golds.start + g);
            }
            // Only a token with no characters makes an empty stretch.
            next = if [golds.end, systems.end] == next {
                next.map(|index| index + 1)
            } else {
                [golds.end, systems.end]
            };
        } else if g.span == s.span {
            matches[next[1]] = Some(next[0]);
            next = next.map(|index| index + 1);
        } else {
            next[usize::from(s.span.start < g.span.start)] += 1;
        }
    }
    Ok(matches)
}

/// The words of each side in the shortest stretch, from here, that cuts no multiword token.
fn multiword_stretch(sides: [&[Placed]; 2], mut next: [usize; 2]) -> [Range<usize>; 2] {
    let leader = usize::from(!sides[0][next[0]].in_multiword);
    let (token, other) = (&sides[leader][next[leader]], &sides[1 - leader][next[1 - leader]]);
    next[1 - leader] += usize::from(!other.in_multiword && other.span.start < token.span.start);
    let (start, mut end) = (next, token.span.end);
    loop {
        let ahead = [0, 1].map(|side| sides[side].get(next[side]));
        let is_inside =
            |word: &&Placed| if word.in_multiword { word.span.start < end } else { word.span.end <= end };
        if !ahead.iter().flatten().any(is_inside) {
            return [start[0]..next[0], start[1]..next[1]];
        }
        let [gold_start, system_start] = ahead.map(|word| word.map_or(usize::MAX, |word| word.span.start));
        let side = usize::from(system_start < gold_start);
        end = ahead[side].filter(|word| word.in_multiword).map_or(end, |word| end.max(word.span.end));
        next[side] += 1;
    }
}
