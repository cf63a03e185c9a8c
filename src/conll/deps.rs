//! The DEPS column: a node's edges in the enhanced graph.

use std::fmt;

use super::labels::universal;
use super::row::number;
use super::{Text, WordId};

/// A word (`number` 0) or an empty node after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId {
    pub word: WordId,
    pub number: u32,
}

impl NodeId {
    pub fn parse(text: &str) -> Option<Self> {
        match text.split_once('.') {
            None => Some(WordId(number(text)?).into()),
            Some((word, place)) => {
                Some(Self { word: WordId(number(word)?), number: number(place).filter(|&place| place > 0)? })
            }
        }
    }
}

impl From<WordId> for NodeId {
    fn from(word: WordId) -> Self {
        Self { word, number: 0 }
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.number == 0 { write!(f, "{}", self.word) } else { write!(f, "{}.{}", self.word, self.number) }
    }
}

/// Edges sort as DEPS wants them: by head, then by relation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub head: NodeId,
    pub relation: Text,
}

/// A cell's edges, or `None` if it is malformed.
pub(super) fn parse(cell: &str) -> Option<Vec<Edge>> {
    if cell == "_" {
        return Some(Vec::new());
    }
    let edge = |item: &str| {
        let (head, relation) = item.split_once(':')?;
        Some(Edge { head: NodeId::parse(head)?, relation: relation.into() })
    };
    cell.split('|').map(edge).collect()
}

/// The cell for these edges, sorted and without repeats.
pub(super) fn write(mut edges: Vec<Edge>) -> String {
    edges.sort();
    edges.dedup();
    let items: Vec<String> = edges.iter().map(|edge| format!("{}:{}", edge.head, edge.relation)).collect();
    if items.is_empty() { "_".to_owned() } else { items.join("|") }
}

/// Which edge mirrors the basic one, given for each whether it has the basic head, and its relation.
pub(super) fn mirror<'a>(edges: impl Iterator<Item = (bool, &'a str)> + Clone, basic: &str) -> Option<usize> {
    let find = |test: &dyn Fn(&str) -> bool| {
        edges.clone().position(|(has_head, relation)| has_head && test(relation))
    };
    find(&|relation| relation == basic)
        .or_else(|| find(&|relation| basic == "_" || universal(relation) == universal(basic)))
}

/// Moves the edge that mirrors a basic edge along with it, and says whether there was one.
pub(super) fn follow(edges: &mut [Edge], old: (WordId, &str), new: (WordId, &str)) -> bool {
    let mirror = mirror(edges.iter().map(|edge| (edge.head == old.0.into(), edge.relation.as_str())), old.1);
    let Some(edge) = mirror.map(|mirror| &mut edges[mirror]) else { return false };
    edge.head = new.0.into();
    if new.1 != old.1 && new.1 != "_" {
        // The preposition in `nmod:with` belongs to the dependent, so it outlives a change to `obl`.
        let takes_marker = |relation| matches!(relation, "nmod" | "obl" | "acl" | "advcl");
        let marker = edge.relation.strip_prefix(old.1).filter(|_| takes_marker(old.1) && takes_marker(new.1));
        edge.relation = format!("{}{}", new.1, marker.unwrap_or("")).into();
    }
    true
}
