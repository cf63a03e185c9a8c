//! How many wrong heads a file holds, which decides how much a doubt in it is worth.
//!
//! The same evidence means more in a first draft than in a treebank that has been checked for years. The
//! doubts are taken as evidence of the file's rates of slips and of misreadings, and the likeliest rates
//! then scale their odds.

use std::ops::RangeInclusive;

use super::people::{ByKind, usual_rates};
use super::{Doubt, Suggestion};

/// Each level has √2 times the errors of the one before.
const LEVELS: usize = 11;
const USUAL_LEVEL: usize = 7;
/// In nats for each squared step from the usual level, so that a few sentences cannot move it.
const PULL: f64 = 0.5;
/// Log-likelihoods are kept in thousandths, so that sums are exact.
const UNIT: f64 = 1000.0;

/// From each share of a file's heads that the model disputes, the levels that misreadings may have. The more
/// it disputes, the less its doubts tell a rough file from a weak model or from other conventions.
const TRUSTED_LEVELS: [(f64, RangeInclusive<usize>); 5] =
    [(0.0, 0..=10), (0.08, 5..=10), (0.1, 7..=9), (0.12, 7..=7), (0.17, 6..=6)];
/// So many heads are evidence enough that a file is careful, however many of them the model disputes.
const AMPLE_HEADS: i32 = 100_000;

/// A doubt about a head is shown by default from this confidence.
pub(super) const LIKELY: f64 = 0.6;

fn factor(level: usize) -> f64 {
    (0.5 * (level as f64 - USUAL_LEVEL as f64)).exp2()
}

/// The doubts that are about a head and rest on more than a crossing, with the chance of each kind of error.
fn chances(doubt: &Doubt) -> Option<ByKind> {
    let is_weighed = matches!(doubt.suggestion, Suggestion::Head { .. }) && !doubt.only_crosses;
    is_weighed.then(|| [doubt.slip_share, 1.0 - doubt.slip_share].map(|share| share * doubt.confidence))
}

/// The level of slips, and that of misreadings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Roughness([usize; 2]);

impl Default for Roughness {
    fn default() -> Self {
        Self([USUAL_LEVEL; 2])
    }
}

impl Roughness {
    /// Whether a doubt with this confidence at the usual level is shown in the roughest files.
    pub(super) fn may_show(confidence: f64) -> bool {
        Self([LEVELS - 1; 2]).scale([0.0, confidence]) > LIKELY
    }

    fn scale(self, [slip, misreading]: ByKind) -> f64 {
        let wrong = slip * factor(self.0[0]) + misreading * factor(self.0[1]);
        wrong / ((1.0 - slip - misreading).max(0.0) + wrong)
    }

    /// A sentence's doubts, in a file this rough. A model that `is_adapted` from a base finds enough to spend
    /// some of it on precision: unless the file has shown itself careful, a misreading is shown only if it
    /// would be at one level less.
    pub fn weigh(self, doubts: &[Doubt], is_adapted: bool) -> Vec<Doubt> {
        let Self([slips, misreadings]) = self;
        let wary = Self([slips, misreadings - usize::from(is_adapted && misreadings >= USUAL_LEVEL)]);
        let weigh = |doubt: &Doubt| match chances(doubt) {
            Some(chances) => Doubt {
                confidence: self.scale(chances).max(doubt.by_crossing),
                likely: wary.scale(chances).max(doubt.by_crossing) > LIKELY && doubt.part_of.is_none(),
                ..doubt.clone()
            },
            None => doubt.clone(),
        };
        doubts.iter().map(weigh).collect()
    }
}

/// The log-likelihood of each level of each kind. It adds and subtracts exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RoughnessEvidence {
    likelihoods: [[i32; LEVELS]; 2],
    disputed: i32,
    heads: i32,
}

impl RoughnessEvidence {
    /// From the doubts, at the usual level, about a sentence with so many annotated heads.
    pub fn of(doubts: &[Doubt], heads: usize) -> Self {
        let likelihood = |kind: usize, level: usize| {
            let gain = |chance: f64| (chance * (factor(level) - 1.0)).ln_1p();
            let seen: f64 = doubts.iter().filter_map(chances).map(|chances| gain(chances[kind])).sum();
            (UNIT * (seen - heads as f64 * gain(usual_rates()[kind]))).round() as i32
        };
        Self {
            likelihoods: std::array::from_fn(|kind| std::array::from_fn(|level| likelihood(kind, level))),
            // A clear slip is no sign of a weak model.
            disputed: doubts.iter().filter_map(chances).filter(|[slip, _]| *slip < 0.3).count() as i32,
            heads: heads as i32,
        }
    }

