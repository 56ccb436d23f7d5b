//! A few sums of products, written once to rows that lie apart: shards, in a single pass.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::{Binary, Multiplier, Sharing};
use crate::field::Symbol;
use crate::field::kernels::prefetch::prefetch;
use crate::field::kernels::register::{Vector, unrolled};

/// The rows whose sums fit the registers, at two vectors each.
const MOST_ROWS: usize = 4;
/// How far ahead each source is fetched. The CPU follows only so many streams by itself.
const AHEAD_BYTES: usize = 512;

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// Does nothing, and says so, unless the rows stream or are whole pairs of vectors.
    #[inline(always)]
    pub(super) fn set_rows(
        &self,
        dst: &mut [&mut [S]],
        matrix: &[S],
        src: &[S],
        offsets: &[usize],
    ) -> bool {
        let (width, inner) = (dst[0].len(), offsets.len());
        let streams = Self::are_streamed(dst, inner);
        if const { matches!(M::SHARING, Sharing::InPanels) }
            || !(streams || size_of_val(dst[0]).is_multiple_of(2 * M::Vector::BYTES))
        {
            return false;
        }
        assert!(width <= src.len() && matrix.len() == dst.len() * inner);
        assert!(dst.iter().all(|row| row.len() == width));
        assert!(offsets.iter().all(|&offset| offset <= src.len() - width));
        if const { Self::STREAMS } && streams {
            // SAFETY: the checks above.
            unsafe { self.stream_rows(dst, matrix, src, offsets) };
            return true;
        }
        for (dst, matrix) in dst.chunks_mut(MOST_ROWS).zip(matrix.chunks(MOST_ROWS * inner)) {
            // SAFETY: the checks above.
            unsafe {
                match dst.len() {
                    1 => self.pass::<1>(dst, matrix, src, offsets),
                    2 => self.pass::<2>(dst, matrix, src, offsets),
                    3 => self.pass::<3>(dst, matrix, src, offsets),
                    _ => self.pass::<MOST_ROWS>(dst, matrix, src, offsets),
                }
            }
        }
        true
    }

    /// # Safety
    /// There must be `ROWS` rows of one width, which is whole pairs of vectors and lies within `src`
    /// from each offset on, and an entry of the matrix for each row and offset.
    #[inline(always)]
    unsafe fn pass<const ROWS: usize>(
        &self,
        dst: &mut [&mut [S]],
        matrix: &[S],
        src: &[S],
        offsets: &[usize],
    ) {
        let (bytes, src) = (size_of_val(dst[0]), cast_slice::<S, u8>(src).as_ptr());
        let rows: [*mut u8; ROWS] = std::array::from_fn(|i| cast_slice_mut(dst[i]).as_mut_ptr());
        let mut at = 0;
        // SAFETY: by the caller.
        unsafe {
            while at < bytes {
                let mut sums = [[M::Vector::zeroed(); 2]; ROWS];
                for (k, &offset) in offsets.iter().enumerate() {
                    let from = src.add(offset * size_of::<S>() + at);
                    prefetch(from.wrapping_add(AHEAD_BYTES).cast());
                    let [first, second] = from.cast::<[M::Vector; 2]>().read_unaligned();
                    let operands = [M::operand(first), M::operand(second)];
                    unrolled!(row below ROWS => {
                        let c = matrix.get_unchecked(row * offsets.len() + k);
                        self.multiplier.add_term(&mut sums[row % ROWS], c.get(), &operands);
                    });
                }
                unrolled!(row below ROWS => {
                    let [first, second] = sums[row % ROWS];
                    let to = rows[row % ROWS].add(at).cast::<[M::Vector; 2]>();
                    to.write_unaligned([M::finish(first), M::finish(second)]);
                });
                at += 2 * M::Vector::BYTES;
            }
        }
    }
}
