//! Rational interpolation: section 5.1 of Nielsen, "List Decoding of Algebraic Codes".
//!
//! It finds the coprime (p, q) of bounded degrees with (p(xᵢ) : q(xᵢ)) = (yᵢ : zᵢ) at enough points,
//! among the roots of a Q = Σ Qₜ(x)·yᵗ·z^(ℓ−t) that has multiplicity s at every point.

use super::runs::Run;
use crate::algebra::Cx;
use crate::algebra::decode::costs::{Problem, in_turn};
use crate::algebra::decode::multiplicities::derivatives_of_powers;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Conditions, Estimate, Goal, Reducer, Row, Solver, Weights, reduce};
use crate::algebra::poly::{Domain, Poly};
use crate::algebra::roots::{RootFinder, RootProblem, polynomial_roots, series_roots};

/// [p, q]
pub type Fraction<S> = [Poly<S>; 2];

/// x, and y/z unless z is 0.
pub type Point<S> = (S, Option<S>);

#[derive(Clone, Copy)]
pub struct Interpolation {
    pub run: Run,
    pub solver: Solver,
    pub finder: RootFinder,
}

/// No point may have both `ys` and `zs` zero.
pub fn points<S: Symbol>(cx: Cx<S>, xs: &[S], ys: &[S], zs: &[S]) -> Vec<Point<S>> {
    let mut slopes: Vec<S> = zs.iter().map(|&z| z.max(S::ONE)).collect();
    cx.invert_all(&mut slopes);
    cx.mul_slice(&mut slopes, ys);
    xs.iter()
        .zip(slopes)
        .zip(zs)
        .map(|((&x, slope), z)| (x, (!z.is_zero()).then_some(slope)))
        .collect()
}

/// The constants, other than infinity, that this many of the points share. They need no Q.
pub fn constants<S: Symbol>(points: &[Point<S>], agreements: usize) -> Vec<Fraction<S>> {
    let mut slopes: Vec<S> = points.iter().filter_map(|point| point.1).collect();
    slopes.sort_unstable();
    let shared = slopes.chunk_by(|a, b| a == b).filter(|group| group.len() >= agreements);
    shared.map(|group| [Poly::constant(group[0]), Poly::one()]).collect()
}

impl Interpolation {
    pub fn estimate<S: Symbol>(&self, cx: Cx<S>) -> Estimate {
        let Run { question, multiplicity, list_size, .. } = self.run;
        let [n, s, columns] =
            [question.points, multiplicity, list_size + 1].map(|size| size as f64);
        let (pushed, products) =
            if self.reducer().is_some() { (0.0, 2.0 * s.powi(3)) } else { (n * s, 0.0) };
        let module = Problem {
            columns,
            conditions: n * s * (s + 1.0) / 2.0,
            equations: s,
            degree: n * s,
            pushed,
            products,
        };
        // Beyond this the module is hopeless in any case.
        let [degree, order] = [list_size, multiplicity.saturating_mul(question.agreements)]
            .map(|size| size.min(1 << 24));
        let divisor_degree = if self.finder == RootFinder::HighDegreePlace {
            order
        } else {
            question.degree.max(0) as usize
        };
        in_turn(
            module.estimate(cx.field, self.solver),
            self.finder.estimate(cx.field, RootProblem { rank: 1, divisor_degree, degree, order }),
        )
    }

    /// The generators of Theorem 5.13 need s ≤ ℓ.
    fn reducer(&self) -> Option<Reducer> {
        self.solver.reducer().filter(|_| self.run.multiplicity <= self.run.list_size)
    }

    /// Every fraction within `bounds` that the run asks for, other than 0 and infinity, and perhaps more.
    pub fn fractions<S: Symbol>(
        &self,
        cx: Cx<S>,
        points: &[Point<S>],
        bounds: [usize; 2],
    ) -> Vec<Fraction<S>> {
        let Run { multiplicity: s, list_size, .. } = self.run;
        let shifts: Vec<i64> =
            (0..=list_size).map(|t| (t * bounds[0] + (list_size - t) * bounds[1]) as i64).collect();
        let conditions = points.len() * s * (s + 1) / 2;
        // There are more unknowns than conditions up to this degree, so some Q is within it.
        let goal = Goal {
            leading: 0..list_size + 1,
            max_degree: (conditions as i64 + shifts.iter().sum::<i64>()) / (list_size as i64 + 1),
        };
        let weights = Weights { scale: 1, shifts };
        let q = match self.reducer() {
            Some(reducer) => {
                goal.pick(reduce(cx, self.generators(cx, points), &weights, reducer), &weights)
            }
            None => self.conditions(cx, points, conditions).least(cx, &weights, &goal, self.solver),
        };
        rational_roots(cx, q.expect("more unknowns than conditions"), bounds, self.finder)
    }

    /// At a finite point, the b-th derivative in y vanishes to order s − b. At infinity, Q_(ℓ−b) does.
    fn conditions<S: Symbol>(&self, cx: Cx<S>, points: &[Point<S>], count: usize) -> Conditions<S> {
        let (s, columns) = (self.run.multiplicity, self.run.list_size + 1);
        let (mut conditions, orders) = (Conditions::new(cx, columns, count), s.min(columns));
        for &(x, slope) in points {
            let (local, mut table) = (
                Poly::linear(&cx, cx.neg(x)),
                derivatives_of_powers(&cx, slope.unwrap_or(S::ZERO), orders, columns),
            );
            for (b, row) in table.chunks_exact_mut(columns).enumerate() {
                if slope.is_none() {
                    row.reverse();
                }
                conditions.push_series(
                    cx,
                    &local,
                    s - b,
                    &row.iter().map(|&c| Poly::constant(c)).collect::<Vec<_>>(),
                );
            }
        }
        conditions
    }

