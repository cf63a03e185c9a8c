//! A quick correction to any model's proposals, learned from a few reviewed sentences.
//!
//! Each decision scores `trust · ln p(model) + weights · features`. The weights start at zero, which
//! is the model, and take only a few small steps. Nothing here is ever saved.

mod arcs;
mod labels;
mod observation;
mod panel;
mod questions;
mod reading;

use arcs::ArcCorrection;
use labels::LabelCorrection;
pub use observation::Observation;
pub(super) use panel::Panel;
use questions::LABELLED;
pub(super) use reading::CorrectedReading;

use crate::conll::Column;

pub(super) struct Correction {
    /// One for each of `LABELLED`.
    labels: [LabelCorrection; LABELLED.len()],
    arcs: ArcCorrection,
}

impl Correction {
    pub fn learn(observations: &[&Observation]) -> Self {
        let labels = std::array::from_fn(|kind| {
            let cases: Vec<_> = observations.iter().flat_map(|seen| seen.labels(kind)).collect();
            LabelCorrection::learn(LABELLED[kind], &cases)
        });
        let arcs: Vec<_> = observations.iter().flat_map(|seen| seen.arcs()).collect();
        Self { labels, arcs: ArcCorrection::learn(&arcs) }
    }

    fn of(&self, column: Column) -> Option<&LabelCorrection> {
        Some(&self.labels[LABELLED.iter().position(|&known| known == column)?])
    }
}
