//! Inlay hints and semantic tokens. Some editors ask for a whole buffer's on every keystroke.

use lsp_types::*;

use super::session::Session;
use super::step_aside;
use crate::analysis::{self, Colour, colours};
use crate::conll::{Column, Sentence};
use crate::workspace::{Hints, Role};

/// A request for more lines gets hints within `REACH` of where the user is.
const MOST_HINTED_LINES: u32 = 2000;
const REACH: u32 = 150;
/// The hints follow before the user, with a screen of text around, can come to their edge.
const MARGIN: u32 = 70;
/// Plain text may have any number of sentences in a line.
const MOST_HINTED_WORDS: usize = 5000;
const MOST_COLOURED_LINES: u32 = 5000;

pub const TOKEN_TYPES: [SemanticTokenType; 11] = {
    use SemanticTokenType as T;
    [
        T::COMMENT,
        T::PROPERTY,
        T::NUMBER,
        T::STRING,
        T::VARIABLE,
        T::TYPE,
        T::CLASS,
        T::ENUM_MEMBER,
        T::FUNCTION,
        T::MACRO,
        T::PARAMETER,
    ]
};

fn token_type(colour: Colour) -> u32 {
    match colour {
        Colour::Comment => 0,
        Colour::Key => 1,
        Colour::Cell(Column::Id | Column::Head) => 2,
        Colour::Cell(Column::Form) => 3,
        Colour::Cell(Column::Lemma) => 4,
        Colour::Cell(Column::Upos) => 5,
        Colour::Cell(Column::Xpos) => 6,
        Colour::Cell(Column::Feats) => 7,
        Colour::Cell(Column::Deprel) => 8,
        Colour::Cell(Column::Deps) => 9,
        Colour::Cell(Column::Misc) => 10,
    }
}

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
    pieces.sort_by_key(|piece| piece.first_line.abs_diff(centre));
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

pub async fn tokens(session: &Session, uri: &Url, range: Option<Range>) -> Option<SemanticTokens> {
    let lines = session.workspace.line_count(session.file(uri)?);
    if range.map_or(lines, |range| range.end.line.min(lines).saturating_sub(range.start.line))
        > MOST_COLOURED_LINES
    {
        return None;
    }
    let excerpt = session.excerpt(uri, range).filter(|excerpt| excerpt.role == Role::Treebank)?;
    step_aside().await;
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for piece in excerpt.pieces() {
        let placer = session.placer(&piece);
        for (span, colour) in colours(&Sentence::parse(&piece.text, excerpt.context().dialect.as_ref()?)) {
            let Range { start, end } = placer.range(span);
            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character
                    - if start.line == previous.line { previous.character } else { 0 },
                length: end.character - start.character,
                token_type: token_type(colour),
                token_modifiers_bitset: 0,
            });
            previous = start;
        }
    }
    Some(SemanticTokens { result_id: None, data })
}
