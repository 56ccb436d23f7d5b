//! Words whose errors share their positions.

use rand::Rng;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

use super::{grs_code, hermitian_code};
use crate::harness::Unit::Exponent;
use crate::harness::{
    Bench, Code, Figure, Launcher, Result, Target, ensure, median, random, unpack,
};

const WORDS: usize = 3;

pub fn run(bench: &mut Bench) {
    bench.table("Interleaved words");
    for (row, kind, codes, exponent) in [
        ("grs", "GRS over GF(65536)", [8192, 65536].map(|n| grs_code(65536, n, 2)), 1.4),
        ("hermitian", "Hermitian q = 8 to 16", [8, 16].map(|q| hermitian_code(q, 2)), 2.0),
    ] {
        bench.row(
            &format!("interleaved/{row}"),
            &format!("{WORDS} words, one error short of the default radius, {kind}, rate 1/2"),
            Target::at_most(exponent, Exponent),
            |launcher| growth(launcher, &codes),
        );
    }
}

fn growth(launcher: &Launcher, [short, long]: &[Value; 2]) -> Result<Figure> {
    let server = launcher.one_worker()?;
    let time = |code| -> Result<_> {
        let code = Code::open(&server, code)?;
        Ok((code.parameters.n, seconds(&code)?))
    };
    Ok(Figure::growth(time(short)?, time(long)?))
}

fn seconds(code: &Code) -> Result<f64> {
    let (n, alphabet, random) = (code.parameters.n, code.parameters.alphabet, &mut random(0));
    let mut words = unpack(&code.round_trip(WORDS)?.0[1], alphabet);
    let rows = |words: &[u32]| json!(words.chunks(n).collect::<Vec<_>>());
    let sent = rows(&words);
    let radius = code.post("decode/interleaved", &json!({"received": sent}))?.0["radius"].as_u64();
    let mut positions: Vec<usize> = (0..n).collect();
    positions.shuffle(random);
    for &position in &positions[..radius.ok_or("the reply has no radius")? as usize - 1] {
        words.chunks_mut(n).for_each(|word| word[position] = random.random_range(0..alphabet));
    }
    let request = json!({"received": rows(&words)});
    median(|| {
        let (reply, timing) = code.post("decode/interleaved", &request)?;
        ensure(reply["candidates"][0]["codewords"] == sent, "the words sent are not found")?;
        timing.compute()
    })
}
