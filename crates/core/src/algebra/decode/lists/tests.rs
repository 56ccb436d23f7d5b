//! Each route against the enumeration of all codewords.

use rand::Rng;

use super::*;
use crate::algebra::code::BchSize;
use crate::algebra::code::derived_tests::{bch, dual, improved, local, on_every_place, over};
use crate::algebra::code::systematic::tests::{alternant, goppa};
use crate::algebra::code::tests::{ag, build, grs, hermitian, list_test_codes, random_words};
use crate::algebra::decode::list_tests::all_codewords;
use crate::algebra::testing::{TestRng, random_positions, rng};

/// Codewords, each after its distance and the positions at which it is not listed.
type Found = Vec<(usize, Vec<u32>, Vec<u8>)>;

/// Lists that hold two codewords at about this share of the positions, and of which some are empty.
fn planted(code: &Code<u8>, both: f64, erased: usize, rng: &mut TestRng) -> Vec<Vec<u32>> {
    let (n, sent) = (code.parameters.n, random_words(code, 2, rng).1);
    let list = |at: usize| {
        let mut list = vec![u32::from(sent[at]), u32::from(sent[n + at])];
        if !rng.random_bool(both) {
            list.swap_remove(rng.random_range(0..2));
        }
        if rng.random_bool(0.1) {
            list[0] = rng.random_range(0..code.parameters.alphabet) as u32;
        }
        list.sort_unstable();
        list.dedup();
        list
    };
    let mut lists: Vec<_> = (0..n).map(list).collect();
    random_positions(n, erased, rng).into_iter().for_each(|at| lists[at].clear());
    lists
}

fn enumerated(codewords: &[u8], lists: &[Vec<u32>], radius: usize) -> Found {
    let entry = |codeword: &[u8]| {
        let is_missed = |&at: &usize| !lists[at].iter().any(|&it| it == u32::from(codeword[at]));
        let missed = (0..lists.len()).filter(|&at| !lists[at].is_empty()).filter(is_missed);
        let missed: Vec<u32> = missed.map(|at| at as u32).collect();
        (missed.len() <= radius).then(|| (missed.len(), missed, codeword.to_vec()))
    };
    let mut found: Found = codewords.chunks(lists.len()).filter_map(entry).collect();
    found.sort();
    found
}

fn recovered(code: &Code<u8>, lists: &[Vec<u32>], radius: usize) -> Result<Found> {
    let mut found = Vec::new();
    recover_from_lists(code, lists, radius, &Work::unlimited(), &mut |candidate, missed| {
        found.push((candidate.distance, missed, candidate.codeword.to_vec()));
    })?;
    assert!(found.is_sorted_by_key(|entry| entry.0));
    found.sort();
    Ok(found)
}

fn small_codes() -> Vec<Code<u8>> {
    let others = [
        hermitian(2, 0, None),
        goppa(16, "x^3 + x + 1", None),
        alternant(27, 14, 10),
        alternant(16, 16, 13),
        bch(16, BchSize::Errors(3), None, None),
        dual(grs(11, 11, 9)),
        dual(hermitian(3, 27, None)),
        over(4, grs(16, 16, 6)),
        over(4, hermitian(4, 20, None)),
        improved(23, hermitian(3, 0, None)),
        local(1, hermitian(3, 6, None)),
        // Every rational place is a position.
        ag(7, "y^2 = x^3 + 3", &[("(x)", 1)]),
        dual(ag(7, "y^2 = x^3 + 3", &[("(x)", 5)])),
        over(4, on_every_place(3)),
    ];
    list_test_codes().into_iter().chain(others.iter().map(build)).collect()
}

