//! The options of encoders and decoders: closed lists in requests, open strings in replies.

use serde::de::Error;
use serde::{Deserialize, Deserializer};
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

use crate::algebra::code::EncodingMethod;
use crate::algebra::decode::{Algorithm, Formulation, RootFinder, SoftAlgorithm, Solver};

/// Defines a request's choice of `auto`, which is `None`, or one of `values`.
macro_rules! choice {
    ($choice:ident, $type:ty, $values:expr, $name:expr, $description:literal) => {
        #[derive(Clone, Copy, Default)]
        pub struct $choice(pub Option<$type>);

        impl<'de> Deserialize<'de> for $choice {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                choose(deserializer, &$values[..], $name).map(Self)
            }
        }

        impl PartialSchema for $choice {
            fn schema() -> RefOr<Schema> {
                let schema = ObjectBuilder::new().schema_type(Type::String);
                let names = names(&$values[..], $name);
                schema.enum_values(Some(names)).description(Some($description)).into()
            }
        }

        impl ToSchema for $choice {}
    };
}

choice!(
    MethodChoice,
    EncodingMethod,
    [EncodingMethod::Bivariate, EncodingMethod::Reshaping],
    method_name,
    "How to evaluate. Every method gives the same codeword."
);
choice!(
    AlgorithmChoice,
    Algorithm,
    Algorithm::ALL,
    Algorithm::name,
    "The decoder. `auto` is the cheapest with a complete list."
);
choice!(
    SoftAlgorithmChoice,
    SoftAlgorithm,
    SoftAlgorithm::ALL,
    SoftAlgorithm::name,
    "The soft decoder. `auto` is the one whose options are named, or else what gains most for its cost."
);
choice!(
    SolverChoice,
    Solver,
    Solver::ALL,
    Solver::name,
    "How a list decoder solves its interpolation problem or key equations."
);
choice!(
    RootFinderChoice,
    RootFinder,
    RootFinder::ALL,
    RootFinder::name,
    "How roots in L(G) are found."
);
choice!(
    FormulationChoice,
    Formulation,
    Formulation::ALL,
    Formulation::name,
    "`syndrome` is the key-equation form of a list decoder, for genus 0."
);

/// A hard decoder or a soft one. Its schema shows only the hard ones.
#[derive(Clone, Copy, Default)]
pub struct AnyAlgorithmChoice(pub Option<Algorithm>, pub Option<SoftAlgorithm>);

impl<'de> Deserialize<'de> for AnyAlgorithmChoice {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let hard = Algorithm::ALL.iter().map(|&it| Self(Some(it), None));
        let all: Vec<_> =
            hard.chain(SoftAlgorithm::ALL.iter().map(|&it| Self(None, Some(it)))).collect();
        let name = |Self(hard, soft)| {
            hard.map(Algorithm::name).or(soft.map(SoftAlgorithm::name)).unwrap_or_default()
        };
        Ok(choose(deserializer, &all, name)?.unwrap_or_default())
    }
}

pub fn method_name(method: EncodingMethod) -> &'static str {
    match method {
        EncodingMethod::Bivariate => "bivariate",
        EncodingMethod::Reshaping => "reshaping",
        EncodingMethod::Univariate => "univariate",
        EncodingMethod::Matrix => "matrix",
    }
}

