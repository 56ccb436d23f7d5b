//! Specs and ids, the store, the cache of contexts, the workers and the budgets. No HTTP.

mod buffer;
pub mod code;
mod error;
mod id;
pub mod json;
mod memory;
pub mod point_set;
mod registry;
mod resource;
mod scope;
mod store;
#[cfg(test)]
mod testing;
mod workers;

use std::sync::Arc;
use std::time::Duration;

pub use self::buffer::Buffer;
pub use self::error::{Error, ErrorCode, Result, excerpt};
pub use self::id::{CanonicalText, CanonicalValue, Id};
pub use self::memory::Allocator;
use self::memory::Memory;
use self::registry::Registry;
pub use self::registry::{Created, Page};
pub use self::resource::{Context, Record, Resource};
pub use self::scope::{Job, JobOn, Scope};
use self::store::Store;
pub use self::store::StoreLocation;
use self::workers::Workers;

pub struct Settings {
    pub store: StoreLocation,
    pub workers: usize,
    pub queue: usize,
    pub deadline: Duration,
    pub memory_bytes: usize,
    pub allocator: &'static dyn Allocator,
}

pub struct Service {
    pub memory: Arc<Memory>,
    pub workers: Arc<Workers>,
    pub registry: Registry,
    pub store: Store,
    /// Specs created with `persist=false`.
    unlisted: Store,
    pub deadline: Duration,
}

impl Service {
    /// Opens the store and starts the workers. Needs a Tokio runtime.
    pub fn start(settings: &Settings) -> Result<Arc<Self>, String> {
        let memory = Arc::new(Memory::new(settings.memory_bytes, settings.allocator));
        Ok(Arc::new(Self {
            store: Store::open(&settings.store, &memory)?,
            unlisted: Store::open(&StoreLocation::Memory, &memory)?,
            workers: Workers::start(settings.workers, settings.queue)
                .map_err(|error| format!("cannot start the workers: {error}; lower --workers"))?,
            registry: Registry::new(),
            deadline: settings.deadline,
            memory,
        }))
    }

    #[cfg(test)]
    pub(crate) fn for_tests() -> Arc<Self> {
        let settings = Settings {
            store: StoreLocation::Memory,
            workers: 2,
            queue: 8,
            deadline: Duration::from_secs(60),
            memory_bytes: 64 << 20,
            allocator: memory::tests::FakeAllocator::leaked(),
        };
        Self::start(&settings).unwrap()
    }
}
