//! The soft decoders against the enumeration of all codewords, and against plain versions of them.

use std::time::{Duration, Instant};

use rand::Rng;

use super::*;
use crate::algebra::ErrorKind;
use crate::algebra::code::Construction;
use crate::algebra::code::derived_tests::{
    dual, on_every_place, specs_with_fewer_monomials, subfield_specs,
};
use crate::algebra::code::systematic::tests::{alternant, goppa};
use crate::algebra::code::tests::{ag, build, grs, hermitian, random_words, scattered};
use crate::algebra::decode::guruswami_sudan::Triple;
use crate::algebra::decode::list_tests::all_codewords;
use crate::algebra::decode::{RootFinder, Solver, hamming_distance};
use crate::algebra::testing::{TestRng, random_positions, rng, with_threads};

fn with(algorithm: SoftAlgorithm) -> SoftOptions {
    SoftOptions { algorithm: Some(algorithm), ..SoftOptions::default() }
}

fn lists_of(list_size: usize) -> SoftOptions {
    SoftOptions { list_size: Some(list_size), ..SoftOptions::default() }
}

/// One of each construction, in even and odd characteristic, with few codewords.
fn small_codes() -> Vec<Code<u8>> {
    let specs = [
        grs(8, 8, 3),
        grs(5, 5, 1),
        grs(4, 4, 4),
        scattered::<u8>(grs(13, 11, 2), 11, &mut rng(1)),
        hermitian(2, 4, None),
        hermitian(3, 4, Some(23)),
        ag(8, "x^3*y + y^3 + x", &[("[0,0]", 8), ("inf#0", -3)]),
        ag(7, "y^2 = x^3 + 3", &[("(x)", 1)]),
        goppa(16, "x^2 + x + z^3", None),
        alternant(16, 14, 11),
    ];
    let codes: Vec<Code<u8>> = specs.iter().map(build).collect();
    assert!(matches!(codes[7].construction, Construction::PoleAmongPositions { .. }));
    codes
}

/// Probabilities that favour one codeword and, less, a second and some symbols at random.
fn leaning(code: &Code<u8>, rng: &mut TestRng) -> Vec<f64> {
    let (n, q) = (code.parameters.n, code.parameters.alphabet as usize);
    let (words, noise) = (random_words(code, 2, rng).1, rng.random_range(0.3..1.6));
    let mut numbers: Vec<f64> = (0..n * q).map(|_| rng.random_range(0.001..0.02)).collect();
    for (at, row) in numbers.chunks_mut(q).enumerate() {
        row[usize::from(words[at])] += rng.random::<f64>();
        row[usize::from(words[n + at])] += noise * rng.random::<f64>().powi(3);
        row[rng.random_range(0..q)] += noise * rng.random::<f64>().powi(3);
        let sum: f64 = row.iter().sum();
        row.iter_mut().for_each(|number| *number /= sum);
    }
    numbers
}

fn log_likelihood(numbers: &[f64], codeword: &[u8]) -> f64 {
    let rows = numbers.chunks(numbers.len() / codeword.len());
    rows.zip(codeword).map(|(row, &symbol)| row[usize::from(symbol)].ln()).sum()
}

