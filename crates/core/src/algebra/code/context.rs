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
use super::subfield::{Defining, Subcode};
use super::systematic::{Form, Systematic};
use crate::algebra::curve::Place;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::Poly;
use crate::algebra::{Cx, Lazy, Work};

pub struct Code<S> {
    /// Normalised.
    pub spec: CodeSpec,
    pub field: Field<S>,
    pub parameters: Parameters,
    /// The code itself, or for a [subcode](Code::is_subcode) perhaps one that encloses it. Its x is
    /// the function of least pole order, which need not be the user's: see [`Code::as_written`].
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
    ) -> Self {
        let monomials = Arc::new(monomials);
        let encoder: Arc<dyn Encoder<S>> = match encoding {
            Encoding::Evaluation => monomials.clone(),
            Encoding::Systematic => Arc::new(Systematic::from_monomials(cx, &monomials)),
        };
        Self {
            spec,
            field: cx.field.clone(),
            parameters: Parameters::of(cx, &monomials.code),
            evaluation: monomials.of_least_rank().1.clone(),
            construction: Construction::of_monomials(monomials),
            encoder,
            checks: Checks::default(),
        }
    }

    /// `evaluation` in the user's x and y, if it has a plane model.
    pub fn as_written(&self) -> &EvaluationCode<S> {
        self.construction.monomials().map_or(&self.evaluation, |monomials| &monomials.code)
    }

    /// A code on the same places, in the user's x and y if it has a plane model.
    pub fn written_places(&self) -> &EvaluationCode<S> {
        match &self.construction {
            Construction::Dual { primal, .. } => &primal.code,
            Construction::SubfieldSubcode(subcode) => subcode.enclosing.written_places(),
            _ => self.as_written(),
        }
    }

    /// deg G, of the dual's own G for a dual.
    pub fn divisor_degree(&self) -> usize {
        self.evaluation.ring().divisor_degree()
    }

    pub fn cx<'a>(&'a self, work: &'a Work) -> Cx<'a, S> {
        Cx::new(&self.field, work)
    }

    /// For products of the symbols in words, messages and matrices.
    pub fn alphabet_cx<'a>(&'a self, work: &'a Work) -> Cx<'a, S> {
        let subcode = self.construction.subcode();
        Cx::new(subcode.map_or(&self.field, |subcode| &subcode.subfield.field), work)
    }

    /// Whether some functions of L(G) give no codeword.
    pub fn is_subcode(&self) -> bool {
        self.construction.is_subfield_subcode() || self.as_written().has_limits()
    }

    /// Whether a word of symbols of the field is a codeword.
    pub fn contains(&self, cx: Cx<S>, word: &[S]) -> bool {
        let mut valid = [false];
        if self.is_in_alphabet(word) {
            self.encoder.unencode(cx, word, &mut vec![S::ZERO; self.parameters.k], &mut valid);
        }
        valid[0]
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
        parts.extend(self.construction.parts(&parts));
        parts
    }
}

pub enum Construction<S> {
    /// The values of monomials at points of a C_ab curve or of the line.
    MonomialEvaluation { monomials: Arc<MonomialEncoder<S>>, reshaping: Lazy<ReshapingEncoder<S>> },
    /// The values of L(G) at places of any curve, or a dual's residues there.
    DivisorEvaluation { places: Vec<Place<S>> },
    /// The dual of a `MonomialEvaluation`, with its own monomials if it is one too, up to multipliers.
    Dual { primal: Arc<MonomialEncoder<S>>, monomials: Option<Arc<MonomialEncoder<S>>> },
    /// The words of another code that lie in a proper subfield.
    SubfieldSubcode(Subcode<S>),
    /// As `DivisorEvaluation` or a subfield subcode of it, but D holds every rational place, and so
    /// P∞ too.
    PoleAmongPositions { places: Vec<Place<S>>, pole: Box<PoleAmongPositions<S>> },
}

impl<S: Symbol> Construction<S> {
    pub fn of_monomials(monomials: Arc<MonomialEncoder<S>>) -> Self {
        Self::MonomialEvaluation { monomials, reshaping: Lazy::default() }
    }

    pub(super) fn subcode(&self) -> Option<&Subcode<S>> {
        match self {
            Self::SubfieldSubcode(subcode) => Some(subcode),
            Self::PoleAmongPositions { pole, .. } => pole.subcode.as_ref(),
            _ => None,
        }
    }

