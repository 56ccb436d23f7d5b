//! The grammar of equations as people type or paste them. It knows no field and no variable.
//!
//! ```text
//! equation = sum [("=" | "==") sum]
//! sum      = product {sign product}
//! product  = factor {[times] factor}
//! factor   = {sign} (integer | name | "(" sum ")") [power]
//! ```

use winnow::ascii::{Caseless, digit0, digit1};
use winnow::combinator::{alt, delimited, opt, peek, preceded};
use winnow::error::{AddContext, ContextError};
use winnow::prelude::*;
use winnow::stream::Stream;
use winnow::token::{one_of, take_while};

use super::{Fault, MAX_NESTING};

/// The terms of a sum.
pub type Sum<'t> = Vec<Product<'t>>;

pub struct Product<'t> {
    pub negated: bool,
    pub factors: Vec<Factor<'t>>,
}

pub struct Factor<'t> {
    pub base: Base<'t>,
    pub exponent: u64,
    /// The text from this factor on, which places a fault.
    pub rest: &'t str,
}

pub enum Base<'t> {
    Integer(&'t str),
    /// One letter or `alpha`, with any digits that follow, as in SageMath's `z4`.
    Name(&'t str),
    Group(Sum<'t>),
}

/// A failure carries the advice for the user.
type Failure = ContextError<&'static str>;
type Parsed<T> = Result<T, Failure>;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const MINUS_SIGNS: [char; 5] = ['-', '−', '–', '—', '‐'];
const EXPONENT_ADVICE: &str = "an exponent must be a whole number that is not negative, as in x^2";

/// Reads `left = right` as the one sum `left − right`.
pub fn parse(text: &str) -> Result<Sum<'_>, Fault<'_>> {
    let mut rest = text;
    equation(&mut rest).map_err(|failure| {
        let advice = failure.context().next().copied();
        Fault::new(rest, advice.unwrap_or("this cannot be read"))
    })
}

fn refuse<T>(input: &&str, advice: &'static str) -> Parsed<T> {
    Err(Failure::new().add_context(input, &input.checkpoint(), advice))
}

/// Pasted text brings byte-order marks and zero-width spaces along.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

fn blanks<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    take_while(0.., is_blank).parse_next(input)
}

fn equation<'t>(input: &mut &'t str) -> Parsed<Sum<'t>> {
    let mut terms = sum(input, 0)?;
    if opt(alt(("==", "="))).parse_next(input)?.is_some() {
        terms.extend(
            sum(input, 0)?.into_iter().map(|term| Product { negated: !term.negated, ..term }),
        );
    }
    if input.is_empty() { Ok(terms) } else { refuse(input, advice_on_stray(input)) }
}

/// What to say of text that cannot continue a sum.
fn advice_on_stray(rest: &str) -> &'static str {
    match rest.chars().next() {
        Some('=') => "an equation has one equals sign, outside all parentheses",
        Some(')' | '}') => "this bracket matches none before it; remove it or open one",
        Some('/' | '÷') => "a polynomial has no division; multiply through by the denominator",
        Some('.') => "coefficients are whole numbers; write * for a product",
        Some(c) if c == '^' || rest.starts_with("**") || SUPERSCRIPTS.contains(&c) => {
            "a power of a power needs parentheses, as in (x^2)^3"
        }
        Some(c) if c.is_ascii_digit() => "write *, ^ or + before this number",
        Some(_) => "this is no part of a polynomial; write it with + - * ^ and parentheses",
        None => "a bracket is still open; close it",
    }
}

fn sum<'t>(input: &mut &'t str, depth: usize) -> Parsed<Sum<'t>> {
    let mut terms = vec![product(input, depth)?];
    while opt(peek(sign)).parse_next(input)?.is_some() {
        terms.push(product(input, depth)?);
    }
    Ok(terms)
}

/// Whether the sign negates.
fn sign(input: &mut &str) -> Parsed<bool> {
    alt(('+'.value(false), one_of(MINUS_SIGNS).value(true))).parse_next(input)
}

fn product<'t>(input: &mut &'t str, depth: usize) -> Parsed<Product<'t>> {
    let mut product = Product { negated: false, factors: Vec::new() };
    loop {
        while let Some(negates) = preceded(blanks, opt(sign)).parse_next(input)? {
            product.negated ^= negates;
        }
        product.factors.push(factor(input, depth)?);
        blanks(input)?;
        // A number needs a sign of multiplication before it: "x 2" may be a lost exponent.
        let continues = !input.starts_with("**") && opt(times).parse_next(input)?.is_some()
            || input.starts_with(['(', '{'])
            || opt(peek(name)).parse_next(input)?.is_some();
        if !continues {
            return Ok(product);
        }
    }
}

fn times<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    let sign = one_of(['*', '·', '⋅', '∙', '×', '∗']).take();
    alt((sign, "\\cdot", "\\times")).parse_next(input)
}

fn name<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    let letter = one_of(char::is_alphabetic).take();
    let spelt = (alt((Caseless("alpha"), letter)), digit0).take();
    alt((preceded('\\', "alpha"), spelt)).parse_next(input)
}

fn factor<'t>(input: &mut &'t str, depth: usize) -> Parsed<Factor<'t>> {
    let rest = *input;
    // Read as a product, 0xa would silently be zero.
    if let [b'0', b'x' | b'X', digit, ..] = rest.as_bytes()
        && digit.is_ascii_hexdigit()
    {
        return refuse(input, "write integers in decimal, and other constants in z");
    }
    let leaf = alt((digit1.map(Base::Integer), name.map(Base::Name)));
    let base = match opt(leaf).parse_next(input)? {
        Some(leaf) => leaf,
        None => Base::Group(group(input, depth)?),
    };
    Ok(Factor { base, exponent: power(input)?, rest })
}

fn group<'t>(input: &mut &'t str, depth: usize) -> Parsed<Sum<'t>> {
    if depth == MAX_NESTING && input.starts_with(['(', '{']) {
        return refuse(input, "brackets are nested too deeply; multiply some out");
    }
    let Some(close) = opt(opening).parse_next(input)? else {
        return refuse(input, "a number, a letter or an opening parenthesis must come here");
    };
    let terms = sum(input, depth + 1)?;
    match opt(close).parse_next(input)? {
        Some(_) => Ok(terms),
        None => refuse(input, advice_on_stray(input)),
    }
}

/// Gives the bracket that closes it.
fn opening(input: &mut &str) -> Parsed<char> {
    alt(('('.value(')'), '{'.value('}'))).parse_next(input)
}

fn power(input: &mut &str) -> Parsed<u64> {
    blanks(input)?;
    let start = *input;
    let digits: String =
        if let Some(raised) = opt(take_while(1.., SUPERSCRIPTS)).parse_next(input)? {
            let lowered = |c| ('0'..='9').zip(SUPERSCRIPTS).find(|pair| pair.1 == c);
            raised.chars().filter_map(lowered).map(|pair| pair.0).collect()
        } else if opt((alt(("^", "**")), blanks)).parse_next(input)?.is_some() {
            match opt(exponent).parse_next(input)? {
                Some(digits) => digits.to_owned(),
                None => return refuse(input, EXPONENT_ADVICE),
            }
        } else {
            return Ok(1);
        };
    digits.parse().or_else(|_| {
        *input = start;
        refuse(input, "this exponent is far too large; use a smaller one")
    })
}

fn exponent<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    match opt(opening).parse_next(input)? {
        Some(close) => delimited(blanks, digit1, (blanks, close)).parse_next(input),
        None => digit1.parse_next(input),
    }
}
