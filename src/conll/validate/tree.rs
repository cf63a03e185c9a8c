//! Rules that make the heads a tree.

use super::{Checker, Rule, quoted};
use crate::conll::row::number;
use crate::conll::{Column, WordId};

impl Checker<'_> {
    pub(super) fn gaps(&mut self) {
        let sentence = self.sentence;
        let (mut first, mut counts) =
            (None, [(Column::Upos, "tag", 0), (Column::Head, "head", 0), (Column::Deprel, "relation", 0)]);
        for (index, word) in sentence.words().iter().enumerate() {
            if word.upos.is_some() && word.head.is_some() && word.deprel.is_some() {
                continue;
            }
            let word = WordId::from_index(index);
            for (column, _, count) in counts.iter_mut().filter(|(column, ..)| sentence.is_gap(word, *column))
            {
                first.get_or_insert((word, *column));
                *count += 1;
            }
        }
        let Some((word, column)) = first else { return };
        let part = |&(_, noun, count): &(Column, &str, usize)| {
            (count > 0).then(|| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }))
        };
        let parts: Vec<String> = counts.iter().filter_map(part).collect();
        self.report(Rule::Gap, self.row(word), column, format!("Still to annotate: {}", parts.join(", ")));
    }

    /// Says whether the heads that are there could be part of a tree.
    pub(super) fn tree(&mut self) -> bool {
        let before = self.faults.len();
        self.heads();
        self.cycles();
        if self.sentence.dialect().is_conllu() {
            self.roots();
        }
        self.faults.len() == before
    }

    fn heads(&mut self) {
        let words = self.sentence.words();
        for (index, word) in words.iter().enumerate() {
            let id = WordId::from_index(index);
            if word.head.is_some_and(|head| head != id) {
                continue;
            }
            let (row, name) = (self.row(id), self.name(id));
            let Some(written) = self.sentence.value(row, Column::Head) else { continue };
            let (rule, message) = if word.head.is_some() {
                (Rule::HeadSelfLoop, format!("{name} is attached to itself"))
            } else if number(written).is_some() {
                (
                    Rule::UnknownHead,
                    format!("{name} is attached to word {written}, but the last word is {}", words.len()),
                )
            } else {
                (
                    Rule::InvalidHead,
                    format!("The head of {name} must be the ID of one word, or 0, not {}", quoted(written)),
                )
            };
            // A spreadsheet writes 3 as 03 or 3.0.
            let meant = number(written.strip_suffix(".0").unwrap_or(written).trim_start_matches('0'));
            let meant = meant
                .filter(|&head| rule == Rule::InvalidHead && head as usize <= words.len() && head != id.0);
            let edit = meant.and_then(|head| self.sentence.set_cell(id, Column::Head, &head.to_string()));
            self.report(rule, row, Column::Head, message)
                .suspect([id])
                .fix(format!("Write {}", meant.unwrap_or(0)), edit);
        }
    }

    fn cycles(&mut self) {
        let words = self.sentence.words();
        let head = |word: WordId| words[word.index()?].head.filter(|&head| head != word);
        // The word from which each word was first reached.
        let mut reached_from = vec![None; words.len() + 1];
        for start in (0..words.len()).map(WordId::from_index) {
            let mut next = Some(start);
            while let Some(word) = next.filter(|word| reached_from[word.position()].is_none()) {
                reached_from[word.position()] = Some(start);
                next = head(word);
            }
            let Some(entry) = next.filter(|word| reached_from[word.position()] == Some(start)) else {
                continue;
            };
            let mut cycle: Vec<WordId> =
                std::iter::successors(Some(entry), |&word| head(word).filter(|&head| head != entry))
                    .collect();
            // A word labelled as the root is the likeliest to have lost its head.
            let is_root = |word: &WordId| words[word.position() - 1].deprel.as_deref() == Some("root");
            let first = cycle.iter().position(is_root).unwrap_or(0);
            cycle.rotate_left(first);
            let mut names: Vec<String> = cycle.iter().take(6).map(|&word| self.name(word)).collect();
            names.extend((cycle.len() > 6).then(|| "…".to_owned()));
            let message = format!("These heads go round in a cycle: {} → {}", names.join(" → "), names[0]);
            self.report(Rule::NonTree, self.row(cycle[0]), Column::Head, message).suspect(cycle);
        }
    }

    fn roots(&mut self) {
        let words = self.sentence.words();
        let roots = || (0..words.len()).filter(|&index| words[index].head == Some(WordId::ROOT));
        let is_labelled = |index: &usize| words[*index].deprel.as_deref() == Some("root");
        let Some(main) = roots().find(is_labelled).or_else(|| roots().next()) else { return };
        let others: Vec<WordId> = roots().filter(|&index| index != main).map(WordId::from_index).collect();
        let Some(&extra) = others.first() else { return };
        let main = WordId::from_index(main);
        let message = match others.len() {
            1 => format!(
                "{} and {} both have HEAD 0, but a sentence has one root",
                self.name(extra),
                self.name(main)
            ),
            more => {
                format!("{} and {more} more words have HEAD 0, but a sentence has one root", self.name(extra))
            }
        };
        self.report(Rule::MultipleRoots, self.row(extra), Column::Head, message)
            .suspect(others)
            .suspect([main]);
    }
}
