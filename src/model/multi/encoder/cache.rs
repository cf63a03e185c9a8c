//! Encodings, kept by their sentences' forms. An edit to any other column never runs the encoder.

use std::sync::{Arc, Weak};

use lru::LruCache;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::{Encoder, Window};
use crate::conll::Word;
use crate::model::multi::network::{Adapter, Matrix, Rounded, Tape};

/// About 40,000 words.
const MOST_BYTES: usize = 64 << 20;
/// A batch of this many pieces reads the weights seldom enough, and still fits the nearer caches.
const BATCH_PIECES: usize = 192;

/// A row for the root, and one for each word.
pub type Encoding = Arc<Rounded>;

struct Kept {
    recent: LruCache<Arc<str>, Encoding>,
    bytes: usize,
    /// Those that have left `recent`, but that a training run still holds.
    held: FxHashMap<Arc<str>, Weak<Rounded>>,
}

/// Serves one encoder with one set of adapters.
pub struct Cache(Mutex<Kept>);

impl Default for Cache {
    fn default() -> Self {
        Self(Mutex::new(Kept { recent: LruCache::unbounded(), bytes: 0, held: FxHashMap::default() }))
    }
}

impl Kept {
    fn get(&mut self, key: &str) -> Option<Encoding> {
        self.recent.get(key).cloned().or_else(|| self.held.get(key)?.upgrade())
    }

    fn put(&mut self, key: &str, encoding: &Encoding) {
        self.bytes += encoding.size();
        self.bytes -= self.recent.put(key.into(), encoding.clone()).map_or(0, |old| old.size());
        while self.bytes > MOST_BYTES
            && let Some((key, oldest)) = self.recent.pop_lru()
        {
            self.bytes -= oldest.size();
            if Arc::strong_count(&oldest) > 1 {
                if self.held.len() == self.held.capacity() {
                    self.held.retain(|_, encoding| encoding.strong_count() > 0);
                }
                self.held.insert(key, Arc::downgrade(&oldest));
            }
        }
    }
}

impl Cache {
    /// The sentences' encodings. Those that are not known yet are computed in batches.
    pub fn encode(&self, encoder: &Encoder, adapters: &[Adapter], sentences: &[&[Word]]) -> Vec<Encoding> {
        let keys: Vec<String> = sentences
            .iter()
            .map(|words| words.iter().flat_map(|word| [&word.form, "\n"]).collect())
            .collect();
        let known: Vec<Option<Encoding>> = keys.iter().map(|key| self.0.lock().get(key)).collect();
        let missing = sentences.iter().zip(&known).filter(|(_, known)| known.is_none());
        let windows: Vec<Window> =
            missing.flat_map(|(words, _)| encoder.vocabulary().sentence(words).windows()).collect();
        let (mut windows, mut rows) = (windows.iter().peekable(), Matrix::zeros(0, encoder.width()));
        let mut next = |count: usize| {
            while rows.rows() < count {
                let (mut batch, mut size) = (Vec::new(), 0);
                while let Some(window) = windows.next_if(|_| size < BATCH_PIECES) {
                    size += window.pieces.len();
                    batch.push(window);
                }
                rows.push_rows(encoder.forward(&batch, adapters, &mut Tape::off()).values());
            }
            let (own, rest) = rows.values().split_at(count * rows.columns());
            let encoding = Arc::new(Rounded::new(rows.columns(), own));
            rows = Matrix::new(rows.columns(), rest.to_vec());
            encoding
        };
        let get = |((known, key), words): ((Option<Encoding>, &String), &&[Word])| {
            known.unwrap_or_else(|| {
                let encoding = next(words.len() + 1);
                self.0.lock().put(key, &encoding);
                encoding
            })
        };
        known.into_iter().zip(&keys).zip(sentences).map(get).collect()
    }
}
