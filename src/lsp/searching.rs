//! What a connection remembers for searching: the last request, and the last sentence that was edited.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::analysis::Search;
use crate::conll::{Column, Line, Sentence, WordId};
use crate::query::{FeatsNames, Graph};
use crate::workspace::FileId;

#[derive(Default)]
pub struct Searching {
    search: Mutex<Option<Arc<Search>>>,
    /// A block by its first line, and its text before the user began to change it.
    edited: Mutex<Option<(FileId, Line, String)>>,
}

impl Searching {
    pub fn set_search(&self, search: Option<Arc<Search>>) {
        *self.search.lock() = search;
    }

    /// What the last search matches in a sentence: FORM stands for a word, and DEPREL for its arc. Of several
    /// matches, those that are shown at the cursor count.
    pub fn matched(&self, sentence: &Sentence, cursor: Option<WordId>) -> Vec<(WordId, Column)> {
        let Some(search) = self.search.lock().clone() else { return Vec::new() };
        let names = FeatsNames::in_file(sentence.source(), sentence.dialect(), &search.features());
        let Some(graph) = Graph::new(sentence, search.layer(), &names) else { return Vec::new() };
        let word = |node| graph.row(node)?.word();
        let mut matches: Vec<_> =
            search.matches(&graph).unwrap_or_default().into_iter().map(|found| found.0).collect();
        if matches.iter().any(|found| found.focus(&graph).and_then(word) == cursor) {
            matches.retain(|found| found.focus(&graph).and_then(word) == cursor);
        }
        let words = matches.iter().flat_map(|found| &found.nodes).map(|&node| (node, Column::Form));
        let arcs = matches.iter().flat_map(|found| found.arcs(&graph)).filter(|edge| edge.is_basic());
        let cells = words.chain(arcs.map(|edge| (edge.dependent, Column::Deprel)));
        cells.filter_map(|(node, column)| Some((word(node)?, column))).collect()
    }

    /// A block is about to change.
    pub fn note_edit(&self, file: FileId, first_line: Line, text: String) {
        let mut edited = self.edited.lock();
        if edited.as_ref().is_none_or(|last| (last.0, last.1) != (file, first_line)) {
            *edited = Some((file, first_line, text));
        }
    }

    /// A block's text before its latest edits, if it is the last that was edited.
    pub fn before(&self, file: FileId, first_line: Line) -> Option<String> {
        self.edited
            .lock()
            .as_ref()
            .filter(|last| (last.0, last.1) == (file, first_line))
            .map(|last| last.2.clone())
    }
}
