//! A costly part of a context, built on first use.

use std::sync::{Mutex, OnceLock, TryLockError};
use std::time::Duration;

use super::Cx;

/// One caller builds it while the others wait. If that one is interrupted, the next takes over.
pub struct Lazy<T> {
    value: OnceLock<T>,
    builder: Mutex<()>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), builder: Mutex::new(()) }
    }
}

impl<T> Lazy<T> {
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    /// `build` must use the handle that it is given.
    pub fn get_or_build<S>(&self, cx: Cx<S>, build: impl FnOnce(Cx<S>) -> T) -> &T {
        let _turn = loop {
            if let Some(value) = self.value.get() {
                return value;
            }
            match self.builder.try_lock() {
                Ok(turn) => break turn,
                Err(TryLockError::Poisoned(interrupted)) => break interrupted.into_inner(),
                Err(TryLockError::WouldBlock) => {
                    cx.check();
                    std::thread::sleep(Duration::from_micros(200));
                }
            }
        };
        // On one thread: a builder that waited for others could steal a task that waits for it.
        let value = self.value.get_or_init(|| build(Cx::new(cx.field, &cx.work.serial())));
        cx.work.context_grew();
        value
    }
}
