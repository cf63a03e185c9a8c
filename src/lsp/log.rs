//! The server's log. It goes to the editor, which keeps it where a user can copy it from.

use std::io::{self, Write};

use lsp_types::notification::LogMessage;
use lsp_types::{LogMessageParams, MessageType};
use tracing::level_filters::LevelFilter;
use tracing::{Level, Metadata};
use tracing_subscriber::fmt::MakeWriter;

use super::transport;

/// `TREEBANK_LS_LOG` may name another level than `info`, such as `debug` or `off`.
pub fn start() {
    let named = std::env::var("TREEBANK_LS_LOG").ok().filter(|level| !level.is_empty());
    let level = named.and_then(|level| level.parse().ok()).unwrap_or(LevelFilter::INFO);
    let format = tracing_subscriber::fmt().without_time().with_level(false).with_target(false);
    let _ = format.with_max_level(level).with_writer(Log(MessageType::INFO)).try_init();
}

#[derive(Clone, Copy)]
struct Log(MessageType);

impl MakeWriter<'_> for Log {
    type Writer = Self;

    fn make_writer(&self) -> Self {
        *self
    }

    fn make_writer_for(&self, event: &Metadata) -> Self {
        Self(match *event.level() {
            Level::ERROR => MessageType::ERROR,
            Level::WARN => MessageType::WARNING,
            Level::INFO => MessageType::INFO,
            _ => MessageType::LOG,
        })
    }
}

/// The subscriber writes each event in one piece.
impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let message = String::from_utf8_lossy(bytes).trim_end().to_owned();
        transport::notify::<LogMessage>(LogMessageParams { typ: self.0, message });
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
