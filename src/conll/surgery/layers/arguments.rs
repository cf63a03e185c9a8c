//! Universal PropBank's `UP:ARGHEADS` and `UP:ARGSPANS`: a predicate's roles, as in `A0:1|A1:3-5`.

use super::{Draft, Found, Key, Layer, Outcome, Parts, Place};

const WHAT: &str = "The argument";

struct Argument {
    role: String,
    words: Vec<Key>,
    is_span: bool,
}

struct Arguments {
    place: Place,
    predicates: Vec<(Key, Vec<Argument>)>,
}

pub fn read(draft: &Draft, parts: Parts, place: &Place) -> Found {
    let (name, mut predicates) = (draft.place_name(place), Vec::new());
    for words in parts
        .iter()
        .map(|part| draft.words_in(part))
        .filter(|_| name.ends_with("ARGHEADS") || name.ends_with("ARGSPANS"))
    {
        let argument = |entry: &str| {
            let (role, ids) = entry.rsplit_once(':')?;
            let (first, last) = ids.split_once('-').unwrap_or((ids, ids));
            let words = words.get(first.parse::<usize>().ok()?.checked_sub(1)?..last.parse().ok()?)?.to_vec();
            Some(Argument { role: role.to_owned(), words, is_span: ids.contains('-') })
        };
        for (word, cell) in words.iter().filter_map(|&word| Some((word, draft.read(word, place)?))) {
            predicates.push((word, cell.split('|').map(argument).collect::<Option<_>>()?));
        }
    }
    (!predicates.is_empty()).then(|| Box::new(Arguments { place: place.clone(), predicates }) as _)
}

impl Layer for Arguments {
    fn places(&self) -> Vec<Place> {
        vec![self.place.clone()]
    }

    fn carry(&self, draft: &mut Draft) -> Outcome<()> {
        let parts: Vec<Vec<Key>> = draft.parts().iter().map(|part| draft.words_in(part)).collect();
        let id = |word: Key| {
            parts
                .iter()
                .find_map(|words| words.iter().position(|&other| other == word))
                .map_or(0, |index| index + 1)
        };
        for (predicate, arguments) in &self.predicates {
            let (row, mut entries) = (draft.cover(&[*predicate], "The predicate")?[0], Vec::new());
            for Argument { role, words, is_span } in arguments {
                let new = draft.stretch(words, WHAT)?;
                let mut both = [&words[..], &[*predicate]].concat();
                both.sort_by_key(|key| key.0);
                both.dedup();
                draft.cover(&both, "The predicate and argument")?;
                let last = if *is_span { format!("-{}", id(new[new.len() - 1])) } else { String::new() };
                entries.push(format!("{role}:{}{last}", id(new[0])));
            }
            draft.write(row, &self.place, Some(&entries.join("|")));
        }
        Ok(())
    }
}
