//! Gaussian noise, as a soft decoder gets it.

use super::gaussian::quantile;
use super::tests::{assert_distributed, experiment, run};
use super::*;
use crate::algebra::code::tests::{build, grs};
use crate::algebra::decode::{SoftAlgorithm, SoftOptions};

fn below(z: f64) -> f64 {
    libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0
}

fn soft(db: f64, trials: u64) -> Experiment {
    Experiment {
        soft_decoder: Some(SoftOptions::default()),
        ..experiment(&[Channel::Gaussian(db)], trials)
    }
}

/// The LLRs of each trial, with the bits that were sent and those that were received.
fn signals<S: Symbol>(code: &Code<S>, asked: &Experiment) -> Vec<(f32, [bool; 2])> {
    let (work, width) = (Work::unlimited(), code.parameters.alphabet.ilog2());
    let link = Link::new(asked, asked.channels[0], &code.parameters, &work);
    let words = link.send(code, 0..asked.trials, &work);
    let mut llrs = vec![f32::NAN; words.received.len() * width as usize];
    link.demodulate(&words, 0, &mut llrs);
    let symbols = (0..words.count())
        .map(|i| words.trial(i))
        .flat_map(|it| it.codeword.iter().zip(it.received));
    let bits = symbols
        .flat_map(|(a, b)| (0..width).rev().map(move |i| [a, b].map(|it| it.get() >> i & 1 == 1)));
    llrs.into_iter().zip(bits).collect()
}

/// The noise on each bit, in standard deviations, for a code of rate 1/2.
fn deviates(db: f64, trials: u64) -> Vec<f64> {
    let variance = 10f64.powf(-db / 10.0);
    let deviate = |(llr, [sent, _]): (f32, [bool; 2])| {
        let signal = f64::from(llr) * variance / 2.0;
        ((if sent { -signal } else { signal }) - 1.0) / variance.sqrt()
    };
    signals(&build::<u8>(&grs(256, 200, 100)), &soft(db, trials)).into_iter().map(deviate).collect()
}

#[test]
fn the_quantile_inverts_the_normal_law_far_into_its_tail() {
    for step in -920..=300 {
        let z = f64::from(step) / 100.0;
        let error = (f64::from(quantile(below(z))) - z).abs();
        assert!(error < if z > -6.3 { 1e-4 } else { 1e-3 }, "{error} at {z}");
    }
}

#[test]
fn the_noise_is_normal_and_white() {
    for db in [-20.0, 3.0, 40.0] {
        let deviates = deviates(db, 26);
        let cell = |z: f64, cells: u32| (below(z) * f64::from(cells)) as u32;
        assert_distributed(deviates.iter().map(|&z| cell(z, 50)), 50, |_| 0.02);
        for lag in [1, 5, 1600] {
            let pairs =
                deviates.iter().zip(&deviates[lag..]).map(|(&a, &b)| [cell(a, 6), cell(b, 6)]);
            assert_distributed(pairs, 36, |_| 1.0 / 36.0);
        }
    }
}

#[test]
fn both_tails_have_their_weight() {
    // At 11 dB the sign changes at −3.55, within the tail.
    for db in [5.0, 11.0] {
        let deviates = deviates(db, 400);
        for limit in [2.5, 3.0, 3.3, 3.7, 4.0] {
            let expected = below(-limit) * deviates.len() as f64;
            for side in [-1.0, 1.0] {
                let count = deviates.iter().filter(|&z| z * side > limit).count() as f64;
                let slack = 4.0 * expected.sqrt() + 0.05 * expected;
                assert!(
                    (count - expected).abs() < slack,
                    "{count} beyond {} at {db} dB",
                    limit * side
                );
            }
        }
    }
}

#[test]
fn llrs_have_the_signs_of_the_hard_decisions_at_every_width() {
    for width in [1, 2, 3, 5, 8, 9, 10, 16] {
        let n = 11.min(1 << width);
        let code = build::<u16>(&grs(1 << width, n, 1));
        for db in [-100.0, 3.0, 100.0] {
            let asked = Experiment { erasures: 1, ..soft(db, 5) };
            let (erased, kept): (Vec<_>, Vec<_>) =
                signals(&code, &asked).into_iter().partition(|it| it.0 == 0.0);
            assert_eq!(erased.len(), 5 * width);
            assert!(
                kept.iter().all(|&(llr, [_, received])| llr.is_normal() && (llr < 0.0) == received)
            );
        }
    }
}

#[test]
fn the_noise_never_changes() {
    let llrs = signals(&build::<u8>(&grs(256, 200, 100)), &soft(4.5, 20));
    let digest = llrs
        .iter()
        .fold(0u32, |sum, (llr, _)| sum.wrapping_mul(31).wrapping_add(llr.abs().to_bits()));
    assert_eq!(digest, 2792861282);
}

#[test]
fn soft_counts_add_up_across_splits_and_threads() {
    let (code, work) = (build::<u8>(&grs(8, 7, 3)), Work::unlimited());
    let mut asked = soft(2.0, 300);
    asked.soft_decoder.as_mut().unwrap().algorithm = Some(SoftAlgorithm::Gmd);
    let whole = run(&code, &asked, &work.clone().with_threads())[0];
    let head = run(&code, &Experiment { trials: 123, ..asked.clone() }, &work)[0];
    let tail = run(&code, &Experiment { first_trial: 123, trials: 177, ..asked }, &work)[0];
    assert_eq!(whole, [0, 1, 2, 3].map(|i| head[i] + tail[i]));
    assert!(whole[3] > 10);
}
