//! The log. A thread of its own writes it in batches, so a slow reader never holds a request up.

use std::io::{self, Write};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tracing::Level;
use tracing_appender::non_blocking::{ErrorCounter, NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use super::flags::LogFormat;

/// Lines are dropped, and counted, while this many are unwritten. They take about 4 MiB.
const BACKLOG_LINES: usize = 20_000;
const BATCH_BYTES: usize = 64 << 10;
const BATCH_INTERVAL: Duration = Duration::from_millis(10);

/// Dropping the result waits, but not for long, until every line is written.
pub fn start(level: Level, format: LogFormat) -> WorkerGuard {
    let dropped = Arc::new(OnceLock::new());
    let batches = Batches { lines: Vec::new(), dropped: dropped.clone(), reported: 0 };
    let (queue, guard) = (NonBlockingBuilder::default().buffered_lines_limit(BACKLOG_LINES))
        .thread_name("log")
        .finish(batches);
    dropped.get_or_init(|| queue.error_counter());

    // Libraries log whole URLs and headers at their finer levels.
    let filter = Targets::new().with_target("agcodes", level).with_default(level.min(Level::WARN));
    let lines =
        tracing_subscriber::fmt::layer().with_writer(queue).with_ansi(false).with_target(false);
    let lines = match format {
        LogFormat::Text => lines.boxed(),
        LogFormat::Json => lines.json().flatten_event(true).boxed(),
    };
    tracing_subscriber::registry().with(lines).with(filter).init();
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!(cause = panic.to_string(), "a panic");
    }));
    guard
}

/// Standard error, as the queue's thread sees it. That thread flushes when the queue is empty.
struct Batches {
    lines: Vec<u8>,
    dropped: Arc<OnceLock<ErrorCounter>>,
    reported: usize,
}

impl Batches {
    fn send(&mut self) {
        // There is nowhere to report a failure to.
        let _ = io::stderr().write_all(&self.lines);
        self.lines.clear();
    }
}

impl Write for Batches {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.lines.extend_from_slice(line);
        if self.lines.len() >= BATCH_BYTES {
            self.send();
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        // Before sending, which may take so long that the queue has no room for the warning.
        let total = self.dropped.get().map_or(0, ErrorCounter::dropped_lines);
        let dropped = total - std::mem::replace(&mut self.reported, total);
        if dropped > 0 {
            tracing::warn!(dropped, "the log was read too slowly, and lost lines");
        }
        self.send();
        // Were this thread waiting on the queue, every request would pay for waking it.
        std::thread::sleep(BATCH_INTERVAL);
        Ok(())
    }
}
