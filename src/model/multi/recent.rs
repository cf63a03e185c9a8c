//! The last few results of some work, for a sentence that is read again and again.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;

/// Enough for the threads that analyse, the sentence in the tree, and its neighbours.
const MOST: usize = 12;

pub struct Recent<K, V>(Mutex<VecDeque<(K, Arc<V>)>>);

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V> Recent<K, V> {
    /// `make` runs without the lock.
    pub fn get_or_make(&self, key: K, make: impl FnOnce(&K) -> V) -> Arc<V> {
        let known = {
            let mut entries = self.0.lock();
            entries.iter().position(|entry| entry.0 == key).and_then(|at| entries.remove(at))
        };
        let value = known.map_or_else(|| Arc::new(make(&key)), |entry| entry.1);
        let mut entries = self.0.lock();
        entries.push_front((key, Arc::clone(&value)));
        entries.truncate(MOST);
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_asked_for_again_outlasts_what_is_not() {
        let recent = Recent::default();
        for key in 1..=MOST {
            recent.get_or_make(0, |_| "old");
            recent.get_or_make(key, |_| "old");
        }
        assert_eq!([0, 1].map(|key| *recent.get_or_make(key, |_| "new")), ["old", "new"]);
    }
}
