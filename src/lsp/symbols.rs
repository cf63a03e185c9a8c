//! Sentences as symbols.

use lsp_types::*;

use super::session::Session;
use super::transport::step_aside;
use crate::analysis::headings;
use crate::workspace::Role;

pub async fn symbols(session: &Session, uri: Url) -> Option<DocumentSymbolResponse> {
    let excerpt = session.excerpt(&uri, None).filter(|excerpt| excerpt.role != Role::Unserved)?;
    step_aside().await;
    let mut sentences = Vec::new();
    for piece in excerpt.pieces() {
        let positions = session.positions(&piece);
        sentences.extend(
            headings(&piece.text, excerpt.context())
                .into_iter()
                .map(|heading| (positions.range(heading.span), heading)),
        );
    }
    #[expect(deprecated, reason = "the protocol's types demand the field `deprecated`")]
    let response = if session.supports.nested_symbols {
        let symbols = sentences.into_iter().map(|(range, heading)| {
            let (name, detail) =
                heading.id.map_or((heading.text.clone(), None), |id| (id, Some(heading.text)));
            let selection_range = Range::new(range.start, range.start);
            DocumentSymbol {
                name,
                detail,
                kind: SymbolKind::STRING,
                tags: None,
                deprecated: None,
                range,
                selection_range,
                children: None,
            }
        });
        DocumentSymbolResponse::Nested(symbols.collect())
    } else {
        let symbols = sentences.into_iter().map(|(range, heading)| {
            let name = heading.id.map_or(heading.text.clone(), |id| format!("{id}: {}", heading.text));
            let location = Location::new(uri.clone(), range);
            SymbolInformation {
                name,
                kind: SymbolKind::STRING,
                tags: None,
                deprecated: None,
                location,
                container_name: None,
            }
        });
        DocumentSymbolResponse::Flat(symbols.collect())
    };
    Some(response)
}
