//! Step 1: structure for some of the Treebank's flat phrases.

use super::tree::Tree;

/// The `NP` of common nouns after a name. Unlike any other `NP`, it heads its phrase as a noun does.
pub const NOUNS: &str = "NP*";

pub fn group(tree: &mut Tree) {
    tree.change_phrases(&|_, children| {
        gather(children, "NPR", |_, rest| run(rest, "NNP NNPS"));
        gather(children, "QP", |_, rest| run(rest, "CD"));
        gather(children, "QPMONEY", |_, rest| match rest {
            [sign, amount, ..] if sign.is("$ #") && amount.is("QP") => 2,
            _ => 0,
        });
        gather(children, NOUNS, |before, rest| match before {
            Some(name) if name.is("NPR") => run(rest, "NN NNS"),
            _ => 0,
        });
    });
}

fn run(siblings: &[Tree], tags: &str) -> usize {
    siblings.iter().take_while(|sibling| sibling.is(tags)).count()
}

/// `length` says how many siblings make a group, given the one before and those from its start on.
fn gather(children: &mut Vec<Tree>, label: &str, length: impl Fn(Option<&Tree>, &[Tree]) -> usize) {
    let mut rest = std::mem::take(children).into_iter();
    while !rest.as_slice().is_empty() {
        match length(children.last(), rest.as_slice()) {
            0 => children.extend(rest.next()),
            count => children.push(Tree::phrase(label, rest.by_ref().take(count).collect())),
        }
    }
}
