//! The choice of P∞. The code does not depend on it, but its order bound and the cost of decoding do.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use super::Divisor;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{FunctionRing, Place, PlaneCurve, PlaneRing, Site};
use crate::algebra::field::Symbol;
use crate::algebra::{Arrange, Cx};

/// Roughly the symbol operations that comparing places may take, a tenth of a second's worth.
const COMPARISON_OPERATIONS: usize = 1 << 29;
/// The fewest and the most places to compare. A two-point code has room for both.
const COMPARED: [usize; 2] = [2, 16];
/// Products take μ³ symbols, so no gain in the bound is worth raising μ beyond this.
const AFFORDABLE_RANK: usize = 64;
/// The basis of a twist takes about μ·d² operations, where d is the size of G apart from P∞.
const AFFORDABLE_TWIST: f64 = 5e8;

/// The rational places outside D to compare, those of G first. Empty if D holds them all.
pub(super) fn candidates<S: Symbol>(
    cx: Cx<S>,
    curve: &PlaneCurve<S>,
    divisor: &Divisor<S>,
    places: &[Place<S>],
    is_default: bool,
) -> Vec<Place<S>> {
    let genus = curve.genus();
    let each = (genus + 1).saturating_mul(genus * genus + 256 * places.len());
    let most = (COMPARISON_OPERATIONS / each).clamp(COMPARED[0], COMPARED[1]);
    // The greatest multiplicity leaves least for the twists to hold.
    let mut terms: Vec<_> = divisor.rational.iter().rev().collect();
    terms.arrange_by_key(|(_, multiplicity)| Reverse(multiplicity.abs()));
    let mut poles: Vec<Place<S>> = terms.into_iter().map(|(&place, _)| place).take(most).collect();
    let size = |pole: &Place<S>| {
        let rational = divisor.rational.iter().filter(|(place, _)| *place != pole);
        let higher = divisor.higher.values().map(|(prime, m)| m.abs() * prime.degree as i64);
        rational.map(|(_, m)| m.abs()).chain(higher).sum::<i64>() as f64
    };
    let affordable = (AFFORDABLE_TWIST / (2.0 * genus as f64 + 1.0).sqrt()).sqrt();
    let largest = poles.first().map_or(f64::INFINITY, |first| affordable.max(2.0 * size(first)));
    if is_default || poles.len() == most {
        poles.retain(|pole| size(pole) <= largest);
        return poles;
    }

    // Places at infinity are often the ones with a small μ.
    let affine = curve.places(cx).filter(|place| place.site != Site::Infinity);
    let all = curve.places_at(cx, Site::Infinity).into_iter().chain(affine);
    let taken: HashSet<&Place<S>> = places.iter().chain(divisor.rational.keys()).collect();
    let room = most - poles.len();
    let free: Vec<_> = all.filter(|place| !taken.contains(place)).take(room + 1).collect();
    // Where D leaves out only a few places, an equivalent divisor may well name the others.
    let wanted = if free.len() <= room { room } else { usize::from(poles.is_empty()) };
    poles.extend(free.into_iter().take(wanted));
    poles.retain(|pole| size(pole) <= largest);
    poles
}

/// The code on the ring of the pole that gives the greatest order bound, to it or to its `dual`,
/// and then the least μ.
pub(super) fn best_code<S: Symbol>(
    cx: Cx<S>,
    poles: &[Place<S>],
    ring_at: &dyn Fn(Place<S>) -> PlaneRing<S>,
    dual: bool,
) -> EvaluationCode<S> {
    let first = ring_at(poles[0]);
    let (n, genus, degree) = (first.x_values().len(), first.genus(), first.divisor_degree());
    let most_rank = first.rank().max(AFFORDABLE_RANK);
    // In this range the order bound is n − deg G at every place.
    let degree = if dual { (n + 2 * genus).saturating_sub(degree + 2) } else { degree };
    let bounds_agree = 2 * genus <= degree && degree + 2 * genus <= n;
    // No place has a lower μ: x takes each value μ times at most, and only a line has μ = 1.
    let least_rank = n.div_ceil(cx.order() as usize).max(2);
    let mut best = EvaluationCode::new(cx, Arc::new(first), None);
    if poles.len() == 1 || (bounds_agree && best.ring().rank() <= least_rank) {
        return best;
    }
    let merit = |code: &EvaluationCode<S>| {
        let bound =
            if dual { EvaluationCode::dual_order_bound } else { EvaluationCode::order_bound };
        (if bounds_agree { 0 } else { bound(code, cx) }, Reverse(code.ring().rank()))
    };
    let mut best_merit = merit(&best);
    for ring in poles[1..].iter().map(|&pole| ring_at(pole)).filter(|r| r.rank() <= most_rank) {
        let code = EvaluationCode::new(cx, Arc::new(ring), None);
        let code_merit = merit(&code);
        if code_merit > best_merit {
            (best, best_merit) = (code, code_merit);
        }
    }
    best
}
