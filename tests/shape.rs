//! The imports keep to the shape that `docs/architecture.md` describes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The first name of each path that starts with `prefix`, outside the file's tests.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    let first =
        |path: &'a str| path.trim().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next();
    paths.filter_map(first).filter(|name| !name.is_empty()).collect()
}

#[test]
fn no_module_has_a_cycle_among_its_files() {
    for module in ["query", "analysis", "project", "workspace", "lsp", "lsp/commands"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
        let mut imports = BTreeMap::<String, BTreeSet<String>>::new();
        for path in sources(&folder).iter().filter(|path| !path.ends_with("tests.rs")) {
            let code = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
            let inner = path.strip_prefix(&folder).unwrap();
            let part = Path::new(inner.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap();
            let mut names = names_after(&code, &format!("crate::{}::", module.replace('/', "::")));
            if part != "mod" && (inner.iter().count() == 1 || inner.ends_with("mod.rs")) {
                names.extend(names_after(&code, "super::"));
            }
            imports.entry(part.to_owned()).or_default().extend(names.into_iter().map(str::to_owned));
        }
        // `mod.rs` imports every part, so a name that is taken from it is never satisfied.
        let mut sound = BTreeSet::new();
        while let Some(part) =
            imports.iter().find(|(_, names)| names.is_subset(&sound)).map(|found| found.0.clone())
        {
            imports.remove(&part);
            sound.insert(part);
        }
        assert!(imports.is_empty(), "in {module}, these are in a cycle or import one: {imports:#?}");
    }
}
