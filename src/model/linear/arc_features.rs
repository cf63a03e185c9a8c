//! What is known of an arc from the words alone.

use super::{Feature, Tokens, features};

/// Words between the two ends are looked at up to this many.
const FARTHEST_LOOK: usize = 40;

/// A distance as one of the ranges 1 to 7.
pub fn distance_range(a: usize, b: usize) -> usize {
    match a.abs_diff(b) {
        distance @ ..=4 => distance.max(1),
        5..=6 => 5,
        7..=11 => 6,
        _ => 7,
    }
}

/// Replaces `out` with the arc's features.
pub fn arc_features(tokens: &Tokens, head: usize, dependent: usize, out: &mut Vec<Feature>) {
    out.clear();
    let (h, d) = (&tokens[head], &tokens[dependent]);
    let (before_h, after_h) = (tokens.near(head, -1), tokens.near(head, 1));
    let (before_d, after_d) = (tokens.near(dependent, -1), tokens.near(dependent, 1));
    let side = head < dependent;
    features!(out, side;
        1: [h.form, h.upos], 2: [h.fine], 3: [d.form, d.upos], 4: [d.fine],
        5: [h.upos, d.upos], 6: [h.fine, d.fine], 7: [h.feats, d.inflected], 8: [h.inflected, d.feats],
        9: [h.lemma, h.upos, d.inflected], 10: [h.inflected, d.lemma, d.upos], 11: [h.lemma, d.lemma],
        12: [h.form, d.fine], 13: [h.fine, d.form], 14: [h.suffix, h.upos, d.upos], 15: [h.upos, d.suffix, d.upos],
        16: [h.upos, after_h.upos, before_d.upos, d.upos], 17: [before_h.upos, h.upos, before_d.upos, d.upos],
        18: [h.upos, after_h.upos, d.upos, after_d.upos], 19: [before_h.upos, h.upos, d.upos, after_d.upos],
        20: [h.fine, after_h.fine, d.upos], 21: [before_h.fine, h.fine, d.upos],
        22: [h.upos, before_d.fine, d.fine], 23: [h.upos, d.fine, after_d.fine],
        24: [h.upos, before_d.form, d.upos], 25: [h.upos, d.upos, after_d.form],
        26: [before_h.form, h.upos, d.upos], 27: [h.upos, after_h.form, d.upos],
        28: [h.upos, d.upos, after_d.upos, tokens.near(dependent, 2).upos],
        29: [h.upos, d.upos, before_d.upos, tokens.near(dependent, -2).upos],
        30: [h.fine, d.marker, d.inflected], 31: [h.lemma, d.marker, d.upos], 32: [h.upos, d.marker, d.lemma],
        33: [h.marker, h.upos, d.marker, d.upos], 34: [h.upos, d.upos, h.lemma == d.lemma, h.feats == d.feats],
    );

    let mut agreement = 0;
    for &(name, pair) in tokens.pairs(d) {
        features!(out, side; 40: [h.upos, d.upos, pair]);
        if let Some(&(_, other)) = tokens.pairs(h).iter().find(|other| other.0 == name) {
            features!(out, 0; 41: [h.upos, d.upos, name, pair == other]);
            agreement = super::mix(agreement ^ name, u64::from(pair == other));
        }
    }
    for &(_, pair) in tokens.pairs(h) {
        features!(out, side; 42: [h.upos, pair, d.inflected]);
    }

    let (mut landmarks, mut like_head, mut like_dependent, mut seen) = (0, 0, 0, 0_u128);
    for between in (head.min(dependent) + 1..head.max(dependent)).take(FARTHEST_LOOK) {
        let b = &tokens[between];
        landmarks += b.landmark;
        like_head += u32::from(b.inflected == h.inflected);
        like_dependent += u32::from(b.inflected == d.inflected);
        let kind = if b.landmark > 1 { b.form } else { b.inflected };
        if seen & 1 << (kind >> 57) == 0 {
            seen |= 1 << (kind >> 57);
            features!(out, side; 43: [h.upos, kind, d.upos]);
        }
    }
    let [verbs, marks, coordinators] = [0, 16, 32].map(|shift| (landmarks >> shift & 0xffff).min(2));
    features!(out, side;
        44: [h.upos, d.upos, agreement], 45: [h.upos, d.upos, verbs, marks, coordinators.min(1)],
        46: [h.inflected, d.inflected, like_head.min(2), like_dependent.min(2)],
        47: [h.fine, d.fine, verbs], 48: [h.upos, d.marker, d.upos, verbs, like_head.min(2)],
    );
    if d.landmark > 1 || head == 0 {
        let remaining = (tokens.words() - dependent).min(2);
        features!(out, side; 49: [h.upos, d.form, remaining, like_head.min(2), marks]);
    }
}
