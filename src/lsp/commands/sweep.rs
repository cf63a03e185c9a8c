//! Going through a project's treebanks on another thread, until the request is cancelled.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_types::Url;
use tower_lsp::jsonrpc::{Error, Result};

use crate::analysis::Stop;
use crate::lsp::session::Session;
use crate::lsp::transport::{refusal, step_aside};
use crate::workspace::{FileId, Treebank};

pub struct Source {
    pub uri: Url,
    pub treebank: Treebank,
}

impl Source {
    /// An editor that opens a closed file does not count its byte-order mark.
    pub fn text(&self) -> String {
        let mut text = String::from(&self.treebank.text.rope);
        if self.treebank.version.is_none() && text.starts_with('\u{feff}') {
            text.remove(0);
        }
        text
    }

    pub fn stopped(&self, stop: Stop) -> String {
        match stop {
            Stop::At(line, cause) => format!("{}:{}: {cause}", self.treebank.name.shown, line.number()),
            Stop::Cancelled => stop.to_string(),
        }
    }
}

/// A cancelled request is dropped, and this with it.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// With `afresh`, the closed files are first read again if they have changed.
pub async fn sweep<T: Send + 'static>(
    session: &Session,
    file: Option<FileId>,
    afresh: bool,
    work: impl FnOnce(&[Source], &AtomicBool) -> std::result::Result<T, String> + Send + 'static,
) -> Result<T> {
    step_aside().await;
    let (guard, workspace, paths) =
        (CancelOnDrop(Arc::default()), Arc::clone(&session.workspace), session.paths.clone());
    let is_cancelled = Arc::clone(&guard.0);
    let task = tokio::task::spawn_blocking(move || {
        let source = |treebank: Treebank| Some(Source { uri: paths.of(&treebank.name)?, treebank });
        work(
            &workspace.treebanks(file, afresh).into_iter().filter_map(source).collect::<Vec<_>>(),
            &is_cancelled,
        )
    });
    task.await.map_err(|_| Error::internal_error())?.map_err(refusal)
}
