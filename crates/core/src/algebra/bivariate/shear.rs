//! Linear changes of variables: Solomatov, "Computational Aspects of Algebraic Geometry Codes",
//! Algorithm 8.

use super::{trim_rows, x_len};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, padded_rows, translate_lanes};

/// f(y, x)
pub fn swap_variables<S: Symbol>(cx: Cx<S>, rows: &[Poly<S>]) -> Vec<Poly<S>> {
    let len = x_len(rows);
    if len == 0 {
        return Vec::new();
    }
    let _room = cx.reserve::<S>(3 * len * rows.len(), "a change of variables");
    let matrix = padded_rows(rows, [rows.len(), len]);
    cx.transposed(&matrix, len).chunks(rows.len().max(1)).map(Poly::from_slice).collect()
}

/// f(x + slope·y, y), whose y-degree can reach the sum of both degrees. On each homogeneous
/// component this is a Taylor shift in x/y, and the components are the lanes.
pub fn shear_x<S: Symbol>(cx: Cx<S>, rows: &[Poly<S>], slope: S) -> Vec<Poly<S>> {
    let len = x_len(rows);
    let lanes = len + rows.len();
    let _room = cx.reserve::<S>(2 * len * lanes, "a change of variables");
    let mut table = vec![S::ZERO; len * lanes];
    for (j, row) in rows.iter().enumerate() {
        row.iter().enumerate().for_each(|(i, &c)| table[i * lanes + i + j] = c);
    }
    translate_lanes(cx, &mut table, lanes.max(1), slope);
    let row =
        |j: usize| Poly::new((0..len.min(lanes - j)).map(|i| table[i * lanes + i + j]).collect());
    let mut sheared = (0..lanes).map(row).collect();
    trim_rows(&mut sheared);
    sheared
}

/// f(x, y + slope·x)
pub fn shear_y<S: Symbol>(cx: Cx<S>, rows: &[Poly<S>], slope: S) -> Vec<Poly<S>> {
    swap_variables(cx, &shear_x(cx, &swap_variables(cx, rows), slope))
}
