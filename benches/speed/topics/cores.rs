//! Two workers against one.

use super::{grs_code, hermitian_code};
use crate::harness::Operation::{Decode, Encode};
use crate::harness::Unit::Times;
use crate::harness::{Bench, Code, Figure, Launcher, Result, Target, duration};

pub fn run(bench: &mut Bench) {
    bench.table("Two cores");
    for (name, work, code, decode, words) in [
        (
            "batch-encode",
            "`hermitian-q16-m2167`, encode 4096 words",
            hermitian_code(16, 2),
            false,
            4096,
        ),
        (
            "batch-decode",
            "`hermitian-q16-m2167`, decode 128 words",
            hermitian_code(16, 2),
            true,
            128,
        ),
        ("word-encode", "Hermitian q = 128, encode one word", hermitian_code(128, 2), false, 1),
        ("word-decode", "Hermitian q = 32, decode one word", hermitian_code(32, 2), true, 1),
        ("word-decode/q64", "Hermitian q = 64, decode one word", hermitian_code(64, 2), true, 1),
        ("word-decode/grs", "GRS, n = 65536, decode one word", grs_code(65536, 65536, 2), true, 1),
    ] {
        let target = Target::at_least(1.6, Times);
        bench.row(&format!("cores/{name}"), work, target, |launcher| {
            let seconds = |workers| -> Result<f64> {
                let server = launcher.start(workers, &[])?;
                let code = Code::open(&server, &code)?;
                let radius = code.parameters.unique_radius;
                code.seconds(if decode { Decode(radius) } else { Encode }, words)
            };
            let one = seconds(1)?;
            let two = (Launcher::cores() > 1).then(|| seconds(2)).transpose()?;
            let comparison = two.map(|two| (duration(two), one / two));
            Ok(Figure::against(
                format!("one worker: {}", duration(one)),
                "two workers:",
                comparison,
            ))
        });
    }
}
