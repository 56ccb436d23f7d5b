//! Planted errors on every construction, and small blocks against enumeration.

use rand::Rng;

use super::*;
use crate::algebra::code::BchSize;
use crate::algebra::code::derived_tests::{bch, dual, improved, local, on_every_place, over};
use crate::algebra::code::systematic::tests::goppa;
use crate::algebra::code::tests::{ag, build, cab, grs, hermitian, random_words, scattered};
use crate::algebra::decode::list_tests::all_codewords;
use crate::algebra::testing::{TestRng, random_positions, rng};

struct Planted {
    sent: Vec<u8>,
    words: Vec<u8>,
    errors: Vec<u32>,
    erasures: Vec<usize>,
}

fn plant(code: &Code<u8>, [count, errors, erased]: [usize; 3], rng: &mut TestRng) -> Planted {
    let (n, sent) = (code.parameters.n, random_words(code, count, rng).1);
    let (mut words, mut hit) = (sent.clone(), random_positions(n, errors + erased, rng));
    let erasures: Vec<_> =
        (0..erased).map(|_| hit.swap_remove(rng.random_range(0..hit.len()))).collect();
    hit.sort_unstable();
    for &at in &hit {
        while (0..count).all(|j| words[j * n + at] == sent[j * n + at]) {
            for word in words.chunks_mut(n) {
                word[at] = rng.random_range(0..code.parameters.alphabet) as u8;
            }
        }
    }
    words.chunks_mut(n).for_each(|word| erasures.iter().for_each(|&at| word[at] = 0));
    Planted { sent, words, errors: hit.into_iter().map(|at| at as u32).collect(), erasures }
}

fn decode(code: &Code<u8>, block: &Planted, radius: Option<usize>) -> DecodedBlock<u8> {
    decode_interleaved(code, &block.words, &block.erasures, radius, &Work::unlimited()).unwrap()
}

/// The algorithm that gave back what was sent, if one did.
fn recovery(code: &Code<u8>, block: &Planted, radius: Option<usize>) -> Option<BlockAlgorithm> {
    let DecodedBlock { algorithm, candidate, .. } = decode(code, block, radius);
    let found = candidate.filter(|found| found.codewords == block.sent)?;
    let mut encoded = vec![0; block.sent.len()];
    code.encode(&found.messages, &mut encoded, None, &Work::unlimited()).unwrap();
    assert_eq!((&encoded, &found.error_positions), (&block.sent, &block.errors));
    Some(algorithm)
}

#[test]
fn random_errors_at_the_default_radius_are_mostly_corrected_on_every_curve() {
    let rng = &mut rng(1);
    let quartic = [("[0,0]", 9), ("inf", -2)];
    for spec in [
        grs(64, 64, 20),
        grs(31, 31, 1),
        scattered::<u8>(grs(81, 40, 11), 40, rng),
        hermitian(4, 20, None),
        hermitian(5, 70, None),
        scattered::<u8>(hermitian(4, 13, None), 45, rng),
        cab(31, "y^7 = 3*x^2 + x*y + 1", 8, None),
        ag(16, "y^4 + y = x^5", &quartic),
        dual(hermitian(4, 50, None)),
        dual(ag(16, "y^4 + y = x^5", &[("[0,0]", 50), ("inf", -2)])),
        improved(40, hermitian(4, 0, None)),
        local(3, hermitian(4, 30, None)),
        // Every rational place is a position.
        dual(ag(31, "y^2 = x^3 + 3", &[("(x)", 15)])),
        ag(31, "y^2 = x^3 + 3", &[("(x)", 4)]),
    ] {
        let code = build::<u8>(&spec);
        let (n, degree) = (code.parameters.n, code.divisor_degree());
        let mut recovered = 0;
        for (count, erased) in [(2, 0), (2, 3), (3, 0), (3, 1), (3, 4), (5, 0), (5, 2), (6, 1)] {
            let radius = count * (n - degree - 1 - erased) / (count + 1);
            let block = plant(&code, [count, radius, erased], rng);
            assert_eq!(decode(&code, &plant(&code, [count, 0, erased], rng), None).radius, radius);
            recovered += usize::from(recovery(&code, &block, None).is_some());
        }
        assert!(recovered >= 6, "{recovered} of 8 on {spec:?}");
    }
}

