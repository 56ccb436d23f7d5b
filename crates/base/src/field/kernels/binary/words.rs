//! `Field::map_words`, for symbols of one byte.
//!
//! Two vectors of words go side by side, and stay in the first-level cache from their transposes to
//! those of their images. A panel of the matrix's sources is made into operands once for all its rows.

use std::mem::MaybeUninit;

use bytemuck::{Zeroable, bytes_of, cast, cast_slice, cast_slice_mut};

use super::streams::even_runs;
use super::{Binary, Multiplier};
use crate::field::kernels::prefetch::Ahead;
use crate::field::kernels::register::{Parts, Vector, unrolled};
use crate::field::{Symbol, WordMap};

/// The bytes of a register's part, and so the side of a square that is transposed.
const SIDE: usize = 16;
/// The most terms in a panel.
const DEPTH: usize = 4 * SIDE;
/// The rows whose sums fit the registers.
const PASS_ROWS: usize = 4;

/// One symbol of each of the words.
pub(super) type Row<M> = [<M as Multiplier>::Vector; 2];

/// Transposes each part's square of bytes, by perfect shuffles.
#[inline(always)]
fn transpose_squares<R: Parts>(rows: &mut [R; SIDE]) {
    unrolled!(_round below SIDE.ilog2() => {
        let before = *rows;
        unrolled!(i below SIDE / 2 => {
            (rows[2 * i % SIDE], rows[(2 * i + 1) % SIDE]) =
                before[i].zip::<1>(before[(i + SIDE / 2) % SIDE]);
        });
    });
}

