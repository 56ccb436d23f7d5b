//! From a spec to a code, in the narrowest storage for its field.

use super::context::Code;
use super::parameters::Parameters;
use super::spec::CodeSpec;
use super::{ag, grs, one_point, reed_solomon, subfield};
use crate::algebra::extension::FieldDefinition;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Result, Work};

pub enum AnyCode {
    U8(Code<u8>),
    U16(Code<u16>),
    U32(Code<u32>),
}

/// Evaluates `body` with `code` bound to the `Code<S>` in an `&AnyCode`.
#[macro_export]
macro_rules! with_code {
    ($any:expr, $code:ident => $body:expr) => {
        match $any {
            $crate::algebra::code::AnyCode::U8($code) => $body,
            $crate::algebra::code::AnyCode::U16($code) => $body,
            $crate::algebra::code::AnyCode::U32($code) => $body,
        }
    };
}

impl AnyCode {
    pub fn build(spec: &CodeSpec, work: &Work) -> Result<Self> {
        Ok(match spec.field()?.symbol_bytes() {
            1 => Self::U8(Code::build(spec, work)?),
            2 => Self::U16(Code::build(spec, work)?),
            _ => Self::U32(Code::build(spec, work)?),
        })
    }

    /// Normalised.
    pub fn spec(&self) -> &CodeSpec {
        with_code!(self, code => &code.spec)
    }

    pub fn parameters(&self) -> &Parameters {
        with_code!(self, code => &code.parameters)
    }
}

impl CodeSpec {
    pub fn field(&self) -> Result<FieldDefinition> {
        match self {
            Self::Hermitian { q, modulus, .. } => one_point::norm_trace_field(*q, 2, modulus),
            Self::NormTrace { q, r, modulus, .. } => one_point::norm_trace_field(*q, *r, modulus),
            Self::Cab { field, .. } => field.resolve("/field"),
            Self::Grs { code, .. } | Self::Alternant(code) => code.field.resolve("/field"),
            Self::ReedSolomon(spec) => spec.field.resolve("/field"),
            Self::Goppa(spec) => spec.field.resolve("/field"),
            Self::Ag(spec) => spec.field.resolve("/field"),
        }
    }
}

impl<S: Symbol> Code<S> {
    /// `S` must hold the field's symbols.
    pub fn build(spec: &CodeSpec, work: &Work) -> Result<Self> {
        let definition = spec.field()?;
        let field = definition.build();
        let (cx, field) = (Cx::new(&field, work), definition.spec());
        match spec {
            CodeSpec::Hermitian { q, code, .. } => one_point::hermitian(cx, field, *q, code),
            CodeSpec::NormTrace { q, r, e, code, .. } => {
                one_point::norm_trace(cx, field, (*q, *r, *e), code)
            }
            CodeSpec::Cab { equation, code, .. } => one_point::cab(cx, field, equation, code),
            CodeSpec::Grs { code, encoding } => {
                let (encoder, code) = grs::from_spec(cx, field, code, "k")?;
                Self::of_monomials(
                    cx,
                    CodeSpec::Grs { code, encoding: *encoding },
                    encoder,
                    *encoding,
                )
            }
            CodeSpec::ReedSolomon(spec) => reed_solomon::build(cx, field, spec),
            CodeSpec::Goppa(spec) => subfield::goppa(cx, field, spec),
            CodeSpec::Alternant(spec) => subfield::alternant(cx, field, spec),
            CodeSpec::Ag(spec) => ag::build(cx, field, spec),
        }
    }
}
