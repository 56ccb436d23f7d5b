//! A *level* is the codewords with a given number of nonzero symbols on an information set.

use super::{Record, by_table, by_zeros};
use crate::algebra::Cx;
use crate::algebra::facts::standard_form::weight;
use crate::algebra::facts::{Size, StandardForm};
use crate::algebra::field::Symbol;

/// That of searching a level for words lighter than `upper`.
pub fn cost(size: Size, level: usize, upper: usize) -> f64 {
    match level {
        1 => size.k as f64 * (5.0 + size.redundancy() as f64 / 16.0),
        _ => by_table::Plan::new(size, level).cost.min(by_zeros::cost(size, level, upper)),
    }
}

/// Finds a word of the code's minimum weight, if the level has one and `record` has none.
pub fn search<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>, level: usize, record: &Record) {
    if level == 1 {
        for (i, row) in form.parity.rows().enumerate() {
            cx.check();
            if 1 + weight(row) < record.upper() {
                record.offer(&form.codeword(cx, &[(i as u32, S::ONE)]));
            }
        }
        return;
    }
    let size = form.size(cx);
    let plan = by_table::Plan::new(size, level);
    match plan.cost < by_zeros::cost(size, level, record.upper()) {
        true => by_table::search(cx, form, &plan, record),
        false => by_zeros::search(cx, form, level, record),
    }
}
