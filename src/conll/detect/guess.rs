//! Guessing what the columns of an unknown table hold.

use crate::conll::labels::{is_universal_relation, is_universal_tag};
use crate::conll::row::{is_head, is_number};

/// The layouts that are read without being declared, besides the formats that have names.
pub const COMMON: [&str; 7] = [
    "ID FORM HEAD DEPREL",
    "ID FORM POS HEAD DEPREL",
    "ID FORM LEMMA POS HEAD DEPREL",
    "ID FORM UPOS XPOS HEAD DEPREL",
    "ID FORM LEMMA POS NER HEAD DEPREL",
    "ID FORM LEMMA POS FEATS HEAD DEPREL",
    "ID FORM LEMMA UPOS XPOS HEAD DEPREL",
];

pub fn is_id(cell: &str) -> bool {
    cell.splitn(2, ['-', '.']).all(is_number)
}

/// In capitals, as tags are.
pub fn is_label(cell: &str) -> bool {
    !cell.is_empty()
        && cell.is_ascii()
        && !cell.contains(|letter: char| letter.is_ascii_lowercase() || letter == ' ')
}

/// A name for each column of rows that are all as wide, with `_` for one that says nothing of itself.
pub fn names(rows: &[&[&str]]) -> Vec<&'static str> {
    let width = rows.first().map_or(0, |row| row.len());
    let most = |place: usize, test: &dyn Fn(&str) -> bool| {
        2 * rows.iter().filter(|row| test(row[place])).count() > rows.len()
    };
    let some = |place: usize, test: &dyn Fn(&str) -> bool| rows.iter().any(|row| test(row[place]));
    let mut names = vec!["_"; width];
    let mut name = |name: &'static str, from: usize, test: &dyn Fn(usize) -> bool| {
        let place = (from..width).find(|&place| names[place] == "_" && test(place))?;
        names[place] = name;
        Some(place)
    };
    let counts_up = |place: usize| {
        let follows = |pair: &&[&[&str]]| {
            pair[0][place].parse::<u64>().is_ok_and(|id| pair[1][place].parse() == Ok(id.saturating_add(1)))
        };
        most(place, &is_id) && 2 * rows.windows(2).filter(follows).count() + 1 >= rows.len()
    };
    let id = name("ID", 0, &|place| counts_up(place) && !some(place, &|cell| cell == "0"))
        .or_else(|| name("ID", 0, &counts_up));
    let is_word = |cell: &str| !is_head(cell) && !is_label(cell);
    let form = name("FORM", id.map_or(0, |id| id + 1), &|place| some(place, &is_word))
        .or_else(|| name("FORM", 0, &|_| true));
    let are_heads = |place| {
        most(place, &is_head)
            && some(place, &|cell| cell == "0")
            && some(place, &|cell| is_number(cell) && cell != "0")
    };
    let head = name("HEAD", 0, &are_heads).or_else(|| {
        name("HEAD", width.saturating_sub(2).max(2), &|place| {
            id.is_some() && place + 2 == width && most(place, &is_head)
        })
    });
    let beside = |place: usize| head.is_some_and(|head| place == head + 1);
    name("DEPREL", 0, &|place| most(place, &is_universal_relation)).or_else(|| name("DEPREL", 0, &beside));
    let start = |cell: &str| cell.chars().next().map(|letter| letter.to_lowercase().to_string());
    let is_lemma = |place: usize| {
        form.is_some_and(|form| {
            2 * rows.iter().filter(|row| start(row[place]) == start(row[form])).count() > rows.len()
        })
    };
    name("LEMMA", 0, &|place| {
        is_lemma(place) || form == place.checked_sub(1) && width > 5 && most(place, &|cell| cell == "_")
    });
    name("FEATS", 0, &|place| some(place, &|cell| cell.len() > 2 && cell.contains('=')));
    let entities =
        |place| most(place, &|cell| cell == "O" || cell.starts_with("B-") || cell.starts_with("I-"));
    name("NER", 0, &entities);
    let tags =
        |place| !most(place, &is_number) && (most(place, &is_label) || head.is_some_and(|head| place < head));
    let upos = name("UPOS", 0, &|place| most(place, &is_universal_tag));
    let (pos, xpos) = (upos.or_else(|| name("UPOS", 0, &tags)), name("XPOS", 0, &tags));
    if let (Some(pos), None) = (pos, xpos) {
        names[pos] = "POS";
    }
    names
}
