use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rand::Rng;

use super::halving::Descent;
use super::pairs::{Pairs, function_of};
use super::{Batch, Route, SideBySide, Voting, plain};
use crate::algebra::code::tests::{
    assorted_codes, build, grs, hermitian, list_test_codes, random_words,
};
use crate::algebra::code::{Code, Construction};
use crate::algebra::curve::leading_order;
use crate::algebra::decode::{
    Algorithm, Decoder, DecoderOptions, Proposals, Received, Task, hamming_distance,
};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::testing::{TestRng, random_positions, rng, with_threads};
use crate::algebra::{Cx, ErrorKind, Work};

/// Errors at random, or bunched on the first fibres, or leaning towards a light codeword: the last
/// two keep the early division from working, so that the votes decide.
fn error<S: Symbol>(code: &Code<S>, weight: usize, kind: usize, rng: &mut TestRng) -> Vec<S> {
    let (n, k, work) = (code.parameters.n, code.parameters.k, Work::unlimited());
    let mut error = vec![S::ZERO; n];
    if kind == 2 {
        let mut basis = vec![S::ZERO; k * n];
        code.encode(Matrix::identity(k).entries(), &mut basis, None, &work).unwrap();
        let mut basis = Matrix::new(k, n, basis);
        basis.row_reduce(code.cx(&work));
        let light = basis.row(rng.random_range(0..k));
        (0..n).filter(|&i| !light[i].is_zero()).take(weight).for_each(|i| error[i] = light[i]);
    } else {
        let positions = random_positions(if kind == 0 { n } else { weight }, weight, rng);
        positions.into_iter().for_each(|i| error[i] = code.field.random_nonzero(rng));
    }
    error
}

fn check_full_radius<S: Symbol>(code: &Code<S>, trials: usize) {
    let (work, rng, radius) = (Work::unlimited(), &mut rng(3), code.parameters.unique_radius());
    let (cx, evaluation) = (code.cx(&work), &*code.evaluation);
    for route in [Route::Direct, Route::Light, Route::Halved(0)] {
        let voting = Voting::new(cx, evaluation, radius, route);
        for trial in 0..trials {
            let (_, sent) = random_words(code, 1, rng);
            let mut word = error(code, radius - radius.min(trial % 4 / 3), trial % 3, rng);
            cx.add_slice(&mut word, &sent);
            let found = voting.decode(cx, evaluation, &evaluation.values_of(cx, &word));
            assert_eq!(
                found.map(|f| evaluation.word_of(cx, &f)),
                Some(sent),
                "trial {trial} of {:?}",
                code.spec
            );
        }
    }
}

#[test]
fn corrects_to_half_the_order_bound_level_by_level_and_by_halves() {
    assorted_codes().iter().for_each(|code| check_full_radius(code, 24));
    check_full_radius(&build::<u8>(&hermitian(8, 283, None)), 3);
    check_full_radius(&build::<u16>(&grs(4096, 4000, 300)), 2);
    check_full_radius(&build::<u8>(&hermitian(9, 200, None)), 3);
    check_full_radius(&build::<u32>(&grs(65537, 100, 41)), 3);
}

/// Holds every route against the plain decoder, on one in `stride` of the kinds of word.
fn check_against_plain<S: Symbol>(code: &Code<S>, erased: usize, stride: usize) {
    let (work, rng) = (Work::unlimited(), &mut rng(9));
    let (cx, n, distance) = (code.cx(&work), code.parameters.n, code.parameters.distance_bound);
    let task = Task::new(cx, code, &random_positions(n, erased, rng)).unwrap();
    let (punctured, radius) = (&*task.punctured, task.unique_radius());
    let votings = [Route::Direct, Route::Light, Route::Halved(0)]
        .map(|route| Voting::new(cx, punctured, radius, route));
    // With the fourth weight, a word that leans towards a light codeword is within its radius.
    let weights = [radius, radius / 2, radius + 1, distance - radius, n];
    let (mut words, mut expected) = (Vec::new(), Vec::new());
    for trial in (0..3 * weights.len()).step_by(stride) {
        let (weight, (_, sent)) = (weights[trial / 3].min(n), random_words(code, 1, rng));
        let mut word = error(code, weight, trial % 3, rng);
        cx.add_slice(&mut word, &sent);
        task.erasures.iter().for_each(|&position| word[position] = S::ZERO);
        let kept: Vec<S> = task.kept().map(|position| word[position]).collect();
        let values = punctured.values_of(cx, &kept);
        let answer = Some(plain::decode(cx, punctured, &values))
            .filter(|f| hamming_distance(&punctured.word_of(cx, f), &kept) <= radius)
            .map(|f| code.evaluation.word_of(cx, &f));
        assert!(weight > radius || answer == Some(sent), "trial {trial} of {:?}", code.spec);
        for voting in &votings {
            let found = voting.decode(cx, punctured, &values);
            let found = found.map(|f| code.evaluation.word_of(cx, &f));
            assert_eq!(found, answer, "trial {trial} of {:?}", code.spec);
        }
        words.extend(word);
        expected.push(answer);
    }

    // The planner's choice, which on the line may be syndromes: on the first word alone, and then on
    // enough words for a short code's tables and for the lanes.
    let options =
        DecoderOptions { algorithm: Some(Algorithm::Unique), ..DecoderOptions::default() };
    let many = words.repeat(if n <= 256 { n.div_ceil(expected.len()) } else { 1 });
    for words in [&words[..n], &many] {
        let decoder = Decoder::new(code, &options);
        let decoded = decoder.decode(Received::hard(words, &task.erasures), &work).unwrap();
        for (i, answer) in expected.iter().cycle().take(decoded.count()).enumerate() {
            let found = decoded.closest(i).map(|candidate| candidate.codeword);
            assert_eq!(found, answer.as_deref(), "word {i} of {:?}", code.spec);
        }
    }
}

