//! The universal tags and relations of Universal Dependencies, version 2.

pub const UNIVERSAL_TAGS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN", "PUNCT",
    "SCONJ", "SYM", "VERB", "X",
];

#[rustfmt::skip]
pub const UNIVERSAL_RELATIONS: [&str; 37] = [
    "acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp", "clf", "compound", "conj", "cop",
    "csubj", "dep", "det", "discourse", "dislocated", "expl", "fixed", "flat", "goeswith", "iobj", "list",
    "mark", "nmod", "nsubj", "nummod", "obj", "obl", "orphan", "parataxis", "punct", "reparandum", "root",
    "vocative", "xcomp",
];

/// A relation without its subtype: `nsubj` for `nsubj:pass`.
pub fn universal(relation: &str) -> &str {
    relation.bytes().position(|byte| byte == b':').map_or(relation, |colon| &relation[..colon])
}

pub(super) fn is_universal_tag(tag: &str) -> bool {
    UNIVERSAL_TAGS.contains(&tag)
}

/// Whether a relation is universal, or a subtype of one that is.
pub(super) fn is_universal_relation(relation: &str) -> bool {
    UNIVERSAL_RELATIONS.contains(&universal(relation))
}
