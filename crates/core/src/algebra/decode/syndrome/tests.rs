//! The syndrome decoder against planted errors and against majority voting; Patterson's; erasure filling.

use rand::Rng;

use crate::algebra::code::systematic::tests::{alternant, goppa, reed_solomon};
use crate::algebra::code::tests::{ag, build, grs, random_words, scattered};
use crate::algebra::code::{Code, Parameters};
use crate::algebra::decode::candidates::Candidates;
use crate::algebra::decode::list_tests::{all_codewords, decode, options};
use crate::algebra::decode::*;
use crate::algebra::field::Symbol;
use crate::algebra::testing::{TestRng, random_positions, rng};
use crate::algebra::{ErrorKind, Work};

/// Each word's codeword, if the offer finds one.
fn outcomes<'a, S: Symbol>(
    task: &Task<'a, S>,
    offer: Offer<'a, S>,
    words: &[S],
) -> Vec<Option<Vec<S>>> {
    let work = Work::unlimited();
    let (cx, mut proposals) = (task.code.cx(&work), Proposals::default());
    (offer.start)(cx).propose(cx, words, &mut proposals);
    let received = Received::hard(words, &task.erasures);
    let candidates = Candidates::check(cx, task.code, received, offer.plan.radius, proposals);
    (0..words.len() / task.code.parameters.n)
        .map(|i| Some(candidates.closest(i)?.codeword.to_vec()))
        .collect()
}

/// Codewords, and the same with as many errors as `counts` gives each, and 0 at the erasures.
fn damaged<S: Symbol>(task: &Task<S>, counts: &[usize], rng: &mut TestRng) -> [Vec<S>; 2] {
    let (code, kept): (_, Vec<usize>) = (task.code, task.kept().collect());
    let sent = random_words(code, counts.len(), rng).1;
    let mut words = sent.clone();
    for (word, &count) in words.chunks_exact_mut(code.parameters.n).zip(counts) {
        task.erasures.iter().for_each(|&position| word[position] = S::ZERO);
        for i in random_positions(kept.len(), count, rng) {
            word[kept[i]] = code
                .field
                .add(word[kept[i]], S::from_u64(rng.random_range(1..code.parameters.alphabet)));
        }
    }
    [sent, words]
}

fn check<S: Symbol>(code: &Code<S>) {
    let (work, rng) = (Work::unlimited(), &mut rng(6));
    let (cx, Parameters { n, distance_bound, .. }) = (code.cx(&work), code.parameters.clone());
    let checks = distance_bound - 1;
    for (erased, shortfall, count) in [
        (0, 0, 3),
        (0, 0, 40),
        (0, 1, 40),
        (1, 0, 40),
        (checks / 2, 0, 3),
        (checks / 2, 0, 40),
        (checks, 0, 20),
    ] {
        let task = Task::new(cx, code, &random_positions(n, erased.min(checks), rng)).unwrap();
        let radius = task.unique_radius().saturating_sub(shortfall);
        let counts: Vec<usize> = (0..count)
            .map(|i| [radius, 0, radius + 1, rng.random_range(0..=radius)][i % 4])
            .collect();
        let [sent, words] = damaged(&task, &counts, rng);
        let found = outcomes(&task, super::offer(cx, &task, radius).unwrap(), &words);
        for ((found, sent), count) in found.iter().zip(sent.chunks(n)).zip(counts) {
            assert!(
                count > radius || found.as_deref() == Some(sent),
                "{:?}: {count} errors, {erased} erased",
                code.spec
            );
        }
        if n < 100 {
            assert_eq!(found, outcomes(&task, unique::offer(cx, &task, radius).unwrap(), &words));
        }
        if code.construction.goppa_polynomial().is_some() {
            assert_eq!(
                found,
                outcomes(&task, patterson::offer(cx, &task, radius).unwrap().unwrap(), &words)
            );
        }
    }
}

