//! From a spec to its code: the family's own, then its dual, and then the words in a subfield.

use std::sync::Arc;

use super::alphabet::Subfield;
use super::context::Code;
use super::monomial::MonomialEncoder;
use super::spec::{BchSize, BchSpec, CodeSpec, Encoding, FieldSpec};
use super::subfield::{Defining, Subcode};
use super::{ag, bch, dual, goppa, grs, one_point, reed_solomon};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result, Work};

/// What a family of codes that monomials span makes of a spec.
pub(super) struct Member<S> {
    /// Normalised.
    pub spec: CodeSpec,
    pub monomials: MonomialEncoder<S>,
    pub polynomial: Option<Defining<S>>,
    /// The refusal if no word but 0 lies in the subfield, where the family knows the cause.
    pub only_zero: Option<Error>,
}

impl<S: Symbol> Member<S> {
    pub fn new(spec: CodeSpec, monomials: MonomialEncoder<S>) -> Self {
        Self { spec, monomials, polynomial: None, only_zero: None }
    }
}

/// What follows the family's own code.
struct Derivation<S> {
    dual: bool,
    subfield: Option<Arc<Subfield<S>>>,
}

impl<S: Symbol> Code<S> {
    /// `S` must hold the field's symbols.
    pub fn build(spec: &CodeSpec, work: &Work) -> Result<Self> {
        let definition = spec.field()?;
        let field = definition.build();
        let (cx, base) = (Cx::new(&field, work), spec.base());
        let usual = if base.names_a_subcode() { cx.characteristic().into() } else { cx.order() };
        let alphabet = spec.subfield().unwrap_or(usual);
        let derivation =
            Derivation { dual: spec.is_dual(), subfield: Subfield::new(cx, alphabet)? };
        let mut code = derivation.apply(cx, definition.spec(), base)?;
        code.parameters.describe_as(&code.spec, code.divisor_degree());
        code.spec = code.spec.derived(derivation.dual, (alphabet != usual).then_some(alphabet));
        Ok(code)
    }
}

impl<S: Symbol> Derivation<S> {
    fn apply(&self, cx: Cx<S>, field: FieldSpec, base: &CodeSpec) -> Result<Code<S>> {
        let (dual, subfield) = (self.dual, self.subfield.as_deref());
        let Member { mut spec, monomials, polynomial, only_zero } = match base {
            CodeSpec::Hermitian { q, code, .. } => one_point::hermitian(cx, field, *q, code, dual)?,
            CodeSpec::NormTrace { q, r, e, code, .. } => {
                one_point::norm_trace(cx, field, (*q, *r, *e), code, dual)?
            }
            CodeSpec::Cab { equation, code, .. } => {
                one_point::cab(cx, field, equation, code, dual)?
            }
            CodeSpec::Grs { code, encoding } => {
                let (monomials, code) = grs::from_spec(cx, field, code, "k")?;
                Member::new(CodeSpec::Grs { code, encoding: *encoding }, monomials)
            }
            CodeSpec::ReedSolomon(spec) => reed_solomon::build(cx, field, spec)?,
            CodeSpec::Goppa(spec) => {
                goppa::build(cx, field, spec, subfield.map_or(cx.order(), |it| it.field.order()))?
            }
            CodeSpec::Alternant(spec) => grs::alternant(cx, field, spec)?,
            CodeSpec::Bch(spec) => bch::build(cx, field, spec, subfield)?,
            CodeSpec::Ag(spec) => {
                return self.in_subfield(cx, ag::build(cx, field, spec, dual)?, None, None);
            }
            CodeSpec::Derived { .. } => unreachable!("a base is a family's own spec"),
        };
        let encoding = match (subfield, dual) {
            // Only the subcode's encoder is used, so this one should cost nothing.
            (Some(_), _) => Encoding::Evaluation,
            (None, true) => Encoding::Systematic,
            (None, false) => spec.encoding(),
        };
        if dual || subfield.is_some() {
            spec.forget_encoding();
        }
        let whole = match dual {
            true => dual::of_monomials(cx, spec, monomials, encoding)?,
            false => Code::of_monomials(cx, spec, monomials, encoding),
        };
        self.in_subfield(cx, whole, polynomial, only_zero)
    }

    fn in_subfield(
        &self,
        cx: Cx<S>,
        whole: Code<S>,
        polynomial: Option<Defining<S>>,
        only_zero: Option<Error>,
    ) -> Result<Code<S>> {
        let Some(subfield) = self.subfield.clone() else {
            return Ok(whole);
        };
        let detail = format!(
            "no word of the code of dimension {} lies in the subfield of {} elements, other than 0; \
             take a larger code or subfield",
            whole.parameters.k,
            subfield.field.order()
        );
        let subcode = Subcode { enclosing: Arc::new(whole), subfield, polynomial }.into_code(cx);
        subcode.ok_or_else(|| only_zero.unwrap_or(Error::invalid_spec("/subfield", detail)))
    }
}

impl super::Parameters {
    /// Sets what the description of each family calls by these names.
    fn describe_as(&mut self, spec: &CodeSpec, divisor_degree: usize) {
        if let Some(one_point) = spec.one_point() {
            self.m = Some(divisor_degree);
            self.designed_distance = self.designed_distance.max(one_point.distance.unwrap_or(0));
        }
        if let CodeSpec::Bch(BchSpec { size: BchSize::DesignedDistance(distance), .. }) = spec {
            self.designed_distance = *distance;
        }
        if spec.names_a_subcode() {
            self.genus = None;
        }
    }
}
