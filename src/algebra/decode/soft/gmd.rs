//! Forney's generalised minimum distance decoding: decode with more and more of the least reliable
//! positions erased.

use super::search::Search;
use crate::algebra::Result;
use crate::algebra::decode::received::distance_outside;
use crate::algebra::decode::{Decoder, DecoderOptions, Received};
use crate::algebra::field::Symbol;

/// The numbers of erasures to try after 0. Each of the others has the radius of the next, which
/// therefore finds all that it would.
pub(super) fn erasure_counts(distance: usize) -> impl ExactSizeIterator<Item = usize> {
    (1 + distance % 2..distance).step_by(2)
}

pub(super) fn extend<S: Symbol>(search: &mut Search<S>) -> Result<()> {
    // A decoder keeps what it has prepared for one pattern, so threads cannot share it.
    let hard = Decoder::new(search.code, &DecoderOptions::default());
    let distance = search.code.parameters.distance_bound;
    for word in search.open_words() {
        let decisions = search.decisions(word).to_vec();
        let doubts: Vec<usize> =
            search.doubts(word).iter().map(|it| it.position as usize).collect();
        for count in erasure_counts(distance) {
            search.cx.check();
            let (erasures, radius) = (&doubts[..count], (distance - 1 - count) / 2);
            let is_known = search.best(word).is_some_and(|best| {
                distance_outside(erasures, best.codeword, &decisions) <= radius
            });
            if is_known {
                continue;
            }
            search.try_words(&hard, Received::hard(&decisions, erasures), &[word as u32])?;
            if search.is_settled(word) {
                break;
            }
        }
    }
    Ok(())
}
