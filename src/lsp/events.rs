//! Passing on what the workspace has to say: messages, status and progress.

use std::sync::atomic::{AtomicU32, Ordering};

use lsp_types::notification::{Notification, Progress, ShowMessage};
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::*;
use tokio::sync::mpsc::UnboundedReceiver;
use tower_lsp::Client;

use super::support::ClientSupport;
use super::transport::{self, NAME, STATUS};
use crate::analysis::Level;
use crate::workspace::Event;
use crate::workspace::status::Status;

const LEARNING: &str = "treebank-ls/learning/";
const DOWNLOAD: &str = "treebank-ls/download/";
const CHECKING: &str = "treebank-ls/checking/";
/// A pass over fewer sentences is over before a progress bar could be read.
const FEWEST_SENTENCES: usize = 20;

enum StatusChanged {}

impl Notification for StatusChanged {
    type Params = serde_json::Value;
    const METHOD: &'static str = STATUS;
}

pub fn is_learning(token: &ProgressToken) -> bool {
    matches!(token, NumberOrString::String(token) if token.starts_with(LEARNING))
}

pub fn is_download(token: &ProgressToken) -> bool {
    matches!(token, NumberOrString::String(token) if token.starts_with(DOWNLOAD))
}

pub async fn relay(client: Client, supports: ClientSupport, mut events: UnboundedReceiver<Event>) {
    let mut learning = Bar::new(LEARNING, "Learning from the treebank");
    let mut checking = Bar::new(CHECKING, "Checking");
    while let Some(event) = events.recv().await {
        match event {
            Event::Message(level, message) => {
                tracing::info!("told the user: {message}");
                let typ = [MessageType::ERROR, MessageType::WARNING, MessageType::INFO][level as usize];
                let message = if level == Level::Info { message } else { format!("{NAME}: {message}") };
                transport::notify::<ShowMessage>(ShowMessageParams { typ, message });
            }
            Event::Outdated if supports.hint_refresh => {
                let client = client.clone();
                tokio::spawn(async move { client.inlay_hint_refresh().await });
            }
            Event::Status(status) => {
                if supports.status {
                    transport::notify::<StatusChanged>(serde_json::to_value(&status).unwrap_or_default());
                }
                if supports.progress {
                    checking.show(&client, unfinished(&status));
                    learning
                        .show(&client, status.learning.map(|learning| (learning.stage, learning.percent)));
                }
            }
            Event::Outdated | Event::Findings(_) => {}
        }
    }
}

/// The document whose pass has furthest to go. At 99 percent it is only an edit that is awaited.
fn unfinished(status: &Status) -> Option<(String, u32)> {
    let long = status
        .documents
        .iter()
        .filter(|document| document.percent < 99 && document.unfinished >= FEWEST_SENTENCES);
    let document = long.min_by_key(|document| document.percent)?;
    let uri: Option<Url> = document.uri.parse().ok();
    let name = uri.and_then(|uri| Some(uri.to_file_path().ok()?.file_name()?.to_string_lossy().into_owned()));
    Some((name.unwrap_or_default(), document.percent))
}

/// One kind of work. Each run of it has a task, which waits for the client's leave to report.
pub struct Bar {
    prefix: &'static str,
    title: &'static str,
    reports: Option<tokio::sync::mpsc::UnboundedSender<(String, u32)>>,
}

impl Bar {
    fn new(prefix: &'static str, title: &'static str) -> Self {
        Self { prefix, title, reports: None }
    }

    pub fn download() -> Self {
        Self::new(DOWNLOAD, "Installing the model ‘multi’")
    }

    /// `None` ends the run.
    pub fn show(&mut self, client: &Client, state: Option<(String, u32)>) {
        let Some(state) = state else { return self.reports = None };
        let reports = self.reports.get_or_insert_with(|| {
            static RUNS: AtomicU32 = AtomicU32::new(1);
            let (reports, received) = tokio::sync::mpsc::unbounded_channel();
            tokio::spawn(run(
                client.clone(),
                NumberOrString::String(format!("{}{}", self.prefix, RUNS.fetch_add(1, Ordering::Relaxed))),
                self.title,
                received,
            ));
            reports
        });
        let _ = reports.send(state);
    }
}

async fn run(
    client: Client,
    token: ProgressToken,
    title: &str,
    mut reports: UnboundedReceiver<(String, u32)>,
) {
    if client
        .send_request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams { token: token.clone() })
        .await
        .is_err()
    {
        return;
    }
    let send = |progress| {
        transport::notify::<Progress>(ProgressParams {
            token: token.clone(),
            value: ProgressParamsValue::WorkDone(progress),
        })
    };
    let (cancellable, mut last) = (Some(is_learning(&token) || is_download(&token)), None);
    while let Some(state) = reports.recv().await {
        let (message, percentage) = (Some(state.0.clone()), Some(state.1));
        match last.replace(state.clone()) {
            None => send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
                title: title.into(),
                cancellable,
                message,
                percentage,
            })),
            Some(last) if last != state => {
                send(WorkDoneProgress::Report(WorkDoneProgressReport { cancellable, message, percentage }))
            }
            Some(_) => {}
        }
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
}