    pub fn is_subfield_subcode(&self) -> bool {
        self.subcode().is_some()
    }

    /// The evaluation encoding of the code, or of the one that encloses it, if monomials span that.
    pub fn monomials(&self) -> Option<&Arc<MonomialEncoder<S>>> {
        match self {
            Self::MonomialEvaluation { monomials, .. } => Some(monomials),
            Self::Dual { monomials, .. } => monomials.as_ref(),
            Self::SubfieldSubcode(subcode) => subcode.enclosing.construction.monomials(),
            Self::DivisorEvaluation { .. } | Self::PoleAmongPositions { .. } => None,
        }
    }

    /// That of a binary Goppa code, if it is squarefree.
    pub fn goppa_polynomial(&self) -> Option<&Poly<S>> {
        match self.subcode()?.polynomial.as_ref()? {
            Defining::Goppa(polynomial) => Some(polynomial),
            Defining::Bch(_) => None,
        }
    }

    /// That of a BCH code over a proper subfield, in the symbols of its words.
    pub fn generator_polynomial(&self) -> Option<&Poly<S>> {
        match self.subcode()?.polynomial.as_ref()? {
            Defining::Bch(polynomial) => Some(polynomial),
            Defining::Goppa(_) => None,
        }
    }

    /// The place at each position, for a code that was given by a divisor.
    pub fn places(&self) -> Option<&[Place<S>]> {
        match self {
            Self::DivisorEvaluation { places } | Self::PoleAmongPositions { places, .. } => {
                Some(places)
            }
            Self::SubfieldSubcode(subcode) => subcode.enclosing.construction.places(),
            Self::MonomialEvaluation { .. } | Self::Dual { .. } => None,
        }
    }

    /// The name and the bytes of each part that is built, beyond those `counted`. It never waits.
    fn parts(&self, counted: &[(&'static str, usize)]) -> Vec<(&'static str, usize)> {
        let others = |parts: Vec<(&'static str, usize)>| -> usize {
            parts.iter().filter(|part| !counted.contains(part)).map(|(_, bytes)| bytes).sum()
        };
        let mut parts = match self {
            Self::MonomialEvaluation { reshaping, .. } => {
                reshaping.get().map(Encoder::parts).unwrap_or_default()
            }
            Self::DivisorEvaluation { places } => vec![("places", size_of_val(&places[..]))],
            Self::Dual { primal, .. } => {
                vec![("primal_code", others([primal.parts(), primal.code.parts()].concat()))]
            }
            Self::SubfieldSubcode(_) => Vec::new(),
            Self::PoleAmongPositions { places, pole } => {
                vec![("places", size_of_val(&places[..])), ("shorter_codes", pole.bytes())]
            }
        };
        if let Some(Subcode { enclosing, subfield, .. }) = self.subcode() {
            parts.push(("enclosing_code", others(enclosing.context_parts()) + subfield.bytes()));
        }
        parts
    }
}

/// The code's `evaluation` leaves the position out, and decoders work on two shorter codes.
pub struct PoleAmongPositions<S> {
    pub position: usize,
    /// The codewords without that position, if they still fix the message: the code of G. With it,
    /// the weights whose sum over the other positions gives the symbol back.
    pub punctured: Option<(Arc<Code<S>>, Vec<S>)>,
    /// Those that are 0 there, without it: the code of G − P∞. None if it is zero.
    pub shortened: Option<Arc<Code<S>>>,
    /// A codeword that is 1 there, or 0 if there is none.
    pub anchor: Vec<S>,
    /// For a subfield subcode. Its shorter codes are then the subcodes of the enclosing one's.
    pub subcode: Option<Subcode<S>>,
}

impl<S: Symbol> PoleAmongPositions<S> {
    /// The anchor times a symbol, in the field of the code's alphabet.
    pub fn anchored(&self, alphabet: Cx<S>, symbol: S) -> Vec<S> {
        let mut multiple = self.anchor.clone();
        alphabet.scale(&mut multiple, symbol);
        multiple
    }

    /// The memory beyond what the whole code reports. It never waits.
    fn bytes(&self) -> usize {
        let own = |code: &Arc<Code<S>>| {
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
