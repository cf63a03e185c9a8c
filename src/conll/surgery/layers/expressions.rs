//! PARSEME's multiword expressions: `1:VID` on the first word, `1` on the others, and `*` outside.

use super::{Draft, Found, Key, Layer, Outcome, Parts, Place, refuse};
use crate::conll::row::is_number;

const WHAT: &str = "The expression";

struct Expression {
    number: String,
    /// With its colon.
    category: String,
    words: Vec<Key>,
}

struct Expressions {
    place: Place,
    all: Vec<Expression>,
    sentences: usize,
}

pub fn read(draft: &Draft, parts: Parts, place: &Place) -> Found {
    let (mut all, mut has_star) = (Vec::<Expression>::new(), false);
    for part in parts.iter().filter(|_| matches!(place, Place::Column(_))) {
        let start = all.len();
        for word in draft.nodes_in(part) {
            let cell = draft.read(word, place);
            has_star |= cell == Some("*");
            for entry in cell.filter(|&cell| cell != "*").into_iter().flat_map(|cell| cell.split(';')) {
                let (number, category) = entry.split_at(entry.find(':').unwrap_or(entry.len()));
                is_number(number).then_some(())?;
                match all[start..].iter_mut().find(|known| known.number == number) {
                    Some(known) => {
                        known.words.push(word);
                        known.category += category;
                    }
                    None => all.push(Expression {
                        number: number.to_owned(),
                        category: category.to_owned(),
                        words: vec![word],
                    }),
                }
            }
        }
    }
    let name = draft.place_name(place);
    let is_such = has_star || !all.is_empty() && (name.contains("MWE") || name.starts_with("PARSEME"));
    is_such.then(|| Box::new(Expressions { place: place.clone(), all, sentences: parts.len() }) as _)
}

impl Layer for Expressions {
    fn places(&self) -> Vec<Place> {
        vec![self.place.clone()]
    }

    fn carry(&self, draft: &mut Draft) -> Outcome<()> {
        let mut covers = Vec::new();
        for expression in &self.all {
            let words = draft.cover(&expression.words, WHAT)?;
            if expression.words.iter().any(|&word| draft.heirs(word).is_empty()) {
                return refuse(format!(
                    "{WHAT} {} would lose a word; change that annotation first",
                    draft.old_text(&expression.words)
                ));
            }
            covers.push((expression, words));
        }
        let parts = draft.parts();
        for part in &parts {
            let here: Vec<_> = covers.iter().filter(|(_, words)| part.contains(&words[0])).zip(1..).collect();
            for &row in part {
                let entry = |&((expression, words), number): &(&(&Expression, Vec<Key>), usize)| {
                    let number = if parts.len() == self.sentences {
                        expression.number.clone()
                    } else {
                        number.to_string()
                    };
                    words
                        .contains(&row)
                        .then(|| number + if words[0] == row { &expression.category } else { "" })
                };
                let entries: Vec<String> = here.iter().filter_map(entry).collect();
                let is_as_it_was = draft[row].origin.is_some()
                    && draft[row].sources.len() < 2
                    && parts.len() == self.sentences;
                if !entries.is_empty() && !is_as_it_was {
                    draft.write(row, &self.place, Some(&entries.join(";")));
                } else if draft[row].origin.is_none() && draft[row].cells.len() > 1 {
                    draft.write(row, &self.place, Some("*"));
                }
            }
        }
        Ok(())
    }
}
