//! The solvers side by side, on the same words.

use serde_json::Value;

use super::lists::at_fixed_parameters;
use super::{grs_code, hermitian_code};
use crate::harness::{Bench, Code, duration};

const SOLVERS: [&str; 8] = [
    "auto",
    "interpolation_basis",
    "mulders_storjohann",
    "lee_osullivan",
    "alekhnovich",
    "gjv",
    "demand_driven",
    "linear_algebra",
];
/// A solver that takes longer than this is not given a longer code.
const PATIENCE_SECONDS: f64 = 0.25;

pub fn run(bench: &mut Bench) {
    let lengths = [64, 256, 1024, 4096, 16384];
    let title = "Solvers: Guruswami–Sudan, s = 2, ℓ = 4, GRS over GF(65536), rate 1/4";
    bench.side_by_side(title, &lengths);
    compare(bench, "grs", &lengths.map(|n| grs_code(65536, n, 4)));

    let sizes = [4_usize, 8, 16];
    let title = "Solvers: Guruswami–Sudan, s = 2, ℓ = 4, Hermitian codes, rate 1/8";
    bench.side_by_side(title, &sizes.map(|q| q.pow(3)));
    compare(bench, "hermitian", &sizes.map(|q| hermitian_code(q, 8)));
}

fn compare(bench: &mut Bench, family: &str, codes: &[Value]) {
    for solver in SOLVERS {
        bench.series(&format!("solvers/{family}/{solver}"), |launcher, cells| {
            let server = launcher.start(1, &["--deadline", "4"])?;
            for code in codes {
                let (seconds, reply) =
                    match at_fixed_parameters(&Code::open(&server, code)?, solver) {
                        Ok(outcome) => outcome,
                        Err(error) => {
                            cells.push(expected_refusal(&error.to_string()).ok_or(error)?.into());
                            break;
                        }
                    };
                cells.push(match reply["solver"].as_str() {
                    Some(ran) if ran != solver => format!("{} by `{ran}`", duration(seconds)),
                    _ => duration(seconds),
                });
                if seconds > PATIENCE_SECONDS {
                    break;
                }
            }
            Ok(())
        });
    }
}

fn expected_refusal(error: &str) -> Option<&'static str> {
    match error.split_once(':')?.0 {
        "deadline_exceeded" => Some("over 4 s"),
        "too_expensive" => Some("refused as too costly for 4 s"),
        "unsupported_option" => Some("does not apply"),
        _ => None,
    }
}
