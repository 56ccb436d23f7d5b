//! Codes: their families, parameters and encoders. A batch is whole words end to end.

mod ag;
mod any;
mod checks;
mod construction;
mod evaluation;
mod grs;
pub mod inputs;
pub mod lanes;
mod monomial;
mod one_point;
mod power_sums;
mod reed_solomon;
mod reshaping;
mod roots;
mod spec;
mod subfield;
pub mod systematic;
#[cfg(test)]
pub mod tests;

use std::sync::Arc;

pub use ag::PoleAmongPositions;
pub use any::AnyCode;
pub use checks::Checks;
pub use construction::Construction;
pub use evaluation::EvaluationCode;
pub use grs::grs_encoder;
pub use monomial::MonomialEncoder;
pub use power_sums::PowerSums;
use reshaping::ReshapingEncoder;
pub use roots::Root;
pub use spec::*;
use systematic::Systematic;

use super::curve::Function;
use super::field::{Field, Symbol};
use super::matrix::Matrix;
use super::poly::Poly;
use super::{Cx, Error, ErrorKind, Result, Work};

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

    /// The name and the bytes of each part that is built. It must not wait.
    fn parts(&self) -> Vec<(&'static str, usize)>;

    /// Where the message stands in a codeword, if it does.
    fn information_set(&self) -> Option<&[u32]> {
        None
    }

    /// The codeword of each unit message, for messages of `k` symbols and words of `n`.
    fn generator_matrix(&self, cx: Cx<S>, [k, n]: [usize; 2]) -> Matrix<S> {
        Matrix::of_linear_map(cx, [k, n], |units, rows| self.encode(cx, units, rows))
    }
}

/// See the API's description of a code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameters {
    pub n: usize,
    pub k: usize,
    /// Less than the field's order for a subfield subcode, whose symbols still use the field's storage.
    pub alphabet: u64,
    pub m: Option<usize>,
    pub genus: Option<usize>,
    pub designed_distance: usize,
    pub distance_bound: usize,
    pub list_radius: usize,
}

impl Parameters {
    /// Those of the whole of `code`, with no `m`.
    pub fn of<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> Self {
        let (n, degree, distance_bound) =
            (code.n(), code.ring().divisor_degree(), code.order_bound(cx));
        Self {
            n,
            k: code.dimension(cx),
            alphabet: cx.order(),
            m: None,
            genus: Some(code.ring().genus()),
            designed_distance: n.saturating_sub(degree).max(1),
            distance_bound,
            list_radius: johnson_radius(n, degree).max((distance_bound - 1) / 2),
        }
    }

    pub fn unique_radius(&self) -> usize {
        (self.distance_bound - 1) / 2
    }
}

/// The largest τ with (n − τ)² > n·degree, or 0.
pub fn johnson_radius(n: usize, degree: usize) -> usize {
    n.saturating_sub((n as u128 * degree as u128).isqrt() as usize + 1)
}

pub struct Code<S> {
    /// Normalised.
    pub spec: CodeSpec,
    pub field: Field<S>,
    pub parameters: Parameters,
    /// The code itself, or for a subfield subcode the one that encloses it.
    pub evaluation: Arc<EvaluationCode<S>>,
    pub construction: Construction<S>,
    pub encoder: Arc<dyn Encoder<S>>,
    pub checks: Checks<S>,
}

impl<S: Symbol> Code<S> {
    /// The whole code of `monomials`.
    pub fn of_monomials(
        cx: Cx<S>,
        spec: CodeSpec,
        monomials: MonomialEncoder<S>,
        encoding: Encoding,
    ) -> Result<Self> {
        let monomials = Arc::new(monomials);
        let encoder: Arc<dyn Encoder<S>> = match encoding {
            Encoding::Evaluation => monomials.clone(),
            Encoding::Systematic => Arc::new(Systematic::from_monomials(cx, &monomials)),
        };
        Ok(Self {
            spec,
            field: cx.field.clone(),
            parameters: Parameters::of(cx, &monomials.code),
            evaluation: monomials.code.clone(),
            construction: Construction::of_monomials(monomials),
            encoder,
            checks: Checks::default(),
        })
    }

    pub fn cx<'a>(&'a self, work: &'a Work) -> Cx<'a, S> {
        Cx::new(&self.field, work)
    }

    /// The name and the bytes of each part of the context that is built. It never waits.
    pub fn context_parts(&self) -> Vec<(&'static str, usize)> {
        let mut parts = vec![("field_tables", self.field.bytes())];
        let of_monomials =
            self.construction.monomials().into_iter().flat_map(|monomials| monomials.parts());
        for part in of_monomials.chain(self.evaluation.parts()).chain(self.encoder.parts()) {
            // An encoder may report a part that it shares.
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        parts.extend(self.checks.parts());
        parts.extend(self.construction.parts());
        parts
    }

    /// Checks that `symbols` are whole words of `len` symbols of the alphabet. The error's pointer
    /// is the index into `symbols`.
    pub fn check_words(&self, symbols: &[S], len: usize) -> Result<()> {
        if !symbols.len().is_multiple_of(len) {
            let detail = format!(
                "{} symbols are not whole words of {len}; send a multiple of {len}",
                symbols.len()
            );
            return Err(Error::new(ErrorKind::WrongLength, detail));
        }
        let (alphabet, top) = (self.parameters.alphabet, S::from_u64(self.parameters.alphabet - 1));
        if top == S::from_u64(u64::MAX)
            || symbols.iter().fold(S::ZERO, |most, &symbol| most.max(symbol)) <= top
        {
            return Ok(());
        }
        let i = symbols.iter().position(|&symbol| symbol > top).unwrap_or(0);
        let word =
            if symbols.len() > len { format!(" of word {}", i / len) } else { String::new() };
        let detail = format!(
            "the symbol at position {}{word} is {}, and the alphabet has {alphabet} values; use 0 to {top}",
            i % len,
            symbols[i]
        );
        Err(Error::new(ErrorKind::SymbolOutOfRange, detail).at(format!("/{i}")))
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
            None => Ok(&*self.encoder),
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
        self.check_words(messages, k)?;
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
        self.check_words(words, n)?;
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

    /// The reduced Gröbner basis of the points' ideal in F[x, y], in the (a, b)-weighted order with
    /// x^b < y^a, by rising leading monomial. None unless the code lies on a C_ab curve or the line.
    pub fn groebner_basis(&self, work: &Work) -> Option<Vec<Function<S>>> {
        let (cx, (curve, _)) = (self.cx(work), self.evaluation.ring().plane_model()?);
        let (vanishing, a, b) = (self.evaluation.vanishing(cx), curve.a(), curve.b());
        let degrees = vanishing.degrees();
        // The staircase's corners: the other rows of the module's basis are multiples by y.
        let corners = (0..a).filter(|&j| j == 0 || degrees[j] < degrees[j - 1]);
        let mut basis: Vec<_> =
            corners.map(|j| ((a * degrees[j] + b * j, j), vanishing.row(cx, j))).collect();
        if degrees[a - 1] > 0 {
            let mut equation = vanishing.normal_form(cx, curve.rows()[..a].to_vec());
            equation.push(Poly::one());
            basis.push(((a * b, a), equation));
        }
        basis.sort_by_key(|(leading, _)| *leading);
        let without_empty_rows = |(_, mut rows): (_, Function<S>)| {
            rows.truncate(rows.iter().rposition(|row| !row.is_zero()).map_or(0, |top| top + 1));
            rows
        };
        Some(basis.into_iter().map(without_empty_rows).collect())
    }
}
