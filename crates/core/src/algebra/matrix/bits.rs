//! Matrices over GF(2), 64 entries to a word.

use super::four_russians;
use crate::algebra::Work;
use crate::algebra::field::Symbol;

/// The vectors that meet each row of a matrix while it is in the cache.
const GROUP: usize = 16;

#[derive(Clone)]
pub struct BitMatrix {
    width: usize,
    rows: Vec<Vec<u64>>,
}

/// One byte of each symbol, and then zeros up to a whole word.
fn byte_plane<S: Symbol>(symbols: &[S], byte: usize) -> Vec<u8> {
    let mut plane: Vec<u8> = symbols.iter().map(|c| (c.get() >> (8 * byte)) as u8).collect();
    plane.resize(symbols.len().next_multiple_of(64), 0);
    plane
}

/// One bit of each byte.
#[inline]
pub fn bit_plane(bytes: &[u8; 64], bit: usize) -> u64 {
    // The product sends bit 8i to bit 56 + i, and no two of its terms meet.
    let gather = |eight: &[u8; 8]| {
        let bits = u64::from_le_bytes(*eight) >> bit & 0x0101_0101_0101_0101;
        bits.wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    bytes.as_chunks().0.iter().rev().fold(0, |word, eight| word << 8 | gather(eight))
}

fn pack(plane: &[u8], bit: usize) -> Vec<u64> {
    plane.as_chunks().0.iter().map(|bytes| bit_plane(bytes, bit)).collect()
}

/// Neighbouring columns of one word that stay neighbours in one word of a submatrix.
struct Run {
    /// The least of the columns, and the first place that they go to.
    from: usize,
    to: usize,
    len: usize,
    falling: bool,
}

impl Run {
    fn all(columns: &[usize]) -> Vec<Self> {
        let mut runs: Vec<Self> = Vec::new();
        for (to, &from) in columns.iter().enumerate() {
            match runs.last_mut().filter(|run| to % 64 != 0 && run.from / 64 == from / 64) {
                Some(run) if !run.falling && from == run.from + run.len => run.len += 1,
                Some(run) if (run.falling || run.len == 1) && from + 1 == run.from => {
                    (run.from, run.len, run.falling) = (from, run.len + 1, true);
                }
                _ => runs.push(Self { from, to, len: 1, falling: false }),
            }
        }
        runs
    }

    fn copy(&self, source: &[u64], target: &mut [u64]) {
        let at_top = source[self.from / 64] >> (self.from % 64) << (64 - self.len);
        let bits = if self.falling { at_top.reverse_bits() } else { at_top >> (64 - self.len) };
        target[self.to / 64] |= bits << (self.to % 64);
    }
}

impl BitMatrix {
    pub fn new(width: usize) -> Self {
        Self { width, rows: Vec::new() }
    }

    pub fn bytes(height: usize, width: usize) -> usize {
        height.saturating_mul(8 * width.div_ceil(64) + size_of::<Vec<u64>>())
    }

    /// Adds a row for each of the symbols' lowest `bits` bits.
    pub fn push_bit_rows<S: Symbol>(&mut self, symbols: &[S], bits: usize) {
        assert_eq!(symbols.len(), self.width);
        for byte in 0..bits.div_ceil(8) {
            let plane = byte_plane(symbols, byte);
            self.rows.extend((0..8.min(bits - 8 * byte)).map(|bit| pack(&plane, bit)));
        }
    }

    pub fn get(&self, row: usize, column: usize) -> u32 {
        (self.rows[row][column / 64] >> (column % 64)) as u32 & 1
    }

    /// These rows and columns, in this order.
    pub fn submatrix(&self, work: &Work, rows: &[usize], columns: &[usize]) -> Self {
        let runs = Run::all(columns);
        let row = |&i: &usize| {
            work.check();
            let mut row = vec![0; columns.len().div_ceil(64)];
            runs.iter().for_each(|run| run.copy(&self.rows[i], &mut row));
            row
        };
        Self { width: columns.len(), rows: rows.iter().map(row).collect() }
    }

    /// Brings it to reduced row echelon form, drops the zero rows, and returns the pivot columns.
    /// Meanwhile it takes up to as much memory again.
    pub fn row_reduce(&mut self, work: &Work) -> Vec<usize> {
        let (columns, order): (_, Vec<_>) =
            four_russians::reduce(work, &mut self.rows).into_iter().unzip();
        self.rows = order.into_iter().map(|row| std::mem::take(&mut self.rows[row])).collect();
        columns
    }

    /// self × wordᵀ for each of `words`, end to end.
    pub fn apply<S: Symbol>(&self, work: &Work, words: &[S]) -> Vec<S> {
        let height = self.rows.len();
        let mut images = vec![S::ZERO; words.len() / self.width * height];
        let groups = words.chunks(GROUP * self.width).zip(images.chunks_mut(GROUP * height.max(1)));
        for (words, images) in groups {
            work.check();
            let words: Vec<_> =
                words.chunks_exact(self.width).map(|word| pack(&byte_plane(word, 0), 0)).collect();
            for (i, row) in self.rows.iter().enumerate() {
                for (image, word) in images.chunks_exact_mut(height).zip(&words) {
                    let sum = row.iter().zip(word).fold(0, |sum, (a, b)| sum ^ a & b);
                    image[i] = S::new(sum.count_ones() & 1);
                }
            }
        }
        images
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::matrix::Matrix;
    use crate::algebra::testing::in_field;

    fn packed(matrix: &Matrix<u8>) -> BitMatrix {
        let mut bits = BitMatrix::new(matrix.width());
        matrix.rows().for_each(|row| bits.push_bit_rows(row, 1));
        bits
    }

    #[test]
    fn it_agrees_with_a_matrix_of_bytes() {
        in_field::<u8>(2, |cx, rng| {
            // The last has steps in two strips, whole words without a pivot, and a strip after them.
            for (height, rank, width, zero_columns) in [
                (3, 0, 5, 0..0),
                (9, 7, 64, 0..1),
                (150, 150, 131, 0..0),
                (210, 200, 2100, 70..990),
            ] {
                let mut random = |height, width| {
                    Matrix::new(height, width, cx.random_vector(height * width, rng))
                };
                let mut bytes = random(height, rank).mul(cx, &random(rank, width));
                (0..height).for_each(|i| bytes.row_mut(i)[zero_columns.clone()].fill(0));
                let (mut bits, words) = (packed(&bytes), random(GROUP + 1, width));
                let images = words.mul(cx, &bytes.transposed(&cx));
                assert_eq!(bits.apply(cx.work, words.entries()), images.entries());

                let columns: Vec<_> = (1..width).rev().chain([3, 2, 3]).chain(0..width).collect();
                let pick = |i| columns.iter().map(|&j| bytes.row(i)[j]).collect::<Vec<_>>();
                let part = Matrix::from_rows(columns.len(), [2, 0].map(pick));
                assert_eq!(bits.submatrix(cx.work, &[2, 0], &columns).rows, packed(&part).rows);

                assert_eq!(bits.row_reduce(cx.work), bytes.row_reduce(cx));
                assert_eq!(bits.rows, packed(&bytes).rows);
            }
        });
    }

    #[test]
    fn each_bit_of_the_symbols_gives_a_row() {
        in_field::<u16>(4096, |cx, rng| {
            let (symbols, mut bits) = (cx.random_vector(70, rng), BitMatrix::new(70));
            bits.push_bit_rows(&symbols, 12);
            let column = |j| (0..bits.rows.len()).map(|i| bits.get(i, j) << i).sum::<u32>() as u16;
            assert_eq!((0..70).map(column).collect::<Vec<_>>(), symbols);
        });
    }
}
