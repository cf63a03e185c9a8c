//! Going through one sentence's annotation, so that one wrong decision gives one warning.
//!
//! The surest error is mended in a copy, and the other doubts are weighed again in that copy. What
//! only looked wrong because of the first error then falls away.

use std::cell::OnceCell;

use super::annotation::{Annotation, is_head_first};
use super::calibration::reattach;
use super::calibrator::Calibrator;
use super::clues::{Clues, Scene};
use super::context::LabelModel;
use super::evidence::{Alternatives, Evidence};
use super::{Doubt, Suggestion};
use crate::chart::{Pins, Posteriors};
use crate::conll::{Text, Word, WordId, universal};
use crate::model::linear::argmax;
use crate::model::{Model, annotated_pins};

/// The odds that a head is wrong, from the sole fact that it breaks a guideline. The label may be
/// what is wrong instead.
const BROKEN_RULE_ODDS: f64 = 9.0;

/// The share of arcs taken to cross by mistake: a tenth of the misreadings. Where few arcs cross at
/// all, these are many of them, and the models, which learn from the same treebank, cannot know.
const MISTAKEN_CROSSINGS: f64 = 0.0015;
/// Crossing is never enough by itself for a warning.
const HIGHEST_CROSSING_ODDS: f64 = 0.5;

/// A sentence with more errors than this is not weighed again after each.
const MOST_MENDS: usize = 8;

struct Review<'a> {
    model: &'a Model,
    evidence: Evidence<'a>,
    /// The annotation, with the likely errors found so far mended.
    words: Vec<Word>,
    tree: Annotation,
    base: OnceCell<Option<Posteriors>>,
}

/// A doubt about a head, before its relation is chosen.
#[derive(Clone, Copy)]
struct Move {
    word: usize,
    from: usize,
    to: usize,
    confidence: f64,
    likely: bool,
    only_crosses: bool,
}

