use rand::Rng;

use super::estimate::Layout;
use super::row::{longest, unit_row};
use super::*;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, multiply_matrices};
use crate::algebra::testing::{TestRng, distinct_elements, in_each_field, in_field, random_poly};

fn reducers() -> impl Iterator<Item = Reducer> {
    Solver::ALL.into_iter().filter_map(Solver::reducer)
}

fn random_row<S: Symbol>(cx: Cx<S>, columns: usize, len: usize, rng: &mut TestRng) -> Row<S> {
    (0..columns).map(|_| random_poly(&cx, rng.random_range(0..=len), rng)).collect()
}

fn random_weights(columns: usize, spread: i64, rng: &mut TestRng) -> Weights {
    Weights {
        scale: rng.random_range(1..4),
        shifts: (0..columns).map(|_| rng.random_range(-spread..=spread)).collect(),
    }
}

fn random_goal(weights: &Weights, rng: &mut TestRng) -> Goal {
    let start = rng.random_range(0..weights.shifts.len());
    let max_degree = if rng.random() { i64::MAX } else { rng.random_range(-5..30) };
    Goal { leading: start..rng.random_range(start..weights.shifts.len()) + 1, max_degree }
}

/// Reduces term by term, which leaves zero just for the members of the module.
fn naive_remainder<S: Symbol>(
    cx: Cx<S>,
    mut row: Row<S>,
    basis: &[Row<S>],
    weights: &Weights,
) -> Row<S> {
    'search: loop {
        for pivot in basis {
            let column = weights.leading(pivot).unwrap().1;
            let quotient = row[column].div(cx, &pivot[column]);
            if !quotient.is_zero() {
                row.iter_mut()
                    .zip(pivot)
                    .for_each(|(entry, other)| entry.sub_assign(&cx, &quotient.mul(cx, other)));
                continue 'search;
            }
        }
        return row;
    }
}

fn assert_weak_popov<S: Symbol>(rows: &[Row<S>], weights: &Weights) {
    let positions: Vec<usize> = rows.iter().map(|row| weights.leading(row).unwrap().1).collect();
    assert!(positions.is_sorted_by(|a, b| a < b), "{positions:?}");
}

/// A random Popov form, and other generators of its module.
fn disguised<S: Symbol>(
    cx: Cx<S>,
    [count, rank, len]: [usize; 3],
    weights: &Weights,
    rng: &mut TestRng,
) -> [Vec<Row<S>>; 2] {
    let rows = (0..rank).map(|_| random_row(cx, weights.shifts.len(), len, rng)).collect();
    let basis = popov(cx, reduce(cx, rows, weights, Reducer::LeeOSullivan), weights);
    let mut generators = basis.clone();
    generators.resize(count, vec![Poly::zero(); weights.shifts.len()]);
    for i in (0..2 * count).filter(|_| count > 1) {
        let (factor, source) = (random_poly(&cx, len / 2 + 1, rng), generators[i % count].clone());
        let target = &mut generators[(i + rng.random_range(1..count)) % count];
        target
            .iter_mut()
            .zip(source)
            .for_each(|(entry, other)| entry.add_assign(&cx, &factor.mul(cx, &other)));
    }
    [basis, generators]
}

#[test]
fn every_reducer_recovers_the_popov_form() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let shapes = [
            (2, [0, 0, 0]),
            (1, [1, 1, 3]),
            (1, [3, 1, 5]),
            (3, [3, 3, 1]),
            (3, [3, 2, 4]),
            (5, [3, 3, 4]),
            (3, [5, 3, 4]),
            (4, [4, 4, 6]),
            (2, [2, 2, 250]),
        ];
        for (columns, shape) in shapes {
            for spread in [0, 12] {
                let weights = random_weights(columns, spread, rng);
                let [basis, generators] = disguised(cx, shape, &weights, rng);
                for (i, row) in basis.iter().enumerate() {
                    let column = weights.leading(row).unwrap().1;
                    assert_eq!(row[column].lead(), S::ONE);
                    assert!(
                        basis
                            .iter()
                            .enumerate()
                            .all(|(k, other)| k == i || other[column].len() < row[column].len())
                    );
                }
                for reducer in reducers() {
                    let reduced = reduce(cx, generators.clone(), &weights, reducer);
                    assert_weak_popov(&reduced, &weights);
                    assert_eq!(
                        popov(cx, reduced, &weights),
                        basis,
                        "{reducer:?} on {shape:?} over {:?}",
                        cx.field
                    );
                }
            }
        }
    }
    in_each_field!(check);
}

