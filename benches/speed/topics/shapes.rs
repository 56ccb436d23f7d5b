//! Codes and jobs of awkward shapes, each beside the convenient one that it should cost as much as.

use serde_json::{Value, json};

use super::{ag_code, cab_code, with};
use crate::harness::Operation::{Decode, Encode};
use crate::harness::Unit::{Exponent, Seconds, Times};
use crate::harness::{
    Bench, Code, Figure, Launcher, Result, Server, Target, briefly, duration, ensure,
};

const ELLIPTIC: &str = "y^2 = x^3 + x + 1";

/// Gives the seconds of a job on a code that is new to its server.
type Job<'a> = &'a dyn Fn(&Server, &Code) -> Result<f64>;
/// A job, with its name and its code.
type Side<'a> = (&'a str, &'a Value, Job<'a>);

pub fn run(bench: &mut Bench) {
    bench.table("Awkward shapes");
    list_growth(bench);
    without_a_matrix(bench);
    long_codes(bench);
    exchanged_variables(bench);
    multi_trial(bench);
    odd_extensions(bench);
    reshaping(bench);
    short_codes(bench);
    small_jobs(bench);
    estimates(bench);
}

/// Each run has a new server, so a job that is brief is run on several.
fn seconds(launcher: &Launcher, code: &Value, job: Job) -> Result<f64> {
    briefly(|| {
        let server = launcher.one_worker()?;
        job(&server, &Code::open(&server, code)?)
    })
}

/// A row for how many times as long the first side takes as the second.
fn compare(bench: &mut Bench, name: &str, work: &str, goal: f64, sides: [Side; 2]) {
    bench.row(&format!("shapes/{name}"), work, Target::at_most(goal, Times), |launcher| {
        let [(label, code, job), (other_label, other_code, other_job)] = sides;
        let ours = seconds(launcher, code, job)?;
        let theirs = seconds(launcher, other_code, other_job)?;
        let measured = format!("{label}: {}", duration(ours));
        let comparison = Some((duration(theirs), ours / theirs));
        Ok(Figure::against(measured, &format!("{other_label}:"), comparison))
    });
}

fn create_and_encode(_: &Server, code: &Code) -> Result<f64> {
    let (_, [encoding, _]) = code.round_trip(1)?;
    Ok(code.opening.compute()? + encoding)
}

fn decode(server: &Server, code: &Code, errors: usize) -> Result<f64> {
    briefly(code.exchange(Decode(errors), 1)?.timer(&server.http))
}

fn list_decode(code: &Code, errors: usize, options: &Value) -> Result<f64> {
    let decoder = code.list_decoder(errors, options)?;
    briefly(|| Ok(decoder()?.0))
}

fn list_growth(bench: &mut Bench) {
    let options = json!({"algorithm": "guruswami_sudan", "multiplicity": 1, "list_size": 1});
    let at_full_radius = |_: &Server, code: &Code| {
        let radius = code.plan(&options)?["radius"].as_u64().ok_or("the plan has no radius")?;
        list_decode(code, radius as usize, &options)
    };
    for (suffix, field, equation, lengths) in [
        ("", 786433, ELLIPTIC, [16384, 262144]),
        ("/binary", 65536, "y^2 + y = x^3 + x", [4096, 32768]),
    ] {
        bench.row(
            &format!("shapes/list-growth{suffix}"),
            &format!("Guruswami–Sudan, s = ℓ = 1, `{equation}` over GF({field}), rate 1/2"),
            Target::at_most(1.35, Exponent),
            |launcher| {
                let time = |n: usize| {
                    let code = with(cab_code(field, equation, n / 2), "n", n);
                    seconds(launcher, &code, &at_full_radius).map(|seconds| (n, seconds))
                };
                Ok(Figure::growth(time(lengths[0])?, time(lengths[1])?))
            },
        );
    }
}

fn systematic_hermitian(q: usize, m: usize, n: usize) -> Value {
    json!({"family": "hermitian", "q": q, "m": m, "n": n, "encoding": "systematic"})
}

fn without_a_matrix(bench: &mut Bench) {
    let job: Job = &create_and_encode;
    for (suffix, q, m, n) in [("", 32, 4000, 8192), ("/q13", 13, 1100, 2197)] {
        let [short, whole] = [n - 1, n].map(|n| systematic_hermitian(q, m, n));
        compare(
            bench,
            &format!("systematic{suffix}"),
            &format!("systematic Hermitian q = {q}, m = {m}, n = {n}, create and encode"),
            10.0,
            [("one point fewer", &short, job), ("whole fibres", &whole, job)],
        );
    }
    for (suffix, field, equation, m) in
        [("", 8191, "y^2 = x^3 + x", 4000), ("/hermitian", 256, "y^16 + y = x^17", 2167)]
    {
        let (ag, cab) = (ag_code(field, equation, m, 0), cab_code(field, equation, m as usize));
        compare(
            bench,
            &format!("ag{suffix}"),
            &format!("`{equation}` over GF({field}), m = {m}, create and encode"),
            10.0,
            [("`ag`", &ag, job), ("`cab`", &cab, job)],
        );
    }
}

