//! Reads past bad sectors. They come as zeros, which is damage like any other.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use agcodes::operations::files::Source;

const SECTOR_BYTES: u64 = 4096;

pub struct Salvaged<S> {
    pub source: S,
    has_failed: AtomicBool,
}

impl<S: Source> Salvaged<S> {
    pub fn new(source: S) -> Self {
        Self { source, has_failed: AtomicBool::new(false) }
    }

    /// Whether all that was asked for so far could be read.
    pub fn is_readable(&self) -> bool {
        !self.has_failed.load(Relaxed)
    }
}

impl<S: Source> Source for Salvaged<S> {
    fn size(&self) -> u64 {
        self.source.size()
    }

    fn read_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        match self.source.read_at(offset, buffer) {
            // A file that has shrunk is being written, which is no damage.
            Err(error) if error.kind() != ErrorKind::UnexpectedEof => {}
            outcome => return outcome,
        }
        while !buffer.is_empty() {
            let length = (SECTOR_BYTES - offset % SECTOR_BYTES).min(buffer.len() as u64);
            let (sector, rest) = buffer.split_at_mut(length as usize);
            if self.source.read_at(offset, sector).is_err() {
                sector.fill(0);
                self.has_failed.store(true, Relaxed);
            }
            (offset, buffer) = (offset + length, rest);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sevens, with a bad second sector.
    struct Worn;

    impl Source for Worn {
        fn size(&self) -> u64 {
            20_000
        }

        fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
            buffer.fill(7);
            let is_bad = offset < 8192 && offset + buffer.len() as u64 > 4096;
            if is_bad { Err(io::Error::other("a bad sector")) } else { Ok(()) }
        }
    }

    #[test]
    fn only_the_bad_sector_is_lost() {
        let (disk, mut bytes) = (Salvaged::new(Worn), vec![1; 10_000]);
        disk.read_at(9000, &mut bytes).unwrap();
        assert!(disk.is_readable());
        disk.read_at(96, &mut bytes).unwrap();
        assert_eq!(bytes, [vec![7; 4000], vec![0; 4096], vec![7; 1904]].concat());
        assert!(!disk.is_readable());
    }
}
