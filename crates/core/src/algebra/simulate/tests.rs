use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::channel::{Hits, Sampler};
use super::interval::Shares;
use super::judge::{Judge, Outcome, Trial, Verdict};
use super::random::Key;
use super::schedule::Batch;
use super::source::Source;
use super::*;
use crate::algebra::code::Parameters;
use crate::algebra::code::tests::{build, grs, hermitian};
use crate::algebra::decode::{self, DecoderOptions, hamming_distance};
use crate::algebra::{Error, ErrorKind};

pub(super) fn experiment(channels: &[Channel], trials: u64) -> Experiment {
    Experiment {
        channels: channels.to_vec(),
        erasures: 0,
        first_trial: 0,
        trials,
        max_failures: None,
        seed: 1,
        decoder: DecoderOptions::default(),
        soft_decoder: None,
    }
}

fn counts(tally: &Tally) -> [u64; 4] {
    [tally.trials, tally.miscorrections, tally.failures, tally.word_errors]
}

pub(super) fn run(code: &Code<u8>, experiment: &Experiment, work: &Work) -> Vec<[u64; 4]> {
    let simulation = Simulation::new(code, experiment, work).unwrap();
    simulation.run(&|_| (), work).unwrap().iter().map(counts).collect()
}

fn parameters((n, k, alphabet): (usize, usize, u64)) -> Parameters {
    let (designed_distance, distance_bound, list_radius) = (1, 1, 0);
    Parameters {
        n,
        k,
        alphabet,
        m: None,
        genus: None,
        designed_distance,
        distance_bound,
        list_radius,
    }
}

/// A trial's message, error and erasures.
type Drawn<S> = (Vec<S>, Vec<S>, Vec<usize>);

fn draws<S: Symbol>(
    channel: Channel,
    erasures: usize,
    (n, k, alphabet): (usize, usize, u64),
) -> impl Iterator<Item = Drawn<S>> {
    let sampler =
        Sampler::new(1, channel, erasures, &parameters((n, k, alphabet)), &Work::unlimited());
    (0..).map(move |trial| {
        let (mut message, mut error) = (vec![S::ONE; k], vec![S::ZERO; n]);
        let mut random = sampler.key().trial(trial);
        let erased = sampler.draw(&mut random, &mut error);
        Source::new(alphabet).draw(&mut random, &mut message);
        (message, error, erased)
    })
}

/// Pearson's test at about five standard deviations. `chance` must sum to 1 over `cells` values.
pub(super) fn assert_distributed<T: Ord>(
    samples: impl Iterator<Item = T>,
    cells: usize,
    chance: impl Fn(&T) -> f64,
) {
    let (mut seen, total) = (BTreeMap::new(), 40_000);
    samples.take(total).for_each(|sample| *seen.entry(sample).or_insert(0.0) += 1.0);
    assert_eq!(seen.len(), cells);
    let deviation = |(sample, count): (&T, &f64)| {
        let expected = chance(sample) * total as f64;
        (count - expected).powi(2) / expected
    };
    let statistic: f64 = seen.iter().map(deviation).sum();
    assert!(statistic < cells as f64 + 5.0 * (2.0 * cells as f64).sqrt(), "{statistic}");
}

#[test]
fn trials_never_change() {
    let digest = |channel, erasures, sizes| {
        let numbers = draws::<u32>(channel, erasures, sizes).take(50).flat_map(|(m, e, erased)| {
            m.into_iter().chain(e).chain(erased.into_iter().map(|at| at as u32))
        });
        numbers.fold(0u32, |sum, number| sum.wrapping_mul(31).wrapping_add(number))
    };
    let digests = [
        digest(Channel::Errors(16), 0, (255, 223, 256)),
        digest(Channel::Errors(3), 4, (27, 16, 9)),
        digest(Channel::Symmetric(0.1), 0, (500, 99, 1024)),
        digest(Channel::Symmetric(0.3), 2, (20, 5, 2147483647)),
        digest(Channel::BitFlips(0.02), 3, (544, 514, 1024)),
        digest(Channel::Gaussian(4.5), 0, (64, 32, 16)),
    ];
    assert_eq!(digests, [1320303572, 3392127382, 203081754, 3596635158, 1032910021, 2766001761]);
}

