//! The model in use: finding it by name, switching it, and following its file.

use std::path::{Path, PathBuf};

use super::files::{learned_model, normalise, walk};
use super::sources::{Problem, Sources, grave, slight};
use super::stamp::Stamp;
use super::watch::Nudge;
use super::{Event, Workspace};
use crate::analysis::Advisor;
use crate::model::{DEFAULT_MODEL, Kind, Model, WORKSPACE_MODEL, builtin_models, is_builtin};

/// How many of the workspace's files are looked through for models.
const MOST_ENTRIES: usize = 20_000;

fn model_path(name: &str, root: Option<&Path>) -> Option<PathBuf> {
    match name {
        WORKSPACE_MODEL => root.map(learned_model),
        _ if is_builtin(name) => None,
        _ => {
            let folder = root.unwrap_or(Path::new(""));
            let without_kind = name.rsplit_once('#').filter(|_| !folder.join(name).exists());
            Some(normalise(&folder.join(without_kind.map_or(name, |(file, _)| file))))
        }
    }
}

fn open_model(name: &str, root: Option<&Path>) -> Result<Model, String> {
    if name != WORKSPACE_MODEL {
        return Model::open(name, root.unwrap_or(Path::new(""))).map_err(|error| error.to_string());
    }
    let path = root.map(learned_model).filter(|path| path.exists()).ok_or(
        "no model ‘workspace’ has been learned here; use “Learn from my treebank” in the editor, \
         or `check --learn`",
    )?;
    let model = Model::open(&path.to_string_lossy(), Path::new("")).map_err(|error| error.to_string())?;
    Ok(model.named(name))
}

impl Workspace {
    pub fn model(&self) -> Option<Model> {
        self.state.lock().advisor.as_ref().map(|advisor| advisor.model.clone())
    }

    /// Puts a model in place of whichever the settings name.
    pub fn use_model(&self, model: Model) {
        self.sources.lock().is_model_pinned = true;
        self.update(|state| state.set_advisor(Advisor::new(model)));
    }

    /// On an error the previous model stays.
    pub fn switch_model(&self, name: &str) -> Result<Model, String> {
        let mut sources = self.sources.lock();
        let root = self.state.lock().root.clone();
        let learned = || self.state.lock().learning.model.clone().filter(|_| name == WORKSPACE_MODEL);
        let model = open_model(name, root.as_deref()).or_else(|error| learned().ok_or(error))?;
        self.install(&mut sources, model.clone(), name, true);
        Ok(model)
    }

    pub(super) fn install(&self, sources: &mut Sources, model: Model, name: &str, is_chosen: bool) {
        let root = self.update(|state| {
            if is_chosen {
                state.layers.chosen.model = Some(name.to_owned());
                state.apply_settings();
            }
            state.set_advisor(Advisor::new(model));
            state.root.clone()
        });
        let stamp = model_path(name, root.as_deref()).and_then(|path| Stamp::of(&path));
        sources.model = Some((name.to_owned(), stamp));
        self.tell(Event::Outdated);
        self.nudge(Nudge::Refresh);
    }

    /// The first model is opened in the background.
    pub fn wait_for_model(&self) {
        if self.model().is_none() {
            self.refresh_aloud();
        }
    }

    pub(super) fn refresh_model(
        &self,
        sources: &mut Sources,
        root: Option<&Path>,
        problems: &mut Vec<Problem>,
    ) {
        let has_learned = || root.is_some_and(|root| learned_model(root).exists());
        let set = self.settings().model;
        let name = set
            .clone()
            .unwrap_or_else(|| if has_learned() { WORKSPACE_MODEL } else { DEFAULT_MODEL }.to_owned());
        let path = model_path(&name, root);
        let now = Some((name.clone(), path.as_deref().and_then(Stamp::of)));
        sources.wanted.extend(path);
        if now == sources.model {
            return;
        }
        match (open_model(&name, root), self.model()) {
            (Ok(model), _) => self.install(sources, model, &name, false),
            (Err(error), Some(previous)) => {
                problems.push(grave(format!("{error}. The model ‘{}’ stays in use", previous.name())))
            }
            (Err(error), None) if self.editor.is_none() && set.is_some() => problems.push(grave(error)),
            (Err(error), None) => {
                problems.push(slight(format!("{error}. The model ‘{DEFAULT_MODEL}’ is used instead")));
                match open_model(DEFAULT_MODEL, None) {
                    Ok(model) => self.install(sources, model, DEFAULT_MODEL, false),
                    Err(error) => problems.push(grave(error)),
                }
            }
        }
        sources.model = now;
    }

    /// The name, and the kind if that is known, of every model to choose from.
    pub fn models(&self) -> Vec<(String, Option<Kind>)> {
        let (root, has_learned) = self.update(|state| (state.root.clone(), state.learning.model.is_some()));
        let mut models: Vec<_> = builtin_models().map(|(name, kind)| (name, Some(kind))).collect();
        if has_learned || root.as_deref().is_some_and(|root| learned_model(root).exists()) {
            models.insert(1, (WORKSPACE_MODEL.to_owned(), None));
        }
        let is_model =
            |path: &PathBuf| path.extension().is_some_and(|extension| extension == "model") && path.is_file();
        let entries = root.iter().flat_map(|root| walk(root)).flatten().take(MOST_ENTRIES);
        models.extend(
            entries
                .map(ignore::DirEntry::into_path)
                .filter(is_model)
                .map(|path| (self.state.lock().shown(&path), None)),
        );
        let current = self.model().filter(|model| models.iter().all(|(name, _)| name != model.name()));
        models.extend(current.map(|model| (model.name().to_owned(), Some(model.kind()))));
        models
    }
}