#[test]
fn every_route_answers_as_the_plain_decoder_does_within_the_radius_and_beyond() {
    for code in assorted_codes().into_iter().chain(list_test_codes()) {
        // Such a code is decoded through two others.
        if !matches!(code.construction, Construction::PoleAmongPositions { .. }) {
            check_against_plain(&code, 0, 1);
            check_against_plain(&code, code.parameters.distance_bound / 3, 2);
        }
    }
    // Enough levels that they are halved more than once.
    check_against_plain(&build::<u16>(&grs(4096, 2600, 50)), 0, 4);
    check_against_plain(&build::<u8>(&hermitian(16, 130, Some(1600))), 0, 8);
}

/// A wrong one would only cost time, as the votes would still find the message.
#[test]
fn every_route_finds_the_same_least_locator() {
    let (work, rng) = (Work::unlimited(), &mut rng(7));
    for code in assorted_codes().into_iter().chain([build(&hermitian(16, 1000, None))]) {
        let (cx, evaluation, radius) =
            (code.cx(&work), &*code.evaluation, code.parameters.unique_radius());
        let voting = Voting::new(cx, evaluation, radius, Route::Direct);
        for (weight, kind) in [(radius, 0), (radius / 2, 1)] {
            let word = error(&code, weight, kind, rng);
            let values = evaluation.values_of(cx, &word);
            let interpolant = evaluation.least_interpolant(cx, &values);
            let Some((level @ 1.., _)) = leading_order(&interpolant, &voting.orders.b) else {
                continue;
            };
            let rows = voting.generators(cx, evaluation, &interpolant, [level, 0]);
            let mut pairs = Pairs::new(cx, &rows, 1);
            pairs.descend(cx, level as usize);
            let (order, locator, _) = pairs.least();
            let expected = function_of(locator, &voting.orders.a, order);
            let (order, locator) = Descent::new(cx, rows).least(cx);
            assert_eq!(function_of(&locator, &voting.orders.a, order), expected);
            assert_eq!(voting.least_locator(cx, evaluation, &interpolant, level), Some(expected));
        }
    }
}

#[test]
fn bands_on_threads_take_the_same_steps_as_one() {
    let (work, rng) = (Work::unlimited(), &mut rng(8));
    // Ranks that the bands divide evenly, and that they do not.
    for (q, m, n) in [(32, 1500, 4096), (25, 900, 2500), (17, 500, 1700)] {
        let code = build::<u16>(&hermitian(q, m, Some(n)));
        let (cx, evaluation, radius) = (code.cx(&work), &*code.evaluation, 100);
        let voting = Voting::new(cx, evaluation, radius, Route::Direct);
        let interpolant = evaluation.least_interpolant(cx, &error(&code, radius, 0, rng));
        let (level, _) = leading_order(&interpolant, &voting.orders.b).unwrap();
        let rows = voting.generators(cx, evaluation, &interpolant, [level, 0]);
        let descend = |cx: Cx<u16>| {
            let mut pairs = Pairs::new(cx, &rows, 1);
            [1, 7, 40, 131].into_iter().for_each(|levels| pairs.descend(cx, levels));
            let rows = pairs.rows();
            (rows.tops, rows.a, rows.b)
        };
        let expected = descend(cx);
        for threads in [2, 3] {
            assert!(with_threads(&cx, threads, descend) == expected, "q = {q}, {threads} threads");
        }
    }
}

