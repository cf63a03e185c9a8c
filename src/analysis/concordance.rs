//! A match in its running text.

use serde::Serialize;

use crate::conll::WordId;
use crate::query::{Graph, Match};

/// A sentence is shown for so many tokens on each side of a match.
const CONTEXT: usize = 30;

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stretch {
    pub text: String,
    pub matched: bool,
}

/// Every matched token is a stretch of its own.
pub struct Concordance(Vec<Stretch>);

impl Concordance {
    pub fn of(graph: &Graph, found: &Match) -> Self {
        let words: Vec<WordId> =
            found.positions().into_iter().filter_map(|node| graph.row(node)?.word()).collect();
        let tokens = graph.sentence().tokens();
        let token_of = |word: &WordId| tokens.partition_point(|token| token.words.end < word.position());
        let (first, last) = (words.first().map_or(0, token_of), words.last().map_or(0, token_of));
        let shown = first.saturating_sub(CONTEXT)..tokens.len().min(last + CONTEXT + 1);
        let mut stretches = Vec::<Stretch>::new();
        let mut add =
            |text: &str, matched: bool| match stretches.last_mut().filter(|last| !last.matched && !matched) {
                Some(last) => last.text += text,
                None => stretches.push(Stretch { text: text.to_owned(), matched }),
            };
        for index in shown.clone() {
            add(
                &tokens[index].form.replace(char::is_control, " "),
                words.iter().any(|word| token_of(word) == index),
            );
            if tokens[index].space_after && index + 1 < shown.end {
                add(" ", false);
            }
        }
        Self(stretches)
    }

    pub fn into_stretches(self) -> Vec<Stretch> {
        self.0
    }

    /// What comes before the first matched word, from there to the last, and after it. `mark` writes a matched token.
    pub fn parts(&self, mark: impl Fn(&str) -> String) -> [String; 3] {
        let start = self.0.iter().position(|stretch| stretch.matched).unwrap_or(0);
        let end = self.0.iter().rposition(|stretch| stretch.matched).map_or(self.0.len(), |last| last + 1);
        let written =
            |stretch: &Stretch| if stretch.matched { mark(&stretch.text) } else { stretch.text.clone() };
        [&self.0[..start], &self.0[start..end], &self.0[end..]].map(|part| part.iter().map(written).collect())
    }
}
