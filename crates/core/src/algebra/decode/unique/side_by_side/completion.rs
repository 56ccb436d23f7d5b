//! Fills up the fibres of x that a code has only part of. A word is then taken to be 0 at the places
//! that it lacks, and only locators that vanish there are looked for, as for erasures.

use std::sync::Arc;

use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{CabRing, Function, Vanishing};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// The most places that are added, in whole fibres. Each costs a word as much as half an error.
const MOST_FIBRES: usize = 4;

pub struct Completion<S> {
    /// The new places come last.
    pub code: EvaluationCode<S>,
    /// A basis over F[x] of the functions that vanish at them.
    pub ideal: Vec<Function<S>>,
    /// About the memory of `code`.
    pub bytes: usize,
}

/// None if the code lacks many places, or the curve does not have them.
pub fn complete<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> Option<Completion<S>> {
    let (ring, n) = (code.ring(), code.n());
    let ((curve, ys), xs) = (ring.plane_model()?, ring.x_values());
    let _room = cx.reserve::<S>(6 * n, "the decoder's tables");
    let (mut all_xs, mut all_ys, mut sorted) = (xs.to_vec(), ys.to_vec(), xs.to_vec());
    sorted.sort_unstable();
    for fibre in sorted.chunk_by(S::eq).filter(|fibre| fibre.len() < curve.a()) {
        let x = fibre[0];
        let equation = Poly::new(curve.rows().iter().map(|row| row.evaluate(&cx, x)).collect());
        let roots = equation.roots(cx);
        let own: Vec<S> = (0..n).filter(|&place| xs[place] == x).map(|place| ys[place]).collect();
        all_ys.extend(roots.iter().filter(|y| !own.contains(y)));
        all_xs.resize(all_ys.len(), x);
        if roots.len() < curve.a() || all_xs.len() > n + MOST_FIBRES * curve.a() {
            return None;
        }
    }
    let added = CabRing::new(curve.clone(), [all_xs[n..].to_vec(), all_ys[n..].to_vec()], 0);
    let multipliers = code.multipliers().map(|own| [own, &vec![S::ONE; all_xs.len() - n]].concat());
    let ring = CabRing::new(curve.clone(), [all_xs, all_ys], ring.divisor_degree());
    let bytes = ring.grid(cx).bytes() + 8 * size_of_val(ring.y_values());
    let code = EvaluationCode::new(cx, Arc::new(ring), multipliers);
    Some(Completion { code, ideal: Vanishing::new(cx, &added, 0).rows(cx), bytes })
}
