//! A root on disk: its settings, its files and its models. Knows no open documents.

mod files;
#[cfg(test)]
mod generated;
mod guidance;
mod install;
mod models;
mod search;
mod settings;
mod stamp;
mod storage;
mod ud_data;

use std::path::{Path, PathBuf};

pub use files::{
    KEPT_FILE, SETTINGS_FILE, has_extension, has_treebank_extension, is_sibling_gold, nearest_root,
    normalise, sibling_gold, sibling_treebank,
};
pub use guidance::Guidance;
pub use install::Installer;
pub use models::{ModelVersion, Models};
pub use search::{Scan, find_treebanks, scan};
pub use settings::{BaseChoice, Hints, LanguageCode, SchemeChoice, Settings};
pub use stamp::Stamp;
pub use storage::{Storage, read_kept, read_sibling};
pub use ud_data::UdData;

/// A project's folder, in its one spelling. Files that belong to no project share `None`.
pub type Root = Option<PathBuf>;

/// A root, and the settings in force there at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Project {
    root: Root,
    settings: Settings,
    is_trusted: bool,
}

impl Project {
    /// Nothing is written to a project that is not trusted.
    pub fn new(root: Root, settings: Settings, is_trusted: bool) -> Self {
        Self { root, settings, is_trusted }
    }

    /// Reads the root's settings file, and puts `chosen` over it. Returns the warnings too.
    pub fn open(root: Root, chosen: &Settings) -> Result<(Self, Vec<String>), String> {
        let (file, mut warnings) = root.as_deref().map(Settings::read).transpose()?.unwrap_or_default();
        let settings = chosen.over(&file);
        warnings.extend(settings.unknown_codes());
        Ok((Self::new(root, settings, true), warnings))
    }

    pub fn root(&self) -> &Root {
        &self.root
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn models(&self) -> Models<'_> {
        Models::new(self.root.as_deref(), &self.settings)
    }

    pub fn storage(&self) -> Storage<'_> {
        Storage::new(self.root.as_deref(), self.is_trusted)
    }

    /// How findings spell a path. Within the project that is the same on every system.
    pub fn shown(&self, path: &Path) -> String {
        let within = self.root.as_ref().and_then(|root| path.strip_prefix(root).ok());
        within.map_or(path.display().to_string(), |path| {
            path.display().to_string().replace(std::path::MAIN_SEPARATOR, "/")
        })
    }

    /// A path that starts from the root.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        normalise(&self.root.as_ref().map_or(path.to_owned(), |root| root.join(path)))
    }

    /// The gold file that the settings name.
    pub fn gold(&self) -> Option<PathBuf> {
        self.settings.gold.as_deref().map(|path| self.resolve(path))
    }

    /// The folder of UD's lists that the settings name.
    pub fn ud_data(&self) -> Option<PathBuf> {
        self.settings.ud_data.as_deref().map(|path| self.resolve(path))
    }

    pub fn serves_text(&self, path: &Path) -> bool {
        self.settings.serves_text(self.root.as_deref(), path)
    }
}
