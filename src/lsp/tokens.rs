//! Semantic tokens.

use lsp_types::*;

use super::session::Session;
use super::transport::step_aside;
use crate::analysis::{Colour, colours};
use crate::conll::{Column, Sentence};
use crate::workspace::Role;

/// Some editors ask for a whole buffer's on every keystroke.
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
        let positions = session.positions(&piece);
        for (span, colour) in colours(&Sentence::parse(&piece.text, excerpt.context().dialect.as_ref()?)) {
            let Range { start, end } = positions.range(span);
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
