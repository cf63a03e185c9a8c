//! Plain text: its sentences, and their annotation in the sibling treebank.

use std::ops::Range;

use super::alignment::{TextKey, letters};
use super::fill::complete;
use super::gold::{ACCEPTED, Counterpart};
use super::reattach::Mover;
use super::{Change, Context, Gold, View};
use crate::conll::{
    Column, Dialect, Edit, LONGEST_SENTENCE, Sentence, Span, Text, Token, UNREVIEWED, Word, WordId, apply,
    blocks, lines, write_sentence,
};
use crate::model::Segmented;

/// A stored sentence may run over this many of the model's.
const MOST_JOINED: usize = 4;

/// One sentence of a paragraph.
pub struct Passage {
    pub words: Vec<Word>,
    pub tokens: Vec<Token>,
    /// For each word, its token's place in the paragraph.
    pub spans: Vec<Span>,
    pub stored: Option<Counterpart>,
}

impl Passage {
    fn new(
        words: &[Word],
        tokens: &[Token],
        token_spans: &[Range<usize>],
        stored: Option<Counterpart>,
    ) -> Self {
        let spans = tokens
            .iter()
            .zip(token_spans)
            .flat_map(|(token, span)| token.words.clone().map(|_| Span::new(span.clone())));
        Self { words: words.to_vec(), tokens: tokens.to_vec(), spans: spans.collect(), stored }
    }

    /// A stored sentence keeps its own tokens, whatever the model would make of the text.
    fn stored(stored: Counterpart, paragraph: &str, start: usize) -> Self {
        let mut characters =
            paragraph[start..].char_indices().filter(|(_, letter)| !letter.is_whitespace()).peekable();
        let mut end = start;
        let locate = |token: &Token| {
            let first = characters.peek().map_or(end, |&(at, _)| start + at);
            let mut wanted = letters(&token.form).count();
            while let Some((at, letter)) = characters.next_if(|_| wanted > 0) {
                wanted = wanted.saturating_sub(letters(letter.encode_utf8(&mut [0; 4])).count());
                end = start + at + letter.len_utf8();
            }
            first..end.max(first)
        };
        let spans: Vec<_> = stored.sentence.tokens().iter().map(locate).collect();
        let passage = Self::new(stored.sentence.words(), stored.sentence.tokens(), &spans, None);
        Self { stored: Some(stored), ..passage }
    }

    pub fn span(&self) -> Span {
        let ends = self.spans.first().zip(self.spans.last());
        ends.map(|(first, last)| Span { start: first.start, end: last.end }).unwrap_or_default()
    }

    pub fn into_sentence(self) -> Sentence {
        let written =
            || Sentence::parse(&write_sentence(&[], &self.words, &self.tokens), &Dialect::default());
        self.stored.map_or_else(written, |stored| stored.sentence)
    }
}

/// The model's sentences, but the stored ones wherever those cover the same text.
pub fn passages(paragraph: &str, context: &Context) -> Vec<Passage> {
    // White space of the same length keeps the offsets.
    let paragraph = &paragraph.replace('\u{feff}', "   ");
    let segments = context.advisor.tokenized(paragraph);
    let (mut passages, mut next) = (Vec::new(), 0);
    while let Some(segment) = segments.get(next) {
        let joined = |count: usize| {
            let stored = cover(context.gold.as_ref()?, paragraph, segments.get(next..next + count)?)?;
            Some((count, stored))
        };
        let (count, found) = (1..=MOST_JOINED).find_map(joined).unwrap_or_else(|| {
            (1, vec![Passage::new(&segment.words, &segment.tokens, &segment.spans, None)])
        });
        passages.extend(found.into_iter().filter(|passage| !passage.words.is_empty()));
        next += count;
    }
    passages
}

/// Stored sentences that spell exactly these segments, each as long as it can be.
fn cover(gold: &Gold, paragraph: &str, segments: &[Segmented]) -> Option<Vec<Passage>> {
    let mut spans: &[Range<usize>] =
        &segments.iter().flat_map(|segment| segment.spans.clone()).collect::<Vec<_>>();
    let mut passages = Vec::new();
    while let Some(first) = spans.first() {
        let extend = |key: &mut TextKey, span: &Range<usize>| {
            *key = key.then(&paragraph[span.clone()]);
            Some(*key)
        };
        let keys: Vec<TextKey> = spans.iter().take(LONGEST_SENTENCE).scan(TextKey::EMPTY, extend).collect();
        let (last, stored) =
            keys.iter().enumerate().rev().find_map(|(last, &key)| Some((last, gold.with_text(key)?)))?;
        passages.push(Passage::stored(stored, paragraph, first.start));
        spans = &spans[last + 1..];
    }
    Some(passages)
}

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
    let (sentence, model) = (&view.sentence, &context.advisor.model);
    super::operation::check_arc(sentence, word, head)?;
    let mover = Mover::new(sentence, context);
    let Change { title, mut edits } = mover.change(word, head, deprel.clone(), None);
    if let Some(start) = view.stored_at {
        let moves = mover.attach(word, head, deprel);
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
    let (mut ids, model) = (fresh_ids(sibling), &context.advisor.model);
    let (mut additions, mut waiting, mut at) =
        (std::collections::BTreeMap::<usize, String>::new(), String::new(), None);
    for paragraph in blocks(text) {
        for (index, passage) in passages(paragraph, context).into_iter().enumerate() {
            if let Some(Counterpart { bytes, .. }) = passage.stored {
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
                &context.advisor.completed(&passage.words),
                &passage.tokens,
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
