//! Kötter's iteration: from the identity, a basis meets one linear condition after another.
//!
//! A row's *discrepancies* are the values of the conditions on it. For each condition, the least
//! row that fails it is the *pivot*. The other rows gain the multiple of it that clears their
//! discrepancy, and the pivot is multiplied by x − root, which clears its own.
//!
//! These choices depend on the discrepancies alone. So it updates only those and notes its steps,
//! and the rows that are wanted are then multiplied out from the last step to the first.

use std::ops::Range;

use super::packed::{self, Packed};
use super::weights::Weights;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;

/// When a row is multiplied by x, each discrepancy becomes its root times itself, plus a part that
/// comes from earlier conditions. `shift(part, before, from)` writes that part. Both slices start at
/// condition number `from`, and the discrepancies before that one are zero.
pub type Shift<'a, S> = &'a dyn Fn(&mut [S], &[S], usize);

/// A basis in weak Popov form. Row i leads in column i.
pub struct Steps<S> {
    /// The most terms that each row can have.
    lens: Vec<usize>,
    pivots: Vec<usize>,
    /// For each step, how much of the pivot each row gains. The pivot's own entry is −root, as it
    /// becomes (x − root) times itself.
    factors: Vec<S>,
    _room: Reservation,
}

impl<S: Symbol> Steps<S> {
    /// The basis of the vectors that meet every condition. `weights.shifts[i]` becomes the degree of
    /// row i.
    ///
    /// `discrepancies` has a row for each condition: its value on each unit vector. `roots` must be
    /// sorted. `shift` may be asked for conditions past the last, up to a whole vector.
    pub fn new(
        cx: Cx<S>,
        discrepancies: &[S],
        roots: &[S],
        shift: Shift<S>,
        weights: &mut Weights,
    ) -> Self {
        let (columns, count, vector) = (weights.shifts.len(), roots.len(), cx.vector_len());
        let (len, purpose) = (count.next_multiple_of(vector), "an interpolation basis");
        let _rows = cx.reserve::<S>((2 * columns + 3).saturating_mul(len), purpose);
        let _room = cx.work.reserve(count * (columns * size_of::<S>() + 8), purpose);
        let (mut pivots, mut factors) =
            (Vec::with_capacity(count), Vec::with_capacity(count * columns));
        // Rows start and end on whole vectors, as the ragged ends of a multiply-add are slow.
        let padded = |row: &[S]| [row, &vec![S::ZERO; len - count]].concat();
        let by_row = cx.transposed(discrepancies, columns);
        let mut rows: Vec<_> =
            (0..columns).map(|i| padded(&by_row[i * count..][..count])).collect();
        // Each condition's root less `origin`, which follows the root of the present condition.
        let (mut distances, mut origin, ones) = (padded(roots), S::ZERO, vec![S::ONE; len]);
        let (mut pivot, mut lens) = (vec![S::ZERO; len], vec![1; columns]);

        for (condition, &root) in roots.iter().enumerate() {
            cx.check();
            let failing = (0..columns).filter(|&i| !rows[i][condition].is_zero());
            let Some(least) = failing.min_by_key(|&i| weights.shifts[i]) else {
                continue;
            };
            std::mem::swap(&mut pivot, &mut rows[least]);
            let (from, unit) = (condition & !(vector - 1), cx.neg(cx.inv(pivot[condition])));
            for (i, row) in rows.iter_mut().enumerate() {
                if i == least {
                    factors.push(cx.neg(root));
                    continue;
                }
                let factor = cx.mul(row[condition], unit);
                cx.add_scaled(&mut row[from..], factor, &pivot[from..]);
                factors.push(factor);
                if !factor.is_zero() {
                    lens[i] = lens[i].max(lens[least]);
                }
            }
            shift(&mut rows[least][from..], &pivot[from..], from);
            // The rest of the product by x − root. It is zero once all the roots to come are this
            // one.
            if root != roots[count - 1] {
                cx.add_scaled(&mut distances[from..], cx.sub(origin, root), &ones[from..]);
                cx.add_products(&mut rows[least][from..], &pivot[from..], &distances[from..]);
                origin = root;
            }
            pivots.push(least);
            lens[least] += 1;
            weights.shifts[least] += weights.scale as i64;
        }
        Self { lens, pivots, factors, _room }
    }

    pub fn columns(&self) -> usize {
        self.lens.len()
    }

    /// These rows of the basis.
    pub fn rows(&self, cx: Cx<S>, wanted: Range<usize>) -> Vec<Packed<S>> {
        let mut rows = vec![Vec::new(); wanted.len()];
        for group in packed::groups(&self.lens[wanted.clone()]) {
            let indices: Vec<usize> = group.iter().map(|i| wanted.start + i).collect();
            group
                .into_iter()
                .zip(self.side_by_side(cx, &indices))
                .for_each(|(i, row)| rows[i] = row);
        }
        rows
    }

    /// Multiplies out rows with a lane for each. A step is a matrix that differs from the identity
    /// in the pivot's column alone, so a product by it on the right changes just that entry of a
    /// row.
    fn side_by_side(&self, cx: Cx<S>, wanted: &[usize]) -> Vec<Packed<S>> {
        let (columns, lanes, vector) = (self.columns(), wanted.len(), cx.vector_len());
        let longest = wanted.iter().map(|&i| self.lens[i]).max().unwrap_or(0);
        let stride = (longest * lanes).next_multiple_of(vector);
        let _room =
            cx.reserve::<S>((2 * columns + 1).saturating_mul(stride), "an interpolation basis");
        let (mut entries, mut sum) = (vec![S::ZERO; columns * stride], vec![S::ZERO; stride]);
        // The terms that each column has so far.
        let mut lens = vec![0; columns];
        for (lane, &i) in wanted.iter().enumerate() {
            (entries[i * stride + lane], lens[i]) = (S::ONE, 1);
        }
        let (mut terms, mut offsets) = (Vec::with_capacity(columns), Vec::with_capacity(columns));

        for (&pivot, factors) in self.pivots.iter().zip(self.factors.chunks_exact(columns)).rev() {
            cx.check();
            terms.clear();
            offsets.clear();
            let mut len = lens[pivot] + usize::from(lens[pivot] > 0);
            for i in (0..columns).filter(|&i| lens[i] > 0 && !factors[i].is_zero()) {
                terms.push(factors[i]);
                offsets.push(i * stride);
                len = len.max(lens[i]);
            }
            lens[pivot] = len;
            let width = (len * lanes + vector - 1) & !(vector - 1);
            if width > 0 {
                // The first term of `sum` is zero again after each step.
                sum[lanes..width].copy_from_slice(&entries[pivot * stride..][..width - lanes]);
                cx.combine(&mut sum[..width], width, &terms, &entries, &offsets);
                entries[pivot * stride..][..width].copy_from_slice(&sum[..width]);
                sum[..lanes].fill(S::ZERO);
            }
        }

        let by_term = cx.transposed(&entries, stride);
        drop(entries);
        let row = |lane: usize| {
            let terms = by_term.chunks_exact(columns).skip(lane).step_by(lanes).take(longest);
            let mut row = terms.collect::<Vec<_>>().concat();
            packed::trim(&mut row, columns);
            row.shrink_to_fit();
            row
        };
        (0..lanes).map(row).collect()
    }
}