/// Copies `len` bytes and the rest of their last vector.
///
/// # Safety
/// Both ends must have that many.
#[inline(always)]
unsafe fn copy_vectors<V: Vector>(to: *mut u8, from: *const u8, len: usize) {
    let mut at = 0;
    while at < len {
        unsafe {
            to.add(at).cast::<V>().write_unaligned(from.add(at).cast::<V>().read_unaligned())
        };
        at += V::BYTES;
    }
}

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    #[inline(always)]
    pub(super) fn map_bytes(&self, dst: &mut [u8], map: &WordMap<S>, src: &[u8]) {
        map.assert_shape();
        let (len, columns, height, width) =
            (map.len, map.columns(), map.height(), M::Vector::BYTES);
        let (lanes, stride) = (2 * width, dst.len() / (src.len() / len));
        let passes = even_runs(height, PASS_ROWS);
        let fetches =
            passes.len() * columns + map.blocks.as_ref().map_or(0, Self::fetches_in_blocks);
        let steps = [len, stride].map(|bytes| (lanes * bytes).div_ceil(fetches));

        // The last row takes what the transposes find beyond a word's end.
        let slots = map.blocks.map_or(0, |blocks| blocks.factors.len());
        let mut places: Vec<usize> = Vec::with_capacity(len + SIDE);
        places.extend(map.blocks.iter().flat_map(|blocks| blocks.slots).map(|&slot| slot as usize));
        places.resize(places.len().next_multiple_of(SIDE), slots);
        let image_rows = height.next_multiple_of(SIDE);
        let mut buffer = vec![Row::<M>::zeroed(); slots + 1 + 2 * image_rows + 1];
        let (rows, rest) = buffer.split_at_mut(slots + 1);
        let (sums, images) = rest.split_at_mut(image_rows);
        let (mut panel, mut padded) = (MaybeUninit::<[[M::Operand; 2]; DEPTH]>::uninit(), vec![]);
        let panel = panel.as_mut_ptr().cast::<[M::Operand; 2]>();

        for word in (0..src.len() / len).step_by(lanes) {
            let (mut words, dst) = (&src[word * len..], &mut dst[word * stride..]);
            let count = lanes.min(words.len() / len);
            let next = [words.as_ptr().wrapping_add(lanes * len), dst.as_ptr()];
            let ahead = &mut Ahead { next, steps };
            // Loads run past a word's end.
            if words.len() < lanes * len + width {
                padded.clear();
                padded.extend_from_slice(words);
                padded.resize(lanes * len + width, 0);
                words = &padded;
            }
            // SAFETY: the words have room for the loads, each place is a row, and the panel's terms
            // are written before they are read. The map has its shape.
            unsafe {
                if let Some(blocks) = &map.blocks {
                    let to = rows.as_mut_ptr().cast::<M::Vector>();
                    Self::for_columns(
                        words.as_ptr(),
                        [len, len],
                        #[inline(always)]
                        |symbol, vector, column| {
                            to.add(2 * places.get_unchecked(symbol) + vector).write(column)
                        },
                    );
                    self.transform_blocks(&mut rows[..slots], blocks, ahead);
                }
                sums[..height].fill(Zeroable::zeroed());
                for first in (0..columns).step_by(DEPTH) {
                    let (terms, to) = (DEPTH.min(columns - first), panel.cast::<M::Operand>());
                    match &map.blocks {
                        Some(blocks) => (0..terms).for_each(
                            #[inline(always)]
                            |term| {
                                let [left, right] =
                                    Self::block_sum(&rows[..slots], blocks, first + term);
                                panel.add(term).write([M::operand(left), M::operand(right)]);
                            },
                        ),
                        None => Self::for_columns(
                            words.as_ptr().add(first),
                            [terms, len],
                            #[inline(always)]
                            |term, vector, column| {
                                to.add(2 * term + vector).write(M::operand(column))
                            },
                        ),
                    }
                    let panel = std::slice::from_raw_parts(panel, terms);
                    for (row, count) in passes.clone() {
                        let (sums, factors) =
                            (&mut sums[row..], &map.matrix[row * columns + first..]);
                        match count {
                            1 => self.add_panel::<1>(sums, factors, columns, panel, ahead),
                            2 => self.add_panel::<2>(sums, factors, columns, panel, ahead),
                            3 => self.add_panel::<3>(sums, factors, columns, panel, ahead),
                            _ => self.add_panel::<PASS_ROWS>(sums, factors, columns, panel, ahead),
                        }
                    }
                }
            }
            Self::transpose_sums(cast_slice_mut(images), sums);
            let parts = [(words, len, stride - height), (cast_slice(images), image_rows, height)];
            Self::join(dst, parts, count);
        }
    }

    /// Calls `take(symbol, vector, column)` for this many first symbols of two vectors of words, and
    /// on to the end of a square.
    ///
    /// # Safety
    /// The words, `len` apart, must have that many.
    #[inline(always)]
    unsafe fn for_columns(
        words: *const u8,
        [symbols, len]: [usize; 2],
        take: impl Fn(usize, usize, M::Vector),
    ) {
        for square in 0..2 * symbols.div_ceil(SIDE) {
            let (first, vector) = (square / 2 * SIDE, square % 2);
            let mut rows = [M::Register::zeroed(); SIDE];
            // SAFETY: by the caller.
            unsafe {
                let words = words.add(vector * M::Register::BYTES * len + first);
                unrolled!(i below SIDE => {
                    rows[i] = Parts::from_parts(#[inline(always)] |part| {
                        &*words.add((part * SIDE + i) * len).cast()
                    });
                });
            }
            transpose_squares(&mut rows);
            unrolled!(i below SIDE => { take(first + i, vector, cast(rows[i])) });
        }
    }

    /// # Safety
    /// `factors` must start with `ROWS` rows, `stride` apart, that are as long as the panel.
    #[inline(always)]
    unsafe fn add_panel<const ROWS: usize>(
        &self,
        sums: &mut [Row<M>],
        factors: &[S],
        stride: usize,
        panel: &[[M::Operand; 2]],
        ahead: &mut Ahead,
    ) {
        let stored = sums.first_chunk_mut::<ROWS>().expect("the rows of a pass");
        let mut sums = *stored;
        for (k, operands) in panel.iter().enumerate() {
            ahead.fetch();
            unrolled!(row below ROWS => {
                // SAFETY: by the caller.
                let c = unsafe { factors.get_unchecked(row * stride + k) };
                self.multiplier.add_term(&mut sums[row % ROWS], c.get(), operands);
            });
        }
        *stored = sums;
    }

    /// Writes the images end to end, each as long as there are sums, which are whole squares.
    #[inline(always)]
    fn transpose_sums(images: &mut [[u8; SIDE]], sums: &[Row<M>]) {
        let (squares, width) = (sums.as_chunks::<SIDE>().0, M::Register::BYTES);
        assert!(images.len() >= 2 * width * squares.len());
        for index in 0..2 * squares.len() {
            let (square, vector) = (index / 2, index % 2);
            let mut rows = [M::Register::zeroed(); SIDE];
            unrolled!(i below SIDE => { rows[i] = cast(M::finish(squares[square][i][vector])) });
            transpose_squares(&mut rows);
            unrolled!(i below SIDE => {
                for (part, symbols) in bytes_of(&rows[i]).as_chunks().0.iter().enumerate() {
                    let lane = vector * width + part * SIDE + i;
                    // SAFETY: the assertion above.
                    unsafe { *images.get_unchecked_mut(lane * squares.len() + square) = *symbols };
                }
            });
        }
    }

    /// Writes `count` words of two parts. Each part has its bytes, their stride, and a length.
    #[inline(always)]
    fn join(dst: &mut [u8], parts: [(&[u8], usize, usize); 2], count: usize) {
        let ([(left, _, split), (right, _, rest)], width) = (parts, M::Register::BYTES);
        let (strides, len) = (parts.map(|part| part.1), split + rest);
        assert!(
            parts
                .iter()
                .all(|&(from, stride, len)| len <= stride && count * stride + width <= from.len())
        );
        // A copy of whole vectors runs on into what comes next, which is written later.
        let roomy = count.min(dst.len().saturating_sub(width) / len);
        for word in 0..roomy {
            // SAFETY: all three go on for a vector beyond the word.
            unsafe {
                let to = dst.as_mut_ptr().add(word * len);
                copy_vectors::<M::Register>(to, left.as_ptr().add(word * strides[0]), split);
                copy_vectors::<M::Register>(
                    to.add(split),
                    right.as_ptr().add(word * strides[1]),
                    rest,
                );
            }
        }
        for word in roomy..count {
            dst[word * len..][..split].copy_from_slice(&left[word * strides[0]..][..split]);
            dst[word * len + split..][..rest].copy_from_slice(&right[word * strides[1]..][..rest]);
        }
    }
}
