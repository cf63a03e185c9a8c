//! Sentences as folds.

use lsp_types::*;

use super::session::Session;
use super::transport::step_aside;
use crate::conll::lines;
use crate::workspace::Role;

pub async fn folds(session: &Session, uri: &Url) -> Option<Vec<FoldingRange>> {
    let excerpt = session.excerpt(uri, None).filter(|excerpt| excerpt.role == Role::Treebank)?;
    step_aside().await;
    let folds = excerpt.pieces().filter_map(|piece| {
        let more = lines(piece.text.trim_end()).count().checked_sub(1).filter(|&more| more > 0)?;
        Some(FoldingRange {
            start_line: piece.first_line.0,
            end_line: piece.first_line.plus(more).0,
            ..FoldingRange::default()
        })
    });
    Some(folds.collect())
}