#[test]
fn gjv_takes_a_determinant_that_vanishes_on_the_whole_field() {
    in_field::<u8>(4, |cx, rng| {
        let weights = random_weights(3, 5, rng);
        let modulus = Poly::from_roots(cx, &[0, 1, 2, 3]).pow(cx, 3);
        let upper = [vec![Poly::one()], random_row(cx, 2, 12, rng)].concat();
        let rows = vec![upper, unit_row(3, 1, modulus.clone()), unit_row(3, 2, modulus)];
        let expected =
            popov(cx, reduce(cx, rows.clone(), &weights, Reducer::MuldersStorjohann), &weights);
        assert_eq!(popov(cx, gjv::reduce(cx, &rows, &weights).unwrap(), &weights), expected);
    });
}

#[test]
fn a_prepared_basis_divides() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (columns, degree, len) in [(1, 5, 9), (3, 4, 2), (4, 6, 25), (2, 700, 1800)] {
            let weights = random_weights(columns, 9, rng);
            let mut rows: Vec<Row<S>> =
                (0..columns).map(|_| random_row(cx, columns, degree, rng)).collect();
            (0..columns).for_each(|i| rows[i][i] = random_poly(&cx, degree + 1, rng));
            let weak = reduce(cx, rows, &weights, Reducer::MuldersStorjohann);
            let quotient = random_row(cx, columns, len, rng);
            let member = multiply_matrices(cx, std::slice::from_ref(&quotient), &weak).remove(0);
            let prepared = PreparedBasis::new(cx, weak.clone(), &weights);
            assert_eq!(prepared.div_rem(cx, &member), (quotient, vec![Poly::zero(); columns]));

            let prepared = PreparedBasis::new(cx, popov(cx, weak, &weights), &weights);
            let remainder: Row<S> = (0..columns)
                .map(|i| random_poly(&cx, prepared.rows()[i][i].len() - 1, rng))
                .collect();
            let sum: Row<S> = member.iter().zip(&remainder).map(|(a, b)| a.add(&cx, b)).collect();
            assert_eq!(prepared.div_rem(cx, &sum).1, remainder);
        }
    }
    in_each_field!(check);
}

/// x as a series, a precision, and the image of each unit vector.
type Place<S> = (Poly<S>, usize, Row<S>);

fn random_places<S: Symbol>(
    cx: Cx<S>,
    columns: usize,
    count: usize,
    precision: usize,
    rng: &mut TestRng,
) -> Vec<Place<S>> {
    let roots = distinct_elements(&cx, count.div_ceil(2), rng);
    let place = |i: usize| {
        let precision = rng.random_range(1..=precision);
        let mut x = random_poly(&cx, precision, rng).shifted(rng.random_range(1..4));
        x.add_assign(&cx, &Poly::constant(roots[i % roots.len()]));
        (x, precision, random_row(cx, columns, precision + 1, rng))
    };
    (0..count).map(place).collect()
}

fn conditions_at<S: Symbol>(cx: Cx<S>, columns: usize, places: &[Place<S>]) -> Conditions<S> {
    let mut conditions = Conditions::new(cx, columns, places.iter().map(|place| place.1).sum());
    for (x, precision, images) in places {
        match precision {
            1 => conditions.push_value(
                x.coefficient(0),
                &images.iter().map(|image| image.coefficient(0)).collect::<Vec<_>>(),
            ),
            _ => conditions.push_series(cx, x, *precision, images),
        }
    }
    conditions
}

fn vanishes<S: Symbol>(cx: Cx<S>, row: &Row<S>, (x, precision, images): &Place<S>) -> bool {
    let mut sum = Poly::zero();
    for (entry, image) in row.iter().zip(images) {
        let horner = |value: Poly<S>, &c: &S| {
            value.mul_truncated(cx, x, *precision).add(&cx, &Poly::constant(c))
        };
        sum.add_assign(
            &cx,
            &entry.iter().rev().fold(Poly::zero(), horner).mul_truncated(cx, image, *precision),
        );
    }
    sum.is_zero()
}