    pub fn roughness(&self) -> Roughness {
        let [slips, misreadings] = self.likelihoods.map(|likelihoods| {
            let merit = |&level: &usize| {
                i64::from(likelihoods[level])
                    - (UNIT * PULL) as i64 * (level.abs_diff(USUAL_LEVEL) as i64).pow(2)
            };
            (0..LEVELS).max_by_key(merit).unwrap_or(USUAL_LEVEL)
        });
        // A hundred sound words are added, so that a few sentences say little.
        let share = f64::from(self.disputed + 5) / (f64::from(self.heads) + 100.0);
        let trusted = TRUSTED_LEVELS.into_iter().rfind(|row| row.0 <= share).map(|row| row.1);
        let (lowest, highest) = trusted.map_or((0, LEVELS - 1), RangeInclusive::into_inner);
        Roughness([slips, misreadings.clamp(if self.heads < AMPLE_HEADS { lowest } else { 0 }, highest)])
    }

    fn combine(&mut self, other: Self, combine: fn(i32, i32) -> i32) {
        let pairs = self.likelihoods.as_flattened_mut().iter_mut().zip(other.likelihoods.as_flattened());
        pairs.for_each(|(sum, &part)| *sum = combine(*sum, part));
        (self.disputed, self.heads) =
            (combine(self.disputed, other.disputed), combine(self.heads, other.heads));
    }
}

impl std::ops::AddAssign for RoughnessEvidence {
    fn add_assign(&mut self, other: Self) {
        self.combine(other, i32::saturating_add);
    }
}

impl std::ops::SubAssign for RoughnessEvidence {
    fn sub_assign(&mut self, other: Self) {
        self.combine(other, i32::saturating_sub);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conll::WordId;

    fn doubt(confidence: f64, slip_share: f64) -> Doubt {
        let suggestion = Suggestion::Head { head: WordId(2), deprel: None };
        Doubt {
            word: WordId(1),
            suggestion,
            confidence,
            slip_share,
            by_crossing: 0.0,
            likely: false,
            only_crosses: false,
            part_of: None,
        }
    }

    /// Whether a faint misreading is shown among sentences of 20 words, of which every `nth` has two sure errors.
    fn is_shown(sentences: usize, nth: usize, slip_share: f64) -> bool {
        let mut evidence = RoughnessEvidence::default();
        for index in 0..sentences {
            evidence +=
                RoughnessEvidence::of(&vec![doubt(0.9, slip_share); usize::from(index % nth == 0) * 2], 20);
        }
        evidence.roughness().weigh(&[doubt(0.7, 0.0)], false)[0].likely
    }

    #[test]
    fn the_same_doubt_is_shown_in_a_rough_file_and_not_in_a_careful_one() {
        assert_eq!([is_shown(500, 1, 0.0), is_shown(500, 50, 0.0)], [true, false]);
        assert!(!is_shown(500, 2, 1.0), "slips say nothing of misreadings");
        assert!(is_shown(1, 50, 1.0), "nor does one sentence");
    }

    #[test]
    fn only_a_large_file_is_taken_for_careful_when_many_heads_are_faintly_disputed() {
        let weighed = |heads: usize| {
            let evidence = RoughnessEvidence::of(&vec![doubt(0.05, 0.0); heads / 9], heads);
            evidence
                .roughness()
                .weigh(&[doubt(0.7, 0.0), Doubt { by_crossing: 0.3, ..doubt(0.35, 0.0) }], false)
        };
        let (small, large) = (weighed(50_000), weighed(200_000));
        assert_eq!([small[0].likely, large[0].likely], [true, false]);
        assert_eq!(large[1].confidence, 0.3, "a crossing arc is as odd in a careful file");
    }

    #[test]
    fn a_model_that_disputes_one_head_in_four_does_not_make_the_file_rough() {
        let doubts = vec![doubt(0.55, 0.0); 250];
        assert!(!RoughnessEvidence::of(&doubts, 1000).roughness().weigh(&doubts, false)[0].likely);
    }

    #[test]
    fn an_adapted_model_must_be_surer_of_a_misreading() {
        let doubts = [doubt(0.65, 0.0), doubt(0.7, 0.0), doubt(0.65, 1.0)];
        let [plain, adapted] =
            [false, true].map(|is_adapted| Roughness::default().weigh(&doubts, is_adapted));
        assert!(plain.iter().all(|doubt| doubt.likely));
        assert_eq!(adapted.iter().map(|doubt| doubt.likely).collect::<Vec<_>>(), [false, true, true]);
        assert_eq!(adapted[0].confidence, plain[0].confidence);
        assert!(Roughness([USUAL_LEVEL - 1; 2]).weigh(&doubts, true)[1].likely);
    }
}
