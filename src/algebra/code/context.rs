//! A code: how it was made, and the parts that it keeps. One way of making a code holds other codes.

use std::sync::Arc;

use super::encoder::Encoder;
use super::evaluation::EvaluationCode;
use super::monomial::MonomialEncoder;
use super::parameters::Parameters;
use super::patterns::ErasurePatterns;
use super::power_sums::PowerSums;
use super::reshaping::ReshapingEncoder;
use super::spec::{CodeSpec, Encoding};
use super::systematic::{Form, Systematic};
use crate::algebra::curve::Place;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Lazy, Result, Work};

pub struct Code<S> {
    /// Normalised.
    pub spec: CodeSpec,
    pub field: Field<S>,
    pub parameters: Parameters,
    /// The code itself, or for a subfield subcode the one that encloses it. Its x is the function
    /// of least pole order, which need not be the user's: see [`Code::as_written`].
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
            evaluation: monomials
                .exchanged
                .as_ref()
                .map_or(&monomials.code, |other| &other.code)
                .clone(),
            construction: Construction::of_monomials(monomials),
            encoder,
            checks: Checks::default(),
        })
    }

    /// `evaluation` in the user's x and y, if it has a plane model.
    pub fn as_written(&self) -> &EvaluationCode<S> {
        self.construction.monomials().map_or(&self.evaluation, |monomials| &monomials.code)
    }

    pub fn cx<'a>(&'a self, work: &'a Work) -> Cx<'a, S> {
        Cx::new(&self.field, work)
    }

    /// `evaluation` without these rising positions.
    pub fn punctured(&self, cx: Cx<S>, erasures: &Arc<[usize]>) -> Arc<EvaluationCode<S>> {
        self.checks.patterns.punctured(cx, &self.evaluation, erasures)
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
}

pub enum Construction<S> {
    /// The values of monomials at points of a C_ab curve or of the line.
    MonomialEvaluation { monomials: Arc<MonomialEncoder<S>>, reshaping: Lazy<ReshapingEncoder<S>> },
    /// The values of L(G) at places of any curve.
    DivisorEvaluation { places: Vec<Place<S>> },
    /// The words of `enclosing` that lie in a proper subfield.
    SubfieldSubcode {
        enclosing: Arc<MonomialEncoder<S>>,
        /// The polynomial of a binary Goppa code. Its square defines `enclosing`.
        goppa: Option<Poly<S>>,
    },
    /// As `DivisorEvaluation`, but D holds every rational place, and so P∞ too.
    PoleAmongPositions { places: Vec<Place<S>>, pole: Box<PoleAmongPositions<S>> },
}

impl<S: Symbol> Construction<S> {
    pub fn of_monomials(monomials: Arc<MonomialEncoder<S>>) -> Self {
        Self::MonomialEvaluation { monomials, reshaping: Lazy::default() }
    }

    pub fn is_subfield_subcode(&self) -> bool {
        matches!(self, Self::SubfieldSubcode { .. })
    }

    /// The evaluation encoding of the code, or of the one that encloses it, if monomials span that.
    pub fn monomials(&self) -> Option<&Arc<MonomialEncoder<S>>> {
        match self {
            Self::MonomialEvaluation { monomials, .. } => Some(monomials),
            Self::SubfieldSubcode { enclosing, .. } => Some(enclosing),
            Self::DivisorEvaluation { .. } | Self::PoleAmongPositions { .. } => None,
        }
    }

    pub fn goppa_polynomial(&self) -> Option<&Poly<S>> {
        match self {
            Self::SubfieldSubcode { goppa, .. } => goppa.as_ref(),
            _ => None,
        }
    }

    /// The place at each position, for a code that was given by a divisor.
    pub fn places(&self) -> Option<&[Place<S>]> {
        match self {
            Self::DivisorEvaluation { places } | Self::PoleAmongPositions { places, .. } => {
                Some(places)
            }
            Self::MonomialEvaluation { .. } | Self::SubfieldSubcode { .. } => None,
        }
    }

    /// The name and the bytes of each part that is built, apart from the monomials'. It never waits.
    fn parts(&self) -> Vec<(&'static str, usize)> {
        match self {
            Self::MonomialEvaluation { reshaping, .. } => {
                reshaping.get().map(Encoder::parts).unwrap_or_default()
            }
            Self::DivisorEvaluation { places } => vec![("places", size_of_val(&places[..]))],
            Self::SubfieldSubcode { .. } => Vec::new(),
            Self::PoleAmongPositions { places, pole } => {
                vec![("places", size_of_val(&places[..])), ("shorter_codes", pole.bytes())]
            }
        }
    }
}

/// The code's `evaluation` leaves the position out, and decoders work on two shorter codes.
pub struct PoleAmongPositions<S> {
    pub position: usize,
    /// The codewords without that position, if they still fix the message: the code of G. With it,
    /// the weights whose sum over the other positions gives the symbol back.
    pub punctured: Option<(Code<S>, Vec<S>)>,
    /// Those that are 0 there, without it: the code of G − P∞. None if it is zero.
    pub shortened: Option<Code<S>>,
    /// A codeword that is 1 there, or 0 if there is none.
    pub anchor: Vec<S>,
}

impl<S: Symbol> PoleAmongPositions<S> {
    /// The memory beyond what the whole code reports. It never waits.
    fn bytes(&self) -> usize {
        let own = |code: &Code<S>| {
            let parts = code.encoder.parts().into_iter().chain(code.checks.parts());
            parts.map(|(_, bytes)| bytes).sum::<usize>()
                + code.construction.places().map_or(0, size_of_val)
        };
        // The shortened code has a vanishing basis of its own, on a ring that it shares.
        let basis = self.shortened.iter().flat_map(|code| code.evaluation.parts());
        let basis = basis.filter(|&(name, _)| name == "groebner_basis").map(|(_, bytes)| bytes);
        let codes = self.punctured.iter().map(|(code, _)| code).chain(&self.shortened);
        codes.map(own).chain(basis).sum::<usize>() + 2 * size_of_val(&self.anchor[..])
    }
}

/// A code's parity checks, each kind built on first use, and what erasures leave of it.
#[derive(Default)]
pub struct Checks<S> {
    pub(super) reduced: Lazy<Arc<Form<S>>>,
    pub(super) power_sums: Lazy<PowerSums<S>>,
    /// An `ag` code of genus 0, as a GRS code.
    pub(super) line: Lazy<Arc<MonomialEncoder<S>>>,
    patterns: ErasurePatterns<S>,
}

impl<S: Symbol> Checks<S> {
    fn parts(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let reduced = self.reduced.get().map(|form| ("parity_checks", form.bytes()));
        let sums = self.power_sums.get().map(|sums| ("power_sums", sums.bytes()));
        let line = self.line.get().map(|line| {
            let parts = [line.parts(), line.code.parts()].concat();
            ("grs_form", parts.iter().map(|part| part.1).sum())
        });
        let patterns = Some(("erasure_patterns", self.patterns.bytes())).filter(|part| part.1 > 0);
        [reduced, sums, line, patterns].into_iter().flatten()
    }
}
