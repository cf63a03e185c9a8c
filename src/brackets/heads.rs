//! Step 3: which child heads each phrase. The tables are ours.

use Search::{First, Last};

use super::tree::Tree;
use crate::conll::Text;

pub const PUNCTUATION: &str = ", . : `` '' -LRB- -RRB- ( ) HYPH NFP";
pub const NOMINAL: &str = "NP NP* NPR NX NML NAC WHNP";
const VERBS: &str = "VB VBD VBG VBN VBP VBZ MD";
const NOUNS: &str = "NN NNS NPR NP* NX NML";
const CLAUSES: &str = "S SINV SQ SBAR SBARQ";
const AUXILIARIES: &str = "be am is are was were been being 's 're 'm s re m ai \
    have has had having 've 'd ve d do does did get gets got gotten getting";

/// The first or the last child with any of these labels.
enum Search {
    First(&'static str),
    Last(&'static str),
}

/// For each label, the searches to try in turn. If all fail, the first child that is no punctuation is the head.
/// So prepositions, complementizers, wh-phrases, possessive endings and first conjuncts are heads.
const HEADS: [(&str, &[Search]); 14] = [
    ("S", &[First("VP"), First(VERBS), First("S SINV"), Last("ADJP UCP"), First(CLAUSES), Last("NP PP")]),
    ("SINV SQ", &[First(VERBS), Last("VP"), First("SQ SINV"), First("S"), Last("ADJP NP")]),
    ("SBAR", &[First("WHNP WHADVP WHADJP WHPP"), Last("IN"), First(CLAUSES), First("FRAG")]),
    ("SBARQ", &[First("WHNP WHADVP WHADJP WHPP"), First(CLAUSES)]),
    ("VP", &[First("TO"), First(VERBS), First("VP"), First("ADJP JJ"), First(NOUNS), First("NP")]),
    ("PP WHPP", &[First("IN TO"), First("VBG VBN RP FW"), First("PP")]),
    (
        NOMINAL,
        &[
            Last("POS"),
            Last(NOUNS),
            First("NP WHNP"),
            Last("PRP EX QPMONEY QP $ FW"),
            Last("ADJP JJ JJR JJS VBG VBN"),
            Last("WDT WP WP$ DT RB"),
        ],
    ),
    ("QP", &[Last("QPMONEY"), Last("QP CD"), Last(NOUNS), Last("JJ JJR RB DT")]),
    ("QPMONEY", &[First("$ #")]),
    (
        "ADJP WHADJP JJP",
        &[Last("JJ JJR JJS VBN VBG"), First("ADJP"), Last(NOUNS), Last("QPMONEY QP"), Last("RB RBR")],
    ),
    ("ADVP WHADVP PRT", &[Last("RB RBR RBS WRB RP"), First("ADVP"), Last("IN JJ JJR JJS"), Last(NOUNS)]),
    ("CONJP", &[First("CC"), Last("IN RB")]),
    ("RRC", &[First("VP"), First("ADJP PP NP")]),
    ("PRN FRAG X", &[First(CLAUSES), First("VP"), First("NP"), First("PP ADJP")]),
];

/// A word, linked to its parent.
pub struct Node {
    pub form: Text,
    pub tag: Text,
    pub parent: Option<usize>,
    /// The label of the phrase that it stands in.
    pub own_phrase: Text,
    /// The label of the phrase in which it meets its parent.
    pub phrase: Text,
    /// For an auxiliary, the head of the verb phrase that it takes.
    pub verb: Option<usize>,
}

impl Node {
    pub fn is(&self, tags: &str) -> bool {
        tags.split(' ').any(|tag| tag == self.tag)
    }
}

pub fn link(tree: &Tree) -> Vec<Node> {
    let mut nodes = Vec::new();
    head_word(tree, "", &mut nodes);
    nodes
}

/// Adds the tree's words, and says which is its head.
fn head_word(tree: &Tree, above: &str, nodes: &mut Vec<Node>) -> usize {
    if let Some(form) = tree.form() {
        let (tag, own_phrase, phrase) = (tree.label.clone(), above.into(), Text::default());
        nodes.push(Node { form: form.into(), tag, parent: None, own_phrase, phrase, verb: None });
        return nodes.len() - 1;
    }
    let children = tree.children();
    let words: Vec<usize> = children.iter().map(|child| head_word(child, &tree.label, nodes)).collect();
    let head = head_child(tree, |child| nodes[words[child]].is(PUNCTUATION));
    for &word in words.iter().filter(|&&word| word != words[head]) {
        (nodes[word].parent, nodes[word].phrase) = (Some(words[head]), tree.label.clone());
    }
    if tree.is("VP SQ SINV S") && can_be_auxiliary(&children[head]) {
        let mut later = (head + 1..children.len()).take_while(|&child| !children[child].is("CC CONJP"));
        nodes[words[head]].verb = later.find(|&child| children[child].is("VP")).map(|child| words[child]);
    }
    words[head]
}

fn head_child(tree: &Tree, is_punctuation: impl Fn(usize) -> bool) -> usize {
    let children = tree.children();
    let overt = || (0..children.len()).filter(|&child| !is_punctuation(child));
    let find = |search: &Search| match *search {
        First(labels) => overt().find(|&child| children[child].is(labels)),
        Last(labels) => overt().rfind(|&child| children[child].is(labels)),
    };
    let searches = HEADS.iter().find(|row| tree.is(row.0)).map_or(&[][..], |row| row.1);
    let found = match &*tree.label {
        "NPR" => Some(children.len() - 1),
        _ => searches.iter().find_map(find),
    };
    found.or_else(|| overt().next()).unwrap_or(0)
}

fn can_be_auxiliary(word: &Tree) -> bool {
    let Some(form) = word.form().map(|form| form.to_lowercase().replace('’', "'")) else { return false };
    word.is("MD TO") || word.is(VERBS) && AUXILIARIES.split_whitespace().any(|known| known == form)
}
