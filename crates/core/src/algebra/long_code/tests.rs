use rand::Rng;
use rand::seq::SliceRandom;

use super::*;
use crate::algebra::testing::{TestRng, field, rng};

/// levels, k and lanes.
const SHAPES: [[usize; 3]; 7] =
    [[1, 1, 1], [1, 9, 3], [3, 0, 2], [3, 8, 32], [5, 333, 33], [6, 20, 1], [7, 1200, 4]];

fn syndromes(code: &LongCode, rows: &[u16], lanes: usize) -> Vec<u16> {
    let mut sums = vec![0; code.checks() * lanes];
    for (number, block) in rows.chunks(sums.len()).enumerate() {
        let mut block = block.to_vec();
        block.resize(sums.len(), 0);
        code.absorb(&Work::unlimited(), number, &mut block, &mut sums);
    }
    sums
}

fn codewords(code: &LongCode, lanes: usize, rng: &mut TestRng) -> Vec<u16> {
    let mut rows = FIELD.random_vector(code.n * lanes, rng);
    rows[..code.checks() * lanes].fill(0);
    let mut parity = syndromes(code, &rows, lanes);
    code.finish_parity(&Work::unlimited(), &mut parity);
    rows[..parity.len()].copy_from_slice(&parity);
    rows
}

/// Spoils `erasures` rows, and in each lane `errors(lane)` other symbols. Gives those rows.
fn spoil(
    rows: &mut [u16],
    lanes: usize,
    erasures: usize,
    errors: impl Fn(usize) -> usize,
    rng: &mut TestRng,
) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..rows.len() / lanes).collect();
    positions.shuffle(rng);
    let (erased, others) = positions.split_at_mut(erasures);
    for lane in 0..lanes {
        erased.iter().for_each(|i| rows[i * lanes + lane] = rng.random());
        others.shuffle(rng);
        for i in &others[..errors(lane)] {
            rows[i * lanes + lane] ^= FIELD.random_nonzero(rng);
        }
    }
    erased.sort_unstable();
    erased.to_vec()
}

#[test]
fn the_field_and_the_points_are_as_defined() {
    assert_eq!(field::<u16>(65536).modulus(), MODULUS);
    for pair in CANTOR_BASIS.windows(2) {
        assert_eq!((FIELD.mul(pair[1], pair[1]) ^ pair[1], pair[1] & 1), (pair[0], 0));
    }
    let code = LongCode::new(&Work::unlimited(), 4, LONGEST - 16);
    for i in (0..LONGEST).step_by(251) {
        let picked = (0..16).filter(|bit| i >> bit & 1 == 1).map(|bit| CANTOR_BASIS[bit]);
        assert_eq!(code.point(i), picked.fold(0, |sum, vector| sum ^ vector));
        assert_eq!(code.vanishing_at(i), code.vanishing.evaluate(&FIELD, code.point(i)));
    }
}

#[test]
fn the_power_sums_of_a_codeword_vanish() {
    for [levels, k, lanes] in SHAPES {
        let code = LongCode::new(&Work::unlimited(), levels, k);
        let mut terms = codewords(&code, lanes, &mut rng(1));
        assert_eq!(k == 0, terms.iter().all(|&symbol| symbol == 0));
        for _ in 0..code.checks() {
            let mut sums = vec![0; lanes];
            for (i, row) in terms.chunks_exact_mut(lanes).enumerate() {
                FIELD.add_slice(&mut sums, row);
                FIELD.scale(row, code.point(i));
            }
            assert_eq!(sums, vec![0; lanes]);
        }
    }
}

#[test]
fn errors_and_erasures_are_corrected_up_to_the_distance() {
    let (work, rng) = (Work::unlimited(), &mut rng(2));
    for [levels, k, lanes] in SHAPES {
        let code = LongCode::new(&work, levels, k);
        let (sent, r) = (codewords(&code, lanes, rng), code.checks());
        for erasures in [0, 1, r / 2, r - 1, r] {
            for errors in [0, (r - erasures) / 2] {
                let mut rows = sent.clone();
                let of_lane = |lane: usize| errors.saturating_sub(lane);
                let erased = spoil(&mut rows, lanes, erasures, of_lane, rng);
                let found = code.correct(&work, &syndromes(&code, &rows, lanes), &erased).unwrap();
                found.for_each(&(0..code.n), &mut |position, lane, values| {
                    FIELD.add_slice(&mut rows[position * lanes + lane..], values);
                });
                assert_eq!(
                    rows[r * lanes..],
                    sent[r * lanes..],
                    "{levels} {k} {erasures} {errors}"
                );
                assert_eq!(found.checks_spent, erasures + 2 * errors);
            }
        }
    }
}

#[test]
fn one_lane_beyond_the_distance_is_refused() {
    let (work, rng, lanes) = (Work::unlimited(), &mut rng(3), 3);
    let code = LongCode::new(&work, 5, 300);
    for (erasures, errors) in [(0, 17), (0, 100), (11, 11), (12, 11), (31, 1), (33, 0)] {
        let mut rows = codewords(&code, lanes, rng);
        let erased = spoil(&mut rows, lanes, erasures, |lane| errors * (lane % 2), rng);
        assert!(code.correct(&work, &syndromes(&code, &rows, lanes), &erased).is_none());
    }
}
