//! The threads that compute, behind a bounded queue.
//!
//! Nobody knows what a job costs before it runs. So while every worker is busy, one more thread
//! gives each waiting job a short trial: a cheap job finishes there, and any other is cancelled
//! and returns to its place in the queue. A job must therefore be safe to start twice.

use std::any::Any;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};
use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tokio::time::{timeout, timeout_at};

use super::memory::Account;
use super::{Error, ErrorCode, Result};
use crate::algebra::Work;

/// How long a job waits for a worker before it gets a trial.
const PATIENCE: Duration = Duration::from_millis(10);
const TRIAL: Duration = Duration::from_millis(100);
/// After the deadline, a job has this long to hand in a partial result.
const GRACE: Duration = Duration::from_millis(100);
/// Several algorithms recurse; pages that are never touched cost nothing.
const STACK_BYTES: usize = 32 << 20;

pub struct Workers {
    count: usize,
    queue_length: usize,
    admitted: AtomicUsize,
    running: AtomicUsize,
    waiting: Mutex<VecDeque<Task>>,
    wake_worker: Condvar,
    wake_trials: Condvar,
}

/// What a job may use.
pub struct Allowance {
    pub deadline: Instant,
    pub account: Arc<Account>,
}

/// Where an attempt at a job runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    /// It may be cancelled, and started again later.
    Trial,
    Worker,
}

/// Any result, so that the queue is compiled once.
pub type Output = Box<dyn Any + Send>;
pub type Computation = Box<dyn FnMut(&Work, Turn) -> Result<Output> + Send>;

struct Task {
    job: Computation,
    reply: oneshot::Sender<Result<Output>>,
    ticket: Arc<Ticket>,
    arrived: Instant,
    untried: bool,
}

/// Shared by a job and the request that waits for it, so that the request can stop it.
struct Ticket {
    allowance: Allowance,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    attempt: Option<Work>,
    stopped: bool,
}

impl Ticket {
    fn start(&self, threads: usize) -> Work {
        let mut work = Work::unlimited()
            .with_deadline(self.allowance.deadline)
            .with_memory(self.allowance.account.clone());
        if threads > 1 {
            work = work.with_threads();
        }
        let mut progress = self.progress.lock();
        if progress.stopped {
            work.cancel();
        }
        progress.attempt = Some(work.clone());
        work
    }
}

impl Task {
    fn deliver(self, outcome: Result<Output>) {
        // The job's inputs are freed first, so that the client's next request finds the room.
        drop(self.job);
        // Nobody listens if the client has left.
        let _ = self.reply.send(outcome);
    }
}

/// A place in the queue or on a worker. Dropping it unfinished stops the job.
struct Admission<'a> {
    workers: &'a Workers,
    ticket: Arc<Ticket>,
    finished: bool,
}

impl Admission<'_> {
    fn stop(&self) {
        let mut progress = self.ticket.progress.lock();
        progress.stopped = true;
        progress.attempt.iter().for_each(Work::cancel);
        drop(progress);
        let mut waiting = self.workers.waiting.lock();
        let place = (waiting.iter()).position(|task| Arc::ptr_eq(&task.ticket, &self.ticket));
        let task = place.and_then(|place| waiting.remove(place));
        drop(waiting);
        drop(task);
    }
}

impl Drop for Admission<'_> {
    fn drop(&mut self) {
        if !self.finished {
            self.stop();
        }
        self.workers.admitted.fetch_sub(1, Relaxed);
    }
}

impl Workers {
    /// Starts the threads, which live as long as the process. Needs a Tokio runtime.
    pub fn start(count: usize, queue_length: usize) -> std::io::Result<Arc<Self>> {
        let workers = Arc::new(Self {
            count,
            queue_length,
            admitted: AtomicUsize::new(0),
            running: AtomicUsize::new(0),
            waiting: Mutex::default(),
            wake_worker: Condvar::new(),
            wake_trials: Condvar::new(),
        });
        let thread =
            |name: &str| std::thread::Builder::new().name(name.to_owned()).stack_size(STACK_BYTES);
        for _ in 0..count {
            let workers = workers.clone();
            thread("worker").spawn(move || workers.serve())?;
        }
        let (trials, runtime) = (workers.clone(), Handle::current());
        thread("trials").spawn(move || trials.serve_trials(&runtime))?;
        if count > 1 {
            // This fails only where the process has a pool already, which serves as well.
            let _ = rayon::ThreadPoolBuilder::new()
                .num_threads(count)
                .stack_size(STACK_BYTES)
                .thread_name(|_| "pool".to_owned())
                .build_global();
        }
        Ok(workers)
    }

