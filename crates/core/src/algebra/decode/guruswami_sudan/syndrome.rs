//! Q from key equations, in genus 0: Nielsen, "List Decoding of Algebraic Codes", Theorem 3.40, and
//! for multiplicity 1 Roth and Ruckenstein's smaller system, which leaves Q₀ out.
//!
//! With R through the word and G through the points, Q has multiplicity s just when each
//! Σₜ C(t, b)·Qₜ·R^(t − b) / G^(s − b), for b < s, has no fractional part.

use super::triples::Layer;
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{FunctionRing, Twist};
use crate::algebra::decode::multiplicities::{derivatives_of_powers, line_powers, syndromes};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Goal, KeyEquations, Row, Solver, Weights};
use crate::algebra::poly::Poly;

/// A Q of order below `bound`. `vanishing` is G.
pub(super) fn interpolate<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    vanishing: &Poly<S>,
    layers: &[Layer<S>],
    list_size: usize,
    bound: usize,
    solver: Solver,
) -> Option<Row<S>> {
    let (n, degree, len) = (code.n(), code.ring().divisor_degree(), list_size + 1);
    let solve = |equations: KeyEquations<S>, first: usize| {
        let unknowns = (first..len).map(|t| (t * degree) as i64);
        let right_sides = equations.moduli.iter().map(|_| (first * degree + 1) as i64);
        let weights = Weights { scale: 1, shifts: unknowns.chain(right_sides).collect() };
        let goal = Goal { leading: 0..weights.shifts.len(), max_degree: bound as i64 - 1 };
        let mut row = equations.least(cx, &weights, &goal, solver)?;
        row.truncate(len - first);
        Some(row)
    };
    if let [Layer { values, multiplicity: 1 }] = layers
        && list_size > 0
        && bound <= n
    {
        let (powers, count) = (line_powers(cx, code, values, list_size, vanishing), n - degree - 1);
        let series =
            powers[1..].iter().map(|power| vec![syndromes(cx, power, vanishing, count)]).collect();
        let mut q = solve(KeyEquations { series, moduli: vec![Poly::monomial(S::ONE, count)] }, 1)?;
        let mut constant = Poly::zero();
        q.iter()
            .zip(&powers[1..])
            .for_each(|(c, power)| constant.sub_assign(&cx, &c.mul(cx, power)));
        q.insert(0, constant.rem(cx, vanishing));
        return Some(in_twisted_bases(cx, code.ring(), q));
    }
    let mut equations = KeyEquations { series: vec![Vec::new(); len], moduli: Vec::new() };
    for &Layer { ref values, multiplicity } in layers {
        let mut denominator = vanishing.pow(cx, multiplicity as u64);
        let powers = line_powers(cx, code, values, list_size, &denominator);
        for (b, binomials) in
            derivatives_of_powers(&cx, S::ONE, multiplicity.min(len), len).chunks(len).enumerate()
        {
            let count = bound - 1 + n * (multiplicity - b);
            for (t, row) in equations.series.iter_mut().enumerate() {
                cx.check();
                row.push(syndromes(
                    cx,
                    &powers[t.saturating_sub(b)].scaled(&cx, binomials[t]),
                    &denominator,
                    count,
                ));
            }
            equations.moduli.push(Poly::monomial(S::ONE, count));
            denominator = denominator.div(cx, vanishing);
        }
    }
    Some(in_twisted_bases(cx, code.ring(), solve(equations, 0)?))
}

/// The equations treat the twists' basis functions as powers of one, which they are up to constants.
fn in_twisted_bases<S: Symbol>(cx: Cx<S>, ring: &dyn FunctionRing<S>, mut q: Row<S>) -> Row<S> {
    let (basis, mut unit) = ([Poly::one()], S::ONE);
    for (t, coefficient) in q.iter_mut().enumerate().skip(1) {
        unit = cx.div(unit, ring.multiply(cx, (&basis, -(t as Twist)), (&basis, 1))[0].lead());
        *coefficient = coefficient.scaled(&cx, unit);
    }
    q
}