#[test]
fn corrects_errors_beside_erasures_and_never_answers_beyond_the_radius() {
    let (work, rng) = (Work::unlimited(), &mut rng(4));
    let options =
        DecoderOptions { algorithm: Some(Algorithm::Unique), ..DecoderOptions::default() };
    for code in assorted_codes() {
        let (n, spare) = (code.parameters.n, code.parameters.distance_bound - 1);
        for erased in [0, spare / 3, spare] {
            let erasures = random_positions(n, erased, rng);
            let decoder = Decoder::new(&code, &options);
            let (message, mut word) = random_words(&code, 1, rng);
            code.field.add_slice(&mut word, &error(&code, (spare - erased) / 2, 0, rng));
            erasures.iter().for_each(|&position| word[position] = u8::MAX);
            word.extend(code.field.random_vector(20 * n, rng));
            let decoded = decoder.decode(Received::hard(&word, &erasures), &work).unwrap();
            assert_eq!(
                decoded.closest(0).map(|candidate| candidate.message),
                Some(&message[..]),
                "{:?}",
                code.spec
            );
            for (i, candidate) in
                (1..=20).flat_map(|i| decoded.candidates(i).map(move |candidate| (i, candidate)))
            {
                assert!(
                    hamming_distance(candidate.codeword, &word[i * n..][..n])
                        <= decoded.plan.radius + erased
                );
            }
        }
        let too_many = random_positions(n, n + 1 - code.parameters.k, rng);
        let refusal = Decoder::new(&code, &options).plan(&too_many, &work).err().unwrap();
        assert_eq!(refusal.kind, ErrorKind::TooManyErasures);
    }
}

#[test]
fn a_batch_on_a_short_code_decodes_as_its_words_do_alone() {
    let (work, rng) = (Work::unlimited(), &mut rng(5));
    for code in assorted_codes() {
        let (cx, n) = (code.cx(&work), code.parameters.n);
        let task =
            Task::new(cx, &code, &random_positions(n, code.parameters.distance_bound / 4, rng))
                .unwrap();
        let (radius, (_, mut words)) = (task.unique_radius(), random_words(&code, n, rng));
        for (i, word) in words.chunks_mut(n).enumerate() {
            cx.add_slice(word, &error(&code, (radius + i % 3).saturating_sub(1), i % 2, rng));
            task.erasures.iter().for_each(|&position| word[position] = 0);
        }
        let propose = |words: &[u8]| {
            let mut proposals = Proposals::default();
            (super::offer(cx, &task, radius).unwrap().start)(cx).propose(cx, words, &mut proposals);
            proposals.codewords
        };
        assert_eq!(
            propose(&words),
            words.chunks(n).flat_map(propose).collect::<Vec<_>>(),
            "{:?}",
            code.spec
        );
    }
}

#[test]
fn the_tables_alone_decode_most_words() {
    let (work, rng) = (Work::unlimited(), &mut rng(6));
    for code in [hermitian(4, 37, None), hermitian(3, 9, Some(25))].map(|spec| build::<u8>(&spec)) {
        let (cx, n) = (code.cx(&work), code.parameters.n);
        let task = Task::new(cx, &code, &[]).unwrap();
        let (radius, (_, mut words)) = (task.unique_radius(), random_words(&code, 100, rng));
        words.chunks_mut(n).for_each(|word| cx.add_slice(word, &error(&code, radius, 0, rng)));
        let voting = Voting::new(cx, &code.evaluation, radius, Route::Direct);
        let mut proposals = Proposals::default();
        Batch::around(task.by_functions(|_, _| Vec::new()), task, voting.into()).propose(
            cx,
            &words,
            &mut proposals,
        );
        assert!(proposals.owners.len() > 75, "{}", proposals.owners.len());
    }
}

/// How many of these words the side-by-side decoder settles by itself, each as the plain one does.
fn settled_side_by_side<S: Symbol>(code: &Code<S>, errors: &[Vec<S>], most_levels: usize) -> usize {
    let (work, rng, n) = (Work::unlimited(), &mut rng(10), code.parameters.n);
    let (cx, radius) = (code.cx(&work), code.parameters.unique_radius());
    let (_, sent) = random_words(code, errors.len(), rng);
    let mut words = errors.concat();
    cx.add_slice(&mut words, &sent);
    let task = Task::new(cx, code, &[]).unwrap();
    let (mut proposals, passed_on) = (Proposals::default(), AtomicUsize::new(0));
    let general = task.by_functions(|_, _| {
        passed_on.fetch_add(1, Relaxed);
        Vec::new()
    });
    SideBySide::around(general, task, radius, most_levels).propose(cx, &words, &mut proposals);
    let answered = proposals.owners.len() + passed_on.load(Relaxed);
    assert_eq!(answered, errors.len(), "a word within the radius was given up on {:?}", code.spec);
    for (i, codeword) in proposals.iter() {
        assert!(codeword == &sent[i * n..][..n], "word {i} of {:?}", code.spec);
    }
    if let Some((i, codeword)) = proposals.iter().last().filter(|_| n <= 512) {
        let values = code.evaluation.values_of(cx, &words[i * n..][..n]);
        let answer = plain::decode(cx, &code.evaluation, &values);
        assert!(codeword == code.evaluation.word_of(cx, &answer), "{:?}", code.spec);
    }
    proposals.owners.len()
}

