//! The files that the server itself keeps in a project. No other code writes there.
//!
//! A project may come from a stranger, links and all. So nothing is written outside its root, and
//! nothing at all unless the editor trusts it.

use std::io::ErrorKind;
use std::path::Path;

use super::files::{KEPT_FILE, SETTINGS_FILE, learned_model, normalise};
use super::settings::with_entries;
use crate::analysis::{Decision, Kept};
use crate::conll::{Encoding, ReadError, read_file};
use crate::disk::write_atomically;
use crate::model::Model;

#[derive(Clone, Copy)]
pub struct Storage<'a> {
    root: Option<&'a Path>,
    is_trusted: bool,
}

/// A missing list is empty. The list is written back, so its encoding is never guessed.
pub fn read_kept(path: &Path) -> Result<Kept, String> {
    match read_file(path, Some(Encoding::UTF_8)) {
        Err(ReadError::Io(error)) if error.kind() == ErrorKind::NotFound => Ok(Kept::default()),
        Err(ReadError::Malformed { line, encoding }) => {
            Err(format!("line {} is not valid {encoding}", line.number()))
        }
        read => read.map_err(|error| error.to_string()).and_then(|file| Kept::parse(&file.text)),
    }
    .map_err(|cause| format!("cannot use {}: {cause}", path.display()))
}

/// The text of a plain text's sibling. A missing one is empty.
pub fn read_sibling(path: &Path) -> Result<String, String> {
    match std::fs::read(path).map(String::from_utf8) {
        Ok(Ok(text)) if !text.contains('\0') => Ok(text),
        Ok(_) => Err(format!("{} is not in UTF-8; open it in the editor, and try again", path.display())),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(String::new()),
        Err(error) => Err(format!("cannot read {}: {error}", path.display())),
    }
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("cannot write {}: {cause}", path.display())
}

/// Whether anything has this name, be it a link to nowhere.
fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

impl<'a> Storage<'a> {
    pub(super) fn new(root: Option<&'a Path>, is_trusted: bool) -> Self {
        Self { root, is_trusted }
    }

    pub fn is_writable(self) -> bool {
        self.is_trusted
    }

    /// A file of no project has its folder for a bound.
    fn permit(self, path: &Path) -> Result<(), String> {
        let (real, bound) = (normalise(path), self.root.or(path.parent()).unwrap_or(path));
        if !self.is_trusted {
            Err(cannot_write(path, "the editor does not trust this folder"))
        } else if !real.starts_with(bound) {
            Err(cannot_write(path, format!("a link leads out of the project, to {}", real.display())))
        } else {
            Ok(())
        }
    }

    fn write(self, path: &Path, text: &str) -> Result<(), String> {
        self.permit(path)?;
        write_atomically(path, text.as_bytes()).map_err(|error| cannot_write(path, error))
    }

    /// Adds decisions to the list beside a document.
    pub fn keep(self, document: &Path, decisions: Vec<Decision>) -> Result<(), String> {
        let path = document.with_file_name(KEPT_FILE);
        self.permit(&path)?;
        let (is_new, mut kept) = (!path.exists(), read_kept(&path)?);
        decisions.into_iter().for_each(|decision| kept.insert(decision));
        self.write(&path, &kept.to_text())?;
        // With `merge=union` git keeps the lines of both sides, even where they meet. Attributes that
        // the user has already are not ours to change.
        let attributes = path.with_file_name(".gitattributes");
        if is_new && !is_taken(&attributes) && path.ancestors().any(|folder| folder.join(".git").exists()) {
            let written = self.write(&attributes, &format!("{KEPT_FILE} merge=union\n"));
            written.unwrap_or_else(|error| tracing::warn!("{error}"));
        }
        Ok(())
    }

    /// Replaces the sibling of a plain text, unless it is no longer `old`. An empty one is removed.
    pub fn replace_sibling(self, path: &Path, old: &str, new: &str) -> Result<(), String> {
        if std::fs::read(path).unwrap_or_default() != old.as_bytes() {
            return Err(format!("{} has just changed; try again", path.display()));
        }
        if new.is_empty() {
            self.permit(path)?;
            return std::fs::remove_file(path).map_err(|error| cannot_write(path, error));
        }
        self.write(path, new)
    }

    /// Sets some strings in the settings file of `folder`, and leaves the rest of it as it is.
    pub fn set_settings(self, folder: &Path, entries: &[(&str, &str)]) -> Result<(), String> {
        let path = folder.join(SETTINGS_FILE);
        let old = match read_file(&path, None) {
            Err(ReadError::Io(error)) if error.kind() == ErrorKind::NotFound => String::new(),
            read => read.map_err(|error| cannot_write(&path, error))?.text,
        };
        self.write(&path, &with_entries(&old, entries).map_err(|cause| cannot_write(&path, cause))?)
    }

    /// Does nothing without a root. The folder is ours alone, so no link in it is followed anywhere.
    pub fn save_learned(self, model: &Model) -> Result<(), String> {
        let Some(path) = self.root.map(learned_model) else { return Ok(()) };
        let (folder, ignore) = (path.parent().unwrap_or(&path), path.with_file_name(".gitignore"));
        if let Some(link) = [folder, &path].into_iter().find(|path| path.is_symlink()) {
            return Err(cannot_write(link, "it is a link; delete it, and learn again"));
        }
        self.permit(&path)?;
        std::fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))?;
        if !is_taken(&ignore) {
            self.write(&ignore, "*\n")?;
        }
        model.save(&path).map_err(|error| cannot_write(&path, error))
    }
}
