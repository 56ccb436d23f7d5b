//! Forney's generalised minimum distance decoding: decode with more and more of the least reliable
//! positions erased.
//!
//! The words of a run take each number of erasures together. One whose best candidate is within the
//! radius that they leave could only give that again, and is left out.

use super::search::Search;
use crate::algebra::Result;
use crate::algebra::decode::received::distance_outside;
use crate::algebra::decode::{Candidate, MaskedDecoder, OwnErasures, Proposals};
use crate::algebra::field::Symbol;

/// The numbers of erasures to try after 0. Each of the others has the radius of the next, which
/// therefore finds all that it would.
pub(super) fn erasure_counts(distance: usize) -> impl ExactSizeIterator<Item = usize> {
    (1 + distance % 2..distance).step_by(2)
}

pub(super) fn extend<S: Symbol>(search: &mut Search<S>, hard: &MaskedDecoder<S>) -> Result<()> {
    let (cx, parameters, mut open) = (search.cx, &search.code.parameters, search.open_words());
    let (n, distance) = (parameters.n, parameters.distance_bound);
    let _room = cx.reserve::<S>(3 * open.len() * (n + 1), "the test words");
    for count in erasure_counts(distance) {
        if open.is_empty() {
            break;
        }
        let mut erasures = OwnErasures::with_capacity(open.len(), open.len() * count, cx.work);
        let (mut words, mut owners) = (Vec::new(), Vec::new());
        for &word in &open {
            cx.check();
            let doubts = search.doubts(word)[..count].iter();
            let mut erased: Vec<usize> = doubts.map(|doubt| doubt.position as usize).collect();
            let errors = |best: Candidate<S>| {
                distance_outside(&erased, best.codeword, search.decisions(word))
            };
            if search.best(word).is_some_and(|best| 2 * errors(best) + count < distance) {
                continue;
            }
            erased.sort_unstable();
            words.extend_from_slice(search.decisions(word));
            erased.iter().for_each(|&at| words[owners.len() * n + at] = S::ZERO);
            erasures.push(&erased);
            owners.push(word);
        }
        // Each is 1 and then a codeword, or else zeros.
        let mut answers = vec![S::ZERO; owners.len() * (n + 1)];
        hard.decode_closest(&words, &erasures, &mut answers, cx.work, &|_, found, answer| {
            if let Some(found) = found {
                answer[0] = S::ONE;
                answer[1..].copy_from_slice(found.codeword);
            }
        })?;
        let mut proposals = Proposals::default();
        for (answer, &word) in answers.chunks_exact(n + 1).zip(&owners) {
            if answer[0] == S::ONE {
                proposals.push(word, &answer[1..]);
            }
        }
        if !proposals.owners.is_empty() {
            search.consider(proposals);
            open.retain(|&word| !search.is_settled(word));
        }
    }
    Ok(())
}
