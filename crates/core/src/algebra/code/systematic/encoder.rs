//! The encoder of a systematic form.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::form::{End, Form};
use crate::algebra::code::encoder::{Encoder, EncodingMethod};
use crate::algebra::code::monomial::MonomialEncoder;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::trimmed;
use crate::algebra::{Cx, Lazy, share_of_budget};

/// A group of words with this many symbols stays in the second-level cache.
const GROUP_SYMBOLS: usize = 1 << 16;

pub struct Systematic<S> {
    form: Arc<Form<S>>,
    method: EncodingMethod,
    /// The words so far, and the table that enough of them earn.
    words: AtomicUsize,
    tabulated: Lazy<Box<Self>>,
}

impl<S: Symbol> Systematic<S> {
    /// `form` must be of [`End::First`].
    pub fn from_form(form: impl Into<Arc<Form<S>>>) -> Self {
        let (form, (words, tabulated)) = (form.into(), Default::default());
        Self { method: form.method(), form, words, tabulated }
    }

    pub fn from_monomials(cx: Cx<S>, monomials: &Arc<MonomialEncoder<S>>) -> Self {
        let form = Form::of_monomials(cx, monomials, End::First);
        match monomials.code.ring().rank() {
            // A table then holds the values of Lagrange polynomials, so it is the same method.
            1 => {
                let encoder = Self::from_form(form.with_syndromes(cx, monomials));
                Self { method: monomials.method(), ..encoder }
            }
            _ => Self::from_form(form),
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
        if self.form.encode_in_one_pass(cx, messages, codewords) {
            return;
        }
        let (k, n, group) = (self.information_set().len(), self.form.n(), self.group());
        let _room = cx.reserve::<S>(codewords.len().min(group * n), "a batch of words");
        for (messages, codewords) in messages.chunks(group * k).zip(codewords.chunks_mut(group * n))
        {
            self.form.merge(messages, &self.form.parities(cx, messages), codewords);
        }
    }

    fn unencode(&self, cx: Cx<S>, words: &[S], messages: &mut [S], valid: &mut [bool]) {
        if let Some(quicker) = self.quicker(cx, valid.len()) {
            return quicker.unencode(cx, words, messages, valid);
        }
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

    fn quicker(&self, cx: Cx<S>, words: usize) -> Option<&dyn Encoder<S>> {
        let enough = self.form.words_to_repay_table()?;
        if self.tabulated.get().is_none() {
            let (k, n) = (self.information_set().len(), self.form.n());
            let fits = k * (n - k) * size_of::<S>() <= share_of_budget(cx.work);
            if !fits || self.words.fetch_add(words, Ordering::Relaxed) + words <= enough {
                return None;
            }
            // If a deadline stops the build, the next words must not meet the same end.
            self.words.store(0, Ordering::Relaxed);
        }
        let tabulate = |cx: Cx<S>| Box::new(Self::from_form(self.form.tabulated(cx)));
        Some(&**self.tabulated.get_or_build(cx, tabulate))
    }

    fn parts(&self) -> Vec<(&'static str, usize)> {
        let table = self.tabulated.get().map_or(0, |encoder| encoder.form.bytes());
        vec![("systematic_form", self.form.bytes() + table)]
    }

    fn information_set(&self) -> Option<&[u32]> {
        Some(self.form.information())
    }

    fn form(&self) -> Option<&Form<S>> {
        Some(&self.form)
    }

    fn generator_matrix(&self, cx: Cx<S>, _: [usize; 2]) -> Matrix<S> {
        self.form.generator_matrix(cx)
    }
}
