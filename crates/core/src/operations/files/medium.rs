//! Where bytes come from and go to.

use std::io;
use std::ops::Range;

use parking_lot::RwLock;

/// The most that is read at once where nothing else sets a size. It fits the second-level cache.
pub(super) const PIECE_BYTES: usize = 256 << 10;

/// Bytes that any thread may read at any place.
pub trait Source: Sync {
    fn size(&self) -> u64;
    /// Fills `buffer`, which the caller keeps within the size.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;
}

/// Bytes that are written in any order, and may then be read back.
pub trait Sink: Source {
    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()>;
}

impl Source for &[u8] {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        buffer.copy_from_slice(&self[offset as usize..][..buffer.len()]);
        Ok(())
    }
}

pub struct Memory<'a>(RwLock<&'a mut [u8]>);

impl<'a> Memory<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self(RwLock::new(bytes))
    }
}

impl Source for Memory<'_> {
    fn size(&self) -> u64 {
        self.0.read().len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        (&self.0.read()[..]).read_at(offset, buffer)
    }
}

impl Sink for Memory<'_> {
    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.0.write()[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }
}

/// The first bytes of a source.
#[derive(Clone, Copy)]
pub(super) struct Prefix<'a> {
    source: &'a dyn Source,
    size: u64,
}

impl<'a> Prefix<'a> {
    pub fn new(source: &'a dyn Source, most: u64) -> Self {
        Self { source, size: most.min(source.size()) }
    }
}

impl Source for Prefix<'_> {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.source.read_at(offset, buffer)
    }
}

/// The part of `length` bytes from `start` that lies within the source, counted from `start`.
pub(super) fn within(source: &dyn Source, start: i64, length: u64) -> Range<u64> {
    let clamped = |offset: i64| (offset - start).clamp(0, length as i64) as u64;
    clamped(0)..clamped(source.size() as i64)
}

/// Reads as if there were zeros before and after the source.
pub(super) fn read_padded(source: &dyn Source, start: i64, buffer: &mut [u8]) -> io::Result<()> {
    let part = within(source, start, buffer.len() as u64);
    let (from, to) = (part.start as usize, part.end as usize);
    buffer[..from].fill(0);
    buffer[to..].fill(0);
    match from < to {
        true => source.read_at((start + from as i64) as u64, &mut buffer[from..to]),
        false => Ok(()),
    }
}

/// `range` in parts of `size`, and perhaps a shorter last one.
pub(super) fn parts(range: Range<u64>, size: u64) -> impl Iterator<Item = Range<u64>> {
    let end = range.end;
    range.step_by(size as usize).map(move |start| start..end.min(start + size))
}

/// The CRC-32 of `length` bytes from `start`, carried on from `initial`. None if some are missing.
pub(super) fn checksum(
    source: &dyn Source,
    start: i64,
    length: u64,
    initial: u32,
) -> io::Result<Option<u32>> {
    if within(source, start, length) != (0..length) {
        return Ok(None);
    }
    let mut crc = crc32fast::Hasher::new_with_initial(initial);
    let mut buffer = vec![0; length.min(PIECE_BYTES as u64) as usize];
    for piece in parts(start as u64..start as u64 + length, PIECE_BYTES as u64) {
        let bytes = &mut buffer[..(piece.end - piece.start) as usize];
        source.read_at(piece.start, bytes)?;
        crc.update(bytes);
    }
    Ok(Some(crc.finalize()))
}
