//! Standing in for the sentences of one file that cannot be read, so that the others can still be aligned.

use super::Parse;
use crate::conll::Word;

/// How many of the other file's sentences a run of broken ones may stand for, besides its own number.
const SLACK: usize = 20;

fn text(parse: &Parse) -> impl Iterator<Item = char> {
    parse.tokens.iter().flat_map(|token| token.form.chars()).filter(|letter| !letter.is_whitespace())
}

/// A broken sentence is a parse without words. It is replaced by the other side's words without their annotation:
/// in a system's file they count as wrong, and in the gold file they are not scored.
pub fn fill_holes(sides: [&[Parse]; 2]) -> [Vec<Parse>; 2] {
    let (mut filled, mut rest, mut lengths) = ([Vec::new(), Vec::new()], sides, [0; 2]);
    while rest.iter().any(|rest| !rest.is_empty()) {
        let holes = rest.map(|rest| rest.iter().take_while(|parse| parse.words.is_empty()).count());
        let shared = holes[0].min(holes[1]);
        if lengths[0] == lengths[1] && holes != [0, 0] {
            let side = usize::from(holes[0] == 0);
            let (own, other) = (&rest[side][holes[side]..], rest[1 - side]);
            if shared > 0 {
                rest = rest.map(|rest| &rest[shared..]);
                continue;
            }
            let resumes = |&count: &usize| {
                let mut theirs = other[count..].iter().flat_map(text);
                let is_hole = other.get(count).is_some_and(|parse| parse.words.is_empty());
                is_hole
                    || own.first().map_or(count == other.len(), |next| {
                        text(next).all(|letter| theirs.next() == Some(letter))
                    })
            };
            let counts = (holes[side]..=holes[side] + SLACK)
                .chain(0..holes[side])
                .filter(|&count| count <= other.len());
            let count = counts.into_iter().find(resumes).unwrap_or(0);
            let bare = |parse: &Parse| Parse {
                words: parse.words.iter().map(|word| Word::new(&word.form)).collect(),
                tokens: parse.tokens.clone(),
                line: rest[side][0].line,
                is_scored: false,
            };
            filled[side].extend(other[..count].iter().map(bare));
            filled[1 - side].extend_from_slice(&other[..count]);
            (rest[side], rest[1 - side]) = (own, &other[count..]);
            continue;
        }
        let side = usize::from(rest[0].is_empty() || !rest[1].is_empty() && lengths[1] < lengths[0]);
        let (next, later) = (&rest[side][0], &rest[side][1..]);
        lengths[side] += text(next).count();
        filled[side].extend((!next.words.is_empty()).then(|| next.clone()));
        rest[side] = later;
    }
    filled
}