#[test]
fn errors_and_erasures_are_corrected_singly_and_in_lanes() {
    let scattered = scattered::<u8>(grs(251, 60, 21), 60, &mut rng(7));
    for spec in [
        reed_solomon(256, 255, 223, 1),
        grs(16, 16, 5),
        grs(7, 7, 1),
        grs(9, 9, 9),
        grs(27, 27, 22),
        scattered,
        alternant(27, 27, 22),
        ag(31, "y = x^2", &[("inf", 13), ("[0,0]", -2)]),
    ] {
        check(&build::<u8>(&spec));
    }
    check(&build::<u16>(&reed_solomon(929, 40, 24, 1)));
    // So long for its few errors that their values come from Horner's rule.
    check(&build::<u16>(&reed_solomon(729, 700, 690, 1)));
    check(&build::<u32>(&grs(2147483647, 50, 30)));
}

#[test]
fn power_sums_accept_the_words_that_the_encoder_does() {
    let (work, rng) = (Work::unlimited(), &mut rng(9));
    for spec in [reed_solomon(1024, 1000, 900, 0), goppa(1024, "x^20 + z*x^3 + x + z^5", None)] {
        let code = build::<u16>(&spec);
        let (cx, n) = (code.cx(&work), code.parameters.n);
        code.power_sums(cx).unwrap();
        let (messages, mut words) = random_words(&code, 64, rng);
        (0..32).for_each(|i| words[i * n + rng.random_range(0..n)] ^= 1);
        let (mut found, mut valid) = (vec![0; messages.len()], [true; 64]);
        code.unencode_proposals(cx, &words, &mut found, &mut valid);
        assert_eq!(valid, std::array::from_fn(|i| i >= 32));
        assert_eq!(found[found.len() / 2..], messages[found.len() / 2..]);
    }
}

#[test]
fn long_syndromes_come_from_a_transform() {
    let code = build::<u16>(&reed_solomon(1024, 1000, 100, 0));
    check(&code);
    assert!(
        code.context_parts().iter().any(|&(name, bytes)| name == "power_sums" && bytes <= 2 * 1000)
    );
}

/// The first two polynomials split, so many syndromes have no inverse.
#[test]
fn patterson_agrees_on_squarefree_polynomials() {
    for spec in [
        goppa(64, "x^9 + 1", None),
        goppa(16, "x^2 + x", None),
        goppa(32, "x^3 + x + 1", None),
        goppa(8, "x", None),
    ] {
        check(&build::<u8>(&spec));
    }
    check(&build::<u16>(&goppa(1024, "x^20 + z*x^3 + x + z^5", Some(700))));
}

#[test]
fn a_subfield_code_survives_every_erasure_that_leaves_its_message_fixed() {
    let (work, rng) = (Work::unlimited(), &mut rng(8));
    for spec in [goppa(16, "x^2 + x + z^3", None), alternant(9, 9, 6)] {
        let code = build::<u8>(&spec);
        let (n, codewords, mut outcomes) = (code.parameters.n, all_codewords(&code), [0; 2]);
        for erased in (code.parameters.distance_bound..=n).cycle().take(60) {
            let erasures = random_positions(n, erased, rng);
            let is_hidden = |word: &&[u8]| (0..n).all(|i| word[i] == 0 || erasures.contains(&i));
            let is_fixed = codewords.chunks(n).filter(is_hidden).count() == 1;
            outcomes[usize::from(is_fixed)] += 1;
            if is_fixed {
                let sent = random_words(&code, 1, rng).1;
                assert_eq!(
                    decode(&code, &DecoderOptions::default(), &erasures, &sent).1,
                    [(0, sent)]
                );
                assert_eq!(
                    plan(&code, &options(Algorithm::Wu, 0), &erasures, &work).unwrap_err().kind,
                    ErrorKind::RadiusOutOfReach
                );
            } else {
                assert_eq!(
                    plan(&code, &DecoderOptions::default(), &erasures, &work).unwrap_err().kind,
                    ErrorKind::TooManyErasures
                );
            }
        }
        assert!(outcomes.iter().all(|&count| count > 0));
    }
}