#[test]
fn messages_are_uniform_in_any_storage() {
    for alphabet in [2u64, 3, 4, 7] {
        let sizes = (12, 11, alphabet);
        let ends = draws::<u8>(Channel::Errors(0), 0, sizes).map(|(m, ..)| [m[0], m[7], m[10]]);
        let cells = alphabet.pow(3) as usize;
        assert_distributed(ends, cells, |_| 1.0 / cells as f64);
        let narrow = draws::<u8>(Channel::Errors(2), 0, sizes);
        for (narrow, wide) in narrow.zip(draws::<u16>(Channel::Errors(2), 0, sizes)).take(20) {
            assert!(narrow.0.iter().map(|&symbol| u16::from(symbol)).eq(wide.0));
        }
    }
    let last = draws::<u16>(Channel::Errors(0), 0, (8, 7, 512)).map(|(message, ..)| message[6]);
    assert_distributed(last, 512, |_| 1.0 / 512.0);
}

#[test]
fn errors_and_erasures_are_uniform() {
    let patterns = |erasures| {
        draws::<u8>(Channel::Errors(2), erasures, (5, 1, 4)).map(|(_, error, erased)| {
            assert_eq!(hamming_distance(&error, &[0; 5]), 2);
            assert!(erased.iter().all(|&position| error[position] == 0));
            (error, erased)
        })
    };
    assert_distributed(patterns(0), 10 * 9, |_| 1.0 / 90.0);
    assert_distributed(patterns(2), 10 * 3 * 9, |_| 1.0 / 270.0);
}

#[test]
fn the_symmetric_channel_hits_each_position_independently() {
    let errors = |p, n| draws::<u8>(Channel::Symmetric(p), 0, (n, 1, 3)).map(|(_, error, _)| error);
    let chance = |error: &Vec<u8>| error.iter().map(|&e| if e == 0 { 0.6 } else { 0.2 }).product();
    assert_distributed(errors(0.4, 4), 81, chance);
    assert!(errors(0.0, 9).take(99).flatten().all(|symbol| symbol == 0));
    assert!(errors(1.0, 9).take(99).flatten().all(|symbol| symbol != 0));
    let wrong = errors(0.25, 40_000).take(25).flatten().filter(|&symbol| symbol != 0);
    assert!(wrong.count().abs_diff(250_000) < 2000);
}

#[test]
fn bits_flip_independently() {
    let errors = |channel, erasures| {
        draws::<u8>(channel, erasures, (2 + erasures, 1, 8)).map(|(_, error, erased)| {
            let kept = (0..error.len()).filter(|position| !erased.contains(position));
            kept.fold(0u32, |bits, position| bits << 3 | u32::from(error[position]))
        })
    };
    let chance = |p: f64| {
        move |bits: &u32| {
            p.powi(bits.count_ones() as i32) * (1.0 - p).powi(bits.count_zeros() as i32 - 26)
        }
    };
    assert_distributed(errors(Channel::BitFlips(0.4), 1), 64, chance(0.4));
    // At rate 1/2 this is a deviation of 2, and Q(1/2) = 0.308538.
    assert_distributed(errors(Channel::Gaussian(-6.0206), 0), 64, chance(0.308538));
    assert!(errors(Channel::BitFlips(1.0), 0).take(9).all(|bits| bits == 63));
    assert!(errors(Channel::Gaussian(100.0), 0).take(9).all(|bits| bits == 0));
}

#[test]
fn predictions_are_binomial_tails_to_the_last_exponent() {
    let gaussian = |db, sizes| Channel::Gaussian(db).hits(&parameters(sizes));
    // Summed term by term, with 60 digits.
    for (hits, kept, radius, expected) in [
        (Hits::Symbols(0.3), 7, 1, 6.70582800000e-01),
        (Hits::Symbols(0.1), 4096, 390, 8.40080799761e-01),
        (Hits::Symbols(0.1), 4096, 1200, 1.06244133083e-259),
        (Hits::Symbols(1e-300), 9, 0, 9.00000000000e-300),
        (Hits::Bits { p: 2e-4, width: 10 }, 544, 15, 5.38989937454e-14),
        (Hits::Bits { p: 2e-22, width: 10 }, 544, 15, 1.47475350472e-301),
        (gaussian(4.5, (64, 32, 16)), 64, 13, 0.212068382713491),
        (Hits::Symbols(1.0), 9, 8, 1.0),
        (Hits::Symbols(1.0), 9, 3, 1.0),
        (Hits::Symbols(1.0), 9, 9, 0.0),
        (Hits::Symbols(0.0), 9, 0, 0.0),
        (gaussian(100.0, (64, 32, 16)), 64, 0, 0.0),
    ] {
        let rate = prediction::miss_rate(hits, kept, radius).unwrap();
        assert!((rate - expected).abs() <= 1e-9 * expected, "{rate} for {expected}");
    }
    assert_eq!(prediction::miss_rate(Hits::Exactly(3), 9, 2), None);
}

