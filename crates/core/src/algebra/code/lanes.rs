//! Cuts a batch into groups of words that are worked on side by side, one to a lane.

use std::ops::Range;

use crate::algebra::Cx;
use crate::algebra::field::{Aligned, LINE_BYTES, Symbol, can_stream, fetch_soon};

/// A group this large stays in the second-level cache.
const CACHED_BYTES: usize = 128 << 10;
/// Long words take fewer lanes than a vector has, rather than more memory than this.
const LARGEST_BYTES: usize = 16 << 20;
const MOST_LANE_BYTES: usize = 512;
/// An output this large is written past the cache: the first where a register is a whole line, and
/// the second elsewhere. There the stores gain only once it would leave the third-level cache.
const STREAMED_BYTES: [usize; 2] = [1 << 20, 16 << 20];
/// A group of the fewest words that fill lanes of bytes costs about as much as four single words.
pub const PADDED_WORDS: Range<usize> = 5..16;

/// The words that go side by side, in a batch of `words` with `rows` rows each.
pub fn most_lanes<S: Symbol>(cx: Cx<S>, words: usize, rows: usize) -> usize {
    // Slow kernels are not held up by the cache, and long rows spread the cost of their constants.
    let vector = cx.vector_len() * size_of::<S>();
    let is_slow = cx.characteristic() > 2 || cx.symbol_cost() > 0.2;
    let least = if is_slow { MOST_LANE_BYTES.min(256 * size_of::<S>()) } else { vector };
    let cached = (CACHED_BYTES / rows / vector * vector).clamp(least, MOST_LANE_BYTES);
    let affordable = 1 << (LARGEST_BYTES / rows).max(size_of::<S>()).ilog2();
    (cached.min(affordable) / size_of::<S>()).min(words).max(1)
}

/// Calls `job(first word, lanes, scratch)` for each group. The scratch is `rows` rows of lanes, and
/// holds zeros or what the last call left. The last group may overlap the one before it.
pub fn in_lanes<S: Symbol>(
    cx: Cx<S>,
    words: usize,
    rows: usize,
    mut job: impl FnMut(usize, usize, &mut [S]),
) {
    let most = most_lanes(cx, words, rows);
    let _room = cx.reserve::<S>(rows * most, "a batch of words");
    let mut buffer = Aligned::zeros(rows * most);
    for first in (0..words).step_by(most) {
        cx.check();
        // Rows of whole vectors are the quickest, even with some words done twice.
        let (left, vector) = (words - first, cx.vector_len());
        let lanes = most.min(if 4 * left >= vector { left.next_multiple_of(vector) } else { left });
        job(first.min(words - lanes), lanes, &mut buffer[..rows * lanes]);
    }
}

/// Words that go side by side, from an input to an output.
pub struct Group<'a, S> {
    /// The number of the first.
    pub first: usize,
    pub input: &'a [S],
    pub output: &'a mut [S],
    /// Whether the output is best written past the cache.
    pub streaming: bool,
}

/// [`in_lanes`] with `job(group, scratch)`. While a group is worked on, the next one's input comes to
/// the cache, and so does its own output unless that is streamed.
pub fn through_lanes<S: Symbol>(
    cx: Cx<S>,
    [words, rows]: [usize; 2],
    input: &[S],
    output: &mut [S],
    mut job: impl FnMut(Group<S>, &mut [S]),
) {
    let [read, written] = [input.len(), output.len()].map(|len| len / words.max(1));
    let streamed = STREAMED_BYTES[usize::from(cx.vector_len() * size_of::<S>() < LINE_BYTES)];
    let streaming = size_of_val(output) >= streamed && can_stream(output, written);
    in_lanes(cx, words, rows, |first, lanes, data| {
        let (input, later) = input[first * read..].split_at(lanes * read);
        let output = &mut output[first * written..][..lanes * written];
        fetch_soon([if streaming { &[] } else { output }, &later[..later.len().min(input.len())]]);
        job(Group { first, input, output, streaming }, data);
    });
    fetch_soon::<S>([&[], &[]]);
}

/// Runs `job` on an input and an output of `words` words, both filled up to a whole group.
pub fn padded<S: Symbol>(
    cx: Cx<S>,
    words: usize,
    input: &[S],
    output: &mut [S],
    job: impl FnOnce(&[S], &mut [S]),
) {
    let lens = [input.len(), output.len()].map(|len| len / words * PADDED_WORDS.end);
    let _room = cx.reserve::<S>(lens[0] + lens[1], "a batch of words");
    let [mut whole_input, mut whole_output] = lens.map(|len| vec![S::ZERO; len]);
    whole_input[..input.len()].copy_from_slice(input);
    job(&whole_input, &mut whole_output);
    output.copy_from_slice(&whole_output[..output.len()]);
}

/// How many of `words` words, each `len` symbols of work, one task takes: all of them on one
/// thread, else whole groups of lanes, in enough tasks to balance the threads.
pub fn share<S: Symbol>(cx: Cx<S>, words: usize, len: usize) -> usize {
    match cx.work.threads() {
        1 => words.max(1),
        threads => {
            let even = words.div_ceil(2 * threads).max((1 << 16) / len).max(1);
            if even > LINE_BYTES / 2 { even.next_multiple_of(LINE_BYTES) } else { even }
        }
    }
}
