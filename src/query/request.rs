//! A request, and its matches in a sentence.

use std::ops::ControlFlow;

use super::graph::{ANCHOR, Edge, Graph};
use super::matching::{Budget, Explosion};
use super::pattern::Names;
use super::plan::Plan;
use super::testing::Bound;
use crate::conll::Text;

/// Keeping a match costs as much of the budget as so many steps, which bounds the memory.
const COST_OF_KEEPING: usize = 50;

#[derive(Clone, Debug)]
pub struct Request {
    pub(super) names: Names,
    pub(super) pattern: Plan,
    /// Each `with`, and with `false` each `without`.
    pub(super) filters: Vec<(Plan, bool)>,
    /// The names in FEATS or MISC that it speaks of.
    pub(super) features: Vec<Text>,
}

/// A node of the graph for each node of the pattern, and an edge for each of its edge clauses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match {
    pub nodes: Vec<usize>,
    pub edges: Vec<usize>,
}

impl Match {
    pub(super) fn bound<'b>(&'b self, graph: &'b Graph) -> Bound<'b> {
        Bound { graph, nodes: &self.nodes, edges: &self.edges }
    }

    /// Its words and empty nodes, each once, in the sentence's order.
    pub fn positions(&self) -> Vec<usize> {
        let mut positions: Vec<usize> = self.nodes.iter().copied().filter(|&node| node != ANCHOR).collect();
        positions.sort_unstable();
        positions.dedup();
        positions
    }

    pub fn arcs<'g>(&self, graph: &'g Graph) -> impl Iterator<Item = &'g Edge> {
        self.edges.iter().map(|&edge| &graph.edges()[edge])
    }

    /// The node that the match is shown at: the dependent of its first edge, or else its first word.
    pub fn focus(&self, graph: &Graph) -> Option<usize> {
        let dependents = self.arcs(graph).map(|edge| edge.dependent);
        dependents.chain(self.nodes.iter().copied()).find(|&node| node != ANCHOR)
    }
}

impl Request {
    pub fn node_names(&self) -> &[String] {
        &self.names.nodes
    }

    /// A clause that names no edge has an empty name.
    pub fn edge_names(&self) -> &[String] {
        &self.names.edges
    }

    pub fn features(&self) -> &[Text] {
        &self.features
    }

    fn for_each(
        &self,
        graph: &Graph,
        budget: &Budget,
        mut found: impl FnMut(Bound) -> Result<(), Explosion>,
    ) -> Result<(), Explosion> {
        let mut filter = |bound: Bound| {
            for (plan, is_wanted) in &self.filters {
                if plan.extends(bound, budget)? != *is_wanted {
                    return Ok(ControlFlow::Continue(()));
                }
            }
            found(bound).map(ControlFlow::Continue)
        };
        self.pattern.run(Bound { graph, nodes: &[], edges: &[] }, budget, &mut filter).map(drop)
    }

    pub fn count(&self, graph: &Graph, budget: &Budget) -> Result<usize, Explosion> {
        let mut count = 0;
        self.for_each(graph, budget, |_| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }

    /// The earliest in the sentence comes first.
    pub fn matches(&self, graph: &Graph, budget: &Budget) -> Result<Vec<Match>, Explosion> {
        let mut matches = Vec::new();
        self.for_each(graph, budget, |bound| {
            matches.push(Match { nodes: bound.nodes.to_vec(), edges: bound.edges.to_vec() });
            budget.spend(COST_OF_KEEPING)
        })?;
        matches.sort_by_cached_key(|found| (found.positions(), found.nodes.clone()));
        Ok(matches)
    }
}
