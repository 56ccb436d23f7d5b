//! Polynomials, labels and sizes of fields as people type them, and their canonical spelling.
//!
//! Every error is an `InvalidSpec` without a pointer; the caller knows which field it read.

mod expand;
mod fraction;
mod label;
mod modulus;
mod notation;
mod polynomial;
mod reader;
mod size;
mod syntax;
mod terms;
#[cfg(test)]
mod tests;
mod tokens;

pub use fraction::Fraction;
pub use label::{Label, Locus, refuse_label};
pub use modulus::{format_modulus, parse_modulus};
pub use notation::Notation;
pub use polynomial::{canonical_polynomial, format_polynomial, parse_polynomial};
use reader::read;
pub use size::parse_field_size;
pub use terms::SymbolField;

use super::{Error, ErrorKind};

pub const MAX_TEXT_BYTES: usize = 64 << 10;
/// The highest degree in any one variable.
pub const MAX_DEGREE: u32 = 1 << 20;
/// Parsing and expansion recurse once for each bracket.
const MAX_NESTING: usize = 100;
/// How many characters an error quotes on each side of its place.
const EXCERPT_CHARS: usize = 24;
/// How many characters of a label or a name an error quotes.
const QUOTED_CHARS: usize = 80;
/// What JSON makes of LaTeX's `\frac`, `\times` and `\right` if the backslash is not doubled.
const ESCAPED_BY_JSON: [&str; 3] = ["\u{c}rac", "\times", "\right"];

/// A term's exponent of each variable, in the order they were given; the rest are 0.
pub type Exponents = [u32; 3];
/// A monomial and its coefficient, a symbol.
pub type Term = (Exponents, u32);

const ONE: Term = ([0; 3], 1);

/// Advice for the user, about the place where `rest` of the text begins.
struct Fault<'t> {
    rest: &'t str,
    advice: String,
}

impl<'t> Fault<'t> {
    fn new(rest: &'t str, advice: impl Into<String>) -> Self {
        Self { rest, advice: advice.into() }
    }

    fn locate(self, text: &str) -> Error {
        let before: Vec<char> = text[..text.len() - self.rest.len()].chars().collect();
        let lead: String = before[before.len().saturating_sub(EXCERPT_CHARS)..].iter().collect();
        let ahead: String = self.rest.chars().take(EXCERPT_CHARS).collect();
        let place = if ahead.is_empty() {
            format!("at the end, after {lead:?}")
        } else {
            format!("at character {}, where it reads {ahead:?}", before.len() + 1)
        };
        let advice = match ESCAPED_BY_JSON.iter().any(|remnant| text.contains(remnant)) {
            true => "JSON took a backslash for an escape; write each one twice",
            false => &self.advice,
        };
        invalid(format!("the polynomial cannot be read {place}: {advice}"))
    }
}

fn invalid(detail: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidSpec, detail)
}

fn excerpt(text: &str) -> String {
    text.chars().take(QUOTED_CHARS).collect()
}

fn power(variable: char, exponent: u32) -> String {
    match exponent {
        1 => variable.to_string(),
        _ => format!("{variable}^{exponent}"),
    }
}
