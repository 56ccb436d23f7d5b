//! Shares work among the threads of the rayon pool.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, TryRecvError};

use rayon::Yield;
use rayon::prelude::*;

use super::Work;

/// The nanoseconds of work that repay waking a thread, and those that repay one that stands by.
const LEAST_TO_WAKE: f64 = 2e5;
const LEAST_TO_SHARE: f64 = 5e3;

impl Work {
    #[inline]
    pub fn threads(&self) -> usize {
        if self.parallel { rayon::current_num_threads() } else { 1 }
    }

    /// The threads that a step of about this many nanoseconds is worth.
    #[inline]
    pub fn threads_for(&self, nanoseconds: f64) -> usize {
        let least = if self.standby { LEAST_TO_SHARE } else { LEAST_TO_WAKE };
        if nanoseconds < least { 1 } else { self.threads() }
    }

    /// Keeps a second thread awake for a job with many short steps to share, if the pool is free and
    /// the whole, of about this many nanoseconds, is worth it.
    pub fn with_standby<R: Send>(
        &self,
        nanoseconds: f64,
        job: impl FnOnce(&Self) -> R + Send,
    ) -> R {
        let turn = (self.threads_for(nanoseconds) > 1).then(|| self.take_pool()).flatten();
        let Some(_turn) = turn.filter(|turn| turn.outermost) else {
            return job(self);
        };
        // The job's end, however it comes, drops the sender.
        let (running, ended) = mpsc::channel::<()>();
        rayon::scope(|scope| {
            let (_running, owner) = (running, rayon::current_thread_index());
            scope.spawn(move |_| {
                while rayon::current_thread_index() != owner
                    && ended.try_recv() == Err(TryRecvError::Empty)
                {
                    if rayon::yield_now() != Some(Yield::Executed) {
                        std::thread::yield_now();
                    }
                }
            });
            job(&self.clone().standing_by())
        })
    }

    /// Shares steps that would not repay waking a thread.
    pub fn standing_by(self) -> Self {
        Self { standby: true, ..self }
    }

    /// [`Work::map`], unless the whole, of about this many nanoseconds, is too short to share.
    pub fn map_if_long<T: Send, R: Send>(
        &self,
        nanoseconds: f64,
        items: impl IntoIterator<Item = T>,
        job: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        match self.threads_for(nanoseconds) {
            1 => items.into_iter().map(job).collect(),
            _ => self.map(items, job),
        }
    }

    /// Runs both, on two threads if there are any to spare.
    pub fn join<A: Send, B: Send>(
        &self,
        left: impl FnOnce() -> A + Send,
        right: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if let Some(_turn) = self.take_pool() {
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
    fn run_all(&self, mut tasks: Vec<&mut (dyn FnMut() + Send)>) {
        let run = |task: &mut &mut (dyn FnMut() + Send)| {
            self.check();
            task();
        };
        for next in 0..tasks.len() {
            let rest = &mut tasks[next..];
            if rest.len() > 1
                && let Some(_turn) = self.take_pool()
            {
                return rest.par_iter_mut().for_each(run);
            }
            run(&mut rest[0]);
        }
    }

    /// The pool serves one request at a time. Rayon would keep a second one waiting until the
    /// first is done, so that one carries on with its own thread instead.
    fn take_pool(&self) -> Option<PoolTurn> {
        if self.threads() == 1 {
            return None;
        }
        let outermost = rayon::current_thread_index().is_none();
        let refused = outermost && POOL_TAKEN.swap(true, Ordering::Acquire);
        (!refused).then(|| PoolTurn { outermost })
    }
}

static POOL_TAKEN: AtomicBool = AtomicBool::new(false);

struct PoolTurn {
    outermost: bool,
}

impl Drop for PoolTurn {
    fn drop(&mut self) {
        if self.outermost {
            POOL_TAKEN.store(false, Ordering::Release);
        }
    }
}
