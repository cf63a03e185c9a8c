//! From a sentence to a draft.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Item, Key, Kind, ROOT};
use super::{Outcome, refuse};
use crate::conll::row::Shape;
use crate::conll::{Column, Row, RowKind, Sentence, deps};

/// The rows that have each ID, as written.
type Ids = FxHashMap<String, Vec<Key>>;

impl<'a> Draft<'a> {
    /// A sentence whose numbering and tree are sound, though it may have gaps.
    pub fn of(sentence: &'a Sentence) -> Outcome<Self> {
        if !sentence.is_readable() {
            return refuse("Some of this sentence’s rows or IDs cannot be read; mend or renumber them first");
        }
        let draft = Self::load(sentence, sentence.rows().len())?;
        draft.refuse_cycles()?;
        Ok(draft)
    }

    /// Follows IDs as they are written. The rows from `boundary` on are a second sentence.
    pub fn load(sentence: &'a Sentence, boundary: usize) -> Outcome<Self> {
        if sentence.dialect().is_indexed() || sentence.rows().iter().any(|row| row.kind == RowKind::Filler) {
            return refuse(
                "New rows could not be saved as this file’s are; run `treebank-ls check --fix` on it first",
            );
        }
        let mut items = vec![Item::default()];
        for row in sentence.rows() {
            let cells = sentence.cells(row).map(|cell| cell.text.to_owned()).collect();
            let kind = kind(sentence, row)?;
            let sources =
                matches!(kind, Kind::Word | Kind::Empty).then_some(Self::key(row.line)).into_iter().collect();
            items.push(Item { kind, origin: Some(row.line), cells, sources, ..Item::default() });
        }
        let order: Vec<Key> = (1..items.len()).map(Key).collect();
        let mut draft = Self {
            sentence,
            items,
            order: order.clone(),
            was_connected: false,
            spelled: Vec::new(),
            was_aligned: true,
            layers: Vec::new(),
        };
        let (first, second) = order.split_at(boundary);
        let parts: Vec<Vec<Key>> =
            [first, second].into_iter().filter(|part| !part.is_empty()).map(<[Key]>::to_vec).collect();
        for part in &parts {
            let ids = draft.ids(part);
            draft.link_tokens(part, &ids)?;
            draft.link_nodes(part, &ids)?;
            draft.read_gaps(part);
            draft.spelled.push(draft.spell(part));
        }
        draft.read_layers(&parts);
        draft.was_connected = draft.unreached().is_empty();
        Ok(draft)
    }

    fn ids(&self, part: &[Key]) -> Ids {
        let mut ids = Ids::from_iter([("0".to_owned(), vec![ROOT])]);
        let nodes = part.iter().filter(|&&key| matches!(self[key].kind, Kind::Word | Kind::Empty));
        for (index, &key) in nodes.enumerate() {
            let id = match self.dialect().has(Column::Id) {
                true => self.get(key, Column::Id).to_owned(),
                false => (index + 1).to_string(),
            };
            if id != "0" {
                ids.entry(id).or_default().push(key);
            }
        }
        ids
    }

    fn link_tokens(&mut self, part: &[Key], ids: &Ids) -> Outcome<()> {
        let mut covered = ROOT;
        for (place, &token) in part.iter().enumerate() {
            if !matches!(self[token].kind, Kind::Token(_)) {
                continue;
            }
            let range = self.get(token, Column::Id);
            let after = |id: &str| ids.get(id)?.iter().copied().find(|key| key.0 > token.0);
            let ends = range.split_once('-').and_then(|(first, last)| after(first).zip(after(last)));
            let words =
                ends.map(|(first, last)| (first, self.words_in(&part[place..=place + last.0 - token.0])));
            let Some((_, words)) =
                words.filter(|(first, words)| words.first() == Some(first) && first.0 > covered.0)
            else {
                return refuse(format!(
                    "The range {range} of {} does not match the words after it",
                    self.name(token)
                ));
            };
            covered = words[words.len() - 1];
            self[token].kind = Kind::Token(words);
        }
        Ok(())
    }

