//! Apéry bases of the twists, and the products between them (Solomatov, "Computational Aspects of
//! Algebraic Geometry Codes", section 5.3).
//!
//! The *height* of a function in a twist is the degree of the least divisor t·G + i·P∞ that holds
//! it. Heights are never negative and add under products, and those of a basis are below 2g + μ.
//! So a function of height at most h is fixed by h + 1 terms of its expansion at P∞, whatever the
//! twist, and that is where products are taken.

use std::sync::Arc;

use super::PlaneCurve;
use super::branch::Local;
use super::functions::Functions;
use super::place::Place;
use super::residues::Prime;
use super::riemann_roch::Space;
use super::vector::{Vector, product};
use crate::algebra::Cx;
use crate::algebra::curve::Twist;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Poly, multiply_lanes};

/// A curve, a rational place P∞ and a divisor.
pub struct Twists<S> {
    pub curve: Arc<PlaneCurve<S>>,
    pole: Prime<S>,
    at_pole: Local<S>,
    /// G apart from P∞, which only shifts the orders.
    divisor: Vec<(Prime<S>, i64)>,
}

/// Functions of one twist by rising height, each with leading coefficient 1 at P∞.
pub struct Basis<S> {
    twist: Twist,
    pub heights: Vec<usize>,
    pub functions: Functions<S>,
}

impl<S: Symbol> Twists<S> {
    pub fn new(
        cx: Cx<S>,
        curve: Arc<PlaneCurve<S>>,
        pole: Place<S>,
        mut divisor: Vec<(Prime<S>, i64)>,
    ) -> Self {
        let (at_pole, pole) = (curve.local(cx, pole), curve.prime(cx, pole));
        divisor.retain(|(prime, _)| *prime != pole);
        Self { curve, pole, at_pole, divisor }
    }

    pub fn bytes(&self) -> usize {
        let prime_bytes = |prime: &Prime<S>| 2 * size_of_val(prime.uniformiser.data());
        let divisor: usize = self.divisor.iter().map(|(prime, _)| prime_bytes(prime)).sum();
        self.curve.bytes() + self.at_pole.bytes() + divisor
    }

    /// The twist that has the same basis and is cheapest to find.
    pub fn representative(&self, twist: Twist) -> Twist {
        if self.divisor.is_empty() { 0 } else { twist }
    }

    /// The order of the pole at P∞ of a function of this height.
    fn pole_order(&self, twist: Twist, height: usize) -> i64 {
        let degrees = self.divisor.iter().map(|(prime, m)| m * prime.degree as i64);
        height as i64 - twist * degrees.sum::<i64>()
    }

    /// A nonconstant function whose only pole is P∞, of the least order μ.
    pub fn least_function(&self, cx: Cx<S>) -> Basis<S> {
        self.echelon(cx, 0, self.curve.genus() + 1, &|heights| vec![heights[1]])
    }

    /// The least function in each class of heights modulo `rank`.
    pub fn apery_basis(&self, cx: Cx<S>, twist: Twist, rank: usize) -> Basis<S> {
        self.echelon(cx, twist, 2 * self.curve.genus() + rank - 1, &|heights| {
            let is_least =
                |&height: &usize| height < rank || heights.binary_search(&(height - rank)).is_err();
            heights.iter().copied().filter(is_least).collect()
        })
    }

    /// Finds all the heights up to `top`, and a function for each that `choose` keeps.
    fn echelon(
        &self,
        cx: Cx<S>,
        twist: Twist,
        top: usize,
        choose: &dyn Fn(&[usize]) -> Vec<usize>,
    ) -> Basis<S> {
        let _room = cx.reserve::<S>(5 * (top + 1) * (top + 1), "an Apéry basis");
        let pole_order = self.pole_order(twist, top);
        let scaled = self.divisor.iter().map(|(prime, m)| (prime, twist * m));
        let divisor: Vec<_> = scaled.chain([(&self.pole, pole_order)]).collect();
        let Space { numerators, denominator } = self.curve.riemann_roch(cx, &divisor);
        let spanning = Functions::new(&numerators, denominator.clone());
        let series = spanning.expand(cx, &self.at_pole, -pole_order, top + 1);

        let (count, identity) = (series.len(), Matrix::<S>::identity(series.len()));
        let tracked = series.iter().zip(identity.rows());
        let tracked = tracked.map(|(series, unit)| [&series.padded(top + 1), unit].concat());
        let mut echelon = Matrix::from_rows(top + 1 + count, tracked);
        let pivots = echelon.row_reduce(cx);
        let all: Vec<usize> = pivots.iter().rev().map(|pivot| top - pivot).collect();
        let heights = choose(&all);
        let combination = |&height: &usize| {
            let row = echelon.row(pivots.partition_point(|&pivot| pivot < top - height));
            Vector::new(count, row[top + 1..].to_vec())
        };
        let combinations: Vec<_> = heights.iter().map(combination).collect();
        Basis {
            twist,
            heights,
            functions: Functions::new(&product(cx, &combinations, &numerators), denominator),
        }
    }

    /// Expansions at P∞, from the term of height `top` on.
    fn series(&self, cx: Cx<S>, basis: &Basis<S>, top: usize, terms: usize) -> Vec<Poly<S>> {
        let lowest = -self.pole_order(basis.twist, top);
        basis.functions.expand(cx, &self.at_pole, lowest, terms)
    }

