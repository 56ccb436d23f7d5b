//! Takes the rows of a file and its parity through the code, a strip of columns at a time.
//!
//! A strip bounds the memory, and its *tiles* are what one thread transforms within its cache.

use std::io;
use std::ops::Range;

use super::medium::{Source, parts, read_padded};
use super::{Layout, Task};
use crate::algebra::field::{Aligned, LINE_BYTES};
use crate::algebra::long_code::LongCode;
use crate::algebra::work::Reservation;

/// With 1024 checks, a block of a strip then takes 32 MiB, and so do its syndromes.
const STRIP_BYTES: u64 = 32 << 10;
const TILE_BYTES: u64 = 256;
/// The rows that one thread reads or writes at a time.
pub(super) const BAND_ROWS: usize = 16;
/// The blocks of a strip that are held at once, and those of a tile that its decoding takes.
const BLOCKS_HELD: [usize; 2] = [3, 10];

/// Some columns, in bytes from a row's start, and their syndromes with a column in each lane.
pub(super) struct Tile {
    pub columns: Range<u64>,
    pub syndromes: Aligned<u16>,
}

pub(super) fn width(columns: &Range<u64>) -> usize {
    (columns.end - columns.start) as usize
}

/// Lanes of zeros fill a tile's last vector.
pub(super) fn lanes(columns: &Range<u64>) -> usize {
    width(columns).next_multiple_of(LINE_BYTES) / 2
}

pub(super) struct Strips {
    pub layout: Layout,
    pub code: LongCode,
    /// A block of rows of a strip.
    block: Vec<u8>,
    _room: Reservation,
}

impl Strips {
    pub fn new(layout: Layout, task: Task) -> Self {
        let [strip, tile] =
            [STRIP_BYTES, TILE_BYTES].map(|most| most.min(layout.row_bytes) as usize);
        let tile = tile.next_multiple_of(LINE_BYTES);
        let row = BLOCKS_HELD[0] * strip + BLOCKS_HELD[1] * tile * task.work.threads();
        let _room = task.work.reserve(layout.checks() * row, "the file's syndromes");
        let code = LongCode::new(task.work, layout.levels.into(), layout.data_rows());
        Self { layout, code, block: vec![0; layout.checks() * strip], _room }
    }

    pub fn all(&self) -> impl Iterator<Item = Range<u64>> + use<> {
        parts(0..self.layout.row_bytes, STRIP_BYTES)
    }

    /// The tiles of a strip. With no `parity`, its rows count as zeros.
    pub fn syndromes(
        &mut self,
        strip: &Range<u64>,
        parity: Option<&dyn Source>,
        file: &dyn Source,
        task: Task,
    ) -> io::Result<Vec<Tile>> {
        let (layout, code, r) = (&self.layout, &self.code, self.layout.checks());
        let (serial, stride) = (task.work.serial(), width(strip));
        let block = &mut self.block[..r * stride];
        let tile = |columns| Tile { syndromes: Aligned::zeros(r * lanes(&columns)), columns };
        let mut tiles: Vec<Tile> = parts(strip.clone(), TILE_BYTES).map(tile).collect();
        let of_file = (1..code.blocks()).map(|number| (number, file, (number - 1) * r));
        for (number, source, first) in parity.map(|rows| (0, rows, 0)).into_iter().chain(of_file) {
            let bands = block.chunks_mut(BAND_ROWS * stride).zip((first..).step_by(BAND_ROWS));
            let read = |(band, first)| read_rows(layout, source, first, strip, band);
            task.work.map(bands, read).into_iter().collect::<io::Result<()>>()?;
            let share = tiles.len().div_ceil(4 * task.work.threads());
            task.work.map(tiles.chunks_mut(share), |tiles| {
                let mut rows = Aligned::zeros(tiles[0].syndromes.len());
                for Tile { columns, syndromes } in tiles {
                    let rows = &mut rows[..syndromes.len()];
                    let from = (columns.start - strip.start) as usize;
                    for (row, bytes) in rows.chunks_mut(lanes(columns)).zip(block.chunks(stride)) {
                        to_symbols(&bytes[from..][..width(columns)], row);
                    }
                    code.absorb(&serial, number, rows, syndromes);
                }
            });
            task.progress.advance(stride as u64);
        }
        Ok(tiles)
    }
}

fn to_symbols(bytes: &[u8], symbols: &mut [u16]) {
    let (filled, rest) = symbols.split_at_mut(bytes.len() / 2);
    bytemuck::cast_slice_mut(filled).copy_from_slice(bytes);
    if cfg!(target_endian = "big") {
        filled.iter_mut().for_each(|symbol| *symbol = symbol.swap_bytes());
    }
    rest.fill(0);
}

/// The runs of a band of rows, from number `first`, that lie together in a file: where each
/// starts, and its length.
pub(super) fn runs(
    layout: &Layout,
    first: usize,
    strip: &Range<u64>,
    band_bytes: usize,
) -> (impl Iterator<Item = u64> + use<>, usize) {
    let (row_bytes, start) = (layout.row_bytes, strip.start);
    let length = if width(strip) as u64 == row_bytes { band_bytes } else { width(strip) };
    ((first as u64..).map(move |row| row * row_bytes + start), length)
}

/// Rows past the end of the source are zeros.
pub(super) fn read_rows(
    layout: &Layout,
    source: &dyn Source,
    first: usize,
    strip: &Range<u64>,
    band: &mut [u8],
) -> io::Result<()> {
    let (starts, length) = runs(layout, first, strip, band.len());
    (band.chunks_mut(length).zip(starts))
        .try_for_each(|(run, start)| read_padded(source, start as i64, run))
}
