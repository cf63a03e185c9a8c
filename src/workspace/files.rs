//! Finding treebank files, and naming each file in one way.

use std::path::{Component, Path, PathBuf};

/// The list of kept annotations for the treebanks in its folder.
pub const KEPT_FILE: &str = "treebank-ls.kept";

pub fn learned_model(root: &Path) -> PathBuf {
    root.join(".treebank-ls").join("workspace.model")
}

const EXTENSIONS: [&str; 8] =
    ["conllu", "conllup", "conll", "conllx", "conll06", "conll07", "conll09", "malttab"];

pub fn has_treebank_extension(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// The one spelling of a path: absolute, with links resolved. The file need not exist.
pub fn normalise(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    match (path.parent(), path.components().next_back()) {
        (Some(parent), Some(Component::Normal(name))) => normalise(parent).join(name),
        (Some(parent), Some(Component::ParentDir)) => {
            let parent = normalise(parent);
            parent.parent().unwrap_or(&parent).to_owned()
        }
        _ => path,
    }
}

/// Everything under `folder` that is neither hidden nor named by an ignore file, in order of name.
pub fn walk(folder: &Path) -> impl Iterator<Item = Result<ignore::DirEntry, ignore::Error>> + use<> {
    ignore::WalkBuilder::new(folder)
        .require_git(false)
        .filter_entry(|entry| entry.file_name() != "node_modules")
        .sort_by_file_name(Ord::cmp)
        .build()
}

/// `NAME.gold.conllu`, for `NAME.conllu`.
pub fn sibling_gold(path: &Path) -> PathBuf {
    path.with_extension("gold.conllu")
}

pub fn is_sibling_gold(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().ends_with(b".gold.conllu"))
}

/// `NAME.conllu`, which holds the annotation of the plain text `NAME.txt`.
pub fn sibling_treebank(path: &Path) -> PathBuf {
    path.with_extension("conllu")
}
