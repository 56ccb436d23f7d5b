//! How a code was made, and what each way of making one keeps.

use std::sync::Arc;

use super::reshaping::ReshapingEncoder;
use super::{Encoder, MonomialEncoder, PoleAmongPositions};
use crate::algebra::Lazy;
use crate::algebra::curve::Place;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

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
    pub(super) fn parts(&self) -> Vec<(&'static str, usize)> {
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
