//! The base model: the encoder, our scorer, and what is known of each language.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::encoder::{Cache, Encoder, Encoding};
use super::labels::Labels;
use super::language::{Knowledge, Language, Languages};
use super::network::{Dense, Tensors};
use super::reading::MultiReading;
use super::scorer::Scorer;
use super::spellings::Spellings;
use super::tagging::{Network, Tagging, Taggings};
use super::tuning::Tuning;
use crate::conll::Word;
use crate::model::doubt::Fit;
use crate::model::linear::argmax;
use crate::model::parser::Parser;
use crate::model::tokenizer::{Segmented, Tokenizer};
use crate::model::training::{TrainError, TrainingSet};
use crate::model::{Kind, Reading};

/// The note that the recipe leaves in the network's file.
#[derive(Deserialize)]
struct Note {
    #[serde(flatten)]
    labels: Labels,
    languages: Vec<String>,
}

pub struct Base {
    checksum: String,
    encoder: Encoder,
    scorer: Scorer,
    tuning: Tuning,
    labels: Labels,
    no_spellings: Spellings,
    /// Scores each of `codes` from a word's state.
    resemblance: Dense,
    codes: Vec<String>,
    languages: Languages,
    cache: Cache,
    taggings: Taggings,
}

pub enum Trouble {
    NotInstalled,
    /// What is wrong with the installed encoder.
    Encoder(String),
    /// What is wrong with our own part.
    Network(String),
}

impl Base {
    /// `network` is the recipe's file. The languages are still to be set.
    pub(in crate::model) fn open(network: &[u8], encoder: Option<&Path>) -> Result<Self, Trouble> {
        let encoder = encoder.filter(|path| path.exists()).ok_or(Trouble::NotInstalled)?;
        let tensors = Tensors::read(network).map_err(Trouble::Network)?;
        let encoder = Encoder::open(encoder, &tensors).map_err(Trouble::Encoder)?;
        let checksum = Sha256::digest(network).iter().map(|byte| format!("{byte:02x}")).collect();
        Self::new(encoder, &tensors, checksum).map_err(Trouble::Network)
    }

    fn new(encoder: Encoder, tensors: &Tensors, checksum: String) -> Result<Self, String> {
        let note = serde_json::from_str::<Note>(&tensors.note("labels").unwrap_or_default()).ok();
        let Note { labels, languages: codes } =
            note.filter(|note| note.labels.is_sorted()).ok_or("its labels are malformed")?;
        let scorer = Scorer::load(tensors, encoder.width())?;
        Ok(Self {
            checksum,
            tuning: Tuning::of_base(tensors, &scorer, &labels)?,
            resemblance: tensors.dense("languages", scorer.width(), codes.len())?,
            encoder,
            scorer,
            labels,
            codes,
            no_spellings: Spellings::default(),
            languages: Languages::new(Vec::new()),
            cache: Cache::default(),
            taggings: Taggings::default(),
        })
    }

    pub(in crate::model) fn with_languages(self, bytes: &[u8]) -> Result<Self, String> {
        let languages: Languages = postcard::from_bytes(bytes).map_err(|error| error.to_string())?;
        let fits = (0..languages.len()).map(|language| languages.names(language)[0]).eq(&self.codes);
        if fits { Ok(Self { languages, ..self }) } else { Err("its languages are not its network's".into()) }
    }

    /// Of the network alone, which is all that an adapted model's weights depend on.
    pub fn checksum(&self) -> &str {
        &self.checksum
    }

    pub(super) fn codes(&self) -> &[String] {
        &self.codes
    }

    pub(super) fn encoder(&self) -> &Encoder {
        &self.encoder
    }

    pub(super) fn scorer(&self) -> &Scorer {
        &self.scorer
    }

    pub(super) fn labels(&self) -> &Labels {
        &self.labels
    }

    pub(super) fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    pub(in crate::model) fn languages(&self) -> &Languages {
        &self.languages
    }

    pub(super) fn knowledge(&self, language: usize) -> &Knowledge {
        self.languages.knowledge(language, &self.labels)
    }

    pub(super) fn encode(&self, sentences: &[&[Word]]) -> Vec<Encoding> {
        self.cache.encode(&self.encoder, &[], sentences)
    }

