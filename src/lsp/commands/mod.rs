//! `workspace/executeCommand`. `docs/protocol.md` describes each command.

mod edits;
mod sibling;

use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{ExecuteCommandParams, Position, Range, ShowDocumentParams, Url};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};

pub use self::edits::perform;
use self::edits::{operation, repair, send_edit};
use self::sibling::{convert_text, store};
use super::session::Session;
use super::{NAME, convert, refusal, step_aside};
use crate::analysis::{Decision, Sensitivity};
use crate::conll::{Text, WordId};
use crate::model::{Kind, WORKSPACE_MODEL};
use crate::workspace::{Excerpt, Role};

#[rustfmt::skip]
const COMMANDS: [&str; 26] = [
    "listModels", "switchModel", "learn", "cancelLearning", "setSensitivity", "setGold", "nextError",
    "serveText", "convertToConllu", "reattach", "acceptWord", "acceptSentence", "reparse", "markReviewed",
    "keep", "takeGold", "splitWord", "mergeWords", "insertWord", "deleteWord", "makeToken", "dissolveToken",
    "splitSentence", "joinSentences", "renumber", "repair",
];

pub fn full_name(name: &str) -> String {
    format!("{NAME}.{name}")
}

pub fn names() -> Vec<String> {
    COMMANDS.into_iter().map(full_name).collect()
}

/// The argument of every command that concerns a document.
#[derive(Deserialize)]
struct Target {
    uri: Url,
    position: Option<Position>,
    range: Option<Range>,
    version: Option<i32>,
    word: Option<WordId>,
    head: Option<WordId>,
    deprel: Option<Text>,
    form: Option<String>,
    #[serde(default)]
    forms: Vec<String>,
    #[serde(default)]
    before: bool,
    code: Option<String>,
    gold: Option<String>,
    serve: Option<bool>,
}

impl Target {
    fn head(&self) -> Result<WordId> {
        self.head.ok_or_else(|| Error::invalid_params("The argument needs a `head`"))
    }
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    let wrong = |cause| Error::invalid_params(format!("{} has the wrong argument: {cause}", params.command));
    T::deserialize(params.arguments.first().unwrap_or(&Value::Null)).map_err(wrong)
}

pub async fn execute(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<Value> {
    let workspace = &session.workspace;
    let name = COMMANDS.into_iter().find(|name| full_name(name) == params.command);
    match name.ok_or_else(|| Error::invalid_params(format!("There is no command {}", params.command)))? {
        "listModels" => return Ok(list_models(session).await),
        "switchModel" => {
            let model = workspace.switch_model(&argument::<String>(&params)?).map_err(refusal)?;
            return Ok(json!({ "name": model.name(), "kind": model.kind().name() }));
        }
        "learn" => workspace.learn(),
        "cancelLearning" => workspace.cancel_learning(),
        "setSensitivity" => {
            let sensitivity: Sensitivity = argument(&params)?;
            workspace.choose(|settings| settings.sensitivity = Some(sensitivity));
        }
        "nextError" => return Ok(next_error(session).await),
        name => return on_document(session, name, argument(&params)?).await,
    }
    Ok(Value::Null)
}

async fn list_models(session: &Session) -> Value {
    step_aside().await;
    session.workspace.wait_for_model();
    let current = session.workspace.model();
    let describe = |(name, kind): (String, Option<Kind>)| {
        let current = current.as_ref().filter(|model| model.name() == name);
        let description = match kind {
            _ if name == WORKSPACE_MODEL => "Learned from this workspace’s treebank",
            Some(kind) => kind.description(),
            None => "A model file in this workspace",
        };
        let kind = kind.or(current.map(|model| model.kind())).map(|kind| kind.name());
        json!({ "name": name, "kind": kind, "description": description, "current": current.is_some() })
    };
    session.workspace.models().into_iter().map(describe).collect()
}

async fn next_error(session: &Session) -> Value {
    step_aside().await;
    let Some(next) = session.workspace.next_error() else { return Value::Null };
    let (finding, range) = (next.listed.finding(), convert::range(next.listed.extent(), session.can.unit));
    let uri = session.spelling.of(&next.name);
    show(session, uri.clone(), Some(range));
    let (code, message, confidence) = (finding.code.name(), &finding.message, finding.confidence);
    json!({ "uri": uri, "range": range, "code": code, "message": message, "confidence": confidence, "remaining": next.remaining })
}

fn show(session: &Session, uri: Option<Url>, selection: Option<Range>) {
    if let Some(uri) = uri.filter(|_| session.can.show_document) {
        let client = session.client.clone();
        tokio::spawn(async move {
            client
                .show_document(ShowDocumentParams { uri, external: None, take_focus: Some(true), selection })
                .await
        });
    }
}

async fn on_document(session: &Session, name: &str, target: Target) -> Result<Value> {
    let not_open = || refusal(format!("{} is not open", target.uri));
    let file = session.file(&target.uri).ok_or_else(not_open)?;
    match name {
        "setGold" => {
            let as_path = |gold: String| {
                gold.parse().ok().and_then(|uri| convert::path(&uri)).unwrap_or(PathBuf::from(gold))
            };
            return session
                .workspace
                .set_gold(file, target.gold.map(as_path))
                .map(|()| Value::Null)
                .map_err(refusal);
        }
        "serveText" => {
            session.workspace.set_served(file, target.serve.unwrap_or(true));
            return Ok(Value::Null);
        }
        "convertToConllu" => session.workspace.set_served(file, true),
        _ => {}
    }
    let is_on_whole = matches!(name, "convertToConllu" | "repair");
    let range = target
        .range
        .or(target.position.map(|position| Range::new(position, position)))
        .filter(|_| !is_on_whole);
    if range.is_none() && !is_on_whole {
        return Err(Error::invalid_params("The argument needs a `position` or a `range`"));
    }
    let excerpt = session.excerpt(&target.uri, range).ok_or_else(not_open)?;
    if target.version.is_some_and(|version| Some(version) != excerpt.version) {
        return Err(refusal("The document has changed meanwhile; try again"));
    }
    step_aside().await;
    let (title, edits) = match (name, excerpt.role) {
        (_, Role::Unserved) => {
            return Err(refusal("This text is not parsed; choose “Parse this text” first"));
        }
        ("keep", _) => return keep(session, &excerpt, &target),
        ("convertToConllu", Role::Text) => return convert_text(session, &excerpt).await,
        ("convertToConllu", _) => return Err(refusal("This is a treebank already")),
        ("reattach", Role::Text) => return store(session, &excerpt, target).await,
        (_, Role::Text) => {
            return Err(refusal("This works in a treebank; convert the text to CoNLL-U first"));
        }
        ("repair", _) => repair(session, &excerpt, target.code.as_deref()),
        _ => perform(session, &excerpt, &operation(name, &target)?, target.word),
    }
    .map_err(refusal)?;
    send_edit(session, target.uri, excerpt.version, edits).await?;
    Ok(json!({ "title": title }))
}

fn keep(session: &Session, excerpt: &Excerpt, target: &Target) -> Result<Value> {
    let mut decisions = Vec::new();
    for piece in excerpt.pieces() {
        let report = piece.report();
        for view in piece.views() {
            for word in target.word.map_or_else(|| view.words_in(piece.selection), |word| vec![word]) {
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
    session.workspace.keep(&excerpt.name, decisions).map_err(refusal)?;
    Ok(json!({ "title": "Keep as annotated" }))
}
