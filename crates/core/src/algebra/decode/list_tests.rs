//! The list decoders against the enumeration of all codewords, and the planner against the papers.

use std::time::{Duration, Instant};

use rand::Rng;

use super::*;
use crate::algebra::code::Code;
use crate::algebra::code::Construction;
use crate::algebra::code::johnson_radius;
use crate::algebra::code::systematic::tests::{alternant, goppa};
use crate::algebra::code::tests::{ag, build, cab, grs, hermitian, list_test_codes, random_words};
use crate::algebra::curve::multiples_within;
use crate::algebra::testing::{TestRng, random_positions, rng};
use crate::algebra::{ErrorKind, Work};

pub(super) fn options(algorithm: Algorithm, radius: usize) -> DecoderOptions {
    DecoderOptions { algorithm: Some(algorithm), radius: Some(radius), ..DecoderOptions::default() }
}

pub(super) fn with_parameters(
    options: DecoderOptions,
    s: usize,
    list_size: usize,
) -> DecoderOptions {
    DecoderOptions { multiplicity: Some(s), list_size: Some(list_size), ..options }
}

pub(super) fn all_codewords(code: &Code<u8>) -> Vec<u8> {
    let (k, alphabet) = (code.parameters.k as u32, code.parameters.alphabet);
    let digits = |index: u64| (0..k).map(move |i| (index / alphabet.pow(i) % alphabet) as u8);
    let messages: Vec<u8> = (0..alphabet.pow(k)).flat_map(digits).collect();
    let mut codewords = vec![0; messages.len() / k as usize * code.parameters.n];
    code.encode(&messages, &mut codewords, None, &Work::unlimited()).unwrap();
    codewords
}

/// A word `errors` from one codeword, which leans towards some of its nearest neighbours.
pub(super) fn planted(codewords: &[u8], n: usize, errors: usize, rng: &mut TestRng) -> Vec<u8> {
    let sent = &codewords[rng.random_range(0..codewords.len() / n) * n..][..n];
    let mut neighbours: Vec<&[u8]> = codewords.chunks(n).filter(|&other| other != sent).collect();
    neighbours.sort_by_cached_key(|other| hamming_distance(other, sent));
    let rivals = rng.random_range(1..3.min(neighbours.len() + 1));
    let mut word = sent.to_vec();
    for i in 0..errors {
        let rival = neighbours[i % rivals];
        let open: Vec<usize> =
            (0..n).filter(|&j| word[j] == sent[j] && rival[j] != sent[j]).collect();
        if !open.is_empty() {
            let position = open[rng.random_range(0..open.len())];
            word[position] = rival[position];
        }
    }
    word
}

pub(super) fn corrupted(code: &Code<u8>, errors: usize, rng: &mut TestRng) -> [Vec<u8>; 2] {
    let sent = random_words(code, 1, rng).1;
    let mut word = sent.clone();
    for position in random_positions(sent.len(), errors, rng) {
        word[position] =
            code.field.add(word[position], rng.random_range(1..code.parameters.alphabet) as u8);
    }
    [sent, word]
}

pub(super) fn decode(
    code: &Code<u8>,
    options: &DecoderOptions,
    erasures: &[usize],
    word: &[u8],
) -> (Plan, Vec<(usize, Vec<u8>)>) {
    let work = Work::unlimited();
    let decoded =
        Decoder::new(code, options).decode(Received::hard(word, erasures), &work).unwrap();
    let mut found: Vec<_> =
        decoded.candidates(0).map(|found| (found.distance, found.codeword.to_vec())).collect();
    found.sort();
    (decoded.plan, found)
}

fn formulations(code: &Code<u8>) -> &'static [Formulation] {
    &Formulation::ALL[..if code.evaluation.ring().rank() == 1 { 2 } else { 1 }]
}

