//! The erasures of a body: ranges of positions in every word, and a mask after each frame.

use std::ops::RangeInclusive;

use super::decode::positions;
use super::framing::Format;
use crate::algebra::code::{AnyCode, load_limb};
use crate::algebra::decode::OwnErasures;
use crate::algebra::{Result, Work};

/// The positions in these ranges, which the decoder then checks. A list that must fail that check
/// is cut short after its fault.
pub(super) fn listed(code: &AnyCode, ranges: &[RangeInclusive<i64>]) -> Result<Vec<usize>> {
    let (n, mut list) = (code.parameters().n, Vec::new());
    for range in ranges {
        if *range.start() < 0 || *range.end() >= n as i64 {
            list.push(if *range.start() < 0 { *range.start() } else { *range.end() });
            break;
        }
        list.extend(range.clone().take(n + 1 - list.len()));
    }
    positions(code, &list)
}

/// Those of each word of whole frames: the `common` ones, and those in the frame's mask. A zero
/// that is not sent is known, whatever they say.
pub(super) fn of_each(
    format: &Format,
    frames: &[u8],
    common: &[usize],
    work: &Work,
) -> OwnErasures {
    let (depth, [marks, symbols, mask_len]) = (format.depth(), format.parts());
    let count = frames.len() / format.bytes() * depth;
    let masks = || frames.chunks_exact(format.bytes()).map(|frame| &frame[marks + symbols..]);
    let ones =
        |mask: &[u8]| mask.chunks(8).map(|it| load_limb(it).count_ones() as usize).sum::<usize>();
    let most = masks().map(ones).sum::<usize>() + count * common.len();
    let mut erasures = OwnErasures::with_capacity(count, most, work);
    if count == 0 {
        return erasures;
    }
    // A frame's erasures wait in a list for each word.
    let each_frame = most.min(format.symbols());
    let _room = work.reserve(mask_len + 16 * each_frame + 56 * depth, "a frame's erasures");
    let (mut in_all, mut lists) = (vec![0u64; mask_len.div_ceil(8)], vec![Vec::new(); depth]);
    for at in common.iter().flat_map(|position| position * depth..(position + 1) * depth) {
        in_all[at / 64] |= 1 << 63 >> (at % 64);
    }
    for mask in masks() {
        work.check();
        for (block, (bytes, in_all)) in mask.chunks(8).zip(&in_all).enumerate() {
            let mut bits = (load_limb(bytes) | in_all).reverse_bits();
            while bits != 0 {
                let at = 64 * block + bits.trailing_zeros() as usize;
                if (format.unsent..format.symbols()).contains(&at) {
                    let (position, word) =
                        if depth == 1 { (at, 0) } else { (at / depth, at % depth) };
                    lists[word].push(position);
                }
                bits &= bits - 1;
            }
        }
        for list in &mut lists {
            erasures.push(list);
            list.clear();
        }
    }
    erasures
}
