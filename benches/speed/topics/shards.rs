//! Shards, and systematic codes as words, beside ISA-L and `reed-solomon-simd`.

use rand::seq::SliceRandom;
use serde_json::{Value, json};

use super::speedup;
use crate::harness::Unit::Times;
use crate::harness::{
    Bench, Code, Exchange, Figure, Http, Operation, Result, Target, duration, in_turns, random,
    rate,
};
use crate::peers::isal::Isal;
use crate::peers::shards;

const LEVEL: Target = Target::at_least(1.0, Times);

pub fn run(bench: &mut Bench) {
    bench.table("Shards and systematic codes");
    for (suffix, shape, len) in [
        ("", [10, 4], 1 << 20),
        ("/17+3", [17, 3], 1 << 19),
        ("/12+6", [12, 6], 300_000),
        ("/20+10", [20, 10], 100_000),
    ] {
        few_shards(bench, suffix, shape, len);
    }
    for (suffix, m, lost) in [("", 2167, 1900), ("/m2500", 2500, 1500)] {
        let code = json!({"family": "hermitian", "q": 16, "m": m, "encoding": "systematic"});
        many_shards(bench, suffix, &code, lost);
    }
    for (suffix, shape) in
        [("", [223, 32]), ("/n204", [188, 16]), ("/k191", [191, 64]), ("/k247", [247, 8])]
    {
        reed_solomon_words(bench, suffix, shape);
    }
}

/// Requests to encode random shards, and to rebuild those `lost`, rising, from all the others. The
/// shards are the columns of what `encode/raw` gives, so their symbols must be bytes.
fn exchanges(code: &Code, len: usize, lost: &[usize]) -> Result<[Exchange; 2]> {
    let (n, ([_, words], _)) = (code.parameters.n, code.round_trip(len)?);
    let shards = |positions: &[usize]| -> Vec<u8> {
        positions.iter().flat_map(|&at| words[at..].iter().step_by(n)).copied().collect()
    };
    let others = |positions: &[usize]| -> Vec<usize> {
        (0..n).filter(|position| positions.binary_search(position).is_err()).collect()
    };
    let information: Vec<usize> = serde_json::from_value(code.about["information_set"].clone())?;
    let have = others(lost);
    let list = have.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
    let exchange = |route: &str, have: &[usize]| Exchange {
        path: format!("{}/shards/{route}", code.path),
        request: shards(have),
        reply: shards(&others(have)),
    };
    Ok([exchange("encode", &information), exchange(&format!("rebuild?have={list}"), &have)])
}

/// Our speed in message bytes, as a multiple of a peer's. Each side has the bytes of its request.
fn beside(
    (http, ours, bytes): (&Http, &Exchange, usize),
    name: &str,
    peer: Option<(&mut dyn FnMut() -> Result<f64>, usize)>,
) -> Result<Figure> {
    let spell = |seconds: f64, bytes: usize| {
        format!("{}; {}", duration(seconds), rate(bytes as f64 / seconds))
    };
    let Some((peer, peer_bytes)) = peer else {
        let seconds = ours.seconds(http)?;
        return Ok(speedup(spell(seconds, bytes), seconds, name, None));
    };
    let [ours, theirs] = in_turns(ours.timer(http), peer)?;
    let ratio = theirs / peer_bytes as f64 / (ours / bytes as f64);
    Ok(Figure::against(spell(ours, bytes), name, Some((spell(theirs, peer_bytes), ratio))))
}

