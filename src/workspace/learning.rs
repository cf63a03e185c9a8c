//! Learning the model `workspace` from the workspace's own treebank files.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::document::Role;
use super::files::learned_model;
use super::job::contained;
use super::status::LearningStatus;
use super::{Event, Workspace};
use crate::analysis::Level;
use crate::conll::{Sentence, blocks};
use crate::model::{Example, Model, TrainError, WORKSPACE_MODEL, learn};

/// Saves come in bursts.
const REFRESH_DELAY: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Learning {
    pub status: Option<LearningStatus>,
    /// The last result, which lives only here if there is no folder to keep it in.
    pub model: Option<Model>,
    is_running: bool,
    /// Whether to make another round, and whether the user asked for it.
    is_due: bool,
    is_requested: bool,
    is_cancelled: bool,
    /// A hash of what `model` learned from.
    lesson: Option<u64>,
}

impl Workspace {
    /// The reviewed sentences of every treebank, in the order of the files' names.
    pub fn examples(&self) -> Vec<Example> {
        let state = self.state.lock();
        let treebanks = state.documents.iter().filter(|(file, document)| {
            document.role == Role::Treebank
                && document.name.path.as_ref().is_none_or(|path| state.by_path.get(path) == Some(file))
        });
        let mut texts: Vec<_> = treebanks
            .map(|(_, document)| {
                (document.name.path.clone(), document.buffer.rope(), document.dialect.clone())
            })
            .collect();
        drop(state);
        texts.sort_by(|a, b| a.0.cmp(&b.0));
        let mut examples = Vec::new();
        for (_, rope, dialect) in texts {
            examples.extend(
                blocks(&String::from(&rope))
                    .filter_map(|block| Example::from_sentence(&Sentence::parse(block, &dialect))),
            );
        }
        examples
    }

    /// Learns in the background, and then switches to the result.
    pub fn learn(self: &Arc<Self>) {
        self.start_learning(true);
    }

    /// Brings the learned model up to date, if it is the one in use.
    pub(super) fn relearn(self: &Arc<Self>) {
        if self.model().is_some_and(|model| model.name() == WORKSPACE_MODEL) {
            self.start_learning(false);
        }
    }

    pub fn cancel_learning(&self) {
        self.update(|state| {
            (state.learning.is_cancelled, state.learning.is_due, state.learning.is_requested) =
                (true, false, false)
        });
    }

    fn start_learning(self: &Arc<Self>, is_requested: bool) {
        let was_running = self.update(|state| {
            let learning = &mut state.learning;
            (learning.is_due, learning.is_requested) = (true, learning.is_requested || is_requested);
            if is_requested && learning.status.is_none() {
                learning.status =
                    Some(LearningStatus { stage: "reading the treebank".to_owned(), percent: 0 });
            }
            std::mem::replace(&mut learning.is_running, true)
        });
        if !was_running {
            self.spawn(|workspace| while workspace.learn_if_due() {});
        }
    }

    fn learn_if_due(&self) -> bool {
        let mut state = self.state.lock();
        if state.learning.is_due && !state.learning.is_requested {
            parking_lot::MutexGuard::unlocked(&mut state, || std::thread::sleep(REFRESH_DELAY));
        }
        self.back.wait_while(&mut state, |state| state.is_scanning);
        let learning = &mut state.learning;
        if !learning.is_due {
            (learning.is_running, learning.status) = (false, None);
            self.front.notify_all();
            return false;
        }
        let is_requested = std::mem::take(&mut learning.is_requested);
        (learning.is_due, learning.is_cancelled) = (false, false);
        drop(state);

        let failed =
            |cause: String| Event::Message(Level::Error, format!("Cannot learn from the treebank: {cause}"));
        match contained(|| self.learn_once(is_requested)) {
            Some(Ok(()) | Err(TrainError::Cancelled)) => {}
            Some(Err(error)) => self.tell(failed(error.to_string())),
            None => self.tell(failed("treebank-ls met a fault of its own; please report it".to_owned())),
        }
        true
    }

    fn learn_once(&self, is_requested: bool) -> Result<(), TrainError> {
        // One core stays free for typing, and the others are given up to whatever else wants them.
        let threads = rayon::current_num_threads().saturating_sub(1).max(1);
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).start_handler(|_| lower_priority()).build();
        let pool = pool.map_err(|error| TrainError::Unsuitable(error.to_string()))?;
        let examples = pool.install(|| self.examples());
        let mut hasher = DefaultHasher::new();
        examples.iter().for_each(|example| example.words.hash(&mut hasher));
        let lesson = Some(hasher.finish());

        let known =
            self.update(|state| state.learning.model.clone().filter(|_| state.learning.lesson == lesson));
        if known.is_some() && !is_requested {
            return Ok(());
        }
        let progress = |stage: &str, fraction: f32| {
            let status = Some(LearningStatus { stage: stage.to_owned(), percent: (100.0 * fraction) as u32 });
            let learning = &mut self.state.lock().learning;
            if learning.status != status {
                learning.status = status;
                self.front.notify_all();
            }
            !learning.is_cancelled
        };
        let model = known.map_or_else(|| pool.install(|| learn(&examples, &progress)), Ok)?;
        if !progress("saving the model", 1.0) {
            return Err(TrainError::Cancelled);
        }

        let sources = &mut *self.sources.lock();
        let root = self.update(|state| {
            (state.learning.model, state.learning.lesson) = (Some(model.clone()), lesson);
            state.root.clone()
        });
        if let Some(Err(error)) = root.as_deref().map(|root| save(&model, root)) {
            self.tell(Event::Message(
                Level::Warning,
                format!("The learned model is in use, but cannot be saved: {error}"),
            ));
        }
        if is_requested || self.model().is_some_and(|model| model.name() == WORKSPACE_MODEL) {
            self.install(sources, model, WORKSPACE_MODEL, is_requested);
        }
        if is_requested {
            self.tell(Event::Message(
                Level::Info,
                format!("Learned the model ‘{WORKSPACE_MODEL}’ from {} sentences", examples.len()),
            ));
        }
        Ok(())
    }
}

fn save(model: &Model, root: &Path) -> std::io::Result<()> {
    let path = learned_model(root);
    std::fs::create_dir_all(path.parent().unwrap_or(root))?;
    crate::model::write_atomically(&path.with_file_name(".gitignore"), b"*\n")?;
    model.save(&path)
}

/// Only Linux gives each thread a niceness of its own.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes only numbers, and a failure changes nothing.
    unsafe {
        libc::setpriority(libc::PRIO_PROCESS, 0, 15);
    }
}
