//! Rules for DEPS and the enhanced graph.

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use super::labels::is_lowercase;
use super::{Checker, Rule, quoted};
use crate::conll::deps::{self, NodeId};
use crate::conll::labels::is_universal_relation;
use crate::conll::{Cell, Column, Row, RowKind, Sentence, WordId, universal};

/// What a sentence has in DEPS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Graph {
    Absent,
    CopyOfTree,
    Enhanced,
}

impl Graph {
    pub fn of(sentence: &Sentence) -> Option<Self> {
        let mut graph = Self::Absent;
        for (_, row) in graph_nodes(sentence) {
            let basic = sentence.value(row, Column::Head).zip(sentence.value(row, Column::Deprel));
            match sentence.value(row, Column::Deps) {
                Some(deps) if deps.split_once(':') != basic => return Some(Self::Enhanced),
                None if row.word().is_some() => {}
                _ => graph = Self::CopyOfTree,
            }
        }
        (sentence.is_readable() && sentence.words().iter().all(|word| word.head.is_some())).then_some(graph)
    }
}

/// The two ways to show an elided predicate in the enhanced graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ellipsis {
    EmptyNode,
    Orphan,
}

impl Ellipsis {
    pub fn all(sentence: &Sentence) -> impl Iterator<Item = (Self, Cell<'_>)> {
        let may_have_orphan = sentence.source().contains(":orphan");
        graph_nodes(sentence).flat_map(move |(id, row)| {
            let node = (id.number > 0).then(|| sentence.cell_in(row, Column::Id)).flatten();
            let is_orphan = |edge: &str| edge.split(':').nth(1) == Some("orphan");
            let deps = may_have_orphan.then(|| sentence.cell_in(row, Column::Deps)).flatten();
            let orphan = deps.filter(|deps| deps.text.split('|').any(is_orphan));
            node.map(|cell| (Self::EmptyNode, cell))
                .into_iter()
                .chain(orphan.map(|cell| (Self::Orphan, cell)))
        })
    }
}

/// The words and empty nodes.
fn graph_nodes(sentence: &Sentence) -> impl Iterator<Item = (NodeId, &Row)> {
    sentence.nodes().filter_map(|row| match row.kind {
        RowKind::Word(word) => Some((word.into(), row)),
        RowKind::EmptyNode { after, number } => Some((NodeId { word: after, number }, row)),
        _ => None,
    })
}

/// A relation, then in this order any of a subtype, a marker in any script, and a case.
fn is_well_formed(relation: &str) -> bool {
    if is_lowercase(relation) {
        return true;
    }
    let is_letter = |c: char| {
        use GeneralCategory::*;
        c.is_ascii_lowercase()
            || matches!(c.general_category(), LowercaseLetter | ModifierLetter | OtherLetter)
            || c.general_category_group() == GeneralCategoryGroup::Mark
    };
    let is_marker = |part: &str| part.split('_').all(|word| !word.is_empty() && word.chars().all(is_letter));
    let mut parts = relation.split(':').peekable();
    let has_base = parts.next().is_some_and(is_lowercase);
    parts.next_if(|part| is_lowercase(part));
    parts.next_if(|part| is_marker(part));
    parts.next_if(|part| is_lowercase(part));
    has_base && parts.next().is_none()
}