#[test]
fn every_solver_finds_a_least_vector_that_meets_conditions() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (columns, count) in [(2, 0), (1, 3), (2, 1), (3, 6), (4, 9), (6, 14), (5, 30)] {
            let (places, weights) =
                (random_places(cx, columns, count, 5, rng), random_weights(columns, 8, rng));
            let conditions = conditions_at(cx, columns, &places);
            let basis = interpolation_basis(cx, &conditions, &weights);
            assert_weak_popov(&basis, &weights);
            assert!(basis.iter().all(|row| places.iter().all(|place| vanishes(cx, row, place))));
            for goal in [random_goal(&weights, rng), random_goal(&weights, rng)] {
                let expected = goal.pick(basis.clone(), &weights).map(|row| weights.leading(&row));
                for solver in Solver::ALL {
                    let row = conditions.least(cx, &weights, &goal, solver);
                    assert_eq!(
                        row.as_ref().map(|row| weights.leading(row)),
                        expected,
                        "{solver:?} over {:?}",
                        cx.field
                    );
                    assert!(
                        row.iter().all(|row| places.iter().all(|place| vanishes(cx, row, place))),
                        "{solver:?}"
                    );
                }
            }
        }
    }
    in_each_field!(check);
}

#[test]
fn many_conditions_are_met_by_halves() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let columns = 3;
        let count = (8..)
            .map(|log| 1 << log)
            .find(|&count| estimate::halving_pays(&cx, columns, count, Layout::POINTS))
            .unwrap();
        let mut places = random_places(cx, columns, count, 3, rng);
        // Distinct values of x, where there are enough, make the conditions independent.
        let roots = distinct_elements(&cx, count, rng);
        for ((x, precision, images), &root) in places.iter_mut().zip(roots.iter().cycle()) {
            *x = Poly::linear(&cx, cx.neg(root));
            images[0] = Poly::new([vec![S::ONE], cx.random_vector(*precision, rng)].concat());
        }
        let (conditions, weights) =
            (conditions_at(cx, columns, &places), random_weights(columns, 90, rng));
        let basis = interpolation_basis(cx, &conditions, &weights);
        assert_weak_popov(&basis, &weights);
        assert!(basis.iter().all(|row| {
            places.iter().step_by(count / 8 + 1).all(|place| vanishes(cx, row, place))
        }));
        let degree: usize = (0..columns).map(|i| basis[i][i].len() - 1).sum();
        assert_eq!(degree, places.iter().map(|place| place.1).sum::<usize>());
        let goal = Goal { leading: 1..2, max_degree: i64::MAX };
        assert_eq!(
            conditions.least(cx, &weights, &goal, Solver::InterpolationBasis).as_ref(),
            Some(&basis[1])
        );
    }
    in_field::<u16>(1 << 16, check);
    in_field::<u16>(65521, check);
    in_field::<u32>(2013265921, check);
}

#[test]
fn a_basis_takes_simple_conditions_to_its_values() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        let (columns, len) = (32, 60);
        assert!(estimate::interpolating_pays(&cx, columns, len));
        for count in [1, 130] {
            let mut roots = distinct_elements(&cx, count, rng);
            roots.sort_unstable();
            let blocks: Vec<_> = roots.iter().map(|&root| blocks::Block { root, len: 1 }).collect();
            let rows: Vec<Row<S>> =
                (0..columns).map(|_| random_row(cx, columns, len, rng)).collect();
            let before = cx.random_vector(count * columns, rng);
            let mut after = before.clone();
            residual::apply(
                cx,
                &rows.iter().map(|row| packed::pack(&cx, row)).collect::<Vec<_>>(),
                &blocks,
                &mut after,
            );
            for (point, &root) in roots.iter().enumerate() {
                let i = rng.random_range(0..columns);
                let values: Vec<S> =
                    rows[i].iter().map(|entry| entry.evaluate(&cx, root)).collect();
                assert_eq!(after[point * columns + i], cx.dot(&values, &before[point * columns..]));
            }
        }
    }
    in_field::<u32>(2013265921, check);
    in_field::<u16>(1024, check);
}

