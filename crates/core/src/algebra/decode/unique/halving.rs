//! Takes the pairs down many levels at once, where none votes, in quasi-linear time.
//!
//! The next K levels depend only on the first K terms of each B, and act linearly on the 2μ pairs.
//! So, as in a half-gcd, their *transition* matrix is the product of those of two halves, and the
//! first half's is applied to the B to find the input of the second.
//!
//! Read each function as a power series in X, with one term for each order from its top down. Row r
//! then becomes Σ X^d·(P[d]·locator + Q[d]·reducer), summed over d. For each d only one locator and
//! one reducer have a top of the right class. So the 2μ entries of a row of the matrix fit in two
//! series, P and Q. At the bottom of the recursion [`Pairs`] finds them, by carrying them through
//! its steps in the place of A.

use super::pairs::{Pairs, Rows};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{multiply_lanes, trimmed};
use crate::algebra::work::Reservation;

/// Up to this many levels, single steps are quicker than products of matrices.
pub(super) fn direct_levels<S: Symbol>(cx: Cx<S>, rank: usize) -> usize {
    ((25.0 / cx.symbol_cost()).min(1200.0) as usize).max(8 * rank)
}

/// A basis at level 0. Its A are not yet multiplied out, as most words need only one of them.
pub(super) struct Descent<S> {
    /// With the A of the level that it started from.
    rows: Rows<S>,
    /// Transitions, each over half the levels that were left, and their numbers of levels.
    steps: Vec<(Vec<Vec<S>>, usize)>,
    _room: Reservation,
}

impl<S: Symbol> Descent<S> {
    pub fn new(cx: Cx<S>, mut rows: Rows<S>) -> Self {
        let (rank, mut steps) = (rows.tops.len() / 2, Vec::new());
        let _room = cx.reserve::<S>(3 * rank * rows.level as usize, "the decoder's basis");
        while rows.level > 0 {
            let left = rows.level as usize;
            let levels = if left <= direct_levels(cx, rank) { left } else { left / 2 };
            let step = transition(cx, rows.level, &rows.tops, &rows.b, levels);
            rows.b = apply_to_windows(cx, &step, levels, &rows.b, rows.b[0].len());
            (rows.level, rows.tops) = (step.level, step.tops);
            steps.push((step.a, levels));
        }
        Self { rows, steps, _room }
    }

    pub fn locator_orders(&self) -> &[i64] {
        &self.rows.tops[..self.rows.tops.len() / 2]
    }

    /// The least locator's order and its A. They take no product of two matrices.
    pub fn least(&self, cx: Cx<S>) -> (i64, Vec<S>) {
        let orders = self.locator_orders().iter().copied().zip(0..);
        let (order, r) = orders.min().expect("a locator");
        let ((last, levels), earlier) = self.steps.split_last().expect("a level");
        let (mut row, mut levels) = (vec![last[r].clone()], *levels);
        for (step, more) in earlier.iter().rev() {
            row = apply(cx, &row, r + levels, step, 2);
            levels += more;
        }
        (order, apply(cx, &row, r + levels, &self.rows.a, 1).swap_remove(0))
    }

    pub fn rows(self, cx: Cx<S>) -> Rows<S> {
        let a = self
            .steps
            .iter()
            .fold(self.rows.a, |a, (step, levels)| apply(cx, step, *levels, &a, 1));
        Rows { a, ..self.rows }
    }
}

/// The rows after `levels` levels, with P and Q alternating in their `a`.
fn transition<S: Symbol>(
    cx: Cx<S>,
    level: i64,
    tops: &[i64],
    b: &[Vec<S>],
    levels: usize,
) -> Rows<S> {
    let rank = tops.len() / 2;
    let _room = cx.reserve::<S>(8 * rank * levels, "the decoder's basis");
    if levels <= direct_levels(cx, rank) {
        let identity =
            (0..2 * rank).map(|r| if r < rank { vec![S::ONE] } else { vec![S::ZERO, S::ONE] });
        let b = b.iter().map(|b| b[..levels].to_vec()).collect();
        let mut pairs =
            Pairs::new(cx, &Rows { level, tops: tops.to_vec(), a: identity.collect(), b }, 2);
        pairs.descend(cx, levels);
        return pairs.rows();
    }
    let half = levels / 2;
    let first = transition(cx, level, tops, b, half);
    let rest = apply_to_windows(cx, &first, half, b, levels);
    let second = transition(cx, first.level, &first.tops, &rest, levels - half);
    Rows { a: apply(cx, &second.a, levels - half, &first.a, 2), ..second }
}

