//! One least reshaper: the g of least x-degree, with fewer rows than a given height, that equals
//! y^η on the points. Solomatov, "Computational Aspects of Algebraic Geometry Codes", Algorithm 11.
//!
//! g is the remainder of y^η by the Popov basis of the polynomials of that height that vanish on
//! the points. Reducing the lexicographic basis to it, as printed, handles entries of degree n and
//! suits the lowest heights. For the others one interpolation basis, with y^η as a further column,
//! gives both the Popov basis and the remainder from entries of degree n / height.

use super::lex::{LexBasis, interpolate_power};
use super::points::{Points, powers};
use super::shear::swap_variables;
use super::{trim_rows, x_len};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::module::{
    Conditions, PreparedBasis, Reducer, Size, Solver, Weights, interpolation_basis, popov, reduce,
};
use crate::algebra::poly::Poly;

/// The greatest height for which the lexicographic basis is the faster way.
const LOW: usize = 1;

/// `height` must be at least the largest fibre.
pub fn least<S: Symbol>(cx: Cx<S>, points: &Points<S>, eta: usize, height: usize) -> Vec<Poly<S>> {
    if height <= LOW {
        return from_lex_basis(cx, points, eta, height);
    }
    // A tall reshaper has few powers of x, and is found over F[y] with a column for each.
    let target = powers(cx, &points.ys, eta);
    let within = |columns: usize| {
        Some(remainder(cx, [&points.ys, &points.xs], &target, columns))
            .filter(|rows| x_len(rows) <= height)
    };
    // Double the powers of x until the reshaper fits the height, then bisect for the fewest that do.
    let (mut failed, mut columns) = (0, points.n().div_ceil(height));
    let mut found = loop {
        if columns >= height {
            return remainder(cx, [&points.xs, &points.ys], &target, height);
        }
        match within(columns) {
            Some(found) => break found,
            None => (failed, columns) = (columns, 2 * columns),
        }
    };
    // For points in general position the first try here fails, and ends the search.
    let mut fewer = found.len().saturating_sub(1);
    while fewer > failed {
        match within(fewer) {
            Some(smaller) => found = smaller,
            None => failed = fewer,
        }
        fewer = (failed + found.len()) / 2;
    }
    swap_variables(cx, &found)
}

pub fn from_lex_basis<S: Symbol>(
    cx: Cx<S>,
    points: &Points<S>,
    eta: usize,
    height: usize,
) -> Vec<Poly<S>> {
    let (basis, weights) = (LexBasis::new(cx, points), Weights::uniform(height));
    let mut power = basis.remainder(cx, interpolate_power(cx, points, eta, points.max_fibre));
    power.resize(height, Poly::zero());
    let reduced =
        popov(cx, reduce(cx, basis.module_basis(height), &weights, Reducer::Alekhnovich), &weights);
    let mut rows = PreparedBasis::new(cx, reduced, &weights).div_rem(cx, &power).1;
    trim_rows(&mut rows);
    rows
}

/// The least Σ gⱼ(u)·vʲ, j < `columns`, with the values `target` at the points (u, v). There must be one.
fn remainder<S: Symbol>(
    cx: Cx<S>,
    [us, vs]: [&[S]; 2],
    target: &[S],
    columns: usize,
) -> Vec<Poly<S>> {
    let (mut conditions, mut values) = (Conditions::new(cx, columns + 1, us.len()), Vec::new());
    for ((&u, &v), &value) in us.iter().zip(vs).zip(target) {
        cx.check();
        values.clear();
        values.extend(cx.powers(v).take(columns).chain([cx.neg(value)]));
        conditions.push_value(u, &values);
    }
    // The last column outweighs all, so its row has the constant 1 there.
    let mut weights = Weights::uniform(columns + 1);
    weights.shifts[columns] = us.len() as i64 + 1;
    let basis = interpolation_basis(cx, &conditions, &weights);
    let mut rows = popov(cx, basis, &weights).swap_remove(columns);
    assert_eq!(rows.pop(), Some(Poly::one()), "the values have no interpolant");
    trim_rows(&mut rows);
    rows
}

/// Rough seconds for [`least`] on `n` points in general position.
pub fn seconds<S: Symbol>(field: &Field<S>, n: usize, height: usize) -> f64 {
    let (columns, runs) =
        if height * height > n { (n.div_ceil(height), 2.0) } else { (height, 1.0) };
    let size = Size { columns: columns + 1, conditions: n, equations: 1, degree: n };
    runs * Solver::InterpolationBasis.estimate(field, &size).seconds
}
