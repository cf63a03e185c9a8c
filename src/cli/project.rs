//! The project that a command works in, and its model.

use std::path::Path;

use anyhow::Error;

use super::report::say;
use crate::model::{Model, WORKSPACE_MODEL};
use crate::project::{Project, Root, Settings, nearest_root};

/// The root nearest to a file, or else to the current folder.
pub fn root_of(file: Option<&Path>) -> Root {
    file.and_then(nearest_root).or_else(|| nearest_root(Path::new(".")))
}

/// `flags` override the settings file.
pub fn open(root: Root, flags: &Settings) -> anyhow::Result<Project> {
    let (project, warnings) = Project::open(root, flags).map_err(Error::msg)?;
    warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
    Ok(project)
}

/// The model that `--model` names, or else the project's.
pub fn model(project: &Project, flag: Option<&str>) -> anyhow::Result<Model> {
    let models = project.models();
    let name = models.name();
    let opened = match flag {
        Some(flag) => models.named_here().open(flag),
        None if project.settings().model.is_some() || name != WORKSPACE_MODEL => models.open(name),
        // Nobody asked for the learned model, so its use is said, and its loss stops nothing.
        None => {
            let learned = models.open(name);
            learned.inspect(|_| say("using the model ‘workspace’, which was learned in an editor")).or_else(
                |error| {
                    say(format_args!(
                        "warning: {error}. The model ‘{}’ is used instead",
                        models.default_name()
                    ));
                    models.open(models.default_name())
                },
            )
        }
    };
    opened.map_err(Error::msg)
}
