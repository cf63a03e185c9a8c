//! DEPS that has not followed a head or a relation that was typed over.

use super::{Checker, Rule};
use crate::conll::{Column, RowKind, WordId, deps, universal};

impl Checker<'_> {
    /// An enhanced graph departs from the tree on purpose around elided words, relative pronouns and coordination.
    pub(super) fn stale_edges(&mut self) {
        let sentence = self.sentence;
        let cell = |word: WordId| sentence.value(sentence.row(word)?, Column::Deps);
        let before = self.faults.len();
        for (id, word) in self.words() {
            let (Some(written), Some(head), Some(relation)) = (cell(id), word.head, word.deprel.as_deref())
            else {
                continue;
            };
            let is_mirror = |edge: &str| {
                let parts = edge.split_once(':');
                parts.is_some_and(|(own, label)| {
                    own.parse() == Ok(head.0) && universal(label) == universal(relation)
                })
            };
            if written.split('|').any(is_mirror) {
                continue;
            }
            let Some(mut edges) = deps::parse(written) else { continue };
            let is_relative = |word| cell(word).is_some_and(|cell| cell.contains(":ref"));
            let has_ellipsis =
                sentence.rows().iter().any(|row| matches!(row.kind, RowKind::EmptyNode { .. }));
            let [edge] = &mut edges[..] else { continue };
            let is_blamed = self.faults.iter().any(|fault| fault.line == self.row(id).line);
            if is_blamed || edge.head.word.position() > sentence.words().len() {
                continue;
            }
            let is_conjunct = |word: WordId| self.relation(word) == Some("conj");
            let is_own_way = [id, head, edge.head.word]
                .into_iter()
                .any(|word| is_relative(word) || word != id && is_conjunct(word) && is_conjunct(id));
            let [same_head, same_relation] =
                [edge.head == head.into(), universal(&edge.relation) == universal(relation)];
            if has_ellipsis || is_own_way || head == id {
                continue;
            } else if !same_head && !same_relation {
                // The graph has another analysis, and its other departures follow from that.
                return self.faults.truncate(before);
            }
            let message = match same_head {
                true => {
                    format!("{} is {relation}, but DEPS still has it as {}", self.name(id), edge.relation)
                }
                false => format!(
                    "{} has the head {head}, but DEPS still has it under {}",
                    self.name(id),
                    edge.head
                ),
            };
            edge.head = head.into();
            if same_head {
                edge.relation = relation.into();
            }
            let new = deps::write(edges);
            let edit = self.write(self.row(id), Column::Deps, &new);
            self.report(Rule::StaleDeps, self.row(id), Column::Deps, message)
                .fix(format!("Make DEPS follow: {new}"), edit);
        }
    }
}
