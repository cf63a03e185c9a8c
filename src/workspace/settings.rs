//! The settings: `treebank-ls.toml`, under the editor's, under what commands have chosen.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::files::learned_model;
use crate::analysis::Sensitivity;

pub const SETTINGS_FILE: &str = "treebank-ls.toml";
/// The format of the settings file. A file that names none has version 1.
const VERSION: u64 = 1;
const NAMES: &str = "model, gold, sensitivity, scheme, text, disable and hints";

/// Whether a file is held to UD's labels and guidelines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum SchemeChoice {
    #[default]
    Auto,
    Ud,
    None,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Hints {
    #[default]
    All,
    Gaps,
    Off,
}

/// One source's settings. `None` leaves the choice to the sources below it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub model: Option<String>,
    pub gold: Option<PathBuf>,
    pub sensitivity: Option<Sensitivity>,
    pub scheme: Option<SchemeChoice>,
    pub text: Option<Vec<String>>,
    pub disable: Option<Vec<String>>,
    pub hints: Option<Hints>,
}

impl Settings {
    /// Reads the settings file in `root`. The list names the keys that were ignored, since a newer
    /// release may know them.
    pub fn read(root: &Path) -> Result<(Self, Vec<String>), String> {
        let path = root.join(SETTINGS_FILE);
        let named = |cause: String| format!("{}: {cause}", path.display());
        let text = match std::fs::read(&path) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => String::new(),
            Err(error) => return Err(named(error.to_string())),
        };
        let (settings, unknown) = Self::from_toml(text.trim_start_matches('\u{feff}')).map_err(named)?;
        let warn = |key| named(format!("there is no setting ‘{key}’; the settings are {NAMES}"));
        Ok((settings, unknown.into_iter().map(warn).collect()))
    }

    fn from_toml(text: &str) -> Result<(Self, Vec<String>), String> {
        let line = |offset: usize| text[..offset].matches('\n').count() + 1;
        let table: std::collections::BTreeMap<String, toml::Spanned<Value>> =
            toml::from_str(text).map_err(|error| {
                format!(
                    "line {}: {}",
                    line(error.span().map_or(0, |span| span.start)),
                    error.message().trim()
                )
            })?;
        let (mut settings, mut unknown) = (Self::default(), Vec::new());
        for (key, value) in table {
            if key == "version" {
                if value.get_ref().as_u64().is_some_and(|version| (1..=VERSION).contains(&version)) {
                    continue;
                }
                return Err(format!(
                    "line {}: the file has format version {}, and this release reads up to {VERSION}; install a \
                     newer treebank-ls",
                    line(value.span().start),
                    value.get_ref()
                ));
            }
            let known = settings.set(&key, value.get_ref());
            if !known.map_err(|cause| format!("line {}: {cause}", line(value.span().start)))? {
                unknown.push(key);
            }
        }
        Ok((settings, unknown))
    }

    /// Reads an editor's settings. A bad value is left out and described.
    pub fn from_json(entries: &Map<String, Value>) -> (Self, Vec<String>) {
        let mut settings = Self::default();
        let problems = entries.iter().filter_map(|(key, value)| settings.set(key, value).err()).collect();
        (settings, problems)
    }

    pub fn is_named(key: &str) -> bool {
        Self::default().set(key, &Value::Null) == Ok(true)
    }

    /// Returns whether there is such a setting.
    fn set(&mut self, key: &str, value: &Value) -> Result<bool, String> {
        fn read<T: DeserializeOwned>(key: &str, value: &Value, wanted: &str) -> Result<Option<T>, String> {
            if value.is_null() || value == "" || value.as_array().is_some_and(Vec::is_empty) {
                return Ok(None);
            }
            T::deserialize(value).map(Some).map_err(|_| format!("‘{key}’ must be {wanted}, not {value}"))
        }
        let listed = || {
            if value.is_string() && value != "" { Value::from(vec![value.clone()]) } else { value.clone() }
        };
        match key {
            "model" => self.model = read(key, value, "a model's name or path")?,
            "gold" => self.gold = read(key, value, "a path")?,
            "sensitivity" => self.sensitivity = read(key, value, "\"likely\", \"all\" or \"off\"")?,
            "scheme" => self.scheme = read(key, value, "\"auto\", \"ud\" or \"none\"")?,
            "hints" => self.hints = read(key, value, "\"all\", \"gaps\" or \"off\"")?,
            "disable" => self.disable = read(key, &listed(), "a list of codes")?,
            "text" => {
                let globs: Option<Vec<String>> = read(key, &listed(), "a list of globs")?;
                glob_set(globs.as_deref().unwrap_or_default()).map_err(|error| format!("‘text’: {error}"))?;
                self.text = globs;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// These settings, with `lower` deciding whatever they leave open.
    pub fn over(&self, lower: &Self) -> Self {
        let (upper, lower) = (self.clone(), lower.clone());
        Self {
            model: upper.model.or(lower.model),
            gold: upper.gold.or(lower.gold),
            sensitivity: upper.sensitivity.or(lower.sensitivity),
            scheme: upper.scheme.or(lower.scheme),
            text: upper.text.or(lower.text),
            disable: upper.disable.or(lower.disable),
            hints: upper.hints.or(lower.hints),
        }
    }

    /// Drops the choices that a change from `old` to `new`, further down, has superseded.
    pub fn yield_to_change(&mut self, old: &Self, new: &Self) {
        if old.model != new.model {
            self.model = None;
        }
        if old.sensitivity != new.sensitivity {
            self.sensitivity = None;
        }
    }

    /// Whether the `text` globs name this file. One without a slash matches in any folder.
    pub fn serves_text(&self, root: Option<&Path>, path: &Path) -> bool {
        let Some(Ok(globs)) = self.text.as_deref().map(glob_set) else { return false };
        globs.is_match(path)
            || root.and_then(|root| path.strip_prefix(root).ok()).is_some_and(|p| globs.is_match(p))
    }
}

fn glob_set(globs: &[String]) -> Result<GlobSet, globset::Error> {
    let mut set = GlobSetBuilder::new();
    for glob in globs {
        let glob =
            if glob.contains('/') { glob.trim_start_matches("./").into() } else { format!("**/{glob}") };
        set.add(GlobBuilder::new(&glob).literal_separator(true).build()?);
    }
    set.build()
}

/// The nearest folder at or above `path` that holds a settings file or a learned model.
pub fn workspace_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(SETTINGS_FILE).is_file() || learned_model(folder).is_file())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_bad_value_is_named_with_its_line() {
        let error = Settings::from_toml("model = 'en'\nsensitivity = 'high'\n").unwrap_err();
        assert_eq!(error, r#"line 2: ‘sensitivity’ must be "likely", "all" or "off", not "high""#);
        assert!(Settings::from_toml("\nmodel = en\n").unwrap_err().starts_with("line 2: "));
        assert_eq!(Settings::from_toml("modle = 'en'").unwrap().1, ["modle"]);
    }

    #[test]
    fn an_editors_empty_defaults_leave_the_file_in_force() {
        let file = Settings::from_toml("model = 'en-c'\ntext = '*.txt'\nscheme = 'ud'").unwrap().0;
        let editor = json!({"model": "", "text": [], "gold": null, "scheme": "none"});
        let expected = Settings { scheme: Some(SchemeChoice::None), ..file.clone() };
        assert_eq!(Settings::from_json(editor.as_object().unwrap()).0.over(&file), expected);
    }

    #[test]
    fn text_globs_are_relative_to_the_root() {
        let settings = Settings::from_toml("text = ['raw/*.txt', '*.story']").unwrap().0;
        let serves = |path| settings.serves_text(Some(Path::new("/bank")), Path::new(path));
        assert!(serves("/bank/raw/a.txt") && serves("/bank/deep/down/b.story"));
        assert!(!serves("/bank/requirements.txt") && !serves("/bank/raw/deeper/a.txt"));
    }
}
