//! The first four levels of the change to Cantor's basis, which are the same in every field that
//! holds GF(16), and take no products.

use super::prefetch::Prefetcher;
use super::register::{Register, Vector, unrolled};

/// Each step divides blocks of this many rows by x^(block / 2) + x^(block / 2 − gap). The first two
/// expand in x⁴ + x, and the others in that polynomial's own s² + s, and in x² + x.
const STEPS: [(usize, usize); 4] = [(16, 6), (8, 3), (16, 4), (4, 1)];
/// The vectors to fetch ahead for each column.
const FETCHES: usize = 4;

/// On blocks of 16 rows of `width` bytes.
#[inline(always)]
pub(super) fn four_levels<R: Register, const INVERSE: bool>(data: &mut [u8], width: usize) {
    let vectors = data.len() / (16 * width) * (width / R::BYTES);
    let mut prefetcher = Prefetcher::take(FETCHES * vectors, R::BYTES, data);
    for block in data.chunks_exact_mut(16 * width) {
        let done = columns::<R, INVERSE>(block, width, 0, || prefetcher.fetch(FETCHES));
        let done = columns::<R::Part, INVERSE>(block, width, done, || ());
        columns::<u8, INVERSE>(block, width, done, || ());
    }
}

/// The same without vector registers.
pub(super) fn four_levels_singly<const INVERSE: bool>(data: &mut [u8], width: usize) {
    for block in data.chunks_exact_mut(16 * width) {
        columns::<u8, INVERSE>(block, width, 0, || ());
    }
}

impl Vector for u8 {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }

    fn load_partial(_: &[u8]) -> Self {
        0
    }
}

/// Does the columns from byte `at` on, as far as they fill vectors. Returns the byte where it
/// stopped.
#[inline(always)]
fn columns<V: Vector, const INVERSE: bool>(
    block: &mut [u8],
    width: usize,
    mut at: usize,
    mut after_each: impl FnMut(),
) -> usize {
    assert_eq!(block.len(), 16 * width);
    while at + V::BYTES <= width {
        let (column, mut rows) = (block[at..].as_mut_ptr(), [V::zeroed(); 16]);
        // SAFETY: the vector ends within its row.
        unsafe {
            unrolled!(row below 16 => {
                rows[row] = column.add(row * width).cast::<V>().read_unaligned();
            });
            divide::<V, INVERSE>(&mut rows);
            unrolled!(row below 16 => {
                column.add(row * width).cast::<V>().write_unaligned(rows[row]);
            });
        }
        after_each();
        at += V::BYTES;
    }
    at
}

#[inline(always)]
fn divide<V: Vector, const INVERSE: bool>(rows: &mut [V; 16]) {
    unrolled!(step below 4 => {
        let (block, gap) = STEPS[if INVERSE { 3 - step % 4 } else { step % 4 }];
        unrolled!(row below 16 => {
            let row = if INVERSE { row } else { 15 - row };
            if row % block >= block / 2 {
                rows[row - gap] = rows[row - gap].xor(rows[row]);
            }
        });
    });
}
