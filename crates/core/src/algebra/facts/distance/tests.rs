//! Each way to the distance, alone and together, against plain enumeration.

use super::*;
use crate::algebra::facts::standard_form::weight;
use crate::algebra::facts::tests::{count_words, random_code};
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::Poly;
use crate::algebra::testing::{TestRng, field, in_field, rng, with_threads};

fn distance<S: Symbol>(cx: Cx<S>, rows: &Matrix<S>) -> usize {
    1 + count_words(cx, rows)[1..].iter().position(|&count| count > 0).unwrap()
}

/// The bounds that `search` reaches from none, once its word is known to be in the code.
fn bounds<S: Symbol>(
    cx: Cx<S>,
    rows: &Matrix<S>,
    search: impl FnOnce(&StandardForm<S>, &Record),
) -> [usize; 2] {
    let first = rows.row(0).iter().map(|symbol| symbol.get()).collect();
    let record = Record::new(1, first, &|_| {});
    search(&StandardForm::spanned_by(cx, rows.clone()), &record);
    let Bounds { lower, upper, codeword } = record.into_bounds();
    let codeword: Vec<S> = codeword.into_iter().map(S::new).collect();
    assert!(weight(&codeword) == upper && rows.solve(cx, &codeword).is_some());
    [lower, upper]
}

/// With no help from random sets, which would hide a bound that rises too soon.
fn enumerate<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>, record: &Record) {
    let mut enumeration = Enumeration::new(cx, form, form.is_cyclic(cx));
    while !record.is_settled() {
        // Small targets bring in many sets.
        let step = enumeration.next_step(record.lower() + 1, record.upper(), HOPELESS).unwrap();
        enumeration.take(step, record);
        record.prove(enumeration.bound());
    }
}

fn check_code<S: Symbol>(cx: Cx<S>, rows: &Matrix<S>) {
    let d = distance(cx, rows);
    assert_eq!(bounds(cx, rows, |form, record| settle(cx, form, record)), [d, d], "{rows:?}");
    assert_eq!(bounds(cx, rows, |form, record| enumerate(cx, form, record)), [d, d], "{rows:?}");
    if 2 * rows.height() > rows.width() {
        let form = StandardForm::spanned_by(cx, rows.clone());
        assert_eq!(weights::distance_through_dual(cx, &form), d);
    }
}

/// The code of the multiples of each proper factor of xⁿ − 1, if it is small enough to enumerate.
fn cyclic_codes(cx: Cx<u8>, n: usize) -> Vec<Matrix<u8>> {
    let factors = Poly::monomial(1, n).sub(&cx, &Poly::one()).factors(cx);
    let code = |choice: usize| {
        let chosen = factors.iter().enumerate().filter(|(i, _)| choice >> i & 1 == 1);
        let generator = chosen.fold(Poly::one(), |product, (_, (f, _))| product.mul(cx, f));
        let k = n + 1 - generator.len();
        Matrix::from_rows(n, (0..k).map(|shift| generator.shifted(shift).into_vec()))
    };
    let codes = (0..(1 << factors.len()) - 1).map(code);
    codes.filter(|rows| (cx.order() as f64).powi(rows.height() as i32) < 5000.0).collect()
}

#[test]
fn random_codes_settle_at_their_distance() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let k = 1 + 2000u64.ilog(cx.order()) as usize;
        for n in [k, k + 1, k + 3, 2 * k, 2 * k + 1, 3 * k - 1, 4 * k + 2, 75] {
            check_code(cx, &random_code(cx, n, k, rng));
        }
        check_code(cx, &random_code(cx, 6, 1, rng));
    }
    [2, 3, 4, 5, 8, 9, 43].into_iter().for_each(|order| in_field::<u8>(order, check));
    in_field::<u16>(1024, check);
}

