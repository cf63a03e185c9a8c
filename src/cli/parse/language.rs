//! What `parse` finds out and says of the input's language.

use parking_lot::Mutex;

use crate::cli::report::say;
use crate::conll::{Block, Dialect, ReadError, Sentence, Word};
use crate::model::{Fit, Model};

/// The language is told from this many bytes at the input's start.
const SAMPLE: usize = 16 * 1024;
/// Whether the model is guessing is told from this many sentences.
const FIRST_SENTENCES: usize = 100;

/// Reads the first blocks, and returns them with their words as running text.
pub fn sample(
    blocks: &mut impl Iterator<Item = Result<Block, ReadError>>,
    dialect: Option<&Dialect>,
) -> (Vec<Result<Block, ReadError>>, String) {
    let (mut first, mut text, mut size) = (Vec::new(), String::new(), 0);
    while size < SAMPLE
        && let Some(block) = blocks.next()
    {
        match (&block, dialect) {
            (Ok(block), Some(dialect)) => {
                text.extend(
                    Sentence::parse(&block.text, dialect)
                        .tokens()
                        .iter()
                        .flat_map(|token| [&token.form, " "]),
                );
            }
            (Ok(block), None) => text += &block.text,
            (Err(_), _) => size = SAMPLE,
        }
        size += block.as_ref().map_or(0, |block| block.text.len());
        first.push(block);
    }
    (first, text)
}

/// Tells the user what a model of many languages takes the input for. `named` is the user's own word.
pub fn announce(model: &Model, named: Option<&str>, is_text: bool) {
    let (name, rules) =
        (model.name(), if is_text { ", so the text is split by Unicode’s rules" } else { "" });
    match (model.language(), named) {
        (Some([code, language]), None) => {
            say(format_args!("note: this looks like {language} ({code}); `--language` names another"))
        }
        (None, None) => say(format_args!("note: this is in no language that ‘{name}’ was trained on{rules}")),
        (None, Some(code)) => {
            say(format_args!("note: ‘{name}’ was not trained on the language ‘{code}’{rules}"))
        }
        (Some(_), Some(_)) => {}
    }
}

/// Says once that a model of many languages is only guessing, if it is.
#[derive(Default)]
pub struct GuessWatch(Mutex<(usize, Fit)>);

impl GuessWatch {
    pub fn note(&self, model: &Model, words: &[Word]) {
        if !model.is_multilingual() || self.0.lock().0 >= FIRST_SENTENCES {
            return;
        }
        let fit = model.fit(&words.iter().map(|word| Word::new(&word.form)).collect::<Vec<_>>());
        let (count, total) = &mut *self.0.lock();
        *total += fit;
        if *count < FIRST_SENTENCES && model.mismatch(total).is_some() {
            *count = FIRST_SENTENCES;
            say(format_args!(
                "warning: ‘{0}’ is only guessing in this language. Correct some 50 sentences, and teach it with `train --base {0}`",
                model.name()
            ));
        }
        *count += 1;
    }
}
