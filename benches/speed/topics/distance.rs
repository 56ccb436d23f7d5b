//! Minimum distances that the proven bound does not give, and weight distributions.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{DEADLINE_SECONDS, ag_code, speedup};
use crate::harness::Unit::{Seconds, Times};
use crate::harness::{
    Bench, Code, Figure, Launcher, Result, Target, briefly, duration, ensure, random,
    random_symbols,
};
use crate::peers::guava;

const SUZUKI: &str = "y^8 + y = x^10 + x^3";

pub fn run(bench: &mut Bench) {
    bench.table("Distances and weights");
    for (name, label, code, distance, seconds) in [
        ("bch", "`bch-n127-k43`", json!("bch-n127-k43"), 31, DEADLINE_SECONDS),
        ("bch/k50", "`bch-n127-k50`", json!("bch-n127-k50"), 27, DEADLINE_SECONDS),
        ("suzuki/k3", "Suzuki over GF(8), k = 3", ag_code(8, SUZUKI, 10, 0), 56, 10.0),
        ("suzuki/k11", "Suzuki over GF(8), k = 11", ag_code(8, SUZUKI, 23, 0), 42, 10.0),
    ] {
        let (name, work) = (format!("distance/{name}"), format!("{label}, the distance settled"));
        bench.row(&name, &work, Target::at_most(seconds, Seconds), |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &code)?;
            let (found, seconds) = settle(&code)?;
            ensure(found == distance, &format!("the distance came out as {found}"))?;
            Ok(Figure::new(describe(&code, found, seconds), seconds))
        });
    }
    for (n, checks) in [(120, 9), (127, 12), (84, 5)] {
        bench.row(
            &format!("distance/guava/n{n}"),
            &format!("a binary alternant code of length {n} with {checks} checks, the distance"),
            Target::at_least(3.0, Times),
            |launcher| beside_guava(launcher, &alternant_code(n, checks)),
        );
    }
    for name in ["bch-n63-k30", "bch-n1023-k993"] {
        bench.row(
            &format!("distance/weights/{name}"),
            &format!("`{name}`, the weight distribution, from 2^30 words"),
            Target::at_most(DEADLINE_SECONDS, Seconds),
            |launcher| weights(launcher, name),
        );
    }
}

/// With random multipliers, which leave the designed distance far below the true one.
fn alternant_code(n: usize, checks: usize) -> Value {
    let multipliers = random_symbols(n, 127, &mut random(0)).into_iter().map(|symbol| symbol + 1);
    let multipliers: Vec<_> = multipliers.collect();
    json!({"family": "alternant", "field": 128, "n": n, "grs_k": n - checks, "column_multipliers": multipliers})
}

/// The distance, and the seconds to settle it.
fn settle(code: &Code) -> Result<(usize, f64)> {
    let mut distance = 0;
    let seconds = briefly(|| {
        let (reply, timing) = code.post("minimum-distance", &json!({}))?;
        let word = Vec::<u32>::deserialize(&reply["codeword"])?;
        distance = word.iter().filter(|&&symbol| symbol != 0).count();
        ensure(reply["lower"] == distance && reply["upper"] == distance, "it was not settled")?;
        code.post("unencode", &json!({"codeword": word}))?;
        timing.compute()
    })?;
    Ok((distance, seconds))
}

fn describe(code: &Code, distance: usize, seconds: f64) -> String {
    let (n, k, bound) = (code.parameters.n, code.parameters.k, code.parameters.distance_bound);
    format!("[{n}, {k}, {distance}] from the bound {bound}: {}", duration(seconds))
}

fn beside_guava(launcher: &Launcher, spec: &Value) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let code = Code::open(&server, spec)?;
    let (distance, ours) = settle(&code)?;
    let bound = code.parameters.distance_bound;
    ensure(distance > bound, "the bound is tight")?;
    let rows = Vec::<Vec<u8>>::deserialize(&code.get("generator-matrix")?.0["rows"])?;
    let theirs = guava::seconds(&rows, &["--lower-bound", &bound.to_string()], distance)?;
    Ok(speedup(describe(&code, distance, ours), ours, "GUAVA, given the bound:", theirs))
}

fn weights(launcher: &Launcher, name: &str) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let code = Code::open(&server, &json!(name))?;
    let (reply, timing) = code.get("weight-distribution")?;
    let counts = Vec::<String>::deserialize(&reply["counts"])?;
    let counts = counts.iter().map(|count| count.parse::<num_bigint::BigUint>());
    let words = counts.sum::<std::result::Result<num_bigint::BigUint, _>>()?;
    let is_whole = words.count_ones() == 1 && words.bits() == code.parameters.k as u64 + 1;
    ensure(is_whole, "the counts do not add up to 2^k")?;
    let seconds = timing.compute()?;
    Ok(Figure::new(duration(seconds), seconds))
}