/// From the least reliable position on: the position, and its two likeliest symbols.
fn ranked(numbers: &[f64], q: usize) -> Vec<(usize, [u8; 2])> {
    let mut all = Vec::new();
    for (at, row) in numbers.chunks(q).enumerate() {
        let mut symbols: Vec<usize> = (0..q).collect();
        symbols.sort_by(|&a, &b| row[b].total_cmp(&row[a]));
        all.push((row[symbols[0]] / row[symbols[1]], at, [symbols[0] as u8, symbols[1] as u8]));
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all.into_iter().map(|(_, at, symbols)| (at, symbols)).collect()
}

/// Algorithm A as it is printed: a multiplicity for each number.
fn plain_multiplicities(numbers: &[f64], monomials: u128) -> Vec<u32> {
    let (mut multiplicities, mut conditions) = (vec![0; numbers.len()], 0);
    loop {
        let priority = |i: usize| numbers[i] / f64::from(multiplicities[i] + 1);
        let next = (0..numbers.len()).max_by(|&a, &b| priority(a).total_cmp(&priority(b))).unwrap();
        conditions += u128::from(multiplicities[next] + 1);
        if conditions >= monomials {
            return multiplicities;
        }
        multiplicities[next] += 1;
    }
}

/// Whether the algorithm's definition says that it finds a codeword.
fn promise<'a>(
    code: &'a Code<u8>,
    plan: &'a SoftPlan,
    numbers: &[f64],
) -> impl Fn(&[u8]) -> bool + 'a {
    let (q, d) = (code.parameters.alphabet as usize, code.parameters.distance_bound);
    let (ranked, work) = (ranked(numbers, q), Work::unlimited());
    let monomials = plan.list_size.map(|size| koetter_vardy::monomials(code.cx(&work), code, size));
    let multiplicities = monomials.map(|monomials| plain_multiplicities(numbers, monomials));
    move |codeword| {
        let errors = |erased: usize, choices: usize| {
            let is_wrong = |&(i, (at, symbols)): &(usize, &(usize, [u8; 2]))| {
                !symbols[..1 + usize::from(i < choices)].contains(&codeword[*at])
            };
            ranked.iter().enumerate().skip(erased).filter(is_wrong).count()
        };
        match (&multiplicities, plan.test_positions) {
            (Some(multiplicities), _) => {
                let at = multiplicities.chunks(q).zip(codeword);
                let score: u32 = at.map(|(row, &symbol)| row[usize::from(symbol)]).sum();
                let degree = code.divisor_degree().max(1);
                score as usize >= (plan.list_size.unwrap() + 1) * degree || 2 * errors(0, 0) < d
            }
            (_, Some(count)) => 2 * errors(0, count) < d,
            _ => (0..d).any(|erased| 2 * errors(erased, 0) + erased < d),
        }
    }
}

fn decode(code: &Code<u8>, options: &SoftOptions, received: Reliabilities) -> SoftDecoded<u8> {
    let work = Work::unlimited();
    SoftDecoder::new(code, options, &work).unwrap().decode(received, &work).unwrap()
}

fn codewords(decoded: &SoftDecoded<u8>, word: usize) -> Vec<Vec<u8>> {
    decoded.candidates(word).map(|found| found.codeword.to_vec()).collect()
}

#[test]
fn each_algorithm_keeps_its_promise_and_most_likely_is_so() {
    let (work, rng) = (Work::unlimited(), &mut rng(2));
    let all_options =
        [lists_of(2), lists_of(5), with(SoftAlgorithm::Chase), with(SoftAlgorithm::Gmd)];
    // For each: the words that were proven, and the codewords beyond the hard decoder's reach.
    let mut counts = [[0; 2]; 4];
    for code in small_codes() {
        let (n, all) = (code.parameters.n, all_codewords(&code));
        let words: Vec<Vec<f64>> = (0..12).map(|_| leaning(&code, rng)).collect();
        for (options, [proven, beyond]) in all_options.iter().zip(&mut counts) {
            let plan = soft_plan(&code, options, &work).unwrap();
            let decoded = decode(&code, options, Reliabilities::Probabilities(&words.concat()));
            for (word, numbers) in words.iter().enumerate() {
                let (found, of) = (codewords(&decoded, word), |it| log_likelihood(numbers, it));
                assert!(found.iter().all(|found| all.chunks(n).any(|it| it == found)));
                assert!(found.windows(2).all(|pair| of(&pair[0]) > of(&pair[1])));
                if decoded.is_most_likely(word) {
                    let best = all.chunks(n).max_by(|a, b| of(a).total_cmp(&of(b))).unwrap();
                    assert_eq!(found[0], best, "{:?}", code.spec);
                    *proven += 1;
                    continue;
                }
                let is_promised = promise(&code, &plan, numbers);
                let decisions = &decoded.hard_decisions()[word * n..][..n];
                for promised in all.chunks(n).filter(|&it| is_promised(it)) {
                    assert!(found.iter().any(|it| it == promised), "{plan:?} on {:?}", code.spec);
                    let errors = hamming_distance(promised, decisions);
                    *beyond += usize::from(errors > code.parameters.unique_radius());
                }
                assert!(plan.list_size.is_some() || found.iter().all(|it| is_promised(it)));
            }
        }
    }
    assert!(counts.as_flattened().iter().all(|&count| count >= 8), "{counts:?}");
}