fn check_side_by_side<S: Symbol>(code: &Code<S>, count: usize) {
    let (rng, radius) = (&mut rng(11), code.parameters.unique_radius());
    let mut errors = |weights: &[usize], kind: usize, count: usize| -> Vec<_> {
        weights.iter().cycle().take(count).map(|&weight| error(code, weight, kind, rng)).collect()
    };
    // Few errors leave no doubt, wherever they are.
    for (kind, count) in [(0, count), (1, 4), (0, 5), (0, 1)] {
        let few = errors(&[1, 0, 4, 2], kind, count);
        assert_eq!(settled_side_by_side(code, &few, usize::MAX), count, "{:?}", code.spec);
    }
    let many = errors(&[radius, 3, radius / 2, radius], 0, count);
    let settled = settled_side_by_side(code, &many, usize::MAX);
    assert!(4 * settled >= 3 * count, "{settled} of {count} on {:?}", code.spec);
    assert!(settled_side_by_side(code, &many, radius) < settled);
    settled_side_by_side(code, &errors(&[radius], 1, 4), usize::MAX);
}

#[test]
fn words_side_by_side_are_mostly_settled_with_no_vote() {
    // Whole curves, whole fibres that fill no subspace, odd characteristic, and a low rate.
    for (q, m, n) in [(8, 400, None), (8, 200, Some(408)), (7, 150, Some(280)), (5, 12, None)] {
        check_side_by_side(&build::<u8>(&hermitian(q, m, n)), 40);
    }
    // A last fibre that lacks all its places but one, and that lacks just one.
    for (q, m, n) in [(8, 200, 401), (8, 300, 407), (7, 150, 283)] {
        check_side_by_side(&build::<u8>(&hermitian(q, m, Some(n))), 20);
    }
    // Fewer errors than the genus, where the levels do not give Ω.
    for (q, m, n) in [(8, 470, None), (7, 309, None), (8, 365, Some(407)), (16, 4019, None)] {
        check_side_by_side(&build::<u8>(&hermitian(q, m, n)), 8);
    }
    // Rows of many vectors.
    check_side_by_side(&build::<u8>(&hermitian(16, 500, Some(1600))), 4);
    check_side_by_side(&build::<u16>(&hermitian(17, 500, Some(1020))), 4);
}

#[test]
fn side_by_side_proposes_only_the_word_that_was_sent_on_any_curve() {
    let (rng, mut settled) = (&mut rng(12), 0);
    let partial = [(4, 20, 57), (5, 40, 111)].map(|(q, m, n)| build(&hermitian(q, m, Some(n))));
    for code in assorted_codes().into_iter().chain(partial) {
        if matches!(
            code.construction,
            Construction::MonomialEvaluation { .. } | Construction::Dual { .. }
        ) {
            let radius = code.parameters.unique_radius();
            let errors: Vec<_> =
                (0..18).map(|i| error(&code, radius.saturating_sub(i / 9), i % 3, rng)).collect();
            settled += settled_side_by_side(&code, &errors, usize::MAX);
        }
    }
    assert!(settled > 100, "{settled}");
}

#[test]
fn side_by_side_takes_a_divisor_of_higher_degree_than_the_length() {
    let (rng, code) = (&mut rng(14), build::<u8>(&hermitian(16, 4119, None)));
    let errors: Vec<_> = (0..14).map(|i| error(&code, i % 7, 0, rng)).collect();
    let settled = settled_side_by_side(&code, &errors, usize::MAX);
    assert!(settled >= 8, "{settled}");
}

#[test]
fn auto_takes_it_on_long_codes_over_large_primes() {
    for (order, n) in [(65537, 4096), (65537, 8192), (786_433, 65536)] {
        let (code, work) = (build::<u32>(&grs(order, n, n / 2)), Work::unlimited());
        let plan = Decoder::new(&code, &DecoderOptions::default()).plan(&[], &work).unwrap();
        assert_eq!(plan.algorithm, Algorithm::Unique, "n = {n} over GF({order})");
    }
}

/// About one word in 16 has a locator of lower order than usual here, and a false one beside it.
#[test]
fn the_least_of_two_locators_is_the_true_one() {
    let (rng, code) = (&mut rng(13), build::<u8>(&hermitian(4, 30, None)));
    let radius = code.parameters.unique_radius();
    let errors: Vec<_> = (0..400).map(|_| error(&code, radius, 0, rng)).collect();
    let settled = settled_side_by_side(&code, &errors, usize::MAX);
    assert!(settled > 390, "{settled}");
}
