//! One pass over a file for its hash and its blocks' checksums, on all threads.

use std::io;
use std::ops::Range;

use blake3::hazmat::{self, ChainingValue, HasherExt, Mode};

use super::Task;
use super::medium::{PIECE_BYTES, Sink, Source, parts};

/// What one thread hashes at a time: a power of two, so a subtree of BLAKE3's.
const SPAN_BYTES: u64 = 2 << 20;
const SPANS_AT_ONCE: u64 = 128;

pub(super) struct Digest {
    pub hash: [u8; 32],
    /// The CRC-32 of each block.
    pub sums: Vec<u32>,
}

struct Span {
    hasher: blake3::Hasher,
    /// Of its part of each block that it meets.
    sums: Vec<(usize, crc32fast::Hasher)>,
}

/// Writes what it reads to `copy`, if there is one.
pub(super) fn digest(
    file: &dyn Source,
    block_bytes: u64,
    copy: Option<&dyn Sink>,
    task: Task,
) -> io::Result<Digest> {
    let _room = task.work.reserve(task.work.threads() * PIECE_BYTES, "the file's hash");
    let mut sums = vec![0; file.size().div_ceil(block_bytes) as usize];
    let (mut tree, mut lone_span) = (Tree::default(), blake3::hash(&[]));
    for batch in parts(0..file.size(), SPANS_AT_ONCE * SPAN_BYTES) {
        let read = |range| read_span(file, range, block_bytes, copy, task);
        for span in task.work.map(parts(batch, SPAN_BYTES), read) {
            let span = span?;
            for (block, part) in span.sums {
                let mut sum = crc32fast::Hasher::new_with_initial(sums[block]);
                sum.combine(&part);
                sums[block] = sum.finalize();
            }
            match file.size() {
                ..=SPAN_BYTES => lone_span = span.hasher.finalize(),
                _ => tree.push(span.hasher.finalize_non_root()),
            }
        }
    }
    Ok(Digest { hash: tree.root().unwrap_or(lone_span).into(), sums })
}

fn read_span(
    file: &dyn Source,
    range: Range<u64>,
    block_bytes: u64,
    copy: Option<&dyn Sink>,
    task: Task,
) -> io::Result<Span> {
    let mut span = Span { hasher: blake3::Hasher::new(), sums: Vec::new() };
    span.hasher.set_input_offset(range.start);
    let mut buffer = vec![0; PIECE_BYTES.min((range.end - range.start) as usize)];
    for piece in parts(range, PIECE_BYTES as u64) {
        let bytes = &mut buffer[..(piece.end - piece.start) as usize];
        file.read_at(piece.start, bytes)?;
        span.hasher.update(bytes);
        if let Some(copy) = copy {
            copy.write_at(piece.start, bytes)?;
        }
        for block in piece.start / block_bytes..piece.end.div_ceil(block_bytes) {
            let [from, to] = [block, block + 1].map(|at| {
                ((at * block_bytes).clamp(piece.start, piece.end) - piece.start) as usize
            });
            let mut sum = crc32fast::Hasher::new();
            sum.update(&bytes[from..to]);
            span.sums.push((block as usize, sum));
        }
        task.progress.advance(bytes.len() as u64);
    }
    Ok(span)
}

/// BLAKE3's tree above the spans. A merge waits for the next span, as the root's is different.
#[derive(Default)]
struct Tree {
    subtrees: Vec<ChainingValue>,
    spans: u64,
}

impl Tree {
    fn push(&mut self, span: ChainingValue) {
        self.merge_until(self.spans.count_ones() as usize);
        self.subtrees.push(span);
        self.spans += 1;
    }

    fn merge_until(&mut self, count: usize) {
        while self.subtrees.len() > count
            && let [.., left, right] = &mut self.subtrees[..]
        {
            *left = hazmat::merge_subtrees_non_root(left, right, Mode::Hash);
            self.subtrees.pop();
        }
    }

    /// None for fewer than two spans.
    fn root(mut self) -> Option<blake3::Hash> {
        self.merge_until(2);
        let [left, right] = self.subtrees.first_chunk()?;
        Some(hazmat::merge_subtrees_root(left, right, Mode::Hash))
    }
}
