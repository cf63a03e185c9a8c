//! Which findings the editor has yet to hear of, and when it will.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::listing::Listing;
use super::name::{FileId, Name};
use super::status::Status;
use crate::analysis::Level;

/// How often a pass under way publishes what it has.
const PUBLISH_EVERY: Duration = Duration::from_millis(250);

/// What a workspace that serves an editor has to tell it.
pub enum Event {
    Findings(Listing),
    Status(Status),
    Message(Level, String),
    /// Hints that the editor holds may be out of date, though no text has changed.
    Outdated,
}

#[derive(Default)]
pub struct Outbox {
    /// The documents with news, and since when.
    news: BTreeMap<FileId, Instant>,
    /// Closed documents whose findings the editor still shows.
    closed: Vec<Arc<Name>>,
    is_sending: bool,
}

impl Outbox {
    pub fn note(&mut self, file: FileId) {
        self.news.entry(file).or_insert_with(Instant::now);
    }

    pub fn close(&mut self, file: FileId, name: Option<Arc<Name>>) {
        self.news.remove(&file);
        self.closed.extend(name);
    }

    pub fn take_closed(&mut self) -> Option<Listing> {
        self.closed.pop().map(|name| Listing::empty(name, None))
    }

    /// The document to publish now, or else when one will be due. `readiness` tells whether the editor
    /// waits for a document, and whether its findings are as complete as they need to be.
    pub fn take_due(
        &mut self,
        readiness: impl Fn(FileId) -> (bool, bool),
    ) -> Result<FileId, Option<Instant>> {
        let now = Instant::now();
        let due = |(&file, &since): (&FileId, &Instant)| {
            let (is_awaited, is_ready) = readiness(file);
            (if is_ready { now } else { now.max(since + PUBLISH_EVERY) }, !is_awaited, since, file)
        };
        let (time, _, _, file) = self.news.iter().map(due).min().ok_or(None)?;
        if time > now {
            return Err(Some(time));
        }
        self.news.remove(&file);
        self.is_sending = true;
        Ok(file)
    }

    pub fn sent(&mut self) {
        self.is_sending = false;
    }

    /// Whether the editor has all that is known of a document.
    pub fn is_delivered(&self, file: FileId) -> bool {
        !self.is_sending && !self.news.contains_key(&file)
    }
}
