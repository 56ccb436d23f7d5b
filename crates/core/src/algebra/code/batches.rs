//! Encoding and unencoding a batch, by the method asked for and on every thread. The symbols must
//! lie in the alphabet.

use super::context::{Code, Construction};
use super::encoder::{Encoder, EncodingMethod};
use super::lanes;
use super::parameters::Parameters;
use super::reshaping::{self, ReshapingEncoder};
use super::systematic::Form;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result, Work};

impl<S: Symbol> Code<S> {
    /// Whether symbols of the field lie in the code's alphabet too.
    pub fn is_in_alphabet(&self, symbols: &[S]) -> bool {
        !self.construction.is_subfield_subcode()
            || symbols.iter().fold(S::ZERO, |most, &symbol| most.max(symbol)).to_u64()
                < self.parameters.alphabet
    }

    /// The way from an information set to the other positions: the encoder's, if it is systematic.
    pub fn shard_form(&self, cx: Cx<S>) -> &Form<S> {
        self.encoder.form().unwrap_or_else(|| self.reduced_checks(cx))
    }

    /// The encoder that a user's choice of method stands for, in a batch of `count` words.
    fn encoder_for(
        &self,
        cx: Cx<S>,
        method: Option<EncodingMethod>,
        count: usize,
    ) -> Result<&dyn Encoder<S>> {
        if let Construction::MonomialEvaluation { monomials, reshaping } = &self.construction
            && self.encoder.method() == EncodingMethod::Bivariate
            && self.encoder.information_set().is_none()
            && method.map_or_else(
                || reshaping::may_pay(cx, monomials),
                |method| method == EncodingMethod::Reshaping,
            )
        {
            let encoder =
                reshaping.get_or_build(cx, |cx| ReshapingEncoder::new(cx, monomials.clone()));
            if method.is_some() || encoder.beats_grid(cx, count) {
                encoder.check_time(cx, count)?;
                return Ok(encoder);
            }
        }
        match method {
            None => Ok(self.encoder.quicker(cx, count).unwrap_or(&*self.encoder)),
            Some(method) if method == self.encoder.method() => Ok(&*self.encoder),
            Some(_) => Err(Error::unsupported(
                "/method",
                "this method needs a one-point code on a curve, with evaluation encoding; leave `method` out",
            )),
        }
    }

    /// `codewords` must have room for exactly the batch. Returns the method that ran.
    pub fn encode(
        &self,
        messages: &[S],
        codewords: &mut [S],
        method: Option<EncodingMethod>,
        work: &Work,
    ) -> Result<EncodingMethod> {
        let (cx, Parameters { n, k, .. }) = (self.cx(work), self.parameters.clone());

        assert_eq!(messages.len() / k * n, codewords.len());
        let (encoder, share) = (
            self.encoder_for(cx, method, messages.len() / k)?,
            lanes::share(cx, messages.len() / k, n),
        );
        let shares = messages.chunks(share * k).zip(codewords.chunks_mut(share * n));
        work.map(shares, |(messages, codewords)| encoder.encode(cx, messages, codewords));
        Ok(encoder.method())
    }

    /// Tells for each word whether it is a codeword; only those get their message.
    pub fn unencode(&self, words: &[S], messages: &mut [S], work: &Work) -> Result<Vec<bool>> {
        let (cx, Parameters { n, k, .. }) = (self.cx(work), self.parameters.clone());

        assert_eq!(words.len() / n * k, messages.len());
        let _room = cx.reserve::<bool>(words.len() / n, "a batch of words");
        let (mut valid, share) =
            (vec![false; words.len() / n], lanes::share(cx, words.len() / n, n));
        let shares = words
            .chunks(share * n)
            .zip(messages.chunks_mut(share * k))
            .zip(valid.chunks_mut(share));
        work.map(shares, |((words, messages), valid)| {
            self.encoder.unencode(cx, words, messages, valid)
        });
        Ok(valid)
    }
}
