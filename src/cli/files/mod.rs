//! The commands `protect`, `verify` and `repair`.

mod commands;
mod disk;
mod draft;
mod salvage;
mod terminal;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use agcodes::algebra::Work;
use agcodes::operations::files::{Overhead, Task};
use clap::Subcommand;

use self::terminal::Bar;

/// Each takes a few MiB, and more would only wait for the disk.
const MOST_THREADS: usize = 32;
/// The buffers stay below this by their own sizes, but the allocator must not keep much more.
const MEMORY_BYTES: usize = 256 << 20;

#[derive(Subcommand)]
pub enum FileCommand {
    /// Write FILE.agc, the parity that can repair FILE
    Protect {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// The most that the parity may take, as a share of the file's size, beyond 4 KiB
        #[arg(long, env = "AGCODES_OVERHEAD", default_value = "10%")]
        #[arg(value_name = "SHARE", value_parser = overhead)]
        overhead: Overhead,
        /// Replace an existing FILE.agc
        #[arg(long)]
        force: bool,
    },
    /// Exit with 0 if FILE and its parity are intact, 1 if they can be repaired, and 3 if not
    Verify {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Restore FILE and its parity, and keep what that replaces as FILE.damaged
    Repair {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Go on though the parity seems to be another file's
        #[arg(long)]
        force: bool,
    },
}

/// The exit status. Of several files the worst counts. 2 is for a wrong command line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Sound = 0,
    Repairable = 1,
    Failed = 3,
}

/// What became of one file.
struct Outcome {
    status: Status,
    summary: Vec<String>,
}

pub fn run(command: &FileCommand, workers: usize) -> ExitCode {
    super::allocator::tune_for(MEMORY_BYTES);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(workers.min(MOST_THREADS));
    let work = match workers > 1 && pool.build_global().is_ok() {
        true => Work::unlimited().with_threads(),
        false => Work::unlimited(),
    };
    let files = match command {
        FileCommand::Protect { files, .. } => files.clone(),
        FileCommand::Verify { files } | FileCommand::Repair { files, .. } => {
            without_parities(files)
        }
    };
    let mut worst = Status::Sound;
    for path in &files {
        let bar = Bar::new(path);
        let task = Task { work: &work, progress: &bar };
        let outcome = match *command {
            FileCommand::Protect { overhead, force, .. } => {
                commands::protect(path, overhead, force, task)
            }
            FileCommand::Verify { .. } => commands::verify(path, task, &bar),
            FileCommand::Repair { force, .. } => commands::repair(path, force, task, &bar),
        };
        worst = worst.max(bar.finish(outcome));
    }
    ExitCode::from(worst as u8)
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn parity_of(path: &Path) -> PathBuf {
    with_suffix(path, ".agc")
}

/// A parity stands for its file, unless it has a parity of its own. So `verify *` works.
fn without_parities(paths: &[PathBuf]) -> Vec<PathBuf> {
    let file_of = |path: &PathBuf| match path.extension() {
        Some(ending) if ending == "agc" && !parity_of(path).exists() => path.with_extension(""),
        _ => path.clone(),
    };
    let mut seen = std::collections::HashSet::new();
    paths.iter().map(file_of).filter(|path| seen.insert(path.clone())).collect()
}

fn overhead(text: &str) -> Result<Overhead, String> {
    let share = match text.strip_suffix('%') {
        Some(percent) => percent.trim().parse().ok().map(|percent: f64| percent / 100.0),
        // A bare 2 may mean 2% as well as 200%.
        None => text.parse().ok().filter(|&share| share < 1.0),
    };
    share.and_then(Overhead::new).ok_or_else(|| {
        let [least, most] = [Overhead::LEAST, Overhead::MOST].map(|share| 100.0 * share);
        format!("give a share from {least}% to {most}%, such as 10% or 0.1")
    })
}
