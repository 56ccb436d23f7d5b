//! Codes on general curves, whose function fields the server works out itself.

use serde_json::Value;

use super::{DEADLINE_SECONDS, ag_code, cold_start_seconds, speedup};
use crate::harness::Operation::Decode;
use crate::harness::Unit::{Seconds, Times};
use crate::harness::{Bench, Code, Figure, Launcher, Result, Target, clock, duration, ensure};
use crate::peers::Sage;

pub fn run(bench: &mut Bench, sage: &Sage) {
    bench.table("General curves");
    for (suffix, at_infinity, at_origin) in [("", 10, 5), ("/negative", 40, -3)] {
        let spec = ag_code(16, "y^4 + y = x^5", at_infinity, at_origin);
        bench.row(
            &format!("curves/setup{suffix}"),
            &format!(
                "Hermitian over GF(16), G = {at_infinity}·inf {at_origin:+}·[0,0], created and \
                 first decoded, wall time"
            ),
            Target::at_least(100.0, Times),
            |launcher| {
                let ours = cold_start_seconds(launcher, &spec)?;
                Ok(speedup(duration(ours), ours, "SageMath, [64, 32]:", sage.hermitian_setup()))
            },
        );
    }
    let (hermitian, suzuki) = ("y^8 + y = x^9", "y^32 + y = x^4*(x^32 + x)");
    for (name, label, spec, shape) in [
        (
            "two-point",
            "two-point Hermitian over GF(64)",
            ag_code(64, hermitian, 200, 83),
            (511, 256),
        ),
        ("suzuki", "Suzuki over GF(32)", ag_code(32, suzuki, 635, 0), (1024, 512)),
        (
            "suzuki/two-point",
            "two-point Suzuki over GF(32)",
            ag_code(32, suzuki, 500, 100),
            (1023, 477),
        ),
    ] {
        bench.row(
            &format!("curves/{name}"),
            &format!(
                "{label}, [{}, {}], set up and decoded in the default budget, wall time",
                shape.0, shape.1
            ),
            Target::at_most(DEADLINE_SECONDS, Seconds),
            |launcher| set_up_and_decode(launcher, &spec, shape),
        );
    }
}

fn set_up_and_decode(launcher: &Launcher, spec: &Value, shape: (usize, usize)) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let (first, seconds) = clock(|| -> Result<_> {
        let code = Code::open(&server, spec)?;
        ensure((code.parameters.n, code.parameters.k) == shape, "the code has another n or k")?;
        let errors = code.parameters.unique_radius;
        let exchange = code.exchange(Decode(errors), 1)?;
        exchange.run(&server.http, &mut Vec::new())?;
        Ok((exchange, errors))
    });
    let (exchange, errors) = first?;
    let later = duration(exchange.seconds(&server.http)?);
    let peak = server.peak_mib()?;
    let measured = format!("then {later} a word of {errors} errors; peak {peak:.0} MiB");
    Ok(Figure::new(measured, seconds))
}
