//! The queries that say how words lie in a raw body, and what a decoder's reply holds.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::operations::{self, Framing, Reporting};

#[derive(Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Packing {
    Bytes,
    Bits,
}

#[derive(Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    Conventional,
    Ccsds,
}

#[derive(Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Tail {
    Error,
    Shorten,
}

#[derive(Clone, Copy, Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Output {
    Message,
    Codeword,
}

#[derive(Clone, Copy, Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OnFailure {
    Error,
    Mark,
    Keep,
}

pub fn reporting(
    output: Option<Output>,
    failure: Option<OnFailure>,
    framing: Framing,
) -> Reporting {
    let on_failure = match failure {
        None | Some(OnFailure::Error) => operations::OnFailure::Error,
        Some(OnFailure::Mark) => operations::OnFailure::Mark,
        Some(OnFailure::Keep) => operations::OnFailure::Keep,
    };
    Reporting { framing, gives_codewords: output == Some(Output::Codeword), on_failure }
}

/// Defines a query with just these fields.
macro_rules! with_no_options {
    ($(#[$attribute:meta])* struct $name:ident { $($fields:tt)* }) => {
        #[derive(serde::Deserialize)]
        $(#[$attribute])*
        #[serde(deny_unknown_fields)]
        struct $name { $($fields)* }
    };
}
pub(crate) use with_no_options;

/// Defines a query with these fields, those of framing, and those that the macro `options` adds.
/// The three enums of framing must be in scope.
macro_rules! with_framing {
    ($options:ident, $(#[$attribute:meta])* struct $name:ident { $($fields:tt)* }) => {
        $options! {
            $(#[$attribute])*
            struct $name {
                $($fields)*
                /// With `bits`, a symbol of an alphabet of 2^b takes b bits, the most significant
                /// first, and each message, word or frame is padded with 0 to a whole byte.
                #[param(inline)]
                packing: Option<Packing>,
                /// The words in a frame, 1 by default. Symbol j of word i stands at
                /// j·`interleave` + i, in messages and codewords alike.
                #[param(minimum = 1)]
                interleave: Option<u32>,
                /// With `ccsds`, bytes are in CCSDS's dual basis. The field must be CCSDS's.
                #[param(inline)]
                basis: Option<Basis>,
                /// With `shorten`, on a `reed_solomon` code, a short last message or word stands
                /// for one led by zeros, which are not sent.
                #[param(inline)]
                tail: Option<Tail>,
            }
        }

        impl $name {
            fn framing(&self) -> $crate::operations::Framing {
                $crate::operations::Framing {
                    packs_bits: self.packing == Some(Packing::Bits),
                    interleave: self.interleave.unwrap_or(1),
                    has_dual_basis: self.basis == Some(Basis::Ccsds),
                    shortens_tail: self.tail == Some(Tail::Shorten),
                }
            }
        }
    };
}
pub(crate) use with_framing;