/// Checks both promises on one planted word, and returns how many codewords are within the radius.
pub(super) fn check_against_enumeration(
    code: &Code<u8>,
    codewords: &[u8],
    solver: Solver,
    [radius, errors]: [usize; 2],
    erasures: &[usize],
    rng: &mut TestRng,
) -> usize {
    let n = code.parameters.n;
    let word = planted(codewords, n, errors, rng);
    let distance = |codeword: &[u8]| {
        (0..n).filter(|j| codeword[*j] != word[*j] && !erasures.contains(j)).count()
    };
    let mut within: Vec<_> =
        codewords.chunks(n).map(|codeword| (distance(codeword), codeword.to_vec())).collect();
    within.retain(|(distance, _)| *distance <= radius);
    within.sort();
    let closest = &within[..within.partition_point(|(distance, _)| *distance == within[0].0)];
    let promises = [
        (Algorithm::GuruswamiSudan, Guarantee::Complete, &within[..]),
        (Algorithm::MultiTrial, Guarantee::Closest, closest),
    ];
    for (algorithm, guarantee, expected) in promises {
        for &formulation in formulations(code) {
            let options = DecoderOptions {
                solver: Some(solver),
                formulation: Some(formulation),
                root_finder: Some(RootFinder::ALL[rng.random_range(0..3)]),
                ..options(algorithm, radius)
            };
            let (plan, found) = decode(code, &options, erasures, &word);
            assert_eq!(
                (plan.guarantee, plan.solver, &found[..]),
                (guarantee, Some(solver), expected),
                "{options:?} on {:?}",
                code.spec
            );
        }
    }
    within.len()
}

#[test]
fn every_solver_lists_exactly_the_codewords_within_the_radius() {
    let (work, rng) = (Work::unlimited(), &mut rng(5));
    let mut long_lists = 0;
    for code in list_test_codes() {
        let (n, codewords) = (code.parameters.n, all_codewords(&code));
        for (i, solver) in Solver::ALL.into_iter().enumerate() {
            let erasures = random_positions(n, i % 3, rng);
            let has_small_module = |&radius: &usize| {
                let plan =
                    plan(&code, &options(Algorithm::GuruswamiSudan, radius), &erasures, &work);
                plan.is_ok_and(|plan| plan.multiplicity <= Some(3) && plan.list_size <= Some(5))
            };
            if let Some(radius) = (0..n).rev().find(has_small_module) {
                let errors = radius.saturating_sub(i % 2 * 2);
                let listed = check_against_enumeration(
                    &code,
                    &codewords,
                    solver,
                    [radius, errors],
                    &erasures,
                    rng,
                );
                long_lists += usize::from(listed > 1);
            }
        }
    }
    assert!(long_lists >= 15, "only {long_lists} words had two codewords near");
}

#[test]
fn subfield_codes_are_listed_beyond_the_reach_of_the_enclosing_code() {
    let rng = &mut rng(4);
    for (spec, radius) in [(goppa(16, "x^3 + x + 1", None), 4), (alternant(9, 9, 5), 3)] {
        let code = build::<u8>(&spec);
        let degree = code.evaluation.ring().divisor_degree();
        assert!(radius > johnson_radius(code.parameters.n, degree));
        let codewords = all_codewords(&code);
        for solver in Solver::ALL {
            check_against_enumeration(&code, &codewords, solver, [radius, radius], &[], rng);
        }
    }
}

#[test]
fn reencoded_words_decode_with_every_solver() {
    let rng = &mut rng(6);
    for (spec, radius) in [
        (grs(32, 32, 13), 11),
        (hermitian(3, 14, None), 6),
        (cab(43, "y^2 = x^3 - x", 20, None), 12),
    ] {
        let code = build(&spec);
        for solver in Solver::ALL {
            let [sent, word] = corrupted(&code, radius, rng);
            let options = DecoderOptions {
                solver: Some(solver),
                multiplicity: Some(5),
                ..options(Algorithm::GuruswamiSudan, radius)
            };
            let (plan, found) = decode(&code, &options, &[], &word);
            assert!(
                plan.guarantee == Guarantee::Complete && found.contains(&(radius, sent)),
                "{plan:?} on {spec:?}"
            );
        }
    }
}

