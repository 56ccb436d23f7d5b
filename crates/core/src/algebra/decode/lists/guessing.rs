//! List recovery where few lists have several symbols: try each choice from the shortest of those,
//! erase the rest, and decode the words that this leaves. One of them is within the radius of any
//! codeword that the lists are.

use crate::algebra::code::Code;
use crate::algebra::decode::{Decoder, DecoderOptions, Plan, Proposals, Received, plan};
use crate::algebra::field::Symbol;
use crate::algebra::{Arrange, Cx, Result};

const MOST_WORDS: usize = 1 << 20;
/// The symbols that go to the decoder at once.
const BATCH_SYMBOLS: usize = 1 << 16;

pub(super) struct Guessing {
    options: DecoderOptions,
    erasures: Vec<usize>,
    words: usize,
}

impl Guessing {
    /// The quickest number of lists to guess, and its plan for all the words.
    pub fn quickest<S: Symbol>(
        cx: Cx<S>,
        code: &Code<S>,
        lists: &[Vec<u32>],
        radius: usize,
    ) -> Option<(Self, Plan)> {
        let options = DecoderOptions { radius: Some(radius), ..DecoderOptions::default() };
        let mut erasures: Vec<usize> =
            (0..lists.len()).filter(|&at| lists[at].len() != 1).collect();
        // The empty lists come first, and the shortest of the others last.
        erasures.arrange_by_key(|&at| 0usize.wrapping_sub(lists[at].len()));
        let (mut best, mut words) = (None::<(Self, Plan)>, 1usize);
        while words <= MOST_WORDS {
            if lists.len() - erasures.len() >= code.divisor_degree() + radius
                && let Ok(each) = plan(code, &options, &erasures, cx.work)
            {
                let plan = Plan { seconds: each.seconds * words as f64, ..each };
                if best.as_ref().is_none_or(|(_, best)| plan.seconds < best.seconds) {
                    let (options, erasures) = (options.clone(), erasures.clone());
                    best = Some((Self { options, erasures, words }, plan));
                }
            }
            let Some(at) = erasures.pop().filter(|&at| !lists[at].is_empty()) else { break };
            words = words.saturating_mul(lists[at].len());
        }
        best
    }

    pub fn propose<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &Code<S>,
        lists: &[Vec<u32>],
    ) -> Result<Proposals<S>> {
        let (decoder, mut proposals) = (Decoder::new(code, &self.options), Proposals::default());
        let mut choices: Vec<&[u32]> = lists.iter().map(Vec::as_slice).collect();
        self.erasures.iter().for_each(|&at| choices[at] = &[0]);
        let batch = BATCH_SYMBOLS.div_ceil(lists.len());
        for first in (0..self.words).step_by(batch) {
            cx.check();
            let mut words = Vec::new();
            for mut number in first..self.words.min(first + batch) {
                for list in &choices {
                    words.push(S::new(list[number % list.len()]));
                    number /= list.len();
                }
            }
            let decoded = decoder.decode(Received::hard(&words, &self.erasures), cx.work)?;
            for word in 0..decoded.count() {
                decoded.candidates(word).for_each(|found| proposals.push(0, found.codeword));
            }
            drop(cx.reserve::<S>(2 * proposals.codewords.len(), "the candidates"));
        }
        Ok(proposals)
    }
}
