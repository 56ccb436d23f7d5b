//! Every decoder on duals, subfield subcodes, and improved and local codes.

use rand::Rng;

use super::list_tests::{all_codewords, check_against_enumeration, corrupted, decode, options};
use super::{Algorithm, Decoder, DecoderOptions, Received, Solver};
use crate::algebra::code::derived_tests::{
    bch, dual, local, on_every_place, over, specs_with_fewer_monomials, subfield_specs,
};
use crate::algebra::code::tests::{ag, build, cab, grs, hermitian, random_words, scattered};
use crate::algebra::code::{BchSize, Code, CodeSpec};
use crate::algebra::matrix::Matrix;
use crate::algebra::testing::{TestRng, random_positions, rng};
use crate::algebra::{ErrorKind, Work};

fn all_specs() -> Vec<CodeSpec> {
    let others = [
        dual(hermitian(4, 20, None)),
        dual(hermitian(4, 8, None)),
        dual(hermitian(4, 12, Some(42))),
        dual(scattered::<u8>(hermitian(5, 30, None), 50, &mut rng(1))),
        dual(cab(31, "y^2 = x^3 - x", 9, None)),
        dual(cab(31, "y^7 = 3*x^2 + x*y + 1", 12, None)),
        dual(hermitian(16, 51, Some(35))),
        dual(grs(13, 10, 4)),
        dual(ag(8, "x^3*y + y^3 + x", &[("[0,0]", 11)])),
        dual(on_every_place(2)),
        bch(64, BchSize::Errors(5), None, None),
        over(4, bch(64, BchSize::Errors(4), Some(50), None)),
    ];
    [specs_with_fewer_monomials(), subfield_specs(), others.into()].concat()
}

/// The sent word, and one that leans `errors` symbols towards a light word of the enclosing code.
fn leaning(code: &Code<u8>, light: &Matrix<u8>, errors: usize, rng: &mut TestRng) -> [Vec<u8>; 2] {
    let (sent, row) =
        (random_words(code, 1, rng).1, light.row(rng.random_range(0..light.height())));
    let mut word = sent.clone();
    for at in (0..row.len()).filter(|&at| row[at] != 0).take(errors) {
        word[at] = code.field.add(word[at], row[at]);
    }
    [sent, word]
}

#[test]
fn unique_decoding_reaches_half_the_bound_beside_erasures() {
    let (work, rng) = (Work::unlimited(), &mut rng(1));
    for spec in all_specs() {
        let code = build::<u8>(&spec);
        let (n, spare) = (code.parameters.n, code.parameters.distance_bound - 1);
        let mut light = match spec.one_point() {
            Some(_) if !code.construction.is_subfield_subcode() && code.is_subcode() => {
                let whole = match spec.clone() {
                    CodeSpec::Hermitian { q, modulus, code: mut given } => {
                        (given.distance, given.y_degree) = (None, None);
                        given.m = Some(code.divisor_degree() as u32);
                        CodeSpec::Hermitian { q, modulus, code: given }
                    }
                    other => other,
                };
                build::<u8>(&whole).generator_matrix(&work)
            }
            _ => code.generator_matrix(&work),
        };
        light.row_reduce(code.alphabet_cx(&work));
        // Enough words at once for a short code's tables, and then words alone.
        for (erased, count) in [(0, n), (0, 1), (spare / 3, 4), (spare, 1)] {
            let (errors, erasures) = ((spare - erased) / 2, random_positions(n, erased, rng));
            let pair = |i: usize| match i % 2 {
                0 => leaning(&code, &light, errors, rng),
                _ => corrupted(&code, errors, rng),
            };
            let (sent, words): (Vec<_>, Vec<_>) = (0..count).map(pair).map(<(_, _)>::from).unzip();
            let (decoder, words) =
                (Decoder::new(&code, &DecoderOptions::default()), words.concat());
            let decoded = decoder.decode(Received::hard(&words, &erasures), &work).unwrap();
            assert_eq!(decoded.plan.radius, errors);
            for (i, sent) in sent.iter().enumerate() {
                let found = decoded.closest(i).map(|candidate| candidate.codeword);
                assert_eq!(found, Some(&sent[..]), "word {i}, {erased} erased, on {spec:?}");
            }
        }
    }
}

