//! Roots in L(G) of polynomials whose coefficients are functions on a curve.
//!
//! A polynomial is its coefficients of T⁰, T¹, ... The one of T^i is in twist `twist − i`, so that
//! its value at a function of twist 1 is in twist `twist`.

mod chart;
mod high_degree_place;
mod newton_polygon;
mod power_series;
mod residue_field;
mod series;
#[cfg(test)]
mod tests;
mod text;

pub use chart::solve_for_message;
pub use text::roots_of_text;

use super::curve::{Function, FunctionRing, Twist};
use super::field::{Field, Symbol};
use super::module::{Estimate, approximant_seconds};
use super::poly::{Poly, product_seconds};
use super::{Cx, KeptParts};
use chart::Chart;
use high_degree_place::HighDegreePlace;
use series::SeriesPoly;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RootFinder {
    /// The fastest at every size.
    #[default]
    PowerSeries,
    NewtonPolygon,
    HighDegreePlace,
}

/// What the cost of finding roots depends on.
#[derive(Clone, Copy, Debug)]
pub struct RootProblem {
    pub rank: usize,
    pub divisor_degree: usize,
    /// In T.
    pub degree: usize,
    /// The largest order of a coefficient.
    pub order: usize,
}

impl RootFinder {
    pub const ALL: [Self; 3] = [Self::PowerSeries, Self::NewtonPolygon, Self::HighDegreePlace];

    pub fn name(self) -> &'static str {
        match self {
            Self::PowerSeries => "power_series",
            Self::NewtonPolygon => "newton_polygon",
            Self::HighDegreePlace => "high_degree_place",
        }
    }

    /// For a polynomial with one root or two.
    pub fn estimate<S: Symbol>(self, field: &Field<S>, problem: RootProblem) -> Estimate {
        let terms = problem.divisor_degree + 1;
        let product = product_seconds(field, [1, 1, 1], [terms, terms]);
        let [rank, degree, order, terms] =
            [problem.rank, problem.degree + 1, problem.order, terms].map(|n| n as f64);
        let (symbol, bytes) = (field.symbol_cost() * 1e-9, size_of::<S>() as f64);
        if self == Self::HighDegreePlace {
            let (bits, steps) = ((field.order() as f64).log2(), terms.log2() + 1.0);
            let irreducible =
                terms * steps * (4.0 * bits * product + terms * (1e-7 + terms * symbol));
            let frobenius =
                |degree: f64| steps * degree * degree * (4.0 * degree + 8.0 * bits) * product;
            let point = if problem.rank == 1 { 0.0 } else { 4.0 * frobenius(rank) };
            return Estimate {
                seconds: 0.5 * (irreducible + point + frobenius(degree)) + terms.powi(3) * symbol,
                bytes: (bytes * terms * (3.0 * terms + 32.0 * (rank + degree) + 2.0 * rank * rank))
                    as usize,
            };
        }
        let expansion = degree * (2.0 * rank + order / terms) * product;
        let lifting = terms * 3e-7 + (4.0 * degree + terms.log2()) * product;
        let recovery = if problem.rank == 1 {
            0.0
        } else {
            approximant_seconds(field, problem.rank + 1, problem.divisor_degree + 1)
        };
        Estimate {
            seconds: 1e-5 + expansion + lifting + recovery,
            bytes: (bytes * terms * (8.0 * degree + rank * (8.0 * rank.min(4.0) + degree)))
                as usize,
        }
    }
}

/// A root finder on one ring.
#[derive(Clone, Copy)]
pub struct Roots<'a, S> {
    finder: RootFinder,
    ring: &'a dyn FunctionRing<S>,
    kept: &'a KeptParts,
}

impl<'a, S: Symbol> Roots<'a, S> {
    /// What it precomputes goes into `kept`, which must serve no other ring.
    pub fn new(finder: RootFinder, ring: &'a dyn FunctionRing<S>, kept: &'a KeptParts) -> Self {
        Self { finder, ring, kept }
    }

