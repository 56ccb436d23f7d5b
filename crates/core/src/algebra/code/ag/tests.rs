//! The family against `cab` where both apply, and its decoders on divisors that only it allows.

use std::collections::HashSet;

use super::*;
use crate::algebra::code::tests::{build, cab, random_words};
use crate::algebra::code::{Construction, Parameters};
use crate::algebra::curve::Site;
use crate::algebra::decode::{Algorithm, Decoder, DecoderOptions, Received};
use crate::algebra::matrix::Matrix;
use crate::algebra::roots::RootFinder;
use crate::algebra::testing::{random_positions, rng};
use crate::algebra::{ErrorKind, Work};

const ELLIPTIC: &str = "y^2 = x^3 + 3";
const QUARTIC_PLACE: &str = "(x^2 + 1, y^2 + x - 3)";
const SUZUKI: &str = "y^8 + y = x^10 + x^3";
const KLEIN: &str = "x^3*y + y^3 + x";

pub fn ag(order: u64, equation: &str, divisor: &[(&str, i64)]) -> CodeSpec {
    CodeSpec::Ag(AgSpec {
        field: FieldSpec { order, modulus: None },
        equation: equation.into(),
        divisor: divisor.iter().map(|&(label, m)| (label.into(), m)).collect(),
        places: None,
    })
}

fn at_places(mut spec: CodeSpec, labels: &[&str]) -> CodeSpec {
    if let CodeSpec::Ag(spec) = &mut spec {
        spec.places = Some(labels.iter().map(|&label| label.into()).collect());
    }
    spec
}

/// Codes with few enough codewords to enumerate. The last holds every rational place.
pub fn small_specs() -> [CodeSpec; 3] {
    [
        ag(8, KLEIN, &[("[0,0]", 8), ("inf#0", -3)]),
        ag(11, "y^2 = x^2*(x^3 + x + 1)", &[("[0,0]#0", 1), ("[0,0]#1", 2)]),
        ag(7, ELLIPTIC, &[(QUARTIC_PLACE, 1)]),
    ]
}

#[test]
fn one_point_codes_are_those_of_cab() {
    let work = Work::unlimited();
    let curves = [(16, "y^4 + y = x^5"), (8, "y^4 + y^2 + y = x^7"), (13, "x^2 = y^5 + y + 1")];
    for (order, equation) in curves {
        for m in [1, 5, 11, 30, 70, 1000] {
            let general = build::<u8>(&ag(order, equation, &[("inf", m.into())]));
            let one_point = build::<u8>(&cab(order, equation, m, None));
            assert_eq!(general.parameters, one_point.parameters);
            let mut expected = one_point.generator_matrix(&work);
            expected.row_reduce(general.cx(&work));
            assert_eq!(general.generator_matrix(&work), expected, "{equation}, m = {m}");
        }
    }
}

/// `period`·(inf − [0,0]) is principal, so each row's divisors give one code up to column multipliers.
#[test]
fn equivalent_two_point_divisors_have_one_bound() {
    for (order, equation, period, [at_infinity, at_origin], bound) in [
        (8, SUZUKI, 13, [64, -2], 6),
        (16, "y^4 + y = x^5", 5, [60, -2], 7),
        (16, "y^4 + y = x^5", 5, [55, 0], 8),
    ] {
        let spec = |shift: i64| {
            let moved = shift * period;
            ag(order, equation, &[("inf", at_infinity - moved), ("[0,0]", at_origin + moved)])
        };
        let code = build::<u8>(&spec(1));
        assert_eq!(code.parameters.distance_bound, bound, "{equation}");
        let labels: Vec<String> =
            code.construction.places().unwrap().iter().map(Place::to_string).collect();
        let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
        for shift in [0, 4] {
            let other = build::<u8>(&at_places(spec(shift), &labels));
            assert_eq!(other.parameters, code.parameters, "{equation}, shifted by {shift}");
        }
    }
}

#[test]
fn equal_bounds_go_to_the_place_of_least_pole_order() {
    let code = build::<u8>(&ag(31, "y^2 = x^7 + 1", &[("[0,1]", 9), ("inf", 1)]));
    assert_eq!((code.parameters.genus, code.evaluation.ring().rank()), (Some(3), 2));
}

