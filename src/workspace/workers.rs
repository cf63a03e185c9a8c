//! The lock, and the threads that analyse.
//!
//! One thread answers edits and publishes. The others work through whatever else is pending, so an
//! edit never waits for a first pass. Each takes a snapshot, lets go of the lock, and commits a value.

use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::outbox::Event;
use super::state::State;

/// How often a pass under way reports its progress.
const STATUS_EVERY: Duration = Duration::from_millis(100);
/// How long after a keystroke a core is kept free for the next.
const TYPING_PAUSE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Workers {
    state: Mutex<State>,
    typing_until: Mutex<Option<Instant>>,
    /// Wakes the thread that answers edits and tells the editor of results.
    front: Condvar,
    /// Wakes the threads that work through long documents, and whoever waits for them.
    back: Condvar,
}

/// Does one batch, if there is any.
fn work(state: &mut MutexGuard<State>, is_urgent: bool) -> bool {
    let Some((ticket, batch)) = state.take(is_urgent) else { return false };
    let began = Instant::now();
    let (outcomes, time) = MutexGuard::unlocked(state, || (batch.run(), began.elapsed()));
    state.commit(&ticket, &batch, outcomes, time);
    true
}

/// Does one piece of background work, if there is any.
fn step(state: &mut MutexGuard<State>) -> bool {
    let has_worked = state.look_up(false) || work(state, false);
    if has_worked {
        MutexGuard::bump(state);
    }
    has_worked
}

impl Workers {
    pub fn read<T>(&self, read: impl FnOnce(&State) -> T) -> T {
        read(&self.state.lock())
    }

    /// Changes the state, and wakes the thread that publishes, which wakes the others in its turn.
    pub fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.state.lock());
        self.front.notify_all();
        result
    }

    /// Waits until something is so, or for as long as `patience`.
    pub fn wait(&self, patience: Duration, is_so: impl Fn(&State) -> bool) {
        self.back.wait_while_for(&mut self.state.lock(), |state| !is_so(state), patience);
    }

    /// Analyses all that is pending, on the current thread pool.
    pub fn finish(&self) {
        let busy = Mutex::new(rayon::current_num_threads());
        // Another thread's results may give an idle one more to do.
        rayon::broadcast(|_| {
            let mut state = self.state.lock();
            loop {
                while step(&mut state) {
                    self.back.notify_all();
                }
                *busy.lock() -= 1;
                if *busy.lock() > 0 {
                    self.back.wait(&mut state);
                }
                if *busy.lock() == 0 {
                    self.back.notify_all();
                    return;
                }
                *busy.lock() += 1;
            }
        });
    }

    pub fn note_typing(&self) {
        *self.typing_until.lock() = Some(Instant::now() + TYPING_PAUSE);
    }

    /// A `spare` thread rests while the user types, so that a keystroke need not wait for a core.
    pub fn work_in_background(&self, is_spare: bool) {
        let mut state = self.state.lock();
        loop {
            let rest =
                self.typing_until.lock().and_then(|until| until.checked_duration_since(Instant::now()));
            if let Some(rest) = rest.filter(|_| is_spare) {
                MutexGuard::unlocked(&mut state, || std::thread::sleep(rest));
            } else if step(&mut state) {
                self.front.notify_all();
                self.back.notify_all();
            } else {
                self.back.wait(&mut state);
            }
        }
    }

    pub fn answer_edits(&self, tell: impl Fn(Event)) {
        let (mut told, mut told_at) = (None, Instant::now());
        let mut state = self.state.lock();
        loop {
            if work(&mut state, true) {
                continue;
            }
            let mut wake = match state.take_publication() {
                Ok(listing) => {
                    MutexGuard::unlocked(&mut state, || tell(Event::Findings(listing)));
                    state.published();
                    self.back.notify_all();
                    continue;
                }
                Err(time) => time,
            };
            let status = state.status();
            if status != told {
                let due = told_at + STATUS_EVERY;
                if due <= Instant::now() {
                    (told, told_at) = (status.clone(), Instant::now());
                    MutexGuard::unlocked(&mut state, || status.map(|status| tell(Event::Status(status))));
                    continue;
                }
                wake = Some(wake.map_or(due, |time| time.min(due)));
            }
            self.back.notify_all();
            match wake {
                Some(time) => drop(self.front.wait_until(&mut state, time)),
                None => self.front.wait(&mut state),
            }
        }
    }
}
