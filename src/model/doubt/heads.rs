//! The odds against each annotated head of one sentence.

use std::cell::OnceCell;

use super::annotation::{Annotation, is_head_first};
use super::calibrator::Calibrator;
use super::clues::{Clues, Scene};
use super::evidence::Evidence;
use super::people;
use crate::chart::{Pins, Posteriors};
use crate::conll::{Word, WordId};
use crate::model::linear::argmax;
use crate::model::{Model, annotated_pins};

/// The odds that a head is wrong, from the sole fact that it breaks a guideline. The label may be
/// what is wrong instead.
const BROKEN_RULE_ODDS: f64 = 9.0;

/// The share of arcs taken to cross by mistake: a tenth of the misreadings. Where few arcs cross at
/// all, these are many of them, and the models, which learn from the same treebank, cannot know.
const MISTAKEN_CROSSINGS: f64 = 0.0015;
/// Crossing is never enough by itself for a warning.
const HIGHEST_CROSSING_CHANCE: f64 = 0.33;

/// A head with lower odds than these against it, which the parser would choose too, is looked into no further.
const LEAST_ODDS: f64 = 0.02;

/// A word, and each of its rival heads with the clues for it.
pub type WordClues = (usize, Vec<(usize, Vec<f32>)>);

/// A doubt about a head, before its relation is chosen.
#[derive(Clone, Copy)]
pub struct Move {
    pub word: usize,
    pub from: usize,
    pub to: usize,
    pub confidence: f64,
    pub slip_share: f64,
    pub by_crossing: f64,
    pub only_crosses: bool,
}

impl Move {
    pub fn positions(self) -> [usize; 3] {
        [self.word, self.from, self.to]
    }
}

pub struct HeadReview<'a> {
    model: &'a Model,
    evidence: Evidence<'a>,
    /// The annotation, with the likely errors found so far mended.
    words: Vec<Word>,
    tree: Annotation,
    by_base: OnceCell<Option<Posteriors>>,
}

fn total(odds: &[(usize, f64)]) -> f64 {
    odds.iter().map(|odds| odds.1).sum()
}

impl<'a> HeadReview<'a> {
    pub fn new(model: &'a Model, words: &[Word]) -> Self {
        let evidence = Evidence::new(model.read(words), &model.member(words).context);
        let words = evidence.reading.words().to_vec();
        Self { model, tree: Annotation::new(&words), words, evidence, by_base: OnceCell::new() }
    }

    pub fn evidence(&self) -> &Evidence<'a> {
        &self.evidence
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    pub fn tree(&self) -> &Annotation {
        &self.tree
    }

    /// Goes on with other heads and relations for the same words and tags.
    pub fn mend(&mut self, words: Vec<Word>) {
        (self.tree, self.words) = (Annotation::new(&words), words);
    }

    pub fn breaks_rule(&self, word: usize) -> bool {
        self.model.package.profile.head_first
            && is_head_first(&self.words[word - 1])
            && self.tree.heads[word].is_some_and(|head| head > word)
    }

    /// The chance that a head is wrong, from the sole fact that its arc crosses.
    fn crossing_chance(&self, word: usize) -> f64 {
        let chance = MISTAKEN_CROSSINGS / f64::from(self.model.package.profile.crossing_share);
        if self.tree.is_crossing(word) { chance.min(HIGHEST_CROSSING_CHANCE) } else { 0.0 }
    }

    fn is_unusual(&self, word: usize) -> bool {
        self.crossing_chance(word) > 0.1
    }

    /// Each other head's odds by the model's own calibrator, highest first.
    fn calibrated_odds(&self, word: usize) -> Vec<(usize, f64)> {
        self.model.calibration().head.odds(&self.evidence.head_hypotheses(&self.tree, word))
    }

    fn rivals(&self, word: usize, odds: &[(usize, f64)]) -> Vec<(usize, Clues)> {
        let by_base = || {
            self.model.read_by_base(self.evidence.reading.words())?.posteriors(&Pins::none(self.words.len()))
        };
        let scene = Scene {
            evidence: &self.evidence,
            calibrator: &self.model.calibration().head,
            tree: &self.tree,
            words: &self.words,
            base: &|| self.by_base.get_or_init(by_base).as_ref(),
            crossing_share: self.model.package.profile.crossing_share,
            breaks_rule: self.breaks_rule(word),
        };
        scene.rivals(word, odds)
    }

    fn is_disputed(&self, word: usize) -> bool {
        self.evidence
            .posteriors()
            .is_some_and(|parser| Some(argmax(parser.row(word))) != self.tree.heads[word])
    }