fn names<T: Copy>(values: &[T], name: fn(T) -> &'static str) -> Vec<&'static str> {
    let named = values.iter().map(|&value| name(value));
    ["auto"].into_iter().chain(named).collect()
}

fn choose<'de, D: Deserializer<'de>, T: Copy>(
    deserializer: D,
    values: &[T],
    name: fn(T) -> &'static str,
) -> Result<Option<T>, D::Error> {
    let given = String::deserialize(deserializer)?;
    match values.iter().find(|&&value| name(value) == given) {
        // Worded as serde would, for the same treatment.
        None if given != "auto" => Err(D::Error::custom(format_args!(
            "unknown variant `{given}`, expected one of `{}`",
            names(values, name).join("`, `")
        ))),
        found => Ok(found.copied()),
    }
}

/// Defines a request with these fields and the decoder options. Flattening would lose the paths of
/// errors and the check for unknown fields.
macro_rules! with_decoder_options {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident { $($fields:tt)* }) => {
        $crate::http::codes::options::with_decoder_options! {
            $(#[$attribute])* $visibility struct $name { $($fields)* }
            algorithm: Option<$crate::http::codes::options::AlgorithmChoice>,
        }
    };
    (
        $(#[$attribute:meta])* $visibility:vis struct $name:ident { $($fields:tt)* }
        $($algorithm:tt)+
    ) => {
        #[derive(serde::Deserialize)]
        $(#[$attribute])*
        #[serde(deny_unknown_fields)]
        $visibility struct $name {
            $($fields)*
            /// The errors to look for. By default what `multiplicity` and `list_size` reach if
            /// they are given, or else half the distance that the erasures leave.
            radius: Option<u32>,
            $($algorithm)+
            /// s. By default the least that reaches the radius, for the least `list_size`.
            multiplicity: Option<u32>,
            /// ℓ. By default the least that reaches the radius.
            list_size: Option<u32>,
            solver: Option<$crate::http::codes::options::SolverChoice>,
            root_finder: Option<$crate::http::codes::options::RootFinderChoice>,
            formulation: Option<$crate::http::codes::options::FormulationChoice>,
        }

        impl $name {
            pub fn options(&self) -> $crate::algebra::decode::DecoderOptions {
                $crate::algebra::decode::DecoderOptions {
                    radius: self.radius.map(|radius| radius as usize),
                    algorithm: self.algorithm.unwrap_or_default().0,
                    multiplicity: self.multiplicity.map(|s| s as usize),
                    list_size: self.list_size.map(|l| l as usize),
                    solver: self.solver.unwrap_or_default().0,
                    root_finder: self.root_finder.unwrap_or_default().0,
                    formulation: self.formulation.unwrap_or_default().0,
                }
            }
        }
    };
}
pub(crate) use with_decoder_options;

/// Defines a reply with these fields and the options as used, and its `new`.
macro_rules! with_used_options {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[$field_attribute:meta])* $field:ident: $type:ident $(<$item:ident>)?,)*
        }
    ) => {
        $(#[$attribute])*
        #[derive(serde::Serialize, utoipa::ToSchema)]
        $visibility struct $name {
            $($(#[$field_attribute])* $field: $type $(<$item>)?,)*
            radius: u32,
            /// `complete`: every codeword within the radius. `closest`: every closest one within
            /// it. `partial`: some may be missing.
            guarantee: &'static str,
            /// What ran, never `auto`. Options that it has no use for are left out.
            algorithm: &'static str,
            #[serde(skip_serializing_if = "Option::is_none")]
            multiplicity: Option<u64>,
            #[serde(skip_serializing_if = "Option::is_none")]
            list_size: Option<u64>,
            #[serde(skip_serializing_if = "Option::is_none")]
            solver: Option<&'static str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            root_finder: Option<&'static str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            formulation: Option<&'static str>,
        }

        impl $name {
            pub fn new(plan: &$crate::algebra::decode::Plan, $($field: $type $(<$item>)?),*) -> Self {
                Self {
                    $($field,)*
                    radius: plan.radius as u32,
                    guarantee: plan.guarantee.name(),
                    algorithm: plan.algorithm.name(),
                    multiplicity: plan.multiplicity.map(|s| s as u64),
                    list_size: plan.list_size.map(|l| l as u64),
                    solver: plan.solver.map(|solver| solver.name()),
                    root_finder: plan.root_finder.map(|finder| finder.name()),
                    formulation: plan.formulation.map(|formulation| formulation.name()),
                }
            }
        }
    };
}
pub(crate) use with_used_options;
