//! Finds the blocks of the original in a damaged file, by their checksums.

use std::collections::HashMap;
use std::io;
use std::ops::Range;

use super::assembly::Assembly;
use super::medium::{PIECE_BYTES, Source, checksum, parts, read_padded};
use super::rolling::Rolling;
use super::{Layout, Stage, Task};

/// After so many stretches in a row that hold nothing, only one in so many is searched. A find
/// is followed backwards, so this misses only short runs amid long damage.
const SPARSE_AFTER: u64 = 8;
/// A shift is followed until so many blocks in a row have gained nothing by it.
const PATIENCE: usize = 8;
/// The bits of the filter for each block. A window then rarely gets as far as the map.
const FILTER_BITS: usize = 64;

pub(super) struct Blocks {
    layout: Layout,
    /// Each block's checksum, unless it is lost.
    sums: Vec<Option<u32>>,
    /// Where each was found.
    found: Vec<Option<u64>>,
}

/// Pairs of neighbouring blocks that are looked for. One checksum alone would match by chance
/// again and again in a large file.
struct Wanted {
    /// The first block of each pair with these checksums.
    pairs: HashMap<[u32; 2], Vec<usize>>,
    /// Has a bit set for the first checksum of each.
    filter: Vec<u64>,
}

impl Wanted {
    fn bit(&self, sum: u32) -> (usize, u64) {
        ((sum as usize / 64) & (self.filter.len() - 1), 1 << (sum % 64))
    }

    fn take(&mut self, sums: [u32; 2]) -> Option<Vec<usize>> {
        let (word, bit) = self.bit(sums[0]);
        if self.filter[word] & bit == 0 { None } else { self.pairs.remove(&sums) }
    }
}

impl Blocks {
    /// Finds those that are in their places, given the checksums of a file of `size` bytes.
    pub fn new(layout: Layout, sums: Vec<Option<u32>>, actual: &[u32], size: u64) -> Self {
        let in_place = |index: usize| {
            let block = layout.block(index);
            (block.end <= size && sums[index] == Some(actual[index])).then_some(block.start)
        };
        Self { layout, found: (0..sums.len()).map(in_place).collect(), sums }
    }

    pub fn found_bytes(&self) -> u64 {
        self.bytes_where(|_, _| true)
    }

    pub fn moved_bytes(&self) -> u64 {
        self.bytes_where(|home, place| home != place)
    }

    fn bytes_where(&self, holds: fn(u64, u64) -> bool) -> u64 {
        let bytes = |(index, place): (usize, &Option<u64>)| {
            let block = self.layout.block(index);
            holds(block.start, (*place)?).then_some(block.end - block.start)
        };
        self.found.iter().enumerate().filter_map(bytes).sum()
    }

