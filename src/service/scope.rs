//! One request's dealings with the service: its deadline, its memory and its time on workers.

use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::memory::{Account, Growing, Memory};
use super::workers::{Allowance, Output, Turn};
use super::{Buffer, Context, Error, ErrorCode, Resource, Result, Service};
use crate::algebra::Work;
use crate::algebra::work::Reservation;

pub struct Scope {
    pub(super) service: Arc<Service>,
    deadline: Instant,
    account: Arc<Account>,
    compute_nanoseconds: AtomicU64,
}

/// What a closure on a worker is given. It stands for its [`Work`] wherever one is needed.
pub struct Job<'a> {
    pub work: &'a Work,
    memory: Option<&'a Arc<Memory>>,
    turn: Turn,
    untimed: Cell<Duration>,
    held: RefCell<Vec<Reservation>>,
}

impl Deref for Job<'_> {
    type Target = Work;

    fn deref(&self) -> &Work {
        self.work
    }
}

impl<'a> Job<'a> {
    pub fn new(work: &'a Work) -> Self {
        Self {
            work,
            memory: None,
            turn: Turn::Worker,
            untimed: Cell::default(),
            held: RefCell::default(),
        }
    }

    /// Whether this attempt may yet be thrown away, and the job started again.
    pub fn is_trial(&self) -> bool {
        self.turn == Turn::Trial
    }

    /// Reserves `bytes` until the job ends, for values that outlive the function that makes them.
    pub fn hold(&self, bytes: usize, purpose: &str) {
        let reservation = self.reserve(bytes, purpose);
        self.held.borrow_mut().push(reservation);
    }

    /// Holds room for a reply of `count` numbers below `bound`. It refuses one whose text would
    /// not fit as well, before anything is computed.
    pub fn hold_reply(&self, count: usize, bound: usize) {
        let digits = bound.saturating_sub(1).max(1).ilog10() as usize + 1;
        // A text that grows by doubling is briefly there twice.
        let text = count.saturating_mul(2 * (digits + 1));
        let numbers = count.saturating_mul(size_of::<u32>());
        drop(self.reserve(numbers.saturating_add(text), "the reply"));
        self.hold(numbers, "the reply");
    }

    /// `length` bytes that may hold an earlier reply, so the caller must write every one.
    pub fn reply_to_overwrite(&self, length: usize) -> Buffer {
        Buffer::to_overwrite(length, self.memory, self)
    }

    pub(super) fn take_held(&self) -> Vec<Reservation> {
        self.held.take()
    }

    /// Keeps `step` out of `Server-Timing`: reading and writing JSON.
    pub fn untimed<T>(&self, step: impl FnOnce() -> T) -> T {
        let (before, started) = (self.untimed.get(), Instant::now());
        let result = step();
        self.untimed.set(before + started.elapsed());
        result
    }
}

impl Scope {
    pub fn new(service: &Arc<Service>) -> Arc<Self> {
        Arc::new(Self {
            service: service.clone(),
            deadline: Instant::now() + service.deadline,
            account: Account::new(&service.memory, service.memory.limit()),
            compute_nanoseconds: AtomicU64::new(0),
        })
    }

    pub fn deadline(&self) -> Instant {
        self.deadline
    }

    /// The time on workers so far, if there was any.
    pub fn compute_time(&self) -> Option<Duration> {
        let nanoseconds = self.compute_nanoseconds.load(Relaxed);
        (nanoseconds > 0).then(|| Duration::from_nanos(nanoseconds))
    }

    /// A handle for reserving memory away from the workers.
    pub fn budget(&self) -> Work {
        Work::unlimited().with_memory(self.account.clone())
    }

    /// Runs `job` on a worker. On a busy server it may be cancelled early and started again.
    ///
    /// The deadline cancels it too. A job that catches that with [`Work::run`] and returns `Ok`
    /// promptly still has its result delivered.
    pub async fn run<T: Send + 'static>(
        self: &Arc<Self>,
        mut job: impl FnMut(&Job) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let output = self.submit(Box::new(move |handle| Ok(Box::new(job(handle)?)))).await?;
        Ok(*output.downcast().expect("the job returns this type"))
    }

    /// Runs `job` on `context`, and charges the budget for any part of it that the job builds.
    pub async fn run_on<R: Resource, T: Send + 'static>(
        self: &Arc<Self>,
        context: Arc<Context<R>>,
        mut job: JobOn<R, T>,
    ) -> Result<T> {
        self.account.pin_context(Arc::<Context<R>>::downgrade(&context), context.charged());
        let charged = move |handle: &Job| {
            let result = handle.run(|| job(&context, handle));
            context.charge();
            result
        };
        self.run(charged).await
    }

    /// Nothing here is generic, so that it is compiled once and not for each route.
    async fn submit(self: &Arc<Self>, mut job: AnyJob) -> Result<Output> {
        let allowance = Allowance { deadline: self.deadline, account: self.account.clone() };
        let (scope, queued) = (self.clone(), Instant::now());
        let timed = move |work: &Work, turn| {
            let handle = Job { memory: Some(&scope.service.memory), turn, ..Job::new(work) };
            let started = Instant::now();
            let result = job(&handle);
            let spent = started.elapsed().saturating_sub(handle.untimed.get());
            (scope.compute_nanoseconds).fetch_add(spent.as_nanos() as u64, Relaxed);
            result.map_err(|error| scope.after_waiting(started - queued, error))
        };
        let outcome = self.service.workers.run(allowance, Box::new(timed)).await;
        outcome.unwrap_or_else(|| Err(self.out_of_time()))
    }

    /// Work may be refused only because the queue has eaten its time, and then a retry can help.
    fn after_waiting(&self, waited: Duration, error: Error) -> Error {
        if error.code != ErrorCode::TooExpensive || waited < self.service.deadline / 4 {
            return error;
        }
        ErrorCode::Overloaded.because(format!(
            "after {:.1} s in the queue the request was refused, so try it again first: {error}",
            waited.as_secs_f64()
        ))
    }

    pub(super) fn out_of_time(&self) -> Error {
        ErrorCode::DeadlineExceeded.because(format!(
            "the request was stopped at its deadline of {} s; ask for less in one request, \
             or raise --deadline",
            self.service.deadline.as_secs_f64()
        ))
    }
}

type AnyJob = Box<dyn FnMut(&Job) -> Result<Output> + Send>;
/// Boxed, so that what runs it is compiled once for all the routes on a kind of resource.
pub type JobOn<R, T> = Box<dyn FnMut(&Context<R>, &Job) -> Result<T> + Send>;
