//! Spans that are tagged word by word, as named entities are: `B-PER`, `I-PER` and `O`, perhaps with `E` and `S`,
//! or `L` and `U`, for a last and an only word. They may be in any column or attribute.

use super::{Draft, Found, Key, Layer, Outcome, Parts, Place};

const OUTSIDE: &str = "O";

struct Chunk {
    /// With its hyphen.
    label: String,
    words: Vec<Key>,
    /// The prefixes of its first and its last word.
    ends: [char; 2],
}

struct Chunks {
    place: Place,
    all: Vec<Chunk>,
    marks_outside: bool,
}

pub fn read(draft: &Draft, parts: Parts, place: &Place) -> Found {
    let (mut all, mut marks_outside) = (Vec::<Chunk>::new(), false);
    for part in parts {
        let mut is_open = false;
        for word in draft.words_in(part) {
            let value = draft.read(word, place);
            marks_outside |= value == Some(OUTSIDE);
            let Some(value) = value.filter(|&value| value != OUTSIDE) else {
                is_open = false;
                continue;
            };
            let (prefix, label) =
                (value.chars().next().filter(|&prefix| "BIESLU".contains(prefix))?, &value[1..]);
            (label.is_empty() && matches!(prefix, 'B' | 'I')
                || label.len() > 1 && label.starts_with(['-', '_']))
            .then_some(())?;
            match all
                .last_mut()
                .filter(|last| is_open && last.label == label && matches!(prefix, 'I' | 'E' | 'L'))
            {
                Some(last) => {
                    last.words.push(word);
                    last.ends[1] = prefix;
                }
                None => all.push(Chunk { label: label.to_owned(), words: vec![word], ends: [prefix; 2] }),
            }
            is_open = matches!(prefix, 'B' | 'I');
        }
    }
    // A bare `I` may be a gloss, and a lone `O` a transliteration.
    let has_start = all.iter().any(|chunk| !chunk.label.is_empty() || chunk.ends[0] == 'B');
    let is_all_outside =
        all.is_empty() && draft.words().iter().all(|&word| draft.read(word, place).is_some());
    let is_text = matches!(place, Place::Misc(name) if matches!(name.as_str(), "Gloss" | "Translit" | "LTranslit" | "CorrectForm"));
    ((has_start || is_all_outside) && !is_text)
        .then(|| Box::new(Chunks { place: place.clone(), all, marks_outside }) as _)
}

impl Layer for Chunks {
    fn places(&self) -> Vec<Place> {
        vec![self.place.clone()]
    }

    fn carry(&self, draft: &mut Draft) -> Outcome<()> {
        let mut previous = None;
        for Chunk { label, words, ends } in &self.all {
            let new = draft.stretch(words, "The span")?;
            let (last, only) = match ends[1] {
                'E' | 'S' => ('E', 'S'),
                'L' | 'U' => ('L', 'U'),
                _ => ('I', 'B'),
            };
            // A span may start with `I`, unless that would join it to the one before.
            let before =
                draft.words_in(&draft.order[..draft.place(new[0])]).last().map(|&word| (word, label));
            let starts_inside = ends[0] == 'I' && (before.is_none() || before != previous);
            for (index, &word) in new.iter().enumerate() {
                let prefix = match (index == 0, index + 1 == new.len()) {
                    (true, _) if starts_inside => 'I',
                    (true, true) => only,
                    (true, false) => 'B',
                    (false, true) => last,
                    (false, false) => 'I',
                };
                draft.write(word, &self.place, Some(&format!("{prefix}{label}")));
            }
            previous = new.last().map(|&word| (word, label));
        }
        for word in draft.words() {
            if self.marks_outside && draft[word].origin.is_none() && draft.read(word, &self.place).is_none() {
                draft.write(word, &self.place, Some(OUTSIDE));
            }
        }
        Ok(())
    }
}