    /// The calibrator's odds, unless the head is beyond doubt.
    fn first_odds(&self, word: usize) -> Option<Vec<(usize, f64)>> {
        let is_suspect = self.breaks_rule(word) || self.is_unusual(word);
        let odds = (is_suspect || self.evidence.is_head_open(&self.tree, word))
            .then(|| self.calibrated_odds(word))?;
        (is_suspect || self.is_disputed(word) || total(&odds) >= LEAST_ODDS).then_some(odds)
    }

    /// From the calibrator's odds to the last ones, highest first, and the share of slips in those.
    fn weigh(&self, word: usize, mut odds: Vec<(usize, f64)>) -> (Vec<(usize, f64)>, f64) {
        let by_kind = self.rivals(word, &odds).into_iter().map(|(head, clues)| (head, people::odds(&clues)));
        let (weighed, slips): (Vec<_>, Vec<_>) =
            by_kind.map(|(head, [slip, misreading])| ((head, slip + misreading), slip)).unzip();
        let slip_share = slips.iter().sum::<f64>() / total(&weighed).max(f64::MIN_POSITIVE);
        // The heads that were not looked into keep their order, and a small share.
        let rest = 0.5 * total(&weighed) / total(&odds).max(f64::MIN_POSITIVE);
        for (head, odds) in &mut odds {
            *odds = weighed.iter().find(|rival| rival.0 == *head).map_or(*odds * rest, |rival| rival.1);
        }
        if let Some(head) = self.tree.heads[word].filter(|_| self.breaks_rule(word)) {
            // Unless the evidence points elsewhere, the arc is the wrong way round, and this word
            // belongs where its head is now.
            let (rightful, evidence) = (self.tree.heads[head].filter(|&above| above != word), total(&odds));
            for (other, odds) in &mut odds {
                *odds *= BROKEN_RULE_ODDS;
                *odds += if Some(*other) == rightful { BROKEN_RULE_ODDS } else { 0.0 };
                *odds += if rightful.is_none() { *odds / evidence } else { 0.0 };
            }
        }
        odds.sort_by(|a, b| b.1.total_cmp(&a.1));
        (odds, slip_share)
    }

    pub fn doubt(&self, word: usize) -> Option<Move> {
        let (from, (odds, slip_share)) = (self.tree.heads[word]?, self.weigh(word, self.first_odds(word)?));
        let (to, confidence) = (odds.first()?.0, Calibrator::confidence(&odds));
        let by_crossing = self.crossing_chance(word);
        let only_crosses = by_crossing > confidence && self.is_unusual(word) && !self.is_disputed(word);
        let is_told = only_crosses || self.is_disputed(word) || confidence > 0.2;
        is_told.then_some(Move {
            word,
            from,
            to,
            confidence: confidence.max(by_crossing),
            slip_share,
            by_crossing,
            only_crosses,
        })
    }

    /// For the recipe: each word whose head is looked into, and the clues for each of its rivals.
    pub fn clues(&self) -> Vec<WordClues> {
        let clues = |word| {
            let rivals = self.rivals(word, &self.first_odds(word)?).into_iter();
            Some((word, rivals.map(|(head, clues)| (head, clues.to_vec())).collect()))
        };
        (1..=self.words.len()).filter_map(clues).collect()
    }

    /// Every head that the word could take, most probable first.
    pub fn rank(&self, word: usize, annotated: &[Word]) -> Vec<(WordId, f32)> {
        let ranked = match self.tree.heads[word].zip(self.evidence.posteriors()) {
            Some((annotated, parser)) => {
                // The annotated head gets no credit for being annotated, or every other would show 0%.
                let odds = self.weigh(word, self.calibrated_odds(word)).0;
                let total = total(&odds).max(f64::MIN_POSITIVE);
                let own = f64::from(parser.get(annotated, word)).min(1.0 / (1.0 + total));
                // Nor is a head that the parser is sure of blamed for the rate at which people err.
                let own = if self.first_odds(word).is_some() {
                    own
                } else {
                    f64::from(parser.get(annotated, word))
                };
                let others = odds.into_iter().map(|(head, odds)| (head, ((1.0 - own) * odds / total) as f32));
                let mut ranked: Vec<_> = others.chain([(annotated, own as f32)]).collect();
                ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
                ranked
            }
            None => self
                .evidence
                .reading
                .posteriors(&annotated_pins(annotated))
                .map_or(Vec::new(), |p| p.ranked(word)),
        };
        ranked.into_iter().map(|(head, p)| (WordId::at(head), p)).collect()
    }
}
