//! Hermitian codes beside Reed–Solomon libraries and SageMath.

use serde_json::{Value, json};

use super::{cold_start_seconds, hermitian_code, in_libfec_words, speedup};
use crate::harness::Operation::{Decode, Encode, Unencode};
use crate::harness::Unit::Times;
use crate::harness::{Bench, Code, Figure, Launcher, Operation, Result, Target, duration, rate};
use crate::peers::{Sage, shards};

pub fn run(bench: &mut Bench, sage: &Sage) {
    bench.table("Hermitian codes");
    for (suffix, label, code) in [
        ("", "`hermitian-q16-m2167`", json!("hermitian-q16-m2167")),
        ("/m2500", "`hermitian-q16-m2500`", json!("hermitian-q16-m2500")),
        (
            "/modulus",
            "q = 16, m = 2167, modulus 0x11b",
            json!({"family": "hermitian", "q": 16, "m": 2167, "modulus": "0x11b"}),
        ),
        (
            "/shortened",
            "q = 16, m = 2167, n = 4000",
            json!({"family": "hermitian", "q": 16, "m": 2167, "n": 4000}),
        ),
    ] {
        long_code(bench, suffix, label, &code);
    }
    for (suffix, name) in [("", "hermitian-q4-m37"), ("/m33", "hermitian-q4-m33")] {
        short_code(bench, sage, suffix, name);
    }
    for (suffix, q) in [("", 13), ("/q9", 9)] {
        let code = hermitian_code(q, 2);
        bench.row(
            &format!("hermitian/odd-encode{suffix}"),
            &format!("q = {q}, rate 1/2, encoding time per symbol"),
            Target::at_most(10.0, Times),
            |launcher| odd_against_binary(launcher, &code),
        );
    }
}

fn long_code(bench: &mut Bench, suffix: &str, label: &str, code: &Value) {
    for (name, operation, target) in [
        ("encode", Encode, Target::at_least(1.0, Times).with_floor(0.2)),
        ("unencode", Unencode, Target::at_least(0.75, Times)),
    ] {
        bench.row(
            &format!("hermitian/{name}{suffix}"),
            &format!("{label}, {name}, message bytes a second"),
            target,
            |launcher| against_shards(launcher, code, operation),
        );
    }
    bench.row(
        &format!("hermitian/decode{suffix}"),
        &format!("{label}, decoding time at the full radius"),
        Target::at_most(4.0, Times),
        |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, code)?;
            let errors = code.parameters.unique_radius;
            let cost = code.cost(Decode(errors), 64)?;
            in_libfec_words(format!("{errors} errors: {cost}"), cost.batched, 16)
        },
    );
}

fn against_shards(launcher: &Launcher, code: &Value, operation: Operation) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let code = Code::open(&server, code)?;
    let cost = code.cost(operation, code.batch())?;
    let ours = code.message_bytes() as f64 / cost.batched;
    let peer = shards::best()?;
    Ok(Figure::against(
        format!("{}; {cost}", rate(ours)),
        &format!("reed-solomon-simd, 2048 + 2048 shards of {} bytes:", peer.shard_bytes),
        Some((rate(peer.bytes_a_second), ours / peer.bytes_a_second)),
    ))
}

fn short_code(bench: &mut Bench, sage: &Sage, suffix: &str, name: &str) {
    let peer = "SageMath, m = 37:";
    bench.row(
        &format!("hermitian/first-request{suffix}"),
        &format!("`{name}`, a new server's first decode, wall time"),
        Target::at_least(10_000.0, Times).with_floor(1000.0),
        |launcher| {
            let ours = cold_start_seconds(launcher, &json!(name))?;
            Ok(speedup(duration(ours), ours, peer, sage.hermitian_setup()))
        },
    );
    bench.row(
        &format!("hermitian/short-decode{suffix}"),
        &format!("`{name}`, decoding at the full radius"),
        Target::at_least(3000.0, Times).with_floor(500.0),
        |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &json!(name))?;
            let errors = code.parameters.unique_radius;
            let cost = code.cost(Decode(errors), 1024)?;
            let measured = format!("{errors} errors: {cost}");
            Ok(speedup(measured, cost.batched, peer, sage.hermitian_decode()))
        },
    );
}

fn odd_against_binary(launcher: &Launcher, code: &Value) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let per_symbol = |code: &Value| -> Result<_> {
        let code = Code::open(&server, code)?;
        let cost = code.cost(Encode, code.batch())?;
        Ok((cost.batched / code.parameters.n as f64, cost))
    };
    let (odd, cost) = per_symbol(code)?;
    let (binary, _) = per_symbol(&hermitian_code(16, 2))?;
    let measured = format!("{}; {cost}", duration(odd));
    Ok(Figure::against(measured, "q = 16:", Some((duration(binary), odd / binary))))
}
