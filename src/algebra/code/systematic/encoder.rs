//! The encoder of a systematic form.

use std::sync::Arc;

use super::form::{End, Form};
use crate::algebra::Cx;
use crate::algebra::code::encoder::{Encoder, EncodingMethod};
use crate::algebra::code::monomial::MonomialEncoder;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::trimmed;

/// A group of words with this many symbols stays in the second-level cache.
const GROUP_SYMBOLS: usize = 1 << 16;

pub struct Systematic<S> {
    form: Form<S>,
    method: EncodingMethod,
}

impl<S: Symbol> Systematic<S> {
    /// The code that the rows span. They may be dependent: the dimension is `information_set`'s length.
    pub fn from_generator(cx: Cx<S>, rows: Matrix<S>) -> Self {
        Self::from_form(Form::from_generator(cx, rows, End::First))
    }

    /// `form` must be of [`End::First`].
    pub fn from_form(form: Form<S>) -> Self {
        Self { form, method: EncodingMethod::Matrix }
    }

    pub fn from_monomials(cx: Cx<S>, monomials: &Arc<MonomialEncoder<S>>) -> Self {
        match Form::from_fibres(cx, monomials, End::First) {
            Some(form) => Self { form, method: monomials.method() },
            None => {
                let (k, n) = (monomials.monomials().len(), monomials.code.n());
                Self::from_form(Form::from_encoder(cx, &**monomials, [k, n], End::First))
            }
        }
    }

    pub fn information_set(&self) -> &[u32] {
        self.form.information()
    }

    /// How many words to take at once.
    fn group(&self) -> usize {
        let n = self.form.n();
        (GROUP_SYMBOLS / n).next_power_of_two().max(((4 << 20) / n).clamp(1, 64))
    }
}

impl<S: Symbol> Encoder<S> for Systematic<S> {
    fn encode(&self, cx: Cx<S>, messages: &[S], codewords: &mut [S]) {
        let (k, n, group) = (self.information_set().len(), self.form.n(), self.group());
        let _room = cx.reserve::<S>(codewords.len().min(group * n), "a batch of words");
        for (messages, codewords) in messages.chunks(group * k).zip(codewords.chunks_mut(group * n))
        {
            self.form.merge(messages, &self.form.parities(cx, messages), codewords);
        }
    }

    fn unencode(&self, cx: Cx<S>, words: &[S], messages: &mut [S], valid: &mut [bool]) {
        let (k, n, group) = (self.information_set().len(), self.form.n(), self.group());
        let _room = cx.reserve::<S>(2 * words.len().min(group * n), "a batch of words");
        let groups = words.chunks(group * n).zip(messages.chunks_mut(group * k));
        for ((words, messages), valid) in groups.zip(valid.chunks_mut(group)) {
            let (syndromes, redundancy) = (self.form.syndromes(cx, words, messages), n - k);
            for (i, valid) in valid.iter_mut().enumerate() {
                *valid = trimmed(&syndromes[i * redundancy..][..redundancy]).is_empty();
            }
        }
    }

    fn method(&self) -> EncodingMethod {
        self.method
    }

    fn parts(&self) -> Vec<(&'static str, usize)> {
        vec![("systematic_form", self.form.bytes())]
    }

    fn information_set(&self) -> Option<&[u32]> {
        Some(self.form.information())
    }

    fn generator_matrix(&self, cx: Cx<S>, _: [usize; 2]) -> Matrix<S> {
        self.form.generator_matrix(cx)
    }
}
