//! Majority voting on a code that is short for its curve, at a cost that does not grow with the genus.
//!
//! The ballots are those of Lee, Bras-Amorós and O'Sullivan, "Unique decoding of general AG codes".
//! Their descent passes every pole order up to n + 2g. Here the basis of the pairs (A, B) with
//! B = A·word is interpolated at each message order that needs a vote, over the footprint's powers
//! of v alone. For most errors the locators of the first basis already show the positions.

use super::options::{Algorithm, Plan};
use super::received::hamming_distance;
use super::task::{Offer, Task};
use super::unique::is_within_half_the_bound;
use crate::algebra::curve::Staircase;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Conditions, Goal, Row, Size, Solver, Weights, interpolation_basis};
use crate::algebra::poly::Poly;
use crate::algebra::{Arrange, Cx};

/// Seconds that any word takes.
const SETUP: f64 = 5e-5;
/// A word costs this many times the estimate for one least vector of the pairs.
const BASES: f64 = 2.0;

/// None unless the code is all of L(G), has a [`Staircase`], and the radius is within half the order bound.
pub(super) fn offer<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    radius: usize,
) -> Option<Offer<'a, S>> {
    let code = &*task.code.evaluation;
    let (staircase, (curve, _)) = (code.staircase(cx)?, code.ring().plane_model()?);
    if code.has_limits() || !is_within_half_the_bound(cx, task, radius) {
        return None;
    }
    let n = task.punctured.n();
    let size = Size { columns: 2 * staircase.rank(), conditions: n, equations: 1, degree: n };
    let basis = Solver::InterpolationBasis.estimate(cx.field, &size);
    let plan = Plan::plain(Algorithm::Unique, radius, SETUP + BASES * basis.seconds, basis.bytes);
    let task = task.clone();
    let start = move |_: Cx<S>| {
        let voting =
            Voting::new(staircase, code.ring().divisor_degree(), task.kept().collect(), radius);
        task.by_functions(move |cx, values| {
            let found = voting.decode(cx, values, true);
            found.map(|vector| staircase.function_of(cx, curve, vector)).into_iter().collect()
        })
    };
    Some(Offer { plan, start: Box::new(start) })
}

struct Voting<'a, S> {
    staircase: &'a Staircase<S>,
    /// The positions that are not erased.
    kept: Vec<usize>,
    /// The order of each message monomial, and its powers of u and v, by falling order.
    monomials: Vec<(i64, usize, usize)>,
    radius: usize,
}

impl<'a, S: Symbol> Voting<'a, S> {
    fn new(staircase: &'a Staircase<S>, m: usize, kept: Vec<usize>, radius: usize) -> Self {
        let (weights, mut monomials) = (&staircase.weights, Vec::new());
        for (j, &degree) in staircase.degrees.iter().enumerate() {
            let powers = 0..degree.min(weights.terms_within(m as i64, j));
            monomials.extend(powers.map(|i| (weights.degree(i, j), i, j)));
        }
        monomials.arrange_by(|a, b| b.cmp(a));
        Self { staircase, kept, monomials, radius }
    }

    /// The message within the radius of these values, if there is one. Unless it `erases`, it
    /// votes on every coefficient.
    fn decode(&self, cx: Cx<S>, values: &[S], erases: bool) -> Option<Row<S>> {
        let rank = self.staircase.rank();
        let (mut voted, mut rest) = (vec![Poly::zero(); rank], values.to_vec());
        for (step, &(order, i, j)) in self.monomials.iter().enumerate() {
            let (conditions, weights) = self.key_equation(cx, &rest, (rank, order), &|_| true);
            let basis = interpolation_basis(cx, &conditions, &weights);
            // The monomials that lead no locator are among those of the errors' own footprint.
            if (rank..2 * rank).map(|row| basis[row][row].len() - 1).sum::<usize>() > self.radius {
                return None;
            }
            if erases
                && (step + 1).is_power_of_two()
                && let Some(found) = self.by_erasing(cx, values, &basis[rank..], &weights)
            {
                return Some(found);
            }
            let winner = vote(cx, &basis, (i, j))?;
            voted[j].add_term_multiple(&cx, winner, i, &[S::ONE]);
            for (value, [u, v]) in rest.iter_mut().zip(self.points()) {
                let term = cx.mul(cx.pow(u, i as u64), cx.pow(v, j as u64));
                *value = cx.sub(*value, cx.mul(winner, term));
            }
        }
        Some(voted)
    }

