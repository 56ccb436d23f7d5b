//! Transposes between words laid end to end and rows that hold one symbol of each word.
//!
//! Long words tend to lie a power of two apart, where they compete for the same few places in the
//! cache. So a tile passes through a buffer, with some of the shuffles on the way in and the rest on
//! the way out, and only two words are read or written at a time.

use std::marker::PhantomData;
use std::mem::MaybeUninit;

use super::register::{Parts, Register, unrolled};
use crate::field::{LINE_BYTES, Symbol};

/// Half the first-level cache.
const TILE_BYTES: usize = 16 << 10;

/// A tile, with a register of padding after each run, so that the runs fall in different cache sets.
#[repr(align(64))]
struct Buffer(#[expect(dead_code, reason = "reached through a pointer")] [u8; 2 * TILE_BYTES]);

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

/// The shuffles of a tile on one of its two ways: `READ` sources at a time on the way in, for
/// one-byte symbols, and the rest of a part's 16 bytes on the way `OUT`.
struct Shuffles<S, const READ: usize, const OUT: bool>(PhantomData<S>);

type In<S, const READ: usize> = Shuffles<S, READ, false>;
type Out<S, const READ: usize> = Shuffles<S, READ, true>;

impl<S, const READ: usize, const OUT: bool> Shuffles<S, READ, OUT> {
    const SOURCES: usize = if READ < 2 * size_of::<S>() { 2 } else { READ / size_of::<S>() };
    const REGISTERS: usize = if OUT { 16 / size_of::<S>() / Self::SOURCES } else { Self::SOURCES };
    const ELEMENT_BYTES: usize = size_of::<S>() * if OUT { Self::SOURCES } else { 1 };

    /// Alternates the elements of the registers, by perfect shuffles.
    #[inline(always)]
    fn zip_all<R: Parts>(registers: &mut [R; 8]) {
        unrolled!(_round below Self::REGISTERS.ilog2() => {
            let (before, half) = (*registers, Self::REGISTERS / 2);
            unrolled!(i below Self::REGISTERS / 2 => {
                (registers[2 * i % 8], registers[(2 * i + 1) % 8]) =
                    Self::zip(before[i % 8], before[(i + half) % 8]);
            });
        });
    }

    #[inline(always)]
    fn zip<R: Parts>(low: R, high: R) -> (R, R) {
        if const { Self::ELEMENT_BYTES == 1 } {
            low.zip::<1>(high)
        } else if const { Self::ELEMENT_BYTES == 2 } {
            low.zip::<2>(high)
        } else if const { Self::ELEMENT_BYTES == 4 } {
            low.zip::<4>(high)
        } else {
            low.zip::<8>(high)
        }
    }
}

/// Symbol j of `source(i)` becomes symbol i of `target(j)`. The sources are read `READ` at a time
/// for one-byte symbols, and the targets written 16 / `READ` at a time.
///
/// # Safety
/// Each of the `sources` must have a symbol for each of the `targets`, and the other way round. Both
/// are whole registers of symbols, and the tile is within [`TILE_BYTES`]. If it is `streaming`, the
/// targets must be as for [`Parts::stream`].
#[inline(always)]
unsafe fn transpose_tile<R: Parts, S, const READ: usize>(
    [sources, targets]: [usize; 2],
    source: impl Fn(usize) -> *const S,
    target: impl Fn(usize) -> *mut S,
    streaming: bool,
) {
    let (size, parts) = (size_of::<S>(), R::BYTES / 16);
    let (side, width, read) = (16 / size, R::BYTES / size, In::<S, READ>::REGISTERS);
    let (written, run) = (Out::<S, READ>::REGISTERS, sources / read + 1);
    let mut buffer = MaybeUninit::<Buffer>::uninit();
    let buffer = buffer.as_mut_ptr().cast::<R>();
    // SAFETY: the second loop reads just the registers that the first has written.
    unsafe {
        for group in 0..sources / read {
            for column in 0..targets / width {
                let mut registers = [R::zeroed(); 8];
                unrolled!(i below In::<S, READ>::REGISTERS => {
                    let from = source(group * read + i).add(column * width);
                    registers[i % 8] = from.cast::<R>().read_unaligned();
                });
                In::<S, READ>::zip_all(&mut registers);
                unrolled!(i below In::<S, READ>::REGISTERS => {
                    buffer.add((column * read + i) * run + group).write(registers[i % 8]);
                });
            }
        }
        for first in (0..targets).step_by(written) {
            let (column, part, register) =
                (first / width, first % width / side, first % side / written);
            let from = buffer.add((column * read + register) * run).cast::<[u8; 16]>().add(part);
            let out = {
                #[inline(always)]
                |column: usize| {
                    let mut registers = [R::zeroed(); 8];
                    unrolled!(i below Out::<S, READ>::REGISTERS => {
                        registers[i % 8] = R::from_parts(#[inline(always)] |part| {
                            &*from.add(((column * parts + part) * written + i) * parts)
                        });
                    });
                    Out::<S, READ>::zip_all(&mut registers);
                    registers
                }
            };
            let store = {
                #[inline(always)]
                |i: usize, column: usize, register: R| {
                    let to = target(first + i).add(column * width).cast::<R>();
                    match streaming {
                        true => register.stream(to),
                        false => to.write_unaligned(register),
                    }
                }
            };
            // Stores are quickest where they finish a line before they start on another.
            let pairs = if const { READ == 8 && 2 * R::BYTES == LINE_BYTES } {
                sources / width / 2
            } else {
                0
            };
            for column in (0..pairs).map(|pair| 2 * pair) {
                let (left, right) = (out(column), out(column + 1));
                unrolled!(i below Out::<S, READ>::REGISTERS => {
                    store(i, column, left[i % 8]);
                    store(i, column + 1, right[i % 8]);
                });
            }
            for column in 2 * pairs..sources / width {
                let registers = out(column);
                unrolled!(i below Out::<S, READ>::REGISTERS => { store(i, column, registers[i % 8]); });
            }
        }
    }
}

