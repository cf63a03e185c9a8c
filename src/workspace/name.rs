//! How a file is named, and what it is to the workspace.

use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub(super) u32);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Name {
    /// Its one spelling on disk. An untitled buffer, or an old revision from git, has none.
    pub path: Option<PathBuf>,
    /// Where the editor says that it is, or that it came from. This tells its project.
    pub location: Option<PathBuf>,
    /// How the editor that has it open spells it.
    pub uri: Option<String>,
    /// How findings spell it.
    pub shown: String,
}

impl Name {
    pub fn on_disk(path: PathBuf, shown: String) -> Self {
        Self { path: Some(path), shown, ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Treebank,
    Text,
    /// Plain text that the user has not opted in.
    Unserved,
}
