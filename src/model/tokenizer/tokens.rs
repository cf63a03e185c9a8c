//! Whether a token ends between two pieces.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::characters::Class;
use super::guide::{Hint, prior};
use super::key::{Key, mix};
use super::lexicon::Lexicon;
use super::linear::{Classifier, Question, features};
use super::pieces::{Gap, LONGEST_TOKEN, Piece};

#[derive(Default, Serialize, Deserialize)]
pub struct TokenEnds {
    /// The `class_pair`s between which the treebank's tokens may hold a space, as in `20 000`.
    pub bridges: BTreeSet<(u8, u8)>,
    pub classifier: Classifier,
}

pub fn class_pair(before: &Piece, after: &Piece) -> (u8, u8) {
    (before.last_class as u8, after.first_class as u8)
}

impl TokenEnds {
    /// Joins pieces into tokens.
    pub fn join(&self, pieces: &[Piece], lexicon: &Lexicon) -> Vec<Piece> {
        let mut tokens: Vec<Piece> = Vec::with_capacity(pieces.len());
        self.ask(pieces, lexicon, |piece, question| {
            let joins = question.is_some_and(|question| self.classifier.log_odds(question) <= 0.0);
            match tokens.last_mut() {
                Some(token) if joins && token.length + piece.length <= LONGEST_TOKEN => token.extend(piece),
                _ => tokens.push(piece.clone()),
            }
        });
        tokens
    }

    /// Visits each piece with the question whether it starts a token, unless it surely does.
    pub fn ask(&self, pieces: &[Piece], lexicon: &Lexicon, mut visit: impl FnMut(&Piece, Option<&Question>)) {
        let mut question = Question::default();
        let mut start = 0;
        for chunk in pieces.chunk_by(|_, next| next.gap == Gap::None) {
            let context = Chunk::new(chunk, start);
            for (index, piece) in (start..).zip(chunk) {
                let is_open = match piece.gap {
                    Gap::None => true,
                    Gap::Space => self.bridges.contains(&class_pair(&pieces[index - 1], piece)),
                    Gap::Wide => false,
                };
                if is_open {
                    describe(pieces, index, &context, lexicon, &mut question);
                }
                visit(piece, is_open.then_some(&question));
            }
            start += chunk.len();
        }
    }
}

/// The pieces between two spaces.
struct Chunk {
    pieces: Range<usize>,
    /// Those of them that form a web or mail address.
    address: Range<usize>,
}

impl Chunk {
    fn new(chunk: &[Piece], start: usize) -> Self {
        let address = if chunk.len() < 5 { 0..0 } else { address(chunk).unwrap_or(0..0) };
        Self { pieces: start..start + chunk.len(), address: start + address.start..start + address.end }
    }
}

fn address(chunk: &[Piece]) -> Option<Range<usize>> {
    let is_plain = |piece: &Piece| piece.first_class.is_alphanumeric();
    let mark = chunk.windows(4).position(|next| match [next[1].first, next[2].first, next[3].first] {
        [':', '/', '/'] => true,
        ['@', ..] => is_plain(&next[0]) && is_plain(&next[2]),
        ['.', ..] => next[0].key.id() == Key::of("www").id(),
        _ => false,
    })?;
    let is_part = |piece: &&Piece| is_plain(piece) || "./:@-_~%+=?&#,;".contains(piece.first);
    let before =
        chunk[..mark].iter().rev().take_while(|piece| is_plain(piece) || ".-_+".contains(piece.first));
    let (start, end) = (mark - before.count(), mark + chunk[mark..].iter().take_while(is_part).count());
    let last = chunk[start..end].iter().rposition(|piece| is_plain(piece) || piece.first == '/')?;
    Some(start + chunk[start..end].iter().position(is_plain)?..start + last + 1)
}

/// Whether a token ends in the middle of these four, by Unicode classes alone.
fn ends_by_default([l2, l1, r1, r2]: [&Piece; 4]) -> bool {
    let links = |before: &Piece, sign: &Piece, after: &Piece| {
        let are_digits = before.last_class == Class::Digit && after.first_class == Class::Digit;
        let are_plain = before.last_class.is_alphanumeric() && after.first_class.is_alphanumeric();
        let is_link = match sign.first {
            ',' | ':' => are_digits,
            '.' => are_digits || are_plain && (after.first_class == Class::Lower || after.length == 1),
            '\'' | '-' | '_' | '·' | '\u{ad}' | '\u{2010}' | '\u{2011}' => are_plain,
            _ => false,
        };
        is_link && !sign.is_spaced() && !after.is_spaced()
    };
    let is_word = l1.last_class.is_alphanumeric() && r1.first_class.is_alphanumeric();
    let is_repeated = l1.last == r1.first && matches!(l1.last_class, Class::Terminal | Class::Dash);
    r1.is_spaced() || !(is_word || is_repeated || links(l2, l1, r1) || links(l1, r1, r2))
}