fn few_shards(bench: &mut Bench, suffix: &str, shape: [usize; 2], len: usize) {
    let [k, parities] = shape;
    for (rebuilds, name) in [(false, "encode".to_owned()), (true, format!("rebuild {parities}"))] {
        bench.row(
            &format!("shards/few-{}{suffix}", if rebuilds { "rebuild" } else { "encode" }),
            &format!("{k} + {parities} shards of {len} bytes, {name}"),
            LEVEL,
            |launcher| {
                let (server, isal) = (launcher.one_worker()?, Isal::load());
                let code = Code::open(&server, &json!(format!("rs-f256-n{}-k{k}", k + parities)))?;
                let requests = exchanges(&code, len, &(0..parities).collect::<Vec<_>>())?;
                let ours = (&server.http, &requests[usize::from(rebuilds)], k * len);
                match &isal {
                    None => beside(ours, "ISA-L", None),
                    Some(isal) if rebuilds => {
                        beside(ours, "ISA-L", Some((&mut isal.rebuilder(shape, len)?, k * len)))
                    }
                    Some(isal) => {
                        beside(ours, "ISA-L", Some((&mut isal.encoder(shape, len), k * len)))
                    }
                }
            },
        );
    }
}

fn many_shards(bench: &mut Bench, suffix: &str, spec: &Value, lost: usize) {
    let (len, label) = (1024, format!("systematic Hermitian, q = 16, m = {}", spec["m"]));
    let mut positions: Vec<usize> = (0..2 * shards::SHARDS).collect();
    positions.shuffle(&mut random(0));
    positions.truncate(lost);
    positions.sort_unstable();
    let rebuild = format!("rebuild {lost} at random, and check the rest");
    for (rebuilds, name, work) in [(false, "encode", "encode"), (true, "rebuild", &rebuild[..])] {
        bench.row(
            &format!("shards/many-{name}{suffix}"),
            &format!("{label}, shards of {len} bytes, {work}"),
            LEVEL,
            |launcher| {
                let server = launcher.one_worker()?;
                let code = Code::open(&server, spec)?;
                let requests = exchanges(&code, len, &positions)?;
                let ours =
                    (&server.http, &requests[usize::from(rebuilds)], code.parameters.k * len);
                let (name, bytes) = ("reed-solomon-simd, 2048 + 2048:", shards::SHARDS * len);
                match rebuilds {
                    false => beside(ours, name, Some((&mut shards::encoder(len)?, bytes))),
                    true => {
                        beside(ours, name, Some((&mut shards::decoder(len, &positions)?, bytes)))
                    }
                }
            },
        );
    }
    bench.row(
        &format!("shards/hermitian-words{suffix}"),
        &format!("{label}, encode as raw words"),
        Target::at_least(0.5, Times),
        |launcher| {
            let (server, len) = (launcher.one_worker()?, shards::best()?.shard_bytes);
            let name = format!("reed-solomon-simd, 2048 + 2048 shards of {len} bytes:");
            let peer: (&mut dyn FnMut() -> _, _) =
                (&mut shards::encoder(len)?, shards::SHARDS * len);
            words(&server.http, &Code::open(&server, spec)?, &name, Some(peer))
        },
    );
}

fn reed_solomon_words(bench: &mut Bench, suffix: &str, shape: [usize; 2]) {
    let [k, parities] = shape;
    let name = format!("rs-f256-n{}-k{k}", k + parities);
    bench.row(
        &format!("shards/reed-solomon-words{suffix}"),
        &format!("`{name}`, encode as raw words"),
        Target::at_least(1.25, Times),
        |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &json!(name))?;
            let Some(isal) = Isal::load() else {
                return words(&server.http, &code, "ISA-L", None);
            };
            let len = isal.best_len(shape)?;
            let name = format!("ISA-L, {k} + {parities} shards of {len} bytes:");
            words(&server.http, &code, &name, Some((&mut isal.encoder(shape, len), k * len)))
        },
    );
}

/// The usual batch beside a peer, and one word alone.
fn words(
    http: &Http,
    code: &Code,
    name: &str,
    peer: Option<(&mut dyn FnMut() -> Result<f64>, usize)>,
) -> Result<Figure> {
    let batch = code.exchange(Operation::Encode, code.batch())?;
    let figure = beside((http, &batch, batch.request.len()), name, peer)?;
    Ok(figure.noting(&format!("one word alone {}", duration(code.seconds(Operation::Encode, 1)?))))
}