    /// Theorem 5.13, with z = 1.
    fn generators<S: Symbol>(&self, cx: Cx<S>, points: &[Point<S>]) -> Vec<Row<S>> {
        let Run { multiplicity: s, list_size, .. } = self.run;
        let domain = Domain::new(cx, points.iter().map(|point| point.0).collect());
        let negated: Vec<S> =
            points.iter().map(|point| cx.neg(point.1.unwrap_or(S::ZERO))).collect();
        let [infinite, finite] = [true, false].map(|infinite| {
            let chosen = points.iter().filter(|point| point.1.is_none() == infinite);
            Poly::from_roots(cx, &chosen.map(|point| point.0).collect::<Vec<_>>())
        });
        // Both are linear in y. The first passes through the finite points, and the second through all.
        let through_finite = [domain.interpolate(cx, &negated), Poly::one()];
        let through_all = [domain.vanishing(cx).mul(cx, &through_finite[0], &infinite), infinite];
        let times = |row: Row<S>, [constant, slope]: &[Poly<S>; 2]| {
            cx.check();
            let mut product: Row<S> =
                row.iter().map(|c| c.mul(cx, constant)).chain([Poly::zero()]).collect();
            product[1..]
                .iter_mut()
                .zip(&row)
                .for_each(|(sum, c)| sum.add_assign(&cx, &c.mul(cx, slope)));
            product
        };
        let (mut exponents, mut product) = (None, Vec::new());
        let row = |j: usize| {
            let all = j.saturating_sub(list_size - s);
            if exponents.replace((all, j.min(s))) != Some((all, j.min(s))) {
                let factors =
                    (0..j.min(s)).map(|i| if i < all { &through_all } else { &through_finite });
                product = factors.fold(vec![finite.pow(cx, s.saturating_sub(j) as u64)], times);
            }
            let mut row = vec![Poly::zero(); list_size + 1];
            row[j.saturating_sub(s)..][..product.len()].clone_from_slice(&product);
            row
        };
        (0..=list_size).map(row).collect()
    }
}

/// The roots p/q of a nonzero polynomial over F[x] that are within `bounds`, and perhaps more.
fn rational_roots<S: Symbol>(
    cx: Cx<S>,
    mut q: Row<S>,
    bounds: [usize; 2],
    finder: RootFinder,
) -> Vec<Fraction<S>> {
    q.truncate(q.iter().rposition(|c| !c.is_zero()).map_or(0, |top| top + 1));
    if finder == RootFinder::HighDegreePlace {
        return by_gauss(cx, q, bounds, finder);
    }
    // Proposition 5.9: a root is the Padé approximant of its series, or its inverse is.
    let approximant = |series: Poly<S>, [above, below]: [usize; 2]| {
        let weights = Weights { scale: 1, shifts: vec![below as i64, above as i64] };
        let rows = vec![
            vec![series, Poly::one()],
            vec![Poly::monomial(S::ONE, above + below + 1), Poly::zero()],
        ];
        let goal = Goal { leading: 0..2, max_degree: (above + below) as i64 };
        Fraction::try_from(
            goal.pick(reduce(cx, rows, &weights, Reducer::MuldersStorjohann), &weights)?,
        )
        .ok()
    };
    let terms = bounds[0] + bounds[1] + 1;
    let mut roots: Vec<_> = series_roots(cx, &q, terms, finder)
        .into_iter()
        .filter_map(|series| approximant(series, bounds))
        .collect();
    // A denominator divides the leading coefficient.
    if q.last().is_some_and(|lead| lead[0].is_zero()) {
        q.reverse();
        let with_pole = series_roots(cx, &q, terms, finder)
            .into_iter()
            .filter(|series| series.coefficient(0).is_zero());
        roots.extend(
            with_pole
                .filter_map(|series| approximant(series, [bounds[1], bounds[0]]))
                .map(|[below, above]| [above, below]),
        );
    }
    roots
}

/// For a finder of polynomial roots: a root times the leading coefficient is one, of a monic polynomial.
fn by_gauss<S: Symbol>(
    cx: Cx<S>,
    mut q: Row<S>,
    bounds: [usize; 2],
    finder: RootFinder,
) -> Vec<Fraction<S>> {
    let (Some(lead), mut power) = (q.pop(), Poly::one()) else {
        return Vec::new();
    };
    let _room =
        cx.reserve::<S>(q.len() * q.len() * lead.len(), "a monic polynomial to find roots of");
    for coefficient in q.iter_mut().rev() {
        cx.check();
        *coefficient = coefficient.mul(cx, &power);
        power = power.mul(cx, &lead);
    }
    q.push(Poly::one());
    let in_lowest_terms = |root: Poly<S>| {
        let common = root.gcd(cx, &lead);
        [root.div(cx, &common), lead.div(cx, &common)]
    };
    polynomial_roots(cx, &q, lead.len() - 1 + bounds[0], finder)
        .into_iter()
        .map(in_lowest_terms)
        .collect()
}
