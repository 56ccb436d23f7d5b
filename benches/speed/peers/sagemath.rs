//! SageMath, through `sagemath.py`. Each job runs once, when a row first needs it.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ffi::OsString;
use std::process::{Command, Stdio};

use crate::harness::{Result, ensure};

type Figures = HashMap<String, f64>;

pub struct Sage {
    program: Option<OsString>,
    hermitian: OnceCell<Figures>,
    guruswami_sudan: OnceCell<Figures>,
}

impl Sage {
    pub fn new(wanted: bool) -> Self {
        Self {
            program: wanted.then(|| std::env::var_os("SAGE").unwrap_or("sage".into())),
            hermitian: OnceCell::new(),
            guruswami_sudan: OnceCell::new(),
        }
    }

    /// The seconds to build the [64, 32] Hermitian code and its decoder.
    pub fn hermitian_setup(&self) -> Option<f64> {
        self.figure(&self.hermitian, "hermitian", "setup")
    }

    /// The seconds to decode 13 errors in that code.
    pub fn hermitian_decode(&self) -> Option<f64> {
        self.figure(&self.hermitian, "hermitian", "decode")
    }

    /// The seconds to list-decode 105 errors in the [250, 70] code over GF(251).
    pub fn list_decode(&self) -> Option<f64> {
        self.figure(&self.guruswami_sudan, "guruswami_sudan", "decode")
    }

    fn figure(&self, figures: &OnceCell<Figures>, job: &str, name: &str) -> Option<f64> {
        let program = self.program.as_ref()?;
        let figures = figures.get_or_init(|| {
            run(program, job).unwrap_or_else(|error| {
                eprintln!("SageMath was not run ({error}); SAGE may name its program");
                Figures::new()
            })
        });
        figures.get(name).copied()
    }
}

fn run(program: &OsString, job: &str) -> Result<Figures> {
    let mut command = Command::new(program);
    // SageMath looks for its own programs, such as Singular, on the path.
    if let Some(home) = std::path::Path::new(program).parent().filter(|home| home.is_dir()) {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = [home.to_owned()].into_iter().chain(std::env::split_paths(&path));
        command.env("PATH", std::env::join_paths(path)?);
    }
    let output = command
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/peers/sagemath.py"))
        .env("SAGE_PEER_JOB", job)
        .stderr(Stdio::inherit())
        .output()?;
    ensure(output.status.success(), "its script failed")?;
    let figure = |line: &str| {
        let (name, seconds) = line.split_once(' ')?;
        Some((name.to_owned(), seconds.parse().ok()?))
    };
    Ok(String::from_utf8(output.stdout)?.lines().filter_map(figure).collect())
}
