//! Specs as users write them: one struct for each family.
//!
//! Numbers are read wider than they may be, so that a negative or huge one is an invalid spec and
//! not a wrong type.

use serde::de::{Error, IgnoredAny};
use serde::{Deserialize, Deserializer};
use utoipa::openapi::schema::{Discriminator, OneOfBuilder};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::written::WrittenSpec;
use crate::algebra::code::{self, CodeSpec, FieldSpec};
use crate::service::json::scalars::{self, NumberOrText};
use crate::service::json::{Document, Object, unless_empty};
use crate::service::{ErrorCode, Result};

/// Defines each family's struct with its tag and `modulus`, and the choice among them.
macro_rules! families {
    ($($(#[$doc:meta])* $spec:ident($family:ident = $tag:tt) { $($fields:tt)* })*) => {
        $(
            #[derive(ToSchema)]
            enum $family {
                #[schema(rename = $tag)]
                Only,
            }

            /// The tag was checked when it chose the struct.
            impl<'de> Deserialize<'de> for $family {
                fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                    IgnoredAny::deserialize(input).map(|_| Self::Only)
                }
            }

            $(#[$doc])*
            #[derive(Deserialize, ToSchema)]
            #[serde(deny_unknown_fields)]
            struct $spec {
                #[schema(inline)]
                #[expect(dead_code, reason = "it was read to choose this struct")]
                family: $family,
                /// Any irreducible polynomial, as text in one letter or as its integer, such as
                /// `"0x11b"`. By default the Conway polynomial.
                #[serde(default, deserialize_with = "scalars::modulus")]
                modulus: Option<String>,
                $($fields)*
            }
        )*

        /// Reads the tag first and then that family's struct, so that errors keep their paths.
        pub fn read(document: &Document) -> Result<WrittenSpec> {
            match document.read::<Tagged>()?.family {
                $($tag => document.read::<$spec>()?.into_spec(),)*
                _ => unreachable!("`family` gives one of FAMILIES"),
            }
        }

        const FAMILIES: &[&str] = &[$($tag),*];

        impl PartialSchema for AnySpec {
            fn schema() -> RefOr<Schema> {
                let references = [$(($tag, Ref::from_schema_name($spec::name()))),*];
                let mapping = references.clone().map(|(tag, to)| (tag, to.ref_location));
                let choice = OneOfBuilder::new()
                    .discriminator(Some(Discriminator::with_mapping("family", mapping)));
                (references.into_iter()).fold(choice, |choice, (_, to)| choice.item(to)).into()
            }
        }

        impl ToSchema for AnySpec {
            fn name() -> std::borrow::Cow<'static, str> {
                "CodeSpec".into()
            }

            fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
                $(
                    schemas.push(($spec::name().into(), $spec::schema()));
                    $spec::schemas(schemas);
                )*
            }
        }
    };
}

#[derive(Deserialize)]
struct Tagged {
    #[serde(deserialize_with = "family")]
    family: Family,
}

/// Under this name, serde does not try to borrow it from the input.
type Family = &'static str;

/// Reads the tag in either case, with any separator.
fn family<'de, D: Deserializer<'de>>(input: D) -> Result<Family, D::Error> {
    let given = String::deserialize(input)?;
    let plain = given.trim().to_lowercase().replace(['-', '–', ' '], "_");
    let known = FAMILIES.iter().find(|&&family| family == plain);
    known.copied().ok_or_else(|| D::Error::unknown_variant(&given, FAMILIES))
}

/// Stands for a spec of any family in the OpenAPI document.
pub struct AnySpec;