    /// For each function of `a`, its products with all those of `b`, as coordinates in `sum`.
    pub fn product_table(
        &self,
        cx: Cx<S>,
        x: &Basis<S>,
        [a, b, sum]: [&Basis<S>; 3],
    ) -> Vec<Vector<S>> {
        let (rank, top) = (sum.heights.len(), a.top() + b.top());
        let _room = cx.reserve::<S>(5 * (top + rank) * rank * rank, "a table of products");
        let [a, b] = [a, b].map(|basis| self.series(cx, basis, basis.top(), top + 1));
        let a: Vec<&[S]> = a.iter().map(|series| &series[..]).collect();
        let products = multiply_lanes(cx, &a, &[Vector::from_polys(&b).data()], rank);
        let products: Vec<_> = products.into_iter().map(|row| Vector::new(rank, row)).collect();
        let products = Vector::join(&products);
        self.coordinates(cx, x, sum, &products, top).split(rank * rank)
    }

    /// The coordinates in `basis`, one function's after another's, of functions given by their
    /// expansions from the term of height `top` on.
    fn coordinates(
        &self,
        cx: Cx<S>,
        x: &Basis<S>,
        basis: &Basis<S>,
        series: &Vector<S>,
        top: usize,
    ) -> Vector<S> {
        let (rank, count) = (basis.heights.len(), series.width());
        let _room = cx.reserve::<S>((top + 1) * (top + 1 + 2 * count), "coordinates in a basis");
        let x = self.series(cx, x, rank, top + 1).swap_remove(0);
        let functions = self.series(cx, basis, basis.top(), basis.top() + top + 1);
        // By height: the power of x and the basis function that have it, and their product.
        let mut monomials = vec![None; top + 1];
        for (k, (function, &height)) in functions.iter().zip(&basis.heights).enumerate() {
            let mut monomial = function.high(basis.top() - height);
            for (power, height) in (height..=top).step_by(rank).enumerate() {
                cx.check();
                monomials[height] = Some((power, k, monomial.truncated(height + 1)));
                monomial = monomial.mul_truncated(cx, &x, top + 1);
            }
        }

        let mut rest = series.data().to_vec();
        rest.resize((top + 1) * count, S::ZERO);
        let mut coordinates = vec![S::ZERO; (top / rank + 1) * count * rank];
        for (term, monomial) in monomials.iter().rev().enumerate() {
            let Some((power, k, monomial)) = monomial else {
                continue;
            };
            cx.check();
            let (leads, below) = rest[term * count..].split_at_mut(count);
            for (row, &c) in below.chunks_exact_mut(count).zip(&monomial[1..]) {
                cx.add_scaled(row, cx.neg(c), leads);
            }
            let slots = coordinates[power * count * rank + k..].iter_mut().step_by(rank);
            leads.iter().zip(slots).for_each(|(&lead, slot)| *slot = lead);
        }
        Vector::new(count * rank, coordinates)
    }

    /// h, h·x and h·y in the basis `plain` of twist 0, and h in the basis `below` of twist −1, for
    /// some h that is not zero. Here x and y are the model's.
    pub fn cleared_coordinates(
        &self,
        cx: Cx<S>,
        x: &Basis<S>,
        [plain, below]: [&Basis<S>; 2],
    ) -> Vec<Vector<S>> {
        let (curve, lead) = (&self.curve, self.curve.model.lead());
        // The lead and its multiples by x and y have no worse poles than this power of x.
        let weight = curve.finite.scaled_y.1.max(lead.len() as i64);
        let far = curve.primes_at_infinity(cx);
        let far = far.iter().map(|prime| (prime, -weight * prime.ramification as i64));
        let zeros = self.divisor.iter().map(|(prime, m)| (prime, -m.max(&0)));
        let mut divisor: Vec<_> = far.chain(zeros).collect();
        let degree: i64 = divisor.iter().map(|(prime, m)| m * prime.degree as i64).sum();
        let pole_order = curve.genus() as i64 - degree;
        divisor.push((&self.pole, pole_order));
        let space = curve.riemann_roch(cx, &divisor);

        let h = space.numerators[0].times(cx, lead);
        let (rows, gap) = (h.to_polys(), [Poly::zero()]);
        let h = Vector::from_polys(&[&rows[..], &gap].concat());
        let times_y = Vector::from_polys(&[&gap, &rows[..]].concat());
        let numerators = [h.clone(), h.times(cx, &Poly::x()), times_y];
        let functions = Functions::new(&numerators, space.denominator);
        let in_basis = |basis: &Basis<S>, count: usize| {
            let top = (pole_order - self.pole_order(basis.twist, 0)) as usize;
            let series = functions.expand(cx, &self.at_pole, -pole_order, top + 1);
            let coordinates =
                self.coordinates(cx, x, basis, &Vector::from_polys(&series[..count]), top);
            coordinates.split(basis.heights.len())
        };
        [in_basis(plain, 3), in_basis(below, 1)].concat()
    }
}

impl<S> Basis<S> {
    fn top(&self) -> usize {
        self.heights[self.heights.len() - 1]
    }
}
