//! The clauses of a pattern, and the tests on a sentence.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::cursor::Parser;
use crate::conll::quoted;
use crate::query::mistake::Parsed;
use crate::query::pattern::{Clauses, Condition, EdgeClause, Measure, Slot, Spans, Term, Test};
use crate::query::shape::Shape;

pub const EDGE: [&str; 3] = ["->", "-[", "]->"];
const ORDERS: [(&str, &[Ordering]); 6] = [
    ("=", &[Equal]),
    ("<>", &[Less, Greater]),
    ("<", &[Less]),
    ("<=", &[Less, Equal]),
    (">", &[Greater]),
    (">=", &[Greater, Equal]),
];

impl Parser {
    /// Declares the names of the clauses from `start` on, since a constraint may come before them.
    pub fn declare_from(&mut self, start: usize) -> Parsed<()> {
        let back = self.place();
        self.go_to(start);
        while !self.is_at_end() && !self.peek().is("}") {
            if self.ahead(1).is(":") && self.peek().word().is_some() {
                self.declare_edge()?;
                self.advance();
            }
            let arrow = (1..).take_while(|&count| count < 1000).find(|&count| {
                let token = self.ahead(count);
                token.is("->") || token.is("]->") || token.is(";") || token.is("}")
            });
            let arrow = arrow.unwrap_or(0);
            let is_edge = self.ahead(1).is("->") || self.ahead(1).is("-[");
            if self.ahead(1).is("[") {
                self.declare_node()?;
            } else if is_edge && !self.peek().is("*") && !self.ahead(arrow + 1).is("*") {
                self.declare_node()?;
                if self.ahead(arrow).is("->") || self.ahead(arrow).is("]->") {
                    self.go_to(self.place() + arrow + 1);
                    self.declare_node()?;
                }
            }
            while !self.is_at_clause_end() {
                self.advance();
            }
            self.eat(";");
        }
        self.go_to(back);
        Ok(())
    }

    fn declare_node(&mut self) -> Parsed<()> {
        let name = self.peek().word().filter(|_| self.known().is_none()).map(str::to_owned);
        self.names.nodes.extend(name);
        self.check_size(self.names.nodes.len())
    }

    pub fn declare_edge(&mut self) -> Parsed<()> {
        if let Some(name) = self.peek().word().filter(|_| self.known().is_some()) {
            return Err(self.mistake(format!("the name {} is taken", quoted(name))));
        }
        let name = self.word("the edge’s name")?;
        self.names.edges.push(name);
        self.check_size(self.names.edges.len())
    }

    pub fn clause(&mut self, clauses: &mut Clauses) -> Parsed<()> {
        self.check_size(clauses.edges.len() + clauses.tests.len())?;
        let second = self.ahead(1).clone();
        let test = if self.eat("!") {
            Test::Value(self.term()?, Condition::Absent)
        } else if self.eat("*") {
            let label = self.arrow(EDGE)?;
            Test::Entering(self.node()?, label)
        } else if self.peek().word().is_none() {
            return Err(self.expected("a clause, such as W [upos=VERB] or V -[obj]-> O"));
        } else if second.is("[") {
            self.node_clause()?
        } else if second.is(":") || second.is("->") || second.is("-[") {
            return self.edge_clause(clauses);
        } else if self.peek().word() == Some("global") && second.is(".") && self.known().is_none() {
            self.go_to(self.place() + 2);
            self.shape()
                .ok_or_else(|| self.expected("is_projective, is_tree, is_forest, is_cyclic or is_not_…"))?
        } else if self.is_at_term() {
            self.comparison()?
        } else {
            self.positions()?
        };
        clauses.tests.push(test);
        Ok(())
    }

    fn node_clause(&mut self) -> Parsed<Test> {
        let (node, mut lists) = (self.node()?, Vec::new());
        while lists.is_empty() || self.eat("|") {
            self.expect("[")?;
            let mut tests = Vec::new();
            while !self.eat("]") {
                tests.push(self.node_test(node)?);
                if !self.eat(",") && !self.peek().is("]") {
                    return Err(self.expected("‘,’ or ‘]’"));
                }
            }
            lists.push(tests);
        }
        Ok(Test::Either(lists))
    }

    pub fn node_test(&mut self, node: usize) -> Parsed<Test> {
        let (is_absent, feature) = (self.eat("!"), self.feature()?);
        let condition = if is_absent { Condition::Absent } else { self.condition()? };
        if self.peek().is("/") {
            return Err(self.mistake("‘/’ is not supported in a node clause; write W.ExtPos/upos = \"ADV\""));
        }
        Ok(Test::Value(Term::Feature(node, vec![feature]), condition))
    }

