//! The values that a cell could take, best first.

use super::context::Context;
use super::finding::{percent, short_form};
use super::reattach::Reattacher;
use crate::conll::{
    Column, Edit, LONGEST_SENTENCE, Offset, Scheme, Sentence, Span, Text, UNIVERSAL_RELATIONS,
    UNIVERSAL_TAGS, WordId,
};

const MOST_CANDIDATES: usize = 100;
/// Each head's relation costs a question to the model, and the long tail is rarely picked.
const LABELLED_HEADS: usize = 8;

#[derive(Debug)]
pub struct Candidate {
    pub value: String,
    /// A head is shown, and can be found, by its word.
    pub label: String,
    pub detail: String,
    /// What follows in other cells.
    pub more_edits: Vec<Edit>,
}

/// The cell at the cursor and its candidates. It works in a half-typed row too.
pub fn complete(sentence: &Sentence, cursor: Offset, context: &Context) -> Option<(Span, Vec<Candidate>)> {
    let (row, column) = sentence.column_at(cursor)?;
    let (word, cell) = (row.word()?, sentence.cell_in(row, column)?);
    let mut words = sentence.words().to_vec();
    if words.len() > LONGEST_SENTENCE || cursor < cell.span.start || cell.span.end < cursor {
        return None;
    }
    // What is half typed is no evidence.
    let own = &mut words[word.index()?];
    let is_known_tag = context.scheme != Scheme::Ud || UNIVERSAL_TAGS.contains(&cell.text);
    match column {
        Column::Head => own.head = None,
        Column::Upos if !is_known_tag => own.upos = None,
        _ => {}
    }
    let model = &context.model;
    let (mut ranked, known): (_, &[&str]) = match column {
        Column::Head => {
            let ranked = model.rank_heads(&words, word);
            return Some((cell.span, heads(sentence, word, cell.span, ranked, context)));
        }
        Column::Deprel => {
            let parsed = context.model.completed(&words);
            let heads: Vec<usize> = parsed.iter().map(|word| word.head.map_or(0, WordId::position)).collect();
            (model.read(&words).relations(&heads, word.position()), &UNIVERSAL_RELATIONS)
        }
        Column::Upos => (model.read(&words).candidates(word.position(), column), &UNIVERSAL_TAGS),
        Column::Lemma | Column::Xpos | Column::Feats => {
            (model.read(&words).candidates(word.position(), column), &[])
        }
        _ => return None,
    };
    if !context.fits && (context.scheme != Scheme::Ud || known.is_empty()) {
        ranked.clear();
    }
    let candidate = |value: Text, detail| Candidate {
        value: value.to_string(),
        label: value.into(),
        detail,
        more_edits: Vec::new(),
    };
    let mut candidates: Vec<Candidate> = ranked
        .into_iter()
        .take(MOST_CANDIDATES)
        .map(|(value, chance)| candidate(value, percent(chance)))
        .collect();
    let universal = known.iter().copied().filter(|_| context.scheme == Scheme::Ud);
    let in_use = words
        .iter()
        .filter(|_| !known.is_empty())
        .filter_map(|word| word.get(column))
        .filter(|&value| value != cell.text);
    let own_form = (column == Column::Lemma).then(|| words[word.position() - 1].form.as_str());
    for value in universal.chain(in_use).chain(own_form) {
        if candidates.iter().all(|known| known.value != value) {
            candidates.push(candidate(value.into(), String::new()));
        }
    }
    Some((cell.span, candidates))
}

fn heads(
    sentence: &Sentence,
    word: WordId,
    cell: Span,
    ranked: Vec<(WordId, f32)>,
    context: &Context,
) -> Vec<Candidate> {
    let (words, reattacher) = (sentence.words(), Reattacher::new(sentence, context));
    let mut heads: Vec<(WordId, Option<f32>)> =
        ranked.into_iter().map(|(head, chance)| (head, Some(chance))).collect();
    if heads.is_empty() {
        heads =
            (0..=words.len()).map(WordId::at).filter(|&head| head != word).map(|head| (head, None)).collect();
        heads.sort_by_key(|(head, _)| head.0.abs_diff(word.0));
    }
    let candidate = |(rank, (head, chance)): (usize, (WordId, Option<f32>))| {
        // Completing is typing: it fills an empty DEPREL, and moves no other word.
        let deprel =
            (rank < LABELLED_HEADS && sentence.is_readable()).then(|| reattacher.label(word, head)).flatten();
        let edit = deprel.as_ref().filter(|_| sentence.is_gap(word, Column::Deprel));
        let edit = edit
            .and_then(|deprel| sentence.set_cell(word, Column::Deprel, deprel))
            .filter(|edit| edit.span != cell);
        let detail: Vec<String> = deprel.map(String::from).into_iter().chain(chance.map(percent)).collect();
        let label = format!("{head} {}", short_form(words, head));
        Candidate {
            value: head.to_string(),
            label,
            detail: detail.join(", "),
            more_edits: edit.into_iter().collect(),
        }
    };
    heads.into_iter().enumerate().map(candidate).collect()
}