fn long_codes(bench: &mut Bench) {
    for (name, label, code) in [
        ("two-point", "two-point Hermitian", ag_code(1024, "y^32 + y = x^33", 16000, -2)),
        ("elliptic", "two-point elliptic", ag_code(65519, "y^2 = x^3 + x", 32759, 3)),
        ("systematic", "systematic Hermitian q = 64", systematic_hermitian(64, 131072, 262143)),
    ] {
        bench.row(
            &format!("shapes/long/{name}"),
            &format!("{label}, create and encode in the default budget"),
            Target::at_most(5.0, Seconds),
            |launcher| {
                // A server that is far off need not be waited for.
                let server = launcher.start(1, &["--deadline", "15"])?;
                let code = Code::open(&server, &code)?;
                let (seconds, peak) = (create_and_encode(&server, &code)?, server.peak_mib()?);
                let (n, k) = (code.parameters.n, code.parameters.k);
                Ok(Figure::new(format!("[{n}, {k}]; peak {peak:.0} MiB"), seconds))
            },
        );
    }
}

fn exchanged_variables(bench: &mut Bench) {
    let long = ("norm-trace-q4-r5-e11-m3000", 1024, "y^11 = x^256 + x^64 + x^16 + x^4 + x", 3000);
    let short = ("norm-trace-q4-r4-e5-m500", 256, "y^5 = x^64 + x^16 + x^4 + x", 500);
    for (suffix, (name, field, equation, m), errors) in
        [("", long, None), ("/few-errors", long, Some(10)), ("/r4", short, None)]
    {
        let job: Job =
            &|server, code| decode(server, code, errors.unwrap_or(code.parameters.unique_radius));
        let errors = errors.map_or("at the full radius".into(), |count| format!("{count} errors"));
        compare(
            bench,
            &format!("exchanged{suffix}"),
            &format!("`{name}`, decoding {errors}"),
            2.0,
            [
                ("as named", &json!(name), job),
                ("x and y exchanged", &cab_code(field, equation, m), job),
            ],
        );
    }
}

fn multi_trial(bench: &mut Bench) {
    for (suffix, name, errors) in
        [("", "hermitian-q16-m512", 2200), ("/grs", "grs-f65536-n4096-k1024", 1800)]
    {
        let by = |algorithm| {
            let options = json!({"algorithm": algorithm, "multiplicity": 2, "list_size": 4, "radius": errors});
            move |_: &Server, code: &Code| list_decode(code, errors, &options)
        };
        compare(
            bench,
            &format!("multi-trial{suffix}"),
            &format!("`{name}`, s = 2, ℓ = 4, {errors} errors"),
            3.0,
            [
                ("`multi_trial`", &json!(name), &by("multi_trial")),
                ("`guruswami_sudan`", &json!(name), &by("guruswami_sudan")),
            ],
        );
    }
}

fn odd_extensions(bench: &mut Bench) {
    let job: Job = &|server, code| decode(server, code, 16);
    for (suffix, fields, n) in [("", [59049, 65521], 8000), ("/f15625", [15625, 16381], 4000)] {
        let labels = fields.map(|field| format!("GF({field})"));
        let codes = fields.map(|field| json!(format!("rs-f{field}-n{n}-k{}", n - 32)));
        compare(
            bench,
            &format!("odd-extension{suffix}"),
            &format!("Reed–Solomon [{n}, {}], 16 errors", n - 32),
            30.0,
            [0, 1].map(|side| (&labels[side][..], &codes[side], job)),
        );
    }
}

fn reshaping(bench: &mut Bench) {
    let by = |method| {
        move |server: &Server, code: &Code| {
            let mut exchange = code.exchange(Encode, 1)?;
            exchange.path += &format!("?method={method}");
            // This builds the reshapers.
            exchange.run(&server.http, &mut Vec::new())?;
            briefly(exchange.timer(&server.http))
        }
    };
    for (suffix, equation) in [("", ELLIPTIC), ("/c34", "y^3 = x^4 + x + 1")] {
        let code = with(cab_code(65521, equation, 2048), "n", 4096);
        compare(
            bench,
            &format!("reshaping{suffix}"),
            &format!("`{equation}` over GF(65521), n = 4096, m = 2048, encode"),
            10.0,
            [("`reshaping`", &code, &by("reshaping")), ("`bivariate`", &code, &by("bivariate"))],
        );
    }
}

