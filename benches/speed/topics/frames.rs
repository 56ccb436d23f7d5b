//! Packed words beside the kernel's BCH and libfec, and the cost of masks and of frames.

use rand::seq::SliceRandom;
use serde_json::{Value, json};

use super::{ag_code, speedup};
use crate::harness::Operation::{self, Decode, Encode};
use crate::harness::Unit::Times;
use crate::harness::{
    Bench, Code, Exchange, Figure, Result, Target, duration, ensure, in_turns, random,
    symbol_bytes, unpack,
};
use crate::peers::kernel_bch;
use crate::peers::libfec::{Codec, Shape};

/// The words of a packed batch.
const WORDS: usize = 2048;

pub fn run(bench: &mut Bench) {
    bench.table("Frames");
    bch(bench, "t8", 0x201b, 4200, 8);
    bch(bench, "t40", 0x40a9, 8752, 40);
    bch(bench, "t4", 0x201b, 4148, 4);
    bch(bench, "t24", 0x40a9, 8528, 24);
    let kp4 = Shape { modulus: 0x409, first_root: 0, n: 544, k: 514 };
    ten_bits(bench, "kp4", json!("kp4"), kp4);
    let spec = json!({
        "family": "reed_solomon", "field": 1024, "modulus": "0x409", "n": 720, "k": 680, "first_root": 0,
    });
    ten_bits(bench, "n720", spec, Shape { n: 720, k: 680, ..kp4 });
    masks(bench, "line", "`rs-f256-n255-k223`", json!("rs-f256-n255-k223"), 4096);
    masks(bench, "kp4", "`kp4`", json!("kp4"), 2048);
    masks(bench, "long-line", "`rs-f65536-n4000-k3000`", json!("rs-f65536-n4000-k3000"), 16);
    masks(bench, "hermitian", "`hermitian-q16-m2167`", json!("hermitian-q16-m2167"), 16);
    masks(bench, "hermitian-q8", "`hermitian-q8-m411`", json!("hermitian-q8-m411"), 256);
    masks(bench, "two-point", "a two-point code, q = 8", ag_code(64, "y^8 + y = x^9", 400, 11), 32);
    ccsds(bench);
}

fn bytes_of_bits(bits: impl Iterator<Item = bool>) -> Vec<u8> {
    let byte = |bits: &[bool]| (0..).zip(bits).map(|(i, &bit)| u8::from(bit) << (7 - i)).sum();
    bits.collect::<Vec<_>>().chunks(8).map(byte).collect()
}

/// The usual exchange, with `packing=bits`.
fn packed(code: &Code, operation: Operation, words: usize) -> Result<Exchange> {
    let (plain, alphabet) = (code.exchange(operation, words)?, code.parameters.alphabet);
    let pack = |bytes: &[u8]| {
        let bits = |symbol: u32| (0..alphabet.ilog2()).rev().map(move |i| symbol >> i & 1 == 1);
        let word = |word: &[u8]| bytes_of_bits(unpack(word, alphabet).into_iter().flat_map(bits));
        bytes.chunks(bytes.len() / words).flat_map(word).collect()
    };
    let path = format!("{}?packing=bits", plain.path);
    Ok(Exchange { path, request: pack(&plain.request), reply: pack(&plain.reply) })
}

/// The seconds for one packed word in a batch, and a text that gives one word alone too.
fn packed_cost(code: &Code, operation: Operation) -> Result<(String, f64)> {
    let batched = packed(code, operation, WORDS)?.seconds(code.http)? / WORDS as f64;
    let alone = packed(code, operation, 1)?.seconds(code.http)?;
    let text =
        format!("{} a word in a batch of {WORDS}; {} alone", duration(batched), duration(alone));
    Ok((text, batched))
}

/// `modulus` is the field's default.
fn bch(bench: &mut Bench, suffix: &str, modulus: u32, n: usize, t: usize) {
    let name = format!("bch-f{}-n{n}-t{t}", 1 << modulus.ilog2());
    for (index, (verb, what, operation)) in
        [("encode", "encode".to_owned(), Encode), ("decode", format!("{t} errors"), Decode(t))]
            .into_iter()
            .enumerate()
    {
        let (key, label) =
            (format!("frames/bch/{verb}/{suffix}"), format!("packed `{name}`, {what}"));
        bench.row(&key, &label, Target::at_least(2.0, Times), |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &json!(name))?;
            let (measured, ours) = packed_cost(&code, operation)?;
            let codewords = packed(&code, Encode, 256)?.reply;
            let theirs = kernel_bch::seconds(modulus, t, code.parameters.k / 8, &codewords)?;
            Ok(speedup(measured, ours, "the kernel's BCH", theirs.map(|both| both[index])))
        });
    }
}

