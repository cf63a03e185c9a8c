//! Inlay hints. Some editors ask for a whole buffer's on every keystroke.

use lsp_types::*;

use super::hint_window::REACH;
use super::session::Session;
use super::transport::step_aside;
use crate::analysis;
use crate::project::Hints;

/// A request for more lines gets hints within `REACH` of where the user is.
const MOST_HINTED_LINES: u32 = 2000;
/// Plain text may have any number of sentences in a line.
const MOST_HINTED_WORDS: usize = 5000;

pub async fn hints(session: &Session, uri: &Url, mut range: Range) -> Option<Vec<InlayHint>> {
    let file = session.file(uri)?;
    let last = range.end.line.min(session.workspace.line_count(file));
    let centre = session.hint_window(file, |window| window.line()).min(last).max(range.start.line);
    let is_cut = last.saturating_sub(range.start.line) > MOST_HINTED_LINES;
    if is_cut {
        session.hint_window(file, |window| window.cut_around(centre));
        range = Range::new(
            Position::new(centre.saturating_sub(REACH), 0).max(range.start),
            Position::new(centre + REACH, 0).min(range.end),
        );
    }
    let excerpt = session.excerpt(uri, Some(range))?;
    let shown =
        Some(excerpt.project.settings().hints.unwrap_or_default()).filter(|&hints| hints != Hints::Off)?;
    step_aside().await;
    let mut pieces: Vec<_> = excerpt.pieces().collect();
    pieces.sort_by_key(|piece| piece.first_line.0.abs_diff(centre));
    let (mut hints, mut words) = (Vec::new(), 0);
    for piece in &pieces {
        let positions = session.positions(piece);
        for view in piece.views() {
            words += view.sentence.words().len();
            if words > MOST_HINTED_WORDS {
                session.hint_window(file, |window| window.cut_around(centre));
                break;
            }
            let wanted =
                analysis::hints(&view).into_iter().filter(|hint| hint.is_proposal || shown == Hints::All);
            hints.extend(wanted.map(|hint| InlayHint {
                position: positions.position(hint.at),
                label: hint.label.into(),
                kind: Some(if hint.is_proposal { InlayHintKind::TYPE } else { InlayHintKind::PARAMETER }),
                text_edits: None,
                tooltip: None,
                padding_left: Some(true),
                padding_right: None,
                data: None,
            }));
        }
        if words > MOST_HINTED_WORDS {
            break;
        }
    }
    hints.retain(|hint| range.start <= hint.position && hint.position <= range.end);
    hints.sort_by_key(|hint| hint.position);
    Some(hints)
}
