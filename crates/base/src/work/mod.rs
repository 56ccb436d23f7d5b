//! The one handle that long computations take: cancellation, memory and threads.
//!
//! An interruption unwinds to [`Work::run`], so arithmetic that cannot otherwise fail returns
//! plain values, and a half-built part of a context is simply dropped.

mod threads;
mod time_limit;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::error::Limit;
use super::{Error, ErrorKind, Result};

/// A pool of bytes that running work draws on.
pub trait MemoryBudget: Send + Sync {
    /// The most that this request could still be given, were the server otherwise idle.
    fn limit(&self) -> usize;
    /// Takes `bytes` from the pool if it can.
    fn acquire(&self, bytes: usize) -> bool;
    fn release(&self, bytes: usize);
    /// The context in use has a new part, whose bytes no reservation holds any more.
    fn context_grew(&self) {}
    /// So many bytes were freed under a reservation that stays.
    fn note_freed(&self, _bytes: usize) {}
}

#[derive(Clone, Default)]
pub struct Work {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    memory: Option<Arc<dyn MemoryBudget>>,
    parallel: bool,
    /// Whether a second thread is awake and waits for a share.
    standby: bool,
}

/// Bytes held against the budget until this is dropped.
#[derive(Default)]
#[must_use = "the bytes are given back as soon as the reservation is dropped"]
pub struct Reservation {
    memory: Option<Arc<dyn MemoryBudget>>,
    bytes: usize,
}

impl Reservation {
    /// Tells the budget that what it holds room for has moved, and left so many bytes behind.
    pub fn note_freed(&self, bytes: usize) {
        if let Some(memory) = &self.memory {
            memory.note_freed(bytes);
        }
    }

    /// Holds at least `total` bytes from now on, for something that grows as it is filled.
    pub fn grow_to(&mut self, total: usize, purpose: &str) -> Result<()> {
        let more = total.saturating_sub(self.bytes);
        if let Some(memory) = &self.memory
            && more > 0
            && (more > memory.limit() || !memory.acquire(more))
        {
            let limit = memory.limit().saturating_add(self.bytes);
            return Err(shortage(total, limit, purpose));
        }
        self.bytes += more;
        Ok(())
    }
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

    /// The same work on one thread.
    pub fn serial(&self) -> Self {
        Self { parallel: false, ..self.clone() }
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

    #[inline]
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
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Refuses work that would clearly pass the deadline.
    pub fn check_time(&self, seconds: f64, what: impl Display, way_out: &str) -> Result<()> {
        let Some(left) =
            self.time_left().map(|left| left.as_secs_f64()).filter(|&left| left < seconds)
        else {
            return Ok(());
        };
        let detail =
            format!("{what} would take about {seconds:.1} s, and {left:.1} s are left; {way_out}");
        Err(Error::new(ErrorKind::TooExpensive, detail).for_want_of(Limit::Time))
    }

    pub fn memory_limit(&self) -> usize {
        self.memory.as_ref().map_or(usize::MAX, |pool| pool.limit())
    }

    /// Has the budget count a new part of the context now, and not only when the work ends.
    pub fn context_grew(&self) {
        if let Some(memory) = &self.memory {
            memory.context_grew();
        }
    }

    /// Holds `bytes` for `purpose` (a noun phrase), or interrupts the work. It comes before every
    /// allocation that a request can make large.
    pub fn reserve(&self, bytes: usize, purpose: &str) -> Reservation {
        let mut reservation = Reservation { memory: self.memory.clone(), bytes: 0 };
        if let Err(error) = reservation.grow_to(bytes, purpose) {
            self.interrupt(error);
        }
        reservation
    }
}

fn shortage(bytes: usize, limit: usize, purpose: &str) -> Error {
    let (needed, budget) = (bytes.div_ceil(1 << 20), limit >> 20);
    if bytes > limit {
        let detail = format!(
            "{purpose} would need {needed} MiB, and the budget leaves it {budget} MiB; \
             ask for less"
        );
        Error::new(ErrorKind::TooExpensive, detail).for_want_of(Limit::Memory)
    } else {
        let detail = format!(
            "{purpose} needs {needed} MiB, and running work holds too much of the {budget} MiB \
             budget; try again"
        );
        Error::new(ErrorKind::Overloaded, detail).for_want_of(Limit::Memory)
    }
}
