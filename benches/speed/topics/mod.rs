//! The rows, a file for each table. Most come with a neighbour, a code of the same kind with other
//! parameters, which has the same target.

mod constructions;
mod cores;
mod curves;
mod distance;
mod errors;
mod files;
mod frames;
mod growth;
mod hermitian;
mod interleaved;
mod lists;
mod memory;
mod neighbours;
mod reed_solomon;
mod reshaping;
mod serving;
mod shapes;
mod shards;
mod simulation;
mod soft;
mod solvers;

use agcodes::algebra::text::format_polynomial;
use serde_json::{Value, json};

use crate::harness::{
    Bench, Code, Figure, Launcher, Operation, Result, duration, middle, random, random_symbols,
};
use crate::peers::{Sage, libfec};

/// The server's defaults for `--deadline` and `--memory-mib`.
const DEADLINE_SECONDS: f64 = 60.0;
const BUDGET_MIB: f64 = 2048.0;

pub fn run(bench: &mut Bench, sage: &Sage) {
    hermitian::run(bench, sage);
    errors::run(bench);
    reed_solomon::run(bench);
    frames::run(bench);
    shards::run(bench);
    growth::run(bench);
    lists::run(bench, sage);
    interleaved::run(bench);
    soft::run(bench);
    solvers::run(bench);
    reshaping::run(bench);
    curves::run(bench, sage);
    distance::run(bench);
    shapes::run(bench);
    constructions::run(bench);
    neighbours::run(bench);
    files::run(bench);
    simulation::run(bench);
    cores::run(bench);
    serving::run(bench);
    memory::run(bench);
}

/// The Hermitian code on all q³ points of rate 1/`inverse_rate`.
fn hermitian_code(q: usize, inverse_rate: usize) -> Value {
    let m = q.pow(3).div_ceil(inverse_rate) + q * (q - 1) / 2 - 1;
    json!(format!("hermitian-q{q}-m{m}"))
}

fn grs_code(field: usize, n: usize, inverse_rate: usize) -> Value {
    json!(format!("grs-f{field}-n{n}-k{}", n / inverse_rate))
}

/// With a random monic polynomial. All but one in `field` are squarefree.
fn goppa_code(field: u32, n: usize, degree: usize) -> Value {
    let coefficients = random_symbols(degree, field, &mut random(0)).into_iter().chain([1]);
    let terms: Vec<_> = (0..).map(|power| [power, 0, 0]).zip(coefficients).collect();
    let polynomial = format_polynomial(&terms, &['x'], 2);
    json!({"family": "goppa", "field": field, "polynomial": polynomial, "n": n})
}

fn cab_code(field: u32, equation: &str, m: usize) -> Value {
    json!({"family": "cab", "field": field, "equation": equation, "m": m})
}

/// G is `at_infinity`·inf + `at_origin`·[0,0].
fn ag_code(field: u32, equation: &str, at_infinity: i32, at_origin: i32) -> Value {
    let divisor: Vec<_> = [("inf", at_infinity), ("[0,0]", at_origin)]
        .into_iter()
        .filter(|part| part.1 != 0)
        .map(|(place, multiplicity)| json!({"place": place, "multiplicity": multiplicity}))
        .collect();
    json!({"family": "ag", "field": field, "equation": equation, "divisor": divisor})
}

/// A spec with one more field, or with another value in one.
fn with(mut spec: Value, field: &str, value: impl Into<Value>) -> Value {
    spec[field] = value.into();
    spec
}

/// How many times faster than a peer, from the seconds of each.
fn speedup(measured: String, ours: f64, peer: &str, theirs: Option<f64>) -> Figure {
    Figure::against(measured, peer, theirs.map(|theirs| (duration(theirs), theirs / ours)))
}

/// Our seconds as a multiple of those that libfec takes for `words` words of 16 errors.
fn in_libfec_words(measured: String, ours: f64, words: u32) -> Result<Figure> {
    let theirs = libfec::yardstick()?.map(|seconds| seconds * f64::from(words));
    let peer = format!("{words} libfec RS(255, 223) words of 16 errors:");
    let comparison = theirs.map(|theirs| (duration(theirs), ours / theirs));
    Ok(Figure::against(measured, &peer, comparison))
}

/// The median wall time, over new servers, to get a code and decode a first word at full radius.
fn cold_start_seconds(launcher: &Launcher, code: &Value) -> Result<f64> {
    let rehearsal = launcher.one_worker()?;
    let known = Code::open(&rehearsal, code)?;
    let exchange = known.exchange(Operation::Decode(known.parameters.unique_radius), 1)?;
    let times = (0..9).map(|_| {
        let server = launcher.one_worker()?;
        let creation = match code {
            Value::String(_) => 0.0,
            spec => server.http.post_json("/v1/codes", spec)?.1.wall,
        };
        Ok(creation + exchange.run(&server.http, &mut Vec::new())?.wall)
    });
    Ok(middle(times.collect::<Result<_>>()?))
}