    fn edge_clause(&mut self, clauses: &mut Clauses) -> Parsed<()> {
        let named = self.ahead(1).is(":").then(|| self.edge()).transpose()?;
        self.eat(":");
        let (head, label) = (self.node()?, self.arrow(EDGE)?);
        if named.is_none() && self.eat("*") {
            clauses.tests.push(Test::Leaving(head, label));
            return Ok(());
        }
        let edge = named.unwrap_or(self.names.edges.len());
        self.names.edges.extend(named.is_none().then(String::new));
        clauses.edges.push(EdgeClause { edge, head, dependent: self.node()?, label });
        Ok(())
    }

    fn comparison(&mut self) -> Parsed<Test> {
        let term = self.term()?;
        if let Term::Measure(measure) = term {
            let orders = ORDERS.into_iter().find(|(symbol, _)| self.eat(symbol));
            let (_, orders) = orders.ok_or_else(|| self.expected("‘=’, ‘<>’, ‘<’, ‘<=’, ‘>’ or ‘>=’"))?;
            return Ok(Test::Compare(measure, orders, self.measure()?));
        }
        let (start, is_same) = (self.place(), self.peek().is("="));
        if (self.eat("=") || self.eat("<>")) && self.is_at_term() {
            return Ok(Test::Same(term, self.term()?, is_same));
        }
        self.go_to(start);
        Ok(Test::Value(term, self.condition()?))
    }

    fn measure(&mut self) -> Parsed<Measure> {
        let wrong = self.expected("a whole number, or __id__, length or delta");
        if !self.is_at_term() {
            return self.word("a number")?.parse().map(Measure::Number).map_err(|_| wrong);
        }
        if let Term::Measure(measure) = self.term()? { Ok(measure) } else { Err(wrong) }
    }

    /// How two nodes or edges lie.
    fn positions(&mut self) -> Parsed<Test> {
        use Slot::{Edge, Node};
        let (start, second) = (self.place(), self.ahead(1));
        let Some(symbol) =
            ["->>", "<", ">", "<<", ">>", "><", "<>"].into_iter().find(|symbol| second.is(symbol))
        else {
            self.advance();
            return Err(self.expected("‘[’, ‘->’, ‘-[’, ‘.’, ‘<’ or ‘<<’ after a name"));
        };
        let (one, (), other) = (self.slot()?, self.advance(), self.slot()?);
        let order =
            |earlier, later| Test::Compare(Measure::Position(earlier), &[Less], Measure::Position(later));
        Ok(match (one, symbol, other) {
            (Node(top), "->>", Node(node)) => Test::Dominates(top, node),
            (Node(earlier), "<", Node(later)) | (Node(later), ">", Node(earlier)) => {
                Test::Adjacent(earlier, later)
            }
            (Node(earlier), "<<", Node(later)) | (Node(later), ">>", Node(earlier)) => order(earlier, later),
            (Node(node), "<<", Edge(edge)) => Test::Under(node, edge),
            (Edge(one), "><", Edge(other)) => Test::Spans(one, Spans::Crossing, other),
            (Edge(one), "<<", Edge(other)) => Test::Spans(one, Spans::Within, other),
            (Edge(one), "<>", Edge(other)) => Test::Spans(one, Spans::Apart, other),
            _ => {
                let message =
                    "expected ‘<’, ‘<<’ or ‘->>’ between nodes, and ‘><’, ‘<<’ or ‘<>’ between edges";
                return Err(self.mistake_from(start, message));
            }
        })
    }

    fn shape(&mut self) -> Option<Test> {
        let name = self.peek().word()?.strip_prefix("is_")?;
        let (name, is_so) = name.strip_prefix("not_").map_or((name, true), |name| (name, false));
        let test = Test::Shape(Shape::from_name(name)?, is_so);
        self.advance();
        Some(test)
    }

    pub fn global(&mut self) -> Parsed<Test> {
        if let Some(shape) = self.shape() {
            return Ok(shape);
        }
        let (is_absent, key) = (self.eat("!"), self.value()?);
        if !is_absent && !self.peek().is("=") && !self.peek().is("<>") {
            let message = "expected is_projective, is_tree, is_forest, is_cyclic, is_not_…, or a comment’s key with ‘=’";
            return Err(self.mistake_from(self.place() - 1, message));
        }
        Ok(Test::Value(Term::Metadata(key), if is_absent { Condition::Absent } else { self.condition()? }))
    }
}
