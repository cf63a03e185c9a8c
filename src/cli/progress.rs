//! Showing how a long job goes, on standard error.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::report::say;
use crate::model::Progress;

const STEPS: u64 = 1000;

/// A bar on a terminal, and elsewhere a line for each stage.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:32} {wide_bar} {percent:>3}% {elapsed}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear))
    }

    /// Writes a line above the bar.
    pub fn say(&self, message: &str) {
        self.0.suspend(|| say(message));
    }
}

impl Progress for Bar {
    fn report(&self, stage: &str, fraction: f32) -> bool {
        if self.0.message() != stage {
            self.0.set_message(stage.to_owned());
            if self.0.is_hidden() {
                say(format_args!("[{:>4.0} s] {stage}", self.0.elapsed().as_secs_f32()));
            }
        }
        self.0.set_position((fraction * STEPS as f32) as u64);
        true
    }
}
