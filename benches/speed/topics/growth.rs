//! How time and memory grow with the length.

use serde_json::Value;

use super::{grs_code, hermitian_code};
use crate::harness::Operation::{Decode, Encode};
use crate::harness::Unit::{Exponent, MiB, Times};
use crate::harness::{Bench, Code, Figure, Launcher, Result, Target, duration};

pub fn run(bench: &mut Bench) {
    bench.table("Growth with the length");
    for (suffix, requests, inverse_rate, short_words) in [
        ("", "one word a request", 2, 1),
        ("/batch", "2^21 symbols a request", 2, 64),
        ("/rate", "one word a request", 4, 1),
    ] {
        bench.row(
            &format!("growth/encode{suffix}"),
            &format!(
                "encoding time per symbol, Hermitian q = 128, rate 1/{inverse_rate}, {requests}"
            ),
            Target::at_most(3.0, Times).with_floor(4.0),
            |launcher| encoding(launcher, inverse_rate, short_words),
        );
    }
    bench.row(
        "growth/memory",
        "Hermitian q = 128, rate 1/2, one word encoded and unencoded",
        Target::at_most(512.0, MiB),
        |launcher| {
            let server = launcher.one_worker()?;
            Code::open(&server, &hermitian_code(128, 2))?.exchange(Encode, 1)?;
            Ok(Figure::new("the server's peak resident memory".into(), server.peak_mib()?))
        },
    );
    for (suffix, field) in [("", 65536), ("/prime", 65537)] {
        bench.row(
            &format!("growth/decode-grs{suffix}"),
            &format!("unique decoding at the full radius, GRS over GF({field}), rate 1/2"),
            Target::at_most(1.4, Exponent),
            |launcher| decoding(launcher, [8192, 65536].map(|n| grs_code(field, n, 2))),
        );
    }
    for (suffix, [low, high], inverse_rate) in
        [("", [32, 64], 2), ("/rate", [32, 64], 3), ("/q16", [16, 32], 4)]
    {
        bench.row(
            &format!("growth/decode-hermitian{suffix}"),
            &format!("unique decoding at the full radius, Hermitian q = {low} to {high}, rate 1/{inverse_rate}"),
            Target::at_most(1.9, Exponent),
            |launcher| decoding(launcher, [low, high].map(|q| hermitian_code(q, inverse_rate))),
        );
    }
}

fn encoding(launcher: &Launcher, inverse_rate: usize, short_words: usize) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let per_symbol = |q, words| -> Result<f64> {
        let code = Code::open(&server, &hermitian_code(q, inverse_rate))?;
        Ok(code.seconds(Encode, words)? / (words * code.parameters.n) as f64)
    };
    let (short, long) = (per_symbol(32, short_words)?, per_symbol(128, 1)?);
    Ok(Figure::against(duration(long), "q = 32:", Some((duration(short), long / short))))
}

fn decoding(launcher: &Launcher, [short, long]: [Value; 2]) -> Result<Figure> {
    let server = launcher.start(1, &["--deadline", "150"])?;
    let time = |code| -> Result<_> {
        let code = Code::open(&server, code)?;
        let seconds = code.seconds(Decode(code.parameters.unique_radius), 1)?;
        Ok((code.parameters.n, seconds))
    };
    Ok(Figure::growth(time(&short)?, time(&long)?))
}
