//! What the user sees: a bar while a file is worked on, if there is a terminal, and then a summary.

use std::io::{self, Write};
use std::path::Path;

use agcodes::operations::files::{Examination, Layout, Progress, Repair, Stage};
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};

use super::commands::Refusal;
use super::{Outcome, Status};

pub struct Bar {
    bar: ProgressBar,
    name: String,
}

impl Bar {
    pub fn new(path: &Path) -> Self {
        let style =
            ProgressStyle::with_template("{prefix}: {msg:9} {wide_bar} {percent:>3}% {eta}");
        let name = path.display().to_string();
        let bar = ProgressBar::new(1).with_style(style.expect("a valid template"));
        Self { bar: bar.with_prefix(name.clone()), name }
    }

    pub fn warn(&self, warning: &str) {
        self.bar.suspend(|| _ = writeln!(io::stderr(), "warning: {}: {warning}", self.name));
    }

    /// A reader that has left must not stop the work on other files, so printing may fail.
    pub(super) fn finish(self, outcome: Result<Outcome, Refusal>) -> Status {
        self.bar.finish_and_clear();
        match outcome {
            Ok(Outcome { status, summary }) => {
                summary.iter().for_each(|line| _ = writeln!(io::stdout(), "{}: {line}", self.name));
                status
            }
            Err(Refusal(cause)) => {
                let _ = writeln!(io::stderr(), "agcodes: {}: {cause}", self.name);
                Status::Failed
            }
        }
    }
}

impl Progress for Bar {
    fn begin(&self, stage: Stage, steps: u64) {
        self.bar.reset();
        self.bar.set_length(steps);
        self.bar.set_message(match stage {
            Stage::Hashing => "reading",
            Stage::Encoding => "encoding",
            Stage::Searching => "searching",
            Stage::Decoding => "decoding",
            Stage::Proving => "checking",
        });
    }

    fn advance(&self, steps: u64) {
        self.bar.inc(steps);
    }
}

/// Rounded down, as each is a promise.
fn percent(share: f64, decimals: usize) -> String {
    let scale = 10f64.powi(decimals as i32);
    format!("{:.decimals$}%", (100.0 * share * scale + 1e-9).floor() / scale)
}

pub fn protection(parity: &Path, layout: &Layout) -> String {
    let burst = layout.burst_share();
    let burst = percent(burst, if burst < 0.01 { 2 } else { 1 });
    let size = HumanBytes(layout.parity_bytes());
    format!("wrote {} ({size}), which repairs any burst of {burst}", parity.display())
}

pub fn damage(repair: &Repair) -> String {
    let kinds = [
        (repair.rebuilt, "wrong or missing"),
        (repair.removed, "too many"),
        (repair.moved, "out of place"),
    ];
    let mut parts = Vec::new();
    for (bytes, kind) in kinds.into_iter().filter(|&(bytes, _)| bytes > 0) {
        parts.push(format!(
            "{} byte{} {kind}",
            HumanCount(bytes),
            if bytes == 1 { "" } else { "s" }
        ));
    }
    parts.push(format!("{} of the margin left", percent(repair.margin, 0)));
    parts.join(", ")
}

pub fn parity_damage(found: &Examination) -> String {
    match found.damaged_packets() {
        [0, _] => "stray bytes among its packets".to_owned(),
        [damaged, all] => format!("{damaged} of {all} packets damaged or missing"),
    }
}
