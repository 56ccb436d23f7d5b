//! Encoding a one-point code by reshaping, which needs no grid among its points.

use std::sync::Arc;

use super::encoder::{Encoder, EncodingMethod};
use super::monomial::MonomialEncoder;
use crate::algebra::bivariate::{Points, ReshapingEvaluator};
use crate::algebra::curve::{FunctionRing, Staircase};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Result};

/// Reshaping costs many univariate evaluations, so it loses to a grid with fewer slots than this
/// for each point.
const SPARSE_GRID: usize = 8;

pub struct ReshapingEncoder<S> {
    monomials: Arc<MonomialEncoder<S>>,
    points: Arc<Points<S>>,
    evaluator: ReshapingEvaluator<S>,
    /// The powers of y and of x in a message.
    shape: [usize; 2],
}

/// Whether reshaping is worth weighing against the grid.
pub fn may_pay<S: Symbol>(cx: Cx<S>, monomials: &MonomialEncoder<S>) -> bool {
    if monomials.code.staircase(cx).is_some_and(Staircase::evaluates_sooner) {
        return false;
    }
    let grid = monomials.ring.grid(cx);
    grid.x_domain().points().len() * grid.height() >= SPARSE_GRID * monomials.code.n()
}

impl<S: Symbol> ReshapingEncoder<S> {
    /// It builds the reshapers when it first encodes.
    pub fn new(cx: Cx<S>, monomials: Arc<MonomialEncoder<S>>) -> Self {
        let ring = &monomials.ring;
        let points = Arc::new(Points::new(cx, ring.x_values().to_vec(), ring.y_values().to_vec()));
        let shape = monomials
            .monomials()
            .fold([1, 1], |[rows, len], (i, j)| [rows.max(j + 1), len.max(i + 1)]);
        Self {
            evaluator: ReshapingEvaluator::new(points.clone(), shape[0]),
            monomials,
            points,
            shape,
        }
    }

    /// Rough seconds to build what is missing, and to encode one word.
    fn seconds(&self, cx: Cx<S>) -> [f64; 2] {
        self.evaluator.seconds(cx, self.shape[0], self.shape[1])
    }

    /// Whether it encodes this many words sooner than the grid, counting what it has yet to build.
    pub fn beats_grid(&self, cx: Cx<S>, count: usize) -> bool {
        let ([building, word], grid) =
            (self.seconds(cx), 1e-9 * self.monomials.ring.grid(cx).cost(cx));
        building + count as f64 * word < count as f64 * grid
    }

    pub fn check_time(&self, cx: Cx<S>, count: usize) -> Result<()> {
        let [building, word] = self.seconds(cx);
        let seconds = building + count as f64 * word / cx.work.threads().min(count).max(1) as f64;
        cx.work.check_time(seconds, "encoding by reshaping", "leave `method` out")
    }
}

impl<S: Symbol> Encoder<S> for ReshapingEncoder<S> {
    fn encode(&self, cx: Cx<S>, messages: &[S], codewords: &mut [S]) {
        let messages = messages.chunks_exact(self.monomials.monomials().len());
        for (message, codeword) in messages.zip(codewords.chunks_exact_mut(self.points.n())) {
            cx.check();
            codeword
                .copy_from_slice(&self.evaluator.evaluate(cx, self.monomials.function_of(message)));
        }
    }

    fn unencode(&self, cx: Cx<S>, words: &[S], messages: &mut [S], valid: &mut [bool]) {
        self.monomials.unencode(cx, words, messages, valid);
    }

    fn method(&self) -> EncodingMethod {
        EncodingMethod::Reshaping
    }

    fn parts(&self) -> Vec<(&'static str, usize)> {
        vec![("reshapers", self.points.bytes() + self.evaluator.bytes())]
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{assorted_codes, build, hermitian};
    use super::super::{CodeSpec, Encoding};
    use super::*;
    use crate::algebra::testing::rng;
    use crate::algebra::{ErrorKind, Work};

    #[test]
    fn it_gives_the_codewords_of_the_grid() {
        let (work, rng) = (Work::unlimited(), &mut rng(5));
        let codes: Vec<_> = assorted_codes()
            .into_iter()
            .filter(|code| code.encoder.method() == EncodingMethod::Bivariate)
            .collect();
        assert!(codes.len() > 3);
        for code in codes {
            let messages = code.field.random_vector(2 * code.parameters.k, rng);
            let [by_grid, by_reshaping] = [EncodingMethod::Bivariate, EncodingMethod::Reshaping]
                .map(|method| {
                    let mut codewords = vec![0; 2 * code.parameters.n];
                    assert_eq!(
                        code.encode(&messages, &mut codewords, Some(method), &work).unwrap(),
                        method
                    );
                    codewords
                });
            assert_eq!(by_grid, by_reshaping, "{:?}", code.spec);
            assert!(code.context_parts().iter().any(|&(name, _)| name == "reshapers"));
        }
    }

    #[test]
    fn it_is_refused_where_messages_are_not_coefficients() {
        let mut spec = hermitian(2, 4, None);
        if let CodeSpec::Hermitian { code, .. } = &mut spec {
            code.encoding = Encoding::Systematic;
        }
        let encoded = build::<u8>(&spec).encode(
            &[1; 4],
            &mut [0; 8],
            Some(EncodingMethod::Reshaping),
            &Work::unlimited(),
        );
        assert_eq!(encoded.unwrap_err().kind, ErrorKind::UnsupportedOption);
    }
}
