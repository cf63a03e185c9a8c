//! `workspace/executeCommand`. `docs/protocol.md` describes each command.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use lsp_types::{ExecuteCommandParams, Position, Range, ShowDocumentParams, TextEdit, Url};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};

use super::convert::{self, Placer};
use super::editing::throughout;
use super::session::Session;
use super::{NAME, refusal, step_aside};
use crate::analysis::{self, Context, Decision, Gold, Operation, Selection, Sensitivity, views};
use crate::conll::{Edit, Text, WordId, apply};
use crate::workspace::{Excerpt, Role, sibling_treebank};

#[rustfmt::skip]
const COMMANDS: [&str; 26] = [
    "listModels", "switchModel", "learn", "cancelLearning", "setSensitivity", "setGold", "nextError",
    "serveText", "convertToConllu", "reattach", "acceptWord", "acceptSentence", "reparse", "markReviewed",
    "keep", "takeGold", "splitWord", "mergeWords", "insertWord", "deleteWord", "makeToken", "dissolveToken",
    "splitSentence", "joinSentences", "renumber", "repair",
];

/// A client that answers an edit only after our own answer must not be kept waiting.
const PATIENCE: Duration = Duration::from_millis(500);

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
    let describe = |(name, kind): (String, Option<crate::model::Kind>)| {
        let current = current.as_ref().filter(|model| model.name() == name);
        let description = match kind {
            _ if name == "workspace" => "Learned from this workspace’s treebank",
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

fn head(target: &Target) -> Result<WordId> {
    target.head.ok_or_else(|| Error::invalid_params("The argument needs a `head`"))
}

fn operation(name: &str, target: &Target) -> Result<Operation> {
    Ok(match name {
        "reattach" => Operation::Reattach { head: head(target)?, deprel: target.deprel.clone() },
        "acceptWord" => Operation::AcceptWords,
        "acceptSentence" => Operation::AcceptSentence,
        "reparse" => Operation::Reparse,
        "markReviewed" => Operation::MarkReviewed,
        "takeGold" => Operation::TakeGold,
        "splitWord" => Operation::SplitWord,
        "mergeWords" => Operation::MergeWords,
        "insertWord" => Operation::InsertWord { form: target.form.clone(), before: target.before },
        "deleteWord" => Operation::DeleteWord,
        "makeToken" if !target.forms.is_empty() => Operation::ExpandWord { forms: target.forms.clone() },
        "makeToken" => Operation::MakeToken { form: target.form.clone() },
        "dissolveToken" => Operation::DissolveToken,
        "splitSentence" => Operation::SplitSentence,
        "joinSentences" => Operation::JoinSentences,
        "renumber" => Operation::Renumber,
        _ => return Err(Error::method_not_found()),
    })
}

type Titled = std::result::Result<(String, Vec<TextEdit>), String>;

/// An operation's title and edits, for one sentence of a treebank or for all that are selected.
pub fn perform(session: &Session, excerpt: &Excerpt, operation: &Operation, word: Option<WordId>) -> Titled {
    let is_taken = |id: &str| session.workspace.has_sent_id(excerpt.file, id);
    let next = excerpt.pieces().nth(1).map(|piece| piece.text).or_else(|| excerpt.next_block());
    let (mut titles, mut edits, mut refused) =
        (Vec::new(), Vec::new(), "There is no sentence here".to_owned());
    for piece in excerpt.pieces().take(if operation.is_sweeping() { usize::MAX } else { 1 }) {
        let Some(view) = piece.views().pop() else { continue };
        if let Some(word) = word.filter(|&word| view.sentence.row(word).is_none()) {
            return Err(format!("This sentence has no word {word}"));
        }
        let words = word.map_or_else(|| view.words_in(piece.selection), |word| vec![word]);
        match operation.perform(
            &view,
            &Selection { span: piece.selection, words, next: next.as_deref(), is_taken: &is_taken },
        ) {
            Ok(change) => {
                let text = piece.text.clone()
                    + next.as_deref().filter(|_| !operation.is_sweeping()).unwrap_or_default();
                edits.extend(Placer::new(&text, piece.first_line, session.can.unit).edits(change.edits));
                titles.push(change.title);
            }
            Err(why) => refused = why,
        }
    }
    match titles.len() {
        0 => Err(refused),
        1 if excerpt.len() == 1 || !operation.is_sweeping() => Ok((titles.swap_remove(0), edits)),
        count => Ok((operation.sweeping_title(count), edits)),
    }
}

fn repair(session: &Session, excerpt: &Excerpt, code: Option<&str>) -> Titled {
    let remarks = excerpt.pieces().flat_map(|piece| piece.remarks().collect::<Vec<_>>());
    let mut causes =
        remarks.filter(|(finding, _)| Some(finding.code.name()) == code).filter_map(|(_, cause)| cause);
    let (cause, title) =
        causes.find_map(|cause| Some((cause, cause.fix_title()?))).ok_or("There is nothing to repair")?;
    Ok((
        title.to_owned(),
        throughout(session, excerpt, |sentence| cause.repair(sentence)).unwrap_or_default(),
    ))
}

async fn send_edit(session: &Session, uri: Url, version: Option<i32>, edits: Vec<TextEdit>) -> Result<()> {
    let (client, edit) = (session.client.clone(), convert::workspace_edit(&session.can, uri, version, edits));
    // In a task of its own, the request outlives this handler if that is cancelled.
    let reply = tokio::spawn(async move { client.apply_edit(edit).await });
    match tokio::time::timeout(PATIENCE, reply).await {
        Ok(Ok(Ok(reply))) if !reply.applied => Err(refusal("The editor did not apply the edit")),
        _ => Ok(()),
    }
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

/// A plain text's sibling as it is at this moment, and the context in which that is its gold.
struct Sibling {
    gold: Arc<Gold>,
    context: Context,
    /// The editor's name for it and its version, if it is open.
    open: Option<(Url, Option<i32>)>,
}

impl Sibling {
    fn of(session: &Session, excerpt: &Excerpt, path: PathBuf) -> Result<Self> {
        let open = session
            .workspace
            .open_file(&path)
            .and_then(|file| session.workspace.excerpt(file, None, session.can.unit));
        let gold = match &open {
            Some(open) => Gold::new(path, open.whole_text()),
            None => Gold::new(path.clone(), session.workspace.read_sibling(&path).map_err(refusal)?),
        };
        let open = open.and_then(|open| Some((session.spelling.of(&open.name)?, open.version)));
        let gold = Arc::new(gold);
        Ok(Self {
            context: Context { gold: Some(Arc::clone(&gold)), ..excerpt.context().clone() },
            gold,
            open,
        })
    }

    /// An open sibling is edited in the editor, where its unsaved changes are.
    async fn change(self, session: &Session, edits: Vec<Edit>) -> Result<()> {
        let text = self.gold.text();
        match self.open {
            _ if edits.is_empty() => Ok(()),
            Some((uri, version)) => {
                let edits = Placer::new(text, 0, session.can.unit).edits(edits);
                send_edit(session, uri, version, edits).await
            }
            None => {
                session.workspace.write_sibling(&self.gold.path, text, &apply(text, &edits)).map_err(refusal)
            }
        }
    }
}

async fn store(session: &Session, excerpt: &Excerpt, target: Target) -> Result<Value> {
    let path = excerpt
        .name
        .path
        .as_ref()
        .ok_or_else(|| refusal("Save the text first: its annotation is stored beside it"))?;
    let sibling = Sibling::of(session, excerpt, sibling_treebank(path))?;
    let change = {
        let nowhere = || refusal("Put the cursor on a word first");
        let piece = excerpt.pieces().next().ok_or_else(nowhere)?;
        let view =
            views(&piece.text, piece.selection, &sibling.context).into_iter().next().ok_or_else(nowhere)?;
        let word = target.word.or_else(|| view.word_at(piece.selection.start)).ok_or_else(nowhere)?;
        analysis::store_head(&view, word, head(&target)?, target.deprel, &sibling.context).map_err(refusal)?
    };
    sibling.change(session, change.edits).await?;
    Ok(json!({ "title": change.title }))
}

async fn convert_text(session: &Session, excerpt: &Excerpt) -> Result<Value> {
    let Some(path) = excerpt.name.path.as_deref().map(sibling_treebank) else {
        let context = Context {
            gold: Some(Arc::new(Gold::new("text.conllu".into(), String::new()))),
            ..excerpt.context().clone()
        };
        let edits = analysis::add_missing(&excerpt.whole_text(), &context).map_err(refusal)?;
        return Ok(json!({ "text": apply("", &edits) }));
    };
    let sibling = Sibling::of(session, excerpt, path.clone())?;
    let edits = analysis::add_missing(&excerpt.whole_text(), &sibling.context).map_err(refusal)?;
    if edits.is_empty() && sibling.gold.text().is_empty() {
        return Err(refusal("This text has no sentence to convert"));
    }
    let uri = sibling.open.as_ref().map(|open| open.0.clone()).or_else(|| session.spelling.of_path(&path));
    sibling.change(session, edits).await?;
    show(session, uri.clone(), None);
    Ok(json!({ "uri": uri }))
}
