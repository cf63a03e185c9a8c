//! Publishing findings.
//!
//! This happens on every keystroke, with up to 500 findings. So they are written straight from
//! borrowed data, and not through the protocol's owned types and a tree of JSON values.

use std::borrow::Cow;

use lsp_types::{DiagnosticSeverity, Range};
use serde::Serialize;

use super::convert::{ClientPaths, range};
use super::transport::{self, NAME};
use crate::analysis::{Level, Unit};
use crate::workspace::{Listing, Name, Record};

#[derive(Serialize)]
struct Notification<'a> {
    jsonrpc: &'static str,
    method: &'static str,
    params: Params<'a>,
}

#[derive(Serialize)]
struct Params<'a> {
    uri: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<i32>,
    diagnostics: Vec<Diagnostic<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Diagnostic<'a> {
    range: Range,
    severity: DiagnosticSeverity,
    code: &'static str,
    source: &'static str,
    message: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related_information: Vec<Related<'a>>,
    data: Record<'a>,
}

#[derive(Serialize)]
struct Related<'a> {
    location: Location<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Location<'a> {
    uri: Cow<'a, str>,
    range: Range,
}

fn uri<'a>(name: &'a Name, paths: &ClientPaths) -> Option<Cow<'a, str>> {
    name.uri.as_deref().map(Cow::Borrowed).or_else(|| Some(String::from(paths.of(name)?).into()))
}

pub fn publish(listing: &Listing, paths: &ClientPaths, unit: Unit) {
    let diagnostics = listing.findings.iter().map(|listed| {
        let finding = listed.finding();
        let related = listed.links().filter_map(|(name, extent, message, _)| {
            Some(Related {
                location: Location { uri: uri(name, paths)?, range: range(extent, unit) },
                message,
            })
        });
        Diagnostic {
            range: range(listed.extent(), unit),
            severity: match finding.level {
                _ if finding.part_of.is_some() => DiagnosticSeverity::HINT,
                Level::Error => DiagnosticSeverity::ERROR,
                Level::Warning => DiagnosticSeverity::WARNING,
                Level::Info => DiagnosticSeverity::INFORMATION,
            },
            code: finding.code.name(),
            source: NAME,
            message: &finding.message,
            related_information: related.collect(),
            data: listed.record(&listing.name),
        }
    });
    if let Some(uri) = &listing.name.uri {
        let params = Params { uri, version: listing.version, diagnostics: diagnostics.collect() };
        transport::send(&Notification { jsonrpc: "2.0", method: "textDocument/publishDiagnostics", params });
    }
}
