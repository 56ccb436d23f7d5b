//! Codes of every family, in degenerate shapes above all, under random options of the decoder.
//!
//! The cases are the same on every run. `PROPTEST_CASES` draws more, and `PROPTEST_RNG_SEED` others.

use std::cell::Cell;

use proptest::option::weighted;
use proptest::prelude::any;
use proptest::sample::select;
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::agreement::{Erasures, Trial};
use crate::support::Server;

const CASES: u32 = 110;
const LONGEST: usize = 48;
/// Options whose estimate for a word passes this give way to the defaults.
const MOST_SECONDS: f64 = 1e-3;

const FAMILIES: &[&str] =
    &["grs", "reed_solomon", "hermitian", "norm_trace", "cab", "goppa", "alternant", "bch", "ag"];
/// Each kind of arithmetic, and each width of symbol.
const FIELDS: &[usize] = &[2, 3, 4, 7, 9, 16, 27, 251, 256, 257, 343, 1024, 65537];
/// A field, an equation, its affine points, and the most of them above one x.
const CAB_CURVES: &[(usize, &str, usize, usize)] = &[
    (7, "y^2 = x^3 + 3", 12, 2),
    (31, "y^2 = x^3 - x", 31, 2),
    (13, "y = x^2 + 1", 13, 1),
    (13, "x = y^3 + y", 13, 3),
    (9, "y^4 = x^3 + x", 27, 4),
    (16, "y^5 = x^4 + x", 64, 5),
];
/// Of genus 0, 1, 3 and 2. The last two have several places at infinity, and the last is singular.
const PLANE_CURVES: &[(usize, &str)] = &[
    (5, "x^2 + y^2 = 1"),
    (4, "y^2 + y = x^3"),
    (8, "x^3*y + y^3 + x"),
    (7, "y^2 = x^2*(x^6 + x + 1)"),
];
const ALGORITHMS: &[&str] =
    &["unique", "guruswami_sudan", "power", "multi_trial", "wu", "patterson"];
const SOLVERS: &[&str] = &[
    "interpolation_basis",
    "mulders_storjohann",
    "lee_osullivan",
    "alekhnovich",
    "gjv",
    "demand_driven",
    "linear_algebra",
];
const ROOT_FINDERS: &[&str] = &["power_series", "newton_polygon", "high_degree_place"];

/// A number from 1 to some most, which is known only once the curve is.
#[derive(Clone, Copy, Debug)]
enum Size {
    One,
    /// The points of one fibre of x.
    Fibre,
    FibreAndOne,
    Random,
    AllButOne,
    All,
}

impl Size {
    fn within(self, most: usize, fibre: usize, rng: &mut impl Rng) -> usize {
        let size = match self {
            Self::One => 1,
            Self::Fibre => fibre,
            Self::FibreAndOne => fibre + 1,
            Self::Random => rng.random_range(1..=most),
            Self::AllButOne => most - 1,
            Self::All => most,
        };
        size.clamp(1, most)
    }
}

/// What is made of a family's code, where the family allows it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Plain,
    Dual,
    Subfield,
    SubfieldOfDual,
    Improved,
    Local,
}

#[derive(Clone, Copy, Debug)]
struct Shape {
    family: &'static str,
    kind: Kind,
    n: Size,
    k: Size,
    /// Whether the points come in a random order, and a GRS code has random multipliers.
    scattered: bool,
    systematic: bool,
}

fn shapes() -> impl Strategy<Value = Shape> {
    use Kind::*;
    use Size::*;
    let kind =
        select(&[Plain, Plain, Plain, Dual, Dual, Subfield, SubfieldOfDual, Improved, Local][..]);
    let n = select(&[One, Fibre, FibreAndOne, Random, Random, Random, AllButOne, All, All][..]);
    let k = select(&[One, One, Fibre, Random, Random, Random, AllButOne, All][..]);
    (select(FAMILIES), kind, n, k, any::<bool>(), any::<bool>()).prop_map(
        |(family, kind, n, k, scattered, systematic)| Shape {
            family,
            kind,
            n,
            k,
            scattered,
            systematic,
        },
    )
}

/// The decoder's options. `radius` is in quarters of the way from the unique radius to the list radius.
fn options() -> impl Strategy<Value = Value> {
    let name = |chance, names: &'static [&'static str]| weighted(chance, select(names));
    let number = |chance, most: u8| weighted(chance, 1..=most);
    let names = (
        name(0.6, ALGORITHMS),
        name(0.25, SOLVERS),
        name(0.15, ROOT_FINDERS),
        name(0.15, &["interpolation", "syndrome"]),
    );
    (names, number(0.4, 4), number(0.15, 3), number(0.15, 4)).prop_map(
        |((algorithm, solver, root_finder, formulation), radius, multiplicity, list_size)| {
            let mut options = json!({
                "algorithm": algorithm, "solver": solver, "root_finder": root_finder,
                "formulation": formulation, "radius": radius, "multiplicity": multiplicity,
                "list_size": list_size,
            });
            options.as_object_mut().unwrap().retain(|_, value| !value.is_null());
            options
        },
    )
}

