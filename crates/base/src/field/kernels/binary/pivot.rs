//! An exchange in a small tableau, where a call for each row would cost more than its arithmetic.

use bytemuck::{cast_slice, pod_read_unaligned};

use super::{Binary, Multiplier};
use crate::field::Symbol;
use crate::field::kernels::register::Vector;
use crate::field::scalar::xor;

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// `pivot`. Does nothing, and says so, unless the rows are whole vectors.
    #[inline(always)]
    pub(super) fn pivot_vectors(&self, rows: &mut [S], width: usize, at: [usize; 2]) -> bool {
        let step = M::Vector::BYTES / size_of::<S>();
        if !width.is_multiple_of(step) {
            return false;
        }
        let (own, column) = (at[0] * width, at[1]);
        assert!(column < width && rows.len().is_multiple_of(width));
        let inverse = self.portable.scalars.inv(rows[own + column]);
        // With 1 added to the pivot, one update is right for all the other entries.
        rows[own + column] = xor(rows[own + column], S::ONE);
        // The vectors that hold the factors go last.
        let last = column / step * step;
        let mut start = last;
        loop {
            start = if start + step == width { 0 } else { start + step };
            let source = pod_read_unaligned(cast_slice(&rows[own + start..][..step]));
            let operand = M::operand(M::times(self.multiplier.factor(inverse.get()), source));
            let mut next = 0;
            while next < rows.len() {
                // SAFETY: the row is whole, and the column and the vector lie within its width.
                unsafe {
                    let row = rows.as_mut_ptr().add(next);
                    let (c, to) = (row.add(column).read(), row.add(start).cast::<M::Vector>());
                    let term = M::finish(M::term(self.multiplier.factor(c.get()), operand));
                    to.write_unaligned(to.read_unaligned().xor(term));
                }
                next += width;
            }
            if start == last {
                rows[own + column] = inverse;
                return true;
            }
        }
    }
}