#[test]
fn points_on_a_line_leave_one_long_row() {
    in_field::<u16>(12289, |cx, rng| {
        let (columns, count) = (5, 8000);
        assert!(estimate::halving_pays(&cx, columns, count, Layout::POINTS));
        let (xs, weights) = (distinct_elements(&cx, count, rng), Weights::uniform(columns));
        let mut conditions = Conditions::new(cx, columns, count);
        xs.iter().for_each(|&x| {
            conditions.push_value(x, &cx.powers(x).take(columns).collect::<Vec<_>>())
        });
        let basis = interpolation_basis(cx, &conditions, &weights);
        assert_eq!((0..columns).map(|i| basis[i][i].len() - 1).sum::<usize>(), count);
        let vanishing = Poly::from_roots(cx, &xs);
        for row in basis {
            let on_line =
                row.iter().rfold(Poly::zero(), |sum, entry| sum.shifted(1).add(&cx, entry));
            assert!(on_line.rem(cx, &vanishing).is_zero());
        }
    });
}

#[test]
fn every_solver_solves_key_equations() {
    fn check<S: Symbol>(cx: Cx<S>, rng: &mut TestRng) {
        for (unknowns, count, degree) in
            [(1, 1, 0), (1, 1, 9), (1, 3, 12), (3, 1, 14), (2, 2, 7), (3, 4, 10), (2, 2, 90)]
        {
            for trial in 0..4 {
                let mut modulus = |j: usize| match (
                    rng.random_range(degree / 2..=degree),
                    (trial >> (j % 2)) & 1,
                ) {
                    (degree, 0) => Poly::monomial(S::ONE, degree),
                    (degree, _) => random_poly(&cx, degree + 1, rng),
                };
                let moduli: Row<S> = (0..count).map(&mut modulus).collect();
                let series: Vec<Row<S>> =
                    (0..unknowns).map(|_| random_row(cx, count, degree + 2, rng)).collect();
                let mut generators: Vec<Row<S>> = (0..unknowns)
                    .map(|i| [unit_row(unknowns, i, Poly::one()), series[i].clone()].concat())
                    .collect();
                generators.extend(
                    (0..count).map(|j| unit_row(unknowns + count, unknowns + j, moduli[j].clone())),
                );
                let (equations, weights) = (
                    KeyEquations { series, moduli },
                    random_weights(unknowns + count, 10 * trial as i64, rng),
                );
                let (basis, goal) = (
                    reduce(cx, generators, &weights, Reducer::MuldersStorjohann),
                    random_goal(&weights, rng),
                );
                let expected = goal.pick(basis.clone(), &weights).map(|row| weights.leading(&row));
                for solver in Solver::ALL {
                    let row = equations.least(cx, &weights, &goal, solver);
                    assert_eq!(
                        row.as_ref().map(|row| weights.leading(row)),
                        expected,
                        "{solver:?} over {:?}",
                        cx.field
                    );
                    assert!(
                        row.is_none_or(
                            |row| longest(&naive_remainder(cx, row, &basis, &weights)) == 0
                        ),
                        "{solver:?}"
                    );
                }
            }
        }
    }
    in_each_field!(check);
}

#[test]
fn a_long_approximant_is_found_by_halves() {
    in_field::<u32>(2013265921, |cx, rng| {
        let order = (8..)
            .map(|log| 1 << log)
            .find(|&order| estimate::halving_pays(&cx, 3, order, Layout::SERIES))
            .unwrap()
            + 1;
        let equations = KeyEquations {
            series: vec![vec![random_poly(&cx, order, rng); 2]],
            moduli: vec![Poly::monomial(1, order); 2],
        };
        let (weights, goal) = (Weights::uniform(3), Goal { leading: 0..1, max_degree: i64::MAX });
        let solve =
            |solver| equations.least(cx, &weights, &goal, solver).map(|row| row[0].monic(&cx));
        assert_eq!(
            solve(Solver::InterpolationBasis).unwrap().degree(),
            solve(Solver::DemandDriven).unwrap().degree()
        );
        let row = equations.least(cx, &weights, &goal, Solver::InterpolationBasis).unwrap();
        assert_eq!(row[0].mul_truncated(cx, &equations.series[0][0], order), row[1]);
    });
}