/// Leaving one place out frees P∞, and must only puncture the code.
#[test]
fn a_code_on_every_place_punctures_to_the_codes_on_fewer() {
    let work = Work::unlimited();
    for m in 0..5 {
        let spec = ag(7, ELLIPTIC, &[(QUARTIC_PLACE, m)]);
        let whole = build::<u8>(&spec);
        assert_eq!((whole.parameters.n, whole.parameters.k as i64), (13, (4 * m).clamp(1, 13)));
        let labels: Vec<String> =
            whole.construction.places().unwrap()[1..].iter().map(Place::to_string).collect();
        let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
        let shorter = build::<u8>(&at_places(spec, &labels));
        assert!(matches!(whole.construction, Construction::PoleAmongPositions { .. }));
        assert!(matches!(shorter.construction, Construction::DivisorEvaluation { .. }));
        let generator = whole.generator_matrix(&work);
        let mut punctured = Matrix::from_rows(12, generator.rows().map(|row| &row[1..]));
        punctured.row_reduce(whole.cx(&work));
        assert_eq!(punctured, shorter.generator_matrix(&work));
    }
}

#[test]
fn errors_and_erasures_are_corrected_to_half_the_distance() {
    let (work, rng) = (Work::unlimited(), &mut rng(1));
    let specs = [
        ag(16, "y^4 + y = x^5", &[("inf", 10), ("[0,0]", 5)]),
        ag(16, "y^4 + y = x^5", &[("[1,2]", 40), ("[0,1]", -9), ("inf", 3)]),
        ag(8, SUZUKI, &[("[0,0]", 20), ("inf", 6)]),
        ag(8, SUZUKI, &[("inf", 64), ("[0,0]", -2)]),
        ag(16, "(y^4 + y)*(x^3 + 1) = x^4", &[("[0,0]", 15)]),
        ag(31, "y^2 = x^6 + x + 1", &[("inf#1", 3), ("[0,30]", 2)]),
        ag(7, "x*y = 1", &[("(x^2 + 1)", 1)]),
        ag(7, ELLIPTIC, &[]),
        ag(7, ELLIPTIC, &[(QUARTIC_PLACE, 3)]),
        ag(7, ELLIPTIC, &[(QUARTIC_PLACE, 9)]),
        // One rational place in all.
        ag(2, "y^2 + y = x^3 + x + 1", &[("(x)", 1)]),
    ];
    for spec in specs.iter().chain(&small_specs()) {
        let code = build::<u8>(spec);
        let Parameters { n, k, distance_bound, designed_distance, .. } = code.parameters;
        assert!(distance_bound >= designed_distance, "{spec:?}");
        for trial in 0..24 {
            let erased = (distance_bound - 1) * (trial % 3) / 2;
            let errors = (distance_bound - 1 - erased) / 2;
            let mut hit = random_positions(n, erased + errors, rng);
            hit.rotate_right(trial % 2 * erased);
            let (message, mut word) = random_words(&code, 1, rng);
            for &position in &hit {
                word[position] = code.field.add(word[position], code.field.random_nonzero(rng));
            }
            let decoder = Decoder::new(&code, &DecoderOptions::default());
            let decoded = decoder.decode(Received::hard(&word, &hit[..erased]), &work).unwrap();
            let found: Vec<_> = decoded.candidates(0).map(|c| (c.message, c.distance)).collect();
            assert_eq!(found, [(&message[..], errors)], "{spec:?}");
        }
        let too_many = random_positions(n, n + 1 - k, rng);
        let refusal = Decoder::new(&code, &DecoderOptions::default()).plan(&too_many, &work);
        assert_eq!(refusal.err().unwrap().kind, ErrorKind::TooManyErasures);
    }
}

#[test]
fn given_parameters_set_the_radius_on_every_place_too() {
    let (code, work) = (build::<u8>(&ag(7, "y^2 = x^3 + 3", &[("(x)", 1)])), Work::unlimited());
    let options = DecoderOptions {
        algorithm: Some(Algorithm::GuruswamiSudan),
        multiplicity: Some(4),
        list_size: Some(10),
        ..DecoderOptions::default()
    };
    let plan = Decoder::new(&code, &options).plan(&[], &work).unwrap();
    assert_eq!((code.parameters.unique_radius(), plan.radius), (5, 7));
}