fn one_point_spec(server: &Server, shape: Shape, rng: &mut Xoshiro256PlusPlus) -> Value {
    // The greater curves have a genus far above the length.
    let (mut spec, points, fibre) = match shape.family {
        "hermitian" => {
            let q: usize = *[2, 3, 4, 5, 8, 17, 32].choose(rng).unwrap();
            (json!({"q": q}), q.pow(3), q)
        }
        "norm_trace" => {
            let curves: [(usize, u32); 7] =
                [(2, 2), (2, 3), (2, 4), (2, 6), (3, 3), (4, 3), (4, 4)];
            let (q, r) = *curves.choose(rng).unwrap();
            (json!({"q": q, "r": r}), q.pow(2 * r - 1), q.pow(r - 1))
        }
        _ => {
            let (field, equation, points, fibre) = *CAB_CURVES.choose(rng).unwrap();
            (json!({"field": field, "equation": equation}), points, fibre)
        }
    };
    let n = shape.n.within(points.min(LONGEST.max(fibre + 2)), fibre, rng);
    spec["family"] = json!(shape.family);
    if shape.scattered {
        let mut longer = spec.clone();
        (longer["n"], longer["k"]) = (json!(points.min(4 * n)), json!(1));
        let mut points = server.get(&format!("{}/points", server.create(&longer))).ok();
        let points = points["points"].as_array_mut().unwrap();
        spec["points"] = json!(points.partial_shuffle(rng, n).0);
    } else {
        spec["n"] = json!(n);
    }
    let k = shape.k.within(n, fibre, rng);
    match shape.kind {
        Kind::Improved => spec["distance"] = json!(n + 1 - k),
        Kind::Local => {
            (spec["m"], spec["y_degree"]) = (json!(2 * k), json!(rng.random_range(1..=fibre)))
        }
        _ => spec["k"] = json!(k),
    }
    spec
}

fn spec_on_the_line(shape: Shape, rng: &mut Xoshiro256PlusPlus) -> Value {
    let field = *match shape.family {
        "goppa" => &[8, 16, 25, 27, 32, 64, 512][..],
        "alternant" | "bch" => &[4, 9, 16, 27, 64, 343],
        _ => FIELDS,
    }
    .choose(rng)
    .unwrap();
    let mut spec = json!({"family": shape.family, "field": field});
    if shape.family == "goppa" {
        // Irreducible or not, these have two roots at most. Shorter codes would have no codeword.
        let (polynomial, degree) =
            *[("x + 1", 1), ("x^2 + x + z", 2), ("x^2 + x", 2), ("x^2", 2)].choose(rng).unwrap();
        let (checks, most) = (degree * field.ilog2() as usize, LONGEST.min(field - 2));
        spec["polynomial"] = json!(polynomial);
        spec["n"] = json!(most.min(checks + shape.n.within(most, 1, rng)));
        return spec;
    }
    let is_cyclic = ["reed_solomon", "bch"].contains(&shape.family);
    let points = if is_cyclic { field - 1 } else { field };
    let n = shape.n.within(points.min(LONGEST), 2, rng);
    let k = shape.k.within(n, 2, rng);
    match shape.family {
        // A subcode of a code of low rate is mostly 0.
        "alternant" => spec["grs_k"] = json!(n - (n - k) / 4),
        "bch" => spec["designed_distance"] = json!(1 + (n - k) / 4),
        _ => spec["k"] = json!(k),
    }
    if is_cyclic {
        (spec["n"], spec["first_root"]) = (json!(n), json!(rng.random_range(0..3usize)));
    } else if shape.scattered {
        let mut points: Vec<usize> = (0..field.min(1000)).collect();
        spec["evaluation_points"] = json!(points.partial_shuffle(rng, n).0);
        spec["column_multipliers"] = (0..n).map(|_| rng.random_range(1..field)).collect();
    } else {
        spec["n"] = json!(n);
    }
    spec
}

/// G has up to two rational places, of either sign, and D some of the others.
fn ag_spec(server: &Server, shape: Shape, rng: &mut Xoshiro256PlusPlus) -> Value {
    let (field, equation) = *PLANE_CURVES.choose(rng).unwrap();
    let curve = json!({"field": field, "equation": equation});
    let mut about = server.post("/v1/curves/describe", &curve).ok();
    let genus = about["genus"].as_u64().unwrap() as usize;
    let places = about["rational_places"].as_array_mut().unwrap();
    places.shuffle(rng);
    let in_divisor = places.split_off(places.len() - rng.random_range(0..=2));
    places.truncate(shape.n.within(places.len(), 2, rng));
    let degree = (shape.k.within(places.len(), 2, rng) + genus - 1) as i64;
    let other = if in_divisor.len() == 2 { rng.random_range(-2..=2) } else { 0 };
    let terms = in_divisor.iter().zip([degree - other, other]);
    let divisor = Value::from_iter(
        terms.map(|(place, times)| json!({"place": place, "multiplicity": times})),
    );
    json!({"family": "ag", "field": field, "equation": equation, "divisor": divisor, "places": places})
}

