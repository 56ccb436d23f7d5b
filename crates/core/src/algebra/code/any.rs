//! From a spec to a code, in the narrowest storage for its field.

use super::context::Code;
use super::one_point;
use super::parameters::Parameters;
use super::spec::CodeSpec;
use crate::algebra::extension::FieldDefinition;
use crate::algebra::{Result, Work};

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
            Self::Bch(spec) => spec.field.resolve("/field"),
            Self::Ag(spec) => spec.field.resolve("/field"),
            Self::Derived { base, .. } => base.field(),
        }
    }
}
