//! A code of each family at n ≈ 4096, and the neighbours that only that family can spell.

use serde_json::{Value, json};

use crate::harness::{random, random_symbols};
use crate::topics::{ag_code, cab_code, goppa_code, with};

pub struct Family {
    pub name: &'static str,
    /// The code whose rate is about this many sixteenths. The base code has 8.
    pub at_rate: fn(usize) -> Value,
    /// The field of the spec that lists the positions, if they can be chosen.
    pub positions: Option<&'static str>,
    /// Whether it has an `encoding`.
    pub has_encodings: bool,
    /// Irreducible, and not the default.
    pub modulus: &'static str,
    /// Over fields of like size and another kind, and about ten times as long.
    pub others: Vec<(&'static str, Value)>,
}

pub fn all() -> [Family; 10] {
    let (supersingular, elliptic) = ("y^2 + y = x^3 + x", "y^2 = x^3 + x + 1");
    [
        Family {
            name: "hermitian",
            at_rate: |rate| hermitian(16, rate),
            positions: Some("points"),
            has_encodings: true,
            modulus: "0x11b",
            others: vec![
                ("odd-extension", hermitian(17, 8)),
                ("longer", hermitian(32, 8)),
                ("improved", json!({"family": "hermitian", "q": 16, "distance": 65})),
                ("local", with(hermitian(16, 8), "y_degree", 15)),
            ],
        },
        Family {
            name: "dual",
            at_rate: |rate| dual(hermitian(16, 16 - rate)),
            positions: Some("points"),
            has_encodings: false,
            modulus: "0x11b",
            others: vec![
                ("odd-extension", dual(hermitian(17, 8))),
                ("longer", dual(hermitian(32, 8))),
                ("two-point", dual(ag_code(256, "y^16 + y = x^17", 2164, 3))),
            ],
        },
        Family {
            name: "norm-trace",
            at_rate: |rate| norm_trace(5, 3, rate),
            positions: Some("points"),
            has_encodings: true,
            modulus: "z^3 + z + 1",
            others: vec![("binary", norm_trace(2, 6, 8)), ("longer", norm_trace(8, 3, 8))],
        },
        Family {
            name: "cab",
            at_rate: |rate| cab_code(4096, "y^2 + y = x^3 + x", 256 * rate),
            positions: Some("points"),
            has_encodings: true,
            modulus: "0x1009",
            others: vec![
                ("no-cosets", cab_code(4096, "y^2 + x*y = x^3 + 1", 2048)),
                ("prime", cab_code(4093, elliptic, 2048)),
                ("odd-extension", cab_code(3125, elliptic, 1536)),
                ("longer", with(cab_code(65536, supersingular, 20480), "n", 40960)),
            ],
        },
        Family {
            name: "grs",
            at_rate: |rate| on_the_line("grs", 4096, 4096, rate),
            positions: Some("evaluation_points"),
            has_encodings: true,
            modulus: "0x1009",
            others: other_lines("grs"),
        },
        Family {
            name: "rs",
            at_rate: |rate| on_the_line("reed_solomon", 4096, 4095, rate),
            positions: None,
            has_encodings: false,
            modulus: "0x1009",
            others: other_lines("reed_solomon"),
        },
        Family {
            name: "binary-goppa",
            at_rate: |rate| goppa_code(4096, 4080, checks(4080, 12, rate)),
            positions: Some("support"),
            has_encodings: false,
            modulus: "0x1009",
            others: vec![
                ("larger-field", goppa_code(65536, 4080, checks(4080, 16, 8))),
                ("longer-at-one-distance", goppa_code(65536, 40800, checks(4080, 12, 8))),
            ],
        },
        Family {
            name: "alternant",
            at_rate: |rate| alternant(4096, 4096, checks(4096, 12, rate)),
            positions: Some("evaluation_points"),
            has_encodings: false,
            modulus: "0x1009",
            others: vec![
                ("odd-extension", alternant(6561, 4096, checks(4096, 8, 8))),
                ("longer-at-one-distance", alternant(65536, 40960, checks(4096, 12, 8))),
            ],
        },
        Family {
            name: "bch",
            at_rate: |rate| bch(4096, 4095, checks(4095, 12, rate)),
            positions: None,
            has_encodings: false,
            modulus: "0x1053",
            others: vec![
                ("odd-extension", bch(6561, 4096, checks(4096, 11, 8))),
                ("quaternary", with(bch(4096, 4095, checks(4095, 9, 8)), "subfield", 4)),
                ("longer-at-one-distance", bch(65536, 40950, checks(4095, 12, 8))),
            ],
        },
        Family {
            name: "ag",
            at_rate: |rate| ag_code(256, "y^16 + y = x^17", 256 * rate as i32 + 116, 3),
            positions: Some("places"),
            has_encodings: false,
            modulus: "0x11b",
            others: vec![
                ("odd-extension", ag_code(289, "y^17 + y = x^18", 2588, 3)),
                ("longer", ag_code(1024, "y^32 + y = x^33", 16876, 3)),
            ],
        },
    ]
}

fn hermitian(q: usize, rate: usize) -> Value {
    json!({"family": "hermitian", "q": q, "k": q.pow(3) * rate / 16})
}

fn norm_trace(q: usize, r: u32, rate: usize) -> Value {
    json!({"family": "norm_trace", "q": q, "r": r, "k": q.pow(2 * r - 1) * rate / 16})
}

fn dual(spec: Value) -> Value {
    with(spec, "dual", true)
}

fn bch(field: u32, n: usize, t: usize) -> Value {
    json!({"family": "bch", "field": field, "n": n, "t": t})
}

fn on_the_line(family: &str, field: u32, n: usize, rate: usize) -> Value {
    json!({"family": family, "field": field, "n": n, "k": n * rate / 16})
}

fn other_lines(family: &str) -> Vec<(&'static str, Value)> {
    vec![
        ("prime", on_the_line(family, 4099, 4096, 8)),
        ("odd-extension", on_the_line(family, 6561, 4096, 8)),
        ("longer", on_the_line(family, 65536, 40960, 8)),
    ]
}

/// The checks over a field of this degree that leave a subfield subcode this rate.
fn checks(n: usize, degree: usize, rate: usize) -> usize {
    n * (16 - rate) / 16 / degree
}

/// With random multipliers, as the checks of the default ones are dependent over the prime field.
fn alternant(field: u32, n: usize, checks: usize) -> Value {
    let multipliers = random_symbols(n, field - 1, &mut random(0)).into_iter().map(|v| v + 1);
    json!({
        "family": "alternant", "field": field, "n": n, "grs_k": n - checks,
        "column_multipliers": multipliers.collect::<Vec<_>>(),
    })
}
