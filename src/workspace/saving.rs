//! The files that the user's decisions are saved in: kept annotations, and a plain text's sibling.

use std::path::Path;

use super::Workspace;
use super::document::Name;
use super::files::KEPT_FILE;
use super::linking::read_kept;
use crate::analysis::Decision;
use crate::model::write_atomically;

impl Workspace {
    /// Adds decisions to the list beside a document.
    pub fn keep(&self, document: &Name, decisions: Vec<Decision>) -> Result<(), String> {
        let path = document
            .path
            .as_ref()
            .ok_or("Save this file first: the choice is stored beside it")?
            .with_file_name(KEPT_FILE);
        {
            let _one_writer = self.sources.lock();
            let (is_new, mut kept) = (!path.exists(), read_kept(&path)?);
            decisions.into_iter().for_each(|decision| kept.insert(decision));
            write_atomically(&path, kept.to_text().as_bytes())
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
            if is_new {
                ask_git_to_unite(&path);
            }
        }
        self.refresh_aloud();
        Ok(())
    }

    /// The text of a sibling that no editor has open. A missing one is empty.
    pub fn read_sibling(&self, path: &Path) -> Result<String, String> {
        match std::fs::read(path).map(String::from_utf8) {
            Ok(Ok(text)) if !text.contains('\0') => Ok(text),
            Ok(_) => Err(format!("{} is not in UTF-8; open it in the editor, and try again", path.display())),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(String::new()),
            Err(error) => Err(format!("cannot read {}: {error}", path.display())),
        }
    }

    /// Replaces the sibling of a plain text, which no editor has open.
    pub fn write_sibling(&self, path: &Path, old: &str, new: &str) -> Result<(), String> {
        {
            let _one_writer = self.sources.lock();
            if std::fs::read(path).unwrap_or_default() != old.as_bytes() {
                return Err(format!("{} has just changed; try again", path.display()));
            }
            write_atomically(path, new.as_bytes())
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        }
        self.refresh_aloud();
        self.saved();
        Ok(())
    }
}

/// With `merge=union` git keeps the lines of both sides, even where they meet. Attributes that the
/// user has already are not ours to change.
fn ask_git_to_unite(list: &Path) {
    let attributes = list.with_file_name(".gitattributes");
    if !attributes.exists() && list.ancestors().any(|folder| folder.join(".git").exists()) {
        let _ = write_atomically(&attributes, format!("{KEPT_FILE} merge=union\n").as_bytes());
    }
}