/// Calls `tile(first word, first symbol, symbols)` for tiles of one register of words. Where the
/// batch is not whole registers, the last tile overlaps the one before it.
#[inline(always)]
fn for_tiles<R: Parts, S>(count: usize, len: usize, tile: impl Fn(usize, usize, usize)) {
    let (width, mut done) = (R::BYTES / size_of::<S>(), 0);
    while done < len {
        let symbols = ((len - done) / width * width).clamp(width, TILE_BYTES / R::BYTES);
        let start = done.min(len - symbols);
        for group in 0..count.div_ceil(width) {
            tile((group * width).min(count - width), start, symbols);
        }
        done += symbols;
    }
}

/// The number of words, once each row is known to lie within `lanes`.
#[inline(always)]
fn checked_count<S>(lanes: &[S], rows: &[u32], words: &[S]) -> usize {
    let count = words.len() / rows.len();
    assert!((rows.iter().fold(0, |last, &row| last.max(row)) as usize + 1) * count <= lanes.len());
    count
}

#[inline(always)]
pub(super) fn interleave<R: Register, S: Symbol>(lanes: &mut [S], rows: &[u32], words: &[S]) {
    #[inline(always)]
    fn by_tiles<R: Parts, S>(lanes: &mut [S], rows: &[u32], words: &[S]) {
        let (count, len) = (checked_count(lanes, rows, words), rows.len());
        let (lanes, words) = (lanes.as_mut_ptr(), words.as_ptr());
        // SAFETY: a tile lies within the words, and its rows were checked.
        for_tiles::<R, S>(
            count,
            len,
            #[inline(always)]
            |first, start, symbols| unsafe {
                let (rows, lanes) = (rows.as_ptr().add(start), lanes.add(first));
                transpose_tile::<R, S, 2>(
                    [R::BYTES / size_of::<S>(), symbols],
                    |word| words.add((first + word) * len + start),
                    |symbol| lanes.add(*rows.add(symbol) as usize * count),
                    false,
                );
            },
        );
    }
    match rows.len().min(words.len() / rows.len()) * size_of::<S>() {
        ..16 => interleave_singly(lanes, rows, words),
        bytes if bytes < R::BYTES => by_tiles::<R::Part, S>(lanes, rows, words),
        _ => by_tiles::<R, S>(lanes, rows, words),
    }
}

/// Whether words of `len` symbols can be written past the cache, which takes whole lines.
pub fn can_stream<S>(words: &[S], len: usize) -> bool {
    let ends = words.as_ptr().addr() | (len * size_of::<S>());
    cfg!(target_arch = "x86_64") && ends.is_multiple_of(LINE_BYTES)
}

#[inline(always)]
pub(super) fn deinterleave<R: Register, S: Symbol>(
    lanes: &[S],
    rows: &[u32],
    words: &mut [S],
    streaming: bool,
) {
    #[inline(always)]
    fn by_tiles<R: Parts, S>(lanes: &[S], rows: &[u32], words: &mut [S], streaming: bool) {
        let streaming = streaming && can_stream(words, rows.len());
        let (count, len) = (checked_count(lanes, rows, words), rows.len());
        let (lanes, words) = (lanes.as_ptr(), words.as_mut_ptr());
        // SAFETY: as in `interleave`. Tiles start on whole registers of words that can be streamed.
        for_tiles::<R, S>(
            count,
            len,
            #[inline(always)]
            |first, start, symbols| unsafe {
                let (rows, lanes) = (rows.as_ptr().add(start), lanes.add(first));
                transpose_tile::<R, S, 8>(
                    [symbols, R::BYTES / size_of::<S>()],
                    |symbol| lanes.add(*rows.add(symbol) as usize * count),
                    |word| words.add((first + word) * len + start),
                    streaming,
                );
            },
        );
        if streaming {
            R::end_stream();
        }
    }
    match rows.len().min(words.len() / rows.len()) * size_of::<S>() {
        ..16 => deinterleave_singly(lanes, rows, words),
        bytes if bytes < R::BYTES => by_tiles::<R::Part, S>(lanes, rows, words, false),
        _ => by_tiles::<R, S>(lanes, rows, words, streaming),
    }
}
