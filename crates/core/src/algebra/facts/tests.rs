//! Weights and invariants against their definitions.

use num_bigint::BigUint;
use rand::Rng;

use super::standard_form::weight;
use super::{Invariants, StandardForm, weights};
use crate::algebra::Cx;
use crate::algebra::field::{COUNTERS, Closest, HammingTable, Simd, Symbol};
use crate::algebra::matrix::Matrix;
use crate::algebra::testing::{TestRng, field, in_field, rng, with_threads};

/// Independent rows. Some have many zeros, so that columns vanish or repeat.
pub fn random_code<S: Symbol>(cx: Cx<S>, n: usize, k: usize, rng: &mut TestRng) -> Matrix<S> {
    let density = [0.4, 1.0, 1.0][rng.random_range(0..3)];
    loop {
        let entry = |_| if rng.random_bool(density) { cx.random(rng) } else { S::ZERO };
        let rows = Matrix::new(k, n, (0..k * n).map(entry).collect());
        if rows.rank(cx) == k {
            return rows;
        }
    }
}

/// By plain enumeration.
pub fn count_words<S: Symbol>(cx: Cx<S>, rows: &Matrix<S>) -> Vec<u64> {
    let (q, mut counts) = (cx.order(), vec![0; rows.width() + 1]);
    counts[0] = 1;
    for lead in 0..rows.height() {
        for number in 0..q.pow(lead as u32) {
            let mut word = rows.row(lead).to_vec();
            for i in 0..lead {
                cx.add_scaled(&mut word, S::from_u64(number / q.pow(i as u32) % q), rows.row(i));
            }
            counts[weight(&word)] += q - 1;
        }
    }
    counts
}

fn big(counts: Vec<u64>) -> Vec<BigUint> {
    counts.into_iter().map(BigUint::from).collect()
}

#[test]
fn distances_to_a_table_are_the_same_at_every_simd_level() {
    let rng = &mut rng(0);
    for (planes, runs, entries) in [(1, 1, 1), (1, 3, 70), (3, 2, 33)] {
        let size = planes * runs;
        let mut random = |count: usize| (0..count * size).map(|_| rng.random()).collect();
        let (probes, words): (Vec<u64>, Vec<u64>) = (random(5), random(entries));
        let distance = |probe: usize, entry: usize| {
            let differs = |run, bit, plane| {
                let at = run * planes + plane;
                (probes[probe * size + at] ^ words[entry * size + at]) >> bit & 1u64 == 1
            };
            let positions = (0..64 * runs).map(|i| (i / 64, i % 64));
            positions.filter(|&(run, bit)| (0..planes).any(|p| differs(run, bit, p))).count()
        };
        let mut counts = vec![0; 64 * runs + 1];
        (0..5 * entries).for_each(|i| counts[distance(i % 5, i / 5)] += 1);
        let least = counts.iter().position(|&count| count > 0).unwrap();
        for simd in Simd::available() {
            let mut table = HammingTable::new(simd, planes, size, entries);
            words.chunks(size).for_each(|word| table.push(word));
            let mut tally = vec![[0; COUNTERS]; counts.len()];
            table.tally(&probes, &mut tally);
            assert!(tally.iter().map(|counters| counters.iter().sum::<u64>()).eq(counts.clone()));
            let Closest { probe, entry, distance: found } =
                table.closest(&probes, entries, usize::MAX).unwrap();
            assert_eq!((found, distance(probe, entry)), (least, least));
            assert_eq!(table.closest(&probes, entries, least), None);
            assert!(table.closest(&probes, entry, least + 1).is_none_or(|it| it.entry < entry));
        }
    }
}

#[test]
fn weights_are_those_of_plain_enumeration_on_either_side() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let most = 1 + 3000u64.ilog(cx.order()) as usize;
        for (n, k) in [(1, 1), (9, 1), (most, most), (most + 1, most), (most + 3, most), (70, most)]
        {
            let rows = random_code(cx, n, k, rng);
            let expected = big(count_words(cx, &rows));
            let found = weights::distribution(cx, &StandardForm::spanned_by(cx, rows));
            assert_eq!(found.unwrap(), expected, "[{n}, {k}] over GF({})", cx.order());
        }
    }
    [2, 3, 4, 7, 9, 32, 251].into_iter().for_each(|order| in_field::<u8>(order, check));
    in_field::<u16>(1024, check);
    in_field::<u32>(2147483647, check);
}

#[test]
fn threads_count_each_word_once() {
    with_threads(&field::<u8>(2), 3, |cx| {
        // The direct sum of two codes has the product of their weight enumerators.
        let half = random_code(cx, 30, 12, &mut rng(0));
        let rows = half.rows().flat_map(|row| [row.to_vec(), [&[0; 30], row].concat()]);
        let (counts, mut expected) = (count_words(cx, &half), vec![0; 61]);
        (0..31 * 31).for_each(|i| expected[i / 31 + i % 31] += counts[i / 31] * counts[i % 31]);
        let form = StandardForm::spanned_by(cx, Matrix::from_rows(60, rows));
        assert_eq!(weights::distribution(cx, &form).unwrap(), big(expected));
    });
}

#[test]
fn the_formula_for_mds_codes_counts_reed_solomon_words() {
    in_field::<u8>(7, |cx, _| {
        for (n, k) in [(1, 1), (7, 1), (7, 3), (6, 5), (5, 5)] {
            let row = |i| (0..n as u8).map(|x| cx.pow(x, i)).collect::<Vec<_>>();
            let rows = Matrix::from_rows(n, (0..k).map(row));
            let size = StandardForm::spanned_by(cx, rows.clone()).size(cx);
            assert_eq!(weights::of_mds_code(cx.work, size), big(count_words(cx, &rows)));
        }
    });
}

#[test]
fn hulls_and_squares_match_their_definitions() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (n, k) in [(1, 1), (5, 5), (6, 1), (8, 4), (9, 7), (30, 5), (24, 6), (190, 18)] {
            let rows = random_code(cx, n, k, rng);
            let hull = |exponent: u64| {
                let conjugate = rows.entries().iter().map(|&a| cx.pow(a, exponent)).collect();
                let mut sum = Matrix::new(k, n, conjugate).kernel(cx);
                rows.rows().for_each(|row| sum.push_row(row));
                n - sum.rank(cx)
            };
            let product = |(i, j)| {
                let mut row = rows.row(i).to_vec();
                cx.mul_slice(&mut row, rows.row(j));
                row
            };
            let pairs = (0..k).flat_map(|i| (0..=i).map(move |j| (i, j)));
            let root = cx.order().isqrt();
            let expected = Invariants {
                hull: hull(1),
                hermitian_hull: (root * root == cx.order()).then(|| hull(root)),
                square: Matrix::from_rows(n, pairs.map(product)).rank(cx),
            };
            let form = StandardForm::spanned_by(cx, rows.clone());
            assert_eq!(Invariants::of(cx, &form).unwrap(), expected);
        }
    }
    [2, 3, 4, 8, 9].into_iter().for_each(|order| in_field::<u8>(order, check));
    in_field::<u16>(1024, check);
    in_field::<u32>(2147483647, check);
}