#[test]
fn every_radius_within_reach_is_complete_and_the_next_is_refused() {
    let (work, rng) = (Work::unlimited(), &mut rng(1));
    let (mut interpolations, mut long_lists) = (0, 0);
    for code in small_codes() {
        let (cx, codewords) = (code.cx(&work), all_codewords(&code));
        let degree = code.divisor_degree();
        for (both, erased) in [(0.9, 0), (0.6, 2), (0.2, 1)] {
            let lists = planted(&code, both, erased, rng);
            let sizes = Sizes::of(&lists);
            let reaches = |&radius: &usize| (sizes.lists - radius).pow(2) > sizes.symbols * degree;
            let count = (0..sizes.lists).take_while(reaches).count();
            let refusal = recovered(&code, &lists, count).unwrap_err();
            assert_eq!(refusal.kind, ErrorKind::RadiusOutOfReach);
            let Some(last) = count.checked_sub(1) else { continue };
            let expected = enumerated(&codewords, &lists, last);
            assert_eq!(recovered(&code, &lists, last).unwrap(), expected, "{:?}", code.spec);

            // On codes this small, the last radius goes by enumeration.
            let mut routes =
                (0..count).rev().filter_map(|r| Route::interpolating(cx, &code, sizes, r));
            if let Some(route) = routes.find(|route| route.plan.multiplicity <= Some(3)) {
                let radius = route.plan.radius;
                let proposed =
                    route.propose(cx, &code, &lists, sizes.lists - radius).unwrap().codewords;
                let within = &expected[..expected.partition_point(|entry| entry.0 <= radius)];
                for (.., codeword) in within {
                    let mut proposed = proposed.chunks(lists.len());
                    assert!(proposed.any(|it| it == codeword), "{lists:?} on {:?}", code.spec);
                }
                interpolations += 1;
                long_lists += usize::from(within.len() > 1);
            }
        }
    }
    assert!(interpolations >= 30 && long_lists >= 10, "{interpolations}, {long_lists}");
}

#[test]
fn guessing_misses_no_codeword() {
    let (work, rng, mut found) = (Work::unlimited(), &mut rng(2), 0);
    let code = build::<u8>(&grs(16, 16, 3));
    let (cx, codewords) = (code.cx(&work), all_codewords(&code));
    for (both, radius) in [(0.0, 9), (0.3, 7), (0.6, 5), (1.0, 3), (1.0, 2)] {
        let lists = planted(&code, both, 1, rng);
        let (guessing, _) = Guessing::quickest(cx, &code, &lists, radius).unwrap();
        let proposed = guessing.propose(cx, &code, &lists).unwrap().codewords;
        let expected = enumerated(&codewords, &lists, radius);
        assert_eq!(expected.iter().find(|it| !proposed.chunks(16).any(|word| word == it.2)), None);
        found += expected.len();
    }
    assert!(found >= 3);
}

#[test]
fn a_few_pairs_at_the_edge_of_reach_need_no_vast_multiplicity() {
    let (code, work) = (build::<u8>(&grs(256, 255, 223)), Work::unlimited());
    let sent = random_words(&code, 1, &mut rng(4)).1;
    let list = |(at, &symbol): (usize, &u8)| match u32::from(symbol) {
        symbol if at < 36 => vec![symbol & !1, symbol | 1],
        symbol => vec![symbol],
    };
    let lists: Vec<Vec<u32>> = sent.iter().enumerate().map(list).collect();
    let route = Route::cheapest(code.cx(&work), &code, &lists, 0);
    assert!(matches!(route.method, Recovery::Guessing(_)));
    assert_eq!(recovered(&code, &lists, 0).unwrap(), enumerated(&sent, &lists, 0));
}

#[test]
fn codes_too_large_to_enumerate_give_back_every_word_that_was_mixed_in() {
    let rng = &mut rng(3);
    for spec in [grs(256, 100, 10), hermitian(5, 20, None)] {
        let code = build::<u8>(&spec);
        let (n, sent) = (code.parameters.n, random_words(&code, 3, rng).1);
        let list = |at: usize| {
            let mut list: Vec<u32> = sent.chunks(n).map(|word| word[at].into()).collect();
            list.sort_unstable();
            list.dedup();
            if at < 10 { vec![7] } else { list }
        };
        let lists: Vec<_> = (0..n).map(list).collect();
        assert_eq!(recovered(&code, &lists, 10).unwrap(), enumerated(&sent, &lists, 10));
    }
}
