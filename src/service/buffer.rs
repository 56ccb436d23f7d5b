//! Bodies and replies: bytes that count against the budget for as long as they live.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use bytes::Bytes;

use super::Result;
use super::memory::Memory;
use crate::algebra::Work;
use crate::algebra::field::LINE_BYTES;
use crate::algebra::work::Reservation;

/// So that the bytes can be read in place as symbols and as whole vectors, and be streamed.
const ALIGNMENT: usize = LINE_BYTES;
/// Clearing less than this costs only microseconds.
const LEAST_REUSED: usize = 128 << 10;

pub struct Buffer {
    storage: Vec<u8>,
    /// Where the aligned contents begin in `storage`.
    start: usize,
    reservation: Reservation,
    purpose: &'static str,
    /// Where the storage goes to be used again.
    home: Option<Arc<Memory>>,
}

impl Buffer {
    /// Room for `capacity` bytes. It is charged as it fills: untouched pages cost nothing, and
    /// announcing a large body must not be enough to hold the budget.
    pub fn with_capacity(capacity: usize, purpose: &'static str, work: &Work) -> Self {
        let (storage, start) = aligned_storage(capacity);
        Self { storage, start, reservation: work.reserve(0, purpose), purpose, home: None }
    }

    /// As [`Buffer::with_capacity`], but refuses at once a length that can never fit.
    pub fn expecting(length: usize, purpose: &'static str, work: &Work) -> Result<Self> {
        if length > work.memory_limit() {
            work.reserve(0, purpose).grow_to(length, purpose)?;
        }
        Ok(Self::with_capacity(length, purpose, work))
    }

    /// `length` bytes that may hold an earlier reply, so the caller must write every one.
    pub(super) fn to_overwrite(length: usize, memory: Option<&Arc<Memory>>, work: &Work) -> Self {
        let purpose = "the reply";
        let home = memory.filter(|_| length >= LEAST_REUSED).cloned();
        let spare = (home.as_ref()).and_then(|memory| memory.take_spare(length + ALIGNMENT));
        let reservation = work.reserve(spare.as_ref().map_or(length, Vec::capacity), purpose);
        let mut storage = spare.unwrap_or_else(|| Vec::with_capacity(length + ALIGNMENT));
        let start = aligned_start(&storage);
        storage.truncate(start + length);
        while storage.len() < start + length {
            work.check();
            storage.resize((start + length).min(storage.len() + (8 << 20)), 0);
        }
        Self { storage, start, reservation, purpose, home }
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        let length = self.len() + bytes.len();
        if self.start + length > self.storage.capacity() {
            // While they move, the contents exist twice.
            self.reservation.grow_to(2 * length, self.purpose)?;
            let (mut storage, start) = aligned_storage(2 * length);
            storage.extend_from_slice(self);
            (self.storage, self.start) = (storage, start);
        }
        self.reservation.grow_to(length, self.purpose)?;
        self.storage.extend_from_slice(bytes);
        Ok(())
    }

    /// Hands the bytes on without a copy. The budget gets them back when the socket has them.
    pub fn into_bytes(self) -> Bytes {
        Bytes::from_owner(self)
    }
}

fn aligned_storage(capacity: usize) -> (Vec<u8>, usize) {
    let mut storage = Vec::<u8>::with_capacity(capacity + ALIGNMENT);
    let start = aligned_start(&storage);
    storage.resize(start, 0);
    (storage, start)
}

fn aligned_start(storage: &[u8]) -> usize {
    storage.as_ptr().addr().wrapping_neg() % ALIGNMENT
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if let Some(memory) = &self.home {
            memory.keep_spare(std::mem::take(&mut self.storage));
        }
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..]
    }
}

impl AsRef<[u8]> for Buffer {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contents_survive_growth_and_stay_aligned() {
        let mut buffer = Buffer::with_capacity(3, "a test", &Work::unlimited());
        let expected: Vec<u8> = (0..5000u32).map(|index| index as u8).collect();
        for chunk in expected.chunks(37) {
            buffer.push(chunk).unwrap();
            assert_eq!(buffer.as_ptr().addr() % ALIGNMENT, 0);
        }
        assert_eq!(*buffer, *expected);
    }
}