/// Half the distance and one more positions favour a wrong symbol, but only just.
#[test]
fn derived_codes_are_decoded_beyond_half_the_distance() {
    let (work, rng) = (Work::unlimited(), &mut rng(7));
    let duals = [dual(hermitian(3, 20, None)), dual(grs(16, 15, 9)), dual(on_every_place(1))];
    let specs = subfield_specs().into_iter().chain(specs_with_fewer_monomials()).chain(duals);
    let mut by_lists = 0;
    for code in specs.map(|spec| build::<u8>(&spec)) {
        let (parameters, sent) = (&code.parameters, random_words(&code, 1, rng).1);
        let (n, q) = (parameters.n, parameters.alphabet as usize);
        let mut numbers: Vec<f64> = (0..n * q).map(|_| rng.random_range(1e-9..1e-8)).collect();
        (0..n).for_each(|at| numbers[at * q + usize::from(sent[at])] = 1.0);
        for at in random_positions(n, parameters.unique_radius() + 1, rng) {
            let row = &mut numbers[at * q..][..q];
            let (right, share) = (usize::from(sent[at]), rng.random_range(0.47..0.49));
            (row[right], row[(right + 1) % q]) = (share, 1.0 - share);
        }
        for &algorithm in SoftAlgorithm::ALL {
            let plan = soft_plan(&code, &with(algorithm), &work).unwrap();
            let is_promised = promise(&code, &plan, &numbers)(&sent);
            assert!(is_promised || algorithm != SoftAlgorithm::Chase);
            if is_promised {
                let received = Reliabilities::Probabilities(&numbers);
                let decoded = decode(&code, &with(algorithm), received);
                let (found, of) = (codewords(&decoded, 0), |it| log_likelihood(&numbers, it));
                let is_beaten = decoded.is_most_likely(0) && of(&found[0]) > of(&sent);
                assert!(is_beaten || found.contains(&sent), "{plan:?} on {:?}", code.spec);
                by_lists += usize::from(algorithm == SoftAlgorithm::KoetterVardy);
            }
        }
    }
    assert!(by_lists >= 8, "{by_lists}");
}

/// The LLRs of random codewords sent with BPSK, and those codewords.
fn noisy(code: &Code<u8>, count: usize, db: f64, rng: &mut TestRng) -> (Vec<f32>, Vec<u8>) {
    let (parameters, sent) = (&code.parameters, random_words(code, count, rng).1);
    let variance = parameters.n as f64 / (2.0 * parameters.k as f64 * 10f64.powf(db / 10.0));
    let mut llrs = Vec::new();
    for symbol in &sent {
        for bit in (0..parameters.alphabet.ilog2()).rev() {
            let noise: f64 = rng.sample(rand_distr::StandardNormal);
            let signal = 1.0 - 2.0 * f64::from((symbol >> bit) & 1) + noise * variance.sqrt();
            llrs.push((2.0 * signal / variance) as f32);
        }
    }
    (llrs, sent)
}