families! {
    /// A one-point code on y^q + y = x^(q+1) over GF(q²).
    HermitianSpec(HermitianFamily = "hermitian") {
        /// A prime power up to 256.
        #[schema(value_type = u32)]
        q: i64,
        /// The pole order of L(m·P∞). Give this or `k`.
        #[schema(value_type = Option<u32>)]
        m: Option<i64>,
        /// The dimension, standing for the least `m` that has it.
        #[schema(value_type = Option<u32>)]
        k: Option<i64>,
        /// Keeps the first `n` of the default points.
        #[schema(value_type = Option<u32>)]
        n: Option<i64>,
        /// Each is `[x, y]`. By default every affine rational point, sorted.
        #[schema(value_type = Option<Vec<Vec<u32>>>)]
        points: Option<Vec<[u32; 2]>>,
        encoding: Option<Encoding>,
    }

    /// A one-point code on y^(q^(r−1)) + … + y^q + y = x^e over GF(q^r).
    NormTraceSpec(NormTraceFamily = "norm_trace") {
        /// A prime power.
        #[schema(value_type = u32)]
        q: i64,
        /// The degree of the code's field over GF(q).
        #[schema(value_type = u32)]
        r: i64,
        /// A divisor of (q^r − 1)/(q − 1), which is its default.
        #[schema(value_type = Option<u32>)]
        e: Option<i64>,
        /// The pole order of L(m·P∞). Give this or `k`.
        #[schema(value_type = Option<u32>)]
        m: Option<i64>,
        /// The dimension, standing for the least `m` that has it.
        #[schema(value_type = Option<u32>)]
        k: Option<i64>,
        /// Keeps the first `n` of the default points.
        #[schema(value_type = Option<u32>)]
        n: Option<i64>,
        /// Each is `[x, y]`. By default every affine rational point, sorted.
        #[schema(value_type = Option<Vec<Vec<u32>>>)]
        points: Option<Vec<[u32; 2]>>,
        encoding: Option<Encoding>,
    }

    /// A one-point code on any C_ab curve.
    CabSpec(CabFamily = "cab") {
        /// The number of elements.
        #[schema(value_type = u32)]
        #[serde(deserialize_with = "scalars::field_size")]
        field: i64,
        /// In x and y, such as `y^2 = x^3 + 3`. Constants of an extension field are written in z.
        equation: String,
        /// The equation's letters, if not x and y: two, or three for a projective curve, whose
        /// third is set to 1.
        variables: Option<Vec<String>>,
        /// The pole order of L(m·P∞). Give this or `k`.
        #[schema(value_type = Option<u32>)]
        m: Option<i64>,
        /// The dimension, standing for the least `m` that has it.
        #[schema(value_type = Option<u32>)]
        k: Option<i64>,
        /// Keeps the first `n` of the default points.
        #[schema(value_type = Option<u32>)]
        n: Option<i64>,
        /// Each is `[x, y]`. By default every affine rational point, sorted.
        #[schema(value_type = Option<Vec<Vec<u32>>>)]
        points: Option<Vec<[u32; 2]>>,
        encoding: Option<Encoding>,
    }

    /// A generalised Reed–Solomon code: cᵢ = vᵢ·f(αᵢ), with f of degree below k.
    GrsSpec(GrsFamily = "grs") {
        /// The number of elements.
        #[schema(value_type = u32)]
        #[serde(deserialize_with = "scalars::field_size")]
        field: i64,
        #[schema(value_type = u32)]
        k: i64,
        /// Give this, `evaluation_points` or both.
        #[schema(value_type = Option<u32>)]
        n: Option<i64>,
        /// The αᵢ. By default the symbols 0, 1, 2, ...
        evaluation_points: Option<Vec<u32>>,
        /// The vᵢ. By default all 1.
        column_multipliers: Option<Vec<u32>>,
        encoding: Option<Encoding>,
    }

    /// A cyclic or shortened Reed–Solomon code: highest degree first, message then parity.
    ReedSolomonSpec(ReedSolomonFamily = "reed_solomon") {
        /// The number of elements.
        #[schema(value_type = u32)]
        #[serde(deserialize_with = "scalars::field_size")]
        field: i64,
        #[schema(value_type = u32)]
        n: i64,
        #[schema(value_type = u32)]
        k: i64,
        /// The roots are generator^(first_root + i). By default 1.
        #[schema(value_type = Option<i32>)]
        first_root: Option<i64>,
        /// A symbol. By default the least primitive one.
        #[schema(value_type = Option<u32>)]
        generator: Option<NumberOrText>,
    }

    /// A binary Goppa code.
    GoppaSpec(GoppaFamily = "goppa") {
        /// The number of elements of the support's field.
        #[schema(value_type = u32)]
        #[serde(deserialize_with = "scalars::field_size")]
        field: i64,
        /// Squarefree, in x.
        polynomial: String,
        /// By default the symbols that are not roots of the polynomial.
        support: Option<Vec<u32>>,
        /// Keeps the first `n` of the default support.
        #[schema(value_type = Option<u32>)]
        n: Option<i64>,
    }

    /// The words of a GRS code that lie in the prime field.
    AlternantSpec(AlternantFamily = "alternant") {
        /// The number of elements of the GRS code's field.
        #[schema(value_type = u32)]
        #[serde(deserialize_with = "scalars::field_size")]
        field: i64,
        /// The GRS code's dimension.
        #[schema(value_type = u32)]
        grs_k: i64,
        /// Give this, `evaluation_points` or both.
        #[schema(value_type = Option<u32>)]
        n: Option<i64>,
        /// By default the symbols 0, 1, 2, ...
        evaluation_points: Option<Vec<u32>>,
        /// By default all 1.
        column_multipliers: Option<Vec<u32>>,
    }

    /// C_L(D, G) on any absolutely irreducible plane curve.
    AgSpec(AgFamily = "ag") {
        /// The number of elements.
        #[schema(value_type = u32)]
        #[serde(deserialize_with = "scalars::field_size")]
        field: i64,
        /// In x and y. The curve may be singular.
        equation: String,
        /// The equation's letters, if not x and y: two, or three for a projective curve, whose
        /// third is set to 1.
        variables: Option<Vec<String>>,
        /// G.
        #[schema(value_type = Vec<DivisorTerm>)]
        divisor: Vec<Object<DivisorTerm>>,
        /// D, as labels. By default every rational place outside G.
        places: Option<Vec<String>>,
    }
}

