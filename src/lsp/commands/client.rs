//! What commands ask of the client.

use std::time::Duration;

use lsp_types::notification::Notification;
use lsp_types::{Range, ShowDocumentParams, TextEdit, Url};
use tower_lsp::jsonrpc::Result;

use crate::analysis::Level;
use crate::lsp::convert;
use crate::lsp::messages::{Done, Upcoming};
use crate::lsp::session::Session;
use crate::lsp::transport::refusal;
use crate::workspace::Event;

/// A client that answers an edit only after our own answer must not be kept waiting for longer.
const PATIENCE: Duration = Duration::from_secs(2);

pub fn show(session: &Session, uri: Option<Url>, selection: Option<Range>) {
    if let Some(uri) = uri.filter(|_| session.supports.show_document) {
        let client = session.client.clone();
        tokio::spawn(async move {
            client
                .show_document(ShowDocumentParams { uri, external: None, take_focus: Some(true), selection })
                .await
        });
    }
}

enum Foretelling {}

impl Notification for Foretelling {
    type Params = serde_json::Value;
    const METHOD: &'static str = "treebank-ls/upcoming";
}

pub async fn send_upcoming(session: &Session, upcoming: Upcoming<'_>) {
    session.client.send_notification::<Foretelling>(serde_json::json!(upcoming)).await;
}

/// Has the client make an edit. The outcome is an error if it refuses, and says so if it is silent.
pub async fn send_edit(
    session: &Session,
    uri: Url,
    version: Option<i32>,
    title: String,
    edits: Vec<TextEdit>,
) -> Result<Done> {
    send_edits(session, title, vec![(uri, version, edits)]).await
}

/// The same, as one edit of several files.
pub async fn send_edits(
    session: &Session,
    title: String,
    files: Vec<(Url, Option<i32>, Vec<TextEdit>)>,
) -> Result<Done> {
    let (client, events) = (session.client.clone(), session.events());
    let (edit, (answer, answered)) =
        (convert::edit_of_files(&session.supports, files), tokio::sync::oneshot::channel());
    let refused = format!("The editor did not apply the edit “{title}”");
    // In a task of its own, the request outlives this handler if that is cancelled or stops waiting.
    tokio::spawn(async move {
        let outcome = match client.apply_edit(edit).await {
            Ok(reply) if reply.applied => Ok(()),
            Ok(reply) => {
                Err(reply.failure_reason.map_or(refused.clone(), |reason| format!("{refused}: {reason}")))
            }
            Err(_) => Err(refused),
        };
        if let Err(Err(message)) = answer.send(outcome) {
            let _ = events.send(Event::Message(Level::Error, message));
        }
    });
    match tokio::time::timeout(PATIENCE, answered).await {
        Ok(Ok(outcome)) => outcome.map(|()| Done::new(title)).map_err(refusal),
        _ => Ok(Done { unconfirmed: true, ..Done::new(title) }),
    }
}
