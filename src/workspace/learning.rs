//! Learning one project's model `workspace` in the background.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;

use super::document::Snapshot;
use super::job::contained;
use super::status::LearningStatus;
use crate::conll::{Sentence, blocks};
use crate::model::{Example, Model, TrainError};
use crate::project::{Project, Settings};

/// Saves come in bursts.
const REFRESH_DELAY: Duration = Duration::from_millis(500);

/// The reviewed sentences of these texts.
pub fn examples(treebanks: &[Snapshot]) -> Vec<Example> {
    let mut examples = Vec::new();
    for Snapshot { rope, dialect, .. } in treebanks {
        let sentence = |block| Example::from_sentence(&Sentence::parse(block, dialect));
        examples.extend(blocks(&String::from(rope)).filter_map(sentence));
    }
    examples
}

pub struct Learned {
    pub project: Arc<Project>,
    pub model: Model,
    pub sentences: usize,
    /// Whether the user asked for it, or it only follows a save.
    pub is_requested: bool,
}

/// What learning needs of the workspace.
pub trait Host: Send + Sync + 'static {
    /// The project and its texts as they now are, unless it has been closed.
    fn treebanks(&self) -> Option<(Arc<Project>, Vec<Snapshot>)>;
    fn show(&self, status: Option<LearningStatus>);
    fn finish(&self, outcome: Result<Learned, String>);
}

#[derive(Default)]
struct Rounds {
    is_running: bool,
    /// Whether to make another round, and whether the user asked for it.
    is_due: bool,
    is_requested: bool,
    is_cancelled: bool,
    status: Option<LearningStatus>,
    /// The last model, with the settings and a hash of the sentences that it came from.
    last: Option<((Settings, u64), Model)>,
}

pub struct Learning<H> {
    host: H,
    rounds: Mutex<Rounds>,
}

impl<H: Host> Learning<H> {
    pub fn new(host: H) -> Arc<Self> {
        Arc::new(Self { host, rounds: Mutex::default() })
    }

    /// Makes a round, after the one under way. One that is not requested is skipped if it would
    /// learn the same sentences again.
    pub fn start(self: &Arc<Self>, is_requested: bool) {
        let rounds = &mut *self.rounds.lock();
        (rounds.is_due, rounds.is_requested) = (true, rounds.is_requested || is_requested);
        if is_requested && rounds.status.is_none() {
            self.show(rounds, Some(("reading the treebank", 0.0)));
        }
        if !std::mem::replace(&mut rounds.is_running, true) {
            let learning = Arc::clone(self);
            std::thread::spawn(move || while learning.learn_if_due() {});
        }
    }

    pub fn cancel(&self) {
        let rounds = &mut *self.rounds.lock();
        (rounds.is_cancelled, rounds.is_due, rounds.is_requested) = (true, false, false);
    }

    fn show(&self, rounds: &mut Rounds, progress: Option<(&str, f32)>) {
        let status = progress.map(|(stage, fraction)| LearningStatus {
            stage: stage.to_owned(),
            percent: (100.0 * fraction) as u32,
        });
        if std::mem::replace(&mut rounds.status, status.clone()) != status {
            self.host.show(status);
        }
    }

    fn learn_if_due(&self) -> bool {
        let mut rounds = self.rounds.lock();
        if rounds.is_due && !rounds.is_requested {
            parking_lot::MutexGuard::unlocked(&mut rounds, || std::thread::sleep(REFRESH_DELAY));
        }
        if !std::mem::take(&mut rounds.is_due) {
            rounds.is_running = false;
            self.show(&mut rounds, None);
            return false;
        }
        let is_requested = std::mem::take(&mut rounds.is_requested);
        rounds.is_cancelled = false;
        drop(rounds);

        let round =
            || self.learn(is_requested).map(|learned| learned.map(|learned| self.host.finish(Ok(learned))));
        match contained(round) {
            Some(Ok(_) | Err(TrainError::Cancelled)) => {}
            Some(Err(error)) => self.host.finish(Err(error.to_string())),
            None => self.host.finish(Err("treebank-ls met a fault of its own; please report it".to_owned())),
        }
        true
    }

    fn learn(&self, is_requested: bool) -> Result<Option<Learned>, TrainError> {
        let Some((project, treebanks)) = self.host.treebanks() else { return Ok(None) };
        // One core stays free for typing, and the others are given up to whatever else wants them.
        let threads = rayon::current_num_threads().saturating_sub(1).max(1);
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).start_handler(|_| lower_priority()).build();
        let pool = pool.map_err(|error| TrainError::Unsuitable(error.to_string()))?;
        let examples = pool.install(|| examples(&treebanks));
        let mut hasher = DefaultHasher::new();
        examples.iter().for_each(|example| example.words.hash(&mut hasher));
        // What commands choose has no part in learning.
        let source =
            (Settings { model: None, sensitivity: None, ..project.settings().clone() }, hasher.finish());

        let known = self.rounds.lock().last.clone().filter(|last| last.0 == source).map(|last| last.1);
        if known.is_some() && !is_requested {
            return Ok(None);
        }
        let progress = |stage: &str, fraction: f32| {
            let rounds = &mut *self.rounds.lock();
            self.show(rounds, Some((stage, fraction)));
            !rounds.is_cancelled
        };
        tracing::info!("learning from {} sentences in {:?}", examples.len(), project.root());
        let model =
            known.map_or_else(|| pool.install(|| project.models().learn(&examples, &progress)), Ok)?;
        if !progress("saving the model", 1.0) {
            return Err(TrainError::Cancelled);
        }
        self.rounds.lock().last = Some((source, model.clone()));
        Ok(Some(Learned { project, model, sentences: examples.len(), is_requested }))
    }
}

/// Only Linux gives each thread a niceness of its own.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes only numbers, and a failure changes nothing.
    unsafe {
        libc::setpriority(libc::PRIO_PROCESS, 0, 15);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Sender, channel};

    use super::*;
    use crate::workspace::document::Document;

    /// Has a treebank with nothing in it, and tells what it hears.
    struct Recorder(Sender<String>);

    impl Host for Recorder {
        fn treebanks(&self) -> Option<(Arc<Project>, Vec<Snapshot>)> {
            Some((Arc::default(), vec![Document::new("").snapshot().clone()]))
        }

        fn show(&self, status: Option<LearningStatus>) {
            self.0.send(status.map_or("idle".to_owned(), |status| status.stage)).unwrap();
        }

        fn finish(&self, outcome: Result<Learned, String>) {
            self.0.send(outcome.err().unwrap()).unwrap();
        }
    }

    #[test]
    fn a_round_that_fails_says_why_and_the_next_can_start() {
        let (sender, heard) = channel();
        let learning = Learning::new(Recorder(sender));
        for _ in 0..2 {
            learning.start(true);
            let round: Vec<String> = heard.iter().take(3).collect();
            assert_eq!(round, ["reading the treebank", &TrainError::NoTrees.to_string(), "idle"]);
        }
    }
}
