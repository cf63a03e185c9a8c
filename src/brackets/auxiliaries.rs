//! Step 5: each auxiliary points to the next, and the main verb heads the verb phrase.

use super::heads::{Node, PUNCTUATION};

pub fn chain(nodes: &mut [Node]) {
    let taken: Vec<usize> = nodes.iter().filter_map(|node| node.verb).collect();
    for first in (0..nodes.len()).filter(|word| !taken.contains(word)) {
        let verbs: Vec<usize> = std::iter::successors(Some(first), |&word| nodes[word].verb).collect();
        let Some(&main) = verbs.last().filter(|&&main| main != first) else { continue };
        let (parent, phrase) = (nodes[first].parent, nodes[first].phrase.clone());
        for pair in verbs.windows(2) {
            let (auxiliary, next) = (pair[0], pair[1]);
            let children: Vec<usize> = (0..nodes.len())
                .filter(|&word| nodes[word].parent == Some(auxiliary) && !verbs.contains(&word))
                .collect();
            // An adverb in the chain stays where it is, or arcs would cross. Anything else there, such as
            // the subject of a question, breaks the chain.
            let is_between = |word: usize| auxiliary < word && word < next;
            let is_adverb = |word: usize| nodes[word].is("RB RBR RBS") || nodes[word].is(PUNCTUATION);
            let is_broken = children.iter().any(|&word| is_between(word) && !is_adverb(word));
            for word in children {
                if word < first || word > next || is_broken && is_between(word) {
                    nodes[word].parent = Some(main);
                }
            }
            nodes[auxiliary].parent = Some(if is_broken { main } else { next });
        }
        (nodes[main].parent, nodes[main].phrase) = (parent, phrase);
    }
}