fn probabilities(llrs: &[f32], bits: usize) -> Vec<f64> {
    let of_bit = |llr: f32, bit: usize| 1.0 / (1.0 + (f64::from(llr) * [-1.0, 1.0][bit]).exp());
    let of_symbol = |llrs: &[f32], symbol: usize| -> f64 {
        llrs.iter().rev().enumerate().map(|(i, &llr)| of_bit(llr, (symbol >> i) & 1)).product()
    };
    llrs.chunks(bits)
        .flat_map(|llrs| (0..1 << bits).map(|symbol| of_symbol(llrs, symbol)))
        .collect()
}

#[test]
fn llrs_give_what_their_probabilities_do() {
    let (code, work, rng) = (build::<u8>(&grs(8, 8, 3)), Work::unlimited(), &mut rng(3));
    for db in [-6.0, -2.0, 0.0, 1.0, 2.0, 3.0] {
        let (llrs, sent) = noisy(&code, 1, db, rng);
        let numbers = probabilities(&llrs, 3);
        let forms = [Reliabilities::Llrs(&llrs), Reliabilities::Probabilities(&numbers)];
        for &algorithm in SoftAlgorithm::ALL {
            let [a, b] = forms.map(|form| decode(&code, &with(algorithm), form));
            assert_eq!(
                (codewords(&a, 0), a.is_most_likely(0)),
                (codewords(&b, 0), b.is_most_likely(0))
            );
        }
        for word in forms.map(|form| Likelihoods::new(form, 8)) {
            assert!((word.log_likelihood(&sent) - log_likelihood(&numbers, &sent)).abs() < 1e-9);
            let (mut decisions, mut multiplicities) = ([0; 8], vec![0; 64]);
            word.decide(&mut decisions, &mut [0.0; 8]);
            for triple in koetter_vardy::assign(word, &decisions, 300, &work) {
                let Triple { place, value, multiplicity } = triple;
                multiplicities[(8 * place + value) as usize] = multiplicity;
            }
            assert_eq!(multiplicities, plain_multiplicities(&numbers, 300));
        }
    }
}

/// These are long enough to be re-encoded, on fibres of several multiplicities.
#[test]
fn every_solver_and_root_finder_keeps_the_promise_with_re_encoding() {
    let (work, rng) = (Work::unlimited(), &mut rng(4));
    let two_point = ag(16, "y^4 + y = x^5", &[("inf", 28), ("[0,0]", 3)]);
    let cases = [
        (scattered::<u8>(grs(32, 31, 21), 31, rng), 3.8, &Solver::ALL[..]),
        (hermitian(4, 37, None), 3.6, &Solver::ALL[..2]),
        (two_point, 3.4, &Solver::ALL[..1]),
    ];
    for (spec, db, solvers) in cases {
        let code = build::<u8>(&spec);
        let (plan, mut tested) = (soft_plan(&code, &lists_of(4), &work).unwrap(), 0);
        for _ in 0..200 {
            let (llrs, sent) = noisy(&code, 1, db, rng);
            let numbers = probabilities(&llrs, code.parameters.alphabet.ilog2() as usize);
            let wrong = ranked(&numbers, code.parameters.alphabet as usize).into_iter();
            let errors = wrong.filter(|&(at, [symbol, _])| sent[at] != symbol).count();
            if errors <= code.parameters.unique_radius() || !promise(&code, &plan, &numbers)(&sent)
            {
                continue;
            }
            let (solver, finder) = (solvers[tested % solvers.len()], RootFinder::ALL[tested % 3]);
            let options =
                SoftOptions { solver: Some(solver), root_finder: Some(finder), ..lists_of(4) };
            let found = codewords(&decode(&code, &options, Reliabilities::Llrs(&llrs)), 0);
            assert!(found.contains(&sent), "{options:?} on {spec:?}");
            tested += 1;
            if tested == solvers.len().max(3) {
                break;
            }
        }
        assert_eq!(tested, solvers.len().max(3));
    }
}

