//! Storing the annotation of a plain text in the treebank beside it.

use super::context::Context;
use super::fill::complete;
use super::gold::{ACCEPTED, Gold, GoldSentence};
use super::prose::text_sentences;
use super::reattach::{Change, Reattacher, check_arc};
use super::view::View;
use crate::conll::{
    Column, Dialect, Edit, Sentence, Span, Text, UNREVIEWED, WordId, apply, blocks, lines, write_sentence,
};

/// Hands out sentence IDs that the sibling does not use yet.
fn fresh_ids<'a>(sibling: &'a Gold) -> impl Iterator<Item = String> + 'a {
    let stem = sibling.path.file_stem().unwrap_or("text".as_ref()).to_string_lossy();
    let stem = stem.replace(|letter: char| letter.is_whitespace() || letter == '/', "-");
    (1..).map(move |number| format!("{stem}-{number}")).filter(|id| !sibling.has_id(id))
}

/// The edit that puts new sentences into the sibling, at the start of a block or at its end.
fn insertion(sibling: &Gold, at: usize, sentences: &str) -> Result<Edit, String> {
    let text = sibling.text();
    if Dialect::detect(text) != Dialect::default() {
        return Err(format!(
            "{} is not plain CoNLL-U, so no sentence can be added to it",
            sibling.path.display()
        ));
    }
    let ending = lines(text).next().map_or("", |line| &line[line.trim_end_matches(['\r', '\n']).len()..]);
    let ending = if ending.is_empty() { "\n" } else { ending };
    let before = text[..at].trim_start_matches('\u{feff}');
    let endings =
        lines(&before[before.trim_end().len()..]).filter(|line| line.ends_with(['\r', '\n'])).count();
    let missing = if before.is_empty() { 0 } else { 2_usize.saturating_sub(endings) };
    Ok(Edit { span: Span::new(at..at), text: ending.repeat(missing) + &sentences.replace('\n', ending) })
}

/// In an unreviewed sentence, says whether a word's head is the user's choice.
pub(super) fn mark_accepted(sentence: &Sentence, word: WordId, is_accepted: bool) -> Option<Edit> {
    let misc = sentence.cell(word, Column::Misc)?.text;
    let is_accepted = is_accepted && sentence.is_unreviewed();
    if is_accepted == misc.split('|').any(|item| item == ACCEPTED) {
        return None;
    }
    let others = misc.split('|').filter(|&item| item != "_" && item != ACCEPTED);
    sentence.set_cell(
        word,
        Column::Misc,
        &is_accepted.then_some(ACCEPTED).into_iter().chain(others).collect::<Vec<_>>().join("|"),
    )
}

/// The change to the sibling, which is the context's gold, that records a head chosen in plain text.
///
/// A sentence that is new there is stored whole. The rest of it is the model's work, so it is marked
/// unreviewed, and only the chosen head counts as gold.
pub fn store_head(
    view: &View,
    word: WordId,
    head: WordId,
    deprel: Option<Text>,
    context: &Context,
) -> Result<Change, String> {
    let sibling = context.gold.as_ref().ok_or("Save the text first: its annotation is stored beside it")?;
    let (sentence, model) = (&view.sentence, &context.model);
    check_arc(sentence, word, head)?;
    let reattacher = Reattacher::new(sentence, context);
    let Change { title, mut edits } = reattacher.change(word, head, deprel.clone(), None);
    if let Some(start) = view.stored_at {
        let moves = reattacher.attach(word, head, deprel);
        edits
            .extend(moves.iter().filter_map(|moved| mark_accepted(sentence, moved.word, moved.word == word)));
        edits.sort_by_key(|edit| edit.span);
        edits.iter_mut().for_each(|edit| {
            edit.span = Span::new(edit.span.start.index() + start..edit.span.end.index() + start)
        });
        return Ok(Change { title, edits });
    }
    let mut words = sentence.words().to_vec();
    (words[word.position() - 1].head, words[word.position() - 1].deprel) = (Some(head), deprel);
    let id = fresh_ids(sibling).next().unwrap_or_default();
    let comments = [("sent_id", id.as_str()), ("text", &sentence.spelled_text()), (UNREVIEWED, model.name())];
    let written = write_sentence(&comments, &complete(model, &words), sentence.tokens());
    let mark = mark_accepted(&Sentence::parse(&written, &Dialect::default()), word, true);
    let edit = insertion(sibling, sibling.text().len(), &apply(&written, mark.as_slice()))?;
    Ok(Change { title, edits: vec![edit] })
}

/// The edits to the sibling, which is the context's gold, that add each sentence it lacks. Each goes
/// after the stored sentence that precedes it in the text.
pub fn add_missing(text: &str, context: &Context) -> Result<Vec<Edit>, String> {
    let sibling = context.gold.as_ref().ok_or("There is no treebank to add to")?;
    let (mut ids, model) = (fresh_ids(sibling), &context.model);
    let (mut additions, mut waiting, mut at) =
        (std::collections::BTreeMap::<usize, String>::new(), String::new(), None);
    for paragraph in blocks(text) {
        for (index, sentence) in text_sentences(paragraph, context).into_iter().enumerate() {
            if let Some(GoldSentence { bytes, .. }) = sentence.stored {
                let start =
                    bytes.start + if sibling.text()[bytes.start..].starts_with('\u{feff}') { 3 } else { 0 };
                *additions.entry(at.unwrap_or(start)).or_default() += &std::mem::take(&mut waiting);
                at = Some(bytes.end);
                continue;
            }
            let id = ids.next().unwrap_or_default();
            let comments = [("newpar", ""), ("sent_id", &id), (UNREVIEWED, model.name())];
            waiting += &write_sentence(
                &comments[usize::from(index > 0)..],
                &context.model.completed(&sentence.words),
                &sentence.tokens,
            );
        }
    }
    *additions.entry(at.unwrap_or(sibling.text().len())).or_default() += &waiting;
    additions
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(at, text)| insertion(sibling, at, &text))
        .collect()
}
