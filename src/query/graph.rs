//! A sentence as Grew sees it: nodes with features, and labelled edges.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::is_nfc;

use super::features::{self, FeatsNames, Feature};
use crate::conll::{Column, Row, RowKind, Sentence, Text, composed, items};

/// The node from which the root's edge leaves.
pub const ANCHOR: usize = 0;
const ENHANCED: &str = "E:";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layer {
    #[default]
    Basic,
    /// With the edges of DEPS and the empty nodes too.
    Enhanced,
}

/// A part of an edge's label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Whole,
    Relation,
    Subtype,
    Enhanced,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub dependent: usize,
    pub head: usize,
    /// As a request writes it.
    pub label: Text,
}

impl Edge {
    pub fn is_basic(&self) -> bool {
        !self.label.starts_with(ENHANCED)
    }

    pub fn part(&self, part: Part) -> Option<&str> {
        let parts = || {
            let bare = self.label.strip_prefix(ENHANCED).unwrap_or(&self.label);
            bare.split_once(':').unwrap_or((bare, ""))
        };
        let text = match part {
            Part::Whole => &self.label,
            Part::Relation => parts().0,
            Part::Subtype => parts().1,
            Part::Enhanced => ["yes", ""][usize::from(self.is_basic())],
        };
        Some(text).filter(|text| !text.is_empty())
    }

    /// The positions of its earlier and its later end.
    pub fn span(&self) -> (usize, usize) {
        (self.head.min(self.dependent), self.head.max(self.dependent))
    }

    pub fn crosses(&self, other: &Self) -> bool {
        let ((a, b), (c, d)) = (self.span(), other.span());
        a < c && c < b && b < d || c < a && a < d && d < b
    }
}

#[derive(Clone, Default)]
struct Node<'a> {
    row: Option<&'a Row>,
    /// Those of `COLUMNS`, with `_` for none.
    cells: [Cow<'a, str>; 6],
    /// The multiword token's form, or `_` in its later words.
    token: Option<&'a str>,
}

const COLUMNS: [Column; 6] =
    [Column::Form, Column::Lemma, Column::Upos, Column::Xpos, Column::Feats, Column::Misc];

fn place(column: Column) -> usize {
    if column == Column::Misc { 5 } else { column as usize - 1 }
}

/// Nodes are known by their positions.
#[derive(Clone)]
pub struct Graph<'a> {
    sentence: &'a Sentence,
    names: &'a FeatsNames,
    nodes: Vec<Node<'a>>,
    /// In order and without repeats.
    edges: Vec<Edge>,
    /// For each node and one more, where the edges that enter it start.
    starts: Vec<usize>,
}

impl<'a> Graph<'a> {
    /// `None` unless the sentence is readable.
    pub fn new(sentence: &'a Sentence, layer: Layer, names: &'a FeatsNames) -> Option<Self> {
        let words = Some(sentence.words()).filter(|_| sentence.is_readable())?;
        let cell =
            |row, column| match sentence.cell_in(row, column).map_or("_", |cell| cell.text.trim_ascii()) {
                "" => Cow::Borrowed("_"),
                text if text.is_ascii() || is_nfc(text) => Cow::Borrowed(text),
                text => Cow::Owned(composed(text).into()),
            };
        let (mut nodes, mut positions) =
            (Vec::with_capacity(words.len() + 1), Vec::with_capacity(words.len() + 1));
        nodes.push(Node::default());
        positions.push(ANCHOR);
        for row in sentence.rows() {
            let cells = match row.kind {
                RowKind::Word(_) => {
                    let word = &words[positions.len() - 1];
                    positions.push(nodes.len());
                    let own = |column| Cow::Borrowed(word.get(column).unwrap_or("_"));
                    COLUMNS.map(|column| if column == Column::Misc { cell(row, column) } else { own(column) })
                }
                RowKind::EmptyNode { .. } if layer == Layer::Enhanced => {
                    COLUMNS.map(|column| cell(row, column))
                }
                _ => continue,
            };
            nodes.push(Node { row: Some(row), cells, token: None });
        }
        for token in sentence.tokens().iter().filter(|token| token.words.len() > 1) {
            for index in token.words.clone() {
                nodes[positions[index + 1]].token =
                    Some(if index == token.words.start { &token.form } else { "_" });
            }
        }
        let basic = words.iter().zip(&positions[1..]).filter_map(|(word, &dependent)| {
            let label = word.deprel.clone().unwrap_or(Text::const_new("_"));
            Some(Edge { dependent, head: positions[word.head?.position()], label })
        });
        let mut edges: Vec<Edge> = basic.collect();
        let mut graph = Self { sentence, names, nodes, edges: Vec::new(), starts: Vec::new() };
        if layer == Layer::Enhanced {
            edges.extend(graph.enhanced_edges(&positions));
        }
        graph.set_edges(edges);
        Some(graph)
    }

