//! Evaluation at each point on its own, vectorised across the points: Horner's rule in y, on rows
//! that are summed from a table of the powers of x. It takes a product for each point and term.

use super::x_len;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::poly::horner::{POINTS, PowerTable};

pub fn evaluate<S: Symbol>(cx: Cx<S>, rows: &[Poly<S>], xs: &[S], ys: &[S]) -> Vec<S> {
    let len = x_len(rows);
    let evaluate_run = |(xs, ys): (&[S], &[S])| {
        let table = PowerTable::new(cx, xs, len, rows.len());
        let (mut values, mut row_values) = (vec![S::ZERO; xs.len()], vec![S::ZERO; xs.len()]);
        for row in rows.iter().rev() {
            table.evaluate(cx, row, 1, &mut row_values);
            cx.add_products(&mut row_values, &values, ys);
            std::mem::swap(&mut values, &mut row_values);
        }
        values
    };
    let _room = cx.reserve::<S>(2 * xs.len(), "an evaluation");
    cx.work.map(xs.chunks(POINTS).zip(ys.chunks(POINTS)), evaluate_run).concat()
}

pub fn seconds<S: Symbol>(cx: Cx<S>, rows: &[Poly<S>], points: usize) -> f64 {
    let terms = rows.iter().map(|row| row.len()).sum();
    1e-9 * points.next_multiple_of(32) as f64 * PowerTable::cost(cx, x_len(rows), rows.len(), terms)
}