/// Terms `levels..end` of the new B.
fn apply_to_windows<S: Symbol>(
    cx: Cx<S>,
    step: &Rows<S>,
    levels: usize,
    b: &[Vec<S>],
    end: usize,
) -> Vec<Vec<S>> {
    // Earlier terms than these cannot reach the ones wanted.
    let skipped = levels.saturating_sub(step.a.iter().map(|row| row.len() / 2).max().unwrap_or(0));
    let windows: Vec<&[S]> = b.iter().map(|b| &b[skipped..end]).collect();
    let wanted = |mut b: Vec<S>| {
        b.resize(end - skipped, S::ZERO);
        b.split_off(levels - skipped)
    };
    apply(cx, &step.a, levels, &windows, 1).into_iter().map(wanted).collect()
}

/// `step`, some rows of a transition, times `series`, one for each of the 2μ pairs, whose terms
/// have `width` symbols. Row r of `step` had the class `class` + r before the transition.
///
/// Each entry of the matrix has its terms μ apart, from an offset that depends on the two classes.
/// Multiplying everything of class c by X^(μ − 1 − c), its *delay*, removes those offsets. The
/// entries are then polynomials in X^μ, and this is an ordinary product of polynomial matrices,
/// with μ consecutive terms of a series side by side as lanes.
fn apply<S: Symbol>(
    cx: Cx<S>,
    step: &[Vec<S>],
    class: usize,
    series: &[impl AsRef<[S]>],
    width: usize,
) -> Vec<Vec<S>> {
    let rank = series.len() / 2;
    let symbols: usize =
        step.iter().map(Vec::len).chain(series.iter().map(|row| row.as_ref().len())).sum();
    let _room = cx.reserve::<S>(symbols, "the decoder's basis");
    let delay = |class: usize| (rank - 1 - class % rank) * width;
    let delayed = |(k, row): (usize, &[S])| {
        let mut delayed = vec![S::ZERO; (delay(k) + row.len()).next_multiple_of(rank * width)];
        delayed[delay(k)..][..row.len()].copy_from_slice(row);
        delayed
    };
    let nanoseconds = 0.3 * symbols as f64;
    let right =
        cx.work.map_if_long(nanoseconds, series.iter().map(AsRef::as_ref).enumerate(), delayed);
    // After the same delay, the row's symbols are its 2μ entries in turn, by falling class.
    let entries = |(r, row): (usize, &Vec<S>)| {
        let start = 2 * (rank - 1 - (class + r) % rank);
        let mut terms = vec![S::ZERO; (start + row.len()).next_multiple_of(2 * rank)];
        terms[start..][..row.len()].copy_from_slice(row);
        cx.transposed(&terms, 2 * rank)
    };
    let left = cx.work.map_if_long(nanoseconds, step.iter().enumerate(), entries);
    let left = left.iter().flat_map(|row| {
        let len = row.len() / (2 * rank);
        (0..2 * rank).map(move |k| &row[(2 * (rank - 1 - k % rank) + k / rank) * len..][..len])
    });
    let (left, right): (Vec<&[S]>, Vec<&[S]>) =
        (left.collect(), right.iter().map(Vec::as_slice).collect());
    let undelayed = |(r, row): (usize, Vec<S>)| {
        trimmed(row.get(delay(class + r)..).unwrap_or_default()).to_vec()
    };
    let product = multiply_lanes(cx, &left, &right, rank * width);
    cx.work.map_if_long(nanoseconds, product.into_iter().enumerate(), undelayed)
}
