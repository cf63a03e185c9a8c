//! A column of spans as in OntoNotes and the PropBank releases: `(ARG0*` opens one, `*)` closes it, and `*` does neither.

use super::{Draft, Found, Key, Layer, Outcome, Parts, Place};

struct Brackets {
    place: Place,
    /// Each label with its words, in the order of their openings.
    spans: Vec<(String, Vec<Key>)>,
}

pub fn read(draft: &Draft, parts: Parts, place: &Place) -> Found {
    let (mut spans, mut open) = (Vec::<(String, Vec<Key>)>::new(), Vec::<usize>::new());
    // The columns of predicates differ from sentence to sentence, and a row may lack this one.
    for word in
        parts.iter().flat_map(|part| draft.words_in(part)).filter(|_| matches!(place, Place::Column(_)))
    {
        let (openings, closings) = draft.read(word, place)?.split_once('*')?;
        (openings.is_empty() || openings.starts_with('(')).then_some(())?;
        for label in openings.split('(').skip(1) {
            open.push(spans.len());
            spans.push((label.to_owned(), Vec::new()));
        }
        open.iter().for_each(|&span| spans[span].1.push(word));
        closings.chars().try_for_each(|letter| open.pop().filter(|_| letter == ')').map(drop))?;
    }
    (open.is_empty() && !spans.is_empty()).then(|| Box::new(Brackets { place: place.clone(), spans }) as _)
}

impl Layer for Brackets {
    fn places(&self) -> Vec<Place> {
        vec![self.place.clone()]
    }

    fn carry(&self, draft: &mut Draft) -> Outcome<()> {
        let spans = self.spans.iter().map(|(label, words)| Ok((label, draft.stretch(words, "The span")?)));
        let spans = spans.collect::<Outcome<Vec<_>>>()?;
        for word in draft.words() {
            let openings: String =
                spans.iter().filter(|span| span.1[0] == word).map(|span| format!("({}", span.0)).collect();
            let closings = spans.iter().filter(|span| span.1.last() == Some(&word)).count();
            draft.write(word, &self.place, Some(&format!("{openings}*{}", ")".repeat(closings))));
        }
        Ok(())
    }
}
