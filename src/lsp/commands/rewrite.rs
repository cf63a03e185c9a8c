//! Rewriting a project by rules: the preview, the one edit, and "Do the same elsewhere".

use std::sync::atomic::AtomicBool;

use lsp_types::{MessageActionItem, MessageType, TextEdit, Url};
use tower_lsp::jsonrpc::Result;

use super::client::send_edits;
use super::sweep::{Source, sweep};
use crate::analysis::{Corpus, Unit, unified_diff};
use crate::conll::{Sentence, apply};
use crate::lsp::convert::PositionMap;
use crate::lsp::search_messages::{Preview, Rewrite};
use crate::lsp::session::Session;
use crate::lsp::transport::refusal;
use crate::query::{Budget, Layer, Rules, same_correction};
use crate::workspace::Excerpt;

/// How many lines of the diff a question shows.
const MOST_ASKED: usize = 6;
const APPLY: &str = "Apply";

#[derive(Default)]
struct Planned {
    diff: String,
    left: Vec<String>,
    sentences: usize,
    edits: Vec<(Url, Option<i32>, Vec<TextEdit>)>,
}

pub async fn rewrite(
    session: &Session,
    Rewrite { rules: text, accept, ask, uri }: Rewrite,
) -> Result<Preview> {
    let rules = Rules::parse(&text)
        .map_err(|mistake| refusal(format!("In the rules, at {}", mistake.placed(&text))))?;
    let (unit, file) = (session.supports.unit, uri.and_then(|uri| session.file(&uri)));
    let planned =
        sweep(session, file, true, move |sources, is_cancelled| plan(&rules, sources, is_cancelled, unit))
            .await?;
    let Planned { diff, left, sentences, edits } = planned;
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let summary = format!("{} in {}", counted(sentences, "sentence"), counted(edits.len(), "file"));
    let key = format!("{:08x}", crc32fast::hash(diff.as_bytes()));
    if accept.as_ref().is_some_and(|accepted| *accepted != key) {
        return Err(refusal("The treebank has changed since the preview; look again"));
    }
    let applied = !edits.is_empty()
        && (accept.is_some() || ask == Some(true) && agrees(session, &summary, &diff).await);
    if applied {
        send_edits(session, format!("Rewrite {summary}"), edits).await?;
    }
    Ok(Preview { key, summary, diff, left, applied })
}

async fn agrees(session: &Session, summary: &str, diff: &str) -> bool {
    let changes: Vec<&str> =
        diff.lines().filter(|line| line.starts_with(['+', '-'])).skip(2).take(MOST_ASKED).collect();
    let (client, question) =
        (session.client.clone(), format!("Rewrite {summary}? It starts:\n{}", changes.join("\n")));
    let choices = [APPLY, "Cancel"]
        .map(|title| MessageActionItem { title: title.to_owned(), properties: Default::default() });
    // In a task of its own, the request outlives this handler if that is cancelled.
    let asked = tokio::spawn(async move {
        client.show_message_request(MessageType::INFO, question, Some(choices.into())).await
    });
    matches!(asked.await, Ok(Ok(Some(choice))) if choice.title == APPLY)
}

fn plan(
    rules: &Rules,
    sources: &[Source],
    is_cancelled: &AtomicBool,
    unit: Unit,
) -> std::result::Result<Planned, String> {
    let mut planned = Planned::default();
    for source in sources {
        let (text, treebank) = (source.text(), &source.treebank);
        let (corpus, name) = (Corpus::new(&text, &treebank.text.dialect, is_cancelled), &treebank.name.shown);
        let swept = corpus.rewrite(rules).map_err(|stop| source.stopped(stop))?;
        if treebank.is_in_old_encoding && treebank.version.is_none() && !swept.results.is_empty() {
            planned.left.push(format!(
                "{name} is not in UTF-8, and an editor might damage it; use `treebank-ls rewrite`"
            ));
            continue;
        }
        planned.left.extend(
            swept.unreadable.iter().map(|line| format!("{name}:{}: its rows cannot be read", line.number())),
        );
        let (mut new, mut all) = (vec![None; corpus.block_count()], Vec::new());
        for (index, result) in swept.results {
            let (line, block) = corpus.block(index);
            match result {
                Ok(edits) => {
                    new[index] = Some(apply(block, &edits));
                    all.extend(PositionMap::new(block, line, unit).edits(edits));
                    planned.sentences += 1;
                }
                Err(cause) => planned.left.push(format!("{name}:{}: {cause}", line.number())),
            }
        }
        if !all.is_empty() {
            planned.diff += &unified_diff(
                name,
                new.iter().enumerate().map(|(index, new)| (corpus.block(index).1, new.as_deref())),
            );
            planned.edits.push((source.uri.clone(), treebank.version, all));
        }
    }
    Ok(planned)
}

/// If the user has just corrected the word at the cursor: the rule that does the same, and to how many words.
pub async fn same_elsewhere(session: &Session, excerpt: &Excerpt) -> Option<(String, usize)> {
    let text = {
        let piece = excerpt.pieces().next().filter(|_| excerpt.len() == 1)?;
        let (before, dialect) =
            (session.searching.before(excerpt.file, piece.first_line)?, excerpt.context().dialect.as_ref()?);
        let [old, new] = [&before, &piece.text].map(|text| Sentence::parse(text, dialect));
        let has_same_words =
            old.words().iter().map(|word| &word.form).eq(new.words().iter().map(|word| &word.form));
        let word = new
            .row_at(piece.selection.start)?
            .word()
            .filter(|_| has_same_words && old.is_readable() && new.is_readable())?;
        same_correction(old.words(), new.words(), word)?
    };
    let rules = Rules::parse(&text).ok()?;
    let count = move |sources: &[Source], is_cancelled: &AtomicBool| {
        let mut count = 0;
        for source in sources {
            let text = source.text();
            let corpus = Corpus::new(&text, &source.treebank.text.dialect, is_cancelled);
            let (all, names) = (corpus.all(), corpus.feats_names(&rules.features()));
            let swept = corpus.sweep(&all, (Layer::Basic, &names), |graph, _| {
                Ok(rules.places(graph, &Budget::for_typing()).ok())
            });
            count += swept
                .map_err(|stop| source.stopped(stop))?
                .results
                .iter()
                .map(|result| result.1)
                .sum::<usize>();
        }
        Ok(count)
    };
    let count = sweep(session, Some(excerpt.file), false, count).await.ok()?;
    (count > 0).then_some((text, count))
}
