//! `workspace/executeCommand`.

mod annotation;
mod client;
mod conflicts;
mod conversion;
mod corrections;
mod edits;
mod navigation;
mod rewrite;
mod search;
mod set_up;
mod sweep;

use std::path::PathBuf;

use lsp_types::{ExecuteCommandParams, Range};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};

use self::annotation::Annotation;
use self::client::{send_edit, show};
use self::conversion::convert_text;
use self::corrections::{ONLY_IN_TREEBANK, change_sentence};
pub use self::edits::perform;
use self::edits::{operation, repair};
pub use self::rewrite::same_elsewhere;
pub use self::set_up::offer;
use super::command::Command;
use super::history::Direction;
use super::messages::{Done, ModelEntry, NextError, Target};
use super::session::Session;
use super::transport::{refusal, step_aside};
use super::{convert, mending};
use crate::analysis::Decision;
use crate::model::{DEFAULT_MODEL, Kind, MULTI, WORKSPACE_MODEL, is_english};
use crate::project::{Settings, UdData};
use crate::workspace::{Excerpt, FileId, Role};

const CHANGED: &str = "The document has changed meanwhile; try again";
const GROUPS: [&str; 3] =
    ["For annotating", "Files in this project", "Eisner’s models of 1996, for comparison"];

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    let wrong = |cause| Error::invalid_params(format!("{} has the wrong argument: {cause}", params.command));
    T::deserialize(params.arguments.first().unwrap_or(&Value::Null)).map_err(wrong)
}

pub async fn execute(session: &Session, params: ExecuteCommandParams) -> Result<Value> {
    let (workspace, name) = (&session.workspace, &params.command);
    let command = Command::all().find(|command| command.full_name() == *name);
    let command = command.ok_or_else(|| Error::invalid_params(format!("There is no command {name}")))?;
    tracing::info!("running {name}");
    // A command that concerns a project may name one of its documents.
    let file =
        params.arguments.iter().find_map(|argument| session.file(&argument["uri"].as_str()?.parse().ok()?));
    match command {
        Command::ListModels => return Ok(json!(list_models(session, file).await)),
        Command::SwitchModel => {
            step_aside().await;
            let model = workspace.switch_model(file, &argument::<String>(&params)?).map_err(refusal)?;
            return Ok(json!({ "name": model.name(), "kind": model.kind().name() }));
        }
        Command::Learn => workspace.learn(file),
        Command::CancelLearning => workspace.cancel_learning(),
        Command::SetSensitivity => {
            workspace
                .choose(file, &Settings { sensitivity: Some(argument(&params)?), ..Settings::default() });
        }
        Command::NextError => return Ok(json!(next_error(session, file).await?)),
        Command::Search => return Ok(json!(search::search(session, argument(&params)?).await?)),
        Command::Rewrite => return Ok(json!(rewrite::rewrite(session, argument(&params)?).await?)),
        Command::DownloadUdData => {
            step_aside().await;
            let (_, lists) = UdData::download().map_err(refusal)?;
            workspace.look_again();
            return Ok(json!(Done::new(format!("Downloaded UD’s lists of {}", lists.date()))));
        }
        _ => return on_document(session, command, argument(&params)?).await,
    }
    Ok(Value::Null)
}

async fn list_models(session: &Session, file: Option<FileId>) -> Vec<ModelEntry> {
    step_aside().await;
    let describe = |(name, kind, current): (String, Option<Kind>, bool)| {
        let description = match kind {
            _ if name == WORKSPACE_MODEL => "Learned from this project’s treebank",
            Some(kind) => kind.description(),
            None => "A model file in this project",
        };
        let group = match name.as_str() {
            DEFAULT_MODEL | MULTI | WORKSPACE_MODEL => GROUPS[0],
            name if is_english(name) => GROUPS[2],
            _ => GROUPS[1],
        };
        ModelEntry { name, kind: kind.map(Kind::name), description, current, group }
    };
    let mut models: Vec<ModelEntry> = session.workspace.models(file).into_iter().map(describe).collect();
    models.sort_by_key(|model| GROUPS.iter().position(|&group| group == model.group));
    models
}

async fn next_error(session: &Session, file: Option<FileId>) -> Result<Option<NextError>> {
    step_aside().await;
    let Some(next) = session.workspace.next_error(file).map_err(refusal)? else { return Ok(None) };
    let (finding, range) =
        (next.listed.finding(), convert::range(next.listed.extent(), session.supports.unit));
    let Some(uri) = session.paths.of(&next.name) else { return Ok(None) };
    show(session, Some(uri.clone()), Some(range));
    let (code, message, confidence) = (finding.code.name(), finding.message.clone(), finding.confidence);
    Ok(Some(NextError { uri, range, code, message, confidence, remaining: next.remaining }))
}