    fn link_nodes(&mut self, part: &[Key], ids: &Ids) -> Outcome<()> {
        // Where IDs count from 0, a head 0 may be that word. A row that was typed in as 0 has no head yet.
        let has_head = |key: Key| !matches!(self.get(key, Column::Head), "_" | "");
        let zero =
            self.words_in(part).into_iter().find(|&word| self.get(word, Column::Id) == "0" && has_head(word));
        for &key in part {
            if !matches!(self[key].kind, Kind::Word | Kind::Empty) {
                continue;
            }
            let from_zero = |id: &str, relation: &str| {
                let is_root =
                    relation.eq_ignore_ascii_case("root") || id == "-1" || id == self.get(key, Column::Id);
                zero.and_then(|zero| if is_root { Some(ROOT) } else { (id == "0").then_some(zero) })
            };
            let resolve = |id: &str| match ids.get(id).map(Vec::as_slice) {
                Some(&[only]) => Ok(only),
                Some(rows) => self.older_row(part, id, rows),
                None => refuse(format!("{} is attached to {id}, but no row has that ID", self.name(key))),
            };
            let head = Some(self.get(key, Column::Head)).filter(|head| !matches!(*head, "_" | ""));
            let head = head
                .map(|head| from_zero(head, self.relation(key)).map_or_else(|| resolve(head), Ok))
                .transpose()?;
            if head.is_some_and(|head| self[head].kind == Kind::Empty) {
                return refuse(format!("The HEAD of {} is an empty node", self.name(key)));
            }
            let Some(edges) = deps::parse(self.get(key, Column::Deps)) else {
                return refuse(format!("The DEPS of {} cannot be read; mend it first", self.name(key)));
            };
            let deps = edges.into_iter().map(|edge| {
                let head = edge.head.to_string();
                Ok((from_zero(&head, &edge.relation).map_or_else(|| resolve(&head), Ok)?, edge.relation))
            });
            let deps = deps.collect::<Outcome<_>>()?;
            let mut cells = self[key].cells.clone();
            self.link_mentions(&mut cells, |id| resolve(id).ok());
            self[key] = Item { head, deps, cells, ..self[key].clone() };
        }
        if zero.is_some()
            && (self.refuse_cycles().is_err()
                || part.iter().filter(|&&key| self[key].head == Some(ROOT)).count() != 1)
        {
            return refuse(
                "The IDs count from 0, so it is unclear which heads 0 mean the first word; label the root ‘root’",
            );
        }
        Ok(())
    }

    /// Of several rows with one ID, the one that was there before the others were typed in. A new row
    /// gives itself away by having no head yet, or by being absent from the text.
    fn older_row(&self, part: &[Key], id: &str, rows: &[Key]) -> Outcome<Key> {
        let text = self.find_comment(part, "text").map(|(_, text)| text);
        let is_in_text = |row: Key| text.is_some_and(|text| has_word(text, self.form(row)));
        let has_head = |row: Key| self.get(row, Column::Head) != "_";
        for clue in [&has_head as &dyn Fn(Key) -> bool, &is_in_text] {
            if let [only] = rows.iter().copied().filter(|&row| clue(row)).take(2).collect::<Vec<_>>()[..] {
                return Ok(only);
            }
        }
        refuse(format!(
            "{} and {} both have the ID {id}, so it is unclear which of them other rows mean; give the new \
             row an unused ID, or _",
            self.name(rows[0]),
            self.name(rows[1])
        ))
    }
}

/// Whether `form` is in `text` other than as a part of a longer word.
fn has_word(text: &str, form: &str) -> bool {
    text.match_indices(form).any(|(at, _)| {
        let is_letter = |c: char| c.is_ascii_alphanumeric();
        !(form.starts_with(is_letter) && text[..at].ends_with(is_letter)
            || form.ends_with(is_letter) && text[at + form.len()..].starts_with(is_letter))
    })
}

/// Whether a row is annotated like a multiword token, and has an ID like a date: `1/2/2026`, `2-Jan`, `1.2` or `46024`.
fn is_spoiled_range(sentence: &Sentence, row: &Row, id: &str) -> bool {
    let is_bare = [Column::Upos, Column::Head, Column::Deps]
        .iter()
        .all(|&column| sentence.value(row, column).is_none());
    let numbers: Vec<&str> =
        id.split(|letter: char| !letter.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
    let next = sentence.rows().get(row.line.index() + 1).and_then(|next| sentence.value(next, Column::Id));
    let is_date = match (row.kind, &numbers[..]) {
        (_, []) => id.contains('-'),
        (RowKind::EmptyNode { .. }, &[first, ..]) => next == Some(first),
        (_, [only]) => only.len() > 4 || id.len() > only.len() + 2 || id.contains('-'),
        _ => true,
    };
    is_bare && is_date
}

fn kind(sentence: &Sentence, row: &Row) -> Outcome<Kind> {
    let id = sentence.value(row, Column::Id).unwrap_or("_");
    Ok(match row.kind {
        RowKind::ConflictMarker => return refuse("Resolve the merge conflict first"),
        _ if row.shape == Shape::Broken => {
            return refuse("A row has too few or too many cells; mend it first");
        }
        RowKind::Word(_) | RowKind::Unreadable | RowKind::EmptyNode { .. }
            if is_spoiled_range(sentence, row, id) =>
        {
            return refuse(format!("Mend the range {id} first; a spreadsheet may have made a date of it"));
        }
        RowKind::Word(_) | RowKind::Unreadable => Kind::Word,
        RowKind::MultiwordToken { .. } => Kind::Token(Vec::new()),
        // People number a word that they squeeze in as 2.5. A true empty node has no HEAD.
        RowKind::EmptyNode { .. } if sentence.value(row, Column::Head).is_some() => {
            if sentence.words().is_empty() || sentence.value(row, Column::Deps).is_some() {
                return refuse(format!("The empty node {id} has a HEAD; mend it first"));
            }
            Kind::Word
        }
        RowKind::EmptyNode { .. } => Kind::Empty,
        RowKind::Comment => Kind::Comment,
        RowKind::Blank => Kind::Blank,
        RowKind::Header | RowKind::Filler => Kind::Other,
    })
}
