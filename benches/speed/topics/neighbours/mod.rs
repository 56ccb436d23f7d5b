//! A code of each family beside its neighbours, which differ from it in one thing.

mod families;

use rand::Rng;
use rand::seq::SliceRandom;
use serde_json::Value;

use super::with;
use crate::harness::Operation::{Decode, DecodeErased, Encode};
use crate::harness::Unit::Times;
use crate::harness::{Bench, Code, Launcher, Result, Target, briefly, duration, random, rounded};
use families::Family;

const STAGES: [&str; 4] = ["set-up", "encode", "encode, a word of 32", "decode"];
const BATCH: usize = 32;
const TARGET: Target = Target::at_most(10.0, Times);

enum Change {
    Spec(Value),
    Positions(fn(&mut Vec<Value>)),
    /// This many, given the most that can be erased. Errors take up the rest of the distance.
    Erasures(fn(usize) -> usize),
}

struct Costs {
    n: usize,
    k: usize,
    /// For each of [`STAGES`].
    seconds: [f64; 4],
}

pub fn run(bench: &mut Bench) {
    let columns = ["[n, k]"].into_iter().chain(STAGES).chain(["verdict"]);
    bench.table_of(
        &format!("Neighbours: time, and time per symbol against the base code's, {TARGET}"),
        columns.map(String::from),
    );
    for family in families::all() {
        let (spec, mut base) = ((family.at_rate)(8), None);
        bench.series(&format!("neighbours/{}/base", family.name), |launcher, cells| {
            let Costs { n, k, seconds } = base_costs(&mut base, launcher, &spec)?;
            cells.push(format!("[{n}, {k}]"));
            cells.extend(seconds.map(duration));
            Ok(())
        });
        for (name, change) in changes(&family) {
            bench.judged_series(
                &format!("neighbours/{}/{name}", family.name),
                |launcher, cells| {
                    let base = base_costs(&mut base, launcher, &spec)?;
                    let costs = match change {
                        Change::Spec(other) => measure(launcher, &other, None),
                        Change::Erasures(count) => measure(launcher, &spec, Some(count)),
                        Change::Positions(change) => {
                            let field =
                                family.positions.ok_or("the family has no list of positions")?;
                            measure(launcher, &repositioned(launcher, &spec, field, change)?, None)
                        }
                    };
                    Ok(compare(&costs?, base, cells))
                },
            );
        }
    }
}

fn changes(family: &Family) -> Vec<(&'static str, Change)> {
    let base = || (family.at_rate)(8);
    let mut changes = match family.positions {
        Some(_) => vec![
            ("one-fewer", Change::Positions(|list| list.truncate(list.len() - 1))),
            ("tenth-missing", Change::Positions(drop_a_tenth)),
            ("shuffled", Change::Positions(|list| list.shuffle(&mut random(0)))),
        ],
        None => {
            let n = base()["n"].as_u64().map(|n| n - 1);
            vec![("one-fewer", Change::Spec(with(base(), "n", n)))]
        }
    };
    if family.has_encodings {
        changes.push(("systematic", Change::Spec(with(base(), "encoding", "systematic"))));
    }
    changes.extend([
        ("modulus", Change::Spec(with(base(), "modulus", family.modulus))),
        ("low-rate", Change::Spec((family.at_rate)(1))),
        ("high-rate", Change::Spec((family.at_rate)(15))),
        ("half-erasures", Change::Erasures(|most| most / 2)),
        ("only-erasures", Change::Erasures(|most| most)),
    ]);
    changes.extend(family.others.iter().map(|(name, spec)| (*name, Change::Spec(spec.clone()))));
    changes
}

fn drop_a_tenth(positions: &mut Vec<Value>) {
    let mut random = random(0);
    positions.retain(|_| !random.random_ratio(1, 10));
}

/// The spec with its positions listed in `field`, after a change to them.
fn repositioned(
    launcher: &Launcher,
    spec: &Value,
    field: &str,
    change: fn(&mut Vec<Value>),
) -> Result<Value> {
    let server = launcher.one_worker()?;
    let (reply, _) = Code::open(&server, spec)?.get("points")?;
    let mut list: Vec<Value> = match reply[field].as_array() {
        Some(list) => list.clone(),
        // On the line, a position is its point's x.
        None => {
            reply["points"].as_array().ok_or("no points")?.iter().map(|p| p[0].clone()).collect()
        }
    };
    let before = list.len();
    change(&mut list);
    let mut spec = spec.clone();
    if spec.get("n").is_some() {
        spec["n"] = list.len().into();
    }
    // An alternant code keeps its number of checks.
    if let Some(k) = spec["grs_k"].as_u64() {
        spec["grs_k"] = (k as usize + list.len() - before).into();
        spec["column_multipliers"].as_array_mut().ok_or("no multipliers")?.truncate(list.len());
    }
    Ok(with(spec, field, list))
}

/// Measured when a row first needs them.
fn base_costs<'a>(
    slot: &'a mut Option<Result<Costs>>,
    launcher: &Launcher,
    spec: &Value,
) -> Result<&'a Costs> {
    // The first run brings the binary's pages into memory.
    let twice = || measure(launcher, spec, None).and_then(|_| measure(launcher, spec, None));
    slot.get_or_insert_with(twice)
        .as_ref()
        .map_err(|error| format!("the base code: {error}").into())
}

/// Set-up is the creation, a first encode and unencode, and what a first decode takes beyond a later one.
fn measure(
    launcher: &Launcher,
    spec: &Value,
    erasures: Option<fn(usize) -> usize>,
) -> Result<Costs> {
    let server = launcher.start(1, &["--deadline", "15"])?;
    let code = Code::open(&server, spec)?;
    let (_, [there, back]) = code.round_trip(1)?;
    let most = code.parameters.distance_bound - 1;
    let decoding = match erasures.map(|count| count(most)) {
        Some(erasures) => DecodeErased { errors: (most - erasures) / 2, erasures },
        None => Decode(most / 2),
    };
    let decoding = code.exchange(decoding, 1)?;
    let first = decoding.timer(&server.http)()?;
    let decode = briefly(decoding.timer(&server.http))?;
    let set_up = code.opening.compute()? + there + back + (first - decode).max(0.0);
    let encode = |words| -> Result<f64> {
        Ok(briefly(code.exchange(Encode, words)?.timer(&server.http))? / words as f64)
    };
    let seconds = [set_up, encode(1)?, encode(BATCH)?, decode];
    Ok(Costs { n: code.parameters.n, k: code.parameters.k, seconds })
}

/// Pushes a cell for each stage, and gives the verdict on the worst.
fn compare(costs: &Costs, base: &Costs, cells: &mut Vec<String>) -> &'static str {
    cells.push(format!("[{}, {}]", costs.n, costs.k));
    let mut worst = 0.0_f64;
    for (ours, theirs) in costs.seconds.into_iter().zip(base.seconds) {
        let factor = (ours / costs.n as f64) / (theirs / base.n as f64);
        cells.push(format!("{}, {}", duration(ours), Times.spell(rounded(factor))));
        worst = worst.max(factor);
    }
    cells.push(TARGET.verdict(worst).into());
    TARGET.verdict(worst)
}