fn short_codes(bench: &mut Bench) {
    let job: Job = &|server, code| {
        let set_up = create_and_encode(server, code)?;
        Ok(set_up + code.exchange(Decode(1), 1)?.timer(&server.http)()?)
    };
    let hyperelliptic = |equation| with(cab_code(65521, equation, 2), "n", 5);
    for (suffix, work, code, label, other) in [
        (
            "",
            "`hermitian-q251-k5-n10`",
            json!("hermitian-q251-k5-n10"),
            "`grs-f63001-n10-k5`",
            json!("grs-f63001-n10-k5"),
        ),
        (
            "/hyperelliptic",
            "`y^2 = x^3001 + 1` over GF(65521), [5, 2]",
            hyperelliptic("y^2 = x^3001 + 1"),
            "`y^2 = x^3 + 1`",
            hyperelliptic("y^2 = x^3 + 1"),
        ),
    ] {
        compare(
            bench,
            &format!("short{suffix}"),
            &format!("{work}, create, encode and decode"),
            10.0,
            [("on the large curve", &code, job), (label, &other, job)],
        );
    }
}

fn small_jobs(bench: &mut Bench) {
    // The dual of a Hermitian code of dimension n − 1 is the constants.
    let one_check: Job = &|_, code| {
        let (reply, timing) = code.get("parity-check-matrix")?;
        ensure(reply["rows"] == json!([vec![1; code.parameters.n]]), "a wrong matrix")?;
        Ok(code.opening.compute()? + timing.compute()?)
    };
    for (suffix, name) in [("", "hermitian-q25-k15624"), ("/q16", "hermitian-q16-k4095")] {
        compare(
            bench,
            &format!("one-check{suffix}"),
            &format!("`{name}`, create and make one request"),
            10.0,
            [
                ("its parity-check matrix", &json!(name), one_check),
                ("an encode", &json!(name), &create_and_encode),
            ],
        );
    }
    let constant: Job = &|_, code| {
        let (reply, timing) = code.post("encode", &json!({"message": [7]}))?;
        ensure(reply["codeword"] == json!(vec![7; code.parameters.n]), "a wrong codeword")?;
        Ok(code.opening.compute()? + timing.compute()?)
    };
    for (suffix, name) in [("", "grs-f2147483647-n262144-k1"), ("/f59049", "grs-f59049-n50000-k1")]
    {
        compare(
            bench,
            &format!("constant{suffix}"),
            &format!("`{name}`"),
            10.0,
            [
                ("create and encode", &json!(name), constant),
                ("create", &json!(name), &|_, code| code.opening.compute()),
            ],
        );
    }
    for (suffix, name) in [("", "hermitian-q64-m128000"), ("/q32", "hermitian-q32-m16000")] {
        bench.row(
            &format!("shapes/linear-root{suffix}"),
            &format!("`{name}`, the roots of T − x − y"),
            Target::at_most(5.0, Seconds),
            |launcher| {
                let time = |job| seconds(launcher, &json!(name), job);
                let (ours, encode) = (time(&linear_root)?, time(&create_and_encode)?);
                let comparison = Some((duration(encode), ours));
                Ok(Figure::against(duration(ours), "create and encode:", comparison))
            },
        );
    }
}

fn linear_root(_: &Server, code: &Code) -> Result<f64> {
    let (reply, timing) = code.post("roots", &json!({"polynomial": "T - x - y"}))?;
    let mut message = vec![0; code.parameters.k];
    message[1..3].fill(1);
    let roots = &reply["roots"];
    ensure(roots[0]["message"] == json!(message) && roots[1].is_null(), "wrong roots")?;
    timing.compute()
}

fn estimates(bench: &mut Bench) {
    for name in [
        "grs-f786433-n65536-k32768",
        "grs-f2147483647-n16384-k15360",
        "rs-f59049-n8000-k7968",
        "grs-f59049-n4096-k2048",
        "hermitian-q16-m2167",
    ] {
        bench.row(
            &format!("shapes/plan/{name}"),
            &format!("`{name}`, unique decoding at the full radius; the factor between the two"),
            Target::at_most(5.0, Times),
            |launcher| {
                let server = launcher.one_worker()?;
                let code = Code::open(&server, &json!(name))?;
                let estimate = code.plan(&json!({}))?["estimated_seconds"].as_f64();
                let estimate = estimate.ok_or("the plan has no estimate")?;
                let seconds = decode(&server, &code, code.parameters.unique_radius)?;
                let factor = (seconds / estimate).max(estimate / seconds);
                let comparison = Some((duration(estimate), factor));
                Ok(Figure::against(duration(seconds), "`plan` said", comparison))
            },
        );
    }
}
