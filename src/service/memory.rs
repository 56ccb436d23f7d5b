//! The one memory budget. Contexts and spare buffers are caches within it, and give way to
//! running work.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use lru::LruCache;
use parking_lot::Mutex;

use super::Id;
use crate::algebra::work::MemoryBudget;

const MOST_SPARES: usize = 16;

type AnyContext = Arc<dyn Any + Send + Sync>;

pub struct Memory {
    limit: usize,
    used: AtomicUsize,
    contexts: Mutex<Contexts>,
    evictions: AtomicU64,
    /// The storage of recent large replies: a new one would have to be mapped and cleared.
    spares: Mutex<Vec<Vec<u8>>>,
}

struct Contexts {
    by_id: LruCache<Id, (AnyContext, usize)>,
    bytes: usize,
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
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            used: AtomicUsize::new(0),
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

    /// Caches `context`, or returns the one that already has its id.
    pub fn keep<T: Any + Send + Sync>(&self, id: Id, context: T) -> Arc<T> {
        let context = Arc::new(context);
        let mut contexts = self.contexts.lock();
        let (kept, _) = contexts.by_id.get_or_insert(id, || (context.clone(), 0));
        kept.clone().downcast().unwrap_or(context)
    }

    /// Records what a context weighs now. The bytes exist already, so others make room.
    pub fn weigh(&self, id: Id, bytes: usize) {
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
        self.used.fetch_add(bytes, Relaxed);
        self.used.fetch_sub(before, Relaxed);
        // Idle contexts keep to half, which leaves a margin for what the allocator holds back.
        let excess = (contexts.bytes.saturating_sub(self.limit / 2))
            .max(self.used.load(Relaxed).saturating_sub(self.limit));
        drop(contexts);
        self.evict(excess);
    }

    pub fn forget(&self, id: Id) {
        let removed = self.remove(&mut self.contexts.lock(), id);
        drop(removed);
    }

    /// A spare of at least `length` bytes and not much more, holding whatever it last held.
    pub fn take_spare(&self, length: usize) -> Option<Vec<u8>> {
        let mut spares = self.spares.lock();
        let fits = |spare: &Vec<u8>| (length..=length + length / 2).contains(&spare.capacity());
        let place = spares.iter().rposition(fits)?;
        let spare = spares.remove(place);
        self.used.fetch_sub(spare.capacity(), Relaxed);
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
            self.used.fetch_sub(spares.remove(0).capacity(), Relaxed);
        }
    }

    fn remove(&self, contexts: &mut Contexts, id: Id) -> Option<AnyContext> {
        let (context, bytes) = contexts.by_id.pop(&id)?;
        contexts.bytes -= bytes;
        self.used.fetch_sub(bytes, Relaxed);
        Some(context)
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
        let evicted: Vec<_> = (ids.into_iter()).map(|id| self.remove(&mut contexts, id)).collect();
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

    fn acquire(&self, bytes: usize) -> bool {
        let without_spares = |_| {
            let spares = std::mem::take(&mut *self.spares.lock());
            self.used.fetch_sub(capacity(&spares), Relaxed);
            self.try_take(bytes)
        };
        let Err(missing) = self.try_take(bytes).or_else(without_spares) else {
            return true;
        };
        if missing > self.contexts.lock().bytes {
            return false;
        }
        self.evict(missing);
        self.try_take(bytes).is_ok()
    }
}

fn capacity(spares: &[Vec<u8>]) -> usize {
    spares.iter().map(Vec::capacity).sum()
}

/// One request's share of the budget. Knowing what the request already holds tells work that can
/// never fit from work that must wait for others.
pub struct Account {
    memory: Arc<Memory>,
    limit: usize,
    held: AtomicUsize,
    context_bytes: AtomicUsize,
}

impl Account {
    pub fn new(memory: &Arc<Memory>, limit: usize) -> Arc<Self> {
        Arc::new(Self {
            memory: memory.clone(),
            limit,
            held: AtomicUsize::new(0),
            context_bytes: AtomicUsize::new(0),
        })
    }

    /// The context that a request uses cannot be evicted to make room for it.
    pub fn pin_context(&self, bytes: usize) {
        self.context_bytes.store(bytes, Relaxed);
    }
}

impl MemoryBudget for Account {
    fn limit(&self) -> usize {
        let taken = self.held.load(Relaxed) + self.context_bytes.load(Relaxed);
        self.limit.saturating_sub(taken)
    }

    fn acquire(&self, bytes: usize) -> bool {
        let granted = self.memory.acquire(bytes);
        if granted {
            self.held.fetch_add(bytes, Relaxed);
        }
        granted
    }

    fn release(&self, bytes: usize) {
        self.held.fetch_sub(bytes, Relaxed);
        self.memory.used.fetch_sub(bytes, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{ErrorKind, Work};

    fn id(number: u8) -> Id {
        Id::parse(&format!("{number:032}")).unwrap()
    }

    fn cache(memory: &Memory, number: u8, bytes: usize) -> Arc<u8> {
        let context = memory.keep(id(number), number);
        memory.weigh(id(number), bytes);
        context
    }

    fn cached(memory: &Memory) -> Vec<u8> {
        let found = (0..10).filter_map(|number| memory.context::<u8>(id(number)));
        found.map(|context| *context).collect()
    }

    #[test]
    fn the_least_recently_used_idle_context_goes_first() {
        let memory = Memory::new(1000);
        let in_use = cache(&memory, 0, 100);
        for number in 1..4 {
            cache(&memory, number, 100);
        }
        memory.context::<u8>(id(1));
        cache(&memory, 4, 150);
        assert_eq!(cached(&memory), [*in_use, 1, 3, 4]);
        assert_eq!(memory.usage().used, 450);
    }

    #[test]
    fn work_evicts_contexts_and_tells_busy_from_impossible() {
        let memory = Arc::new(Memory::new(1000));
        let request = || Work::unlimited().with_memory(Account::new(&memory, 1000));
        let refusal = |work: &Work| work.reserve(0, "").grow_to(300, "more").unwrap_err().kind;
        cache(&memory, 0, 400);
        memory.keep_spare(vec![0; 60]);
        assert_eq!(memory.usage().used, 460);
        let first = request();
        let held = first.reserve(800, "a test");
        assert!(cached(&memory).is_empty());
        assert_eq!(refusal(&first), ErrorKind::TooExpensive);
        assert_eq!(refusal(&request()), ErrorKind::Overloaded);
        drop(held);
        assert_eq!(memory.usage().used, 0);
    }
}