    /// The file as far as it is known. A block that was not found is taken to have moved with
    /// the one before it.
    pub fn assemble<'a>(&self, file: &'a dyn Source) -> Assembly<'a> {
        let mut shift = 0;
        let start = |(index, place): (usize, &Option<u64>)| {
            let home = self.layout.block(index).start as i64;
            shift = place.map_or(shift, |place| place as i64 - home);
            home + shift
        };
        Assembly {
            source: file,
            size: self.layout.length,
            piece_bytes: self.layout.block_bytes,
            starts: self.found.iter().enumerate().map(start).collect(),
            suspects: (0..self.sums.len()).map(|index| self.is_wanted(index)).collect(),
        }
    }

    fn is_wanted(&self, index: usize) -> bool {
        self.sums[index].is_some() && self.found[index].is_none()
    }

    /// Looks for the others, in time that is linear in the file's size.
    pub fn search(&mut self, file: &dyn Source, task: Task) -> io::Result<()> {
        let (count, size) = (self.sums.len(), self.layout.block_bytes);
        // A *stretch* is as many starts as a block has bytes, so about one block starts in each.
        let starts = (file.size() + 1).saturating_sub(2 * size).min(4 * self.layout.length);
        let mut settled = vec![false; starts.div_ceil(size) as usize];
        task.progress.begin(Stage::Searching, starts);
        let growth = file.size() as i64 - self.layout.length as i64;
        self.follow(file, growth, &mut (0..count).rev(), &mut settled, task)?;
        self.found.iter().flatten().for_each(|&place| settle(&mut settled, place / size));

        let (rolling, mut wanted, mut misses) = (Rolling::new(size), self.wanted(), 0);
        for (number, stretch) in parts(0..starts, size).enumerate() {
            task.work.check();
            task.progress.advance(stretch.end - stretch.start);
            // In a file that repeats itself, a block may have been found where a neighbour belongs.
            let mut at_home = number.saturating_sub(1)..count.min(number + 2);
            let is_done = settled[number] && !at_home.any(|index| self.is_wanted(index));
            if is_done || wanted.pairs.is_empty() {
                misses = 0;
                continue;
            }
            misses += 1;
            if misses > SPARSE_AFTER && misses % SPARSE_AFTER != 0 {
                continue;
            }
            let Some((place, firsts)) = slide(file, stretch, size, &rolling, &mut wanted)? else {
                continue;
            };
            for first in firsts {
                let shift = place as i64 - self.layout.block(first).start as i64;
                self.follow(file, shift, &mut (first..count), &mut settled, task)?;
                self.follow(file, shift, &mut (0..first).rev(), &mut settled, task)?;
            }
            misses = 0;
        }
        Ok(())
    }

    fn wanted(&self) -> Wanted {
        let words = (self.sums.len() * FILTER_BITS / 64).next_power_of_two();
        let mut wanted = Wanted { pairs: HashMap::new(), filter: vec![0; words] };
        for (first, pair) in self.sums.windows(2).enumerate() {
            if let [Some(a), Some(b)] = *pair
                && (self.is_wanted(first) || self.is_wanted(first + 1))
            {
                let (word, bit) = wanted.bit(a);
                wanted.filter[word] |= bit;
                wanted.pairs.entry([a, b]).or_default().push(first);
            }
        }
        wanted
    }

    /// Tries one shift on these blocks in turn, for as long as it finds some.
    fn follow(
        &mut self,
        file: &dyn Source,
        shift: i64,
        indices: &mut dyn Iterator<Item = usize>,
        settled: &mut [bool],
        task: Task,
    ) -> io::Result<()> {
        let mut patience = PATIENCE;
        while patience > 0
            && let Some(index) = indices.next()
        {
            task.work.check();
            let block = self.layout.block(index);
            let place = block.start as i64 + shift;
            patience -= 1;
            if self.is_wanted(index)
                && checksum(file, place, block.end - block.start, 0)? == self.sums[index]
            {
                self.found[index] = Some(place as u64);
                settle(settled, place as u64 / self.layout.block_bytes);
                patience = PATIENCE;
            }
        }
        Ok(())
    }
}

fn settle(settled: &mut [bool], stretch: u64) {
    if let Some(flag) = settled.get_mut(stretch as usize) {
        *flag = true;
    }
}

/// The first of `starts` where a wanted pair of blocks stands, and the pairs that it may be.
fn slide(
    file: &dyn Source,
    starts: Range<u64>,
    size: u64,
    rolling: &Rolling,
    wanted: &mut Wanted,
) -> io::Result<Option<(u64, Vec<usize>)>> {
    let sum_at = |start: u64| checksum(file, start as i64, size, 0).map(Option::unwrap_or_default);
    let mut sums = [sum_at(starts.start)?, sum_at(starts.start + size)?];
    for piece in parts(starts, PIECE_BYTES as u64) {
        // The bytes that leave the first window, that pass from the second to it, and that enter.
        let mut edges = [(); 3].map(|()| vec![0; (piece.end - piece.start) as usize]);
        for (edge, windows) in edges.iter_mut().zip(0..) {
            read_padded(file, (piece.start + windows * size) as i64, edge)?;
        }
        for (i, place) in piece.enumerate() {
            if let Some(firsts) = wanted.take(sums) {
                return Ok(Some((place, firsts)));
            }
            sums[0] = rolling.slide(sums[0], edges[0][i], edges[1][i]);
            sums[1] = rolling.slide(sums[1], edges[1][i], edges[2][i]);
        }
    }
    Ok(None)
}
