//! Words in a JSON reply, written row by row.

use serde::{Serialize, Serializer};

/// Numbers end to end, written as an array of arrays of `width`.
pub struct Rows {
    pub numbers: Vec<u32>,
    pub width: usize,
}

impl Serialize for Rows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.numbers.chunks(self.width))
    }
}
