//! Following a plan through one graph.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::graph::Graph;
use super::pattern::Test;
use super::plan::{Plan, Step};
use super::testing::{Bound, passes};

const UNBOUND: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the request has too many ways to match; tie its nodes together with edges, or give them more features"
)]
pub struct Explosion;

/// How many more nodes and edges may be tried in a sentence.
pub struct Budget(Cell<u32>);

impl Budget {
    /// About a tenth of a second.
    pub fn for_search() -> Self {
        Self(Cell::new(10_000_000))
    }

    /// For what runs at every keystroke.
    pub fn for_typing() -> Self {
        Self(Cell::new(1_000_000))
    }

    pub(super) fn spend(&self, steps: usize) -> Result<(), Explosion> {
        let left = self.0.get().checked_sub(steps.try_into().map_err(|_| Explosion)?);
        left.map(|left| self.0.set(left)).ok_or(Explosion)
    }
}

type Flow = Result<ControlFlow<()>, Explosion>;
const GO_ON: Flow = Ok(ControlFlow::Continue(()));

struct Search<'s> {
    graph: &'s Graph<'s>,
    plan: &'s Plan,
    budget: &'s Budget,
    nodes: Vec<usize>,
    edges: Vec<usize>,
    found: &'s mut dyn FnMut(Bound) -> Flow,
}

impl Plan {
    /// Calls `found` with each way to extend what is bound, until it breaks. Returns whether it did.
    pub fn run(
        &self,
        outer: Bound,
        budget: &Budget,
        found: &mut dyn FnMut(Bound) -> Flow,
    ) -> Result<bool, Explosion> {
        if !self.first_tests.iter().all(|test| outer.holds(test)) {
            return Ok(false);
        }
        let extended = |bound: &[usize], count| {
            bound.iter().copied().chain(std::iter::repeat(UNBOUND)).take(count).collect()
        };
        let (nodes, edges) = (extended(outer.nodes, self.is_free.len()), extended(outer.edges, self.edges));
        let mut search = Search { graph: outer.graph, plan: self, budget, nodes, edges, found };
        Ok(search.take_step(0)?.is_break())
    }

    pub fn extends(&self, outer: Bound, budget: &Budget) -> Result<bool, Explosion> {
        self.run(outer, budget, &mut |_| Ok(ControlFlow::Break(())))
    }
}

impl Search<'_> {
    fn take_step(&mut self, index: usize) -> Flow {
        let (graph, plan) = (self.graph, self.plan);
        let Some((step, tests)) = plan.steps.get(index) else {
            return (self.found)(Bound { graph, nodes: &self.nodes, edges: &self.edges });
        };
        let candidates = match *step {
            Step::Node(_) => graph.nodes(),
            Step::Beside { bound, offset, .. } => match self.nodes[bound].checked_add_signed(offset) {
                Some(node) if graph.nodes().contains(&node) => node..node + 1,
                _ => 0..0,
            },
            Step::Edge(ref clause) if self.nodes[clause.dependent] != UNBOUND => {
                graph.entering(self.nodes[clause.dependent])
            }
            Step::Edge(_) => 0..graph.edges().len(),
        };
        self.budget.spend(candidates.len())?;
        for candidate in candidates {
            let flow = match *step {
                Step::Node(node) | Step::Beside { node, .. } => {
                    self.try_with([(node, candidate); 2], tests, index)?
                }
                Step::Edge(ref clause) => {
                    let (edge, head) = (&graph.edges()[candidate], self.nodes[clause.head]);
                    if head != UNBOUND && head != edge.head || !passes(edge, &clause.label) {
                        continue;
                    }
                    self.edges[clause.edge] = candidate;
                    // Most pairs of edges fail here, before the work of binding their nodes.
                    let bound = Bound { graph, nodes: &self.nodes, edges: &self.edges };
                    if tests.iter().any(|test| matches!(test, Test::Spans(..)) && !bound.holds(test)) {
                        continue;
                    }
                    self.try_with(
                        [(clause.head, edge.head), (clause.dependent, edge.dependent)],
                        tests,
                        index,
                    )?
                }
            };
            if flow.is_break() {
                return Ok(flow);
            }
        }
        GO_ON
    }

    /// Goes on from step `index` with these names bound to these nodes.
    fn try_with(&mut self, bindings: [(usize, usize); 2], tests: &[Test], index: usize) -> Flow {
        let before = bindings.map(|(name, _)| (name, self.nodes[name]));
        let fits = bindings.into_iter().all(|(name, node)| self.bind(name, node));
        let bound = Bound { graph: self.graph, nodes: &self.nodes, edges: &self.edges };
        let flow = if fits && tests.iter().all(|test| bound.holds(test)) {
            self.take_step(index + 1)
        } else {
            GO_ON
        };
        before.into_iter().for_each(|(name, node)| self.nodes[name] = node);
        flow
    }

    fn bind(&mut self, name: usize, node: usize) -> bool {
        if self.nodes[name] != UNBOUND {
            return self.nodes[name] == node;
        }
        let is_free = &self.plan.is_free;
        let is_taken = self.nodes.iter().zip(is_free).any(|(&other, &is_free)| other == node && !is_free);
        self.nodes[name] = node;
        is_free[name] || !is_taken
    }
}
