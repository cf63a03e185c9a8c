//! CorefUD's and GUM's `Entity`: mentions in brackets, with their heads counted from their starts.

use std::cmp::Reverse;

use super::{Draft, Found, Key, Layer, Outcome, Parts, Place, refuse};

const WHAT: &str = "The mention";

struct Mention {
    /// What follows its `(`. It has none if it began in an earlier sentence.
    opening: Option<String>,
    /// What stands before its `)`. It has none if it ends in a later one.
    closing: Option<String>,
    nodes: Vec<Key>,
}

struct Coreference(Vec<Mention>);

fn place() -> Place {
    Place::Misc("Entity".into())
}

/// `(a(b)c)` is `(a`, `(b)` and `c)`.
fn brackets(value: &str) -> Vec<&str> {
    let ends = value
        .char_indices()
        .filter_map(|(at, letter)| [('(', at), (')', at + 1)].into_iter().find(|end| end.0 == letter));
    let mut start = 0;
    let pieces =
        ends.map(|end| end.1).chain([value.len()]).map(|end| &value[std::mem::replace(&mut start, end)..end]);
    pieces.filter(|piece| !piece.is_empty()).collect()
}

fn entity(opening: &str) -> &str {
    opening.split('-').next().unwrap_or_default()
}

pub fn read(draft: &Draft, parts: Parts, at: &Place) -> Found {
    let mut mentions = Vec::<Mention>::new();
    for nodes in parts.iter().map(|part| draft.nodes_in(part)).filter(|_| *at == place()) {
        let mut open = Vec::<usize>::new();
        for (index, &node) in nodes.iter().enumerate() {
            open.iter().for_each(|&mention| mentions[mention].nodes.push(node));
            for bracket in brackets(draft.read(node, at).unwrap_or_default()) {
                let (inside, is_closed) =
                    bracket.strip_suffix(')').map_or((bracket, false), |inside| (inside, true));
                if let Some(opening) = inside.strip_prefix('(') {
                    open.extend((!is_closed).then_some(mentions.len()));
                    let closing = is_closed.then(|| entity(opening).to_owned());
                    mentions.push(Mention { opening: Some(opening.to_owned()), closing, nodes: vec![node] });
                    continue;
                }
                let closes = |&mention: &usize| {
                    mentions[mention].opening.as_deref().is_some_and(|own| entity(own) == entity(inside))
                };
                let closing = Some(is_closed.then(|| inside.to_owned())?);
                match open.iter().rposition(closes) {
                    Some(found) => mentions[open.remove(found)].closing = closing,
                    None => {
                        mentions.push(Mention { opening: None, closing, nodes: nodes[..=index].to_vec() })
                    }
                }
            }
        }
    }
    (!mentions.is_empty()).then(|| Box::new(Coreference(mentions)) as _)
}

impl Mention {
    /// Its opening, with its head counted among the new nodes. The fields' names stand in a file's first sentence
    /// only, so the head is taken to be the first field after the type that counts no further than the mention.
    fn opening_for(&self, new: &[Key], draft: &Draft) -> Outcome<Option<String>> {
        let Some(opening) = &self.opening else { return Ok(None) };
        let changed = || {
            refuse(format!(
                "{WHAT} {} would lose its head; change that annotation first",
                draft.old_text(&self.nodes)
            ))
        };
        if opening.split('-').next().is_some_and(|entity| entity.contains('[')) || self.closing.is_none() {
            // The head is counted over parts that are not all here.
            return if new.len() == self.nodes.len() { Ok(Some(opening.clone())) } else { changed() };
        }
        let heads = |field: &str| {
            field
                .split(',')
                .map(|head| self.nodes.get(head.parse::<usize>().ok()?.checked_sub(1)?))
                .collect::<Option<Vec<_>>>()
        };
        let mut fields: Vec<String> = opening.split('-').map(str::to_owned).collect();
        if let Some((field, heads)) =
            fields.iter_mut().skip(2).find_map(|field| heads(field).map(|heads| (field, heads)))
        {
            let number = |head: &&Key| {
                new.iter()
                    .position(|&node| draft[node].sources.contains(head))
                    .map(|index| (index + 1).to_string())
            };
            let Some(mut numbers) = heads.iter().map(number).collect::<Option<Vec<_>>>() else {
                return changed();
            };
            numbers.dedup();
            *field = numbers.join(",");
        }
        Ok(Some(fields.join("-")))
    }
}

impl Layer for Coreference {
    fn places(&self) -> Vec<Place> {
        vec![place()]
    }

    fn carry(&self, draft: &mut Draft) -> Outcome<()> {
        // At one node: the shortest closes first, the longest opens first, and a mention of one word is innermost.
        let mut all = Vec::<(Key, (u8, isize, Reverse<isize>), String)>::new();
        for (index, mention) in self.0.iter().enumerate() {
            let new = draft.stretch(&mention.nodes, WHAT)?;
            let (first, last, length, index) =
                (new[0], new[new.len() - 1], new.len() as isize, index as isize);
            match (mention.opening_for(&new, draft)?, &mention.closing) {
                (Some(opening), Some(_)) if first == last => {
                    all.push((first, (2, 0, Reverse(-index)), format!("({opening})")))
                }
                (opening, closing) => {
                    all.extend(
                        opening.map(|opening| (first, (1, -length, Reverse(-index)), format!("({opening}"))),
                    );
                    all.extend(
                        closing
                            .as_ref()
                            .map(|closing| (last, (0, length, Reverse(index)), format!("{closing})"))),
                    );
                }
            }
        }
        all.sort_by_key(|bracket| bracket.1);
        for node in draft.nodes_in(&draft.order) {
            let mut own: Vec<_> = all.iter().filter(|bracket| bracket.0 == node).collect();
            if own.iter().all(|bracket| bracket.1.0 != 1) {
                own.sort_by_key(|bracket| bracket.1.0 == 0);
            }
            let (mut old, new) = (
                brackets(draft.read(node, &place()).unwrap_or_default()),
                own.iter().map(|bracket| bracket.2.as_str()),
            );
            let mut sorted: Vec<&str> = new.clone().collect();
            old.sort_unstable();
            sorted.sort_unstable();
            if old != sorted {
                draft.write(
                    node,
                    &place(),
                    Some(&new.collect::<String>()).filter(|value| !value.is_empty()).map(String::as_str),
                );
            }
        }
        Ok(())
    }
}
