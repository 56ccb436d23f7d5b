//! A user's polynomial in T, x and y, as one over a code's ring of functions.

use super::{RootFinder, Roots};
use crate::algebra::curve::{
    Function, FunctionRing, PlaneCoordinates, Twist, basis_function, leading_order,
};
use crate::algebra::field::Symbol;
use crate::algebra::field::integers::power;
use crate::algebra::poly::Poly;
use crate::algebra::text::{Term, parse_polynomial};
use crate::algebra::{Cx, Error, Result};

const POINTER: &str = "/polynomial";

/// The roots in L(G), each once. On the line the text has no y.
pub fn roots_of_text<S: Symbol>(
    cx: Cx<S>,
    roots: Roots<S>,
    text: &str,
) -> Result<Vec<Function<S>>> {
    let Roots { finder, ring, .. } = roots;
    let has_y = ring.plane_model().is_none_or(|(curve, _)| !curve.rows()[0].is_zero());
    let variables: &[char] = if has_y { &['x', 'y', 'T'] } else { &['x', 'T'] };
    let mut terms =
        parse_polynomial(text, variables, cx.field).map_err(|error| error.at(POINTER))?;
    if !has_y {
        terms.iter_mut().for_each(|(exponents, _)| exponents.swap(1, 2));
    }
    let plane = plane_coordinates(cx, ring)?;
    let [x_degree, y_degree, degree] =
        [0, 1, 2].map(|i| terms.iter().map(|term| term.0[i]).max().unwrap_or(0));
    let orders = ring.orders(cx, 0);
    let order = |f: &Function<S>| leading_order(f, &orders).map_or(0, |(order, _)| order as usize);
    let [x, y, denominator] = [&plane.x, &plane.y, &plane.denominator].map(order);
    let order = x_degree as usize * x.max(denominator)
        + y_degree as usize * y.max(denominator)
        + degree as usize * denominator;

    let problem = super::RootProblem {
        rank: ring.rank(),
        divisor_degree: ring.divisor_degree(),
        degree: degree as usize,
        order,
    };
    let seconds = finder.estimate(cx.field, problem).seconds;
    let what = format!(
        "{} on a polynomial of degree {degree} in T with deg G = {}",
        finder.name(),
        problem.divisor_degree
    );
    let fastest = RootFinder::default().estimate(cx.field, problem).seconds;
    let way_out = match cx.work.time_left().is_some_and(|left| fastest < left.as_secs_f64()) {
        true => "choose the root finder power_series",
        false => "use a smaller polynomial or code",
    };
    cx.work.check_time(seconds, what, way_out)?;
    let present = terms.chunk_by(|a, b| a.0[2] == b.0[2]).count();
    let _room = (
        cx.reserve::<S>((present + 8).saturating_mul(order), "the polynomial's coefficients"),
        cx.reserve::<Poly<S>>(
            (degree as usize + 1) * (ring.rank() + 1),
            "the polynomial's coefficients",
        ),
    );
    let q = Embedding { cx, ring, plane }.coefficients(&terms, [x_degree, y_degree, degree]);
    if q.iter().flatten().all(Poly::is_zero) {
        let detail =
            "the polynomial is 0 on the curve, so every function is a root; give one that is not";
        return Err(Error::invalid_spec(POINTER, detail));
    }
    Ok(roots.exact(cx, &q, 0))
}

fn plane_coordinates<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
) -> Result<PlaneCoordinates<S>> {
    let Some((curve, _)) = ring.plane_model() else {
        let refusal = || {
            Error::unsupported(
                POINTER,
                "this code's functions are not written in x and y; use a code on a plane curve",
            )
        };
        return ring.plane_coordinates(cx).ok_or_else(refusal);
    };
    let one: Function<S> = basis_function(curve.a(), 0);
    let y = match curve.a() {
        1 => vec![curve.rows()[0].neg(&cx)],
        rank => basis_function(rank, 1),
    };
    let x = one.iter().map(|c| c.shifted(1)).collect();
    Ok(PlaneCoordinates { x, y, denominator: one.clone(), denominator_below: one })
}

struct Embedding<'a, S> {
    cx: Cx<'a, S>,
    ring: &'a dyn FunctionRing<S>,
    plane: PlaneCoordinates<S>,
}

type Twisted<S> = (Function<S>, Twist);

impl<S: Symbol> Embedding<'_, S> {
    /// The coefficient of each T^i in twist −i, all times one power of the coordinates' denominator.
    /// The terms fall in T, then y, then x.
    fn coefficients(
        &self,
        terms: &[Term],
        [x_degree, y_degree, degree]: [u32; 3],
    ) -> Vec<Function<S>> {
        let rank = self.ring.rank();
        let constant = |c: u32| {
            basis_function(rank, 0)
                .iter()
                .map(|one: &Poly<S>| one.scaled(&self.cx, S::new(c)))
                .collect()
        };
        let in_x = |terms: &[Term]| {
            self.homogeneous(
                terms.iter().map(|&([i, ..], c)| (i, constant(c))),
                &self.plane.x,
                x_degree,
            )
        };
        let mut q = vec![vec![Poly::zero(); rank]; degree as usize + 1];
        for terms in terms.chunk_by(|a, b| a.0[2] == b.0[2]) {
            let rows = terms.chunk_by(|a, b| a.0[1] == b.0[1]).map(|row| (row[0].0[1], in_x(row)));
            let (i, coefficient) = (terms[0].0[2], self.homogeneous(rows, &self.plane.y, y_degree));
            let coefficient =
                self.times_power((coefficient, 0), (&self.plane.denominator, 0), degree - i);
            q[i as usize] = self.times_power(coefficient, (&self.plane.denominator_below, -1), i).0;
        }
        q
    }

    /// Σ cₑ·numerator^e·denominator^(degree − e) by Horner's rule, from the pairs (e, cₑ) by falling e.
    fn homogeneous(
        &self,
        terms: impl Iterator<Item = (u32, Function<S>)>,
        numerator: &Function<S>,
        degree: u32,
    ) -> Function<S> {
        let (cx, rank) = (self.cx, self.ring.rank());
        let (mut sum, mut factor, mut exponent) =
            ((vec![Poly::zero(); rank], 0), (basis_function(rank, 0), 0), degree);
        for (next, coefficient) in terms {
            sum = self.times_power(sum, (numerator, 0), exponent - next);
            factor = self.times_power(factor, (&self.plane.denominator, 0), exponent - next);
            let term = self.ring.multiply(cx, (&coefficient, 0), (&factor.0, 0));
            sum.0.iter_mut().zip(&term).for_each(|(a, b)| a.add_assign(&cx, b));
            exponent = next;
        }
        self.times_power(sum, (numerator, 0), exponent).0
    }

    fn times_power(
        &self,
        f: Twisted<S>,
        (base, twist): (&Function<S>, Twist),
        exponent: u32,
    ) -> Twisted<S> {
        let multiply = |a: &Twisted<S>, b: &Twisted<S>| {
            self.cx.check();
            (self.ring.multiply(self.cx, (&a.0, a.1), (&b.0, b.1)), a.1 + b.1)
        };
        let one = (basis_function(self.ring.rank(), 0), 0);
        multiply(&f, &power(one, &(base.clone(), twist), exponent.into(), multiply))
    }
}
