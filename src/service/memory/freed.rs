//! Memory that was freed, and that the allocator may still hold.
//!
//! An allocator keeps freed pages for a while, as new ones must be mapped and cleared. They cost
//! nothing while the budget has room for them, so they are returned only when work needs that room.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

/// The process's allocator.
pub trait Allocator: Sync {
    /// The whole process's resident memory, where the system tells it.
    fn resident_bytes(&self) -> Option<usize>;
    /// Returns every free page to the system.
    fn purge(&self);
}

pub struct Freed {
    allocator: &'static dyn Allocator,
    /// An upper bound, as the allocator may have reused or returned them.
    bytes: AtomicUsize,
    /// How far they may pass their room. Without it a full budget would purge at every step.
    slack: usize,
    purging: Mutex<()>,
}

impl Freed {
    pub fn new(allocator: &'static dyn Allocator, slack: usize) -> Self {
        Self { allocator, bytes: AtomicUsize::new(0), slack, purging: Mutex::new(()) }
    }

    pub fn add(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Relaxed);
    }

    /// Purges unless they fit in `room`. `cached` gives bytes that are known to be resident and
    /// in use.
    pub fn fit(&self, room: usize, cached: &dyn Fn() -> usize) {
        let excessive = || Some(self.bytes.load(Relaxed)).filter(|&b| b > room + self.slack);
        if excessive().is_none() {
            return;
        }
        // Others wait, or they would fill the room before it is there.
        let _turn = self.purging.lock();
        let Some(counted) = excessive() else {
            return;
        };
        // Steady work frees and reuses the same pages, which the count takes for ever more.
        let at_most = self.allocator.resident_bytes().map(|all| all.saturating_sub(cached()));
        let left = at_most.filter(|&at_most| at_most <= room).unwrap_or_else(|| {
            self.allocator.purge();
            0
        });
        self.bytes.fetch_sub(counted - left, Relaxed);
    }
}
