use std::collections::BTreeSet;

use rand::Rng;

use super::lex::LexBasis;
use super::*;
use crate::algebra::matrix::Matrix;
use crate::algebra::testing::{TestRng, distinct_elements, in_each_field, in_field, random_poly};
use crate::algebra::{Cx, ErrorKind};

/// Up to `n` random points, above up to `distinct_x` values of x; if those are `n`, one above each.
fn random_points<S: Symbol>(
    cx: Cx<S>,
    n: usize,
    distinct_x: usize,
    rng: &mut TestRng,
) -> [Vec<S>; 2] {
    let xs = distinct_elements(&cx, distinct_x, rng);
    let mut point = |i: usize| {
        (
            cx.random(rng),
            xs[if distinct_x == n { i % xs.len() } else { rng.random_range(0..xs.len()) }],
        )
    };
    let (ys, xs) = (0..n).map(&mut point).collect::<BTreeSet<_>>().into_iter().unzip();
    [xs, ys]
}

fn naive_values<S: Symbol>(cx: Cx<S>, rows: &[Poly<S>], points: &Points<S>) -> Vec<S> {
    let value = |(&x, &y): (&S, &S)| {
        rows.iter().rfold(S::ZERO, |sum, row| cx.add(cx.mul(sum, y), row.evaluate(&cx, x)))
    };
    points.xs.iter().zip(&points.ys).map(value).collect()
}

fn check_every_method<S: Symbol>(cx: Cx<S>, set: &PointSet<S>, rng: &mut TestRng) {
    let methods = || EvaluationMethod::ALL.map(Some).into_iter().chain([None]);
    for (height, len) in
        [(0, 0), (1, 3), (set.y_degree, 1), (set.y_degree, 9), (2.min(set.y_degree), 300)]
    {
        let rows: Vec<_> = (0..height).map(|_| random_poly(&cx, len, rng)).collect();
        let expected = naive_values(cx, &rows, &set.points);
        for method in methods() {
            let (values, ran) = set.evaluate(rows.clone(), method, cx.work).unwrap();
            assert!(method.is_none_or(|method| method == ran));
            assert_eq!(values, expected, "{ran:?} over {:?}", cx.field);
        }
    }
    let values = cx.random_vector(set.points.n(), rng);
    for method in methods() {
        match set.interpolate(&values, method, cx.work) {
            Ok((rows, ran)) => {
                assert!(rows.len() <= set.y_degree && method.is_none_or(|method| method == ran));
                assert_eq!(
                    naive_values(cx, &rows, &set.points),
                    values,
                    "{ran:?} over {:?}",
                    cx.field
                );
            }
            Err(error) => {
                assert_eq!(error.kind, ErrorKind::UnsupportedOption);
                assert!(
                    method == Some(EvaluationMethod::Horner) || set.points.max_fibre > set.y_degree
                );
            }
        }
    }
}

#[test]
fn every_method_evaluates_and_interpolates() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (n, distinct_x, y_degree) in [
            (1, 1, 1),
            (1, 1, 3),
            (5, 1, 5),
            (7, 7, 40),
            (40, 40, 6),
            (40, 6, 2),
            (50, 25, 7),
            (70, 50, 5),
        ] {
            let set = PointSet::new(cx, random_points(cx, n, distinct_x, rng), y_degree).unwrap();
            check_every_method(cx, &set, rng);
        }
    }
    in_each_field!(check);
}

#[test]
fn splitting_and_shearing_both_evaluate() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (n, distinct_x, height, len) in [(6, 1, 4, 2), (40, 20, 2, 30), (50, 9, 7, 12)] {
            let [xs, ys] = random_points(cx, n, distinct_x, rng);
            let points = std::sync::Arc::new(Points::new(cx, xs, ys));
            let evaluator = ReshapingEvaluator::new(points.clone(), height);
            let rows: Vec<_> = (0..height).map(|_| random_poly(&cx, len, rng)).collect();
            let expected = naive_values(cx, &rows, &points);
            assert_eq!(evaluator.by_splitting(cx, &rows), expected, "{:?}", cx.field);
            assert_eq!(evaluator.by_shearing(cx, &rows), expected, "{:?}", cx.field);
        }
    }
    in_each_field!(check);
}

