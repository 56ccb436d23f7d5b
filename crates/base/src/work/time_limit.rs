//! A time limit for one part of a job, whose end leaves the rest of the job running.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Work;
use crate::Result;

/// How soon the part learns that the whole was cancelled.
const WATCH_INTERVAL: Duration = Duration::from_millis(2);
/// What the part leaves of the whole's time, to stop and to write a reply.
const MARGIN: Duration = Duration::from_millis(50);

impl Work {
    /// As [`Work::run`], but `part` is cancelled after `time`, or just before the deadline.
    pub fn run_for(&self, time: Option<Duration>, part: &dyn Fn(&Self)) -> Result<()> {
        let left = self.time_left().map(|left| left - MARGIN.min(left / 4));
        let time = time.into_iter().chain(left).min();
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        let limited = &Self { cancelled: Arc::default(), deadline, ..self.clone() };
        // The part's end, however it comes, drops the sender.
        let (running, ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            let _running = running;
            scope.spawn(move || {
                while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if self.is_cancelled() || limited.time_left() == Some(Duration::ZERO) {
                        return limited.cancel();
                    }
                }
            });
            limited.run(|| {
                part(limited);
                Ok(())
            })
        })
    }
}
