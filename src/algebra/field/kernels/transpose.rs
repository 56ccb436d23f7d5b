//! Transposes between words laid end to end and rows that hold one symbol of each word.
//!
//! Words are far apart, so they are read and written a whole register at a time; the rows, which
//! are close together, take the 16-byte parts.

use bytemuck::{cast_slice, cast_slice_mut};

use super::register::Register;
use crate::algebra::field::Symbol;

/// Runs `body` for each index below `count`, at most 16, as straight code that keeps a square in registers.
macro_rules! unrolled {
    ($i:ident below $count:expr => $body:block) => {
        unrolled!($i, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($i:ident, $count:expr, $body:block, $($index:literal)*) => {
        $(if $index < $count {
            let $i: usize = $index;
            $body
        })*
    };
}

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
        let mut next = [R::zeroed(); 16];
        unrolled!(i below half => {
            (next[2 * i % 16], next[(2 * i + 1) % 16]) = match size_of::<S>() {
                1 => square[i].zip::<1>(square[(i + half) % 16]),
                2 => square[i].zip::<2>(square[(i + half) % 16]),
                _ => square[i].zip::<4>(square[(i + half) % 16]),
            };
        });
        next
    }
    let twice = shuffled::<R, S>(shuffled::<R, S>(square));
    match size_of::<S>() {
        1 => shuffled::<R, S>(shuffled::<R, S>(twice)),
        2 => shuffled::<R, S>(twice),
        _ => twice,
    }
}

/// The bytes of a word that one group takes before the next group has its turn. Few words at a
/// time are few streams for the prefetcher, and a short stretch keeps its rows in the cache.
const STRETCH: usize = 2048;

/// Calls `square(first word, first symbol, rows, their count)` for squares that cover the batch.
/// The last group of words overlaps the one before it, and the last rows are padded by repeats.
/// Each row is checked to lie within `total` symbols.
#[inline(always)]
fn for_squares<R: Register, S>(
    rows: &[u32],
    count: usize,
    total: usize,
    mut square: impl FnMut(usize, usize, &[u32], usize),
) {
    let (side, columns) = (16 / size_of::<S>(), R::BYTES / size_of::<S>());
    assert!((rows.iter().fold(0, |last, &row| last.max(row)) as usize + 1) * count <= total);
    let (whole, mut padded) = (rows.len() / columns * columns, [rows[rows.len() - 1]; 64]);
    padded[..rows.len() - whole].copy_from_slice(&rows[whole..]);
    for stretch in (0..rows.len()).step_by(STRETCH / size_of::<S>()) {
        for group in 0..count.div_ceil(side) {
            let first = (group * side).min(count - side);
            for at in (stretch..rows.len().min(stretch + STRETCH / size_of::<S>())).step_by(columns)
            {
                let these = if at < whole { &rows[at..] } else { &padded[..] };
                square(first, at, &these[..columns], columns.min(rows.len() - at));
            }
        }
    }
}

#[inline(always)]
pub(super) fn interleave<R: Register, S: Symbol>(lanes: &mut [S], rows: &[u32], words: &[S]) {
    let (side, len) = (16 / size_of::<S>(), rows.len());
    let count = words.len() / len;
    if count < side {
        return interleave_singly(lanes, rows, words);
    }
    for_squares::<R, S>(
        rows,
        count,
        lanes.len(),
        #[inline(always)]
        |first, at, rows, _| {
            let mut square = [R::zeroed(); 16];
            let words = &words[first * len + at..];
            unrolled!(i below side => {
                square[i] = R::load(cast_slice(&words[i * len..]));
            });
            let square = transposed::<R, S>(square);
            // Backwards, so that the last row is written after the padding that repeats it.
            unrolled!(part below R::BYTES / 16 => {
                let part = R::BYTES / 16 - 1 - part;
                unrolled!(i below side => {
                    let i = side - 1 - i;
                    let at = rows[part * side + i] as usize * count + first;
                    // SAFETY: `for_squares` checked the row, and the group ends within it.
                    let row = unsafe { lanes.get_unchecked_mut(at..at + side) };
                    square[i].store_part(part, cast_slice_mut(row).try_into().expect("16 bytes"));
                });
            });
        },
    );
}

#[inline(always)]
pub(super) fn deinterleave<R: Register, S: Symbol>(lanes: &[S], rows: &[u32], words: &mut [S]) {
    let (side, len) = (16 / size_of::<S>(), rows.len());
    let count = words.len() / len;
    if count < side {
        return deinterleave_singly(lanes, rows, words);
    }
    for_squares::<R, S>(
        rows,
        count,
        lanes.len(),
        #[inline(always)]
        |first, at, rows, columns| {
            let mut square = [R::zeroed(); 16];
            unrolled!(i below side => {
                square[i] = R::from_parts(#[inline(always)] |part| {
                    let at = rows[part * side + i] as usize * count + first;
                    // SAFETY: `for_squares` checked the row, and the group ends within it.
                    cast_slice(unsafe { lanes.get_unchecked(at..at + side) }).try_into().expect("16 bytes")
                });
            });
            let (square, words) = (transposed::<R, S>(square), &mut words[first * len + at..]);
            unrolled!(i below side => {
                square[i].store(cast_slice_mut(&mut words[i * len..][..columns]));
            });
        },
    );
}