#[test]
fn points_split_where_fibres_are_small() {
    in_field::<u16>(65521, |cx, _| {
        let splits = |fibre: u16| {
            let (xs, ys) = (0..4096).map(|i| (i / fibre, i)).unzip();
            ReshapingEvaluator::new(Points::new(cx, xs, ys).into(), 2).splits(
                cx,
                2,
                4096 / usize::from(fibre),
            )
        };
        assert_eq!([2, 2048].map(splits), [true, false]);
    });
}

#[test]
fn random_points_are_balanced_and_a_line_is_not() {
    in_field::<u32>(2013265921, |cx, rng| {
        let set = PointSet::new(cx, random_points(cx, 400, 400, rng), 20).unwrap();
        let degrees: Vec<_> = set
            .reshapers
            .iter()
            .map(|reshaper| (reshaper.eta, reshaper.x_degree, reshaper.bound))
            .collect();
        assert_eq!(
            degrees,
            [
                (13, 57, 58),
                (8, 99, 101),
                (5, 133, 134),
                (3, 199, 201),
                (2, 199, 201),
                (1, 399, 401)
            ]
        );
        assert!(set.is_balanced());

        let line = PointSet::new(cx, [(1..=48).collect(), (1..=48).collect()], 40).unwrap();
        assert_eq!((line.reshapers[0].x_degree, line.is_balanced()), (14, false));
        check_every_method(cx, &line, rng);
        let axis = PointSet::new(cx, [(1..=30).collect(), vec![0; 30]], 9).unwrap();
        check_every_method(cx, &axis, rng);
        let too_high = line.evaluate(vec![Poly::one(); 41], None, cx.work).unwrap_err();
        assert_eq!(too_high.kind, ErrorKind::WrongLength);
    });
}

#[test]
fn reshapers_are_least_by_every_way() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (n, distinct_x, extra) in
            [(30, 30, 0), (30, 30, 3), (30, 12, 0), (30, 30, 11), (24, 9, 25)]
        {
            let [xs, ys] = random_points(cx, n, distinct_x, rng);
            let points = Points::new(cx, xs, ys);
            let height = points.max_fibre + extra;
            let eta = height + rng.random_range(0..9);
            let (fast, printed) = (
                reshaper::least(cx, &points, eta, height),
                reshaper::from_lex_basis(cx, &points, eta, height),
            );
            let target: Vec<S> = points.ys.iter().map(|&y| cx.pow(y, eta as u64)).collect();
            for rows in [&fast, &printed] {
                assert!(rows.len() <= height && naive_values(cx, rows, &points) == target);
            }
            assert_eq!(x_len(&fast), x_len(&printed));
            let monomial = |i, j| {
                naive_values(
                    cx,
                    &[vec![Poly::zero(); j], vec![Poly::monomial(S::ONE, i)]].concat(),
                    &points,
                )
            };
            let lower =
                (1..x_len(&fast)).flat_map(|i| (0..height).map(move |j| monomial(i - 1, j)));
            assert!(
                fast.is_empty()
                    || Matrix::from_rows(points.n(), lower).solve(cx, &target).is_none()
            );
        }
    }
    in_each_field!(check);
}

#[test]
fn the_lexicographic_basis_is_reduced_and_cuts_out_the_points() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (n, distinct_x) in [(1, 1), (6, 1), (20, 20), (60, 17)] {
            let [xs, ys] = random_points(cx, n, distinct_x, rng);
            let points = Points::new(cx, xs, ys);
            let basis = LexBasis::new(cx, &points).elements;
            // How many powers of x no leading monomial divides, for a power of y.
            let below = |j: usize| {
                basis
                    .iter()
                    .filter(|rows| rows.len() <= j + 1)
                    .map(|rows| rows[rows.len() - 1].len() - 1)
                    .min()
                    .unwrap()
            };
            assert_eq!((0..=n).map(below).sum::<usize>(), points.n());
            for rows in &basis {
                assert!(naive_values(cx, rows, &points).iter().all(|value| value.is_zero()));
                let (lead, lower) = rows.split_last().unwrap();
                assert!(
                    lead.lead() == S::ONE
                        && (lower.is_empty() || lead.len() <= below(lower.len() - 1))
                );
                assert!(lower.iter().enumerate().all(|(j, row)| row.len() <= below(j)));
            }
        }
    }
    in_each_field!(check);
}
