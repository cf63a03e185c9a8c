//! Warning of what looks like a layer, and is none that is known.

use super::{Draft, Place};
use crate::conll::Sentence;

/// Their values are text or are kept right, whatever they look like.
const KNOWN: [&str; 12] = [
    "Gloss",
    "Translit",
    "LTranslit",
    "CorrectForm",
    "MSeg",
    "MGloss",
    "SpacesAfter",
    "SpacesBefore",
    "CopyOf",
    "CxnElt",
    "LId",
    "Ref",
];

/// `3`, `3-5`, `3,4`, `3:agent` or `agent:3`, within the sentence.
fn is_pointer(value: &str, words: usize) -> bool {
    let is_id = |text: &str| text.parse::<usize>().is_ok_and(|id| id <= words);
    let is_ids = |text: &str| text.split(['-', '+', '.']).all(is_id);
    value.split([',', ';', '|']).all(|entry| entry.split(':').any(is_ids))
}

/// A bracket that its own cell does not close, or a word for an edge of a span.
fn is_edge(value: &str) -> bool {
    let is_unpaired = |[open, close]: [char; 2]| value.matches(open).count() != value.matches(close).count();
    let is_word = ["begin", "start", "end", "inside"].iter().any(|word| value.eq_ignore_ascii_case(word));
    value.len() > 1 && [['(', ')'], ['[', ']'], ['{', '}']].into_iter().any(is_unpaired)
        || is_word
        || value.starts_with("B-")
}

impl Sentence {
    /// The attributes and columns that seem to span words or to point to them, and that no operation keeps right.
    pub fn unknown_layers(&self) -> Vec<String> {
        let Ok(draft) = Draft::of(self) else { return Vec::new() };
        let is_suspect = |place: &Place| {
            let is_known = match *place {
                Place::Misc(ref name) => KNOWN.contains(&name.as_str()),
                Place::Column(column) => {
                    draft.is_head_like(column) || draft.dialect().name(column) == Some("PLEMMA")
                }
            };
            let values: Vec<&str> =
                draft.words().into_iter().filter_map(|word| draft.read(word, place)).collect();
            let are_pointers =
                !values.is_empty() && values.iter().all(|value| is_pointer(value, self.words().len()));
            !is_known && !draft.is_layered(place) && (are_pointers || values.into_iter().any(is_edge))
        };
        draft.places().into_iter().filter(is_suspect).map(|place| draft.place_name(&place)).collect()
    }
}