    pub fn running(&self) -> usize {
        self.running.load(Relaxed)
    }

    pub fn waiting(&self) -> usize {
        self.waiting.lock().len()
    }

    /// Runs `job` on a worker, or gives `None` if the deadline stopped it. Dropping the future
    /// stops it too.
    pub async fn run(&self, allowance: Allowance, job: Computation) -> Option<Result<Output>> {
        let deadline = allowance.deadline;
        let (reply, mut outcome) = oneshot::channel();
        let mut admission = match self.admit(allowance, job, reply) {
            Ok(admission) => admission,
            Err(error) => return Some(Err(error)),
        };
        if let Ok(outcome) = timeout_at(deadline.into(), &mut outcome).await {
            admission.finished = true;
            return outcome.ok();
        }
        admission.stop();
        let partial = timeout(GRACE, outcome).await.ok()?.ok()?;
        partial.is_ok().then_some(partial)
    }

    fn admit(
        &self,
        allowance: Allowance,
        job: Computation,
        reply: oneshot::Sender<Result<Output>>,
    ) -> Result<Admission<'_>> {
        let room = self.count.saturating_add(self.queue_length);
        let enter = |admitted| (admitted < room).then_some(admitted + 1);
        let Ok(ahead) = self.admitted.fetch_update(Relaxed, Relaxed, enter) else {
            return Err(ErrorCode::Overloaded.because(format!(
                "every worker is busy and the queue of {} is full; try again shortly, \
                 or raise --workers or --queue",
                self.queue_length
            )));
        };
        let ticket = Arc::new(Ticket { allowance, progress: Mutex::default() });
        let task =
            Task { job, reply, ticket: ticket.clone(), arrived: Instant::now(), untried: true };
        self.waiting.lock().push_back(task);
        self.wake_worker.notify_one();
        if ahead >= self.count || self.running() >= self.count {
            self.wake_trials.notify_one();
        }
        Ok(Admission { workers: self, ticket, finished: false })
    }

    fn serve(&self) {
        loop {
            let mut waiting = self.waiting.lock();
            let mut task = loop {
                match waiting.pop_front() {
                    Some(task) => break task,
                    None => self.wake_worker.wait(&mut waiting),
                }
            };
            drop(waiting);
            let outcome = self.attempt(&mut task.job, &task.ticket.start(self.count), Turn::Worker);
            task.deliver(outcome);
        }
    }

    fn serve_trials(&self, runtime: &Handle) {
        let mut overran = false;
        loop {
            // Long jobs come in bursts, so after one the newest job is the likeliest to be cheap.
            let mut task = self.next_trial(overran);
            let work = task.ticket.start(1);
            let timed = work.clone();
            let timer = runtime.spawn(async move {
                tokio::time::sleep(TRIAL).await;
                timed.cancel();
            });
            let outcome = self.attempt(&mut task.job, &work, Turn::Trial);
            timer.abort();

            let mut waiting = self.waiting.lock();
            overran = work.is_cancelled() && !task.ticket.progress.lock().stopped;
            if overran {
                drop(outcome);
                task.untried = false;
                let place = waiting.partition_point(|other| other.arrived < task.arrived);
                waiting.insert(place, task);
                self.wake_worker.notify_one();
            } else {
                drop(waiting);
                task.deliver(outcome);
            }
        }
    }

    fn next_trial(&self, newest: bool) -> Task {
        let mut waiting = self.waiting.lock();
        loop {
            let Some(oldest) = waiting.iter().position(|task| task.untried) else {
                self.wake_trials.wait(&mut waiting);
                continue;
            };
            let due = waiting[oldest].arrived + PATIENCE;
            if let Some(rest) = due.checked_duration_since(Instant::now()) {
                // Not on the condition variable: under load every request would wake this thread.
                parking_lot::MutexGuard::unlocked(&mut waiting, || std::thread::sleep(rest));
                continue;
            }
            let last = waiting.iter().rposition(|task| task.untried);
            let place = last.filter(|_| newest).unwrap_or(oldest);
            return waiting.remove(place).expect("the place was just found");
        }
    }

    fn attempt(&self, job: &mut Computation, work: &Work, turn: Turn) -> Result<Output> {
        self.running.fetch_add(1, Relaxed);
        let outcome = catch_unwind(AssertUnwindSafe(|| work.run(|| job(work, turn))));
        self.running.fetch_sub(1, Relaxed);
        outcome.unwrap_or_else(|_| Err(Error::panicked()))
    }
}

#[cfg(test)]
mod tests;
