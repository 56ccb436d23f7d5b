//! What a user can ask of a curve: Riemann–Roch bases, Weierstrass semigroups and places by degree.

use std::sync::Arc;

use super::PlaneCurve;
use super::apery::Twists;
use super::equation::{Equation, VARIABLES};
use super::place::Place;
use super::residues::Prime;
use super::riemann_roch::Space;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::text::{Term, format_polynomial};
use crate::algebra::{Arrange, Cx, Result};

/// The pole orders, at one rational place, of the functions that have no other pole.
#[derive(Debug, PartialEq)]
pub struct Semigroup {
    pub generators: Vec<usize>,
    pub gaps: Vec<usize>,
}

impl Semigroup {
    /// From its least member in each class modulo its least positive one, rising from 0.
    fn of_apery_set(apery: &[usize]) -> Self {
        let least = apery.len();
        // What is left when a member is taken from one of these is one of these, or no member.
        let is_sum = |member: usize| {
            let mut smaller = apery[1..].iter().take_while(|&&other| other < member);
            smaller.any(|other| apery.binary_search(&(member - other)).is_ok())
        };
        let others = apery[1..].iter().copied().filter(|&member| !is_sum(member));
        let below = |&member: &usize| (member % least..member).step_by(least);
        let mut gaps: Vec<usize> = apery.iter().flat_map(below).collect();
        gaps.sort_unstable();
        Self { generators: [least].into_iter().chain(others).collect(), gaps }
    }
}

impl<S: Symbol> PlaneCurve<S> {
    /// Gives `visit` the numerator and the denominator of each function of a basis of L(divisor).
    pub fn riemann_roch_basis(
        &self,
        cx: Cx<S>,
        divisor: &[(Prime<S>, i64)],
        visit: &mut dyn FnMut([String; 2]) -> Result<()>,
    ) -> Result<()> {
        if divisor.iter().map(|(prime, m)| m * prime.degree as i64).sum::<i64>() < 0 {
            return Ok(());
        }
        let divisor: Vec<_> = divisor.iter().map(|(prime, m)| (prime, *m)).collect();
        let Space { mut numerators, denominator } = self.riemann_roch(cx, &divisor);
        let symbols = numerators.iter().map(|numerator| numerator.data().len()).sum();
        let _room = cx.reserve::<S>(symbols, "a Riemann–Roch space");
        numerators.arrange_by_key(|numerator| {
            cx.check();
            (Equation::new(numerator.to_polys()).y_degree(), numerator.len())
        });
        for numerator in numerators {
            let function = Space { numerators: vec![numerator], denominator: denominator.clone() };
            let Space { numerators, denominator } = function.in_lowest_terms(cx);
            let parts = [numerators[0].to_polys(), vec![denominator]];
            visit(parts.map(|rows| self.monic_text(cx, &Equation::new(rows))))?;
        }
        Ok(())
    }

    /// A polynomial of the model in the user's x and y, of any degree.
    fn monic_text(&self, cx: Cx<S>, f: &Equation<S>) -> String {
        let unit = cx.inv(f.lead().lead());
        let term = |(i, j, c)| {
            let (i, j) = self.oriented(i as u32, j as u32);
            ([i, j, 0], cx.mul(c, unit).get())
        };
        let terms: Vec<Term> = f.terms().map(term).collect();
        format_polynomial(&terms, &VARIABLES, cx.characteristic())
    }

    pub fn semigroup(self, cx: Cx<S>, place: Place<S>) -> Semigroup {
        let ring = Twists::new(cx, Arc::new(self), place, Vec::new());
        let least = ring.least_function(cx).heights[0];
        Semigroup::of_apery_set(&ring.apery_basis(cx, 0, least).heights)
    }

    /// Gives `visit` the label of each place of a degree, in a fixed order, while it asks for more.
    pub fn places_of_degree(
        &self,
        cx: Cx<S>,
        degree: usize,
        visit: &mut dyn FnMut(String) -> Result<bool>,
    ) -> Result<()> {
        let mut wants_more = |labels: &mut dyn Iterator<Item = String>| -> Result<bool> {
            for label in labels {
                if !visit(label)? {
                    return Ok(false);
                }
            }
            Ok(true)
        };
        if degree == 1 {
            return wants_more(&mut self.places(cx).map(|place| place.to_string())).map(drop);
        }
        // Nearly all places have the degree of the prime below them, so those are searched first.
        let divisors = (1..=degree).rev().filter(|&below| degree.is_multiple_of(below));
        for below_degree in divisors.filter(|&below| degree / below <= self.finite.rank()) {
            for index in 0..cx.order().saturating_pow(below_degree as u32) {
                cx.check();
                let below = monic_polynomial(cx, below_degree, index);
                if !below.is_irreducible(cx) {
                    continue;
                }
                let places = self.affine_places(cx, &below, degree)?;
                if !wants_more(&mut places.into_iter().map(|place| place.0))? {
                    return Ok(());
                }
            }
        }
        wants_more(&mut self.far_places(cx, degree).into_iter().map(|place| place.0)).map(drop)
    }
}

/// Each monic polynomial of a degree has one index. They are scrambled, as the sparse ones that
/// would come first can all be reducible, such as x⁸ + a·x² + b·x + c in characteristic 2.
fn monic_polynomial<S: Symbol>(cx: Cx<S>, degree: usize, mut index: u64) -> Poly<S> {
    let (q, mut state) = (cx.order(), 0u64);
    // A coefficient is a digit of the index, plus a hash of the digits before it.
    let coefficient = |_| {
        let (digit, offset) = (index % q, (state >> 24) % q);
        state = (state ^ state >> 29).wrapping_add(digit + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        index /= q;
        S::from_u64((digit + offset) % q)
    };
    Poly::new((0..degree).map(coefficient).chain([S::ONE]).collect())
}
