//! Deals batches of trials out to the threads, and counts them in the order of their numbers. So a
//! tally is always that of an unbroken run from the first trial, whoever finished first.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::experiment::{Ending, Experiment, Tally};
use super::judge::Verdict;
use crate::algebra::{Error, ErrorKind, Result, Work};

/// Long enough to make dealing free, and short enough to end near a deadline or the last miss.
const BATCH_SECONDS: f64 = 0.01;
/// A batch starts only with this many times its expected time left, and one more `BATCH_SECONDS`.
/// One that the deadline cut off would take the finished ones after it along.
const CAUTION: f64 = 1.5;
/// How often the thread pool is asked for anew, as another request may have had it.
const ROUND: Duration = Duration::from_millis(500);
const REPORT_INTERVAL: Duration = Duration::from_millis(100);
/// Reports, and waiting for the last batch of a round, each take at most about one part in this.
const THRIFT: u32 = 30;

pub struct Batch {
    pub verdicts: Vec<Verdict>,
    pub decoding: Duration,
}

/// Runs some trials of one entry, counted from the experiment's first.
pub type RunBatch<'a> = dyn Fn(usize, Range<u64>) -> Result<Batch> + Sync + 'a;

#[derive(Default)]
struct Entry {
    tally: Tally,
    dealt: u64,
    /// In its latest batch.
    seconds_per_trial: Option<f64>,
    latest_size: u64,
    /// Finished batches that wait for an earlier one, by their first trial.
    ahead: BTreeMap<u64, Batch>,
}

struct Schedule<'a> {
    experiment: &'a Experiment,
    sizes: Range<u64>,
    entries: Vec<Entry>,
    /// Entries take turns, so that a deadline leaves each with some trials.
    turns: VecDeque<usize>,
    longest_batch: Duration,
    /// None while a report is being made.
    next_report: Option<Instant>,
    interruption: Option<Error>,
}

impl Schedule<'_> {
    fn deal(&mut self, time_left: Option<Duration>) -> Option<(usize, Range<u64>)> {
        while let Some(index) = self.turns.pop_front() {
            let entry = &mut self.entries[index];
            let seconds = entry.seconds_per_trial.unwrap_or(0.0);
            let size = ((BATCH_SECONDS / seconds) as u64)
                .min(4 * entry.latest_size)
                .clamp(self.sizes.start, self.sizes.end)
                .min(self.experiment.trials - entry.dealt);
            let needed = CAUTION * seconds * size as f64 + BATCH_SECONDS;
            let fits = time_left.is_none_or(|left| needed < left.as_secs_f64());
            if size > 0 && fits && entry.tally.ending.is_none() {
                self.turns.push_back(index);
                entry.dealt += size;
                return Some((index, entry.dealt - size..entry.dealt));
            }
        }
        None
    }

    fn collect(&mut self, index: usize, first: u64, batch: Batch, took: Duration) {
        let entry = &mut self.entries[index];
        entry.latest_size = batch.verdicts.len() as u64;
        entry.seconds_per_trial = Some(took.as_secs_f64() / entry.latest_size as f64);
        self.longest_batch = self.longest_batch.max(took);
        entry.ahead.insert(first, batch);
        while let Some(batch) = entry.ahead.remove(&entry.tally.trials) {
            let seconds = batch.decoding.as_secs_f64() / batch.verdicts.len() as f64;
            for verdict in batch.verdicts {
                if entry.tally.ending.is_some() {
                    return;
                }
                entry.tally.count(verdict, seconds, self.experiment);
            }
        }
    }

    fn tallies(&self) -> Vec<Tally> {
        self.entries.iter().map(|entry| entry.tally).collect()
    }

    fn interrupt(&mut self, error: Error) {
        self.turns.clear();
        self.interruption.get_or_insert(error);
    }

    /// An interruption is an error only if it leaves nothing to lose.
    fn finish(mut self) -> Result<Vec<Tally>> {
        let mut tallies = self.tallies();
        let ending = match self.interruption.take() {
            None => Ending::Deadline,
            Some(error) if error.kind == ErrorKind::Cancelled => Ending::Deadline,
            Some(error) if tallies.iter().all(|tally| tally.trials == 0) => return Err(error),
            Some(_) => Ending::Memory,
        };
        for tally in &mut tallies {
            tally.ending.get_or_insert(ending);
        }
        Ok(tallies)
    }
}

/// Runs the experiment on `threads` threads, in batches of `sizes.start` to `sizes.end` trials.
pub fn run(
    experiment: &Experiment,
    (threads, sizes): (usize, Range<u64>),
    run_batch: &RunBatch,
    report: &(dyn Fn(&[Tally]) + Sync),
    work: &Work,
) -> Result<Vec<Tally>> {
    let entries = experiment.channels.iter().map(|_| Entry::default());
    let schedule = Schedule {
        experiment,
        sizes,
        entries: entries.collect(),
        turns: (0..experiment.channels.len()).collect(),
        longest_batch: Duration::ZERO,
        next_report: Some(Instant::now() + REPORT_INTERVAL),
        interruption: None,
    };
    report(&schedule.tallies());
    let schedule = Mutex::new(schedule);
    while !lock(&schedule).turns.is_empty() {
        let until = Instant::now() + ROUND.max(THRIFT * lock(&schedule).longest_batch);
        let attempt = |step: &dyn Fn() -> Result<()>| {
            if let Err(error) = work.run(step) {
                lock(&schedule).interrupt(error);
            }
        };
        let take_part = || work_until(until, &schedule, run_batch, report, work);
        attempt(&|| {
            work.map(0..threads, |_| attempt(&take_part));
            Ok(())
        });
    }
    let schedule = schedule.into_inner();
    schedule.unwrap_or_else(PoisonError::into_inner).finish()
}

fn work_until(
    until: Instant,
    schedule: &Mutex<Schedule>,
    run_batch: &RunBatch,
    report: &(dyn Fn(&[Tally]) + Sync),
    work: &Work,
) -> Result<()> {
    while Instant::now() < until {
        work.check();
        let Some((index, trials)) = lock(schedule).deal(work.time_left()) else {
            break;
        };
        let started = Instant::now();
        let batch = run_batch(index, trials.clone())?;
        let finished = Instant::now();
        let mut locked = lock(schedule);
        locked.collect(index, trials.start, batch, finished - started);
        if locked.next_report.take_if(|due| *due <= finished).is_some() {
            let tallies = locked.tallies();
            drop(locked);
            report(&tallies);
            let pause = REPORT_INTERVAL.max(THRIFT * finished.elapsed());
            lock(schedule).next_report = Some(finished + pause);
        }
    }
    Ok(())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
