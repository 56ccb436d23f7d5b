//! The commands `protect` and `repair` beside par2, in processor time on one thread.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use rand::{Rng, RngCore};

use super::speedup;
use crate::harness::Unit::{MiB, Times};
use crate::harness::{
    Bench, Figure, Launcher, Result, Target, Usage, duration, ensure, random, rounded, run_program,
};
use crate::peers::par2;

/// Processor time comes in ticks of 10 ms, so ours is the mean of several runs.
const RUNS: usize = 8;

/// Spoils a file and its parity.
type Damage = fn(&mut Vec<u8>, &mut Vec<u8>);

const DAMAGE: [(&str, Damage); 5] = [
    ("burst", |file, _| burst(file, 9)),
    ("cut", |file, _| file.truncate(file.len() - file.len() * 9 / 100)),
    ("slips", slips),
    ("ends", |file, parity| {
        burst(file, 3);
        *parity = parity[4096..parity.len() - 4096].to_vec();
    }),
    ("scattered", |file, parity| [file, parity].into_iter().for_each(|bytes| scatter(bytes))),
];

pub fn run(bench: &mut Bench) {
    bench.table("Files, in processor time");
    beside_par2(bench, "", 64 << 20, 10);
    beside_par2(bench, "/neighbour", 45_000_001, 15);
    let work = "512 MiB, the peak of a repair of 1.5% at random on 32 threads";
    bench.row("files/memory", work, Target::at_most(256.0, MiB), |launcher| {
        let mut sample = Sample::new(launcher, 512 << 20, 10)?;
        sample.workers = 32;
        sample.protect()?;
        let peak = sample.repair(DAMAGE[4].1)?.peak_mib;
        Ok(Figure::new(format!("{} MiB", rounded(peak)), peak))
    });
    let columns = DAMAGE.map(|(name, _)| name.to_owned());
    bench.table_of("Repairs of 64 MiB with 10% of parity, in processor time", columns);
    bench.series("files/damage", |launcher, cells| {
        let sample = Sample::new(launcher, 64 << 20, 10)?;
        sample.protect()?;
        for (_, damage) in DAMAGE {
            cells.push(duration(sample.repair(damage)?.seconds));
        }
        Ok(())
    });
}

fn beside_par2(bench: &mut Bench, suffix: &str, size: usize, percent: u32) {
    let label = format!("{} MiB with {percent}% of parity", rounded(size as f64 / 1048576.0));
    let (name, work) = (format!("files/protect{suffix}"), format!("{label}, protect"));
    bench.row(&name, &work, Target::at_least(30.0, Times), |launcher| {
        let sample = Sample::new(launcher, size, percent)?;
        let ours = mean(|| sample.protect())?;
        Ok(speedup(duration(ours), ours, "par2", par2::create(&sample.path, percent)?))
    });
    let (name, work) = (format!("files/repair{suffix}"), format!("{label}, repair a 5% burst"));
    bench.row(&name, &work, Target::at_least(12.0, Times), |launcher| {
        let sample = Sample::new(launcher, size, percent)?;
        sample.protect()?;
        par2::create(&sample.path, percent)?;
        let ours = mean(|| sample.repair(|file, _| burst(file, 5)))?;
        sample.spoil(|file, _| burst(file, 5))?;
        let theirs = par2::repair(&sample.path)?;
        ensure(theirs.is_none() || fs::read(&sample.path)? == sample.original, "par2 failed")?;
        Ok(speedup(duration(ours), ours, "par2", theirs))
    });
}

fn mean(run: impl Fn() -> Result<Usage>) -> Result<f64> {
    Ok((0..RUNS).map(|_| Ok(run()?.seconds)).sum::<Result<f64>>()? / RUNS as f64)
}

fn burst(file: &mut [u8], percent: usize) {
    let (start, length) = (file.len() / 3, file.len() * percent / 100);
    random(1).fill_bytes(&mut file[start..][..length]);
}

fn slips(file: &mut Vec<u8>, _: &mut Vec<u8>) {
    for place in 1..=5 {
        let at = place * file.len() / 6;
        file.splice(at..at + place % 2 * 5, *b"new");
    }
}

/// 1.5% of the bytes.
fn scatter(bytes: &mut [u8]) {
    let rng = &mut random(2);
    for byte in bytes {
        if rng.random_ratio(15, 1000) {
            *byte ^= rng.random_range(1..=255);
        }
    }
}

/// A random file in a directory of its own.
struct Sample<'a> {
    launcher: &'a Launcher,
    workers: usize,
    percent: u32,
    original: Vec<u8>,
    path: PathBuf,
    _directory: tempfile::TempDir,
}

impl<'a> Sample<'a> {
    fn new(launcher: &'a Launcher, size: usize, percent: u32) -> Result<Self> {
        let (directory, mut original) = (tempfile::tempdir()?, vec![0; size]);
        let path = directory.path().join("sample");
        random(0).fill_bytes(&mut original);
        fs::write(&path, &original)?;
        Ok(Self { launcher, workers: 1, percent, original, path, _directory: directory })
    }

    fn agcodes(&self, arguments: &[&str]) -> Result<Usage> {
        let mut command = Command::new(&self.launcher.binary);
        command.env_clear().args(arguments).args(["--workers", &self.workers.to_string()]);
        command.args(self.launcher.simd.iter().flat_map(|level| ["--simd", level]));
        run_program(command.arg(&self.path))
    }

    fn protect(&self) -> Result<Usage> {
        self.agcodes(&["protect", "--force", "--overhead", &format!("{}%", self.percent)])
    }

    /// Returns the parity as it was.
    fn spoil(&self, damage: Damage) -> Result<Vec<u8>> {
        let sound = fs::read(self.path.with_extension("agc"))?;
        let (mut file, mut parity) = (self.original.clone(), sound.clone());
        damage(&mut file, &mut parity);
        fs::write(&self.path, file)?;
        fs::write(self.path.with_extension("agc"), parity)?;
        Ok(sound)
    }

    fn repair(&self, damage: Damage) -> Result<Usage> {
        let parity = self.spoil(damage)?;
        let usage = self.agcodes(&["repair"])?;
        ensure(fs::read(&self.path)? == self.original, "the repaired file is wrong")?;
        ensure(fs::read(self.path.with_extension("agc"))? == parity, "the parity is wrong")?;
        fs::remove_file(self.path.with_extension("damaged"))?;
        Ok(usage)
    }
}
