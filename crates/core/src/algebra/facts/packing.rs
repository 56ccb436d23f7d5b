//! Words as planes of bits, which is how a [`HammingTable`] compares them.

use crate::algebra::field::{HammingTable, Simd, Symbol};
use crate::algebra::matrix::bit_plane;

#[derive(Clone, Copy)]
pub struct Packing {
    planes: usize,
    /// The words' length, with zeros up to a multiple of 64.
    pub width: usize,
}

impl Packing {
    pub fn new(alphabet: u64, length: usize) -> Self {
        Self { planes: (alphabet - 1).ilog2() as usize + 1, width: length.next_multiple_of(64) }
    }

    /// The `u64` of a packed word.
    pub fn size(self) -> usize {
        self.planes * self.width / 64
    }

    pub fn table(self, capacity: usize) -> HammingTable {
        HammingTable::new(Simd::current(), self.planes, self.size(), capacity)
    }

    /// That of making a word from a known one and a row, and packing it.
    pub fn word_cost(self) -> f64 {
        25.0 + 6.0 * self.size() as f64
    }

    /// That of one distance.
    pub fn pair_cost(self) -> f64 {
        (self.size() + 1) as f64 * HammingTable::cost()
    }

    /// Appends whole words of `width` symbols.
    pub fn pack<S: Symbol>(self, words: &[S], packed: &mut Vec<u64>) {
        for run in words.as_chunks::<64>().0 {
            for low in (0..self.planes).step_by(8) {
                let bytes = run.map(|symbol| (symbol.get() >> low) as u8);
                packed.extend((0..8.min(self.planes - low)).map(|bit| bit_plane(&bytes, bit)));
            }
        }
    }
}