fn ten_bits(bench: &mut Bench, suffix: &str, spec: Value, shape: Shape) {
    let errors = (shape.n - shape.k) / 2;
    let label = format!("packed [{}, {}] over GF(1024), {errors} errors", shape.n, shape.k);
    bench.row(
        &format!("frames/ten-bits/{suffix}"),
        &label,
        Target::at_least(20.0, Times),
        |launcher| {
            let server = launcher.one_worker()?;
            let code = Code::open(&server, &spec)?;
            let (measured, ours) = packed_cost(&code, Decode(errors))?;
            let theirs = Codec::load(shape).map(|codec| {
                let sample = code.exchange(Encode, 4)?;
                ensure(
                    codec.encode(&sample.request) == sample.reply,
                    "libfec gives other codewords",
                )?;
                codec.decoding_seconds(errors)
            });
            Ok(speedup(measured, ours, "libfec", theirs.transpose()?))
        },
    );
}

/// Each word spends half its distance on erasures of its own, and half on errors.
fn masks(bench: &mut Bench, suffix: &str, label: &str, spec: Value, words: usize) {
    let label = format!("{label}, time with a mask for each word");
    bench.row(&format!("frames/masks/{suffix}"), &label, Target::at_most(3.0, Times), |launcher| {
        let server = launcher.one_worker()?;
        let code = Code::open(&server, &spec)?;
        let (n, radius) = (code.parameters.n, code.parameters.unique_radius);
        let (errors, erasures) = (radius / 2, radius);
        let width = symbol_bytes(code.parameters.alphabet);
        let sent = code.exchange(Decode(0), words)?.request;
        let damaged = code.exchange(Decode(errors + erasures), words)?;
        let (mut request, random) = (Vec::new(), &mut random(0));
        for (sent, word) in sent.chunks(n * width).zip(damaged.request.chunks(n * width)) {
            let is_wrong = |at: &usize| sent[at * width..][..width] != word[at * width..][..width];
            let (mut wrong, mut mask): (Vec<_>, _) =
                ((0..n).filter(is_wrong).collect(), vec![false; n]);
            wrong.shuffle(random);
            wrong[..erasures].iter().for_each(|&at| mask[at] = true);
            request.extend([word, &bytes_of_bits(mask.into_iter())].concat());
        }
        let masked =
            Exchange { path: format!("{}?erasures=mask", damaged.path), request, ..damaged };
        let plain = code.exchange(Decode(radius), words)?;
        let what = format!("{erasures} erasures and {errors} errors");
        beside_plain(&code, [&masked, &plain], words, [&what, &format!("{radius} errors:")])
    });
}

fn ccsds(bench: &mut Bench) {
    let label = "`ccsds`, time for frames of 5 in the dual basis, 16 errors a word";
    bench.row("frames/ccsds", label, Target::at_most(2.0, Times), |launcher| {
        let (server, words) = (launcher.one_worker()?, 5000);
        let code = Code::open(&server, &json!("ccsds"))?;
        let plain = code.exchange(Decode(16), words)?;
        let path = format!("{}?basis=ccsds&interleave=5", plain.path);
        let mut request = Vec::new();
        code.http.post_raw(&path.replace("decode", "encode"), &plain.reply, &mut request)?;
        for (i, frame) in request.chunks_mut(5 * 255).enumerate() {
            frame[i..i + 5 * 16].iter_mut().for_each(|byte| *byte = !*byte ^ (*byte & 7));
        }
        let framed = Exchange { path, request, reply: plain.reply.clone() };
        beside_plain(&code, [&framed, &plain], words, ["bursts of 80", "plain words:"])
    });
}

/// The first exchange's time as a multiple of the second's.
fn beside_plain(
    code: &Code,
    both: [&Exchange; 2],
    words: usize,
    names: [&str; 2],
) -> Result<Figure> {
    let seconds = in_turns(both[0].timer(code.http), both[1].timer(code.http))?;
    let [ours, plain] = seconds.map(|seconds| seconds / words as f64);
    let measured = format!("{}: {} a word in a batch of {words}", names[0], duration(ours));
    Ok(Figure::against(measured, names[1], Some((duration(plain), ours / plain))))
}