#[test]
fn words_over_a_subfield_are_corrected_beyond_half_the_distance_both_ways() {
    let rng = &mut rng(2);
    for spec in [
        goppa(128, "x^9 + x + 1", None),
        goppa(81, "x^14 + x + z", None),
        bch(128, BchSize::Errors(10), None, None),
        over(8, grs(64, 60, 40)),
        over(4, hermitian(4, 45, None)),
        over(4, dual(hermitian(4, 28, None))),
        over(4, on_every_place(3)),
    ] {
        let code = build::<u8>(&spec);
        let errors = code.parameters.unique_radius() + 1;
        // Fewer words than errors leave the column space short.
        for (count, algorithm) in [
            (errors - 1, BlockAlgorithm::SharedLocator),
            (errors + 12, BlockAlgorithm::ColumnSpace),
        ] {
            let mut trial = || {
                let mut block = plant(&code, [count, errors, 0], rng);
                // Over so few symbols, each word might otherwise be near enough to be decoded alone.
                for &at in &block.errors {
                    block.words[at as usize] = u8::from(block.sent[at as usize] == 0);
                }
                recovery(&code, &block, Some(errors))
            };
            let outcomes: Vec<_> = (0..6).map(|_| trial()).collect();
            let lost = outcomes.iter().filter(|outcome| outcome.is_none()).count();
            assert!(lost <= 1 && outcomes.contains(&Some(algorithm)), "{outcomes:?} on {spec:?}");
        }
    }
}

#[test]
fn a_function_that_vanishes_at_every_place_of_a_short_code_is_no_locator() {
    let (code, rng) = (build::<u8>(&hermitian(8, 17, Some(52))), &mut rng(7));
    let trials = (0..8).filter_map(|_| recovery(&code, &plant(&code, [6, 26, 0], rng), None));
    assert!(trials.count() >= 4);
}

#[test]
fn independent_errors_are_found_from_the_column_space() {
    let rng = &mut rng(3);
    for (spec, errors, erased) in [
        (grs(256, 40, 20), 19, 0),
        (grs(251, 40, 20), 15, 4),
        // More than n − deg G − 1, which no locator reaches.
        (hermitian(4, 37, None), 28, 0),
    ] {
        let code = build::<u8>(&spec);
        let block = plant(&code, [errors + 3, errors, erased], rng);
        assert_eq!(recovery(&code, &block, Some(errors)), Some(BlockAlgorithm::ColumnSpace));
    }
}

#[test]
fn words_that_repeat_or_are_clean_do_not_hide_the_others() {
    let (code, rng) = (build::<u8>(&grs(256, 100, 60)), &mut rng(4));
    let (few, clean) = (plant(&code, [3, 29, 0], rng), random_words(&code, 40, rng).1);
    let [sent, words] = [&few.sent, &few.words].map(|few| [&clean[..], few, few].concat());
    let block = Planted { sent, words, ..few };
    assert_eq!(recovery(&code, &block, None), Some(BlockAlgorithm::SharedLocator));
}

#[test]
fn within_half_the_distance_it_finds_what_enumeration_does() {
    let (code, rng) = (build::<u8>(&grs(7, 7, 2)), &mut rng(5));
    let (codewords, mut outcomes) = (all_codewords(&code), [0; 2]);
    for trial in 0..60 {
        let block = plant(&code, [2, trial % 5, 0], rng);
        let pairs = codewords.chunks(7).flat_map(|a| codewords.chunks(7).map(move |b| [a, b]));
        let is_near = |[a, b]: &[&[u8]; 2]| {
            (0..7).filter(|&at| a[at] != block.words[at] || b[at] != block.words[7 + at]).count()
                < 3
        };
        let expected = pairs.filter(is_near).map(|pair| pair.concat()).next();
        outcomes[usize::from(expected.is_some())] += 1;
        let decoded = decode(&code, &block, Some(2));
        assert_eq!(decoded.guarantee, Guarantee::Complete);
        assert_eq!(decoded.candidate.map(|found| found.codewords), expected);
    }
    assert!(outcomes.iter().all(|&count| count > 10));
}

#[test]
fn degenerate_shapes_are_served_or_refused() {
    let (work, rng) = (Work::unlimited(), &mut rng(6));
    for spec in [grs(7, 1, 1), grs(9, 9, 9), grs(9, 9, 8), hermitian(4, 66, None)] {
        let code = build::<u8>(&spec);
        for count in [1, 3, 20] {
            let block = plant(&code, [count, 0, 0], rng);
            assert_eq!(recovery(&code, &block, None), Some(BlockAlgorithm::Unique));
            let noise = plant(&code, [count, code.parameters.n, 0], rng);
            let DecodedBlock { radius, candidate, .. } = decode(&code, &noise, None);
            assert!(candidate.is_none_or(|found| found.error_positions.len() <= radius));
            let refusal = decode_interleaved(&code, &block.words, &[], Some(9), &work).err();
            assert_eq!(refusal.map(|error| error.kind), Some(ErrorKind::RadiusOutOfReach));
        }
    }
}
