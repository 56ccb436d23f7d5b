//! The first or last information set of an evaluation code, without its matrix.
//!
//! A position belongs to the set if some function of L(G) vanishes at those before it, and not
//! there. By Riemann–Roch that is so for the first deg G + 1 − 2g positions, and for none after the
//! first deg G + 1. Kötter's iteration settles the 2g in between, in about μ·g² operations.

use std::ops::Range;

use super::form::End;
use crate::algebra::Cx;
use crate::algebra::code::evaluation::EvaluationCode;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

/// The positions that the degree of G does not decide, counted from either end.
pub(super) fn in_doubt<S: Symbol>(code: &EvaluationCode<S>) -> Range<usize> {
    let most = code.ring().divisor_degree() + 1;
    most.saturating_sub(2 * code.ring().genus()).min(code.n())..most.min(code.n())
}

/// Rising.
pub(super) fn information_set<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    end: End,
) -> Vec<u32> {
    let doubted = in_doubt(code);
    let _room = cx.reserve::<usize>(4 * doubted.end, "the code's information set");
    let [mut information, doubted] = [0..doubted.start, doubted]
        .map(|range| range.map(|i| end.nth(i, code.n())).collect::<Vec<_>>());
    if information.len() < code.dimension(cx) {
        let independent = independent_after(cx, code, &information, &doubted);
        information.extend(independent);
    }
    information.sort_unstable();
    information.into_iter().map(|position| position as u32).collect()
}

/// Those of the consecutive positions `next` that do not depend on `taken` and on the ones before them.
fn independent_after<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    taken: &[usize],
    next: &[usize],
) -> Vec<usize> {
    let (ring, rank) = (code.ring(), code.ring().rank());
    let _room = cx.reserve::<S>((2 * rank + 2) * next.len(), "the code's information set");
    let start = code.punctured(taken);
    let vanishing = start.vanishing(cx);
    // The polynomial of the full fibres only scales each column.
    let mut values = Matrix::zero(rank, next.len());
    vanishing.on_fibres(cx, ring, next, false, &mut |fibre, basis, [cofactor, _]| {
        let at_fibre = cofactor.mul(cx, basis);
        for (i, &place) in fibre.iter().enumerate() {
            let column = place.abs_diff(next[0]);
            (0..rank).for_each(|j| values.row_mut(j)[column] = at_fibre.row(j)[i]);
        }
    });

    // Each row's order and values. One outside L(G) is never the pivot of one inside, and is dropped.
    let orders = ring.orders(cx, 1).into_iter().zip(vanishing.degrees());
    let orders = orders.map(|(order, &degree)| order + (rank * degree) as i64);
    let mut rows: Vec<(i64, Vec<S>)> =
        orders.zip(values.rows().map(<[S]>::to_vec)).filter(|row| row.0 <= 0).collect();
    let xs: Vec<S> = next.iter().map(|&place| ring.x_values()[place]).collect();
    let mut independent = Vec::new();
    for (i, &place) in next.iter().enumerate() {
        cx.check();
        let failing = (0..rows.len()).filter(|&row| !rows[row].1[i].is_zero());
        let Some(least) = failing.min_by_key(|&row| rows[row].0) else {
            continue;
        };
        independent.push(place);
        let (order, mut pivot) = rows.swap_remove(least);
        let unit = cx.neg(cx.inv(pivot[i]));
        for (_, row) in &mut rows {
            let factor = cx.mul(row[i], unit);
            cx.add_scaled(&mut row[i..], factor, &pivot[i..]);
        }
        if order + rank as i64 <= 0 {
            let before = pivot[i..].to_vec();
            cx.mul_slice(&mut pivot[i..], &xs[i..]);
            cx.add_scaled(&mut pivot[i..], cx.neg(xs[i]), &before);
            rows.push((order + rank as i64, pivot));
        }
    }
    independent
}
