//! The projects of one editor window: which a document belongs to, and the settings and the model
//! in force in each. A file that cannot be used leaves its last good state in place.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::links::Problem;
use super::name::Name;
use crate::analysis::{CachedModel, Guidelines, Level};
use crate::model::{DEFAULT_MODEL, Model, WORKSPACE_MODEL};
use crate::project::{Guidance, ModelVersion, Project, Root, SETTINGS_FILE, Settings, Stamp, nearest_root};

#[derive(Default)]
struct Entry {
    project: Arc<Project>,
    /// The settings file as it was last seen, and its last good content.
    stamp: Option<Stamp>,
    file: Settings,
    /// What commands have chosen.
    chosen: Settings,
    /// The model that was last tried, and the one in use.
    tried: Option<ModelVersion>,
    model: Option<Arc<CachedModel>>,
    /// The last model learned, which lives only here if it could not be saved.
    learned: Option<Model>,
    guidance: Guidance,
}

pub struct Projects {
    folders: Vec<PathBuf>,
    editor: Settings,
    is_trusted: bool,
    entries: BTreeMap<Root, Entry>,
}

impl Projects {
    pub fn new(folders: Vec<PathBuf>, editor: Settings, is_trusted: bool) -> Self {
        Self { folders, editor, is_trusted, entries: BTreeMap::new() }
    }

    pub fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(added);
    }

    pub fn set_editor_settings(&mut self, editor: Settings) {
        self.entries.values_mut().for_each(|entry| entry.chosen.yield_to_change(&self.editor, &editor));
        self.editor = editor;
    }

    /// Overrides a project's settings, as a command does.
    pub fn choose(&mut self, root: &Root, choice: &Settings) {
        let chosen = &mut self.entries.entry(root.clone()).or_default().chosen;
        *chosen = choice.over(chosen);
    }

    /// The root of each of the editor's folders. There is always one.
    pub fn folder_roots(&self) -> Vec<Root> {
        let roots = self.folders.iter().map(|folder| nearest_root(folder).or(Some(folder.clone())));
        roots.chain(self.folders.is_empty().then_some(None)).collect()
    }

    /// A document's nearest root, or else the innermost of the editor's folders that holds it. One
    /// that is not a file, and has neither, goes with the first folder.
    pub fn root_of(&self, name: &Name) -> Root {
        let holders = self
            .folders
            .iter()
            .filter(|folder| name.path.iter().chain(&name.location).any(|path| path.starts_with(folder)));
        let own = name.location.as_deref().and_then(nearest_root).or_else(|| holders.max().cloned());
        own.or_else(|| name.path.is_none().then(|| self.folder_roots().swap_remove(0))?)
    }

    /// As of the last `refresh_settings` for this root.
    pub fn project(&self, root: &Root) -> &Arc<Project> {
        &self.entries[root].project
    }

    pub fn refresh_settings(&mut self, root: &Root, problems: &mut Vec<Problem>) {
        let entry = self.entries.entry(root.clone()).or_default();
        if let Some(folder) = root
            && let stamp = Stamp::of(&folder.join(SETTINGS_FILE))
            && std::mem::replace(&mut entry.stamp, stamp) != stamp
        {
            match Settings::read(folder) {
                Ok((file, warnings)) => {
                    problems.extend(warnings.into_iter().map(|warning| (Level::Warning, warning)));
                    entry.chosen.yield_to_change(&entry.file, &file);
                    entry.file = file;
                }
                Err(message) => problems.push((Level::Error, message)),
            }
        }
        let project =
            Project::new(root.clone(), entry.chosen.over(&self.editor.over(&entry.file)), self.is_trusted);
        if project.settings().disable != entry.project.settings().disable {
            problems.extend(project.settings().unknown_codes().map(|warning| (Level::Warning, warning)));
        }
        if project != *entry.project {
            tracing::info!("the project is now {project:?}");
            entry.project = Arc::new(project);
        }
    }

    /// Reads UD's lists again if they or the language have changed.
    pub fn refresh_guidelines(&mut self, root: &Root, problems: &mut Vec<Problem>) -> Arc<Guidelines> {
        let Entry { project, guidance, .. } = self.entries.entry(root.clone()).or_default();
        match guidance.refresh(project.settings(), project.ud_data()) {
            Some((Level::Info, news)) => tracing::info!("{news}"),
            news => problems.extend(news),
        }
        Arc::clone(guidance.guidelines())
    }

    /// Opens the model that the settings now ask for, unless that has been tried.
    pub fn refresh_model(&mut self, root: &Root, problems: &mut Vec<Problem>) -> Option<Arc<CachedModel>> {
        let entry = self.entries.get_mut(root)?;
        let models = entry.project.models();
        let (name, default) = (models.name(), models.default_name());
        let version = Some(models.version(name));
        if std::mem::replace(&mut entry.tried, version.clone()) == version {
            return entry.model.clone();
        }
        tracing::info!("opening the model ‘{name}’ for {root:?}");
        let learned = || entry.learned.clone().filter(|_| name == WORKSPACE_MODEL);
        let opened =
            models.open(name).or_else(|error| learned().ok_or(error)).or_else(|error| match &entry.model {
                Some(previous) => Err(format!("{error}. The model ‘{}’ stays in use", previous.name())),
                None => {
                    // The default may be a base that is not installed, and the rules must be checked all the same.
                    let stand_in = models.open(default).or_else(|_| models.open(DEFAULT_MODEL))?;
                    problems.push((
                        Level::Warning,
                        format!("{error}. The model ‘{}’ is used instead", stand_in.name()),
                    ));
                    Ok(stand_in)
                }
            });
        match opened {
            Ok(model) => entry.model = Some(CachedModel::new(model)),
            Err(error) => problems.push((Level::Error, error)),
        }
        entry.model.clone()
    }

    /// The files that a project's settings and model come from, whether they exist or not.
    pub fn dependencies(&self, root: &Root) -> impl Iterator<Item = PathBuf> {
        let models = self.project(root).models();
        root.iter().map(|root| root.join(SETTINGS_FILE)).chain(models.file(models.name()))
    }

    /// Frees the models of all other projects. Their choices stay.
    pub fn retain(&mut self, roots: &BTreeSet<Root>) {
        for (_, entry) in self.entries.iter_mut().filter(|(root, _)| !roots.contains(root)) {
            (entry.tried, entry.model) = (None, None);
        }
    }

    pub fn learned(&self, root: &Root) -> Option<Model> {
        self.entries.get(root)?.learned.clone()
    }

    pub fn set_learned(&mut self, root: &Root, model: Model) {
        self.entries.entry(root.clone()).or_default().learned = Some(model);
    }

    /// Uses a model that is open already, for as long as the settings ask for that `version`.
    pub fn install(&mut self, root: &Root, model: Model, version: ModelVersion) {
        let entry = self.entries.entry(root.clone()).or_default();
        (entry.tried, entry.model) = (Some(version), Some(CachedModel::new(model)));
    }
}
