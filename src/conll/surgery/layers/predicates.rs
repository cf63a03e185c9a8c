//! A column of senses, and after it one of arguments for each predicate, as in CoNLL 2009 and in PropBank.
//!
//! Which column is whose is told by order alone, so whatever would add or remove a predicate is refused.

use super::{Draft, Found, Key, Layer, Outcome, Parts, Place, refuse};
use crate::conll::Format;

struct Predicates {
    sentences: usize,
    predicates: Vec<Key>,
    arguments: Vec<Key>,
}

pub fn read(draft: &Draft, parts: Parts) -> Found {
    let (mut predicates, mut arguments, mut widths) = (Vec::new(), Vec::new(), Vec::new());
    for words in parts.iter().map(|part| draft.words_in(part)) {
        let width = words.iter().map(|&word| draft[word].cells.len()).max()?;
        let having = |place| {
            let has = move |word: &Key| {
                draft.read(*word, &Place::Column(place)).is_some_and(|cell| !matches!(cell, "*" | "-" | ""))
            };
            words.iter().copied().filter(has)
        };
        let named = draft.dialect().width();
        // In some releases the senses stand where MISC would.
        let senses = match draft.dialect().format() {
            Format::Conll2009 => Some(13),
            _ => (named.saturating_sub(1)..width.saturating_sub(1))
                .rfind(|&place| place + 1 + having(place).count() == width),
        };
        predicates.extend(senses.into_iter().flat_map(having));
        arguments.extend(senses.into_iter().flat_map(|senses| senses + 1..width).flat_map(having));
        widths.push(width);
    }
    let is_ragged = widths.first() != widths.last();
    (is_ragged || !predicates.is_empty())
        .then(|| Box::new(Predicates { sentences: parts.len(), predicates, arguments }) as _)
}

impl Layer for Predicates {
    fn places(&self) -> Vec<Place> {
        Vec::new()
    }

    fn carry(&self, draft: &mut Draft) -> Outcome<()> {
        if draft.parts().len() != self.sentences {
            return refuse("The columns of this sentence’s predicates would no longer match them");
        }
        for &predicate in &self.predicates {
            let is_alone = |&row: &Key| {
                draft[row].sources.iter().filter(|source| self.predicates.contains(source)).count() == 1
            };
            if !draft.heirs(predicate).first().is_some_and(is_alone) {
                return refuse(format!(
                    "{} is a predicate, and a column of arguments belongs to it",
                    draft.old_text(&[predicate])
                ));
            }
        }
        match self.arguments.iter().find(|&&argument| draft.heirs(argument).is_empty()) {
            Some(&lost) => refuse(format!(
                "{} is the argument of a predicate; move its role first",
                draft.old_text(&[lost])
            )),
            None => Ok(()),
        }
    }
}
