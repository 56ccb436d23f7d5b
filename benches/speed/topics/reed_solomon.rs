//! Reed–Solomon codes beside libfec, and Goppa codes beside Classic McEliece.

use serde_json::json;

use super::{goppa_code, speedup};
use crate::harness::Operation::{Decode, Encode};
use crate::harness::Unit::Times;
use crate::harness::{Bench, Code, Target, ensure, rate};
use crate::peers::libfec::{Codec, RS_255_223, Shape};
use crate::peers::mceliece;

pub fn run(bench: &mut Bench) {
    bench.table("Reed–Solomon and Goppa codes");
    let other_modulus = Shape { modulus: 0x187, ..RS_255_223 };
    let dvb = Shape { first_root: 0, n: 204, k: 188, ..RS_255_223 };
    reed_solomon(bench, "", "`rs-f256-n255-k223`", RS_255_223);
    reed_solomon(bench, "/modulus", "[255, 223], modulus 0x187", other_modulus);
    reed_solomon(bench, "/shortened", "DVB's [204, 188]", dvb);
    goppa(bench, "", 3488, 64);
    goppa(bench, "/n3000", 3000, 56);
}

fn reed_solomon(bench: &mut Bench, suffix: &str, label: &str, shape: Shape) {
    let spec = json!({
        "family": "reed_solomon", "field": 256, "n": shape.n, "k": shape.k,
        "modulus": shape.modulus.to_string(), "first_root": shape.first_root, "generator": 2,
    });
    bench.row(
        &format!("reed-solomon/encode{suffix}"),
        &format!("{label}, encode"),
        Target::at_least(50.0, Times).with_floor(20.0),
        |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &spec)?;
            let cost = code.cost(Encode, code.batch())?;
            let theirs = Codec::load(shape).map(|codec| {
                let ours = code.exchange(Encode, code.batch())?;
                ensure(codec.encode(&ours.request) == ours.reply, "libfec gives other codewords")?;
                codec.encoding_seconds()
            });
            let measured = format!("{}; {cost}", rate(shape.k as f64 / cost.batched));
            Ok(speedup(measured, cost.batched, "libfec", theirs.transpose()?))
        },
    );
    let errors = (shape.n - shape.k) / 2;
    bench.row(
        &format!("reed-solomon/decode{suffix}"),
        &format!("{label}, {errors} errors"),
        Target::at_least(10.0, Times).with_floor(3.0),
        |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &spec)?;
            let cost = code.cost(Decode(errors), code.batch())?;
            let theirs = Codec::load(shape).map(|codec| codec.decoding_seconds(errors));
            Ok(speedup(cost.to_string(), cost.batched, "libfec", theirs.transpose()?))
        },
    );
}

fn goppa(bench: &mut Bench, suffix: &str, n: usize, degree: usize) {
    bench.row(
        &format!("goppa/decode{suffix}"),
        &format!("n = {n} over GF(4096), degree {degree}, {degree} errors"),
        Target::at_least(1.0, Times),
        |launcher| {
            let server = launcher.one_worker()?;
            let cost =
                Code::open(&server, &goppa_code(4096, n, degree))?.cost(Decode(degree), 256)?;
            let peer = "a `mceliece348864` decapsulation";
            Ok(speedup(cost.to_string(), cost.batched, peer, mceliece::seconds()?))
        },
    );
}
