//! The keys that sort matches into groups.

use super::graph::Graph;
use super::matching::{Budget, Explosion};
use super::pattern::Term;
use super::plan::Plan;
use super::request::Match;
use crate::conll::Text;

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Value(Term),
    /// Nodes, with their names.
    Order(Vec<(usize, String)>),
    /// From one node to another, and whether the other direction counts too.
    Link(usize, usize, bool),
    Whether(Plan),
}

#[derive(Clone, Debug)]
pub struct Key {
    pub(super) kind: Kind,
    pub(super) features: Vec<Text>,
}

impl Key {
    /// The names in FEATS or MISC that it speaks of.
    pub fn features(&self) -> &[Text] {
        &self.features
    }

    pub fn group(&self, graph: &Graph, found: &Match, budget: &Budget) -> Result<String, Explosion> {
        Ok(match &self.kind {
            Kind::Value(term) => {
                found.bound(graph).read(term).map_or("__undefined__".to_owned(), String::from)
            }
            Kind::Order(nodes) => {
                let mut nodes: Vec<_> = nodes.iter().collect();
                nodes.sort_by_key(|node| found.nodes[node.0]);
                nodes.iter().map(|node| node.1.as_str()).collect::<Vec<_>>().join(" << ")
            }
            &Kind::Link(from, to, is_mutual) => {
                let labels = |head: usize, dependent: usize, sign: &'static str| {
                    let entering = graph.edges()[graph.entering(found.nodes[dependent])].iter();
                    entering
                        .filter(move |edge| edge.head == found.nodes[head])
                        .map(move |edge| format!("{sign}{}", edge.label))
                };
                let mut all = labels(from, to, "").chain(labels(to, from, "-").filter(|_| is_mutual));
                match (all.next(), all.next()) {
                    (Some(only), None) => only,
                    (None, _) => "__none__".to_owned(),
                    _ => "__multi__".to_owned(),
                }
            }
            Kind::Whether(plan) => {
                if plan.extends(found.bound(graph), budget)? { "Yes" } else { "No" }.to_owned()
            }
        })
    }
}
