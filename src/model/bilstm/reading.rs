//! The `crf` kind's view of one sentence.

use std::cell::OnceCell;

use super::BiLstm;
use super::arcs::Arcs;
use super::net::{Encoded, Tagged};
use super::relations::relation_features;
use super::syntax::relation_scores;
use super::tagger::Spellings;
use super::tagset::COLUMNS;
use crate::chart::{Pins, Posteriors};
use crate::conll::{Column, Text, Word};
use crate::model::blend::{ScorePairs, weigh};
use crate::model::heads::best_tree;
use crate::model::linear::{Table, Tokens, argmax};
use crate::model::parser::rank;
use crate::model::{Ranked, Reading};

/// The linear models are not asked about a value that the network puts this far behind its best.
const HOPELESS: f32 = 5.5;

pub struct BiLstmReading<'a> {
    model: &'a BiLstm,
    /// The annotator's words, with their gaps filled.
    filled: Vec<Word>,
    /// The annotator's tags, less any that mean nothing to this model.
    given: Vec<Word>,
    /// `given`, with every cell that the model relies on filled, whether it is a gap or not.
    complete: Vec<Word>,
    needs_tagger: Vec<bool>,
    spellings: OnceCell<Spellings>,
    tagged: OnceCell<Option<Tagged>>,
    encoded: OnceCell<Option<Encoded>>,
    tokens: OnceCell<Tokens>,
}

impl<'a> BiLstmReading<'a> {
    pub fn new(model: &'a BiLstm, words: &[Word]) -> Self {
        let tagset = &model.tagset;
        let [upos, xpos, feats] = COLUMNS.map(|column| tagset.uses(column));
        let usable = |word: &Word| Word {
            form: word.form.clone(),
            lemma: word.lemma.clone().filter(|_| model.linear.lemmatizer.is_trained()),
            upos: word.upos.clone().filter(|_| upos),
            xpos: word.xpos.clone().filter(|xpos| tagset.knows_xpos(xpos)),
            feats: word.feats.clone().filter(|_| feats),
            ..Word::default()
        };
        let given: Vec<Word> = words.iter().map(usable).collect();
        let lacks_feats = feats && given.iter().all(|word| word.feats.is_none());
        let lacks_tags =
            |word: &Word| lacks_feats || (upos && word.upos.is_none()) || (xpos && word.xpos.is_none());
        let mut reading = Self {
            model,
            filled: words.to_vec(),
            complete: given.clone(),
            needs_tagger: given.iter().map(lacks_tags).collect(),
            given,
            spellings: OnceCell::new(),
            tagged: OnceCell::new(),
            encoded: OnceCell::new(),
            tokens: OnceCell::new(),
        };
        (0..words.len()).for_each(|index| reading.complete_word(index, lacks_feats));
        reading
    }

    fn complete_word(&mut self, index: usize, lacks_feats: bool) {
        let tag = self.needs_tagger[index].then(|| self.best_tag(index)).flatten();
        let word = &mut self.complete[index];
        if let Some(tag) = tag {
            let [upos, xpos, feats] = self.model.tagset.cells(tag);
            if word.feats.is_none() && (lacks_feats || word.upos.is_none()) {
                word.feats.clone_from(feats);
            }
            word.upos = word.upos.take().or_else(|| upos.clone());
            word.xpos = word.xpos.take().or_else(|| xpos.clone());
        }
        if word.lemma.is_none() {
            word.lemma = self.model.linear.lemmatizer.best(word);
        }
        let filled = &mut self.filled[index];
        if filled.upos.is_none() {
            let cells = [&mut filled.upos, &mut filled.xpos, &mut filled.feats, &mut filled.lemma];
            for (cell, value) in cells.into_iter().zip([&word.upos, &word.xpos, &word.feats, &word.lemma]) {
                *cell = cell.take().or_else(|| value.clone());
            }
        }
    }

