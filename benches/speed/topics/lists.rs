//! Decoding beyond half the distance.

use serde_json::{Value, json};

use super::{BUDGET_MIB, grs_code, speedup};
use crate::harness::Operation::Decode;
use crate::harness::Unit::{Exponent, MiB, Times};
use crate::harness::{
    Bench, Code, Figure, Launcher, Result, Target, duration, ensure, median, unpack,
};
use crate::peers::Sage;

const BATCH: usize = 64;

pub fn run(bench: &mut Bench, sage: &Sage) {
    bench.table("List decoding");
    for (suffix, name, errors, algorithm) in [
        ("", "grs-f251-n250-k70", 105, "auto"),
        ("/guruswami-sudan", "grs-f251-n250-k70", 105, "guruswami_sudan"),
        ("/binary", "grs-f256-n250-k70", 105, "auto"),
    ] {
        bench.row(
            &format!("lists/grs{suffix}"),
            &format!("`{name}`, {errors} errors, `{algorithm}`"),
            Target::at_least(300.0, Times).with_floor(100.0),
            |launcher| {
                let server = launcher.one_worker()?;
                let options = json!({"radius": errors, "algorithm": algorithm});
                let code = Code::open(&server, &json!(name))?;
                let (alone, reply) = code.list_decode(errors, &options)?;
                let mut batch = code.exchange(Decode(errors), BATCH)?;
                batch.path += &format!("?radius={errors}&algorithm={algorithm}");
                let ours = batch.seconds(&server.http)? / BATCH as f64;
                let (each, alone, method) = (duration(ours), duration(alone), method(&reply));
                let measured =
                    format!("{each} a word in a batch of {BATCH}; {alone} alone; by {method}");
                Ok(speedup(measured, ours, "SageMath, GF(251):", sage.list_decode()))
            },
        );
    }
    for (row, name, errors, mib) in [
        ("hermitian", "hermitian-q16-m700", 2107, 1024.0),
        ("hermitian/m800", "hermitian-q16-m800", 1950, 1024.0),
        ("high-rate", "grs-f2048-n2047-k1800", 127, BUDGET_MIB),
        ("high-rate/k1750", "grs-f2048-n2047-k1750", 152, BUDGET_MIB),
    ] {
        bench.row(
            &format!("lists/{row}"),
            &format!("`{name}`, {errors} errors, within the default deadline; peak memory"),
            Target::at_most(mib, MiB),
            |launcher| within_defaults(launcher, name, errors),
        );
    }
    for (suffix, field) in [("", 65536), ("/prime", 65537)] {
        bench.row(
            &format!("lists/growth{suffix}"),
            &format!("Guruswami–Sudan, s = 2, ℓ = 4, GRS over GF({field}), rate 1/4"),
            Target::at_most(1.5, Exponent),
            |launcher| growth(launcher, field),
        );
    }
    bench.row(
        "lists/recovery",
        "list recovery of two words, a fifth of the lists wrong, GRS over GF(65536), rate 1/8",
        Target::at_most(1.5, Exponent),
        recovery,
    );
}

fn method(reply: &Value) -> String {
    let algorithm = reply["algorithm"].as_str().unwrap_or_default();
    format!("`{algorithm}`, s = {}, ℓ = {}", reply["multiplicity"], reply["list_size"])
}

fn within_defaults(launcher: &Launcher, name: &str, errors: usize) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let code = Code::open(&server, &json!(name))?;
    let options = json!({"radius": errors});
    let estimate = code.plan(&options)?["estimated_seconds"].as_f64().map(duration);
    let (seconds, reply) = code.list_decode(errors, &options)?;
    Ok(Figure::against(
        format!("{} by {}", duration(seconds), method(&reply)),
        "`plan` said",
        Some((estimate.ok_or("the plan has no estimate")?, server.peak_mib()?)),
    ))
}

/// Guruswami–Sudan with s = 2 and ℓ = 4, at all the errors that those reach.
pub fn at_fixed_parameters(code: &Code, solver: &str) -> Result<(f64, Value)> {
    let options = json!({
        "algorithm": "guruswami_sudan", "multiplicity": 2, "list_size": 4, "solver": solver,
    });
    let radius = code.plan(&options)?["radius"].as_u64();
    code.list_decode(radius.ok_or("the plan has no radius")? as usize, &options)
}

fn growth(launcher: &Launcher, field: usize) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let time = |n| -> Result<_> {
        let code = Code::open(&server, &grs_code(field, n, 4))?;
        Ok((n, at_fixed_parameters(&code, "auto")?.0))
    };
    Ok(Figure::growth(time(4096)?, time(32768)?))
}

fn recovery(launcher: &Launcher) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let time = |n: usize| -> Result<_> {
        let code = Code::open(&server, &grs_code(65536, n, 8))?;
        let words = unpack(&code.round_trip(2)?.0[1], code.parameters.alphabet);
        let list = |at: usize| [words[at], words[n + at]].map(|it| it ^ u32::from(at < n / 5));
        let request = json!({"lists": (0..n).map(list).collect::<Vec<_>>(), "radius": n / 5});
        let seconds = median(|| {
            let (reply, timing) = code.post("decode/lists", &request)?;
            let found = reply["candidates"].as_array().into_iter().flatten();
            let is_sent = |it: &&Value| words.chunks(n).any(|word| it["codeword"] == json!(word));
            ensure(found.filter(is_sent).count() == 2, "a word that was sent is not listed")?;
            timing.compute()
        })?;
        Ok((n, seconds))
    };
    Ok(Figure::growth(time(4096)?, time(32768)?))
}