    fn enhanced_edges(&self, positions: &[usize]) -> Vec<Edge> {
        let find = |id: &str| match id.parse::<usize>() {
            Ok(word) => positions.get(word).copied(),
            Err(_) => self.nodes().find(|&node| self.is_empty_node(node) && self.id(node) == id),
        };
        let mut edges = Vec::new();
        for (dependent, row) in self.nodes().filter_map(|node| Some((node, self.row(node)?))) {
            for (head, relation) in self.sentence.edges(row) {
                let label = Text::from(ENHANCED) + &composed(&relation);
                edges.extend(find(&head).map(|head| Edge { dependent, head, label }));
            }
        }
        edges
    }

    pub(super) fn set_edges(&mut self, mut edges: Vec<Edge>) {
        edges.sort_unstable();
        edges.dedup();
        let mut next = 0;
        let start = |node| {
            next += edges[next..].iter().take_while(|edge| edge.dependent < node).count();
            next
        };
        self.starts = (0..=self.nodes.len()).map(start).collect();
        self.edges = edges;
    }

    pub fn sentence(&self) -> &'a Sentence {
        self.sentence
    }

    pub(super) fn nodes(&self) -> Range<usize> {
        0..self.nodes.len()
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The indices of the edges that enter a node.
    pub(super) fn entering(&self, node: usize) -> Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }

    /// The anchor has none.
    pub fn row(&self, node: usize) -> Option<&'a Row> {
        self.nodes[node].row
    }

    fn is_empty_node(&self, node: usize) -> bool {
        self.row(node).is_some_and(|row| row.word().is_none())
    }

    /// As in the column ID.
    pub fn id(&self, node: usize) -> String {
        match self.row(node).map(|row| row.kind) {
            Some(RowKind::Word(word)) => word.to_string(),
            Some(RowKind::EmptyNode { after, number }) => format!("{after}.{number}"),
            _ => "0".to_owned(),
        }
    }

    pub fn form(&self, node: usize) -> &str {
        if node == ANCHOR { "__0__" } else { self.cell(node, Column::Form) }
    }

    /// FORM, LEMMA, UPOS, XPOS, FEATS or MISC.
    pub(super) fn cell(&self, node: usize, column: Column) -> &str {
        &self.nodes[node].cells[place(column)]
    }

    pub(super) fn set_cell(&mut self, node: usize, column: Column, value: String) {
        self.nodes[node].cells[place(column)] = value.into();
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.edges == other.edges && self.nodes.iter().zip(&other.nodes).all(|(a, b)| a.cells == b.cells)
    }

    pub(super) fn is_feats_name(&self, name: &str) -> bool {
        self.names.has(name)
    }

    pub(super) fn feature(&self, node: usize, feature: &Feature) -> Option<&str> {
        if node == ANCHOR {
            return (*feature == Feature::Form).then(|| self.form(node));
        }
        let cell = |column| Some(self.cell(node, column)).filter(|&text| text != "_");
        let is_raw = || items::each(self.cell(node, Column::Misc)).any(|item| !item.contains('='));
        let in_misc = |name: &str| features::value(self.cell(node, Column::Misc), name).filter(|_| !is_raw());
        let form = || cell(Column::Form).unwrap_or("UNDERSCORE");
        match feature {
            Feature::Form => Some(self.form(node)),
            Feature::Lemma => cell(Column::Lemma),
            Feature::Upos => cell(Column::Upos),
            Feature::Xpos => cell(Column::Xpos),
            Feature::TextForm if self.is_empty_node(node) => Some("_"),
            Feature::TextForm => self.nodes[node].token.or(Some(form())),
            Feature::WordForm if self.is_empty_node(node) => Some("__EMPTY__"),
            Feature::WordForm => in_misc("wordform").or(Some(form())),
            Feature::RawMisc => cell(Column::Misc).filter(|_| is_raw()),
            Feature::Named(name) => features::value(self.cell(node, Column::Feats), name)
                .or_else(|| in_misc(name).filter(|_| !self.is_feats_name(name))),
            Feature::InMisc(name) => in_misc(name).filter(|_| self.is_feats_name(name)),
        }
    }

    /// The value of a comment `# key = value`.
    pub(super) fn metadata(&self, key: &str) -> Option<Text> {
        let has_value = |row: &Row| self.sentence.source()[row.span.range()].contains('=');
        let mut comments = self.sentence.comments();
        comments.find(|&(row, name, _)| name == key && has_value(row)).map(|(.., value)| composed(value))
    }
}
