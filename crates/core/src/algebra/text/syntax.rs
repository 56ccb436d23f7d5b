//! The grammar of equations as people type or paste them. It knows no variable.
//!
//! ```text
//! equation = [identifier ":="] sum [("=" | "==") sum] [";"]
//! sum      = product {sign product}
//! product  = factor {[times | "/"] factor}
//! factor   = {sign} (integer | name | "F.1" | "Z(" size ")" | "(" sum ")" | fraction) [power]
//! fraction = "\frac" argument argument
//! ```

use winnow::ascii::digit1;
use winnow::combinator::{alt, delimited, opt, peek, preceded};
use winnow::prelude::*;
use winnow::token::one_of;

use super::tokens::{
    Parsed, Power, SUPERSCRIPTS, blanks, field_size, identifier, letter, name, opening, power,
    refuse, sign, trimmed,
};
use super::{Fault, MAX_NESTING};

/// The terms of a sum.
pub type Sum<'t> = Vec<Product<'t>>;

pub struct Product<'t> {
    pub negated: bool,
    pub factors: Vec<Factor<'t>>,
}

pub struct Factor<'t> {
    pub base: Base<'t>,
    pub power: Power,
    /// The text from this factor on, which places a fault.
    pub rest: &'t str,
}

pub enum Base<'t> {
    Integer(&'t str),
    Name(&'t str),
    /// Magma's `F.1`: a structure, and the number of one of its generators.
    Generator(&'t str),
    /// GAP's `Z(2^4)`: the root of the Conway polynomial of a field of that size.
    ConwayRoot((u64, u64)),
    Group(Sum<'t>),
}

#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    least_subfield: u64,
}

/// Reads `left = right` as the one sum `left − right`. `Z(n)` is GAP's if n is at least
/// `least_subfield`, and otherwise a product.
pub fn parse(text: &str, least_subfield: u64) -> Result<Sum<'_>, Fault<'_>> {
    let mut rest = text;
    equation(&mut rest, Level { depth: 0, least_subfield }).map_err(|failure| {
        let advice = failure.context().next().copied();
        Fault::new(rest, advice.unwrap_or("this cannot be read"))
    })
}

fn equation<'t>(input: &mut &'t str, level: Level) -> Parsed<Sum<'t>> {
    opt((blanks, identifier, blanks, ":=")).parse_next(input)?;
    let mut terms = sum(input, level)?;
    if opt(alt(("==", "=", "&="))).parse_next(input)?.is_some() {
        terms.extend(
            sum(input, level)?.into_iter().map(|term| Product { negated: !term.negated, ..term }),
        );
    }
    if trimmed(input).is_empty() { Ok(terms) } else { refuse(input, advice_on_stray(input)) }
}

/// What to say of text that cannot continue a sum.
fn advice_on_stray(rest: &str) -> &'static str {
    match rest.chars().next() {
        Some('=') => "an equation has one equals sign, outside all parentheses",
        Some(')' | '}' | ']') => "this bracket matches none before it; remove it or open one",
        Some('.') => "coefficients are whole numbers; write * for a product",
        Some(c) if c == '^' || rest.starts_with("**") || SUPERSCRIPTS.contains(&c) => {
            "a power of a power needs parentheses, as in (x^2)^3"
        }
        Some(c) if c.is_ascii_digit() => "write *, ^ or + before this number",
        Some(_) => "this is no part of a polynomial; write it with + - * / ^ and parentheses",
        None => "a bracket is still open; close it",
    }
}

fn sum<'t>(input: &mut &'t str, level: Level) -> Parsed<Sum<'t>> {
    let mut terms = vec![product(input, level)?];
    while opt(peek(sign)).parse_next(input)?.is_some() {
        terms.push(product(input, level)?);
    }
    Ok(terms)
}

fn product<'t>(input: &mut &'t str, level: Level) -> Parsed<Product<'t>> {
    let (mut product, mut divides) = (Product { negated: false, factors: Vec::new() }, false);
    loop {
        while let Some(negates) = preceded(blanks, opt(sign)).parse_next(input)? {
            product.negated ^= negates;
        }
        let mut factor = factor(input, level)?;
        factor.power.inverted ^= divides;
        product.factors.push(factor);
        blanks(input)?;
        // A number needs a sign of multiplication before it: "x 2" may be a lost exponent.
        let juxtaposed = alt((opening.void(), name.void(), generator.void(), frac.void()));
        if opt(peek(juxtaposed)).parse_next(input)?.is_some() {
            if divides {
                return refuse(input, "this is ambiguous, as 1/2x is; write (1/2)*x or 1/(2*x)");
            }
        } else if !input.starts_with("**")
            && let Some(operator) = opt(operator).parse_next(input)?
        {
            divides = operator;
        } else {
            return Ok(product);
        }
    }
}

/// Whether the operator divides.
fn operator(input: &mut &str) -> Parsed<bool> {
    let times = alt((one_of(['*', '·', '⋅', '∙', '×', '∗']).take(), r"\cdot", r"\times"));
    let over = alt((one_of(['/', '÷', '∕']).take(), r"\div"));
    alt((times.value(false), over.value(true))).parse_next(input)
}

fn generator<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    (alt(("$", identifier)), '.', digit1).take().parse_next(input)
}

fn frac<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    alt((r"\frac", r"\dfrac", r"\tfrac")).parse_next(input)
}

fn factor<'t>(input: &mut &'t str, level: Level) -> Parsed<Factor<'t>> {
    let rest = *input;
    // Read as a product, 0xa would silently be zero.
    if let [b'0', b'x' | b'X', digit, ..] = rest.as_bytes()
        && digit.is_ascii_hexdigit()
    {
        return refuse(input, "write integers in decimal, and other constants in z");
    }
    let subfield = |size: &(u64, u64)| size.0 >= level.least_subfield;
    let leaf = alt((
        digit1.map(Base::Integer),
        delimited("Z(", field_size, ')').verify(subfield).map(Base::ConwayRoot),
        generator.map(Base::Generator),
        name.map(Base::Name),
    ));
    let base = match opt(leaf).parse_next(input)? {
        Some(leaf) => leaf,
        None if opt(frac).parse_next(input)?.is_some() => {
            let factors = vec![argument(input, level, false)?, argument(input, level, true)?];
            Base::Group(vec![Product { negated: false, factors }])
        }
        None => Base::Group(group(input, level)?),
    };
    Ok(Factor { base, power: power(input)?, rest })
}

/// A part of a fraction. Without braces it is one character, as in `\frac12`.
fn argument<'t>(input: &mut &'t str, level: Level, inverted: bool) -> Parsed<Factor<'t>> {
    blanks(input)?;
    let rest = *input;
    let leaf = alt((one_of('0'..='9').take().map(Base::Integer), letter.map(Base::Name)));
    let base = match opt(leaf).parse_next(input)? {
        Some(leaf) => leaf,
        None => Base::Group(group(input, level)?),
    };
    Ok(Factor { base, power: Power { inverted, ..Power::FIRST }, rest })
}

fn group<'t>(input: &mut &'t str, level: Level) -> Parsed<Sum<'t>> {
    if level.depth == MAX_NESTING && peek(opening).parse_next(input).is_ok() {
        return refuse(input, "brackets are nested too deeply; multiply some out");
    }
    let Some(close) = opt(opening).parse_next(input)? else {
        return refuse(input, "a number, a letter or an opening parenthesis must come here");
    };
    let terms = sum(input, Level { depth: level.depth + 1, ..level })?;
    match opt(close).parse_next(input)? {
        Some(_) => Ok(terms),
        None => refuse(input, advice_on_stray(input)),
    }
}