impl<'a> Review<'a> {
    fn new(model: &'a Model, words: &[Word]) -> Self {
        let member = model.member(words);
        let evidence = Evidence::new(model.read(words), &member.context);
        let words = evidence.reading.words().to_vec();
        Self { model, tree: Annotation::new(&words), words, evidence, base: OnceCell::new() }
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
            base: &|| self.base.get_or_init(by_base).as_ref(),
            crossing_share: self.model.package.profile.crossing_share,
            breaks_rule: self.breaks_rule(word),
        };
        scene.rivals(word, odds)
    }

    fn is_worth_a_look(&self, word: usize) -> bool {
        self.evidence.is_head_open(&self.tree, word)
            || self.breaks_rule(word)
            || self.crossing_odds(word) > 0.1
    }

    fn breaks_rule(&self, word: usize) -> bool {
        self.model.package.profile.head_first
            && is_head_first(&self.words[word - 1])
            && self.tree.heads[word].is_some_and(|head| head > word)
    }

    /// The odds that a head is wrong, from the sole fact that its arc crosses.
    fn crossing_odds(&self, word: usize) -> f64 {
        let odds = MISTAKEN_CROSSINGS / f64::from(self.model.package.profile.crossing_share);
        if self.tree.is_crossing(word) { odds.min(HIGHEST_CROSSING_ODDS) } else { 0.0 }
    }

    /// Each other head's odds against the annotated one, highest first.
    fn head_odds(&self, word: usize) -> Vec<(usize, f64)> {
        let mut odds = self.model.calibration().head.odds(&self.evidence.head_hypotheses(&self.tree, word));
        if let Some(head) = self.tree.heads[word].filter(|_| self.breaks_rule(word)) {
            // Unless the evidence points elsewhere, the arc is the wrong way round, and this word
            // belongs where its head is now.
            let rightful = self.tree.heads[head].filter(|&above| above != word);
            let evidence: f64 = odds.iter().map(|odds| odds.1).sum();
            for (other, odds) in &mut odds {
                *odds *= BROKEN_RULE_ODDS;
                *odds += if Some(*other) == rightful { BROKEN_RULE_ODDS } else { 0.0 };
                *odds += if rightful.is_none() { *odds / evidence } else { 0.0 };
            }
            odds.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        let total: f64 = odds.iter().map(|odds| odds.1).sum();
        let least = self.crossing_odds(word);
        odds.iter_mut().for_each(|odds| odds.1 *= (least / total).max(1.0));
        odds
    }

    fn head_doubt(&self, word: usize) -> Option<Move> {
        let is_unusual = self.crossing_odds(word) > 0.1;
        if !self.evidence.is_head_open(&self.tree, word) && !self.breaks_rule(word) && !is_unusual {
            return None;
        }
        let (from, odds) = (self.tree.heads[word]?, self.head_odds(word));
        let (to, confidence) = (odds.first()?.0, Calibrator::confidence(&odds));
        let likely = confidence > self.model.calibration().head.threshold;
        let disagrees = argmax(self.evidence.posteriors()?.row(word)) != from;
        let only_crosses = !disagrees && confidence <= 0.5;
        (!only_crosses || is_unusual).then_some(Move { word, from, to, confidence, likely, only_crosses })
    }

    fn relation_after(&self, step: Move) -> Option<Text> {
        let mut heads = self.tree.plain_heads();
        reattach(&mut heads, &self.tree.subtree(step.word), step.word, step.to);
        self.evidence.reading.relation_after_move(
            &heads,
            step.word,
            self.words[step.word - 1].deprel.as_deref(),
        )
    }

    /// Makes the move in the copy. Returns the other moves that it forces: first that of the word
    /// with which it trades places, if any.
    fn mend(&mut self, step: Move, deprel: Option<Text>) -> Vec<Move> {
        let (tree, mut heads) = (&self.tree, self.tree.plain_heads());
        let old_root = tree.dependents[0].first().copied().filter(|_| step.to == 0);
        let is_reversal = self.breaks_rule(step.word) && tree.heads[step.from] == Some(step.to);
        let mut forced = Vec::from_iter(reattach(&mut heads, &tree.subtree(step.word), step.word, step.to));
        if is_reversal {
            // The guidelines give the first word whatever belongs to the whole expression.
            let relation = self.words[step.word - 1].deprel.as_deref().map(universal);
            let is_one_word = matches!(relation, Some("goeswith" | "fixed" | "flat"));
            let follows = |&other: &usize| other != step.word && (is_one_word || other < step.word);
            forced.extend(
                [step.from].into_iter().chain(tree.dependents[step.from].iter().copied().filter(follows)),
            );
            forced.iter().for_each(|word| heads[word - 1] = step.word);
        } else if let Some(root) = old_root.filter(|_| forced.is_empty()) {
            heads[root - 1] = step.word;
            forced.push(root);
        }
        let told = |&word: &usize| Move {
            word,
            from: tree.heads[word].unwrap_or(0),
            to: heads[word - 1],
            likely: false,
            ..step
        };
        let moves: Vec<Move> = forced.iter().map(told).collect();
        for &word in &forced {
            self.words[word - 1].head = Some(WordId::at(heads[word - 1]));
            self.words[word - 1].deprel = self.evidence.reading.best_relation(&heads, word);
        }
        (self.words[step.word - 1].head, self.words[step.word - 1].deprel) =
            (Some(WordId::at(step.to)), deprel);
        self.tree = Annotation::new(&self.words);
        moves
    }

    fn head_doubts(&mut self) -> Vec<Doubt> {
        let mut open: Vec<Move> = (1..=self.words.len()).filter_map(|word| self.head_doubt(word)).collect();
        let mut doubts: Vec<Doubt> = Vec::new();
        let doubt = |step: Move, deprel| Doubt {
            word: WordId::at(step.word),
            suggestion: Suggestion::Head { head: WordId::at(step.to), deprel },
            confidence: step.confidence,
            likely: step.likely,
            only_crosses: step.only_crosses,
        };
        for _ in 0..MOST_MENDS {
            open.sort_by(|a, b| a.confidence.total_cmp(&b.confidence).then(b.word.cmp(&a.word)));
            let Some(surest) = open.pop_if(|surest| surest.likely) else { break };
            let deprel = self.relation_after(surest);
            doubts.push(doubt(surest, deprel.clone()));
            let swapped = open
                .iter()
                .find(|other| other.to == surest.word && other.word == surest.from)
                .map(|other| other.word);
            let forced = self.mend(surest, deprel);
            // A head that must move with a wrong one is as likely to be wrong, but is no second warning.
            for &step in &forced {
                if doubts.iter().all(|known| known.word.position() != step.word) {
                    doubts.push(doubt(step, self.words[step.word - 1].deprel.clone()));
                }
            }
            // Nor are the dependents that change sides when two words trade places.
            let partner = forced.first().map(|step| step.word).or(swapped);
            let in_pair = |word: usize| word == surest.word || Some(word) == partner;
            for step in std::mem::take(&mut open) {
                if forced.iter().any(|moved| moved.word == step.word) {
                    continue;
                }
                if partner.is_some() && (in_pair(step.word) || (in_pair(step.from) && in_pair(step.to))) {
                    let deprel = self.relation_after(step);
                    doubts.push(doubt(Move { likely: false, ..step }, deprel.clone()));
                    if step.likely && self.tree.heads[step.word] == Some(step.from) {
                        self.mend(step, deprel);
                    }
                } else {
                    open.extend(self.head_doubt(step.word));
                }
            }
        }
        doubts.extend(open.into_iter().map(|step| doubt(step, self.relation_after(step))));
        doubts
    }

    fn relation_doubt(&self, heads: &[usize], word: usize) -> Option<Doubt> {
        let alternatives = self.evidence.relation_alternatives(&self.tree, heads, &self.words, word)?;
        value_doubt(
            &self.model.calibration().relation,
            &self.evidence.context.relations,
            &alternatives,
            word,
            Suggestion::Deprel,
        )
    }

    fn tag_doubt(&self, word: usize) -> Option<Doubt> {
        let alternatives = self.evidence.tag_alternatives(&self.tree, &self.words, word)?;
        value_doubt(
            &self.model.calibration().tag,
            &self.evidence.context.tags,
            &alternatives,
            word,
            Suggestion::Upos,
        )
    }
}

