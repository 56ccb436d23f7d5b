//! The log. A thread of its own writes it in batches, so a slow reader never holds a request up.

use std::io::{self, Write};
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use super::flags::LogFormat;

/// Lines are dropped, and counted, while this much is unwritten.
const BACKLOG_BYTES: usize = 4 << 20;
const BATCH_INTERVAL: Duration = Duration::from_millis(10);

struct Backlog {
    lines: Vec<u8>,
    dropped: usize,
    writing: bool,
}

static BACKLOG: Mutex<Backlog> =
    Mutex::new(Backlog { lines: Vec::new(), dropped: 0, writing: false });
static FILLED: Condvar = Condvar::new();
static WRITTEN: Condvar = Condvar::new();

pub fn start(level: Level, format: LogFormat) {
    // Libraries log whole URLs and headers at their finer levels.
    let filter = Targets::new().with_target("agcodes", level).with_default(level.min(Level::WARN));
    let lines =
        tracing_subscriber::fmt::layer().with_writer(|| Line).with_ansi(false).with_target(false);
    let lines = match format {
        LogFormat::Text => lines.boxed(),
        LogFormat::Json => lines.json().flatten_event(true).boxed(),
    };
    tracing_subscriber::registry().with(lines).with(filter).init();
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!(cause = panic.to_string(), "a panic");
    }));
    std::thread::spawn(write_batches);
}

/// Waits, but not for long, until every line is written.
pub fn flush() {
    let unwritten = |backlog: &mut Backlog| backlog.writing || !backlog.lines.is_empty();
    WRITTEN.wait_while_for(&mut BACKLOG.lock(), unwritten, Duration::from_secs(1));
}

fn write_batches() {
    let mut batch = Vec::new();
    loop {
        let mut backlog = BACKLOG.lock();
        FILLED.wait_while(&mut backlog, |backlog| backlog.lines.is_empty());
        std::mem::swap(&mut batch, &mut backlog.lines);
        let dropped = std::mem::take(&mut backlog.dropped);
        backlog.writing = true;
        drop(backlog);
        // There is nowhere to report a failure to.
        let _ = io::stderr().write_all(&batch);
        batch.clear();
        if dropped > 0 {
            tracing::warn!(dropped, "the log was read too slowly, and lost lines");
        }
        BACKLOG.lock().writing = false;
        WRITTEN.notify_all();
        std::thread::sleep(BATCH_INTERVAL);
    }
}

/// Takes one whole line in each write.
struct Line;

impl Write for Line {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let mut backlog = BACKLOG.lock();
        if backlog.lines.len() < BACKLOG_BYTES {
            backlog.lines.extend_from_slice(line);
        } else {
            backlog.dropped += 1;
        }
        FILLED.notify_one();
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