#[test]
fn results_depend_on_neither_batches_nor_threads() {
    let code = build::<u8>(&grs(16, 15, 7));
    let (llrs, _) = noisy(&code, 40, 2.0, &mut rng(5));
    for &algorithm in SoftAlgorithm::ALL {
        let together = with_threads(&code.field, 2, |cx| {
            let decoder = SoftDecoder::new(&code, &with(algorithm), cx.work).unwrap();
            decoder.decode(Reliabilities::Llrs(&llrs), cx.work).unwrap()
        });
        for (word, llrs) in llrs.chunks(60).enumerate() {
            let alone = decode(&code, &with(algorithm), Reliabilities::Llrs(llrs));
            assert_eq!(codewords(&alone, 0), codewords(&together, word));
        }
    }
}

#[test]
fn huge_certain_and_blank_words_are_decoded_as_they_deserve() {
    let code = build::<u8>(&grs(16, 15, 7));
    let (llrs, sent) = noisy(&code, 1, 30.0, &mut rng(6));
    let flipped = |size: f64, count: usize| -> Vec<f64> {
        let sign = |(i, llr): (usize, &f32)| {
            f64::from(llr.signum()) * if i < count { -size } else { size }
        };
        llrs.iter().enumerate().map(sign).collect()
    };
    for &algorithm in SoftAlgorithm::ALL {
        let of = |llrs: &[f64]| decode(&code, &with(algorithm), Reliabilities::DoubleLlrs(llrs));
        let (huge, llrs) = (of(&flipped(f64::MAX, 3)), flipped(f64::MAX, 3));
        assert_eq!(
            (huge.likeliest(0).unwrap().codeword, huge.is_most_likely(0)),
            (&sent[..], true)
        );
        assert_eq!(
            Likelihoods::new(Reliabilities::DoubleLlrs(&llrs), 16).log_likelihood(&sent),
            f64::MIN
        );
        assert_eq!(codewords(&of(&flipped(f64::INFINITY, 0)), 0), std::slice::from_ref(&sent));
        assert_eq!(of(&flipped(f64::INFINITY, 1)).candidates(0).len(), 0);
        assert!(!of(&[0.0; 60]).is_most_likely(0));
    }
}

#[test]
fn options_are_implied_checked_and_priced() {
    let work = Work::unlimited().with_deadline(Instant::now() + Duration::from_secs(60));
    let [short, long] = [grs(16, 15, 7), grs(64, 63, 31)].map(|spec| build::<u8>(&spec));
    let plan = |code, options: &SoftOptions| soft_plan(code, options, &work).unwrap();
    let refusal = |options: SoftOptions| SoftDecoder::new(&long, &options, &work).err().unwrap();
    let positions = |count| SoftOptions { test_positions: Some(count), ..SoftOptions::default() };
    assert_eq!(plan(&short, &SoftOptions::default()).test_positions, Some(4));
    assert_eq!(plan(&long, &SoftOptions::default()).list_size, Some(4));
    assert_eq!(plan(&short, &lists_of(7)).algorithm, SoftAlgorithm::KoetterVardy);
    assert_eq!(plan(&short, &positions(99)).test_positions, Some(15));
    for options in [lists_of(0), SoftOptions { test_positions: Some(2), ..lists_of(2) }] {
        assert_eq!(refusal(options).kind, ErrorKind::UnsupportedOption);
    }
    for (size, options) in [(u32::MAX as usize, &lists_of as &dyn Fn(_) -> _), (63, &positions)] {
        let error = refusal(options(size));
        assert_eq!(error.kind, ErrorKind::TooExpensive);
        let largest: usize = error.detail.rsplit(' ').next().unwrap().parse().unwrap();
        assert!(plan(&long, &options(largest - 1)).is_affordable(&work));
        assert!(!plan(&long, &options(largest + 1)).is_affordable(&work));
    }
}
