//! Long duals and BCH codes: their set-up, and their words beside those of a plain code.

use serde_json::{Value, json};

use super::with;
use crate::harness::Operation::{Decode, Encode};
use crate::harness::Unit::{Seconds, Times};
use crate::harness::{Bench, Code, Figure, Launcher, Result, Target, duration, middle};

/// The longest codes take seconds a word at their full radius.
const MOST_ERRORS: usize = 2000;

pub fn run(bench: &mut Bench) {
    bench.table("Long duals and BCH codes");
    let hermitian = |m: usize| json!({"family": "hermitian", "q": 64, "m": m});
    let norm_trace = |m: usize| json!({"family": "norm_trace", "q": 8, "r": 3, "m": m});
    // Each dual has the dimension of the plain code beside it.
    let duals = [
        ("dual", hermitian(133_087), hermitian(133_087)),
        (
            "dual/shortened",
            with(hermitian(10_000), "n", 256_000),
            with(hermitian(250_030), "n", 256_000),
        ),
        ("dual/norm-trace", norm_trace(12_000), norm_trace(25_302)),
    ];
    let duals = duals.map(|(name, primal, plain)| {
        (name, with(primal, "dual", true), with(plain, "encoding", "systematic"))
    });
    let bch = [
        ("bch", 65_536, 2, 64_800, 12),
        ("bch/short-frame", 16_384, 2, 16_200, 12),
        ("bch/many-errors", 65_536, 2, 60_000, 300),
        ("bch/quaternary", 65_536, 4, 64_800, 12),
        ("bch/ternary", 59_049, 3, 59_048, 12),
    ];
    let bch = bch.map(|(name, field, subfield, n, t)| {
        let plain = json!({"family": "reed_solomon", "field": field, "n": n, "k": n - 2 * t});
        (
            name,
            json!({"family": "bch", "field": field, "subfield": subfield, "n": n, "t": t}),
            plain,
        )
    });
    for (name, spec, plain) in duals.into_iter().chain(bch) {
        bench.row(
            &format!("constructions/{name}/set-up"),
            "creation, and a first word encoded",
            Target::at_most(1.0, Seconds),
            |launcher| set_up(launcher, &spec),
        );
        for (stage, decodes) in [("encode", false), ("decode", true)] {
            bench.row(
                &format!("constructions/{name}/{stage}"),
                if decodes { "one word, with up to 2000 errors" } else { "one word" },
                Target::at_most(2.0, Times),
                |launcher| beside(launcher, [&spec, &plain], decodes),
            );
        }
    }
}

fn set_up(launcher: &Launcher, spec: &Value) -> Result<Figure> {
    let mut shape = String::new();
    let times = (0..3).map(|_| {
        let server = launcher.one_worker()?;
        let code = Code::open(&server, spec)?;
        shape = format!("[{}, {}]", code.parameters.n, code.parameters.k);
        let (_, [first_word, _]) = code.round_trip(1)?;
        Ok(code.opening.compute()? + first_word)
    });
    let seconds = middle(times.collect::<Result<_>>()?);
    Ok(Figure::new(format!("{shape}: {}", duration(seconds)), seconds))
}

/// The first code's time as a multiple of the second's.
fn beside(launcher: &Launcher, specs: [&Value; 2], decodes: bool) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let seconds = |spec| {
        let code = Code::open(&server, spec)?;
        let errors = code.parameters.unique_radius.min(MOST_ERRORS);
        code.seconds(if decodes { Decode(errors) } else { Encode }, 1)
    };
    let [ours, plain] = [seconds(specs[0])?, seconds(specs[1])?];
    Ok(Figure::against(duration(ours), "the plain code:", Some((duration(plain), ours / plain))))
}
