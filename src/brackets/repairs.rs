//! Step 2: slips that the phrase around a word gives away. The tables are ours.

use super::tree::Tree;

const VERBAL: &str = "VB VBD VBG VBN VBP VBZ MD TO VP";

/// In a phrase, a word with one of these tags and this ending gets another tag. The first row that fits counts.
type Retagging = (&'static str, &'static str, &'static str, &'static str);

const ANYWHERE: [Retagging; 4] = [
    ("PRT", "IN RB", "", "RP"),
    ("SBAR", "DT WDT", "that", "IN"),
    ("WHNP", "IN DT", "that", "WDT"),
    ("NP", "VBZ", "'s", "POS"),
];

/// These hold for the first word of a phrase that has no verb.
const VERBLESS: [Retagging; 5] = [
    ("VP", "POS", "s", "VBZ"),
    ("VP", "NNS", "s", "VBZ"),
    ("VP", "NN JJ", "ing", "VBG"),
    ("VP", "NN JJ", "ed", "VBN"),
    ("VP", "NN", "", "VB"),
];

/// A tag that stands as the label of a phrase, and the label that was meant.
const LABELS: [(&str, &str); 4] =
    [("NN NNS NNP NNPS DT", "NP"), ("IN", "PP"), ("JJ", "ADJP"), ("VB VBD VBG VBN VBP VBZ", "VP")];

pub fn repair(tree: &mut Tree) {
    tree.change_phrases(&|label, children| {
        if let Some((_, meant)) = LABELS.iter().find(|row| row.0.split(' ').any(|tag| tag == label)) {
            *label = (*meant).into();
        }
        let is_verbless = !children.iter().any(|child| child.is(VERBAL));
        for (place, child) in children.iter_mut().enumerate() {
            let Some(form) = child.form().map(str::to_lowercase) else { continue };
            let first = VERBLESS.iter().filter(|_| place == 0 && (is_verbless || child.is("POS")));
            let fits = |row: &&Retagging| row.0 == label && child.is(row.1) && form.ends_with(row.2);
            if let Some(row) = ANYWHERE.iter().chain(first).find(fits) {
                child.label = row.3.into();
            }
        }
    });
}
