//! Where a word starts and ends: in a recording, or among the characters of its source.

use super::{Draft, Found, Key, Layer, Outcome, Parts, Place, refuse};

/// The attributes for the two ends, and whether they count characters. One for both has a colon between them.
const KINDS: [([&str; 2], bool); 3] = [
    (["AlignBegin", "AlignEnd"], false),
    (["start_char", "end_char"], true),
    (["TokenRange", "TokenRange"], true),
];

struct Extent {
    places: [Place; 2],
    counts_characters: bool,
    word: Key,
    ends: [Option<String>; 2],
}

struct Extents(Vec<Extent>);

pub fn read(draft: &Draft, _: Parts) -> Found {
    let mut all = Vec::new();
    for (names, counts_characters) in KINDS {
        let places = names.map(|name| Place::Misc(name.into()));
        for word in draft.words() {
            let mut ends = places.each_ref().map(|place| draft.read(word, place));
            if names[0] == names[1] {
                ends = ends[0]
                    .and_then(|range| range.split_once(':'))
                    .map_or([None; 2], |(start, end)| [Some(start), Some(end)]);
            }
            if ends != [None; 2] {
                all.push(Extent {
                    places: places.clone(),
                    counts_characters,
                    word,
                    ends: ends.map(|end| end.map(str::to_owned)),
                });
            }
        }
    }
    (!all.is_empty()).then(|| Box::new(Extents(all)) as _)
}

impl Extent {
    /// The ends of one of the rows that its word has become. Where a cut lies in time is not known.
    fn ends_of(&self, row: Key, draft: &Draft) -> Option<[Option<String>; 2]> {
        let (heirs, [start, end]) = (draft.heirs(self.word), self.ends.clone());
        let outer = [
            start.clone().filter(|_| heirs[0] == row),
            end.clone().filter(|_| heirs[heirs.len() - 1] == row),
        ];
        if heirs.len() == 1 || !self.counts_characters {
            return Some(outer);
        }
        let (start, end): (usize, usize) = (start?.parse().ok()?, end?.parse().ok()?);
        let length = |row: Key| draft.form(row).chars().count();
        let fits = heirs.len() == 2 && end.checked_sub(start)? >= length(heirs[0]) + length(heirs[1]);
        let ends = fits
            .then(|| if heirs[0] == row { [start, start + length(row)] } else { [end - length(row), end] })?;
        Some(ends.map(|end| Some(end.to_string())))
    }
}

impl Layer for Extents {
    fn places(&self) -> Vec<Place> {
        self.0.iter().flat_map(|extent| extent.places.clone()).collect()
    }

    fn carry(&self, draft: &mut Draft) -> Outcome<()> {
        for extent in &self.0 {
            for row in draft.heirs(extent.word) {
                // A merged word starts with its first source, and ends with its last.
                let end = |side: usize, source: Option<&Key>| {
                    let own =
                        self.0.iter().find(|own| own.places == extent.places && Some(&own.word) == source);
                    own.map_or(Some(None), |own| own.ends_of(row, draft).map(|ends| ends[side].clone()))
                };
                let (Some(start), Some(end)) =
                    (end(0, draft[row].sources.first()), end(1, draft[row].sources.last()))
                else {
                    let (name, word) = (draft.place_name(&extent.places[0]), draft.old_text(&[extent.word]));
                    return refuse(format!(
                        "The {name} of {word} cannot be divided among its parts; remove it first"
                    ));
                };
                if extent.places[0] == extent.places[1] {
                    draft.write(
                        row,
                        &extent.places[0],
                        start.zip(end).map(|(start, end)| format!("{start}:{end}")).as_deref(),
                    );
                } else {
                    extent
                        .places
                        .iter()
                        .zip([start, end])
                        .for_each(|(place, value)| draft.write(row, place, value.as_deref()));
                }
            }
        }
        Ok(())
    }
}
