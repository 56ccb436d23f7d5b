//! Products that stay in their own field: term by term, or by a transform, whichever costs less.

use super::residues;
use super::shape::Shape;
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::transform::Transform;

/// Terms of the left factor that one pass of the schoolbook product takes.
const PASS: usize = 32;
/// Nanoseconds to fetch one constant of a sum of products.
const TERM_COST: f64 = 0.7;
/// Below these nanoseconds, looking for a better method would cost more than it saves.
pub const TOO_CHEAP_TO_PLAN: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
pub enum InField {
    Schoolbook,
    Transform { levels: usize, residue: usize },
}

/// The cheaper method, and its nanoseconds.
pub fn plan<S: Symbol>(field: &Field<S>, shape: Shape) -> (InField, f64) {
    let (symbol, vector) = (field.symbol_cost(), if size_of::<S>() == 1 { 64 } else { 32 });
    let terms = |count: usize, len: usize| {
        let width = (len * shape.lanes).next_multiple_of(vector);
        (shape.rows * shape.inner) as f64 * count as f64 * (TERM_COST + symbol * width as f64)
    };
    let schoolbook = terms(shape.left_len, shape.right_len + PASS.min(shape.left_len) - 1);
    let mut best = (InField::Schoolbook, schoolbook);
    if schoolbook < TOO_CHEAP_TO_PLAN {
        return best;
    }
    let (radix, most) = Transform::shape(field);
    for levels in 1..=most {
        let points = radix.pow(levels as u32);
        let mut residue = shape.len().div_ceil(points);
        // Whole vectors, as the ends of rows are slow.
        while !(residue * shape.lanes).is_multiple_of(16) && residue * shape.lanes < 256 {
            residue += 1;
        }
        let visited = Transform::points(field, levels, shape.len().div_ceil(residue));
        // A truncated transform still passes over the points that it leaves out.
        let transforms = (shape.entries() * residue) as f64
            * (0.15 * (points + visited) as f64
                + symbol * Transform::passes(field, levels) * visited as f64);
        let calls = (40 + 4 * (levels * radix + shape.rows + shape.inner)) as f64;
        // Residues of one symbol are moved by a transpose, and others one at a time.
        let moves = (shape.rows * shape.inner * shape.left_len.div_ceil(residue)) as f64
            * if residue == 1 { 0.5 } else { 4.0 };
        let cost = 500.0 + moves + transforms + visited as f64 * (calls + terms(residue, residue));
        if cost < best.1 {
            best = (InField::Transform { levels, residue }, cost);
        }
        if points >= shape.len() {
            break;
        }
    }
    best
}

/// The caller reserves the room for the result.
pub fn multiply<S: Symbol>(
    cx: Cx<S>,
    shape: Shape,
    method: InField,
    left: &[&[S]],
    right: &[&[S]],
) -> Vec<Vec<S>> {
    match method {
        InField::Schoolbook => schoolbook(cx, shape, left, right),
        InField::Transform { levels, residue } => {
            residues::multiply(cx, shape, [levels, residue], left, right)
        }
    }
}

fn schoolbook<S: Symbol>(cx: Cx<S>, shape: Shape, left: &[&[S]], right: &[&[S]]) -> Vec<Vec<S>> {
    let Shape { lanes, left_len, right_len, .. } = shape;
    // Each entry of the right factor lies between margins of zeros, so that shifts are offsets.
    let pass = PASS.min(left_len);
    let (margin, stride) = ((pass - 1) * lanes, (pass - 1 + right_len) * lanes);
    let _room = cx.reserve::<S>(shape.inner * stride, "a product of polynomials");
    let mut padded = vec![S::ZERO; shape.inner * stride + margin + 64];
    for (k, entry) in right.iter().enumerate() {
        padded[margin + k * stride..][..entry.len()].copy_from_slice(entry);
    }
    let multiply_row = |row: &[&[S]]| {
        let terms = pass * shape.inner;
        let (mut factors, mut offsets) = (Vec::with_capacity(terms), Vec::with_capacity(terms));
        let mut product = vec![S::ZERO; shape.len() * lanes];
        for start in (0..left_len).step_by(pass) {
            cx.check();
            factors.clear();
            offsets.clear();
            for (k, entry) in row.iter().enumerate().filter(|&(k, _)| !right[k].is_empty()) {
                let terms = &entry[start.min(entry.len())..(start + pass).min(entry.len())];
                factors.extend_from_slice(terms);
                offsets.extend((0..terms.len()).map(|e| margin + k * stride - e * lanes));
            }
            let width = (pass.min(left_len - start) - 1 + right_len) * lanes;
            cx.combine(&mut product[start * lanes..][..width], width, &factors, &padded, &offsets);
        }
        product
    };
    let nanoseconds = (left.len() * left_len * stride) as f64 * cx.symbol_cost();
    cx.work.map_if_long(nanoseconds, left.chunks_exact(shape.inner), multiply_row)
}
