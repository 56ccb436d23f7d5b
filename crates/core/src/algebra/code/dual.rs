//! Dual codes. That of C_L(D, G) is C_Ω(D, G), the residues of differentials, and so C_L(D, G′) with
//! column multipliers, for a G′ of degree n + 2g − 2 − deg G.
//!
//! On a C_ab curve G′ is again a multiple of P∞ if one function vanishes at just the points. That
//! is so where they fill their fibres of x, and the differential is then dx/(M·∂H/∂y), for the
//! polynomial M of those fibres. Any other dual lies on an [`IdealRing`].

use std::sync::Arc;

use super::bases::residues;
use super::context::{Checks, Code, Construction};
use super::encoder::Encoder;
use super::evaluation::EvaluationCode;
use super::monomial::MonomialEncoder;
use super::parameters::Parameters;
use super::power_sums::inverse_duals;
use super::spec::{CodeSpec, Encoding};
use super::systematic::{End, Form, Systematic};
use crate::algebra::curve::{CabRing, Differentials, FunctionRing, IdealRing, fibre_sizes};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

pub(super) fn only_zero() -> Error {
    let detail = "the code holds every word, so its dual has none but 0; take a smaller code";
    Error::invalid_spec("/dual", detail)
}

/// deg G′, which is negative for some codes that hold every word.
pub(super) fn divisor_degree<S: Symbol>(code: &EvaluationCode<S>) -> i64 {
    (code.n() + 2 * code.ring().genus()) as i64 - 2 - code.ring().divisor_degree() as i64
}

/// The dual of a code on any ring, and of those whose G differs from its at P∞ alone.
pub(super) struct Dual<S> {
    ring: IdealRing<S>,
    pub multipliers: Vec<S>,
}

impl<S: Symbol> Dual<S> {
    pub fn new(cx: Cx<S>, code: &EvaluationCode<S>) -> Self {
        Self::of(cx, code, &Differentials::new(cx, code.ring(), code.vanishing(cx)))
    }

    fn of(cx: Cx<S>, code: &EvaluationCode<S>, differentials: &Differentials<S>) -> Self {
        let ring = differentials.ring(cx, code.shared_ring());
        let coordinates: Vec<usize> = (0..ring.rank()).collect();
        let _room = cx.reserve::<S>(coordinates.len() * code.n(), "the code's parity checks");
        let residues = residues(cx, code, &coordinates);
        let ratio = |place: usize| {
            cx.check();
            let values = ring.basis_values(cx, 1, place);
            let j = values.iter().position(|value| !value.is_zero()).expect("a unit at each place");
            cx.div(residues.row(j)[place], values[j])
        };
        let multipliers = (0..code.n()).map(ratio).collect();
        Self { ring, multipliers }
    }

    /// The code for this deg G′, unless that is negative.
    pub fn code(&self, cx: Cx<S>, degree: i64) -> Option<EvaluationCode<S>> {
        let ring = self.ring.with_divisor_degree(degree.try_into().ok()?);
        Some(EvaluationCode::new(cx, Arc::new(ring), Some(self.multipliers.clone())))
    }
}

/// The dual of a whole one-point or GRS code.
pub(super) fn of_monomials<S: Symbol>(
    cx: Cx<S>,
    spec: CodeSpec,
    primal: MonomialEncoder<S>,
    encoding: Encoding,
) -> Result<Code<S>> {
    let (ring, code) = primal.of_least_rank();
    if primal.monomials().len() == code.n() {
        return Err(only_zero());
    }
    let degree = divisor_degree(code);
    let on_the_curve = |multipliers: Vec<S>| {
        let ring = ring.with_divisor_degree(degree as usize);
        let dual = EvaluationCode::new(cx, Arc::new(ring.clone()), unless_constant(multipliers));
        let monomials = Arc::new(MonomialEncoder::new(cx, ring, Arc::new(dual)));
        (monomials.code.clone(), Some(monomials))
    };
    let _room = cx.reserve::<S>(6 * code.n(), "the dual's multipliers");
    let (evaluation, monomials) = if fibre_sizes(ring.x_values()).len() * ring.rank() == code.n() {
        on_the_curve(residues_on_full_fibres(cx, ring, code.multipliers()))
    } else {
        let differentials = Differentials::new(cx, code.ring(), code.vanishing(cx));
        match differentials.generator() {
            Some(j) => on_the_curve(residues(cx, code, &[j]).into_entries()),
            None => {
                let dual = Dual::of(cx, code, &differentials).code(cx, degree);
                (Arc::new(dual.ok_or_else(only_zero)?), None)
            }
        }
    };
    let encoder: Arc<dyn Encoder<S>> = match (&monomials, encoding) {
        (Some(monomials), Encoding::Evaluation) => monomials.clone(),
        (Some(monomials), _) => Arc::new(Systematic::from_monomials(cx, monomials)),
        (None, _) => {
            Arc::new(Systematic::from_form(Form::of_evaluation(cx, &evaluation, End::First)))
        }
    };
    Ok(Code {
        spec,
        field: cx.field.clone(),
        parameters: Parameters::of(cx, &evaluation),
        evaluation,
        construction: Construction::Dual { primal: Arc::new(primal), monomials },
        encoder,
        checks: Checks::default(),
    })
}

fn residues_on_full_fibres<S: Symbol>(
    cx: Cx<S>,
    ring: &CabRing<S>,
    multipliers: Option<&[S]>,
) -> Vec<S> {
    let mut residues = inverse_duals(cx, ring, multipliers);
    cx.mul_slice(&mut residues, &ring.curve().y_derivatives(cx, ring.x_values(), ring.y_values()));
    cx.invert_all(&mut residues);
    residues
}

/// Equal multipliers change no code, and the encoders are quicker without any.
fn unless_constant<S: Symbol>(multipliers: Vec<S>) -> Option<Vec<S>> {
    multipliers.iter().any(|&other| other != multipliers[0]).then_some(multipliers)
}
