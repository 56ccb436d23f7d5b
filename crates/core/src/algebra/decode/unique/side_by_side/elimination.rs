//! The errors at the zeros of a locator, by linear algebra, where the levels are too few to give Ω.
//! It is used only up to about as many errors as the genus, so the system is small.
//!
//! Let D₀ = 1, D₁, ... be the partial sums of Horner's rule for the curve's equation H in y. An error
//! at P with the residue r adds r·xⁱ·Dⱼ/(∂H/∂y), taken at P, to the series' term of depth ai + bj.

use super::tables::{GAP, Tables};
use crate::algebra::Cx;
use crate::algebra::curve::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

/// Each further equation makes a singular system less likely by a factor of the field's order.
const SPARE_EQUATIONS: usize = 4;

/// The residue at each of a locator's zeros, unless the first terms of the series fix none or several.
pub fn residues<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    tables: &Tables<S>,
    (locator, places): (&[S], &[u32]),
    series: &[S],
) -> Option<Vec<S>> {
    let ((curve, ys), count) = (ring.plane_model()?, places.len());
    let (a, height) = (tables.a, count + SPARE_EQUATIONS);
    let width = (count + 1).next_multiple_of(cx.vector_len());
    let _room = cx.reserve::<S>((height + a + 4) * width, "the errors' equations");
    let [xs, ys] = [ring.x_values(), ys].map(|all| {
        let mut own = Vec::from_iter(places.iter().map(|&place| all[place as usize]));
        own.resize(width, S::ZERO);
        own
    });
    // Row j is Dⱼ, and then its product by each power of x in turn.
    let (mut terms, mut by_y) = (Matrix::zero(a, width), vec![S::ZERO; width]);
    let mut sums = vec![S::ONE; width];
    for (j, coefficient) in curve.rows()[..a].iter().rev().enumerate() {
        cx.check();
        terms.row_mut(j).copy_from_slice(&sums);
        cx.mul_slice(&mut by_y, &ys);
        cx.add_slice(&mut by_y, &sums);
        cx.mul_slice(&mut sums, &ys);
        if j + 1 < a && !coefficient.is_zero() {
            let pairs = sums.iter_mut().zip(&xs);
            pairs.for_each(|(sum, &x)| *sum = cx.add(*sum, coefficient.evaluate(&cx, x)));
        }
    }
    let mut system = Matrix::zero(height, width);
    let has_term = |&slot: &u32| locator.get(slot as usize).is_some_and(|c| !c.is_zero());
    let order = tables.slots.iter().rposition(has_term)?;
    let (mut equations, known) = (0, tables.slots.iter().zip(series).enumerate());
    for (depth, (&slot, &term)) in known.filter(|(_, (slot, _))| **slot != GAP) {
        cx.check();
        let terms = terms.row_mut(slot as usize % a);
        // At the order of a multiple of Λ, the equation follows from those before it. So do all the
        // later ones of its power of y.
        if depth < order || tables.slots[depth - order] == GAP {
            let equation = system.row_mut(equations);
            equation[..count].copy_from_slice(&terms[..count]);
            equation[count] = term;
            cx.mul_slice(terms, &xs);
            equations += 1;
        }
        if equations == height {
            break;
        }
    }
    let is_solved = system.row_reduce(cx).into_iter().eq(0..count);
    is_solved.then(|| system.rows().zip(by_y).map(|(row, c)| cx.mul(row[count], c)).collect())
}