#[test]
fn counts_agree_with_the_prediction_beside_erasures() {
    let (code, work) = (build::<u8>(&grs(16, 15, 7)), Work::unlimited());
    let mut asked = experiment(
        &[Channel::Symmetric(0.2), Channel::BitFlips(0.05), Channel::Gaussian(4.0)],
        600,
    );
    asked.erasures = 2;
    let simulation = Simulation::new(&code, &asked, &work).unwrap();
    let tallies = simulation.run(&|_| (), &work).unwrap();
    for (tally, predicted) in tallies.iter().zip(&simulation.forecast().miss_rates) {
        let (rate, predicted) = (tally.misses() as f64 / 600.0, predicted.unwrap());
        assert!(predicted > 0.1 && (rate - predicted).abs() < 0.06, "{rate} for {predicted}");
    }
}

#[test]
fn a_word_with_no_answer_gives_its_hard_decisions_or_half_its_bits() {
    let (message, codeword, received) = (&[1u8, 2][..], &[9u8, 1, 2][..], &[0u8, 6, 2][..]);
    let halves = |information_set, erased, found: &[([u8; 2], usize)]| {
        let candidates = found.iter().map(|(message, distance)| decode::Candidate {
            message,
            codeword,
            distance: *distance,
            penalty: *distance as f64,
        });
        let judge = Judge { symbol_bits: Some(4), information_set };
        let verdict = judge.verdict(Trial { message, codeword, received, erased }, candidates);
        (verdict.outcome, verdict.wrong_halves)
    };
    let (systematic, none) = (Some(&[1, 2][..]), &[][..]);
    assert_eq!(halves(None, none, &[]), (Outcome::Failed, 8));
    assert_eq!(halves(systematic, none, &[]), (Outcome::Failed, 6));
    assert_eq!(halves(systematic, &[2], &[]), (Outcome::Failed, 10));
    assert_eq!(halves(None, none, &[([1, 2], 1), ([0, 0], 2)]), (Outcome::Decoded, 0));
    assert_eq!(halves(None, none, &[([0, 0], 1), ([1, 2], 2)]), (Outcome::Listed, 4));
    assert_eq!(halves(systematic, none, &[([1, 2], 1), ([1, 3], 1)]), (Outcome::Listed, 6));
    assert_eq!(halves(systematic, none, &[([1, 3], 1)]), (Outcome::Miscorrected, 2));
}

fn rate_of_shares(wrong: impl Iterator<Item = u32>, parts: u64, words: u64) -> Rate {
    let mut shares = Shares::default();
    wrong.for_each(|wrong| shares.add(wrong));
    Rate::of_shares(shares, parts, words)
}

#[test]
fn words_that_are_wholly_wrong_get_the_interval_of_words() {
    for (k, n) in [(0, 0), (0, 9), (1, 1), (1, 9), (8, 9), (9, 9), (40, 100), (3, 1 << 30)] {
        let (bits, words) = (rate_of_shares((0..k).map(|_| 6), 6, n), Rate::new(k, n));
        for (bits, words) in
            [(bits.value, words.value), (bits.low, words.low), (bits.high, words.high)]
        {
            assert!((bits - words).abs() <= 1e-6 * words, "{k} of {n}: {bits} for {words}");
        }
    }
    // A small share of each narrows nothing: 100 words are 100 samples.
    let Rate { value, low, high } = rate_of_shares((0..100).map(|_| 20), 4000, 1_000_000_000);
    assert!((0.8..0.83).contains(&(low / value)) && (1.2..1.25).contains(&(high / value)));
    let Rate { low, high, .. } = rate_of_shares((0..100_000).map(|_| 1), 2, 100_000);
    assert!(0.4999 < low && low < 0.5 && 0.5 < high && high < 0.5001);
}

