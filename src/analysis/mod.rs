//! Sentence in; findings, alternatives and edits out.
//!
//! Everything here works on one block of a document, a sentence or a paragraph of plain text, in
//! positions relative to that block. What it needs to know of the rest comes in a `Context`.

mod actions;
mod advisor;
mod alignment;
mod colours;
mod completion;
mod consistency;
mod doubts;
mod drawing;
pub mod fill;
mod finding;
mod gold;
mod hints;
mod hover;
mod kept;
mod operation;
mod outline;
mod position;
mod prose;
mod reattach;
mod report;
mod suspects;
#[cfg(test)]
mod tests;
mod view;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use actions::{Action, Effect, actions, text_actions};
pub use advisor::Advisor;
pub use colours::{Colour, colours};
pub use completion::complete;
pub use consistency::{Index, Labels, Mentions, Place, Rival, SentenceKey};
pub use finding::{Aspect, Code, Finding, Level, Link, Target};
pub use gold::{Gold, Score};
pub use hints::hints;
pub use hover::{hover, without_markup};
pub use kept::{Decision, Kept};
pub use operation::{Change, Operation, Selection};
pub use outline::headings;
pub use position::{Extent, Locator, Point, Unit};
pub use prose::{add_missing, store_head};
pub use report::{Report, report, report_text};
pub use view::{View, views};

use crate::conll::{Dialect, Scheme};

/// Which of the model's doubts are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Sensitivity {
    /// Likely errors
    #[default]
    Likely,
    /// Every disagreement
    All,
    /// None: rules and gold files only
    Off,
}

/// What a block's analysis depends on, besides its text.
#[derive(Clone)]
pub struct Context {
    pub advisor: Arc<Advisor>,
    /// `None` for plain text.
    pub dialect: Option<Dialect>,
    pub scheme: Scheme,
    pub sensitivity: Sensitivity,
    /// Whether the model suits the document, as far as is known.
    pub fits: bool,
    pub disabled: Arc<[String]>,
    pub gold: Option<Arc<Gold>>,
    pub kept: Arc<Kept>,
}

impl Context {
    /// Whether the model's doubts are wanted and worth anything.
    pub fn hears_model(&self) -> bool {
        self.fits && self.sensitivity != Sensitivity::Off
    }

    pub fn shows(&self, code: Code) -> bool {
        !self.disabled.iter().any(|disabled| disabled == code.name())
    }
}
