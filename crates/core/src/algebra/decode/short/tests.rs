use rand::Rng;

use super::*;
use crate::algebra::Work;
use crate::algebra::code::Code;
use crate::algebra::code::tests::{build, cab, hermitian, random_words, scattered};
use crate::algebra::curve::Vanishing;
use crate::algebra::decode::{Decoder, DecoderOptions, Received};
use crate::algebra::testing::{random_positions, rng};

/// One fibre, a few, and scattered points; with u = x and u = y; on a curve with b < a.
fn short_codes() -> Vec<Code<u8>> {
    let rng = &mut rng(1);
    let specs = [
        hermitian(16, 0, Some(13)),
        hermitian(16, 68, Some(11)),
        hermitian(16, 16, Some(50)),
        hermitian(16, 70, Some(43)),
        hermitian(13, 54, Some(70)),
        scattered::<u8>(hermitian(16, 17, None), 7, rng),
        scattered::<u8>(hermitian(8, 26, None), 30, rng),
        cab(31, "y^2 = x^41 + 1", 6, Some(17)),
        cab(31, "y^41 = x^2 + 1", 6, Some(15)),
        cab(31, "y^3 = x^11 + 1", 17, Some(18)),
    ];
    specs.iter().map(build).collect()
}

#[test]
fn the_footprint_and_the_interpolants_are_those_of_the_whole_basis() {
    let (work, rng) = (Work::unlimited(), &mut rng(2));
    for code in short_codes() {
        let cx = code.cx(&work);
        for evaluation in [code.as_written(), &code.evaluation] {
            let (ring, staircase) = (evaluation.ring(), evaluation.staircase(cx).unwrap());
            let vanishing = Vanishing::new(cx, ring, 1);
            assert_eq!(evaluation.footprint(cx), vanishing.degrees(), "{:?}", code.spec);
            let values = cx.random_vector(code.parameters.n, rng);
            let f = vanishing.normal_form(cx, ring.interpolate(cx, &values, 1));
            let vector = staircase.least_interpolant(cx, &values);
            assert_eq!(staircase.function_of(cx, ring.plane_model().unwrap().0, vector), f);
            assert_eq!(evaluation.word_of(cx, &f), values);
        }
    }
}

/// Errors that follow a light codeword, or fill fibres, spoil the first locators and need the votes.
#[test]
fn errors_and_erasures_are_corrected_to_half_the_order_bound() {
    let (work, rng) = (Work::unlimited(), &mut rng(3));
    for code in short_codes() {
        let (cx, n, distance) = (code.cx(&work), code.parameters.n, code.parameters.distance_bound);
        let (staircase, m) = (code.evaluation.staircase(cx).unwrap(), code.parameters.m.unwrap());
        let mut light = code.generator_matrix(&work);
        light.row_reduce(cx);
        for trial in 0..18 {
            let erased = random_positions(n, (distance - 1) * (trial % 2) / 3, rng);
            let kept: Vec<usize> = (0..n).filter(|i| !erased.contains(i)).collect();
            let radius = (distance - 1 - erased.len()) / 2;
            let light = light.row(rng.random_range(0..light.height()));
            let order = if trial % 3 == 0 { random_positions(n, n, rng) } else { (0..n).collect() };
            let (_, sent) = random_words(&code, 1, rng);
            let error = |i: usize| match trial % 3 {
                2 => (i, light[i]),
                _ => (i, cx.random_nonzero(rng)),
            };
            let mut word = sent.clone();
            let errors = order.into_iter().filter(|i| kept.contains(i)).map(error);
            for (i, e) in errors.filter(|(_, e)| *e != 0).take(radius) {
                word[i] = cx.add(word[i], e);
            }
            let values: Vec<u8> = kept.iter().map(|&i| word[i]).collect();
            let voting = Voting::new(staircase, m, kept, radius);
            // Without the short cut, every coefficient comes from a vote.
            for erases in [true, false] {
                let found = voting.decode(cx, &values, erases);
                let found = found.map(|vector| staircase.grid(cx).evaluate(cx, &vector));
                assert_eq!(found.as_ref(), Some(&sent), "trial {trial} of {:?}", code.spec);
            }
        }
    }
}

#[test]
fn no_basis_of_the_whole_curve_is_built() {
    let (work, rng) = (Work::unlimited(), &mut rng(4));
    let far = DecoderOptions { radius: Some(8), ..DecoderOptions::default() };
    for (m, options, errors) in [(4 * 65, DecoderOptions::default(), 3), (0, far, 8)] {
        let code = build::<u16>(&hermitian(64, m, Some(12)));
        let (message, mut word) = random_words(&code, 1, rng);
        (0..errors).for_each(|i| word[i] ^= 1 + i as u16);
        let decoded = Decoder::new(&code, &options).decode(Received::hard(&word, &[]), &work);
        let decoded = decoded.unwrap();
        assert_eq!(decoded.closest(0).unwrap().message, message);
        assert!(decoded.plan.seconds < 0.01, "{:?}", decoded.plan);
        assert!(code.context_parts().iter().all(|(name, _)| *name != "groebner_basis"));
    }
}
