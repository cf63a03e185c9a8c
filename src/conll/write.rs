//! Writing a new sentence.

use std::fmt::Write;

use super::{Column, Token, Word, composed};

/// A sentence in CoNLL-U, with LF line endings and its final blank line.
///
/// `comments` are keys and values, such as `("newpar", "")` and `("sent_id", "1")`, written in their
/// order. A `text` among them is written as given, on one line; without one it is spelled from the
/// tokens, after `sent_id`. The tokens cover the words in order. Accents are composed.
pub fn write_sentence(comments: &[(&str, &str)], words: &[Word], tokens: &[Token]) -> String {
    let spelled = spell(tokens);
    let mut comments = comments.to_vec();
    if comments.iter().all(|&(key, _)| key != "text") {
        let after_id =
            comments.iter().position(|&(key, _)| key == "sent_id").map_or(comments.len(), |k| k + 1);
        comments.insert(after_id, ("text", &spelled));
    }
    let mut text = String::with_capacity(64 * words.len());
    for (key, value) in comments {
        text += &comment(key, &one_line(value));
        text.push('\n');
    }
    // Writing to a string cannot fail.
    for token in tokens {
        let mut misc = if token.space_after { "_" } else { "SpaceAfter=No" };
        if token.words.len() > 1 {
            let (first, last, form) = (token.words.start + 1, token.words.end, one_line(&token.form));
            let _ = writeln!(text, "{first}-{last}\t{form}\t_\t_\t_\t_\t_\t_\t_\t{misc}");
            misc = "_";
        }
        for index in token.words.clone() {
            let word = &words[index];
            let cell =
                |column| word.get(column).filter(|value| !value.is_empty()).map_or("_".into(), one_line);
            let _ = write!(text, "{}", index + 1);
            for column in [Column::Form, Column::Lemma, Column::Upos, Column::Xpos, Column::Feats] {
                text.push('\t');
                text += &cell(column);
            }
            let _ = match word.head {
                Some(head) => writeln!(text, "\t{head}\t{}\t_\t{misc}", cell(Column::Deprel)),
                None => writeln!(text, "\t_\t{}\t_\t{misc}", cell(Column::Deprel)),
            };
        }
    }
    text + "\n"
}

/// Composed, with each run of white space as one space.
fn one_line(value: &str) -> super::Text {
    if value.contains(char::is_whitespace) {
        composed(&value.split_whitespace().collect::<Vec<_>>().join(" "))
    } else {
        composed(value)
    }
}

pub(super) fn comment(key: &str, value: &str) -> String {
    if value.is_empty() {
        format!("# {key}")
    } else {
        format!("# {key} = {}", value.replace(['\n', '\r'], " "))
    }
}

pub(super) fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (index, token) in tokens.iter().enumerate() {
        text += &token.form;
        if token.space_after && index + 1 < tokens.len() {
            text.push(' ');
        }
    }
    text
}
