//! Systematic encoding of any evaluation code, as erasure decoding with a fixed pattern: interpolate,
//! reduce by the basis that vanishes on the information set, and evaluate. The least function with
//! the message's values is the one in L(G).

use std::sync::Arc;

use super::costs::Costs;
use super::form::{End, ParityMap, Rows, complement};
use crate::algebra::code::encoder::EncodingMethod;
use crate::algebra::code::evaluation::EvaluationCode;
use crate::algebra::code::lanes::in_lanes;
use crate::algebra::curve::Vanishing;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Lazy};

/// Fewer words than this go one at a time, each with its own coordinates in the lanes.
const FEWEST_LANES: usize = 16;

/// The words of the least functions that agree with `words` where `vanishing` vanishes. There is a
/// row for each position, and what the others hold makes no difference.
pub fn least_extension<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    vanishing: &Vanishing<S>,
    words: &mut [S],
) -> Vec<S> {
    let (ring, lanes) = (code.ring(), words.len() / code.n());
    if let Some(inverses) = code.inverse_multipliers() {
        cx.scale_rows(words, inverses);
    }
    let mut functions = ring.interpolate_lanes(cx, words, lanes, 1);
    vanishing.reduce_lanes(cx, &mut functions, lanes);
    let mut words = ring.evaluate_lanes(cx, &functions, lanes, 1);
    if let Some(multipliers) = code.multipliers() {
        cx.scale_rows(&mut words, multipliers);
    }
    words
}

/// Rough nanoseconds to set up [`least_extension`] from the places of `code`, and for each word.
pub fn extension_costs<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> [f64; 2] {
    let costs = Costs::of_interpolation(cx, code, End::First);
    [costs.set_up, costs.word]
}

pub(super) struct Interpolation<S> {
    code: Arc<EvaluationCode<S>>,
    /// Those of the message, and of the parities.
    positions: [Vec<u32>; 2],
    /// The symbols of one function: μ for each value of x.
    function_len: usize,
    vanishing: Lazy<Vanishing<S>>,
}

impl<S: Symbol> Interpolation<S> {
    pub fn new(code: Arc<EvaluationCode<S>>, information: Vec<u32>, fibres: usize) -> Self {
        let parities = complement(&information, code.n());
        Self {
            function_len: fibres * code.ring().rank(),
            code,
            positions: [information, parities],
            vanishing: Lazy::default(),
        }
    }

    fn vanishing(&self, cx: Cx<S>) -> &Vanishing<S> {
        self.vanishing.get_or_build(cx, |cx| {
            let _room =
                cx.reserve::<usize>(4 * self.positions[0].len(), "the code's systematic form");
            let kept: Vec<usize> = self.positions[0].iter().map(|&i| i as usize).collect();
            Vanishing::new(cx, self.code.punctured(&kept).ring(), 1)
        })
    }

    /// The parities of words that go side by side. `words` is scratch, with a row for each position.
    fn side_by_side(&self, cx: Cx<S>, messages: &[S], parities: &mut [S], words: &mut [S]) {
        let lanes = words.len() / self.code.n();
        let _room = cx.reserve::<S>(2 * self.function_len * lanes, "a batch of words");
        cx.interleave(words, &self.positions[0], messages);
        let words = least_extension(cx, &self.code, self.vanishing(cx), words);
        cx.deinterleave(&words, &self.positions[1], parities);
    }
}

impl<S: Symbol> ParityMap<S> for Interpolation<S> {
    fn parities(&self, cx: Cx<S>, messages: &[S]) -> Vec<S> {
        let [k, redundancy] = self.positions.each_ref().map(Vec::len);
        let mut parities = vec![S::ZERO; messages.len() / k * redundancy];
        if parities.is_empty() {
            return parities;
        }
        in_lanes(cx, messages.len() / k, self.function_len, |first, lanes, scratch| {
            let together = if lanes < FEWEST_LANES { 1 } else { lanes };
            for word in (first..first + lanes).step_by(together) {
                self.side_by_side(
                    cx,
                    &messages[word * k..][..together * k],
                    &mut parities[word * redundancy..][..together * redundancy],
                    &mut scratch[..together * self.code.n()],
                );
            }
        });
        parities
    }

    fn parity_rows(&self, cx: Cx<S>, _: [usize; 2], rows: Rows<S>) {
        let Rows { lanes, scratch: words, load, emit } = rows;
        let _room = cx.reserve::<S>(3 * self.function_len * lanes, "a batch of words");
        for (index, &position) in self.positions[0].iter().enumerate() {
            load(index, &mut words[position as usize * lanes..][..lanes]);
        }
        let words = least_extension(cx, &self.code, self.vanishing(cx), words);
        for (index, &position) in self.positions[1].iter().enumerate() {
            emit(index, &words[position as usize * lanes..][..lanes]);
        }
    }

    fn cost(&self, cx: Cx<S>, _: [usize; 2]) -> f64 {
        extension_costs(cx, &self.code)[1]
    }

    fn method(&self) -> EncodingMethod {
        match self.code.ring().rank() {
            1 => EncodingMethod::Univariate,
            _ => EncodingMethod::Bivariate,
        }
    }

    fn bytes(&self) -> usize {
        4 * self.code.n() + self.vanishing.get().map_or(0, Vanishing::bytes)
    }
}