#[test]
fn the_interval_of_bits_covers_the_rate_when_errors_come_together() {
    for (words, failing) in [(1, 1.0), (30, 0.05), (60, 0.2), (200, 0.9)] {
        // Of the words that fail, one in five has 30 wrong bits of 1000, and the others 5 to 15.
        let truth = failing * (0.2 * 30.0 + 0.8 * 10.0) / 1000.0;
        let is_covered = |run: &u64| {
            let mut random = Key::new(&[words]).trial(*run);
            let wrong = (0..words).map(|_| match random.fraction() / failing {
                1.0.. => 0,
                0.8.. => 30,
                _ => 5 + random.pair(11, 1).0 as u32,
            });
            let Rate { low, high, .. } = rate_of_shares(wrong, 1000, words);
            (low..=high).contains(&truth)
        };
        let covered = (0..400).filter(is_covered).count();
        assert!(covered >= 372, "{covered} of 400 with {words} words");
    }
}

#[test]
fn intervals_leave_each_binomial_tail_its_share() {
    let at_least = |k: u64, n: u64, p: f64| -> f64 {
        let ln_choose =
            |j: u64| (0..j).map(|i| ((n - i) as f64 / (i + 1) as f64).ln()).sum::<f64>();
        let term = |j| (ln_choose(j) + j as f64 * p.ln() + (n - j) as f64 * (-p).ln_1p()).exp();
        1.0 - (0..k).map(term).sum::<f64>()
    };
    let small = (1..25).flat_map(|n| (0..=n).map(move |k| (k, n)));
    for (k, n) in small.chain([(0, 10_000), (1, 10_000), (1500, 3000), (7, 1_000_000_000)]) {
        let Rate { value, low, high } = Rate::new(k, n);
        assert!(low <= value && value <= high);
        assert_eq!((low == 0.0, high == 1.0), (k == 0, k == n));
        assert!(k == 0 || (at_least(k, n, low) - 0.025).abs() < 1e-7, "{k} of {n}");
        assert!(k == n || (at_least(k + 1, n, high) - 0.975).abs() < 1e-7, "{k} of {n}");
    }
    let Rate { low, high, .. } = Rate::new(2_000_000_000, 10_000_000_000);
    assert!(((high - low) / (2.0 * 1.959964 * 4e-6) - 1.0).abs() < 1e-4);
    assert_eq!(Rate::new(0, 0), Rate { value: 0.0, low: 0.0, high: 1.0 });
}

#[test]
fn counts_match_a_search_of_all_codewords() {
    let (code, work) = (build::<u8>(&hermitian(2, 3, None)), Work::unlimited());
    let messages: Vec<u8> = (0..64).flat_map(|i| [i & 3, i >> 2 & 3, i >> 4]).collect();
    let mut codewords = vec![0; 64 * 8];
    code.encode(&messages, &mut codewords, None, &work).unwrap();
    for (erasures, radius) in [(0, 2), (0, 3), (1, 2), (5, 0)] {
        let mut asked = experiment(&[Channel::Symmetric(0.3)], 60);
        (asked.erasures, asked.decoder.radius) = (erasures, Some(radius));
        let mut expected = [60, 0, 0, 0];
        for (message, mut word, erased) in
            draws::<u8>(asked.channels[0], erasures, (8, 3, 4)).take(60)
        {
            let sent = messages.chunks(3).position(|other| other == message).unwrap();
            code.field.add_slice(&mut word, &codewords[8 * sent..][..8]);
            let distance = |a: &[u8], b: &[u8]| {
                (0..8).filter(|i| a[*i] != b[*i] && !erased.contains(i)).count()
            };
            let declined = codewords.chunks(8).skip(1).any(|other| distance(other, &[0; 8]) == 0);
            let distances: Vec<_> =
                codewords.chunks(8).map(|other| distance(other, &word)).collect();
            let within = |most| distances.iter().filter(|&&d| d <= most && !declined).count();
            let listed = !declined && distances[sent] <= radius;
            expected[1] += u64::from(!listed && within(radius) > 0);
            expected[2] += u64::from(within(radius) == 0);
            expected[3] += u64::from(!listed || within(distances[sent]) > 1);
        }
        assert_eq!(run(&code, &asked, &work), [expected], "{erasures} erased, radius {radius}");
    }
}

