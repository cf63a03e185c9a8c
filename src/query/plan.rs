//! The order in which some clauses are tried: along edges where it can be, and each test as early as it can be.

use super::pattern::{Clauses, EdgeClause, Names, Slot, Test};

#[derive(Clone, Debug)]
pub enum Step {
    /// Tries each node.
    Node(usize),
    /// The node stands directly after a bound one, or before it.
    Beside {
        node: usize,
        bound: usize,
        offset: isize,
    },
    Edge(EdgeClause),
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub first_tests: Vec<Test>,
    /// Each with the tests that it makes possible.
    pub steps: Vec<(Step, Vec<Test>)>,
    /// For each node that it can see, whether it may share its place with another.
    pub is_free: Vec<bool>,
    pub edges: usize,
}

impl Plan {
    /// What `outer` names is bound already.
    pub fn new(Clauses { mut edges, mut tests }: Clauses, names: &Names, outer: &Names) -> Self {
        let mut bound: Vec<Slot> =
            (0..outer.nodes.len()).map(Slot::Node).chain((0..outer.edges.len()).map(Slot::Edge)).collect();
        let ready = |tests: &mut Vec<Test>, bound: &[Slot]| {
            tests.extract_if(.., |test| test.slots().iter().all(|slot| bound.contains(slot))).collect()
        };
        let (first_tests, mut steps) = (ready(&mut tests, &bound), Vec::new());
        while let Some(step) = next_step(&mut edges, &tests, &bound, names.nodes.len()) {
            match step {
                Step::Node(node) | Step::Beside { node, .. } => bound.push(Slot::Node(node)),
                Step::Edge(EdgeClause { edge, head, dependent, .. }) => {
                    bound.extend([Slot::Edge(edge), Slot::Node(head), Slot::Node(dependent)]);
                }
            }
            steps.push((step, ready(&mut tests, &bound)));
        }
        let is_free = names.nodes.iter().map(|name| name.ends_with('$')).collect();
        Self { first_tests, steps, is_free, edges: names.edges.len() }
    }
}

fn next_step(edges: &mut Vec<EdgeClause>, tests: &[Test], bound: &[Slot], nodes: usize) -> Option<Step> {
    let is_bound = |node| bound.contains(&Slot::Node(node));
    let own_tests =
        |node| tests.iter().filter(|test| test.slots().iter().all(|&slot| slot == Slot::Node(node))).count();
    let promise = |clause: &EdgeClause| {
        let tested = clause.label.len() + own_tests(clause.head) + own_tests(clause.dependent);
        (is_bound(clause.dependent), is_bound(clause.head), tested)
    };
    let beside = tests.iter().find_map(|test| match *test {
        Test::Adjacent(bound, node) if is_bound(bound) && !is_bound(node) => {
            Some(Step::Beside { node, bound, offset: 1 })
        }
        Test::Adjacent(node, bound) if is_bound(bound) && !is_bound(node) => {
            Some(Step::Beside { node, bound, offset: -1 })
        }
        _ => None,
    });
    let edge = || {
        (0..edges.len())
            .rev()
            .max_by_key(|&index| promise(&edges[index]))
            .map(|index| Step::Edge(edges.remove(index)))
    };
    let node = || {
        (0..nodes).rev().filter(|&node| !is_bound(node)).max_by_key(|&node| own_tests(node)).map(Step::Node)
    };
    beside.or_else(edge).or_else(node)
}
