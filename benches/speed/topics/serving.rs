//! The whole server, with its network and JSON, in wall time.

use serde_json::{Value, json};

use super::hermitian_code;
use crate::harness::Operation::Encode;
use crate::harness::Unit::Times;
use crate::harness::{
    Bench, Code, Figure, Launcher, Result, Target, ensure, middle, random, random_symbols, rate,
};
use crate::peers::{echo, wrk};

const JSON_ENCODE: &str = "/v1/codes/hermitian-q4-m37/encode";
/// Memory counts as flat if it grows by no more than the allocator's slack.
const FLAT: Target = Target::at_most(1.1, Times);

pub fn run(bench: &mut Bench) {
    bench.table("Serving");
    for (suffix, name) in [("", "hermitian-q16-m2167"), ("/rs", "rs-f256-n255-k223")] {
        bench.row(
            &format!("serving/echo{suffix}"),
            &format!("`{name}`, a raw encode of 8 MiB over HTTP, bytes in and out a second"),
            Target::at_least(0.5, Times),
            |launcher| against_echo(launcher, name),
        );
    }
    bench.row(
        "serving/requests",
        "JSON encodes of `hermitian-q4-m37` a second, under wrk, on every core",
        Target::at_least(0.5, Times),
        against_healthz,
    );
    bench.row(
        "serving/memory/requests",
        "resident memory over a million of those",
        FLAT,
        over_a_million,
    );
    bench.row(
        "serving/memory/batches",
        "peak memory over raw encodes of 10 MiB, ten times the usual batch",
        FLAT,
        over_large_batches,
    );
}

fn against_echo(launcher: &Launcher, name: &str) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let code = Code::open(&server, &json!(name))?;
    let exchange = code.exchange(Encode, 8 * code.batch())?;
    let (ours, theirs) = (exchange.wall_seconds(&server.http)?, echo::wall_seconds(&exchange)?);
    let bytes = (exchange.request.len() + exchange.reply.len()) as f64;
    let comparison = (rate(bytes / theirs), theirs / ours);
    Ok(Figure::against(rate(bytes / ours), "a plain axum echo", Some(comparison)))
}

fn json_message() -> Value {
    json!({"message": random_symbols(32, 16, &mut random(0))})
}

fn without_wrk() -> Figure {
    Figure::against(String::new(), "wrk", None)
}

fn against_healthz(launcher: &Launcher) -> Result<Figure> {
    let server = launcher.start(Launcher::cores(), &[])?;
    let (mut encodes, mut probes) = (Vec::new(), Vec::new());
    for _ in 0..3 {
        for (rates, path, body) in
            [(&mut encodes, JSON_ENCODE, Some(json_message())), (&mut probes, "/healthz", None)]
        {
            let Some(round) = wrk::round(&(server.http.url.clone() + path), body.as_ref())? else {
                return Ok(without_wrk());
            };
            rates.push(round.requests / round.seconds);
        }
    }
    let (encodes, probes) = (middle(encodes), middle(probes));
    let comparison = (format!("{probes:.0}"), encodes / probes);
    Ok(Figure::against(format!("{encodes:.0}"), "`/healthz`", Some(comparison)))
}

fn over_a_million(launcher: &Launcher) -> Result<Figure> {
    const MOST_ROUNDS: usize = 60;
    let server = launcher.start(Launcher::cores(), &[])?;
    let url = server.http.url.clone() + JSON_ENCODE;
    let (mut requests, mut samples) = (0.0, Vec::new());
    while requests < 1e6 || samples.len() < 2 {
        let complaint = format!("only {requests} requests in {MOST_ROUNDS} rounds");
        ensure(samples.len() < MOST_ROUNDS, &complaint)?;
        let Some(round) = wrk::round(&url, Some(&json_message()))? else {
            return Ok(without_wrk());
        };
        requests += round.requests;
        samples.push((requests, server.resident_mib()?));
    }
    Ok(memory_growth(samples[0], samples[samples.len() - 1]))
}

fn over_large_batches(launcher: &Launcher) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let code = Code::open(&server, &hermitian_code(16, 2))?;
    let exchange = code.exchange(Encode, 10 * code.batch())?;
    let (mut buffer, mut samples) = (Vec::new(), Vec::new());
    for requests in 1..=100 {
        exchange.run(&server.http, &mut buffer)?;
        samples.push((f64::from(requests), server.peak_mib()?));
    }
    Ok(memory_growth(samples[19], samples[99]))
}

/// Each sample is the requests so far, and the MiB then.
fn memory_growth(early: (f64, f64), late: (f64, f64)) -> Figure {
    let spell = |(requests, mib): (f64, f64)| format!("{mib:.1} MiB after {requests} requests");
    Figure::against(spell(late), "", Some((spell(early), late.1 / early.1)))
}
