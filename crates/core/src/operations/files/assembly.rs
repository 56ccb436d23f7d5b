//! A file or the rows of a parity, put together from pieces that may have moved or be lost.

use std::io;
use std::ops::Range;

use super::medium::{Source, read_padded, within};

pub(super) struct Assembly<'a> {
    pub source: &'a dyn Source,
    pub size: u64,
    pub piece_bytes: u64,
    /// Where each piece is in the source. What lies outside that reads as zeros.
    pub starts: Vec<i64>,
    /// Whether each piece fails its checksum.
    pub suspects: Vec<bool>,
}

impl Assembly<'_> {
    fn piece(&self, index: usize) -> Range<u64> {
        let start = |index: usize| self.size.min(index as u64 * self.piece_bytes);
        start(index)..start(index + 1)
    }

    /// The runs of bytes that fail their checksums.
    pub fn suspect(&self) -> Vec<Range<u64>> {
        let pieces = (0..self.suspects.len()).filter(|&index| self.suspects[index]);
        merged(pieces.map(|index| self.piece(index)).collect())
    }

    /// The runs of bytes that are not there at all.
    pub fn absent(&self) -> Vec<Range<u64>> {
        let mut runs = Vec::new();
        for (index, &start) in self.starts.iter().enumerate() {
            let piece = self.piece(index);
            let present = within(self.source, start, piece.end - piece.start);
            let ends =
                [piece.start..piece.start + present.start, piece.start + present.end..piece.end];
            runs.extend(ends.into_iter().filter(|run| !run.is_empty()));
        }
        merged(runs)
    }
}

impl Source for Assembly<'_> {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        while !buffer.is_empty() {
            let (first, end) = ((offset / self.piece_bytes) as usize, offset + buffer.len() as u64);
            let shift = |index: usize| self.starts[index] - self.piece(index).start as i64;
            // Pieces that have moved together are read together.
            let mut last = first;
            while self.piece(last).end < end && shift(last + 1) == shift(first) {
                last += 1;
            }
            let length = end.min(self.piece(last).end) - offset;
            let (part, rest) = buffer.split_at_mut(length as usize);
            read_padded(self.source, offset as i64 + shift(first), part)?;
            (offset, buffer) = (offset + length, rest);
        }
        Ok(())
    }
}

/// The same bytes as runs that rise and do not touch.
pub(super) fn merged(mut runs: Vec<Range<u64>>) -> Vec<Range<u64>> {
    runs.retain(|run| !run.is_empty());
    runs.sort_unstable_by_key(|run| run.start);
    runs.dedup_by(|run, earlier| {
        let touches = run.start <= earlier.end;
        if touches {
            earlier.end = earlier.end.max(run.end);
        }
        touches
    });
    runs
}