#[test]
fn cyclic_codes_settle_at_their_distance_and_obey_their_congruences() {
    let mut found = Vec::new();
    for (order, n) in [(2, 15), (2, 21), (2, 23), (3, 11), (3, 13), (4, 5), (4, 9)] {
        in_field::<u8>(order, |cx, rng| {
            for rows in cyclic_codes(cx, n) {
                check_code(cx, &rows);
                let form = StandardForm::spanned_by(cx, rows.clone());
                assert!(form.is_cyclic(cx));
                let possible = PossibleWeights::of(cx, &form);
                for (weight, count) in count_words(cx, &rows).into_iter().enumerate() {
                    assert!(count == 0 || possible.at_least(weight) == weight, "{rows:?}");
                }
                found.push((order, n, rows.height(), possible.modulus, possible.residue));
            }
            assert!(!StandardForm::spanned_by(cx, random_code(cx, n, 3, rng)).is_cyclic(cx));
        });
    }
    // Golay's codes, simplex codes, and a punctured Reed–Muller code.
    let known = [(2, 23, 12, 4, 3), (2, 23, 11, 4, 0), (3, 11, 5, 3, 0), (4, 5, 2, 2, 0)];
    for code in known.into_iter().chain([(2, 15, 4, 8, 0), (2, 15, 5, 8, 7)]) {
        assert!(found.contains(&code), "{code:?}");
    }
}

/// A word is planted in each level, so that a search which skips any part of it is caught.
#[test]
fn both_searches_find_the_one_light_word_of_a_level() {
    fn check(cx: Cx<u8>) {
        let (k, r, rng) = (7, 66, &mut rng(cx.order()));
        for support in (0..1usize << k).filter(|support| (2..6).contains(&support.count_ones())) {
            let level = support.count_ones() as usize;
            let mut rows = Matrix::from_rows(k + r, Matrix::identity(k).rows());
            (0..k).for_each(|i| rows.row_mut(i)[k..].copy_from_slice(&cx.random_vector(r, rng)));
            let last = support.ilog2() as usize;
            let coefficient = |i| if support >> i & 1 == 1 { cx.random_nonzero(rng) } else { 0 };
            let mut message: Vec<u8> = (0..k).map(coefficient).collect();
            message[last] = 1;
            let mut excess = rows.apply(&cx, &message);
            excess[..k + 2].fill(0);
            cx.sub_slice(rows.row_mut(last), &excess);
            let light = weight(&rows.apply(&cx, &message));

            let by_table = bounds(cx, &rows, |form, record| {
                let plan = by_table::Plan::new(form.size(cx), level);
                by_table::search(cx, form, &plan, record);
            });
            assert_eq!(by_table[1], light);
            if support % 5 == 0 {
                let by_zeros = bounds(cx, &rows, |form, record| {
                    // Claims a bound nearby, so that few zeros need be tried.
                    record.offer(&vec![1u8; light + 1]);
                    by_zeros::search(cx, form, level, record);
                });
                assert_eq!(by_zeros[1], light);
            }
        }
    }
    in_field::<u8>(2, |cx, _| check(cx));
    in_field::<u8>(3, |cx, _| check(cx));
    with_threads(&field(4), 3, check);
}

#[test]
fn a_huge_field_is_searched_by_its_zeros() {
    in_field::<u32>(2147483647, |cx, rng| {
        // A random code is MDS, until a word is given one more zero.
        let (n, k) = (14, 6);
        let mut rows = Matrix::new(k, n, cx.random_vector(k * n, rng));
        assert_eq!(bounds(cx, &rows, |form, record| settle(cx, form, record)), [n - k + 1; 2]);
        [1, 3, 6, 8, 11, 12].into_iter().for_each(|j| rows.row_mut(k - 1)[j] = 0);
        assert_eq!(bounds(cx, &rows, |form, record| settle(cx, form, record)), [n - k; 2]);
        assert_eq!(bounds(cx, &rows, |form, record| enumerate(cx, form, record)), [n - k; 2]);
    });
}
