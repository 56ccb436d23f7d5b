//! Picks rows by name, runs each, and prints it as soon as it is known.

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::Instant;

use super::{Launcher, Result, Target, duration, rounded};

const COLUMNS: [&str; 7] = ["row", "work", "measured", "against", "result", "target", "verdict"];
const FAILED: &str = "failed";

/// What a row measured.
pub struct Figure {
    measured: String,
    against: String,
    /// In the target's unit. It is missing where a peer is.
    value: Option<f64>,
}

impl Figure {
    pub fn new(measured: String, value: f64) -> Self {
        Self::against(measured, "", Some((String::new(), value)))
    }

    /// `comparison` is the peer's own figure and the row's value, if the peer ran.
    pub fn against(measured: String, peer: &str, comparison: Option<(String, f64)>) -> Self {
        let (figure, value) = comparison.unzip();
        let against = format!("{peer} {}", figure.as_deref().unwrap_or("was not run"));
        Self { measured, against, value }
    }

    /// Adds to what was measured.
    pub fn noting(self, note: &str) -> Self {
        Self { measured: format!("{}; {note}", self.measured), ..self }
    }

    /// The exponent of the growth between two lengths, each with its time.
    pub fn growth((n0, t0): (usize, f64), (n1, t1): (usize, f64)) -> Self {
        let measured = format!("{} at n = {n0}; {} at n = {n1}", duration(t0), duration(t1));
        Self::new(measured, (t1 / t0).ln() / (n1 as f64 / n0 as f64).ln())
    }
}

pub struct Bench {
    launcher: Launcher,
    filters: Vec<String>,
    skipped: Vec<String>,
    /// Held back until the table has a row.
    heading: Option<String>,
    verdicts: BTreeMap<&'static str, usize>,
    start: Instant,
}

impl Bench {
    pub fn new(launcher: Launcher, filters: Vec<String>, skipped: Vec<String>) -> Self {
        Self {
            launcher,
            filters,
            skipped,
            heading: None,
            verdicts: BTreeMap::new(),
            start: Instant::now(),
        }
    }

    /// Begins a table for [`Bench::row`].
    pub fn table(&mut self, title: &str) {
        self.heading = Some(heading(title, &COLUMNS.map(String::from)));
    }

    pub fn row(
        &mut self,
        name: &str,
        work: &str,
        target: Target,
        measure: impl FnOnce(&Launcher) -> Result<Figure>,
    ) {
        if !self.wants(name) {
            return;
        }
        let (measured, against, value, verdict) = match measure(&self.launcher) {
            Ok(Figure { measured, against, value }) => {
                let verdict = value.map_or("no peer", |value| target.verdict(value));
                (measured, against, value, verdict)
            }
            Err(error) => (error.to_string(), String::new(), None, FAILED),
        };
        let result = value.map_or(String::new(), |value| target.unit.spell(rounded(value)));
        let target = target.to_string();
        self.print(name, vec![work.into(), measured, against, result, target, verdict.into()]);
        *self.verdicts.entry(verdict).or_default() += 1;
    }

    /// Begins a table for [`Bench::series`], which has a column for each length.
    pub fn side_by_side(&mut self, title: &str, lengths: &[usize]) {
        self.table_of(title, lengths.iter().map(|n| format!("n = {n}")));
    }

    /// Begins a table for [`Bench::series`], with these columns after the row's name.
    pub fn table_of(&mut self, title: &str, columns: impl IntoIterator<Item = String>) {
        let columns: Vec<_> = ["row".to_owned()].into_iter().chain(columns).collect();
        self.heading = Some(heading(title, &columns));
    }

    /// A row with no target. `measure` pushes its cells; those it does not reach stay empty.
    pub fn series(
        &mut self,
        name: &str,
        measure: impl FnOnce(&Launcher, &mut Vec<String>) -> Result<()>,
    ) {
        self.judged_series(name, |launcher, cells| {
            measure(launcher, cells).map(|()| "without a target")
        });
    }

    /// The same, where `measure` gives a [`Target::verdict`].
    pub fn judged_series(
        &mut self,
        name: &str,
        measure: impl FnOnce(&Launcher, &mut Vec<String>) -> Result<&'static str>,
    ) {
        if !self.wants(name) {
            return;
        }
        let mut cells = Vec::new();
        let verdict = match measure(&self.launcher, &mut cells) {
            Ok(verdict) => verdict,
            Err(error) => {
                cells.push(format!("{FAILED}: {error}"));
                FAILED
            }
        };
        self.print(name, cells);
        *self.verdicts.entry(verdict).or_default() += 1;
    }

    /// A missed target is a finding. Only a refusal or a wrong answer fails the run.
    pub fn finish(self) -> ExitCode {
        if self.verdicts.is_empty() {
            eprintln!("no row has a name that matches {:?}", self.filters);
            return ExitCode::FAILURE;
        }
        let counts = self.verdicts.iter();
        let counts: Vec<_> = counts.map(|(verdict, n)| format!("{n} {verdict}")).collect();
        let spent = duration(self.start.elapsed().as_secs_f64());
        println!("\nRows: {}. The run took {spent}.", counts.join("; "));
        ExitCode::from(u8::from(self.verdicts.contains_key(FAILED)))
    }

    fn wants(&self, name: &str) -> bool {
        let named = |filters: &[String]| filters.iter().any(|filter| name.contains(filter));
        (self.filters.is_empty() || named(&self.filters)) && !named(&self.skipped)
    }

    fn print(&mut self, name: &str, mut cells: Vec<String>) {
        if let Some(heading) = self.heading.take() {
            println!("{heading}");
        }
        cells.insert(0, format!("`{name}`"));
        println!("{}", line(&cells));
    }
}

fn heading(title: &str, columns: &[String]) -> String {
    let rule = line(&vec!["---".into(); columns.len()]);
    format!("\n## {title}\n\n{}\n{rule}", line(columns))
}

fn line(cells: &[String]) -> String {
    let cells = cells.iter().map(|cell| cell.trim().replace(['|', '\n'], " "));
    format!("| {} |", cells.collect::<Vec<_>>().join(" | "))
}
