//! The one memory budget. Contexts, spare buffers and the allocator's free pages are caches within
//! it, and give way to running work.

mod account;
mod freed;

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use lru::LruCache;
use parking_lot::Mutex;

pub use self::account::{Account, Growing, Weight};
pub use self::freed::Allocator;
use self::freed::Freed;
use super::Id;

const MOST_SPARES: usize = 16;

type AnyContext = Arc<dyn Any + Send + Sync>;

pub struct Memory {
    limit: usize,
    used: AtomicUsize,
    freed: Freed,
    contexts: Mutex<Contexts>,
    evictions: AtomicU64,
    /// The storage of recent large replies: a new one would have to be mapped and cleared.
    spares: Mutex<Vec<Vec<u8>>>,
}

struct Contexts {
    by_id: LruCache<Id, (AnyContext, usize)>,
    bytes: usize,
}

impl Contexts {
    fn remove(&mut self, id: Id) -> Option<AnyContext> {
        let (context, bytes) = self.by_id.pop(&id)?;
        self.bytes -= bytes;
        Some(context)
    }
}

pub struct MemoryUsage {
    pub limit: usize,
    pub used: usize,
    pub contexts: usize,
    pub context_bytes: usize,
    pub evictions: u64,
    pub spare_bytes: usize,
}

impl Memory {
    pub fn new(limit: usize, allocator: &'static dyn Allocator) -> Self {
        Self {
            limit,
            used: AtomicUsize::new(0),
            freed: Freed::new(allocator, limit / 32),
            contexts: Mutex::new(Contexts { by_id: LruCache::unbounded(), bytes: 0 }),
            evictions: AtomicU64::new(0),
            spares: Mutex::default(),
        }
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub fn usage(&self) -> MemoryUsage {
        let spare_bytes = capacity(&self.spares.lock());
        let contexts = self.contexts.lock();
        MemoryUsage {
            spare_bytes,
            limit: self.limit,
            used: self.used.load(Relaxed),
            contexts: contexts.by_id.len(),
            context_bytes: contexts.bytes,
            evictions: self.evictions.load(Relaxed),
        }
    }

    pub fn context<T: Any + Send + Sync>(&self, id: Id) -> Option<Arc<T>> {
        let context = self.contexts.lock().by_id.get(&id)?.0.clone();
        context.downcast().ok()
    }

    /// Caches `context`, whose [`Weight`] is `bytes`, or returns the one that already has its id.
    pub fn keep<T: Any + Send + Sync>(&self, id: Id, context: T, bytes: usize) -> Arc<T> {
        let context = Arc::new(context);
        let kept = self.contexts.lock().by_id.get_or_insert(id, || (context.clone(), 0)).0.clone();
        let kept = kept.downcast().unwrap_or_else(|_| context.clone());
        if Arc::ptr_eq(&kept, &context) {
            self.weigh(id, bytes);
        }
        kept
    }

    /// Notes what a cached context weighs now, and makes room for it.
    fn weigh(&self, id: Id, bytes: usize) {
        if bytes > self.limit / 8 * 7 {
            // Keeping it would leave no room for the requests that use it.
            return self.forget(id);
        }
        let mut contexts = self.contexts.lock();
        let Some((_, weight)) = contexts.by_id.peek_mut(&id) else {
            return;
        };
        let before = std::mem::replace(weight, bytes);
        contexts.bytes = contexts.bytes - before + bytes;
        // Idle contexts keep to half, so that running work seldom waits for evictions and purges.
        let excess = (contexts.bytes.saturating_sub(self.limit / 2))
            .max(self.used.load(Relaxed).saturating_sub(self.limit));
        drop(contexts);
        self.evict(excess);
    }

    pub fn forget(&self, id: Id) {
        let removed = self.contexts.lock().remove(id);
        drop(removed);
    }

    /// A spare of at least `length` bytes and not much more, holding whatever it last held.
    pub fn take_spare(&self, length: usize) -> Option<Vec<u8>> {
        let mut spares = self.spares.lock();
        let fits = |spare: &Vec<u8>| (length..=length + length / 2).contains(&spare.capacity());
        let place = spares.iter().rposition(fits)?;
        let spare = spares.remove(place);
        self.give_back(spare.capacity());
        Some(spare)
    }

    /// Keeps `storage` if there is room, in place of the oldest spares.
    pub fn keep_spare(&self, storage: Vec<u8>) {
        let room = self.limit / 16;
        if storage.capacity() > room || self.try_take(storage.capacity()).is_err() {
            return;
        }
        let mut spares = self.spares.lock();
        spares.push(storage);
        while spares.len() > MOST_SPARES || capacity(&spares) > room {
            let bytes = spares.remove(0).capacity();
            self.give_back(bytes);
        }
    }

    /// Drops idle contexts, least recently used first, until `wanted` bytes are free.
    fn evict(&self, wanted: usize) {
        let mut contexts = self.contexts.lock();
        let (mut ids, mut freed) = (Vec::new(), 0);
        for (&id, (context, bytes)) in contexts.by_id.iter().rev() {
            if freed >= wanted {
                break;
            }
            if Arc::strong_count(context) == 1 {
                ids.push(id);
                freed += bytes;
            }
        }
        self.evictions.fetch_add(ids.len() as u64, Relaxed);
        let evicted: Vec<_> = (ids.into_iter()).map(|id| contexts.remove(id)).collect();
        // Freeing a large context takes a while, and every request needs the lock.
        drop(contexts);
        drop(evicted);
    }

    /// Takes `bytes` from what is free, or says how many are missing.
    fn try_take(&self, bytes: usize) -> Result<(), usize> {
        let fits = |used: usize| used.checked_add(bytes).filter(|&sum| sum <= self.limit);
        let taken = self.used.fetch_update(Relaxed, Relaxed, fits);
        (taken.map(drop)).map_err(|used| used.saturating_add(bytes) - self.limit)
    }

    fn take_from_caches(&self, bytes: usize) -> Result<(), usize> {
        let spares = capacity(&std::mem::take(&mut *self.spares.lock()));
        self.give_back(spares);
        let Err(missing) = self.try_take(bytes) else {
            return Ok(());
        };
        if missing > self.contexts.lock().bytes {
            return Err(missing);
        }
        self.evict(missing);
        self.try_take(bytes)
    }

    fn acquire(&self, bytes: usize) -> bool {
        let granted = self.try_take(bytes).or_else(|_| self.take_from_caches(bytes)).is_ok();
        if granted {
            self.fit_freed();
        }
        granted
    }

    fn fit_freed(&self) {
        // The last eighth is for a job's temporary values, which are freed without being counted.
        let room = (self.limit / 8 * 7).saturating_sub(self.used.load(Relaxed));
        self.freed.fit(room, &|| self.contexts.lock().bytes);
    }

    /// Call it after the bytes are freed, or a purge would miss them.
    fn give_back(&self, bytes: usize) {
        if bytes > 0 {
            self.freed.add(bytes);
            self.used.fetch_sub(bytes, Relaxed);
        }
    }
}

fn capacity(spares: &[Vec<u8>]) -> usize {
    spares.iter().map(Vec::capacity).sum()
}

#[cfg(test)]
pub(super) mod tests;
