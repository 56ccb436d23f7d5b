//! How the time of a word on a curve follows its errors.

use serde_json::json;

use super::in_libfec_words;
use crate::harness::Operation::Decode;
use crate::harness::Unit::Times;
use crate::harness::{Bench, Code, Target};

pub fn run(bench: &mut Bench) {
    bench.table("Errors on systematic Hermitian codes");
    for (name, [n, k], errors, most) in [
        ("few", [4096, 3712], 4, 0.03),
        ("few/shortened", [4000, 3600], 5, 0.03),
        ("all", [4096, 3712], 132, 0.25),
        ("all/shortened", [4000, 3616], 132, 0.25),
        ("all/partial-fibre", [4001, 3617], 132, 0.25),
        ("all/higher-rate", [4096, 3800], 88, 0.25),
        ("half-rate", [4096, 2048], 964, 1.5),
        ("half-rate/few", [4096, 2048], 4, 0.03),
    ] {
        let code =
            json!({"family": "hermitian", "q": 16, "n": n, "k": k, "encoding": "systematic"});
        bench.row(
            &format!("errors/{name}"),
            &format!("[{n}, {k}], time for {errors} errors"),
            Target::at_most(most, Times),
            |launcher| {
                let server = launcher.one_worker()?;
                let cost = Code::open(&server, &code)?.cost(Decode(errors), 128)?;
                in_libfec_words(cost.to_string(), cost.batched, 16)
            },
        );
    }
}
