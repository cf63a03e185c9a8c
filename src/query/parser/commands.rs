//! The commands of a rule.

use super::cursor::Parser;
use crate::query::features::Feature;
use crate::query::graph::Part;
use crate::query::mistake::Parsed;
use crate::query::pattern::{Slot, Term};
use crate::query::rule::{Command, Piece, Value};

impl Parser {
    pub fn command_block(&mut self) -> Parsed<Vec<Command>> {
        self.keyword("commands", "pattern, with, without, global or commands")?;
        self.expect("{")?;
        let commands = self.commands()?;
        self.expect("}").map(|()| commands)
    }

    pub fn commands(&mut self) -> Parsed<Vec<Command>> {
        let mut commands = Vec::new();
        self.list(|parser| {
            let start = parser.place();
            let command = parser.command()?;
            let is_deleted =
                |edge| commands.iter().any(|done| matches!(done, Command::DeleteNamed(own) if *own == edge));
            if used_edges(&command).into_iter().any(is_deleted) {
                return Err(
                    parser.mistake_from(start, "this uses an edge after del_edge; delete the edge last")
                );
            }
            commands.push(command);
            Ok(())
        })?;
        Ok(commands)
    }

    fn command(&mut self) -> Parsed<Command> {
        if self.ahead(1).is(".") {
            return self.assignment(true);
        }
        self.refuse_left_out()?;
        let unknown =
            self.expected("a command, such as W.upos = NOUN, del_feat, del_edge, add_edge or shift");
        match self.word("a command")?.as_str() {
            "del_feat" => self.assignment(false),
            "del_edge" if !self.ahead(1).is("-[") && !self.ahead(1).is("->") => {
                Ok(Command::DeleteNamed(self.edge()?))
            }
            "del_edge" => {
                let (head, label) = (self.node()?, self.new_label()?);
                Ok(Command::Delete(head, self.node()?, label))
            }
            "add_edge" => self.addition(),
            name @ ("shift" | "shift_in" | "shift_out") => {
                let (from, label, to) = (self.node()?, self.arrow(["==>", "=[", "]=>"])?, self.node()?);
                Ok(Command::Shift {
                    from,
                    to,
                    label,
                    entering: name != "shift_out",
                    leaving: name != "shift_in",
                })
            }
            _ => Err(unknown),
        }
    }

    fn addition(&mut self) -> Parsed<Command> {
        let name = self.ahead(1).is(":").then(|| self.place());
        self.go_to(self.place() + 2 * usize::from(name.is_some()));
        let head = self.node()?;
        let label = if name.is_some() && self.eat("->") { Vec::new() } else { self.new_label()? };
        let (dependent, end) = (self.node()?, self.place());
        // Only now, so that its own label cannot be read from it.
        if let Some(name) = name {
            self.go_to(name);
            self.declare_edge()?;
            self.go_to(end);
        }
        Ok(Command::Add(head, dependent, label, name.is_some()))
    }

    fn assignment(&mut self, has_value: bool) -> Parsed<Command> {
        let (start, slot, ()) = (self.place(), self.slot()?, self.expect(".")?);
        let value = |parser: &mut Self| {
            has_value.then(|| parser.expect("=").and_then(|()| parser.joined())).transpose()
        };
        match slot {
            Slot::Edge(edge) => Ok(Command::SetLabel(edge, self.basic_part()?, value(self)?)),
            Slot::Node(node) => match self.feature()? {
                Feature::Form | Feature::TextForm | Feature::WordForm => {
                    Err(self.mistake_from(start, "setting form, textform or wordform is not supported"))
                }
                feature => Ok(Command::SetFeature(node, feature, value(self)?)),
            },
        }
    }

    fn basic_part(&mut self) -> Parsed<Part> {
        let refusal = self.unsupported("rewriting enhanced edges");
        Some(self.part()?).filter(|&part| part != Part::Enhanced).ok_or(refusal)
    }

    /// `-[obj]->`, or `-[1=obl, 2=e.2]->`.
    fn new_label(&mut self) -> Parsed<Vec<(Part, Value)>> {
        if !self.eat("-[") {
            return Err(self.expected("a label, as in -[obj]->"));
        }
        let mut parts = Vec::new();
        if !self.ahead(1).is("=") {
            parts.push((Part::Whole, self.joined()?));
        }
        while parts.is_empty() || self.eat(",") {
            let (part, ()) = (self.basic_part()?, self.expect("=")?);
            parts.push((part, self.joined()?));
        }
        self.expect("]->").map(|()| parts)
    }

    fn joined(&mut self) -> Parsed<Value> {
        let mut pieces = Vec::new();
        while pieces.is_empty() || self.eat("+") {
            pieces.push(if self.is_at_term() { self.reading()? } else { Piece::Literal(self.value()?) });
        }
        Ok(pieces)
    }

    fn reading(&mut self) -> Parsed<Piece> {
        let (start, term) = (self.place(), self.term()?);
        if let Term::Measure(_) = term {
            return Err(self.mistake_from(start, "a number cannot be written into a cell"));
        }
        let (spelled, mut ends) = (self.spelled_from(start).to_owned(), [None; 2]);
        if self.eat("[") {
            for (end, after) in ends.iter_mut().zip([":", "]"]) {
                if !self.peek().is(after) {
                    let wrong = self.expected("a whole number");
                    *end = Some(self.word("a whole number")?.parse().map_err(|_| wrong)?);
                }
                self.expect(after)?;
            }
        }
        Ok(Piece::Read(term, spelled, ends))
    }
}

fn used_edges(command: &Command) -> Vec<usize> {
    let read = |value: &Value| -> Vec<usize> {
        let edge = |piece: &Piece| {
            if let Piece::Read(Term::Label(edge, _), ..) = piece { Some(*edge) } else { None }
        };
        value.iter().filter_map(edge).collect()
    };
    match command {
        Command::SetFeature(_, _, value) => value.iter().flat_map(read).collect(),
        Command::SetLabel(edge, _, value) => value.iter().flat_map(read).chain([*edge]).collect(),
        Command::Delete(_, _, parts) | Command::Add(_, _, parts, _) => {
            parts.iter().flat_map(|part| read(&part.1)).collect()
        }
        Command::DeleteNamed(edge) => vec![*edge],
        Command::Shift { .. } => Vec::new(),
    }
}