#[test]
fn extreme_codes_and_parameters_decode_a_codeword() {
    let rng = &mut rng(7);
    for spec in [
        grs(7, 1, 1),
        grs(5, 5, 5),
        grs(8, 8, 7),
        grs(8, 8, 1),
        hermitian(2, 0, None),
        hermitian(2, 5, None),
    ] {
        let code = build(&spec);
        for algorithm in [Algorithm::GuruswamiSudan, Algorithm::MultiTrial, Algorithm::Power] {
            for (solver, (s, list_size)) in Solver::ALL
                .into_iter()
                .flat_map(|solver| [(1, 1), (3, 1), (2, 9)].map(|pair| (solver, pair)))
            {
                for &formulation in formulations(&code) {
                    let [sent, word] = corrupted(&code, 0, rng);
                    let options = DecoderOptions {
                        solver: Some(solver),
                        formulation: Some(formulation),
                        ..with_parameters(options(algorithm, 0), s, list_size)
                    };
                    assert_eq!(
                        decode(&code, &options, &[], &word).1,
                        [(0, sent)],
                        "{options:?} on {spec:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn power_decoding_reaches_the_published_radii_and_stops_there() {
    let rng = &mut rng(8);
    let cases = [
        (grs(64, 64, 10), 1, 3, 33),
        (grs(32, 32, 9), 2, 3, 13),
        (hermitian(4, 15, None), 1, 2, 27),
        (hermitian(4, 15, None), 2, 4, 29),
        (cab(16, "y^2 + y = x^3 + x^2", 4, Some(23)), 2, 3, 11),
    ];
    for (spec, s, list_size, radius) in cases {
        let code = build(&spec);
        let given = DecoderOptions {
            radius: None,
            ..with_parameters(options(Algorithm::Power, 0), s, list_size)
        };
        let planned = plan(&code, &given, &[], &Work::unlimited()).unwrap();
        assert_eq!((planned.radius, planned.guarantee), (radius, Guarantee::Partial), "{spec:?}");
        let (mut at_radius, mut trials) = (0, 0);
        for solver in Solver::ALL {
            for &formulation in formulations(&code) {
                let options = DecoderOptions {
                    radius: Some(radius + 2),
                    solver: Some(solver),
                    formulation: Some(formulation),
                    ..given.clone()
                };
                let mut successes = |errors: usize| {
                    let words = (0..2).map(|_| corrupted(&code, errors, rng));
                    words
                        .filter(|[sent, word]| {
                            decode(&code, &options, &[], word).1 == [(errors, sent.clone())]
                        })
                        .count()
                };
                let counts = [radius / 3, radius - 1, radius, radius + 2].map(&mut successes);
                assert!(matches!(counts, [2, 2, _, 0]), "{counts:?} for {options:?} on {spec:?}");
                (at_radius, trials) = (at_radius + counts[2], trials + 2);
            }
        }
        // At the radius itself, a word fails with a chance of about one in the field's size.
        assert!(4 * at_radius >= 3 * trials, "{at_radius} of {trials} on {spec:?}");
    }
}

#[test]
fn the_parameters_are_the_least_that_the_count_allows() {
    let work = Work::unlimited();
    let specs = [
        grs(64, 60, 13),
        grs(32, 30, 26),
        grs(16, 11, 1),
        hermitian(4, 8, None),
        hermitian(4, 37, None),
        hermitian(5, 3, None),
        hermitian(3, 0, None),
    ];
    for code in specs.iter().map(build::<u8>) {
        let (n, ring) = (code.parameters.n, code.evaluation.ring());
        let orders = ring.orders(code.cx(&work), 0);
        let dimension = |order: i64| {
            orders.iter().map(|&own| multiples_within(own, order, orders.len())).sum::<usize>()
        };
        for radius in 0..n {
            let unknowns = |s: usize, len: usize| {
                (0..=len)
                    .map(|t| {
                        dimension(
                            (s * (n - radius)) as i64 - 1 - (t * ring.divisor_degree()) as i64,
                        )
                    })
                    .sum::<usize>()
            };
            let pairs = (1..=24).flat_map(|list_size| (1..=list_size).map(move |s| (s, list_size)));
            let least =
                pairs.clone().find(|&(s, list_size)| unknowns(s, list_size) > n * s * (s + 1) / 2);
            let planned = plan(&code, &options(Algorithm::GuruswamiSudan, radius), &[], &work).ok();
            let planned = planned.and_then(|plan| plan.multiplicity.zip(plan.list_size));
            assert_eq!(
                planned.filter(|&(_, list_size)| list_size <= 24),
                least,
                "radius {radius} of {:?}",
                code.spec
            );
            assert_eq!(planned.is_some(), (n - radius).pow(2) > n * ring.divisor_degree());
        }
    }
}

#[test]
fn nielsens_parameters_are_reproduced() {
    let cases = [
        (251, 250, 70, 97, 1, 2),
        (251, 250, 70, 105, 2, 4),
        (251, 250, 70, 118, 47, 89),
        (251, 250, 40, 151, 116, 293),
        (4096, 2480, 1489, 558, 217, 280),
        (4096, 2480, 1489, 559, 831793, 1073840),
    ];
    for (order, n, k, radius, s, list_size) in cases {
        let planned = plan(
            &build::<u16>(&grs(order, n, k)),
            &options(Algorithm::GuruswamiSudan, radius),
            &[],
            &Work::unlimited(),
        )
        .unwrap();
        assert_eq!((planned.multiplicity, planned.list_size), (Some(s), Some(list_size)));
    }
}

#[test]
fn given_parameters_are_kept_and_set_the_default_radius() {
    let code = build::<u8>(&grs(251, 250, 70));
    let planned = |radius, multiplicity, list_size| {
        let options =
            DecoderOptions { radius, multiplicity, list_size, ..DecoderOptions::default() };
        let plan = plan(&code, &options, &[], &Work::unlimited()).unwrap();
        (plan.radius, plan.multiplicity.unwrap(), plan.list_size.unwrap(), plan.guarantee)
    };
    assert_eq!(planned(None, Some(2), Some(3)), (104, 2, 3, Guarantee::Complete));
    assert_eq!(planned(None, Some(1), None), (97, 1, 2, Guarantee::Complete));
    assert_eq!(planned(Some(97), None, Some(9)), (97, 1, 9, Guarantee::Complete));
    assert_eq!(planned(Some(110), Some(2), None), (110, 2, 4, Guarantee::Partial));
    assert_eq!(planned(Some(110), None, Some(3)), (110, 2, 3, Guarantee::Partial));
}

#[test]
fn a_refusal_names_a_radius_that_is_served() {
    let code = build::<u8>(&grs(251, 250, 70));
    let decoder = |options: &DecoderOptions| {
        Decoder::new(&code, options)
            .plan(&[], &Work::unlimited().with_deadline(Instant::now() + Duration::from_secs(60)))
            .map(|_| ())
    };
    let slow = |radius| DecoderOptions {
        solver: Some(Solver::LinearAlgebra),
        ..options(Algorithm::GuruswamiSudan, radius)
    };
    for (radius, kind) in [
        (118, ErrorKind::TooExpensive),
        (119, ErrorKind::RadiusOutOfReach),
        (usize::MAX, ErrorKind::RadiusOutOfReach),
    ] {
        let refusal = decoder(&slow(radius)).unwrap_err();
        let (_, rest) = refusal.detail.split_once("would be served is ").unwrap();
        let served: usize = rest[..3].parse().unwrap();
        assert!(
            refusal.kind == kind
                && decoder(&slow(served)).is_ok()
                && decoder(&slow(served + 1)).is_err(),
            "{refusal:?}"
        );
    }
    let vast = with_parameters(
        options(Algorithm::GuruswamiSudan, 3),
        u32::MAX as usize,
        u32::MAX as usize,
    );
    for algorithm in [Algorithm::GuruswamiSudan, Algorithm::MultiTrial, Algorithm::Power] {
        assert_eq!(
            decoder(&DecoderOptions { algorithm: Some(algorithm), ..vast.clone() })
                .unwrap_err()
                .kind,
            ErrorKind::TooExpensive
        );
    }
}

#[test]
fn a_refusal_on_every_place_names_a_radius_that_both_shorter_codes_serve() {
    let work = Work::unlimited();
    let code = build::<u8>(&ag(7, "y^2 = x^3 + 3", &[("(x)", 1)]));
    assert!(matches!(code.construction, Construction::PoleAmongPositions { .. }));
    for algorithm in [Algorithm::Unique, Algorithm::GuruswamiSudan, Algorithm::Power] {
        let planned = |radius| plan(&code, &options(algorithm, radius), &[], &work);
        let detail = planned(12).unwrap_err().detail;
        let served = detail.split_once("would be served is ").unwrap().1[..1].parse().unwrap();
        assert!(planned(served).is_ok() && planned(served + 1).is_err(), "{detail}");
    }
}

#[test]
fn multi_trial_refines_through_many_multiplicities_and_stops_at_the_closest() {
    let rng = &mut rng(9);
    for (spec, radius) in [(grs(32, 32, 5), 20), (hermitian(3, 4, None), 15), (grs(64, 64, 21), 27)]
    {
        let code = build(&spec);
        let options = DecoderOptions {
            solver: Some(Solver::InterpolationBasis),
            ..options(Algorithm::MultiTrial, radius)
        };
        for errors in (0..=radius).rev().take(6).chain([0]) {
            let [_, word] = corrupted(&code, errors, rng);
            let listing =
                DecoderOptions { algorithm: Some(Algorithm::GuruswamiSudan), ..options.clone() };
            let (_, mut closest) = decode(&code, &listing, &[], &word);
            let least = closest[0].0;
            closest.retain(|(distance, _)| *distance == least);
            let (plan, found) = decode(&code, &options, &[], &word);
            assert!(plan.multiplicity >= Some(3) && found == closest, "{plan:?} on {spec:?}");
        }
    }
}

#[test]
fn the_context_keeps_and_counts_what_decoders_precompute() {
    let (code, rng) = (build::<u8>(&grs(32, 32, 13)), &mut rng(10));
    let listing = |s| DecoderOptions {
        solver: Some(Solver::InterpolationBasis),
        ..with_parameters(options(Algorithm::GuruswamiSudan, 8), s, s + 1)
    };
    let cases = [
        (listing(1), "local_series"),
        (listing(1), "root_series"),
        (listing(5), "reencoding"),
        (DecoderOptions { solver: Some(Solver::Alekhnovich), ..listing(2) }, "vanishing_bases"),
        (
            DecoderOptions { root_finder: Some(RootFinder::HighDegreePlace), ..listing(1) },
            "high_degree_place",
        ),
    ];
    let before = code.context_parts();
    for (options, name) in cases {
        let mut parts_after_a_word = || {
            let [sent, word] = corrupted(&code, 8, rng);
            assert_eq!(decode(&code, &options, &[], &word).1, [(8, sent)]);
            code.context_parts()
        };
        let parts = parts_after_a_word();
        assert!(
            parts.iter().any(|part| part.0 == name) && before.iter().all(|part| part.0 != name)
        );
        assert_eq!(parts_after_a_word(), parts, "{name}");
    }
}

#[test]
fn options_that_do_not_apply_are_refused_by_name() {
    let code = build::<u8>(&hermitian(3, 6, None));
    let unfit = [
        (
            DecoderOptions {
                formulation: Some(Formulation::Syndrome),
                ..options(Algorithm::GuruswamiSudan, 3)
            },
            "/formulation",
        ),
        (
            DecoderOptions {
                root_finder: Some(RootFinder::PowerSeries),
                ..options(Algorithm::Power, 3)
            },
            "/root_finder",
        ),
        (DecoderOptions { solver: Some(Solver::Gjv), ..options(Algorithm::Unique, 3) }, "/solver"),
        (with_parameters(options(Algorithm::Power, 3), 0, 2), "/multiplicity"),
    ];
    for (options, pointer) in unfit {
        let refusal = plan(&code, &options, &[], &Work::unlimited()).unwrap_err();
        assert_eq!(
            (refusal.kind, refusal.pointer.as_deref()),
            (ErrorKind::UnsupportedOption, Some(pointer))
        );
    }
}
