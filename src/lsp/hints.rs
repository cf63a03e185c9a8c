//! Inlay hints. Some editors ask for a whole buffer's on every keystroke.

use lsp_types::*;

use super::session::Session;
use super::step_aside;
use crate::analysis;
use crate::workspace::Hints;

/// A request for more lines gets hints within `REACH` of where the user is.
const MOST_HINTED_LINES: u32 = 2000;
const REACH: u32 = 150;
/// The hints follow before the user, with a screen of text around, can come to their edge.
const MARGIN: u32 = 70;
/// Plain text may have any number of sentences in a line.
const MOST_HINTED_WORDS: usize = 5000;

/// Where the user last was in a document, and where the hints were centred if they were cut short.
#[derive(Default)]
pub struct Attention {
    line: u32,
    hinted: Option<u32>,
}

impl Attention {
    /// Returns whether the hints must follow.
    pub fn move_to(&mut self, line: u32) -> bool {
        self.line = line;
        self.hinted.take_if(|centre| centre.abs_diff(line) > REACH - MARGIN).is_some()
    }
}

pub async fn hints(session: &Session, uri: &Url, mut range: Range) -> Option<Vec<InlayHint>> {
    let file = session.file(uri)?;
    let last = range.end.line.min(session.workspace.line_count(file));
    let centre = session.attention.lock().entry(file).or_default().line.min(last).max(range.start.line);
    let is_cut = last.saturating_sub(range.start.line) > MOST_HINTED_LINES;
    if is_cut {
        session.attention.lock().entry(file).or_default().hinted = Some(centre);
        range = Range::new(
            Position::new(centre.saturating_sub(REACH), 0).max(range.start),
            Position::new(centre + REACH, 0).min(range.end),
        );
    }
    let excerpt = session.excerpt(uri, Some(range)).filter(|excerpt| excerpt.hints != Hints::Off)?;
    step_aside().await;
    let mut pieces: Vec<_> = excerpt.pieces().collect();
    pieces.sort_by_key(|piece| piece.first_line.0.abs_diff(centre));
    let (mut hints, mut words) = (Vec::new(), 0);
    for piece in &pieces {
        let placer = session.placer(piece);
        for view in piece.views() {
            words += view.sentence.words().len();
            if words > MOST_HINTED_WORDS {
                session.attention.lock().entry(file).or_default().hinted = Some(centre);
                break;
            }
            let wanted = analysis::hints(&view)
                .into_iter()
                .filter(|hint| hint.is_proposal || excerpt.hints == Hints::All);
            hints.extend(wanted.map(|hint| InlayHint {
                position: placer.position(hint.at),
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
