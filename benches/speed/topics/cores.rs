//! Two workers against one.

use serde_json::Value;

use super::{grs_code, hermitian_code};
use crate::harness::Operation::{self, Decode, Encode, Unencode};
use crate::harness::Unit::Times;
use crate::harness::{Bench, Code, Figure, Launcher, Result, Target, duration, in_turns};

/// An operation, given the code's unique radius.
type Job = fn(usize) -> Operation;

pub fn run(bench: &mut Bench) {
    bench.table("Two cores");
    let (encode, unencode, decode): (Job, Job, Job) = (|_| Encode, |_| Unencode, Decode);
    let hermitian = |q| hermitian_code(q, 2);
    for (name, work, code, job, words) in [
        ("batch-encode", "`hermitian-q16-m2167`, encode 4096 words", hermitian(16), encode, 4096),
        ("batch-decode", "`hermitian-q16-m2167`, decode 128 words", hermitian(16), decode, 128),
        ("word-encode", "Hermitian q = 128, encode one word", hermitian(128), encode, 1),
        ("word-unencode", "Hermitian q = 128, unencode one word", hermitian(128), unencode, 1),
        ("word-decode", "Hermitian q = 32, decode one word", hermitian(32), decode, 1),
        ("word-decode/q64", "Hermitian q = 64, decode one word", hermitian(64), decode, 1),
        (
            "word-decode/grs",
            "GRS, n = 65536, decode one word",
            grs_code(65536, 65536, 2),
            decode,
            1,
        ),
    ] {
        let target = Target::at_least(1.6, Times);
        bench.row(&format!("cores/{name}"), work, target, |launcher| {
            compare(launcher, &code, job, words)
        });
    }
}

fn compare(launcher: &Launcher, code: &Value, job: Job, words: usize) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let code = Code::open(&server, code)?;
    let exchange = code.exchange(job(code.parameters.unique_radius), words)?;
    let (one, two) = if Launcher::cores() > 1 {
        let other = launcher.start(2, &[])?;
        let [one, two] = in_turns(exchange.timer(&server.http), exchange.timer(&other.http))?;
        (one, Some(two))
    } else {
        (exchange.seconds(&server.http)?, None)
    };
    let comparison = two.map(|two| (duration(two), one / two));
    Ok(Figure::against(format!("one worker: {}", duration(one)), "two workers:", comparison))
}
