//! A project's models. Every command and the server open, learn and train through here.

use std::path::{Path, PathBuf};

use super::files::{has_extension, learned_model, normalise};
use super::search::walk;
use super::settings::{LanguageCode, Settings};
use super::stamp::Stamp;
use crate::model::{
    self, DEFAULT_MODEL, Example, Kind, MULTI, Model, Progress, TrainError, TrainOptions, WORKSPACE_MODEL,
    builtin_models, is_builtin, is_english, is_multi_installed,
};

/// How many of a project's files are looked through for models.
const MOST_ENTRIES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Models<'a> {
    root: Option<&'a Path>,
    settings: &'a Settings,
    /// Where a model's path starts.
    folder: &'a Path,
}

/// All that `Models::open` depends on. While it stays equal, opening again would give the same model.
#[derive(Clone, PartialEq)]
pub struct ModelVersion {
    name: String,
    stamp: Option<Stamp>,
    language: Option<LanguageCode>,
    /// So that a model which lacked its encoder is opened again once that is installed.
    has_encoder: bool,
}

impl<'a> Models<'a> {
    pub(super) fn new(root: Option<&'a Path>, settings: &'a Settings) -> Self {
        Self { root, settings, folder: root.unwrap_or(Path::new("")) }
    }

    /// For a name on the command line, whose path starts from the current folder and not from the root.
    pub fn named_here(self) -> Self {
        Self { folder: Path::new(""), ..self }
    }

    /// The model that the settings name, or else the learned one, or else the default.
    pub fn name(self) -> &'a str {
        let unset = || if self.has_learned() { WORKSPACE_MODEL } else { self.default_name() };
        self.settings.model.as_deref().unwrap_or_else(unset)
    }

    /// The model to use until one is learned, and when the one in the settings cannot be opened.
    pub fn default_name(self) -> &'a str {
        if self.settings.base.is_some() { MULTI } else { DEFAULT_MODEL }
    }

    /// Whether the project's language leaves it open that the model fits.
    pub fn may_suit(self, model: &Model) -> bool {
        !is_english(model.name()) || self.settings.language.as_ref().is_none_or(|code| code.as_str() == "en")
    }

    fn has_learned(self) -> bool {
        self.file(WORKSPACE_MODEL).is_some_and(|path| path.exists())
    }

    /// Where a model is stored, unless it is built in.
    pub fn file(self, name: &str) -> Option<PathBuf> {
        match name {
            WORKSPACE_MODEL => self.root.map(learned_model),
            _ if is_builtin(name) => None,
            _ => {
                let without_kind = name.rsplit_once('#').filter(|_| !self.folder.join(name).exists());
                Some(normalise(&self.folder.join(without_kind.map_or(name, |(file, _)| file))))
            }
        }
    }

    pub fn version(self, name: &str) -> ModelVersion {
        ModelVersion {
            name: name.to_owned(),
            stamp: self.file(name).and_then(|path| Stamp::of(&path)),
            language: self.settings.language.clone(),
            has_encoder: is_multi_installed(),
        }
    }

    pub fn open(self, name: &str) -> Result<Model, String> {
        let opened = match self.file(WORKSPACE_MODEL).filter(|path| path.exists()) {
            _ if name != WORKSPACE_MODEL => Model::open(name, self.folder),
            Some(path) => Model::open(&path.to_string_lossy(), Path::new("")).map(|model| model.named(name)),
            // Outside a project, the name may be a file's.
            None if self.folder.join(name).is_file() => Model::open(name, self.folder),
            None => {
                return Err(
                    "no model ‘workspace’ has been learned here; use “Learn from my treebank” in the \
                            editor, or `check --learn`"
                        .to_owned(),
                );
            }
        };
        let model = opened.map_err(|error| error.to_string())?;
        Ok(self.settings.language.iter().fold(model, |model, code| model.in_language(code.as_str())))
    }

    fn base(self) -> Result<Option<Model>, TrainError> {
        self.settings.base.map(|_| self.open(MULTI)).transpose().map_err(TrainError::Unsuitable)
    }

    /// Learns the model `workspace`, which can judge the very sentences that it learned from.
    pub fn learn(self, examples: &[Example], progress: &dyn Progress) -> Result<Model, TrainError> {
        model::learn(examples, self.base()?, progress)
    }

    pub fn train(
        self,
        examples: &[Example],
        dev: &[Example],
        options: &TrainOptions,
        progress: &dyn Progress,
    ) -> Result<Model, TrainError> {
        model::train(examples, dev, &TrainOptions { base: self.base()?, ..options.clone() }, progress)
    }

    /// The name, and the kind if that is known without opening it, of every model to choose from.
    pub fn list(self) -> Vec<(String, Option<Kind>)> {
        let mut models: Vec<_> = builtin_models().map(|(name, kind)| (name, Some(kind))).collect();
        if self.has_learned() {
            models.insert(1, (WORKSPACE_MODEL.to_owned(), None));
        }
        let entries = self.root.into_iter().flat_map(walk).flatten().take(MOST_ENTRIES);
        let files = entries.filter(|entry| has_extension(entry.path(), "model") && entry.path().is_file());
        let name = |path: &Path| path.strip_prefix(self.folder).unwrap_or(path).display().to_string();
        models.extend(files.map(|entry| (name(entry.path()), None)));
        models
    }
}
