//! Matrices over GF(2), 64 entries to a word.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;

#[derive(Clone)]
pub struct BitMatrix {
    width: usize,
    rows: Vec<Vec<u64>>,
}

/// Entries are given as the low bits of integers.
fn pack(entries: impl ExactSizeIterator<Item = u32>) -> Vec<u64> {
    let mut row = vec![0; entries.len().div_ceil(64)];
    for (column, entry) in entries.enumerate() {
        row[column / 64] |= u64::from(entry & 1) << (column % 64);
    }
    row
}

fn bit(row: &[u64], column: usize) -> u32 {
    (row[column / 64] >> (column % 64)) as u32 & 1
}

impl BitMatrix {
    pub fn new(width: usize) -> Self {
        Self { width, rows: Vec::new() }
    }

    pub fn bytes(height: usize, width: usize) -> usize {
        height.saturating_mul(8 * width.div_ceil(64) + size_of::<Vec<u64>>())
    }

    /// Takes the low bit of each entry.
    pub fn push_row(&mut self, entries: impl ExactSizeIterator<Item = u32>) {
        assert_eq!(entries.len(), self.width);
        self.rows.push(pack(entries));
    }

    pub fn get(&self, row: usize, column: usize) -> u32 {
        bit(&self.rows[row], column)
    }

    /// Brings it to reduced row echelon form, drops the zero rows, and returns the pivot columns.
    pub fn row_reduce<S>(&mut self, cx: Cx<S>) -> Vec<usize> {
        let mut pivots = Vec::new();
        for column in 0..self.width {
            cx.check();
            let rank = pivots.len();
            let Some(found) = self.rows[rank..].iter().position(|row| bit(row, column) == 1) else {
                continue;
            };
            self.rows.swap(rank, rank + found);
            let pivot = self.rows[rank][column / 64..].to_vec();
            for (i, row) in self.rows.iter_mut().enumerate() {
                if i != rank && bit(row, column) == 1 {
                    row[column / 64..].iter_mut().zip(&pivot).for_each(|(a, b)| *a ^= b);
                }
            }
            pivots.push(column);
        }
        self.rows.truncate(pivots.len());
        pivots
    }

    /// self × wordᵀ for each of `words`, end to end.
    pub fn apply<S: Symbol>(&self, cx: Cx<S>, words: &[S]) -> Vec<S> {
        let mut images = Vec::with_capacity(words.len() / self.width * self.rows.len());
        for word in words.chunks_exact(self.width) {
            cx.check();
            let packed = |symbols: &[S]| {
                symbols.iter().rev().fold(0, |bits, symbol| bits << 1 | symbol.to_u64() & 1)
            };
            let word: Vec<u64> = word.chunks(64).map(packed).collect();
            let sum = |row: &Vec<u64>| row.iter().zip(&word).fold(0, |sum, (a, b)| sum ^ a & b);
            images.extend(self.rows.iter().map(|row| S::new(sum(row).count_ones() & 1)));
        }
        images
    }
}
