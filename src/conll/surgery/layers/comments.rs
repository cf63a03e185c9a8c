//! The comments that hold for all of a sentence's words: who spoke them, in which recording, and their translation.

use super::{Draft, Found, Key, Kind, Layer, Outcome, Parts, Place, refuse};
use crate::conll::{quoted, write};

/// A sentence has one of each, whatever a treebank calls it.
const SOURCES: [&str; 7] = ["speaker", "addressee", "participant", "sound", "audio", "video", "media"];
const SETTINGS: [&str; 5] = ["lang", "dialect", "genre", "author", "source"];

/// Treebanks give `# text_en` or `# text[eng]`, and some `# translit` or `# gloss`.
pub fn is_translation(key: &str) -> bool {
    ["text_", "text[", "transl"].iter().any(|start| key.starts_with(start)) || key == "gloss"
}

fn is_among(key: &str, names: &[&str]) -> bool {
    !key.contains("::") && names.iter().any(|name| key.to_lowercase().contains(name))
}

/// Each sentence's keys and values.
struct Comments(Vec<Vec<(String, String)>>);

pub fn read(draft: &Draft, parts: Parts) -> Found {
    let own = |part: &Vec<Key>| {
        let all = part.iter().filter_map(|&line| draft.comment(line)).filter(|(_, value)| !value.is_empty());
        let carried =
            all.filter(|(key, _)| is_translation(key) || is_among(key, &SOURCES) || is_among(key, &SETTINGS));
        carried.map(|(key, value)| (key.to_owned(), value.to_owned())).collect()
    };
    Some(Box::new(Comments(parts.iter().map(own).collect())))
}

impl Layer for Comments {
    fn places(&self) -> Vec<Place> {
        Vec::new()
    }

    fn carry(&self, draft: &mut Draft) -> Outcome<()> {
        match (&self.0[..], &draft.parts()[..]) {
            ([whole], [_, second]) => {
                let start = second.iter().copied().find(|&key| draft[key].kind != Kind::Comment);
                for ((key, value), start) in whole.iter().filter_map(|comment| Some((comment, start?))) {
                    draft.insert_comment(draft.place(start), write::comment(key, value));
                }
            }
            ([first, second], [_]) => {
                for (key, value) in first.iter().filter(|(key, _)| is_among(key, &SOURCES)) {
                    if let Some((_, other)) = second.iter().find(|other| other.0 == *key && other.1 != *value)
                    {
                        return refuse(format!(
                            "The sentences differ in `# {key}`: {} and {}",
                            quoted(value),
                            quoted(other)
                        ));
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}
