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
/// Announcing a large body must not be enough to hold the budget, so its room starts this small.
const FIRST_ROOM: usize = 4096;
/// The room then grows by this factor, which moves few of the bytes.
const GROWTH: usize = 16;

pub struct Buffer {
    storage: Vec<u8>,
    /// Where the aligned contents begin in `storage`.
    start: usize,
    /// The length that it was told it would reach.
    expected: usize,
    reservation: Reservation,
    purpose: &'static str,
    /// Where the storage goes to be used again.
    home: Option<Arc<Memory>>,
}

impl Buffer {
    /// Room for `capacity` bytes. It is charged as it fills, and in full once it has grown.
    pub fn with_capacity(capacity: usize, purpose: &'static str, work: &Work) -> Self {
        let (storage, start) = aligned_storage(capacity);
        let reservation = work.reserve(0, purpose);
        Self { storage, start, expected: 0, reservation, purpose, home: None }
    }

    /// For `length` bytes that are yet to come. It refuses at once a length that can never fit.
    ///
    /// Their room is allocated only as it is charged, since even unfilled room is resident if the
    /// allocator has used those pages before.
    pub fn expecting(length: usize, purpose: &'static str, work: &Work) -> Result<Self> {
        if length > work.memory_limit() {
            work.reserve(0, purpose).grow_to(length, purpose)?;
        }
        let mut buffer = Self::with_capacity(length.min(FIRST_ROOM), purpose, work);
        buffer.expected = length;
        Ok(buffer)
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
        Self { storage, start, expected: length, reservation, purpose, home }
    }

    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        let length = self.len() + bytes.len();
        if self.start + length > self.storage.capacity() {
            let mut capacity = if length <= self.expected { self.expected } else { 2 * length };
            while capacity / GROWTH >= length {
                capacity /= GROWTH;
            }
            self.reservation.grow_to(capacity, self.purpose)?;
            let (mut storage, start) = aligned_storage(capacity);
            storage.extend_from_slice(self);
            let outgrown = self.storage.capacity();
            (self.storage, self.start) = (storage, start);
            self.reservation.note_freed(outgrown);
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
    use crate::service::memory::tests::{budget, request};

    #[test]
    fn an_announced_body_is_charged_in_steps_as_it_comes() {
        let (memory, length) = (budget(1 << 20), 1 << 20);
        let mut body = Buffer::expecting(length, "a test", &request(&memory)).unwrap();
        body.push(&[1; 1000]).unwrap();
        assert_eq!(memory.usage().used, 1000);
        body.push(&[2; FIRST_ROOM]).unwrap();
        assert_eq!(memory.usage().used, length / GROWTH);
        body.push(&vec![2; length / GROWTH]).unwrap();
        assert_eq!(memory.usage().used, length);
        body.push(&vec![3; length - body.len()]).unwrap();
        assert_eq!((body[999], body[1000], body[length - 1]), (1, 2, 3));
        drop(body);
        assert_eq!(memory.usage().used, 0);
    }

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
