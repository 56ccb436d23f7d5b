//! Chase's second algorithm ("A Class of Algorithms for Decoding Block Codes with Channel
//! Measurement Information"): decode each choice between the two likeliest symbols at the η least
//! reliable positions.
//!
//! The test words of many received words go to the hard decoder together, to fill its lanes. One
//! that is within the radius of the best candidate could only give that again, and is left out.

use super::search::Search;
use crate::algebra::Result;
use crate::algebra::decode::{Decoder, Received};
use crate::algebra::field::Symbol;

/// The test words of a batch stay in the second-level cache.
const BATCH_BYTES: usize = 128 << 10;
/// Each round takes this many more positions, and then the words that are settled drop out.
const ROUND_POSITIONS: usize = 2;

pub(super) fn batch_bytes<S>(n: usize) -> usize {
    BATCH_BYTES.max(n * size_of::<S>())
}

pub(super) fn extend<S: Symbol>(
    search: &mut Search<S>,
    hard: &Decoder<S>,
    test_positions: usize,
) -> Result<()> {
    let (cx, n) = (search.cx, search.code.parameters.n);
    let most = batch_bytes::<S>(n) / size_of::<S>() / n;
    let _room = cx.reserve::<S>(most * n, "the test words");
    let (mut words, mut owners, mut open) = (Vec::new(), Vec::new(), search.open_words());
    for done in (0..test_positions).step_by(ROUND_POSITIONS) {
        let taken = test_positions.min(done + ROUND_POSITIONS);
        for &word in &open {
            let choices = Choices::new(search, word, taken);
            for choice in 1 << done..1 << taken {
                cx.check();
                if choices.is_known(choice) {
                    continue;
                }
                words.extend_from_slice(search.decisions(word));
                choices.apply(choice, &mut words[owners.len() * n..]);
                owners.push(word as u32);
                if owners.len() == most {
                    try_all(search, hard, &mut words, &mut owners)?;
                }
            }
        }
        try_all(search, hard, &mut words, &mut owners)?;
        open.retain(|&word| !search.is_settled(word));
    }
    Ok(())
}

fn try_all<S: Symbol>(
    search: &mut Search<S>,
    hard: &Decoder<S>,
    words: &mut Vec<S>,
    owners: &mut Vec<u32>,
) -> Result<()> {
    if !owners.is_empty() {
        let mut proposals = hard.propose(Received::hard(words, &[]), search.cx.work)?;
        proposals.owners.iter_mut().for_each(|owner| *owner = owners[*owner as usize]);
        search.consider(proposals);
    }
    words.clear();
    owners.clear();
    Ok(())
}

/// One word's test words. Bit i of a choice takes the second symbol at the i-th position.
struct Choices<S> {
    seconds: Vec<(usize, S)>,
    /// The bits that lead towards the best candidate, and those that lead away from it.
    towards: u64,
    away: u64,
    /// How much nearer than the hard decisions a word must come to be within the radius of it.
    excess: i64,
}

impl<S: Symbol> Choices<S> {
    fn new(search: &Search<S>, word: usize, count: usize) -> Self {
        let (likelihoods, decisions) = (search.likelihoods(word), search.decisions(word));
        let second = |at: usize| (at, S::new(likelihoods.runner_up(at, decisions[at].get())));
        let positions = search.doubts(word)[..count].iter().map(|doubt| doubt.position as usize);
        let seconds: Vec<(usize, S)> = positions.map(second).collect();
        let (mut towards, mut away, mut excess) = (0, 0, i64::MAX);
        if let Some(best) = search.best(word) {
            excess = best.distance as i64 - search.code.parameters.unique_radius() as i64;
            for (i, &(at, second)) in seconds.iter().enumerate() {
                towards |= u64::from(best.codeword[at] == second) << i;
                away |= u64::from(best.codeword[at] == decisions[at]) << i;
            }
        }
        Self { seconds, towards, away, excess }
    }

    fn is_known(&self, choice: u64) -> bool {
        let [towards, away] = [self.towards, self.away].map(|bits| (bits & choice).count_ones());
        i64::from(towards) - i64::from(away) >= self.excess
    }

    fn apply(&self, choice: u64, word: &mut [S]) {
        for (i, &(at, second)) in self.seconds.iter().enumerate() {
            if choice >> i & 1 == 1 {
                word[at] = second;
            }
        }
    }
}
