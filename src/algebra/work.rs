//! The one handle that long computations take: cancellation, memory and threads.
//!
//! An interruption unwinds to [`Work::run`], so arithmetic that cannot otherwise fail returns
//! plain values, and a half-built part of a context is simply dropped.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::{Error, ErrorKind, Result};

/// A pool of bytes that running work draws on.
pub trait MemoryBudget: Send + Sync {
    /// The most that one request could ever be given.
    fn limit(&self) -> usize;
    /// Takes `bytes` from the pool if it can.
    fn acquire(&self, bytes: usize) -> bool;
    fn release(&self, bytes: usize);
}

#[derive(Clone, Default)]
pub struct Work {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    memory: Option<Arc<dyn MemoryBudget>>,
    parallel: bool,
}

/// Bytes held against the budget until this is dropped.
#[must_use = "the bytes are given back as soon as the reservation is dropped"]
pub struct Reservation {
    memory: Option<Arc<dyn MemoryBudget>>,
    bytes: usize,
}

impl Drop for Reservation {
    fn drop(&mut self) {
        if let Some(memory) = &self.memory {
            memory.release(self.bytes);
        }
    }
}

impl Work {
    /// One thread, no deadline and no budget.
    pub fn unlimited() -> Self {
        Self::default()
    }

    /// The deadline serves planning alone: whoever keeps the time calls [`Work::cancel`].
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    pub fn with_memory(mut self, memory: Arc<dyn MemoryBudget>) -> Self {
        self.memory = Some(memory);
        self
    }

    /// Lets the work spread over the rayon pool that it runs in.
    pub fn with_threads(mut self) -> Self {
        self.parallel = true;
        self
    }

    /// Runs `job`, and turns an interruption inside it into an error. A real panic passes through.
    pub fn run<T, E: From<Error>>(&self, job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|payload| {
            match payload.downcast::<Error>() {
                Ok(error) => Err((*error).into()),
                Err(panic) => resume_unwind(panic),
            }
        })
    }

    /// Abandons the computation: [`Work::run`] returns `error`.
    #[cold]
    pub fn interrupt(&self, error: Error) -> ! {
        resume_unwind(Box::new(error))
    }

    /// Stops this work and its clones at their next [`Work::check`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// One relaxed load. Every loop that can run for over a millisecond calls it.
    #[inline]
    pub fn check(&self) {
        if self.is_cancelled() {
            self.interrupt(Error::new(ErrorKind::Cancelled, "the work was cancelled"));
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn memory_limit(&self) -> usize {
        self.memory.as_ref().map_or(usize::MAX, |pool| pool.limit())
    }

    /// Holds `bytes` for `purpose` (a noun phrase), or interrupts the work. It comes before every
    /// allocation that a request can make large.
    pub fn reserve(&self, bytes: usize, purpose: &str) -> Reservation {
        if let Some(memory) = &self.memory
            && (bytes > memory.limit() || !memory.acquire(bytes))
        {
            self.interrupt(shortage(bytes, memory.limit(), purpose));
        }
        Reservation {
            memory: self.memory.clone(),
            bytes,
        }
    }

    pub fn threads(&self) -> usize {
        if self.parallel {
            rayon::current_num_threads()
        } else {
            1
        }
    }

    /// Runs both, on two threads if there are any to spare.
    pub fn join<A: Send, B: Send>(
        &self,
        left: impl FnOnce() -> A + Send,
        right: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.threads() > 1 {
            rayon::join(left, right)
        } else {
            (left(), right())
        }
    }

    /// Maps `items` in order, across the threads, with a cancellation check before each.
    pub fn map<T: Send, R: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        job: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
        let tasks = slots.iter_mut().map(|(item, result)| {
            let job = &job;
            move || *result = item.take().map(job)
        });
        let mut tasks: Vec<_> = tasks.collect();
        self.run_all(tasks.iter_mut().map(|task| task as _).collect());
        drop(tasks);
        slots.into_iter().filter_map(|(_, result)| result).collect()
    }

    /// Takes trait objects so that rayon's machinery is compiled once, not for each caller.
    fn run_all(&self, tasks: Vec<&mut (dyn FnMut() + Send)>) {
        let run = |task: &mut (dyn FnMut() + Send)| {
            self.check();
            task();
        };
        if tasks.len() > 1 && self.threads() > 1 {
            tasks.into_par_iter().for_each(run);
        } else {
            tasks.into_iter().for_each(run);
        }
    }
}

fn shortage(bytes: usize, limit: usize, purpose: &str) -> Error {
    let (needed, budget) = (bytes.div_ceil(1 << 20), limit >> 20);
    if bytes > limit {
        let detail = format!(
            "{purpose} would need {needed} MiB, and the budget allows {budget} MiB; \
             ask for less, or raise --memory-mib"
        );
        Error::new(ErrorKind::TooExpensive, detail)
    } else {
        let detail = format!(
            "{purpose} needs {needed} MiB, and running work holds too much of the {budget} MiB \
             budget; try again, or raise --memory-mib"
        );
        Error::new(ErrorKind::Overloaded, detail)
    }
}
