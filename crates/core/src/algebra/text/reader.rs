//! From a text to its terms: the limits, the parser and then the expansion.

use super::fraction::Fraction;
use super::{MAX_TEXT_BYTES, expand, invalid, syntax, tokens};
use crate::algebra::Result;

/// For `least_subfield`, see [`syntax::parse`].
pub(super) fn read(
    text: &str,
    least_subfield: u64,
    meaning: &mut dyn expand::Meaning,
) -> Result<Fraction> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(invalid(format!(
            "the polynomial is {} bytes of text, and the limit is {MAX_TEXT_BYTES}; shorten it",
            text.len()
        )));
    }
    if tokens::trimmed(text).is_empty() {
        return Err(invalid("the polynomial is empty; write one such as x^3 + x + 1"));
    }
    syntax::parse(text, least_subfield)
        .and_then(|sum| expand::expand(&sum, meaning))
        .map_err(|fault| fault.locate(text))
}