    fn tagged(&self) -> Option<&Tagged> {
        self.tagged.get_or_init(|| Some(self.model.net.as_ref()?.tag(&self.given))).as_ref()
    }

    fn encoded(&self) -> Option<&Encoded> {
        let tagger_for = |index: usize| self.needs_tagger[index].then(|| self.tagged()).flatten();
        self.encoded.get_or_init(|| Some(self.model.net.as_ref()?.encode(&self.given, tagger_for))).as_ref()
    }

    fn tokens(&self) -> &Tokens {
        self.tokens.get_or_init(|| Tokens::new(&self.complete))
    }

    pub fn arcs(&self) -> Arcs<'_, Table> {
        Arcs::new(self.tokens(), &self.model.linear.arcs, self.encoded())
    }

    /// The tags that agree with the word's cells in `fixed`. Where no tag agrees with them all,
    /// the last of those columns are let go.
    fn agreeing_tags(&self, index: usize, fixed: &[Column]) -> Vec<usize> {
        let (tagset, word) = (&self.model.tagset, &self.given[index]);
        let mut tags: Vec<usize> = (0..tagset.len()).collect();
        for (k, column) in COLUMNS.into_iter().enumerate().filter(|(_, column)| fixed.contains(column)) {
            let Some(value) = word.get(column) else { continue };
            let agrees = |tag: &usize| tagset.cells(*tag)[k].as_deref() == Some(value);
            if tags.iter().any(agrees) {
                tags.retain(agrees);
            }
        }
        tags
    }

    pub fn tag_pairs(&self, index: usize, fixed: &[Column], margin: f32) -> ScorePairs {
        let net =
            self.model.net.as_ref().zip(self.tagged()).map(|(net, tagged)| net.tag_scores(tagged, index));
        let is_free = fixed.iter().all(|&column| self.given[index].get(column).is_none());
        let tags = match &net {
            Some(scores) if is_free => hopeful(&scores[..self.model.tagset.len()], margin).collect(),
            Some(scores) => {
                let tags = self.agreeing_tags(index, fixed);
                let scores: Vec<f32> = tags.iter().map(|&tag| scores[tag]).collect();
                hopeful(&scores, margin).map(|place| tags[place]).collect()
            }
            None => self.agreeing_tags(index, fixed),
        };
        if let [only] = tags[..] {
            return vec![(only, [0.0; 2])];
        }
        let (tagset, spellings) =
            (&self.model.tagset, self.spellings.get_or_init(|| Spellings::new(&self.given)));
        let atoms = self.model.linear.tagger.atoms(tagset, spellings, &self.complete, index);
        tags.into_iter()
            .map(|tag| (tag, [net.as_ref().map_or(0.0, |net| net[tag]), tagset.score(tag, &atoms)]))
            .collect()
    }

    /// The most probable tag among those with the most probable UPOS.
    fn best_tag(&self, index: usize) -> Option<usize> {
        let pairs = self.tag_pairs(index, &COLUMNS, HOPELESS);
        if let [(only, _)] = pairs[..] {
            return Some(only);
        }
        let upos = |tag: usize| &self.model.tagset.cells(tag)[0];
        let probabilities = weigh(&pairs, self.model.blends.tags);
        let likely: Vec<_> =
            pairs.iter().map(|o| o.0).zip(probabilities).filter(|&(_, p)| p > 0.002).collect();
        let merit = |&(tag, p): &(usize, f32)| {
            0.01 * p
                + likely.iter().filter(|other| upos(other.0) == upos(tag)).map(|other| other.1).sum::<f32>()
        };
        let best = likely.get(argmax(&likely.iter().map(merit).collect::<Vec<_>>()));
        best.map(|best| best.0).or(pairs.first().map(|first| first.0))
    }

    pub fn relation_pairs(&self, heads: &[usize], dependent: usize, margin: f32) -> ScorePairs {
        let (model, head) = (self.model, heads[dependent - 1]);
        let mut scores = match model.net.as_ref().zip(self.encoded()) {
            Some((net, encoded)) => net.relation_scores(encoded, head, dependent),
            None => Vec::new(),
        };
        scores.resize(model.relations.len(), 0.0);
        model.relations.restrict(head, &mut scores);
        let mut pairs: ScorePairs =
            hopeful(&scores, margin).map(|relation| (relation, [scores[relation], 0.0])).collect();
        if pairs.len() > 1 {
            let features = relation_features(self.tokens(), heads, dependent);
            let linear = relation_scores(&model.linear.labels, &model.relations, &features, head);
            pairs.iter_mut().for_each(|(relation, scores)| scores[1] = linear[*relation]);
        }
        pairs
    }
}