    /// Distinct functions of L(G), among them every root of the nonzero `q` that lies there.
    pub fn candidates(self, cx: Cx<S>, q: &[Function<S>], twist: Twist) -> Vec<Function<S>> {
        let Self { finder, ring, kept } = self;
        assert!(q.iter().flatten().any(|c| !c.is_zero()), "everything is a root of 0");
        // After re-encoding 0 is often a multiple root, and those are slow to find term by term.
        let zeros = q.iter().take_while(|c| c.iter().all(Poly::is_zero)).count();
        if zeros > 0 {
            let mut found = self.candidates(cx, &q[zeros..], twist - zeros as Twist);
            found.retain(|f| !f.iter().all(Poly::is_zero));
            found.push(q[0].clone());
            return found;
        }
        if finder == RootFinder::HighDegreePlace {
            let at = |attempt| {
                HighDegreePlace::get(cx, ring, kept, attempt).candidates(cx, ring, q, twist)
            };
            return (0..).find_map(at).expect("a function has finitely many zeros");
        }
        let chart = Chart::new(cx, ring, kept);
        let expand = |precision| chart.expand(cx, q, twist, precision);
        let series = settled_roots(cx, q.len(), &expand, chart::terms(ring), finder);
        series.iter().filter_map(|series| chart.recover(cx, series)).collect()
    }

    /// The roots of the nonzero `q` in L(G), each once.
    pub fn exact(self, cx: Cx<S>, q: &[Function<S>], twist: Twist) -> Vec<Function<S>> {
        let is_root = |f: &Function<S>| {
            let mut value = vec![Poly::zero(); f.len()];
            for (i, coefficient) in q.iter().enumerate().rev() {
                cx.check();
                value = self.ring.multiply(cx, (&value, twist - i as Twist - 1), (f, 1));
                value.iter_mut().zip(coefficient).for_each(|(a, b)| a.add_assign(&cx, b));
            }
            value.iter().all(Poly::is_zero)
        };
        self.candidates(cx, q, twist).into_iter().filter(is_root).collect()
    }
}

/// The first `wanted` terms of each root in F[[x]] of a nonzero polynomial over F[x], and perhaps of
/// some near misses: no more series than its degree. `finder` must be one that works on series.
pub fn series_roots<S: Symbol>(
    cx: Cx<S>,
    q: &[Poly<S>],
    wanted: usize,
    finder: RootFinder,
) -> Vec<Poly<S>> {
    assert!(q.iter().any(|c| !c.is_zero()), "everything is a root of 0");
    let expand = |precision| q.iter().map(|c| c.truncated(precision)).collect();
    settled_roots(cx, q.len(), &expand, wanted.max(1), finder)
}

/// Polynomials of degree at most `degree`, among them every such root of a nonzero `q` over F[x].
pub fn polynomial_roots<S: Symbol>(
    cx: Cx<S>,
    q: &[Poly<S>],
    degree: usize,
    finder: RootFinder,
) -> Vec<Poly<S>> {
    match finder {
        RootFinder::HighDegreePlace => high_degree_place::on_the_line(cx, q, degree),
        _ => series_roots(cx, q, degree + 1, finder),
    }
}

/// Roots that agree for many terms use precision faster than they yield terms. That is rare, so
/// this starts with little to spare, and doubles it until the roots are settled.
fn settled_roots<S: Symbol>(
    cx: Cx<S>,
    len: usize,
    expand: &dyn Fn(usize) -> Vec<Poly<S>>,
    wanted: usize,
    finder: RootFinder,
) -> Vec<Poly<S>> {
    let roots = match finder {
        RootFinder::PowerSeries => power_series::roots,
        RootFinder::NewtonPolygon => newton_polygon::roots,
        RootFinder::HighDegreePlace => unreachable!("it finds functions, not series"),
    };
    let mut precision = wanted + len.min(wanted) + 4;
    loop {
        let _room =
            cx.reserve::<S>(precision.saturating_mul(6 * len), "the series of a polynomial");
        let q = SeriesPoly::new(&expand(precision), precision).primitive_part();
        if let Some(roots) = q.and_then(|q| roots(cx, &q, wanted)) {
            return roots;
        }
        precision *= 2;
    }
}
