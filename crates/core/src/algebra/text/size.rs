//! The size of a field, as people write it.

use winnow::combinator::{alt, delimited, opt};
use winnow::prelude::*;

use super::tokens::{Parsed, blanks, field_size, opening, strip_prefix_caseless, trimmed};

/// A word comes before its own prefixes.
const FIELD_NAMES: [&str; 10] = [
    "GaloisField",
    "FiniteField",
    "GF",
    "{GF}",
    r"\operatorname{GF}",
    r"\text{GF}",
    r"\mathbb{F}",
    r"\Bold{F}",
    "𝔽",
    "F",
];

/// The number in `256`, `2^8`, `GF(2^8)`, `GF(2, 8)` or `\mathbb{F}_{256}`, if it fits.
pub fn parse_field_size(text: &str) -> Option<u64> {
    let text = trimmed(text);
    let (base, exponent) =
        match FIELD_NAMES.iter().find_map(|name| strip_prefix_caseless(text, name)) {
            Some(rest) => after_name.parse(rest).ok()?,
            None => uncalled.parse(text).ok()?,
        };
    base.checked_pow(exponent.try_into().ok()?)
}

fn after_name(input: &mut &str) -> Parsed<(u64, u64)> {
    (opt('_'), blanks).parse_next(input)?;
    let called = |input: &mut &str| {
        let close = opening(input)?;
        delimited(blanks, field_size, close).parse_next(input)
    };
    alt((called, uncalled)).parse_next(input)
}

/// Outside brackets, a comma may group digits.
fn uncalled(input: &mut &str) -> Parsed<(u64, u64)> {
    let has_comma = input.contains(',');
    field_size.verify(|_| !has_comma).parse_next(input)
}
