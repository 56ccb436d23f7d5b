//! Deals numbered tasks of uneven length out to the threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::algebra::Work;

const FIRST_ROUND: Duration = Duration::from_millis(200);

/// Runs `task` on each number below `count`. Together they take about `cost`.
pub fn run_all(work: &Work, cost: f64, count: u64, task: &(dyn Fn(u64) + Sync)) {
    let (next, started) = (AtomicU64::new(0), Instant::now());
    // Each round asks for the pool anew, as another request may have had it. Rounds double in
    // length, since each ends with threads that wait for the last task.
    while next.load(Relaxed) < count {
        let until = FIRST_ROUND + 2 * started.elapsed();
        work.map(0..work.threads_for(cost), |_| {
            while started.elapsed() < until
                && let number = next.fetch_add(1, Relaxed)
                && number < count
            {
                work.check();
                task(number);
            }
        });
    }
}
