//! Products by a transform in x^L, whose values are residues of length L.
//!
//! Cut a polynomial into blocks of L coefficients, and read it as one in u = x^L. Its value at u = α
//! is its residue modulo x^L − α. Residues are multiplied term by term at each α, and the inverse
//! transform gives the product. So a product of length N needs only N / L points.

use super::shape::Shape;
use crate::algebra::Cx;
use crate::algebra::field::{Aligned, LINE_BYTES, Symbol};
use crate::algebra::poly::padded_rows;
use crate::algebra::poly::transform::Transform;

/// The rows of the left factor that go from coefficients to products together, while they are in
/// the cache. Fewer would not repay reading the right factor's values.
const ROWS: usize = 16;

#[derive(Clone, Copy)]
struct Residues<'a, S> {
    cx: Cx<'a, S>,
    shape: Shape,
    transform: Transform<'a, S>,
    /// The rows that a transform takes, and those that hold values.
    size: usize,
    points: usize,
    /// L
    residue: usize,
}

pub(super) fn multiply<S: Symbol>(
    cx: Cx<S>,
    shape: Shape,
    [levels, residue]: [usize; 2],
    left: &[&[S]],
    right: &[&[S]],
) -> Vec<Vec<S>> {
    let size = Transform::shape(&cx).0.pow(levels as u32);
    let points = Transform::points(&cx, levels, shape.len().div_ceil(residue));
    let transform = Transform::new(cx.field, levels);
    let residues = Residues { cx, shape, transform, size, points, residue };
    let _room = cx.reserve::<S>(size * residue * shape.entries(), "a product of polynomials");
    let width = residue * shape.lanes;
    let nanoseconds = (points * left.len() * residue * width) as f64 * cx.symbol_cost();

    // Each thread takes some entries of the right factor, and then some rows.
    let threads = cx.work.threads_for(nanoseconds);
    let entries = right.chunks(shape.inner.div_ceil(threads).min(ROWS));
    let right = cx.work.map_if_long(nanoseconds, entries, |entries| {
        residues.evaluate(entries, shape.right_len, width)
    });
    let rows = left.chunks(shape.rows.div_ceil(threads).min(ROWS) * shape.inner);
    // Where the rows are fewer than the threads, those that are left over share the points.
    let points_each = points.div_ceil(threads.div_ceil(rows.len()));
    let multiply_rows = |entries: &[&[S]]| {
        let (left, rows) =
            (residues.evaluate(entries, shape.left_len, residue), entries.len() / shape.inner);
        let mut values = Aligned::zeros(size * rows * width);
        let shares = values[..points * rows * width].chunks_mut(points_each * rows * width);
        cx.work.map_if_long(nanoseconds, shares.enumerate(), |(i, values)| {
            residues.multiply_at(i * points_each, &left, &right, values)
        });
        residues.interpolate(&mut values, rows)
    };
    cx.work.map_if_long(nanoseconds, rows, multiply_rows).into_iter().flatten().collect()
}

impl<S: Symbol> Residues<'_, S> {
    /// For each point, each entry's residue of `width` symbols. They have `len` terms at most.
    fn evaluate(self, entries: &[&[S]], len: usize, width: usize) -> Aligned<S> {
        let row = entries.len() * width;
        let mut values = Aligned::zeros(self.size * row);
        if width == 1 {
            self.cx.transpose(&mut values[..row * len], &padded_rows(entries, [row, len]), len);
        } else {
            for (k, entry) in entries.iter().enumerate() {
                for (i, block) in entry.chunks(width).enumerate() {
                    values[i * row + k * width..][..block.len()].copy_from_slice(block);
                }
            }
        }
        let len = len.div_ceil(self.residue);
        self.transform.evaluate(self.cx, &mut values, [len, self.points], row);
        values
    }

    /// Adds the products at the points from number `first` on to `values`.
    fn multiply_at(self, first: usize, left: &[S], right: &[Aligned<S>], values: &mut [S]) {
        let Self { cx, shape, residue, .. } = self;
        let (width, left_row) = (residue * shape.lanes, left.len() / self.size);
        // Modulo x^L − α, the shifts of a residue r are the windows of (α·r, r).
        let wrapped = if residue == 1 { 0 } else { width };
        let stride = wrapped + width;
        let windows = |k| (0..residue).map(move |e| k * stride + wrapped - e * shape.lanes);
        let offsets: Vec<usize> = (0..shape.inner).flat_map(windows).collect();
        let mut doubled = Aligned::zeros(shape.inner * stride + LINE_BYTES);
        for (value, slot) in values.chunks_exact_mut(left_row / offsets.len() * width).zip(first..)
        {
            cx.check();
            let (point, mut rest) = (self.transform.point(&cx, slot), &mut doubled[..]);
            for part in right {
                let row = part.len() / self.size;
                // For L = 1 nothing wraps round, so all the residues are copied as one run.
                let run = if wrapped == 0 { row } else { width };
                for residues in part[slot * row..][..row].chunks_exact(run) {
                    let (multiple, plain);
                    (multiple, rest) = rest.split_at_mut(wrapped);
                    (plain, rest) = rest.split_at_mut(run);
                    plain.copy_from_slice(residues);
                    if wrapped > 0 {
                        multiple.fill(S::ZERO);
                        cx.add_scaled(multiple, point, residues);
                    }
                }
            }
            cx.combine(value, width, &left[slot * left_row..][..left_row], &doubled, &offsets);
        }
    }

    /// From the residues of these many rows at each point to the rows of the product.
    fn interpolate(self, values: &mut [S], rows: usize) -> Vec<Vec<S>> {
        let Self { shape, residue, .. } = self;
        let (width, blocks) = (residue * shape.lanes, shape.len().div_ceil(residue));
        self.transform.interpolate(self.cx, values, self.points, rows * width);
        let collect_row = |row: usize| {
            let mut product = Vec::with_capacity(blocks * width);
            for value in values.chunks_exact(rows * width).take(blocks) {
                product.extend_from_slice(&value[row * width..][..width]);
            }
            product.truncate(shape.len() * shape.lanes);
            product
        };
        (0..rows).map(collect_row).collect()
    }
}