#[test]
fn counts_add_up_across_splits_entries_and_threads() {
    let (code, work) = (build::<u8>(&grs(8, 7, 5)), Work::unlimited());
    let channels = [Channel::Symmetric(0.1), Channel::Symmetric(0.3)];
    let whole = run(&code, &experiment(&channels, 3000), &work.clone().with_threads());
    let head = run(&code, &experiment(&channels[1..], 1234), &work)[0];
    let mut rest = experiment(&channels[1..], 1766);
    rest.first_trial = 1234;
    let tail = run(&code, &rest, &work)[0];
    assert_eq!(whole[1], [0, 1, 2, 3].map(|i| head[i] + tail[i]));
    rest.seed = 2;
    assert_ne!(run(&code, &rest, &work)[0], tail);
}

#[test]
fn an_entry_stops_at_its_last_allowed_miss() {
    let (code, work) = (build::<u8>(&grs(8, 7, 5)), Work::unlimited().with_threads());
    let mut asked = experiment(&[Channel::Symmetric(0.1)], 1 << 40);
    asked.max_failures = Some(100);
    let [trials, miscorrections, failures, _] = run(&code, &asked, &work)[0];
    assert_eq!(miscorrections + failures, 100);
    let before = run(&code, &experiment(&asked.channels, trials - 1), &work)[0];
    assert_eq!(before[1] + before[2], 99);
}

#[test]
fn a_cancelled_run_keeps_its_trials() {
    let (code, work) = (build::<u8>(&grs(8, 7, 5)), Work::unlimited().with_threads());
    let (asked, seen) = (experiment(&[Channel::Errors(2); 2], 1 << 40), Mutex::new(0));
    let report = |tallies: &[Tally]| {
        if tallies.iter().all(|tally| tally.trials > 0) {
            *seen.lock().unwrap() = tallies[1].trials;
            work.cancel();
        }
    };
    let simulation = Simulation::new(&code, &asked, &work).unwrap();
    let tally = simulation.run(&report, &work).unwrap()[1];
    assert!(tally.trials >= *seen.lock().unwrap());
    assert_eq!(tally.ending, Some(Ending::Deadline));
    let again = experiment(&[Channel::Errors(2)], tally.trials);
    assert_eq!(run(&code, &again, &Work::unlimited()), [counts(&tally)]);
}

#[test]
fn a_shortage_of_memory_keeps_the_trials_before_it() {
    let asked = experiment(&[Channel::Errors(0)], 100);
    let decoded = Verdict { outcome: Outcome::Decoded, wrong_halves: 0 };
    let after = |batches: u64| {
        let started = AtomicU64::new(0);
        let run_batch = |_, _| match started.fetch_add(1, Relaxed) < batches {
            true => Ok(Batch { verdicts: vec![decoded; 5], decoding: Duration::ZERO }),
            false => Err(Error::new(ErrorKind::Overloaded, "no room")),
        };
        let tallies = schedule::run(&asked, (1, 5..5), &run_batch, &|_| (), &Work::unlimited());
        tallies.map(|tallies| (tallies[0].trials, tallies[0].ending)).map_err(|error| error.kind)
    };
    assert_eq!(after(3), Ok((15, Some(Ending::Memory))));
    assert_eq!(after(0), Err(ErrorKind::Overloaded));
}

#[test]
fn refusals_name_their_field() {
    let code = build::<u8>(&grs(8, 7, 3));
    let pointer = |change: &dyn Fn(&mut Experiment)| {
        let mut asked = experiment(&[Channel::Errors(1), Channel::Errors(6)], 1);
        change(&mut asked);
        Simulation::new(&code, &asked, &Work::unlimited()).err().unwrap().pointer.unwrap()
    };
    assert_eq!(pointer(&|asked| asked.erasures = 2), "/errors/1");
    assert_eq!(pointer(&|asked| asked.erasures = 5), "/erasures");
    assert_eq!(pointer(&|asked| asked.trials = 0), "/trials");
    assert_eq!(pointer(&|asked| asked.max_failures = Some(0)), "/max_failures");
    assert_eq!(pointer(&|asked| asked.decoder.radius = Some(7)), "/decoder/radius");
    let improbable = |asked: &mut Experiment| asked.channels = vec![Channel::Symmetric(1.5)];
    assert_eq!(pointer(&improbable), "/error_probabilities/0");
    let flips = |asked: &mut Experiment| asked.channels = vec![Channel::BitFlips(-0.1)];
    assert_eq!(pointer(&flips), "/bit_error_probabilities/0");
    let loud = |asked: &mut Experiment| asked.channels = vec![Channel::Gaussian(101.0)];
    assert_eq!(pointer(&loud), "/ebn0_db/0");
}
