//! Evaluation on random points with distinct x, of a dense polynomial with both degrees √n.

use std::collections::BTreeMap;

use rand::Rng;
use serde_json::{Value, json};

use super::{BUDGET_MIB, speedup};
use crate::harness::Unit::{Exponent, MiB, Times};
use crate::harness::{
    Bench, Figure, Launcher, Result, Server, Target, duration, ensure, median, random,
    random_symbols,
};

/// 15·2^27 + 1, which has roots of unity for every transform.
const PRIME: u32 = 2_013_265_921;
/// 2^31 − 1, which has none.
const MERSENNE: u32 = 2_147_483_647;
const CHECKED_POINTS: usize = 64;

pub fn run(bench: &mut Bench) {
    bench.table("Reshaping");
    // Three rows share the long set, as its precomputation is the costly part.
    let mut long = None;
    bench.row(
        "reshaping/precomputation",
        &format!("precomputation, n = 65536 over GF({PRIME}); peak memory"),
        Target::at_most(BUDGET_MIB, MiB),
        |launcher| {
            let set = long_set(&mut long, launcher)?;
            Ok(Figure::new(duration(set.precomputation), set.server.peak_mib()?))
        },
    );
    bench.row(
        "reshaping/growth",
        &format!("evaluation after precomputation over GF({PRIME})"),
        Target::at_most(1.3, Exponent),
        |launcher| growth(&PointSet::new(launcher, PRIME, 4096)?, long_set(&mut long, launcher)?),
    );
    bench.row(
        "reshaping/horner",
        "that evaluation at n = 65536",
        Target::at_least(1.0, Times),
        |launcher| {
            let set = long_set(&mut long, launcher)?;
            let (ours, horner) = (set.seconds("reshaping")?, set.seconds("horner")?);
            Ok(speedup(duration(ours), ours, "vectorised Horner", Some(horner)))
        },
    );
    drop(long);
    bench.row(
        "reshaping/growth/mersenne",
        &format!("evaluation after precomputation over GF({MERSENNE})"),
        Target::at_most(1.3, Exponent),
        |launcher| {
            let set = |n| PointSet::new(launcher, MERSENNE, n);
            growth(&set(1024)?, &set(16384)?)
        },
    );
}

/// A failure is kept too, so that it is not waited for again.
fn long_set<'a>(
    slot: &'a mut Option<Result<PointSet>>,
    launcher: &Launcher,
) -> Result<&'a PointSet> {
    let set = slot.get_or_insert_with(|| PointSet::new(launcher, PRIME, 65536));
    set.as_ref().map_err(|error| error.to_string().into())
}

fn growth(short: &PointSet, long: &PointSet) -> Result<Figure> {
    let time = |set: &PointSet| set.seconds("reshaping").map(|time| (set.points.len(), time));
    Ok(Figure::growth(time(short)?, time(long)?))
}

struct PointSet {
    server: Server,
    path: String,
    prime: u32,
    points: Vec<(u32, u32)>,
    polynomial: Vec<Vec<u32>>,
    /// The seconds of its creation and first evaluation.
    precomputation: f64,
}

impl PointSet {
    fn new(launcher: &Launcher, prime: u32, n: usize) -> Result<Self> {
        let server = launcher.start(1, &["--deadline", "150"])?;
        let (mut random, degree) = (random(0), n.isqrt());
        let mut points = BTreeMap::new();
        while points.len() < n {
            points.insert(random.random_range(0..prime), random.random_range(0..prime));
        }
        let points: Vec<_> = points.into_iter().collect();
        let spec = json!({"field": prime, "points": points, "y_degree": degree});
        let (about, creation) = server.http.post_json("/v1/point-sets", &spec)?;
        let id = about["id"].as_str().ok_or("the description has no id")?;
        let rows = (0..degree).map(|_| random_symbols(degree, prime, &mut random));
        let mut set = Self {
            server,
            path: format!("/v1/point-sets/{id}/evaluate"),
            prime,
            points,
            polynomial: rows.collect(),
            precomputation: creation.compute()?,
        };
        set.precomputation += set.evaluate("reshaping")?;
        Ok(set)
    }

    fn seconds(&self, method: &str) -> Result<f64> {
        median(|| self.evaluate(method))
    }

    fn evaluate(&self, method: &str) -> Result<f64> {
        let request = json!({"polynomial": self.polynomial, "method": method});
        let (reply, timing) = self.server.http.post_json(&self.path, &request)?;
        ensure(reply["method"] == method, "another method ran")?;
        let mut sample = (0..self.points.len()).step_by(self.points.len() / CHECKED_POINTS);
        let right = sample.all(|i| reply["values"][i] == self.value_at(self.points[i]));
        ensure(right, "a wrong answer")?;
        timing.compute()
    }

    fn value_at(&self, (x, y): (u32, u32)) -> Value {
        let step =
            |sum: u64, at: u32, next: u64| (sum * u64::from(at) + next) % u64::from(self.prime);
        let at_x = |row: &Vec<u32>| row.iter().rfold(0, |sum, &c| step(sum, x, c.into()));
        json!(self.polynomial.iter().rfold(0, |sum, row| step(sum, y, at_x(row))))
    }
}
