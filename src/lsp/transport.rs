//! Frames on standard input and output, and the loop that feeds them to the service.
//!
//! tower-lsp's own loop stops at the first malformed message, lets handlers overtake each other,
//! outlives `exit` while standard input is open, and refuses `"params": null`. This one does not.

use std::io::{self, BufRead, Read, Write};
use std::panic::AssertUnwindSafe;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

pub const NAME: &str = "treebank-ls";
pub const STATUS: &str = "treebank-ls/status";

/// Lets the protocol task go on to the next message. See `serve`.
pub async fn step_aside() {
    tokio::task::yield_now().await;
}

/// The protocol's `RequestFailed`, with a message for the user.
pub fn refusal(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

/// Writes one message. Any thread may.
pub fn send(message: &impl Serialize) {
    let Ok(body) = serde_json::to_vec(message) else { return };
    let mut out = io::stdout().lock();
    let header = format!("Content-Length: {}\r\n\r\n", body.len());
    if [header.as_bytes(), &body]
        .iter()
        .try_for_each(|part| out.write_all(part))
        .and_then(|()| out.flush())
        .is_err()
    {
        // The editor has gone, and there is nothing unsaved here.
        std::process::exit(0);
    }
}

pub fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(&Request::build(N::METHOD).params(serde_json::to_value(params).unwrap_or_default()).finish());
}

/// Serves until `exit` or the end of the input. Returns whether the client ended in good order.
pub async fn serve<S: LanguageServer>(mut service: LspService<S>, socket: ClientSocket) -> bool {
    let (sender, mut messages) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let mut input = io::BufReader::with_capacity(1 << 16, io::stdin());
        while let Ok(Some(body)) = read_frame(&mut input) {
            if sender.send(parse(body)).is_err() {
                break;
            }
        }
    });
    let (requests, mut replies) = socket.split();
    tokio::spawn(requests.for_each(async |request| send(&request)));

    let mut shut_down = false;
    let mut running = tokio::task::JoinSet::new();
    let in_order = loop {
        let Some(message) = messages.recv().await else { break true };
        while running.try_join_next().is_some() {}
        let request = match message {
            Message::Request(request) => request,
            Message::Reply(reply) => {
                let _ = replies.send(reply).await;
                continue;
            }
            Message::Refused(response) => {
                send(&response);
                continue;
            }
        };
        tracing::debug!("received {}", request.method());
        match request.method() {
            "exit" => break shut_down,
            "shutdown" => shut_down = true,
            _ => {}
        }
        let mut handler = Box::pin(answer(request.id().cloned(), service.call(request)));
        // A handler runs up to its first wait before the next message is looked at, so edits apply
        // in order and a request sees exactly the edits before it. The rest has a thread of its own.
        if (&mut handler).now_or_never().is_none() {
            let runtime = tokio::runtime::Handle::current();
            running.spawn_blocking(move || runtime.block_on(handler));
        }
    };
    let answered = async { while running.join_next().await.is_some() {} };
    let _ = tokio::time::timeout(std::time::Duration::from_millis(300), answered).await;
    in_order
}

async fn answer<E>(id: Option<Id>, handler: impl Future<Output = Result<Option<Response>, E>>) {
    match (AssertUnwindSafe(handler).catch_unwind().await, id) {
        (Ok(Ok(Some(response))), _) => {
            response
                .error()
                .into_iter()
                .for_each(|error| tracing::info!("refused a request: {}", error.message));
            send(&response)
        }
        (Ok(_), Some(id)) => send(&Response::from_error(id, Error::method_not_found())),
        (Err(_), Some(id)) => send(&Response::from_error(id, Error::internal_error())),
        (_, None) => {}
    }
}

/// The next message's body. Whatever stands before a `Content-Length` header is skipped.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok((body.len() as u64 == length).then_some(body));
        }
    }
}

enum Message {
    Request(Request),
    Reply(Response),
    Refused(Response),
}

fn parse(mut body: Vec<u8>) -> Message {
    let value = serde_json::from_slice(&body).or_else(|_| {
        mend_text(&mut body);
        serde_json::from_slice(&body)
    });
    let refuse = |id, error| Message::Refused(Response::from_error(id, error));
    let mut fields = match value {
        Ok(Value::Object(fields)) => fields,
        Ok(_) => return refuse(Id::Null, Error::invalid_request()),
        Err(_) => return refuse(Id::Null, Error::parse_error()),
    };
    let id: Option<Id> = fields.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let Some(Value::String(method)) = fields.remove("method") else {
        return match (fields.remove("error").filter(|error| !error.is_null()), fields.remove("result"), id) {
            (Some(_), _, Some(id)) => Message::Reply(Response::from_error(id, Error::internal_error())),
            (None, Some(result), Some(id)) => Message::Reply(Response::from_ok(id, result)),
            (_, _, id) => refuse(id.unwrap_or(Id::Null), Error::invalid_request()),
        };
    };
    let takes_none = matches!(method.as_str(), "shutdown" | "exit" | STATUS);
    let params = fields.remove("params").filter(|params| !takes_none && !params.is_null());
    let params = params.or_else(|| (method == "initialized").then(|| serde_json::json!({})));
    let mut request = Request::build(method);
    if let Some(params) = params {
        request = request.params(params);
    }
    if let Some(id) = id {
        request = request.id(id);
    }
    Message::Request(request.finish())
}

/// Replaces bytes that are not UTF-8, and halves of surrogate pairs, by characters of the same
/// length. Dropping the message instead would leave our copy of a document out of step.
fn mend_text(body: &mut [u8]) {
    let mut at = 0;
    while let Err(error) = std::str::from_utf8(&body[at..]) {
        at += error.valid_up_to();
        body[at] = b'?';
    }
    let unit = |body: &[u8], at: usize| {
        let digits = body.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < body.len() {
        at += match (unit(body, at), unit(body, at + 6)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => 12,
            (Some(0xd800..=0xdfff), _) => {
                body[at..at + 6].copy_from_slice(b"\\ufffd");
                6
            }
            _ if body[at] == b'\\' => 2,
            _ => 1,
        };
    }
}