fn value_doubt(
    calibrator: &Calibrator,
    labels: &LabelModel,
    alternatives: &Alternatives,
    word: usize,
    suggest: fn(Text) -> Suggestion,
) -> Option<Doubt> {
    let odds = calibrator.odds(&alternatives.hypotheses);
    let (general, confidence) = (&labels.values()[odds.first()?.0], Calibrator::confidence(&odds));
    let with_subtype =
        alternatives.ranked.iter().map(|ranked| &ranked.0).find(|value| universal(value) == general);
    (!alternatives.parser_agrees || confidence > 0.5).then(|| Doubt {
        word: WordId::at(word),
        suggestion: suggest(with_subtype.unwrap_or(general).clone()),
        confidence,
        likely: confidence > calibrator.threshold,
        only_crosses: false,
    })
}

pub fn doubts(model: &Model, words: &[Word]) -> Vec<Doubt> {
    // A sentence in another language is no error, even in a file that fits on the whole.
    if words.iter().all(|word| word.upos.is_none() && word.head.is_none()) || model.fit(words).is_foreign() {
        return Vec::new();
    }
    let mut review = Review::new(model, words);
    let tagged = (1..=words.len()).filter(|word| words[word - 1].upos.is_some());
    let mut doubts: Vec<Doubt> = tagged.filter_map(|word| review.tag_doubt(word)).collect();
    // A wrong tag misleads the parser, so the tree is judged with the tag mended.
    if doubts.iter().any(|doubt| doubt.likely) {
        let mut mended = words.to_vec();
        for doubt in doubts.iter().filter(|doubt| doubt.likely) {
            if let Suggestion::Upos(upos) = &doubt.suggestion {
                mended[doubt.word.position() - 1].upos = Some(upos.clone());
            }
        }
        review = Review::new(model, &mended);
    }
    doubts.extend(review.head_doubts());
    let heads = review.tree.plain_heads();
    for (word, position) in words.iter().zip(1..) {
        let is_moved = review.tree.heads[position] != word.head.map(WordId::position);
        let Some(doubt) = (!is_moved).then(|| review.relation_doubt(&heads, position)).flatten() else {
            continue;
        };
        if !doubts
            .iter()
            .any(|other| other.word == doubt.word && (other.likely || other.confidence > doubt.confidence))
        {
            doubts.push(doubt);
        }
    }
    doubts.sort_by_key(|doubt| doubt.word);
    doubts
}

pub fn rank_heads(model: &Model, words: &[Word], word: WordId) -> Vec<(WordId, f32)> {
    let (review, word) = (Review::new(model, words), word.position());
    let ranked = match review.tree.heads[word].zip(review.evidence.posteriors()) {
        Some((annotated, parser)) => {
            // The annotated head gets no credit for being annotated, or every other would show 0%.
            let odds = review.head_odds(word);
            let total: f64 = odds.iter().map(|odds| odds.1).sum();
            let own = f64::from(parser.get(annotated, word)).min(1.0 / (1.0 + total));
            let others = odds.into_iter().map(|(head, odds)| (head, ((1.0 - own) * odds / total) as f32));
            let mut ranked: Vec<_> = others.chain([(annotated, own as f32)]).collect();
            ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
            ranked
        }
        None => {
            review.evidence.reading.posteriors(&annotated_pins(words)).map_or(Vec::new(), |p| p.ranked(word))
        }
    };
    ranked.into_iter().map(|(head, p)| (WordId::at(head), p)).collect()
}

/// For the recipe: each word whose head is looked into, and the clues for each of its rivals.
pub fn head_clues(model: &Model, words: &[Word]) -> Vec<(usize, Vec<(usize, Vec<f32>)>)> {
    let review = Review::new(model, words);
    let clues = |word| {
        let odds = model.calibration().head.odds(&review.evidence.head_hypotheses(&review.tree, word));
        (word, review.rivals(word, &odds).into_iter().map(|(head, clues)| (head, clues.to_vec())).collect())
    };
    (1..=words.len()).filter(|&word| review.is_worth_a_look(word)).map(clues).collect()
}