#[test]
fn roots_are_found_in_the_coordinates_of_the_equation() {
    let work = Work::unlimited();
    let cases = [
        (ag(8, KLEIN, &[("inf#0", 4), ("inf#1", 4)]), "(T - x)*(T - y)*(T - x^9)"),
        (ag(7, "y^3 + 3 = x^2", &[("inf", 2), ("[2,1]", 1)]), "(T - y)*(T - x)"),
    ];
    for ((spec, polynomial), axes) in cases.into_iter().zip([&[0, 1][..], &[1]]) {
        let code = build::<u8>(&spec);
        let coordinate = |&axis: &usize| {
            let value = |place: &Place<u8>| match place.site {
                Site::Affine(x, y) => [x, y][axis],
                Site::Infinity => unreachable!("it is in the divisor"),
            };
            code.construction.places().unwrap().iter().map(value).collect::<Vec<u8>>()
        };
        let expected: HashSet<_> = axes.iter().map(coordinate).collect();
        for &finder in RootFinder::ALL.iter() {
            let roots = code.roots(polynomial, finder, &work).unwrap();
            assert_eq!(
                roots.into_iter().map(|root| root.codeword).collect::<HashSet<_>>(),
                expected
            );
        }
    }
    // 1/x has its poles at the place of degree 2, and is 0 at P∞.
    let code = build::<u8>(&ag(7, ELLIPTIC, &[("(x)", 1)]));
    let roots = code.roots("x*T - x - 1", RootFinder::default(), &work).unwrap();
    assert_eq!((roots.len(), roots[0].codeword[0], roots[0].codeword[12]), (1, 2, 1));
}

#[test]
fn spellings_of_one_code_have_one_spec() {
    let plain = build::<u8>(&ag(7, ELLIPTIC, &[("inf", 2), (QUARTIC_PLACE, 1)]));
    let terms = [("(2x^2 + 2)", 1), (" INF#0", 5), ("[1, 2]", 0), ("∞", -3)];
    let mut labels: Vec<String> =
        plain.construction.places().unwrap().iter().map(Place::to_string).collect();
    labels[0] = "(x - 1, y - 2)".into();
    let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
    let other = build::<u8>(&at_places(ag(7, "2x³ + 6 = 2y²", &terms), &labels));
    let expected = ag(7, "y^2 + 6*x^3 + 4", &[("inf", 2), ("(x^2 + 1, y^2 + x + 4)", 1)]);
    assert_eq!([plain.spec, other.spec], [expected.clone(), expected]);
}

#[test]
fn refusals_point_at_the_field_at_fault() {
    let on = |labels| at_places(ag(7, ELLIPTIC, &[("inf", 3)]), labels);
    let cases = [
        (on(&["[1,2]", "inf"]), "/places/1", "in the divisor too"),
        (on(&["[1,2]", "[2,2]", "[1, 2]"]), "/places/2", "positions 0 and 2"),
        (on(&[QUARTIC_PLACE]), "/places/0", "degree 4"),
        (on(&[]), "/places", "length would be 0"),
        (ag(7, ELLIPTIC, &[("inf", 1), ("[0,0]", 1)]), "/divisor/1/place", "not on the curve"),
        (ag(7, ELLIPTIC, &[("inf", i64::MIN)]), "/divisor/0/multiplicity", "smaller"),
        (ag(7, ELLIPTIC, &[("inf", -1)]), "/divisor", "k would be 0"),
        (ag(7, ELLIPTIC, &[("inf", 1), ("[1,2]", -1)]), "/divisor", "k would be 0"),
        (ag(2, "y^2 + y = x^3 + x + 1", &[("inf", 2)]), "/divisor", "length 0"),
    ];
    for (spec, pointer, cause) in cases {
        let error = Code::<u8>::build(&spec, &Work::unlimited()).err().unwrap();
        assert_eq!((error.kind, error.pointer.as_deref()), (ErrorKind::InvalidSpec, Some(pointer)));
        assert!(error.detail.contains(cause), "{}", error.detail);
    }
}
