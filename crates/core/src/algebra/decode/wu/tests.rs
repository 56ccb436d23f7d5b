//! Wu's decoder against the enumeration of all codewords, and its parameters against Nielsen's.

use rand::Rng;

use crate::algebra::code::CodeSpec;
use crate::algebra::code::systematic::tests::{alternant, goppa, reed_solomon};
use crate::algebra::code::tests::{ag, build, grs, hermitian, scattered};
use crate::algebra::decode::list_tests::{
    all_codewords, corrupted, decode, options, planted, with_parameters,
};
use crate::algebra::decode::*;
use crate::algebra::testing::{random_positions, rng};
use crate::algebra::{ErrorKind, Result, Work};

/// Like his, it has degree 14 and no root in GF(128).
const NIELSENS_GOPPA: &str = "x^14 + x^5 + 1";

fn planned(spec: &CodeSpec, options: &DecoderOptions) -> Result<Plan> {
    plan(&build::<u16>(spec), options, &[], &Work::unlimited())
}

#[test]
fn every_solver_and_root_finder_lists_exactly_the_codewords_within_the_radius() {
    let (work, rng) = (Work::unlimited(), &mut rng(9));
    let specs = [
        grs(7, 7, 2),
        grs(11, 11, 1),
        grs(8, 8, 4),
        grs(16, 16, 3),
        scattered::<u8>(grs(27, 20, 2), 20, rng),
        reed_solomon(13, 12, 3, 2),
        ag(11, "y = x^2", &[("inf", 3), ("[0,0]", -1)]),
        ag(9, "y = x^2", &[("[0,0]", 1)]),
        alternant(16, 16, 13),
        goppa(16, "x^2 + x", None),
        goppa(32, "x^5 + x^2 + z", None),
        goppa(32, "x^4 + z*x + 1", Some(28)),
    ];
    let mut long_lists = 0;
    for code in specs.iter().map(build::<u8>) {
        let (n, codewords) = (code.parameters.n, all_codewords(&code));
        for trial in 0..42 {
            let erasures = random_positions(n, [0, 0, 1, 0, 2][trial % 5], rng);
            let is_small = |&radius: &usize| {
                plan(&code, &options(Algorithm::Wu, radius), &erasures, &work)
                    .is_ok_and(|plan| plan.list_size <= Some(10))
            };
            let radius = (0..n).rev().find(is_small).unwrap().saturating_sub(trial % 11 / 9);
            let word = planted(&codewords, n, radius.saturating_sub(rng.random_range(0..3)), rng);
            let distance = |codeword: &[u8]| {
                (0..n).filter(|j| codeword[*j] != word[*j] && !erasures.contains(j)).count()
            };
            let mut within: Vec<_> = codewords
                .chunks(n)
                .map(|codeword| (distance(codeword), codeword.to_vec()))
                .collect();
            within.retain(|(distance, _)| *distance <= radius);
            within.sort();
            long_lists += usize::from(within.len() > 1);
            let named = DecoderOptions {
                solver: (trial < 28).then(|| Solver::ALL[trial % 7]),
                root_finder: (trial < 12).then(|| RootFinder::ALL[trial % 3]),
                formulation: Some(Formulation::ALL[trial % 2]),
                ..options(Algorithm::Wu, radius)
            };
            let (plan, found) = decode(&code, &named, &erasures, &word);
            assert_eq!(
                (plan.guarantee, found),
                (Guarantee::Complete, within),
                "{:?} {plan:?} {erasures:?}",
                code.spec
            );
        }
    }
    assert!(long_lists > 50, "{long_lists}");
}

#[test]
fn the_parameters_are_nielsens() {
    for (spec, radius, parameters) in [
        (grs(251, 250, 70), 105, [2, 4]),
        (grs(4096, 2480, 1489), 558, [63, 280]),
        (grs(2048, 2047, 1800), 127, [3, 62]),
        (goppa(128, NIELSENS_GOPPA, None), 15, [1, 8]),
        (goppa(128, NIELSENS_GOPPA, None), 16, [1, 12]),
        (goppa(128, NIELSENS_GOPPA, None), 17, [7, 56]),
    ] {
        let plan = planned(&spec, &options(Algorithm::Wu, radius)).unwrap();
        assert_eq!([plan.multiplicity, plan.list_size], parameters.map(Some));
    }
}

#[test]
fn it_reaches_the_list_radius_and_no_further() {
    for spec in [
        grs(251, 250, 70),
        grs(16, 16, 1),
        grs(16, 16, 16),
        goppa(128, NIELSENS_GOPPA, None),
        goppa(64, "x^9 + 1", None),
        goppa(4, "x", None),
    ] {
        let radius = build::<u8>(&spec).parameters.list_radius;
        assert_eq!(
            planned(&spec, &options(Algorithm::Wu, radius)).unwrap().guarantee,
            Guarantee::Complete
        );
        assert_eq!(
            planned(&spec, &options(Algorithm::Wu, radius + 1)).unwrap_err().kind,
            ErrorKind::RadiusOutOfReach
        );
    }
    for algorithm in [Algorithm::Wu, Algorithm::Patterson] {
        assert_eq!(
            planned(&hermitian(4, 20, None), &options(algorithm, 1)).unwrap_err().kind,
            ErrorKind::UnsupportedOption
        );
    }
}

#[test]
fn given_parameters_set_the_radius_or_weaken_the_guarantee() {
    let (spec, wu) = (grs(251, 250, 70), options(Algorithm::Wu, 105));
    let unbounded = DecoderOptions { radius: None, ..wu.clone() };
    assert_eq!(planned(&spec, &with_parameters(unbounded, 2, 4)).unwrap().radius, 105);
    let (code, rng) = (build::<u8>(&spec), &mut rng(10));
    for (s, list_size, errors, guarantee) in [
        (2, 4, 105, Guarantee::Complete),
        (1, 2, 50, Guarantee::Partial),
        (3, 1, 50, Guarantee::Partial),
    ] {
        let [sent, word] = corrupted(&code, errors, rng);
        let (plan, found) = decode(&code, &with_parameters(wu.clone(), s, list_size), &[], &word);
        assert_eq!((plan.guarantee, found), (guarantee, vec![(errors, sent)]));
    }
    let most = u32::MAX as usize;
    assert!(planned(&spec, &with_parameters(wu, most, most)).unwrap().seconds > 1e9);
}

#[test]
fn the_planner_takes_it_at_high_rates() {
    let auto = DecoderOptions { radius: Some(127), ..DecoderOptions::default() };
    assert_eq!(planned(&grs(2048, 2047, 1800), &auto).unwrap().algorithm, Algorithm::Wu);
}
