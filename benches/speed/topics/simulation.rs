//! What `simulate` adds to the coding that it runs.

use serde_json::json;

use crate::harness::Operation::{Decode, Encode};
use crate::harness::Unit::Times;
use crate::harness::{Bench, Code, Figure, Target, duration, in_turns};

pub fn run(bench: &mut Bench) {
    bench.table("Simulation");
    for (name, words) in [
        ("rs-f256-n255-k223", 16384),
        ("grs-f251-n250-k70", 2048),
        ("hermitian-q4-m37", 8192),
        ("hermitian-q16-m2167", 64),
    ] {
        let work = format!("`{name}`, {words} trials at the unique radius");
        let target = Target::at_most(1.2, Times);
        bench.row(&format!("simulation/{name}"), &work, target, |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &json!(name))?;
            let errors = code.parameters.unique_radius;
            let (encoding, decoding) =
                (code.exchange(Encode, words)?, code.exchange(Decode(errors), words)?);
            let (mut encode, mut decode) =
                (encoding.timer(&server.http), decoding.timer(&server.http));
            let [coding, ours] =
                in_turns(|| Ok(encode()? + decode()?), || code.simulate(errors, words))?;
            let comparison = Some((duration(coding), ours / coding));
            Ok(Figure::against(duration(ours), "raw encoding and decoding:", comparison))
        });
    }
    for (name, decibels, algorithm, words) in [
        ("rs-f256-n255-k239", 6.25, "chase", 16384),
        ("rs-f256-n255-k239", 6.25, "koetter_vardy", 4096),
        ("hermitian-q4-m37", 4.5, "chase", 4096),
    ] {
        let work = format!("`{name}`, {words} trials of `{algorithm}` at {decibels} dB");
        let target = Target::at_most(1.2, Times);
        bench.row(&format!("simulation/{name}-{algorithm}"), &work, target, |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &json!(name))?;
            let mut runs = Vec::new();
            for _ in 0..5 {
                runs.push(code.simulate_softly(decibels, algorithm, words)?);
            }
            runs.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let [ours, decoding] = runs[runs.len() / 2];
            let comparison = Some((duration(decoding), ours / decoding));
            Ok(Figure::against(duration(ours), "its decoder alone:", comparison))
        });
    }
}