#[test]
fn erasures_are_filled_just_when_the_other_positions_fix_the_message() {
    let (work, rng) = (Work::unlimited(), &mut rng(2));
    let mut outcomes = [0, 0];
    for spec in all_specs() {
        let code = build::<u8>(&spec);
        let (n, k, generator) =
            (code.parameters.n, code.parameters.k, code.generator_matrix(&work));
        for erased in [(n - k).saturating_sub(2), n - k, n - k + 1] {
            let (erasures, sent) =
                (random_positions(n, erased, rng), random_words(&code, 1, rng).1);
            let mut left = generator.clone();
            (0..k).for_each(|i| erasures.iter().for_each(|&at| left.row_mut(i)[at] = 0));
            let is_fixed = left.rank(code.alphabet_cx(&work)) == k;
            let decoder = Decoder::new(&code, &DecoderOptions::default());
            let found = decoder.decode(Received::hard(&sent, &erasures), &work);
            let found = found.map(|decoded| decoded.closest(0).map(|it| it.codeword.to_vec()));
            let expected = if is_fixed { Ok(Some(sent)) } else { Err(ErrorKind::TooManyErasures) };
            assert_eq!(found.map_err(|error| error.kind), expected, "{erasures:?} on {spec:?}");
            outcomes[usize::from(is_fixed)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
}

#[test]
fn lists_beyond_half_the_distance_are_those_of_enumeration() {
    let rng = &mut rng(3);
    for (spec, beyond) in [
        (dual(hermitian(3, 26, None)), 1),
        (dual(hermitian(3, 23, Some(23))), 1),
        (dual(scattered::<u8>(hermitian(3, 21, None), 20, rng)), 1),
        (dual(cab(11, "y^2 = x^3 - x", 9, None)), 1),
        (dual(ag(8, "x^3*y + y^3 + x", &[("[0,0]", 23)])), 1),
        (dual(ag(7, "y^2 = x^3 + 3", &[("(x^2 + 1, y^2 + x - 3)", 3)])), 1),
        (local(1, hermitian(3, 6, None)), 1),
        (over(4, bch(16, BchSize::DesignedDistance(10), None, None)), 2),
        (over(4, hermitian(4, 17, Some(48))), 1),
        (bch(32, BchSize::Errors(7), None, None), 2),
    ] {
        let code = build::<u8>(&spec);
        let (codewords, radius) = (all_codewords(&code), code.parameters.unique_radius() + beyond);
        assert!(radius <= code.parameters.list_radius, "{spec:?}");
        for solver in [Solver::InterpolationBasis, Solver::MuldersStorjohann] {
            assert!(
                check_against_enumeration(&code, &codewords, solver, [radius; 2], &[], rng) > 0
            );
        }
    }
}

#[test]
fn power_decoding_and_wu_s_serve_them_too() {
    let rng = &mut rng(4);
    for (spec, algorithm, radius) in [
        (dual(hermitian(4, 60, Some(61))), Algorithm::Power, 25),
        (over(4, bch(64, BchSize::Errors(15), None, None)), Algorithm::Wu, 16),
        (over(9, dual(grs(81, 40, 19))), Algorithm::Wu, 10),
    ] {
        let code = build::<u8>(&spec);
        assert!(radius > code.parameters.unique_radius());
        let [sent, word] = corrupted(&code, radius, rng);
        let (_, found) = decode(&code, &options(algorithm, radius), &[], &word);
        assert!(found.contains(&(radius, sent)), "{spec:?}");
    }
}
