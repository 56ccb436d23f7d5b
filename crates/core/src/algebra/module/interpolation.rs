//! The basis of the vectors that meet vanishing conditions, by halves: a basis for the first half
//! of the conditions, a basis for what that one leaves of the second, and their product (Beckermann
//! and Labahn; Jeannerod, Neiger, Schost and Villard, "Computing minimal interpolation bases").

use super::blocks::{Action, Block};
use super::estimate::Layout;
use super::factors::Factors;
use super::koetter::Steps;
use super::weights::Weights;
use super::{estimate, packed, residual};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// `blocks` are sorted by root, and `values` has a row for each of their conditions. Leaves the
/// degrees of the basis in `weights`, and spoils `values`.
pub(super) fn factors<S: Symbol>(
    cx: Cx<S>,
    blocks: &[Block<S>],
    values: &mut [S],
    weights: &mut Weights,
) -> Factors<S> {
    let columns = weights.shifts.len();
    let count = values.len() / columns;
    let evaluations: usize =
        blocks.chunk_by(|a, b| a.root == b.root).map(|blocks| blocks[0].len).sum();
    let layout = Layout {
        block: count as f64 / blocks.len() as f64,
        evaluations: evaluations as f64 / count as f64,
    };
    if blocks.len() < 2 || !estimate::halving_pays(&cx, columns, count, layout) {
        let action = Action::new(cx, blocks);
        let shift = |shifted: &mut [S], before: &[S], from| action.shift(shifted, before, from);
        return Factors::new(Steps::new(cx, values, &action.roots, &shift, weights));
    }
    let (mut middle, mut taken) = (0, 0);
    while 2 * taken < count && middle + 1 < blocks.len() {
        (middle, taken) = (middle + 1, taken + blocks[middle].len);
    }
    let (first_values, second_values) = values.split_at_mut(taken * columns);
    let first = factors(cx, &blocks[..middle], first_values, weights).product(cx);
    let _room = packed::hold(cx, &first);
    residual::apply(cx, &first, &blocks[middle..], second_values);
    factors(cx, &blocks[middle..], second_values, weights).times(first)
}
