//! The sizes of a parity's parts: their bounds, which are part of the format, and their choice,
//! which is not.

use std::ops::Range;

use crate::algebra::long_code::LONGEST;

/// What a parity may take beyond its share of the file's size.
const ALLOWANCE: u64 = 4096;
const MILLION: u64 = 1_000_000;
/// The largest overhead. It bounds the work that a header can ask for by the bytes that are there.
const MOST_TIMES: u64 = 4;
/// 4 PiB, which keeps all sums of offsets far from overflow.
const MOST_BYTES: u64 = 1 << 52;
/// More checks would only slow the decoding of errors, which is quadratic in them.
const MOST_LEVELS: u8 = 10;
const MOST_BLOCKS: u64 = 1 << 18;
const MOST_PACKETS: u64 = 4096;
const MOST_COPIES: u8 = 16;
/// The bytes of a packet that are neither checksums of blocks nor rows.
const FRAME_BYTES: u64 = 100;

/// A share of a file's size, in millionths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overhead(u64);

impl Overhead {
    pub const LEAST: f64 = 0.001;
    pub const MOST: f64 = MOST_TIMES as f64;

    pub fn new(share: f64) -> Option<Self> {
        // Rounded down, but not for the error of a decimal fraction.
        let millionths = (share * MILLION as f64 + 1e-6) as u64;
        (Self::LEAST..=Self::MOST).contains(&share).then_some(Self(millionths))
    }

    fn of(self, length: u64) -> u64 {
        (u128::from(length) * u128::from(self.0) / u128::from(MILLION)) as u64
    }
}

impl Default for Overhead {
    fn default() -> Self {
        Self(MILLION / 10)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    /// The file's size.
    pub length: u64,
    pub(super) row_bytes: u64,
    /// Each block of the file has a checksum.
    pub(super) block_bytes: u64,
    /// There are 2^levels rows of parity.
    pub(super) levels: u8,
    /// The checksums are cut into `groups`, and each group is in `copies` packets.
    pub(super) groups: u16,
    pub(super) copies: u8,
}

impl Layout {
    pub fn plan(length: u64, overhead: Overhead) -> Self {
        // A burst wastes up to a block at each end, and a block's checksums cost about eight bytes,
        // so the best number of blocks is half the root of the length. Packets weigh up likewise.
        // An overhead below a tenth can afford fewer of both.
        let share = overhead.of(length);
        let root = length.min(10 * share).isqrt();
        let blocks = (root / 2).clamp((length / 4).clamp(1, 64), MOST_BLOCKS);
        let copies = if root < 4096 { 2 } else { 4 };
        let groups = ((root / 48).clamp(12, MOST_PACKETS) / u64::from(copies)) as u16;
        let block_bytes = length.div_ceil(blocks).max(1);
        let mut layout = Self { length, row_bytes: 0, block_bytes, levels: 0, groups, copies };

        let packets = layout.packets() as u64;
        let slice = (share + ALLOWANCE) / packets - layout.packet_bytes();
        let room = (slice * packets).min(MOST_TIMES * length + 64);
        // Longer words even out random errors. But their rows are narrow, and what rounding then
        // wastes of the room must not keep a burst from taking nine tenths of the overhead.
        let burst = (0.9 * overhead.0 as f64 / MILLION as f64).min(1.0);
        let mut levels = (room / 32).max(32).ilog2().min(MOST_LEVELS.into()) as u8;
        loop {
            let mut symbols = room >> (levels + 1);
            // An odd width spreads damage that recurs with each sector or page over all columns.
            if symbols > 256 {
                symbols = (symbols - 1) | 1;
            }
            (layout.levels, layout.row_bytes) = (levels, 2 * symbols);
            if layout.rows() <= LONGEST as u64 && (symbols >= 32 || layout.burst_share() >= burst) {
                return layout;
            }
            levels -= 1;
        }
    }

    /// Whether it keeps the format's bounds. Nothing else may be asked of one that does not.
    pub(super) fn is_valid(&self) -> bool {
        self.length <= MOST_BYTES
            && (2..=MOST_BYTES).contains(&self.row_bytes)
            && self.row_bytes.is_multiple_of(2)
            && (1..=MOST_BYTES).contains(&self.block_bytes)
            && (1..=MOST_LEVELS).contains(&self.levels)
            && self.copies <= MOST_COPIES
            && (1..=MOST_PACKETS).contains(&(self.packets() as u64))
            && self.length.div_ceil(self.block_bytes) <= MOST_BLOCKS
            && self.rows() <= LONGEST as u64
            && self.parity_bytes() <= Self::largest_parity(self.length)
    }

    /// At any overhead.
    pub fn largest_parity(length: u64) -> u64 {
        MOST_TIMES * length + ALLOWANCE
    }

    pub fn parity_bytes(&self) -> u64 {
        self.packets() as u64 * self.packet_bytes()
    }

    /// The share of the file that one burst may always take, if the parity is intact.
    pub fn burst_share(&self) -> f64 {
        if self.data_rows() <= self.checks() {
            return 1.0;
        }
        // It erases whole blocks, and a strip of columns then loses whole rows.
        let rows = self.checks() as u64 - 1;
        let blocks = rows * self.row_bytes / self.block_bytes;
        let bytes = (blocks.saturating_sub(1) * self.block_bytes).max(rows / 2 * self.row_bytes);
        bytes as f64 / self.length as f64
    }

    /// About the share of all bytes that may be wrong at random. A word can bear r/2 wrong symbols,
    /// and their mean must stay five standard deviations below that.
    pub fn scattered_share(&self) -> f64 {
        let mean = ((self.checks() as f64 / 2.0 + 6.25).sqrt() - 2.5).powi(2);
        1.0 - (1.0 - mean / self.rows() as f64).sqrt()
    }

    /// The rows of parity.
    pub(super) fn checks(&self) -> usize {
        1 << self.levels
    }

    pub(super) fn data_rows(&self) -> usize {
        self.length.div_ceil(self.row_bytes) as usize
    }

    pub(super) fn rows(&self) -> u64 {
        self.checks() as u64 + self.length.div_ceil(self.row_bytes)
    }

    /// Of all rows of parity.
    pub(super) fn check_bytes(&self) -> u64 {
        self.row_bytes << self.levels
    }

    pub(super) fn blocks(&self) -> usize {
        self.length.div_ceil(self.block_bytes) as usize
    }

    pub(super) fn block(&self, index: usize) -> Range<u64> {
        let start = index as u64 * self.block_bytes;
        start..self.length.min(start + self.block_bytes)
    }

    pub(super) fn packets(&self) -> usize {
        usize::from(self.groups) * usize::from(self.copies)
    }

    pub(super) fn sums_per_packet(&self) -> usize {
        self.blocks().div_ceil(self.groups.into())
    }

    /// The first block whose checksum is in a packet.
    pub(super) fn first_sum(&self, packet: usize) -> usize {
        packet % usize::from(self.groups) * self.sums_per_packet()
    }

    /// A packet's part of the rows of parity.
    pub(super) fn slice_bytes(&self) -> u64 {
        self.check_bytes().div_ceil(self.packets() as u64)
    }

    pub(super) fn packet_bytes(&self) -> u64 {
        FRAME_BYTES + 4 * self.sums_per_packet() as u64 + self.slice_bytes()
    }
}