fn describe(pieces: &[Piece], index: usize, chunk: &Chunk, lexicon: &Lexicon, question: &mut Question) {
    let edge = Piece::default();
    let window: [&Piece; 8] =
        std::array::from_fn(|k| pieces.get((index + k).wrapping_sub(4)).unwrap_or(&edge));
    let [_, _, l2, l1, r1, r2, ..] = window;
    // Each piece carries the gap on its inner side, and the middle two the one on their outer side too.
    let spaced = window.map(|piece| u32::from(piece.is_spaced()));
    let gaps = [1, 2, 3, 4, 4, 5, 6, 7].map(|k| spaced[k]);
    let [_, wl3, wl2, wl1, wr1, wr2, wr3, _]: [u32; 8] =
        std::array::from_fn(|k| window[k].key.id() ^ gaps[k]);
    let [sl4, sl3, sl2, sl1, sr1, sr2, sr3, sr4]: [u32; 8] =
        std::array::from_fn(|k| mix(&[window[k].shape, gaps[k]]));
    let (opens, closes) = (spaced[3], spaced[5]);

    let entry = |range: Range<usize>| {
        let is_whole = window[range.clone()].iter().all(|piece| piece.length > 0)
            && (r1.is_spaced() || spaced[range.start + 1..range.end].iter().all(|&gap| gap == 0));
        let key = window[range].iter().fold(Key::default(), |key, piece| key.join(piece.key));
        if is_whole { lexicon.get(key) } else { Default::default() }
    };
    let longest = |ranges: &[Range<usize>]| {
        let known = |(k, range): (usize, &Range<usize>)| {
            let entry = entry(range.clone());
            (entry.frequency() > 0).then_some((k as u32 + 1, entry))
        };
        ranges.iter().enumerate().rev().find_map(known).unwrap_or_default()
    };
    let (before, ending) = longest(&[3..4, 2..4, 1..4, 0..4]);
    let (after, starting) = longest(&[4..5, 4..6, 4..7, 4..8]);
    let (across, crossing) = longest(&[3..5, 3..6, 2..5, 2..6, 3..7, 1..5, 0..5, 1..6, 2..7, 3..8]);
    let (left, right) = (entry(3..4), entry(4..5));

    let in_address = chunk.address.start < index && index < chunk.address.end;
    let by_default =
        r1.hint.starts_token().unwrap_or_else(|| !in_address && ends_by_default([l2, l1, r1, r2]));
    let classes = mix(&[l1.last_class as u32, r1.first_class as u32, spaced[4], by_default.into()]);
    let (from_start, to_end) =
        ((index - chunk.pieces.start).min(6) as u32, (chunk.pieces.end - index).min(6) as u32);
    let at_address = u32::from(in_address) + 2 * u32::from(chunk.address.is_empty());
    let [nl2, nl1, nr1, nr2] = [l2, l1, r1, r2].map(|piece| piece.length.min(5));
    let pair = mix(&[sl1, sr1]);

    question.prior = prior(r1.hint.starts_token()).unwrap_or(if by_default { 1.5 } else { -1.5 });
    features![question;
        [classes], [classes, at_address], [classes, from_start, to_end], [classes, opens, closes],
        [pair], [pair, at_address], [pair, from_start], [pair, to_end], [pair, sl2], [pair, sr2], [pair, sl2, sr2],
        [pair, sl2, sl3], [pair, sr2, sr3], [pair, sl2, sl3, sr2, sr3], [pair, sl2, sl3, sl4, sr2],
        [pair, sr2, sr3, sr4, sl2], [pair, nl1, nr1, opens, closes], [pair, sl2, nl2, nr1], [pair, sr2, nl1, nr2],
        [pair, sl2, sr2, nl2, nl1, nr1, nr2],
        [wl1], [wr1], [wl1, sr1], [sl1, wr1], [wl1, wr1], [wl1, wr1, opens, closes], [wl2, wl1], [wr1, wr2],
        [wl2, wl1, sr1], [sl1, wr1, wr2], [wl2, wl1, wr1], [wl1, wr1, wr2], [wl1, wr1, sr2], [sl2, wl1, wr1],
        [wl3, wl2, wl1], [wr1, wr2, wr3], [wl2, pair], [wr2, pair], [wl2, wl1, wr1, wr2],
        [l1.last, sr1], [sl1, r1.first], [wl1, r1.first, closes], [wl1, wl2 == wl1, wl1 == wr1, wr1 == wr2],
        [classes, before, after, across], [classes, across, crossing.frequency()], [pair, across],
        [classes, before, ending.frequency(), across > 0], [classes, after, starting.frequency(), across > 0],
        [classes, before, ending.tag], [classes, after, starting.tag], [classes, left.tag, right.tag],
        [pair, left.frequency(), right.frequency(), across > 0], [wl1, after], [wr1, before],
        [pair, entry(2..3).tag, right.tag], [pair, left.tag, entry(5..6).tag],
        [pair, sr2, left.frequency(), nl1, entry(5..6).capitals],
    ];
    if let Hint::Subword(hr1) = r1.hint {
        let [hl2, hl1, hr2] = [l2, l1, r2].map(|piece| piece.hint.subword());
        // Outside subwords these would only repeat the features above, and fill the table.
        let [wl1, wr1, across, before, after] =
            [wl1, wr1, across, before, after].map(|value| value * u32::from(hr1 > 0));
        features![question =>
            [hr1], [hl1, hr1], [hl2, hl1, hr1], [hl1, hr1, hr2], [hl2, hl1, hr1, hr2], [hl1, hr1, wl1], [hl1, hr1, wr1],
            [hl1, hr1, across], [hr1, across, before, after],
        ];
    }
}