    pub(in crate::model) fn count_pieces(&self, words: &[Word]) -> usize {
        self.encoder.vocabulary().sentence(words).windows().iter().map(|window| window.pieces.len()).sum()
    }

    pub(super) fn tokenize(&self, paragraph: &str, language: Language) -> Vec<Segmented> {
        match self.detect(paragraph, language) {
            Some(language) => self.knowledge(language).tokenize(paragraph, self.encoder.vocabulary()),
            None => Tokenizer::default().tokenize(paragraph),
        }
    }

    pub(super) fn tag(&self, words: &[Word]) -> Tagging<'_> {
        let Self { scorer, tuning, labels, no_spellings: spellings, taggings, .. } = self;
        Tagging::new(Network { scorer, tuning, labels, spellings, taggings }, words, || {
            self.encode(&[words]).remove(0)
        })
    }

    /// The learned language that a text is in, if any.
    pub(in crate::model) fn detect(&self, text: &str, expected: Language) -> Option<usize> {
        /// In a text of fewer characters the letters say too little, and the network is asked too.
        const SHORT: usize = 200;
        let is_short = expected == Language::Any && text.chars().nth(SHORT).is_none();
        let sentences = if is_short { Tokenizer::default().tokenize(text) } else { Vec::new() };
        let words: Vec<Word> = sentences.into_iter().flat_map(|sentence| sentence.words).collect();
        if words.is_empty() {
            return self.languages.detect(text, expected, |_| true);
        }
        let (nearest, is_known) = self.nearest(&self.tag(&words), &words, expected);
        is_known.then_some(nearest)
    }

    /// The learned language that the sentence is most like, and whether it is in that language.
    fn nearest(&self, tagging: &Tagging, words: &[Word], expected: Language) -> (usize, bool) {
        /// In nats. The network and the letters must both speak for a language.
        const FAR_BEHIND: f32 = 2.5;
        let scores = self.resemblance.forward_one(&tagging.mean_state());
        let nearest = argmax(&scores);
        let text: String = words.iter().flat_map(|word| [&word.form, " "]).collect();
        let detected = self
            .languages
            .detect(&text, expected, |language| scores[language] > scores[nearest] - FAR_BEHIND);
        (detected.unwrap_or(nearest), detected.is_some())
    }

    fn reading(&self, language: Language, words: &[Word]) -> MultiReading<'_> {
        let tagging = self.tag(words);
        let (language, is_known) = self.nearest(&tagging, words, language);
        MultiReading::of_base(tagging, words, self.knowledge(language), is_known)
    }
}

impl Parser for Arc<Base> {
    fn read(&self, kind: Kind, words: &[Word]) -> Box<dyn Reading + '_> {
        self.read_in(kind, Language::Any, words)
    }

    fn read_in(&self, _kind: Kind, language: Language, words: &[Word]) -> Box<dyn Reading + '_> {
        Box::new(self.reading(language, words))
    }

    fn prepare(&self, sentences: &[&[Word]]) {
        self.encode(sentences);
    }

    fn fit(&self, words: &[Word]) -> Fit {
        let tagging = self.tag(words);
        let hesitations = (1..=words.len()).filter(|word| words[word - 1].form.contains(char::is_alphabetic));
        let hesitations: Vec<f32> = hesitations.map(|word| 1.0 - tagging.confidence(word)).collect();
        let mut differences = Vec::new();
        if words.iter().any(|word| word.head.is_some()) {
            let parse = tagging.parse(words);
            let heads = words
                .iter()
                .zip(parse.arc_scores().each_row().skip(1))
                .filter(|(word, _)| word.upos.as_deref() != Some("PUNCT"));
            differences
                .extend(heads.filter_map(|(word, scores)| Some(word.head?.position() != argmax(scores))));
        }
        Fit::of_guessing(&hesitations, &differences)
    }

    fn absorb_held_out(&mut self, _training: &TrainingSet) -> Result<(), TrainError> {
        Ok(())
    }

    /// The base has sections of its own in the file.
    fn to_bytes(&self) -> postcard::Result<Vec<u8>> {
        Ok(Vec::new())
    }
}
