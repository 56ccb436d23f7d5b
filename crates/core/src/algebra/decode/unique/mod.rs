//! Unique decoding of any code to half the order bound, by majority voting.

mod batch;
mod erased;
mod halving;
mod history;
mod pairs;
#[cfg(test)]
mod plain;
mod side_by_side;
#[cfg(test)]
mod tests;
mod voting;

use std::sync::Arc;

use batch::Batch;
pub(super) use erased::filler;
use history::History;
use side_by_side::SideBySide;
use voting::{Route, Voting};

use super::parameters::first;
use super::{Algorithm, Offer, Plan, Task, costs};
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::field::Symbol;
use crate::algebra::poly::product_seconds;

/// The share of the recursive reduction's cost that is first spent in ways that suit a word with few
/// errors: on short windows where the code has the shape for them, or else level by level.
const HEAD_START: f64 = 0.1;

/// Those above level 0.
fn levels<S: Symbol>(code: &EvaluationCode<S>) -> usize {
    (code.n() + 2 * code.ring().genus()).saturating_sub(code.ring().divisor_degree()).max(1)
}

/// Seconds to reach level 0 on a word with `radius` errors: level by level, and by halves.
fn reduction_seconds<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>, radius: usize) -> [f64; 2] {
    let (rank, genus) = (code.ring().rank(), code.ring().genus());
    let levels = levels(code);
    let busy = levels.min(2 * (radius + genus));
    let steps = |len: usize| (rank * busy) as f64 * pairs::step_cost(cx, len) * 1e-9;
    let depth = levels.div_ceil(halving::direct_levels(cx, rank)).next_power_of_two().ilog2();
    let products = product_seconds(&cx, [2 * rank; 3], [levels.div_ceil(4 * rank); 2]);
    [steps(levels - busy / 4), steps(levels >> depth) + 1.5 * (f64::from(depth) + 0.5) * products]
}

/// The quickest, given [`reduction_seconds`].
fn route<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    radius: usize,
    seconds: [f64; 2],
) -> Route {
    let [direct, halved] = seconds;
    if halved < direct {
        Route::Halved((HEAD_START * halved * 0.5e9 / cx.symbol_cost()) as usize / cx.work.threads())
    } else if History::is_quicker(cx, code.ring().rank(), radius) {
        Route::Light
    } else {
        Route::Direct
    }
}

/// The longest window of [`SideBySide`], where a word takes this many seconds by halves.
fn most_levels<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>, halved: f64) -> usize {
    let seconds = |levels: usize| side_by_side::seconds(cx, code.ring().rank(), levels);
    // Only the halves can share one word among the threads.
    let halved = halved / (cx.work.threads() as f64).sqrt();
    if seconds(levels(code)) < halved {
        return usize::MAX;
    }
    first(0, u32::MAX.into(), |levels| seconds(levels as usize) > HEAD_START * halved) as usize
}

/// Erasures lower the order bound by at most one each, and never raise it. That spares computing it
/// for all but a few radii.
pub(super) fn is_within_half_the_bound<S: Symbol>(
    cx: Cx<S>,
    task: &Task<S>,
    radius: usize,
) -> bool {
    let is_known = radius <= task.unique_radius() || radius > task.code.parameters.unique_radius();
    match is_known && !task.code.construction.is_subfield_subcode() {
        true => radius <= task.unique_radius(),
        false => radius <= (task.punctured.order_bound(cx) - 1) / 2,
    }
}

/// None if the radius is beyond half the order bound.
pub(super) fn offer<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    radius: usize,
) -> Option<Offer<'a, S>> {
    let code = task.punctured.clone();
    if !is_within_half_the_bound(cx, task, radius) {
        return None;
    }
    let [direct, halved] = reduction_seconds(cx, &code, radius);
    let (n, rank) = (code.n(), code.ring().rank());
    let route = route(cx, &code, radius, [direct, halved]);
    let most_levels = match route {
        Route::Halved(_) => most_levels(cx, &code, halved),
        _ => usize::MAX,
    };
    // It interpolates the word and the word times a locator, and divides by that locator. It
    // evaluates the locator, and then the quotient twice.
    let [evaluation, interpolation] = costs::transform_seconds(cx, task);
    let division = 3.0 * product_seconds(&cx, [rank, rank, 1], [n.div_ceil(2 * rank); 2]);
    let seconds = 1e-5
        + direct.min(halved)
        + 3.0 * evaluation
        + 2.0 * interpolation
        + division
        + n as f64 * (10.0 + 2.0 * rank as f64) * 1e-9;
    let plan = Plan::plain(Algorithm::Unique, radius, seconds, 8 * rank * n * size_of::<S>());
    let task = task.clone();
    let start = move |cx: Cx<S>| {
        let has_started = most_levels < usize::MAX && SideBySide::takes(cx, &task);
        let route = if has_started { Route::Halved(0) } else { route };
        let voting = Arc::new(Voting::new(cx, &code, radius, route));
        let general = task.by_functions({
            let voting = voting.clone();
            move |cx, values| {
                let shared = if matches!(route, Route::Halved(_)) { 1e9 * seconds } else { 0.0 };
                cx.with_standby(shared, |cx| voting.decode(cx, &code, values)).into_iter().collect()
            }
        });
        match Batch::suits(&task) {
            true => Batch::around(general, task, voting),
            false => SideBySide::around(general, task, radius, most_levels),
        }
    };
    Some(Offer { plan, start: Box::new(start) })
}
