//! Costly parts of a context that are built on first use, each under its key.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::cx::Cx;
use super::field::Symbol;
use super::lazy::Lazy;

/// A [`Lazy`] for each key. It counts its bytes, and above a limit forgets the least recently used.
pub struct Cache<K, V> {
    /// What an error calls the values when the memory budget cannot hold them.
    purpose: &'static str,
    most_bytes: usize,
    state: Mutex<State<K, V>>,
}

struct State<K, V> {
    entries: HashMap<K, Entry<V>>,
    bytes: usize,
    /// Counts the calls of `get`.
    clock: u64,
}

struct Entry<V> {
    value: Arc<Lazy<Arc<V>>>,
    /// 0 until the value is built.
    bytes: usize,
    last_used: u64,
}

impl<K: Hash + Eq + Clone, V> Cache<K, V> {
    /// It keeps everything, so the keys must be few.
    pub fn new(purpose: &'static str) -> Self {
        Self::with_limit(purpose, usize::MAX)
    }

    /// For keys that requests choose. It keeps `most_bytes` at most, or else the newest value alone.
    pub fn with_limit(purpose: &'static str, most_bytes: usize) -> Self {
        let state = Mutex::new(State { entries: HashMap::new(), bytes: 0, clock: 0 });
        Self { purpose, most_bytes, state }
    }

    /// `build` gives the value's bytes and the value. It runs as in [`Lazy::get_or_build`].
    pub fn get<S: Symbol>(
        &self,
        cx: Cx<S>,
        key: K,
        build: impl FnOnce(Cx<S>) -> (usize, V),
    ) -> Arc<V> {
        let lazy = self.lock().touch(key.clone());
        let counted = |cx: Cx<S>| {
            // If the build is interrupted, a key that nobody waits for must not stay behind.
            let _unbuilt = Unbuilt { cache: self, key: &key, lazy: &lazy };
            let (bytes, value) = build(cx);
            // A context has no weight until it is built, and building it may fill many keys.
            let kept = (self.bytes() + bytes).min(self.most_bytes.max(bytes));
            drop(cx.reserve::<u8>(kept, self.purpose));
            self.lock().count(&key, bytes.max(1), self.most_bytes);
            Arc::new(value)
        };
        lazy.get_or_build(cx, counted).clone()
    }

    /// The bytes of the values that it keeps. It never waits for a build.
    pub fn bytes(&self) -> usize {
        self.lock().bytes
    }

    fn lock(&self) -> MutexGuard<'_, State<K, V>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<K: Hash + Eq + Clone, V> State<K, V> {
    fn touch(&mut self, key: K) -> Arc<Lazy<Arc<V>>> {
        self.clock += 1;
        let unbuilt = || Entry { value: Arc::default(), bytes: 0, last_used: 0 };
        let entry = self.entries.entry(key).or_insert_with(unbuilt);
        entry.last_used = self.clock;
        entry.value.clone()
    }

    /// Counts a value that has just been built, and makes room for it.
    fn count(&mut self, key: &K, bytes: usize, most_bytes: usize) {
        while self.bytes + bytes > most_bytes {
            let built = self.entries.iter().filter(|(_, entry)| entry.bytes > 0);
            let Some((oldest, _)) = built.min_by_key(|(_, entry)| entry.last_used) else {
                break;
            };
            self.bytes -= self.entries.remove(&oldest.clone()).map_or(0, |entry| entry.bytes);
        }
        self.entries.get_mut(key).expect("an entry stays while it is built").bytes = bytes;
        self.bytes += bytes;
    }
}

/// Removes an entry when its builder leaves, if it is still empty and no other caller waits for it.
struct Unbuilt<'a, K: Hash + Eq + Clone, V> {
    cache: &'a Cache<K, V>,
    key: &'a K,
    lazy: &'a Arc<Lazy<Arc<V>>>,
}

impl<K: Hash + Eq + Clone, V> Drop for Unbuilt<'_, K, V> {
    fn drop(&mut self) {
        let mut state = self.cache.lock();
        // One reference is the entry's and one the builder's. New ones are made only under the lock.
        let is_unbuilt =
            |entry: &Entry<V>| entry.bytes == 0 && Arc::ptr_eq(&entry.value, self.lazy);
        if state.entries.get(self.key).is_some_and(is_unbuilt) && Arc::strong_count(self.lazy) == 2
        {
            state.entries.remove(self.key);
        }
    }
}