/// The places of the scores that are within `margin` of the best.
fn hopeful(scores: &[f32], margin: f32) -> impl Iterator<Item = usize> {
    // Several maxima at once do not wait for each other.
    let mut bests = [f32::MIN; 8];
    for scores in scores.chunks(bests.len()) {
        bests
            .iter_mut()
            .zip(scores)
            .for_each(|(best, &score)| *best = if score > *best { score } else { *best });
    }
    let floor = bests.into_iter().fold(f32::MIN, f32::max) - margin;
    (0..scores.len()).filter(move |&place| scores[place] >= floor)
}

/// Wide enough for every value but those that are ruled out.
pub const ALL: f32 = 1e3;

impl Reading for BiLstmReading<'_> {
    fn words(&self) -> &[Word] {
        &self.filled
    }

    fn best_heads(&self, pins: &Pins) -> Option<Vec<usize>> {
        Some(best_tree(&self.posteriors(pins)?, pins))
    }

    fn posteriors(&self, pins: &Pins) -> Option<Posteriors> {
        let mostly_guessed = 2 * self.needs_tagger.iter().filter(|&&needs| needs).count() > self.given.len();
        Some(self.arcs().posteriors(pins, &self.model.blends.heads[usize::from(mostly_guessed)]))
    }

    fn relations(&self, heads: &[usize], dependent: usize) -> Ranked {
        let pairs = self.relation_pairs(heads, dependent, ALL);
        let names = pairs.iter().map(|(relation, _)| self.model.relations.name(*relation).clone());
        let mut ranked: Ranked = names.zip(weigh(&pairs, self.model.blends.relations)).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked
    }

    fn best_relation(&self, heads: &[usize], dependent: usize) -> Option<Text> {
        let pairs = self.relation_pairs(heads, dependent, HOPELESS);
        let best = if pairs.len() > 1 { argmax(&weigh(&pairs, self.model.blends.relations)) } else { 0 };
        let (relation, _) = pairs.get(best)?;
        Some(self.model.relations.name(*relation).clone())
    }

    fn confirms_upos(&self, word: usize) -> bool {
        let Some((net, tagged)) = self.model.net.as_ref().zip(self.tagged()) else { return false };
        let (tagset, mut scores) = (&self.model.tagset, net.tag_scores(tagged, word - 1));
        scores.truncate(tagset.len());
        hopeful(&scores, HOPELESS / 2.0).all(|tag| tagset.cells(tag)[0] == self.given[word - 1].upos)
    }

    fn candidates(&self, word: usize, column: Column) -> Ranked {
        if column == Column::Lemma {
            return self.model.linear.lemmatizer.ranked(&self.complete[word - 1]);
        }
        let Some(k) = COLUMNS.iter().position(|&known| known == column && self.model.tagset.uses(known))
        else {
            return Vec::new();
        };
        // A column's candidates follow the columns before it.
        let pairs = self.tag_pairs(word - 1, &COLUMNS[..k], 3.0 * HOPELESS);
        let values =
            pairs.iter().map(|(tag, _)| self.model.tagset.cells(*tag)[k].clone().unwrap_or("_".into()));
        rank(values.zip(weigh(&pairs, self.model.blends.tags)))
    }
}
