//! Learning one project's model `workspace` in the background.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use super::document::Snapshot;
use super::job::contained;
use super::schedule::{Material, Reason, Schedule, Verdict};
use super::status::LearningStatus;
use super::tally::digest;
use crate::conll::{Sentence, blocks};
use crate::model::{Example, Model, TrainError, WORKSPACE_MODEL};
use crate::project::Project;

/// Saves come in bursts.
const REFRESH_DELAY: Duration = Duration::from_millis(500);
/// Two models are compared on about this many sentences.
const COMPARED: usize = 200;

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
    pub reason: Reason,
}

/// What learning needs of the workspace.
pub trait Host: Send + Sync + 'static {
    /// The project, its model and its texts as they now are, unless it has been closed.
    fn treebanks(&self) -> Option<(Arc<Project>, Model, Vec<Snapshot>)>;
    fn show(&self, status: Option<LearningStatus>);
    fn finish(&self, outcome: Result<Learned, String>);
}

#[derive(Default)]
struct Rounds {
    is_running: bool,
    /// Why another round is to be made, and from when.
    due: Option<(Reason, Instant)>,
    is_cancelled: bool,
    status: Option<LearningStatus>,
    schedule: Schedule,
    /// The model of the schedule's last round.
    last: Option<Model>,
}

pub struct Learning<H> {
    host: H,
    rounds: Mutex<Rounds>,
    /// Wakes the thread when `due` changes.
    alarm: Condvar,
}

impl<H: Host> Learning<H> {
    pub fn new(host: H) -> Arc<Self> {
        Arc::new(Self { host, rounds: Mutex::default(), alarm: Condvar::new() })
    }

    /// Makes a round, after the one under way, unless the schedule finds it not worth its time.
    pub fn start(self: &Arc<Self>, reason: Reason) {
        let rounds = &mut *self.rounds.lock();
        let reason = rounds.due.map_or(reason, |due| due.0.max(reason));
        let delay = if reason == Reason::Saved { REFRESH_DELAY } else { Duration::ZERO };
        rounds.due = Some((reason, Instant::now() + delay));
        if reason != Reason::Saved && rounds.status.is_none() {
            self.show(rounds, Some(("reading the treebank", 0.0)));
        }
        self.alarm.notify_all();
        if !std::mem::replace(&mut rounds.is_running, true) {
            let learning = Arc::clone(self);
            std::thread::spawn(move || while learning.learn_if_due() {});
        }
    }

    /// Makes a round if the project now has many more reviewed sentences.
    pub fn note_reviewed(self: &Arc<Self>, reviewed: usize, has_model: bool) {
        if self.rounds.lock().schedule.has_grown(reviewed, has_model) {
            self.start(Reason::Grown);
        }
    }

    pub fn cancel(&self) {
        let rounds = &mut *self.rounds.lock();
        (rounds.is_cancelled, rounds.due) = (true, None);
        self.alarm.notify_all();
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
        while let Some((_, time)) = rounds.due.filter(|due| due.1 > Instant::now()) {
            self.show(&mut rounds, None);
            self.alarm.wait_until(&mut rounds, time);
        }
        let Some((reason, _)) = rounds.due.take() else {
            rounds.is_running = false;
            self.show(&mut rounds, None);
            return false;
        };
        rounds.is_cancelled = false;
        drop(rounds);

        let round = || self.learn(reason).map(|learned| learned.map(|learned| self.host.finish(Ok(learned))));
        match contained(round) {
            Some(Ok(_) | Err(TrainError::Cancelled)) => {}
            // Nobody asked for this round, and the model in use goes on serving.
            Some(Err(error)) if reason == Reason::Grown => tracing::info!("nothing was learned: {error}"),
            Some(Err(error)) => self.host.finish(Err(error.to_string())),
            None => self.host.finish(Err("treebank-ls met a fault of its own; please report it".to_owned())),
        }
        true
    }

    fn learn(&self, reason: Reason) -> Result<Option<Learned>, TrainError> {
        let Some((project, in_use, treebanks)) = self.host.treebanks() else { return Ok(None) };
        // One core stays free for typing, and the others are given up to whatever else wants them.
        let threads = rayon::current_num_threads().saturating_sub(1).max(1);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .start_handler(|_| super::priority::lower())
            .build();
        let pool = pool.map_err(|error| TrainError::Unsuitable(error.to_string()))?;
        let examples = pool.install(|| examples(&treebanks));
        let material = Material::new(
            project.settings(),
            examples.iter().map(|example| digest(&example.words)).collect(),
        );
        let (began, mut rounds) = (Instant::now(), self.rounds.lock());
        let known = match rounds.schedule.judge(reason, &material, began) {
            Verdict::Train => None,
            Verdict::Reuse if reason == Reason::Requested => rounds.last.clone(),
            Verdict::Reuse => return Ok(None),
            Verdict::WaitUntil(time) => {
                rounds.due.get_or_insert((reason, time));
                return Ok(None);
            }
        };
        drop(rounds);
        let progress = |stage: &str, fraction: f32| {
            let rounds = &mut *self.rounds.lock();
            self.show(rounds, Some((stage, fraction)));
            !rounds.is_cancelled
        };
        tracing::info!("learning from {} sentences in {:?}", examples.len(), project.root());
        let is_new = known.is_none();
        let model =
            known.map_or_else(|| pool.install(|| project.models().learn(&examples, &progress)), Ok)?;
        let is_wanted = reason == Reason::Requested
            || in_use.name() == WORKSPACE_MODEL
            || pool.install(|| is_better(&model, &in_use, &examples));
        if !progress("saving the model", 1.0) {
            return Err(TrainError::Cancelled);
        }
        if is_new {
            let rounds = &mut *self.rounds.lock();
            rounds.schedule.note_round(material, Instant::now(), began.elapsed());
            rounds.last = Some(model.clone());
        }
        Ok(is_wanted.then_some(Learned { project, model, sentences: examples.len(), reason }))
    }
}

/// The test is fair, since a learned model reads each sentence with the member that never saw it.
fn is_better(learned: &Model, in_use: &Model, examples: &[Example]) -> bool {
    let trees: Vec<_> = examples.iter().filter(|example| example.tree().is_some()).collect();
    let sample = || trees.iter().step_by(trees.len() / COMPARED + 1);
    let [new, old] =
        [learned, in_use].map(|model| sample().map(|tree| model.count_mistakes(&tree.words)).sum::<usize>());
    tracing::info!("the learned model makes {new} mistakes where ‘{}’ makes {old}", in_use.name());
    new < old
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Sender, channel};

    use super::*;
    use crate::workspace::document::Document;

    /// Has a treebank with nothing in it, and tells what it hears.
    struct Recorder(Sender<String>);

    impl Host for Recorder {
        fn treebanks(&self) -> Option<(Arc<Project>, Model, Vec<Snapshot>)> {
            let model = Model::open("en-x", "".as_ref()).ok()?;
            Some((Arc::default(), model, vec![Document::new("").snapshot().clone()]))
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
            learning.start(Reason::Requested);
            let round: Vec<String> = heard.iter().take(3).collect();
            assert_eq!(round, ["reading the treebank", &TrainError::NoTrees.to_string(), "idle"]);
        }
    }
}
