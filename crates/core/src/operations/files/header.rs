//! The header that every packet of a parity repeats.

use std::io;

use super::medium::Source;
use super::{Failure, Layout, Result};

pub(super) const MAGIC: [u8; 8] = *b"\x89AGCPAR\x1a";
const VERSION: u8 = 1;
/// That of `algebra::long_code`.
const CODE: u8 = 1;
const SAMPLES: usize = 12;
/// Where the header's own checksum stands, in every version.
const CHECKED_BYTES: usize = 82;

pub(super) type HeaderBytes = [u8; Header::BYTES];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Header {
    pub layout: Layout,
    /// Bytes from all over the file. They tell a noisy file from a different one.
    pub(super) samples: [u8; SAMPLES],
    /// The file's BLAKE3.
    pub(super) hash: [u8; 32],
}

impl Header {
    pub const BYTES: usize = CHECKED_BYTES + 4;

    pub(super) fn new(layout: Layout, file: &dyn Source, hash: [u8; 32]) -> io::Result<Self> {
        let samples = samples(file, layout.length)?.map(Option::unwrap_or_default);
        Ok(Self { layout, samples, hash })
    }

    /// Refuses one that is damaged or out of bounds with [`Failure::NoHeader`].
    pub fn parse(bytes: &HeaderBytes) -> Result<Self> {
        fn field<const N: usize>(bytes: &HeaderBytes, at: usize) -> [u8; N] {
            std::array::from_fn(|i| bytes[at + i])
        }
        let checksum = u32::from_le_bytes(field(bytes, CHECKED_BYTES));
        if !bytes.starts_with(&MAGIC) || checksum != crc32fast::hash(&bytes[..CHECKED_BYTES]) {
            return Err(Failure::NoHeader);
        }
        let [version, code, levels, copies] = field(bytes, 8);
        if (version, code) != (VERSION, CODE) {
            return Err(Failure::Later { version, code });
        }
        let groups = u16::from_le_bytes(field(bytes, 12));
        let [length, row_bytes, block_bytes] =
            [14, 22, 30].map(|at| u64::from_le_bytes(field(bytes, at)));
        let layout = Layout { length, row_bytes, block_bytes, levels, groups, copies };
        let header = Self { layout, samples: field(bytes, 38), hash: field(bytes, 50) };
        layout.is_valid().then_some(header).ok_or(Failure::NoHeader)
    }

    pub fn to_bytes(&self) -> HeaderBytes {
        let Layout { length, row_bytes, block_bytes, levels, groups, copies } = self.layout;
        let fields: [&[u8]; 9] = [
            &MAGIC,
            &[VERSION, CODE, levels, copies],
            &groups.to_le_bytes(),
            &length.to_le_bytes(),
            &row_bytes.to_le_bytes(),
            &block_bytes.to_le_bytes(),
            &self.samples,
            &self.hash,
            &[0; 4],
        ];
        Self::sealed(fields.concat().try_into().expect("the fields fill the header"))
    }

    /// With the checksum that the other bytes call for.
    pub fn sealed(mut bytes: HeaderBytes) -> HeaderBytes {
        let checksum = crc32fast::hash(&bytes[..CHECKED_BYTES]);
        bytes[CHECKED_BYTES..].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    /// The CRC-32 that the checks of each packet carry on from.
    pub(super) fn checksum(&self) -> u32 {
        crc32fast::hash(&self.to_bytes()[..CHECKED_BYTES])
    }

    /// Whether at least half of the samples that `file` reaches agree, and there are any.
    pub(super) fn resembles(&self, file: &dyn Source) -> io::Result<bool> {
        let theirs = samples(file, self.layout.length)?;
        let agree = theirs.iter().zip(self.samples).filter(|(theirs, own)| **theirs == Some(*own));
        Ok(2 * agree.count() >= theirs.iter().flatten().count().max(1))
    }
}

/// The middle byte of each of as many equal parts of `length`, where the file has it.
fn samples(file: &dyn Source, length: u64) -> io::Result<[Option<u8>; SAMPLES]> {
    let mut samples = [None; SAMPLES];
    for (sample, i) in samples.iter_mut().zip(0..) {
        let offset = (2 * i + 1) * length / (2 * SAMPLES as u64);
        if offset < length.min(file.size()) {
            file.read_at(offset, std::slice::from_mut(sample.insert(0)))?;
        }
    }
    Ok(samples)
}