    fn points(&self) -> impl Iterator<Item = [S; 2]> {
        self.kept.iter().map(|&position| self.staircase.coordinates.each_ref().map(|c| c[position]))
    }

    fn evaluate(&self, cx: Cx<S>, vector: &[Poly<S>]) -> Vec<S> {
        let values = self.staircase.grid(cx).evaluate(cx, vector);
        self.kept.iter().map(|&position| values[position]).collect()
    }

    /// B = A·values at the places that are `trusted`, on rows that hold B and then `powers` entries
    /// of A. The values count as a function of this order.
    fn key_equation(
        &self,
        cx: Cx<S>,
        values: &[S],
        (powers, order): (usize, i64),
        trusted: &dyn Fn(usize) -> bool,
    ) -> (Conditions<S>, Weights) {
        let (rank, mut weights) = (self.staircase.rank(), self.staircase.weights.clone());
        weights.shifts.extend_from_within(..powers);
        weights.shifts[rank..].iter_mut().for_each(|shift| *shift += order);
        let (mut conditions, mut row) =
            (Conditions::new(cx, rank + powers, values.len()), Vec::new());
        for (place, [u, v]) in self.points().enumerate().filter(|&(place, _)| trusted(place)) {
            cx.check();
            row.clear();
            row.extend(cx.powers(v).take(rank));
            row.extend_from_within(..powers);
            cx.scale(&mut row[rank..], cx.neg(values[place]));
            conditions.push_value(u, &row);
        }
        (conditions, weights)
    }

    /// Erases the common zeros of the least locators, of as few as leave the message fixed, and
    /// checks what the other places give.
    fn by_erasing(
        &self,
        cx: Cx<S>,
        values: &[S],
        locators: &[Row<S>],
        weights: &Weights,
    ) -> Option<Row<S>> {
        let rank = self.staircase.rank();
        let mut locators: Vec<&Row<S>> = locators.iter().collect();
        locators.arrange_by_key(|row| weights.leading(row));
        let mut trusted = vec![false; values.len()];
        locators.iter().find(|row| {
            let located = self.evaluate(cx, &row[rank..]);
            trusted.iter_mut().zip(located).for_each(|(trusted, a)| *trusted |= !a.is_zero());
            trusted.iter().filter(|&&trusted| !trusted).count() <= 2 * self.radius
        })?;

        let order = self.monomials[0].0;
        let (conditions, weights) =
            self.key_equation(cx, values, (1, order), &|place| trusted[place]);
        let goal = Goal { leading: rank..rank + 1, max_degree: order };
        let mut row = conditions.least(cx, &weights, &goal, Solver::InterpolationBasis)?;
        let unit = cx.inv(row.pop()?.lead());
        let found: Row<S> = row.iter().map(|entry| entry.scaled(&cx, unit)).collect();
        (hamming_distance(&self.evaluate(cx, &found), values) <= self.radius).then_some(found)
    }
}

/// The message's coefficient of φ = uⁱvʲ. Each monomial that leads a locator has a ballot if its
/// product with φ leads no other row: that product's coefficient in B, over its own in A.
fn vote<S: Symbol>(cx: Cx<S>, basis: &[Row<S>], (i, j): (usize, usize)) -> Option<S> {
    let rank = basis.len() / 2;
    let ballot = |column: usize| {
        let locator = &basis[rank + column - j];
        let lead = &locator[rank + column - j];
        let exponent = lead.len() - 1 + i;
        let weight = (basis[column][column].len() - 1).saturating_sub(exponent);
        (cx.div(locator[column].coefficient(exponent), lead.lead()), weight)
    };
    let mut ballots: Vec<(S, usize)> = (j..rank).map(ballot).filter(|b| b.1 > 0).collect();
    ballots.sort_unstable();
    let weight = |ballots: &&[(S, usize)]| ballots.iter().map(|(_, weight)| weight).sum::<usize>();
    ballots.chunk_by(|a, b| a.0 == b.0).max_by_key(weight).map(|ballots| ballots[0].0)
}

#[cfg(test)]
mod tests;