impl Checker<'_> {
    pub(super) fn enhanced(&mut self) {
        // The IDs are sound, so these are sorted.
        let nodes: Vec<(NodeId, &Row)> = graph_nodes(self.sentence).collect();
        let (mut arcs, mut edges, mut is_sound) = (Vec::new(), Vec::new(), true);
        for (index, &(id, row)) in nodes.iter().enumerate() {
            let Some(cell) = self.sentence.value(row, Column::Deps) else { continue };
            edges.clear();
            for item in cell.split('|') {
                match read_edge(item, id, &nodes) {
                    Ok((head, relation)) => edges.push((head, relation)),
                    Err((rule, message)) => {
                        is_sound = false;
                        self.report(rule, row, Column::Deps, message);
                        edges.clear();
                        break;
                    }
                }
            }
            self.edges(row, &edges);
            arcs.extend(edges.iter().map(|&(head, _)| (head, index + 1)));
        }
        let has_graph = !arcs.is_empty() || nodes.len() > self.sentence.words().len();
        if has_graph && is_sound && self.sentence.words().iter().all(|word| word.head.is_some()) {
            self.connectedness(&nodes, arcs);
        }
    }

    /// `edges` are a row's, with each head as its place among the nodes.
    fn edges(&mut self, row: &Row, edges: &[(usize, &str)]) {
        for &(head, relation) in edges {
            let (rule, wrong) = if !is_well_formed(relation) {
                (Rule::InvalidEdeprel, "is not a relation in small letters, such as obl:in_front_of")
            } else if !is_universal_relation(relation) && universal(relation) != "ref" {
                (Rule::UnknownEudeprel, "is not a universal relation or a subtype of one")
            } else if head == 0 && universal(relation) != "root" {
                (Rule::EnhancedZeroIsNotRoot, "comes from 0, so it must be root")
            } else if head != 0 && universal(relation) == "root" {
                (Rule::EnhancedRootIsNotZero, "must come from 0")
            } else {
                continue;
            };
            self.report(rule, row, Column::Deps, format!("In DEPS, {} {wrong}", quoted(relation)));
            break;
        }
        let (rule, message) = if !edges.is_sorted_by_key(|&(head, _)| head) {
            (Rule::UnsortedDeps, "DEPS is not sorted by head")
        } else if !edges.is_sorted() {
            (Rule::UnsortedDeps2, "In DEPS, edges from the same head are not sorted by relation")
        } else if edges.windows(2).any(|pair| pair[0] == pair[1]) {
            (Rule::RepeatedDeps, "DEPS has the same edge twice")
        } else {
            return;
        };
        let tidy = self.sentence.value(row, Column::Deps).and_then(deps::parse).map(deps::write);
        let edit = tidy.and_then(|tidy| self.write(row, Column::Deps, &tidy));
        self.report(rule, row, Column::Deps, message).safe_fix("Sort the edges and drop repeats", edit);
    }

    fn connectedness(&mut self, nodes: &[(NodeId, &Row)], mut arcs: Vec<(usize, usize)>) {
        arcs.sort_unstable();
        let (mut is_reached, mut stack) = (vec![false; nodes.len() + 1], vec![0]);
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                let below = arcs[arcs.partition_point(|&(head, _)| head < node)..].iter();
                stack.extend(below.take_while(|&&(head, _)| head == node).map(|&(_, dependent)| dependent));
            }
        }
        let lost = || {
            nodes.iter().zip(&is_reached[1..]).filter(|(_, is_reached)| !**is_reached).map(|(node, _)| node)
        };
        let has_no_edge = |(_, row): &&(NodeId, &Row)| self.sentence.value(row, Column::Deps).is_none();
        if let Some(&(_, row)) = lost().find(has_no_edge).or_else(|| lost().next()) {
            let name = quoted(self.sentence.value(row, Column::Form).unwrap_or("_"));
            let others = match lost().count() - 1 {
                0 => String::new(),
                count => format!(" or to {count} more of the nodes"),
            };
            let message = format!("No path in DEPS leads from the root to {name}{others}");
            self.report(Rule::UnconnectedEgraph, row, Column::Deps, message);
        }
    }
}

/// An edge's relation, and its head as a place among `nodes` from 1, the root being 0.
fn read_edge<'a>(
    item: &'a str,
    own: NodeId,
    nodes: &[(NodeId, &Row)],
) -> Result<(usize, &'a str), (Rule, String)> {
    let fault = |rule, wrong: &str| (rule, format!("In DEPS, {} {wrong}", quoted(item)));
    let (head, relation) =
        item.split_once(':').ok_or_else(|| fault(Rule::InvalidDeps, "is not a pair such as 4:nsubj"))?;
    let head = NodeId::parse(head)
        .ok_or_else(|| fault(Rule::InvalidEhead, "does not start with an ID such as 3 or 3.1"))?;
    if head == own {
        return Err(fault(Rule::DepsSelfLoop, "attaches the node to itself"));
    } else if head == WordId::ROOT.into() {
        return Ok((0, relation));
    }
    let place = nodes.binary_search_by_key(&head, |&(id, _)| id);
    place
        .map(|place| (place + 1, relation))
        .map_err(|_| fault(Rule::UnknownEhead, "names a node that the sentence lacks"))
}
