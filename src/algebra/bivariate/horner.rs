//! Evaluation at each point on its own, vectorised across the points: Horner's rule in y, on rows
//! that are summed from a table of the powers of x. It takes a product for each point and term.

use super::x_len;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// The points, and the most powers of x, in one table, which then stays in the cache.
const POINTS: usize = 128;
const POWERS: usize = 256;

pub fn evaluate<S: Symbol>(cx: Cx<S>, rows: &[Poly<S>], xs: &[S], ys: &[S]) -> Vec<S> {
    let span = x_len(rows).clamp(1, POWERS);
    let evaluate_run = |(xs, ys): (&[S], &[S])| {
        let (count, offsets) =
            (xs.len(), (0..span).map(|power| power * xs.len()).collect::<Vec<_>>());
        let mut table = vec![S::ONE; count];
        for &last in &offsets {
            table.extend_from_within(last..);
            cx.mul_slice(&mut table[last + count..], xs);
        }
        let (mut values, mut row_values) = (vec![S::ZERO; count], vec![S::ZERO; count]);
        for row in rows.iter().rev() {
            row_values.fill(S::ZERO);
            for (done, terms) in row.chunks(span).rev().enumerate() {
                cx.check();
                if done > 0 {
                    cx.mul_slice(&mut row_values, &table[span * count..]);
                }
                cx.combine(&mut row_values, count, terms, &table, &offsets[..terms.len()]);
            }
            cx.add_products(&mut row_values, &values, ys);
            std::mem::swap(&mut values, &mut row_values);
        }
        values
    };
    let _room = cx.reserve::<S>(2 * xs.len(), "an evaluation");
    cx.work.map(xs.chunks(POINTS).zip(ys.chunks(POINTS)), evaluate_run).concat()
}

pub fn seconds<S: Symbol>(cx: Cx<S>, rows: &[Poly<S>], points: usize) -> f64 {
    let terms: usize = rows.iter().map(|row| row.len()).sum();
    let elementwise =
        (rows.len() + x_len(rows).min(POWERS)) as f64 * (0.3 + 4.0 * cx.symbol_cost());
    1e-9 * points.next_multiple_of(32) as f64 * (terms as f64 * cx.symbol_cost() + elementwise)
}
