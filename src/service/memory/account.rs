//! Who holds the budget: each request has an account, and each context a weight.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::Memory;
use crate::algebra::work::MemoryBudget;
use crate::service::Id;

/// A context's share of the budget. It lasts as long as the context, which a request may go on
/// using after the cache has let go of it.
pub struct Weight {
    memory: Arc<Memory>,
    bytes: AtomicUsize,
}

impl Weight {
    /// The bytes exist already, so they cannot be refused.
    pub fn new(memory: &Arc<Memory>, bytes: usize) -> Self {
        memory.used.fetch_add(bytes, Relaxed);
        Self { memory: memory.clone(), bytes: AtomicUsize::new(bytes) }
    }

    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// Records what the context cached under `id` weighs now. Idle ones make room for it.
    pub fn set(&self, id: Id, bytes: usize) {
        let before = self.bytes.swap(bytes, Relaxed);
        if before != bytes {
            self.memory.used.fetch_add(bytes.saturating_sub(before), Relaxed);
            self.memory.give_back(before.saturating_sub(bytes));
            self.memory.weigh(id, bytes);
        }
    }
}

impl Drop for Weight {
    fn drop(&mut self) {
        self.memory.give_back(self.bytes());
    }
}

/// A context, which grows as requests build its parts.
pub trait Growing: Send + Sync {
    /// Brings its [`Weight`] up to date, and gives it.
    fn charge(&self) -> usize;
}

/// One request's share of the budget. Knowing what the request already holds tells work that can
/// never fit from work that must wait for others.
pub struct Account {
    memory: Arc<Memory>,
    limit: usize,
    held: AtomicUsize,
    context: Mutex<Option<Weak<dyn Growing>>>,
    context_bytes: AtomicUsize,
}

impl Account {
    pub fn new(memory: &Arc<Memory>, limit: usize) -> Arc<Self> {
        Arc::new(Self {
            memory: memory.clone(),
            limit,
            held: AtomicUsize::new(0),
            context: Mutex::new(None),
            context_bytes: AtomicUsize::new(0),
        })
    }

    /// The context that a request uses cannot be evicted to make room for it.
    pub fn pin_context(&self, context: Weak<dyn Growing>, bytes: usize) {
        *self.context.lock() = Some(context);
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
        self.memory.give_back(bytes);
    }

    fn note_freed(&self, bytes: usize) {
        self.memory.freed.add(bytes);
        self.memory.fit_freed();
    }

    fn context_grew(&self) {
        let context = self.context.lock().as_ref().and_then(Weak::upgrade);
        if let Some(context) = context {
            self.context_bytes.store(context.charge(), Relaxed);
        }
    }
}