/// Takes the dual, or one of the subfields, if the shape asks for that and the family allows it.
fn derive(spec: &mut Value, shape: Shape, rng: &mut Xoshiro256PlusPlus) {
    let has_dual = !["reed_solomon", "goppa", "alternant", "bch"].contains(&shape.family);
    if has_dual && [Kind::Dual, Kind::SubfieldOfDual].contains(&shape.kind) {
        spec["dual"] = json!(true);
    }
    if shape.family != "reed_solomon"
        && [Kind::Subfield, Kind::SubfieldOfDual].contains(&shape.kind)
    {
        let of_curve = || spec["q"].as_u64().unwrap().pow(spec["r"].as_u64().unwrap_or(2) as u32);
        let field = spec["field"].as_u64().unwrap_or_else(of_curve);
        let subfields =
            Vec::from_iter((2..=256).filter(|&r: &u64| r < field && r.pow(field.ilog(r)) == field));
        spec["subfield"] = json!(subfields.choose(rng).unwrap_or(&field));
    }
}

/// Tells whether words were decoded, and not refused.
fn check(server: &Server, shape: Shape, mut options: Value, erasures: Erasures, seed: u64) -> bool {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut spec = match shape.family {
        "hermitian" | "norm_trace" | "cab" => one_point_spec(server, shape, rng),
        "ag" => ag_spec(server, shape, rng),
        _ => spec_on_the_line(shape, rng),
    };
    if shape.systematic && ["hermitian", "norm_trace", "cab", "grs"].contains(&shape.family) {
        spec["encoding"] = json!("systematic");
    }
    derive(&mut spec, shape, rng);
    println!("{spec}");
    let created = server.post("/v1/codes", &spec);
    if created.status == 422 {
        // Only a rank tells whether a subcode or a dual has any word but 0.
        let pointer = created.problem(422, "invalid_spec")["pointer"].take();
        let causes = ["/dual", "/subfield", "/polynomial", "/grs_k", "/designed_distance"];
        assert!(causes.iter().any(|&cause| pointer == cause), "{pointer}");
        return false;
    }
    let mut trial = Trial::new(server, created.ok(), seed);
    // Decoders take other routes for many words.
    let sent = trial.encode(if rng.random_ratio(1, 5) { 40 } else { 6 });

    let roots = trial.post("roots", &json!({"polynomial": "T"}));
    if roots.status == 200 {
        let zero = json!({"message": vec![0; trial.number("k")], "codeword": sent[0]});
        assert_eq!(roots.ok()["roots"], json!([zero]));
    } else {
        roots.problem(422, "unsupported_option");
    }

    let erased = trial.erase(erasures);
    if let Some(quarters) = options["radius"].as_u64() {
        let [unique, list] = ["unique_radius", "list_radius"].map(|field| trial.number(field));
        let radius = unique + (list - unique) * quarters as usize / 4;
        options["radius"] = json!(radius.saturating_sub(erased.len().div_ceil(2)));
    }
    let mut question = options.clone();
    question["erasures"] = json!(erased);
    let plan = trial.post("plan", &question);
    assert!([200, 422].contains(&plan.status), "{}", plan.text());
    let is_served = plan.status == 200;
    if is_served && plan.ok()["estimated_seconds"].as_f64().unwrap() > MOST_SECONDS {
        options = json!({});
    }
    println!("  {options}, erasing {erased:?}");
    let is_decoded = trial.decode(&sent, &options, &erased).is_some();
    assert_eq!(is_decoded, is_served, "`plan` and `decode` disagree");
    // Many options mean nothing for the code that was drawn.
    is_decoded || trial.decode(&sent, &json!({}), &erased).is_some()
}

#[test]
fn every_route_gives_the_same_words_on_every_shape_of_code() {
    use Erasures::*;
    let mut config =
        Config { failure_persistence: Option::None, max_shrink_iters: 64, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = CASES;
    }
    if std::env::var_os("PROPTEST_RNG_SEED").is_none() {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let erasures =
        select(&[None, None, None, One, HalfTheDistance, AllThatIsPromised, AllThatIsPossible][..]);
    let (server, cases, decoded) = (Server::start(&["--workers", "2"]), config.cases, Cell::new(0));
    let strategy = (shapes(), options(), erasures, any::<u64>());
    let outcome = TestRunner::new(config).run(&strategy, |(shape, options, erasures, seed)| {
        decoded.set(decoded.get() + u32::from(check(&server, shape, options, erasures, seed)));
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    assert!(4 * decoded.get() >= 3 * cases, "only {} cases were decoded", decoded.get());
}

/// The zero function has no coefficients in x, which deep transforms in y must allow for.
#[test]
fn the_zero_function_is_evaluated_on_tall_curves() {
    let server = Server::start(&[]);
    let roots = server.post("/v1/codes/hermitian-q256-k1-n130/roots", &json!({"polynomial": "T"}));
    assert_eq!(roots.ok()["roots"], json!([{"message": [0], "codeword": vec![0; 130]}]));
    let zeros = json!({"received": vec![0; 33]});
    let decoded = server.post("/v1/codes/norm-trace-q4-r4-k1-n33/decode", &zeros).ok();
    assert_eq!(decoded["candidates"][0]["message"], json!([0]));
}
