//! Transposes between words laid end to end and rows that hold one symbol of each word.
//!
//! Words are far apart, so they are read and written a whole register at a time; the rows, which
//! are close together, take the 16-byte parts.

use bytemuck::{bytes_of, cast_slice, cast_slice_mut};

use super::register::Register;
use crate::algebra::field::Symbol;

pub(super) fn interleave_singly<S: Symbol>(lanes: &mut [S], rows: &[u32], words: &[S]) {
    let count = words.len() / rows.len();
    for (lane, word) in words.chunks_exact(rows.len()).enumerate() {
        for (&row, &symbol) in rows.iter().zip(word) {
            lanes[row as usize * count + lane] = symbol;
        }
    }
}

pub(super) fn deinterleave_singly<S: Symbol>(lanes: &[S], rows: &[u32], words: &mut [S]) {
    let count = words.len() / rows.len();
    for (lane, word) in words.chunks_exact_mut(rows.len()).enumerate() {
        for (&row, symbol) in rows.iter().zip(word) {
            *symbol = lanes[row as usize * count + lane];
        }
    }
}

/// Transposes the square in each 16-byte part of the first 16 / size registers, by perfect shuffles.
#[inline(always)]
fn transposed<R: Register, S>(square: [R; 16]) -> [R; 16] {
    #[inline(always)]
    fn shuffled<R: Register, S>(square: [R; 16]) -> [R; 16] {
        let half = 8 / size_of::<S>();
        let mut next = square;
        for i in 0..half {
            (next[2 * i], next[2 * i + 1]) = match size_of::<S>() {
                1 => square[i].zip::<1>(square[i + half]),
                2 => square[i].zip::<2>(square[i + half]),
                _ => square[i].zip::<4>(square[i + half]),
            };
        }
        next
    }
    let twice = shuffled::<R, S>(shuffled::<R, S>(square));
    match size_of::<S>() {
        1 => shuffled::<R, S>(shuffled::<R, S>(twice)),
        2 => shuffled::<R, S>(twice),
        _ => twice,
    }
}

/// The first words of groups of `side`; the last group overlaps the one before it.
#[inline(always)]
fn groups(count: usize, side: usize) -> impl Iterator<Item = usize> {
    (0..count.div_ceil(side)).map(move |group| (group * side).min(count - side))
}

/// The byte offsets of up to 64 rows, the last repeated, each checked to hold `row_bytes`.
#[inline(always)]
fn row_offsets(rows: &[u32], row_bytes: usize, total_bytes: usize) -> [usize; 64] {
    let mut offsets = [rows[rows.len() - 1] as usize * row_bytes; 64];
    for (offset, &row) in offsets.iter_mut().zip(rows) {
        *offset = row as usize * row_bytes;
    }
    let last = rows.iter().fold(0, |last, &row| last.max(row));
    assert!((last as usize + 1) * row_bytes <= total_bytes);
    offsets
}

#[inline(always)]
pub(super) fn interleave<R: Register, S: Symbol>(lanes: &mut [S], rows: &[u32], words: &[S]) {
    let (size, side, count) = (
        size_of::<S>(),
        16 / size_of::<S>(),
        words.len() / rows.len(),
    );
    if count < side {
        return interleave_singly(lanes, rows, words);
    }
    let (lanes, words): (&mut [u8], &[u8]) = (cast_slice_mut(lanes), cast_slice(words));
    let word_bytes = rows.len() * size;
    for (column, rows) in rows.chunks(R::BYTES / size).enumerate() {
        let offsets = row_offsets(rows, count * size, lanes.len());
        for first in groups(count, side) {
            let mut square = [R::zeroed(); 16];
            for (i, register) in square[..side].iter_mut().enumerate() {
                *register = R::load(&words[(first + i) * word_bytes + column * R::BYTES..]);
            }
            let square = transposed::<R, S>(square);
            // Backwards, so that the last row is written after the padding that repeats its offset.
            for part in (0..R::BYTES / 16).rev() {
                for i in (0..side).rev() {
                    let bytes = &bytes_of(&square[i])[16 * part..][..16];
                    let at = offsets[part * side + i] + first * size;
                    // SAFETY: `row_offsets` checked the row, and the group ends within it.
                    unsafe { lanes.get_unchecked_mut(at..at + 16) }.copy_from_slice(bytes);
                }
            }
        }
    }
}

#[inline(always)]
pub(super) fn deinterleave<R: Register, S: Symbol>(lanes: &[S], rows: &[u32], words: &mut [S]) {
    let (size, side, count) = (
        size_of::<S>(),
        16 / size_of::<S>(),
        words.len() / rows.len(),
    );
    if count < side {
        return deinterleave_singly(lanes, rows, words);
    }
    let (lanes, words): (&[u8], &mut [u8]) = (cast_slice(lanes), cast_slice_mut(words));
    let word_bytes = rows.len() * size;
    for (column, rows) in rows.chunks(R::BYTES / size).enumerate() {
        let offsets = row_offsets(rows, count * size, lanes.len());
        for first in groups(count, side) {
            let mut square = [R::zeroed(); 16];
            for (i, register) in square[..side].iter_mut().enumerate() {
                *register = R::from_parts(
                    #[inline(always)]
                    |part| {
                        let at = offsets[part * side + i] + first * size;
                        // SAFETY: `row_offsets` checked the row, and the group ends within it.
                        bytemuck::pod_read_unaligned(unsafe { lanes.get_unchecked(at..at + 16) })
                    },
                );
            }
            let square = transposed::<R, S>(square);
            for (i, register) in square[..side].iter().enumerate() {
                let at = (first + i) * word_bytes + column * R::BYTES;
                register.store(&mut words[at..at + rows.len() * size]);
            }
        }
    }
}
