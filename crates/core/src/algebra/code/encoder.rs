//! What every way of encoding offers.

use super::systematic::Form;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EncodingMethod {
    Bivariate,
    Reshaping,
    Univariate,
    Matrix,
}

/// A linear bijection between messages and codewords. Its callers check lengths and symbols, and
/// spread a batch over the threads. Outputs may hold anything beforehand.
pub trait Encoder<S: Symbol>: Send + Sync {
    fn encode(&self, cx: Cx<S>, messages: &[S], codewords: &mut [S]);

    /// Sets `valid` for each word to whether it is a codeword; only those get their message.
    /// Decoders rely on this check, so it must be complete.
    fn unencode(&self, cx: Cx<S>, words: &[S], messages: &mut [S], valid: &mut [bool]);

    fn method(&self) -> EncodingMethod;

    /// Another encoder with the same codewords, if by now that is the quicker for this many words.
    fn quicker(&self, _: Cx<S>, _words: usize) -> Option<&dyn Encoder<S>> {
        None
    }

    /// The name and the bytes of each part that is built. It must not wait.
    fn parts(&self) -> Vec<(&'static str, usize)>;

    /// Where the message stands in a codeword, if it does.
    fn information_set(&self) -> Option<&[u32]> {
        None
    }

    /// The way from there to the other positions.
    fn form(&self) -> Option<&Form<S>> {
        None
    }

    /// The codeword of each unit message, for messages of `k` symbols and words of `n`.
    fn generator_matrix(&self, cx: Cx<S>, [k, n]: [usize; 2]) -> Matrix<S> {
        Matrix::of_linear_map(cx, [k, n], |units, rows| self.encode(cx, units, rows))
    }
}