async fn on_document(session: &Session, command: Command, target: Target) -> Result<Value> {
    let not_open = || refusal(format!("{} is not open", target.uri));
    let file = session.file(&target.uri).ok_or_else(not_open)?;
    match command {
        Command::SetGold => {
            let as_path = |gold: String| {
                gold.parse().ok().and_then(|uri| convert::path(&uri)).unwrap_or(PathBuf::from(gold))
            };
            return session
                .workspace
                .set_gold(file, target.gold.map(as_path))
                .map(|()| Value::Null)
                .map_err(refusal);
        }
        Command::ServeText => {
            session.workspace.set_served(file, target.serve.unwrap_or(true));
            return Ok(Value::Null);
        }
        Command::ConvertToConllu | Command::Offer | Command::SetUp => {
            session.workspace.set_served(file, true)
        }
        _ => {}
    }
    use Command::{ConvertToConllu, FindSentence, FixAll, Offer, Redo, Repair, SetUp, Undo};
    let is_on_whole = matches!(command, ConvertToConllu | Repair | FixAll | Undo | Redo | Offer | SetUp);
    let range = target.range.or(target.position.map(|position| Range::new(position, position)));
    if range.is_none() && !is_on_whole {
        return Err(Error::invalid_params("The argument needs a `position` or a `range`"));
    }
    let within = range.filter(|_| !is_on_whole && command != FindSentence);
    let mut excerpt = session.excerpt(&target.uri, within).ok_or_else(not_open)?;
    if target.version.is_some_and(|version| Some(version) != excerpt.version) {
        return Err(refusal(CHANGED));
    }
    step_aside().await;
    // What a model may write depends on whether it fits, which is not known at once.
    if !is_on_whole && session.workspace.await_fit(file) {
        let same = session.excerpt(&target.uri, within).filter(|again| again.version == excerpt.version);
        excerpt = same.ok_or_else(|| refusal(CHANGED))?;
    }
    let is_sweeping = operation(command, &target).is_ok_and(|operation| operation.is_sweeping());
    let annotation = || Annotation::for_command(session, &excerpt, &target);
    let (title, edits) = match (command, excerpt.role) {
        (Undo | Redo, Role::Unserved) => return Ok(Value::Null),
        (Undo | Redo, Role::Text) if excerpt.name.path.is_none() => return Ok(Value::Null),
        (_, Role::Unserved) => {
            return Err(refusal("This text is not parsed; choose “Parse this text” first"));
        }
        (Undo, _) => return Ok(json!(annotation()?.revert(Direction::Undo).await?)),
        (Redo, _) => return Ok(json!(annotation()?.revert(Direction::Redo).await?)),
        (Offer, _) => return Ok(json!(offer(&excerpt))),
        (SetUp, _) => return Ok(json!(set_up::set_up(session, &excerpt, target.language)?)),
        (FindSentence, _) => {
            let to = target.to.ok_or_else(|| Error::invalid_params("The argument needs a `to`"))?;
            return Ok(json!(conflicts::find(
                session,
                &excerpt,
                range.unwrap_or_default().start,
                target.word,
                to
            )));
        }
        (Command::FindSimilar, _) => {
            return Ok(json!(search::find_similar(session, &excerpt, &target).await?));
        }
        (Command::TakeSide, _) => return Ok(json!(conflicts::take_side(session, &excerpt, target).await?)),
        // A tree numbers its words by one side, which the block at its position need not be.
        _ if target.word.is_some() && conflicts::is_in_conflict(&excerpt) => {
            return Err(refusal("This sentence is in a merge conflict; take a side for it first"));
        }
        (Command::Keep, _) => return keep(session, &excerpt, &target),
        (ConvertToConllu, Role::Text) => return convert_text(session, &excerpt, &target.uri).await,
        (ConvertToConllu, _) => return Err(refusal("This is a treebank already")),
        (_, Role::Text) if is_sweeping || matches!(command, Repair | FixAll | Command::Renumber) => {
            return Err(refusal(ONLY_IN_TREEBANK));
        }
        (FixAll, _) => match mending::edits(session, &excerpt, None) {
            edits if edits.is_empty() => Err("There is nothing to fix".to_owned()),
            edits => Ok((mending::FIX_ALL.to_owned(), edits)),
        },
        (Repair, _) => repair(session, &excerpt, target.code.as_deref()),
        _ if is_sweeping => perform(session, &excerpt, &operation(command, &target)?, target.word),
        _ => return Ok(json!(change_sentence(session, &excerpt, command, target).await?)),
    }
    .map_err(refusal)?;
    Ok(json!(send_edit(session, target.uri, excerpt.version, title, edits).await?))
}

fn keep(session: &Session, excerpt: &Excerpt, target: &Target) -> Result<Value> {
    let mut decisions = Vec::new();
    for piece in excerpt.pieces() {
        let report = piece.report();
        for view in piece.views() {
            for word in target.word.map_or_else(|| view.words_in(piece.selection), |word| vec![word]) {
                let conventions = piece.conventions().filter(|(finding, _)| {
                    finding.word == Some(word) && target.code.as_deref() == Some(finding.code.name())
                });
                decisions.extend(conventions.map(|(_, decision)| decision.clone()));
                let named = view.findings_on(word, &report.findings).filter(|finding| match &target.code {
                    Some(code) => finding.code.name() == code,
                    None => finding.suggestion.is_some(),
                });
                decisions.extend(named.filter_map(|finding| Decision::on(view.sentence.words(), finding)));
            }
        }
    }
    if decisions.is_empty() {
        return Err(refusal("There is no doubt here to dismiss"));
    }
    let path = excerpt
        .name
        .path
        .as_ref()
        .ok_or_else(|| refusal("Save this file first: the choice is stored beside it"))?;
    session.workspace.store(excerpt, |storage| storage.keep(path, decisions)).map_err(refusal)?;
    Ok(json!(Done::new("Keep as annotated")))
}
