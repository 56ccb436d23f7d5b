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
use crate::algebra::code::{self, BchSize, CodeSpec, FieldSpec};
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

/// The families, given the fields that several of them share.
macro_rules! families_with {
    (one_point { $($one_point:tt)* } derived { $($derived:tt)* } alphabet { $($alphabet:tt)* }) => { families! {
        /// A one-point code on y^q + y = x^(q+1) over GF(q²).
        HermitianSpec(HermitianFamily = "hermitian") {
            /// A prime power up to 256.
            #[schema(value_type = u32)]
            q: i64,
            $($one_point)*
            $($derived)*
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
            $($one_point)*
            $($derived)*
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
            $($one_point)*
            $($derived)*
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
            $($derived)*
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

        /// A Goppa code: the words c over a subfield with Σ cᵢ/(x − αᵢ) ≡ 0 modulo a polynomial.
        GoppaSpec(GoppaFamily = "goppa") {
            /// The number of elements of the support's field.
            #[schema(value_type = u32)]
            #[serde(deserialize_with = "scalars::field_size")]
            field: i64,
            /// In x. A binary code gains most from a squarefree one.
            polynomial: String,
            /// By default the symbols that are not roots of the polynomial.
            support: Option<Vec<u32>>,
            /// Keeps the first `n` of the default support.
            #[schema(value_type = Option<u32>)]
            n: Option<i64>,
            $($alphabet)*
        }

        /// The words of a GRS code that lie in a subfield.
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
            $($alphabet)*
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
            $($derived)*
        }

        /// A cyclic or shortened BCH code: the words of a `reed_solomon` code that lie in a subfield.
        BchSpec(BchFamily = "bch") {
            /// The number of elements of the roots' field.
            #[schema(value_type = u32)]
            #[serde(deserialize_with = "scalars::field_size")]
            field: i64,
            /// The errors to correct, with 2t roots. Give this, `designed_distance` or `k`.
            #[schema(value_type = Option<u32>)]
            t: Option<i64>,
            /// One more than the number of consecutive roots.
            #[schema(value_type = Option<u32>)]
            designed_distance: Option<i64>,
            /// The dimension, standing for the most roots that give it.
            #[schema(value_type = Option<u32>)]
            k: Option<i64>,
            /// By default the generator's order. A lower one shortens the code.
            #[schema(value_type = Option<u32>)]
            n: Option<i64>,
            /// The roots are generator^(first_root + i). By default 1.
            #[schema(value_type = Option<i32>)]
            first_root: Option<i64>,
            /// A symbol. By default the least primitive one.
            #[schema(value_type = Option<u32>)]
            generator: Option<NumberOrText>,
            $($alphabet)*
        }
    }};
}

families_with! {
    one_point {
        /// The pole order of L(m·P∞). Give this, `k` or `distance`.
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
        /// In place of `m` or `k`: the improved (Feng–Rao) code of at least this distance.
        #[schema(value_type = Option<u32>)]
        distance: Option<i64>,
        /// Keeps only the monomials whose power of y is below this, so that this many symbols
        /// with the same x fix the others.
        #[schema(value_type = Option<u32>)]
        y_degree: Option<i64>,
    }
    derived {
        /// Takes the dual code, which is systematic.
        dual: Option<bool>,
        /// Keeps the words that lie in the subfield of this many elements, after `dual`.
        /// The code is then systematic.
        #[schema(value_type = Option<u32>)]
        #[serde(default, deserialize_with = "scalars::subfield_size")]
        subfield: Option<i64>,
    }
    alphabet {
        /// The number of symbols that a word may hold. By default the prime field's.
        #[schema(value_type = Option<u32>)]
        #[serde(default, deserialize_with = "scalars::subfield_size")]
        subfield: Option<i64>,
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
pub struct DivisorTerm {
    /// A label such as `inf`, `[3,5]`, `[0,0]#1` or `(x^2 + 1, y^2 + x - 3)`.
    pub place: String,
    #[schema(value_type = i32)]
    pub multiplicity: i64,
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

/// The spec with its `dual` and `subfield`.
fn derived(base: CodeSpec, dual: Option<bool>, subfield: Option<i64>) -> Result<WrittenSpec> {
    Ok(base.derived(dual.unwrap_or(false), optional("subfield", subfield)?).into())
}

/// As a symbol, or else as text that is still to be read.
fn generator(given: Option<NumberOrText>) -> Result<(Option<u32>, Option<String>)> {
    Ok(match given {
        Some(NumberOrText::Number(symbol)) => (Some(narrow("generator", symbol)?), None),
        Some(NumberOrText::Text(text)) => (None, Some(text)),
        None => (None, None),
    })
}

/// From the one of `t`, `designed_distance` and `k` that is given.
pub(super) fn bch_size(given: [Option<usize>; 3]) -> Result<BchSize> {
    let (found, pointer) = match given {
        [Some(t), None, None] => return Ok(BchSize::Errors(t)),
        [None, Some(distance), None] => return Ok(BchSize::DesignedDistance(distance)),
        [None, None, Some(k)] => return Ok(BchSize::Dimension(k)),
        [None, None, None] => ("none", "/t"),
        [.., Some(_)] => ("more than one", "/k"),
        _ => ("more than one", "/designed_distance"),
    };
    let detail = format!(
        "the spec has {found} of `t`, `designed_distance` and `k`; give one: `t` is the errors to \
         correct, and `k` the dimension"
    );
    Err(ErrorCode::InvalidSpec.because(detail).at(pointer))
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
            distance: optional("distance", $spec.distance)?,
            y_degree: optional("y_degree", $spec.y_degree)?,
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
        derived(CodeSpec::Hermitian { q, modulus: self.modulus, code }, self.dual, self.subfield)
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
        derived(spec, self.dual, self.subfield)
    }
}

impl CabSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let spec =
            CodeSpec::Cab { field: field!(self), equation: self.equation, code: one_point!(self) };
        let spec = derived(spec, self.dual, self.subfield)?;
        Ok(WrittenSpec { variables: unless_empty(self.variables), ..spec })
    }
}

impl GrsSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let spec = CodeSpec::Grs { code: grs!(self, k), encoding: encoding(self.encoding) };
        derived(spec, self.dual, self.subfield)
    }
}

impl ReedSolomonSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let (generator, text) = generator(self.generator)?;
        let spec = CodeSpec::ReedSolomon(code::ReedSolomonSpec {
            field: field!(self),
            n: narrow("n", self.n)?,
            k: narrow("k", self.k)?,
            first_root: self.first_root,
            generator,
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
        derived(spec, None, self.subfield)
    }
}

impl AlternantSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        derived(CodeSpec::Alternant(grs!(self, grs_k)), None, self.subfield)
    }
}

impl BchSpec {
    fn into_spec(self) -> Result<WrittenSpec> {
        let (generator, text) = generator(self.generator)?;
        let distance = optional("designed_distance", self.designed_distance)?;
        let spec = CodeSpec::Bch(code::BchSpec {
            field: field!(self),
            size: bch_size([optional("t", self.t)?, distance, optional("k", self.k)?])?,
            n: optional("n", self.n)?,
            first_root: self.first_root,
            generator,
        });
        Ok(WrittenSpec { generator: text, ..derived(spec, None, self.subfield)? })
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
        let spec = derived(spec, self.dual, self.subfield)?;
        Ok(WrittenSpec { variables: unless_empty(self.variables), ..spec })
    }
}