/// How a message maps to a codeword: as coefficients (the default), or standing in it.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Encoding {
    Evaluation,
    Systematic,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct DivisorTerm {
    /// A label such as `inf`, `[3,5]`, `[0,0]#1` or `(x^2 + 1, y^2 + x - 3)`.
    place: String,
    #[schema(value_type = i32)]
    multiplicity: i64,
}

pub fn narrow<T: TryFrom<i64>>(name: impl std::fmt::Display, number: i64) -> Result<T> {
    T::try_from(number).map_err(|_| {
        let way_out = match number {
            ..0 => "it cannot be negative",
            _ => "give a number below 2^32",
        };
        let detail = format!("`{name}` is {number}; {way_out}");
        ErrorCode::InvalidSpec.because(detail).at(format!("/{name}"))
    })
}

fn optional<T: TryFrom<i64>>(name: &str, number: Option<i64>) -> Result<Option<T>> {
    number.map(|number| narrow(name, number)).transpose()
}

fn encoding(given: Option<Encoding>) -> code::Encoding {
    match given {
        None | Some(Encoding::Evaluation) => code::Encoding::Evaluation,
        Some(Encoding::Systematic) => code::Encoding::Systematic,
    }
}

/// These read fields that several families spell alike.
macro_rules! field {
    ($spec:ident) => {
        FieldSpec { order: narrow("field", $spec.field)?, modulus: $spec.modulus }
    };
}

macro_rules! one_point {
    ($spec:ident) => {
        code::OnePointSpec {
            m: optional("m", $spec.m)?,
            k: optional("k", $spec.k)?,
            n: optional("n", $spec.n)?,
            points: unless_empty($spec.points),
            encoding: encoding($spec.encoding),
        }
    };
}

macro_rules! grs {
    ($spec:ident, $k:ident) => {
        code::GrsSpec {
            field: field!($spec),
            k: narrow(stringify!($k), $spec.$k)?,
            n: optional("n", $spec.n)?,
            evaluation_points: unless_empty($spec.evaluation_points),
            column_multipliers: unless_empty($spec.column_multipliers),
        }
    };
}

impl HermitianSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let (q, code) = (narrow("q", self.q)?, one_point!(self));
        Ok(CodeSpec::Hermitian { q, modulus: self.modulus, code }.into())
    }
}

impl NormTraceSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let spec = CodeSpec::NormTrace {
            q: narrow("q", self.q)?,
            r: narrow("r", self.r)?,
            e: optional("e", self.e)?,
            modulus: self.modulus,
            code: one_point!(self),
        };
        Ok(spec.into())
    }
}

impl CabSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let spec =
            CodeSpec::Cab { field: field!(self), equation: self.equation, code: one_point!(self) };
        Ok(WrittenSpec { variables: unless_empty(self.variables), ..spec.into() })
    }
}

impl GrsSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        Ok(CodeSpec::Grs { code: grs!(self, k), encoding: encoding(self.encoding) }.into())
    }
}

impl ReedSolomonSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let (symbol, text) = match self.generator {
            Some(NumberOrText::Number(symbol)) => (Some(symbol), None),
            Some(NumberOrText::Text(text)) => (None, Some(text)),
            None => (None, None),
        };
        let spec = CodeSpec::ReedSolomon(code::ReedSolomonSpec {
            field: field!(self),
            n: narrow("n", self.n)?,
            k: narrow("k", self.k)?,
            first_root: self.first_root,
            generator: optional("generator", symbol)?,
        });
        Ok(WrittenSpec { generator: text, ..spec.into() })
    }
}

impl GoppaSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let spec = CodeSpec::Goppa(code::GoppaSpec {
            field: field!(self),
            polynomial: self.polynomial,
            support: unless_empty(self.support),
            n: optional("n", self.n)?,
        });
        Ok(spec.into())
    }
}

impl AlternantSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        Ok(CodeSpec::Alternant(grs!(self, grs_k)).into())
    }
}

impl AgSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let pair = |Object(term): Object<DivisorTerm>| (term.place, term.multiplicity);
        let spec = CodeSpec::Ag(code::AgSpec {
            field: field!(self),
            equation: self.equation,
            divisor: self.divisor.into_iter().map(pair).collect(),
            places: unless_empty(self.places),
        });
        Ok(WrittenSpec { variables: unless_empty(self.variables), ..spec.into() })
    }
}
