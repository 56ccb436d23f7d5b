//! Sums of products on long rows that lie apart, where a constant takes two tables.
//!
//! A source streams past the tables of several rows, which stay in registers, and the sums wait in
//! the first-level cache. That takes fewer instructions than loading tables for each
//! vector. Shards also tend to lie a power of two apart, where they compete for the same few places
//! in the cache, and this way only one is read at a time.

use std::mem::MaybeUninit;

use bytemuck::{cast_slice, cast_slice_mut};

use super::{Binary, Multiplier, Sharing};
use crate::field::kernels::prefetch::prefetch;
use crate::field::kernels::register::{Vector, unrolled};
use crate::field::{LINE_BYTES, Symbol};

/// The rows whose tables about fill the registers.
const MOST_ROWS: usize = 6;
const FEWEST_ROWS: usize = MOST_ROWS / 2;
/// Up to this many rows and sources wait for memory, which is quicker with all the sources at once.
const SMALL_SHAPE: [usize; 2] = [4, 12];
/// The vectors in one turn of the loop.
const RUN: usize = 4;
/// A source is fetched this many before its turn.
const AHEAD: usize = 2;
/// The columns whose sums wait at once.
const BLOCK_BYTES: usize = 2 << 10;
/// A few lines more than a block, so that a load is not taken for an earlier store 4 KiB away.
const ROW_BYTES: usize = BLOCK_BYTES + 5 * LINE_BYTES;
/// Shorter rows do not repay loading the tables.
const SHORTEST_BYTES: usize = 256;

#[repr(align(64))]
struct Sums([u8; MOST_ROWS * ROW_BYTES]);

/// What the first source adds to.
static ZEROS: Sums = Sums([0; _]);

/// Cuts `0..len` into the fewest runs of at most `most`, as evenly as it can: a start and a length.
#[inline(always)]
pub(super) fn even_runs(
    len: usize,
    most: usize,
) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
    let count = len.div_ceil(most);
    let (short, longer) = (len / count, len % count);
    (0..count).map(move |i| (i * short + i.min(longer), short + usize::from(i < longer)))
}

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// Where a product is a single instruction, storing each sum would cost as much again.
    pub(super) const STREAMS: bool =
        size_of::<S>() == 1 && matches!(M::SHARING, Sharing::InRegisters);

    #[inline(always)]
    pub(super) fn are_streamed(rows: &[&mut [S]], sources: usize) -> bool {
        Self::STREAMS
            && rows.len() >= FEWEST_ROWS
            && (rows.len() > SMALL_SHAPE[0] || sources > SMALL_SHAPE[1])
            && size_of_val(rows[0]) >= SHORTEST_BYTES
    }

    /// # Safety
    /// The rows must [be streamed](Self::are_streamed), and have one width, which lies within `src`
    /// from each offset on. There must be an offset, and an entry of the matrix for each row and offset.
    #[inline(always)]
    pub(super) unsafe fn stream_rows(
        &self,
        dst: &mut [&mut [S]],
        matrix: &[S],
        src: &[S],
        offsets: &[usize],
    ) {
        let (bytes, step, mut done) = (size_of_val(dst[0]), RUN * M::Vector::BYTES, 0);
        let passes = even_runs(dst.len(), MOST_ROWS);
        while done < bytes {
            // The last run of vectors may overlap those before it.
            let len = ((bytes - done) / step * step).clamp(step, BLOCK_BYTES);
            let block = [done.min(bytes - len), len];
            for (row, rows) in passes.clone() {
                let (dst, matrix) = (&mut dst[row..], &matrix[row * offsets.len()..]);
                // SAFETY: by the caller.
                unsafe {
                    match rows {
                        FEWEST_ROWS => {
                            self.stream_block::<FEWEST_ROWS>(dst, matrix, src, offsets, block)
                        }
                        4 => self.stream_block::<4>(dst, matrix, src, offsets, block),
                        5 => self.stream_block::<5>(dst, matrix, src, offsets, block),
                        _ => self.stream_block::<MOST_ROWS>(dst, matrix, src, offsets, block),
                    }
                }
            }
            done += len;
        }
    }

    /// # Safety
    /// As above, for `ROWS` rows. The `len` bytes from `start` on must be whole runs of vectors within
    /// them, and no more than a block.
    #[inline(always)]
    unsafe fn stream_block<const ROWS: usize>(
        &self,
        dst: &mut [&mut [S]],
        matrix: &[S],
        src: &[S],
        offsets: &[usize],
        [start, len]: [usize; 2],
    ) {
        let (mut sums, inner) = (MaybeUninit::<Sums>::uninit(), offsets.len());
        let (sums, src) = (sums.as_mut_ptr().cast::<u8>(), cast_slice::<S, u8>(src).as_ptr());
        let source = |k: usize| src.wrapping_add(offsets[k] * size_of::<S>() + start);
        let (mut waiting, mut rows) = ([sums; ROWS], [sums; ROWS]);
        unrolled!(row below ROWS => {
            waiting[row % ROWS] = sums.wrapping_add(row * ROW_BYTES);
            rows[row % ROWS] = cast_slice_mut::<S, u8>(&mut dst[row][start / size_of::<S>()..]).as_mut_ptr();
        });
        for k in 0..inner {
            let (from, is_last) = (source(k), k + 1 == inner);
            // The first source reads the same few zeros again and again.
            let (before, mask) =
                if k == 0 { (ZEROS.0.as_ptr(), 0) } else { (sums.cast_const(), !0) };
            let after = if is_last { rows } else { waiting };
            // A later source comes to the cache meanwhile, and so does one row of the result.
            let later = if k + AHEAD < inner {
                source(k + AHEAD)
            } else {
                source((k + AHEAD) % inner).wrapping_add(len)
            };
            let result = if k < ROWS { rows[k] } else { from };
            let mut factors = [self.multiplier.factor(0); ROWS];
            unrolled!(row below ROWS => {
                factors[row % ROWS] = self.multiplier.factor(matrix[row * inner + k].get());
            });
            let mut done = 0;
            while done < len {
                unrolled!(line below RUN * M::Vector::BYTES / LINE_BYTES => {
                    prefetch(later.wrapping_add(done + line * LINE_BYTES).cast());
                    prefetch(result.wrapping_add(done + line * LINE_BYTES).cast());
                });
                // SAFETY: by the caller. Each source but the first reads the sums of the one before it.
                unrolled!(vector below RUN => { unsafe {
                    let at = done + vector * M::Vector::BYTES;
                    let operand = M::operand(from.add(at).cast::<M::Vector>().read_unaligned());
                    unrolled!(row below ROWS => {
                        let sum = *before.add(row * ROW_BYTES + (done & mask)).cast::<M::Vector>().add(vector);
                        let term = M::finish(M::term(factors[row % ROWS], operand));
                        after[row % ROWS].add(at).cast::<M::Vector>().write_unaligned(term.xor(sum));
                    });
                }});
                done += RUN * M::Vector::BYTES;
            }
        }
    }
}
