//! Keeping the basic tree a tree, and the enhanced graph connected.

use super::draft::{Draft, Key, Kind, ROOT};
use super::{Outcome, refuse};
use crate::conll::{Column, Text, deps, universal};

impl Draft<'_> {
    pub fn refuse_cycles(&self) -> Outcome<()> {
        let mut reached_from = vec![None; self.items.len()];
        for start in self.words() {
            let mut next = Some(start);
            while let Some(word) = next.filter(|word| reached_from[word.0].is_none()) {
                reached_from[word.0] = Some(start);
                next = self[word].head;
            }
            if let Some(word) = next.filter(|word| reached_from[word.0] == Some(start)) {
                return refuse(format!("{} is in a cycle of heads; mend that first", self.name(word)));
            }
        }
        Ok(())
    }

    /// A word's head, its head's head and so on, without the root.
    pub fn ancestors(&self, word: Key) -> impl Iterator<Item = Key> {
        std::iter::successors(self[word].head, |&above| self[above].head).take_while(|&above| above != ROOT)
    }

    pub fn relation(&self, word: Key) -> &str {
        self.get(word, Column::Deprel)
    }

    /// Whether UD keeps dependents away from this word.
    pub fn is_function_word(&self, word: Key) -> bool {
        let relation = universal(self.relation(word));
        matches!(
            relation,
            "punct" | "case" | "mark" | "cc" | "aux" | "cop" | "det" | "clf" | "fixed" | "goeswith"
        )
    }

    /// Which of a word's enhanced edges mirrors its basic one.
    pub fn mirror(&self, word: Key) -> Option<usize> {
        let edges = self[word]
            .deps
            .iter()
            .map(|(head, relation)| (Some(*head) == self[word].head, relation.as_str()));
        deps::mirror(edges, self.relation(word))
    }

    /// Gives a word a new head, and perhaps a new relation. The enhanced edge that mirrors it follows.
    pub fn attach(&mut self, word: Key, head: Key, relation: Option<&str>) {
        if let Some(mirror) = self.mirror(word) {
            let edge = &mut self[word].deps[mirror];
            *edge = (head, relation.filter(|&relation| relation != "_").map_or(edge.1.clone(), Text::from));
        }
        self[word].head = Some(head);
        if let Some(relation) = relation {
            self.set(word, Column::Deprel, relation);
        }
    }

    /// Annotates a new word as far as `neighbour` is, with the labels that say least.
    pub fn attach_new(&mut self, word: Key, neighbour: Key) {
        if self.get(neighbour, Column::Upos) != "_" {
            self.set(word, Column::Upos, "X");
        }
        if self.relation(neighbour) != "_" {
            self.set(word, Column::Deprel, "dep");
        }
        if self[neighbour].head.is_some() {
            let mut hosts = std::iter::once(neighbour).chain(self.ancestors(neighbour));
            let head = hosts.find(|&host| !self.is_function_word(host)).unwrap_or(neighbour);
            drop(hosts);
            self[word].head = Some(head);
            if !self[neighbour].deps.is_empty() {
                self[word].deps = vec![(head, "dep".into())];
            }
        }
    }

    /// Makes one of `orphans` a root: a content word if there is one, and the one with most below it.
    pub fn promote(&mut self, orphans: &[Key], relation: &str) -> Option<Key> {
        let mut sizes = vec![0; self.items.len()];
        for word in self.words() {
            self.ancestors(word).for_each(|above| sizes[above.0] += 1);
        }
        let rank =
            |&word: &Key| (self.relation(word) != "punct", !self.is_function_word(word), sizes[word.0]);
        let root = orphans.iter().copied().rev().max_by_key(rank)?;
        self.attach(root, ROOT, Some(relation));
        Some(root)
    }

    /// Hands all that depends on `old`, in the tree and in the graph, to `new`.
    pub fn redirect(&mut self, old: Key, new: Key) {
        for key in self.order.clone() {
            let item = &mut self[key];
            if item.head == Some(old) {
                item.head = Some(new);
            }
            item.deps.retain(|&(head, _)| head != old || key != new);
            item.deps.iter_mut().filter(|(head, _)| *head == old).for_each(|(head, _)| *head = new);
        }
    }

    /// The words and empty nodes that the enhanced graph does not reach from the root.
    pub fn unreached(&self) -> Vec<Key> {
        let mut below = vec![Vec::new(); self.items.len()];
        for &key in &self.order {
            self[key].deps.iter().for_each(|(head, _)| below[head.0].push(key));
        }
        let (mut is_reached, mut stack) = (vec![false; self.items.len()], vec![ROOT]);
        while let Some(key) = stack.pop() {
            is_reached[key.0] = true;
            stack.append(&mut below[key.0]);
        }
        let is_lost = |key: &Key| matches!(self[*key].kind, Kind::Word | Kind::Empty) && !is_reached[key.0];
        self.order.iter().copied().filter(is_lost).collect()
    }

    /// Joins on again whatever part of the enhanced graph an operation has cut off.
    pub fn reconnect(&mut self) {
        while let Some((node, head, relation)) = self.was_connected.then(|| self.missing_edge()).flatten() {
            self[node].deps.push((head, relation));
        }
    }

    fn missing_edge(&self) -> Option<(Key, Key, Text)> {
        let lost = self.unreached();
        let is_lost = |key: &Key| lost.contains(key);
        // An empty node that has lost its head comes first, since the words around it may hang from it.
        let is_loose = |node: &Key| self[*node].kind == Kind::Empty && self[*node].deps.is_empty();
        let is_highest = |word: &Key| self[*word].head.is_some_and(|head| !is_lost(&head));
        let find = |test: &dyn Fn(&Key) -> bool| lost.iter().copied().find(test);
        let node = find(&is_loose).or_else(|| find(&is_highest)).or(lost.first().copied())?;
        if let Some(head) = self[node].head.filter(|head| !is_lost(head)) {
            let relation = Some(self.relation(node)).filter(|relation| !matches!(*relation, "_" | "orphan"));
            return Some((node, head, relation.unwrap_or("dep").into()));
        }
        let part = self.parts().into_iter().find(|part| part.contains(&node))?;
        Some(match part.iter().find(|word| self[**word].head == Some(ROOT) && !is_lost(word)) {
            Some(&root) => (node, root, "dep".into()),
            None => (node, ROOT, "root".into()),
        })
    }
}
