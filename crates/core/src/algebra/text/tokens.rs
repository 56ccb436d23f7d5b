//! The smallest pieces of a text: blanks, brackets, names and exponents.

use winnow::ascii::{digit0, digit1};
use winnow::combinator::{alt, delimited, not, opt, preceded, repeat, terminated};
use winnow::error::{AddContext, ContextError};
use winnow::prelude::*;
use winnow::stream::Stream;
use winnow::token::{one_of, take_while};

/// A failure carries the advice for the user.
type Failure = ContextError<&'static str>;
pub type Parsed<T> = Result<T, Failure>;

pub const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
const MINUS_SIGNS: [char; 5] = ['-', '−', '–', '—', '‐'];
const ENDINGS: [char; 3] = [';', '.', ','];
/// The search for an identifier starts again at each letter, so it must stop soon.
const LONGEST_IDENTIFIER: usize = 16;

/// LaTeX that only shapes what is printed. A word comes before its own prefixes.
#[rustfmt::skip]
const LAYOUT: &[&str] = &[
    r"\left", r"\right", r"\bigl", r"\bigr", r"\big", r"\Bigl", r"\Bigr", r"\Big",
    r"\,", r"\;", r"\:", r"\!", r"\ ", r"\quad", r"\(", r"\)", r"\[", r"\]",
    r"\displaystyle", r"\mathit", r"\mathrm",
    r"\begin{equation}", r"\end{equation}", r"\begin{equation*}", r"\end{equation*}",
];

#[rustfmt::skip]
const GREEK: &[(&str, &str)] = &[
    ("alpha", "α"), ("beta", "β"), ("gamma", "γ"), ("delta", "δ"), ("zeta", "ζ"), ("eta", "η"),
    ("theta", "θ"), ("lambda", "λ"), ("mu", "μ"), ("nu", "ν"), ("xi", "ξ"), ("rho", "ρ"),
    ("sigma", "σ"), ("tau", "τ"), ("omega", "ω"),
];
/// Without its backslash, a shorter name such as `xi` could be a product.
const SHORTEST_BARE_GREEK: usize = 4;

pub fn refuse<T>(input: &&str, advice: &'static str) -> Parsed<T> {
    Err(Failure::new().add_context(input, &input.checkpoint(), advice))
}

/// Pasted text brings byte-order marks and zero-width spaces along.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

pub fn strip_prefix_caseless<'t>(text: &'t str, prefix: &str) -> Option<&'t str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

fn layout<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    match LAYOUT.iter().find(|word| input.starts_with(**word)) {
        Some(word) => Ok(input.next_slice(word.len())),
        // Magma's `$.1` is a constant.
        None => terminated("$", not(('.', digit1))).parse_next(input),
    }
}

pub fn blanks(input: &mut &str) -> Parsed<()> {
    repeat(0.., alt((take_while(1.., is_blank), layout)).void()).parse_next(input)
}

/// Without blanks at either end, nor the punctuation that ends a statement or a sentence.
pub fn trimmed(mut text: &str) -> &str {
    let _ = blanks(&mut text);
    let is_filler = |c| is_blank(c) || c == '$' || ENDINGS.contains(&c);
    let without_layout = |text| LAYOUT.iter().find_map(|word| str::strip_suffix(text, word));
    while let Some(shorter) = without_layout(text).or_else(|| text.strip_suffix(is_filler)) {
        text = shorter;
    }
    text
}

/// Whether the sign negates.
pub fn sign(input: &mut &str) -> Parsed<bool> {
    alt(('+'.value(false), one_of(MINUS_SIGNS).value(true))).parse_next(input)
}

/// Gives the bracket that closes it.
pub fn opening(input: &mut &str) -> Parsed<&'static str> {
    alt(('('.value(")"), '{'.value("}"), '['.value("]"), r"\{".value(r"\}"))).parse_next(input)
}

pub fn identifier<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    let rest = take_while(..LONGEST_IDENTIFIER, |c: char| c.is_ascii_alphanumeric() || c == '_');
    (one_of(|c: char| c.is_ascii_alphabetic()), rest).take().parse_next(input)
}

/// One letter, or a Greek letter's name.
pub fn letter<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    let (spelt, shortest) =
        input.strip_prefix('\\').map_or((*input, SHORTEST_BARE_GREEK), |spelt| (spelt, 0));
    let words = GREEK.iter().map(|pair| pair.0).filter(|word| word.len() >= shortest);
    match words.filter_map(|word| strip_prefix_caseless(spelt, word)).next() {
        Some(rest) => Ok(input.next_slice(input.len() - rest.len())),
        None => one_of(char::is_alphabetic).take().parse_next(input),
    }
}

/// A letter and any index, as in SageMath's `z4`, which it typesets as `z_{4}`.
pub fn name<'t>(input: &mut &'t str) -> Parsed<&'t str> {
    let lowered = preceded('_', alt((digit1, delimited('{', digit1, '}'))));
    (letter, alt((lowered, take_while(1.., SUBSCRIPTS), digit0))).take().parse_next(input)
}

/// The one spelling that stands for all of a name's.
pub fn plain_name(name: &str) -> String {
    let kept = name.chars().filter(|c| !matches!(c, '\\' | '_' | '{' | '}'));
    let name: String = kept.map(|c| digit_in(SUBSCRIPTS, c).unwrap_or(c)).collect();
    let name = name.to_lowercase();
    let greek =
        |(word, letter): &(&str, &str)| Some(format!("{letter}{}", name.strip_prefix(word)?));
    GREEK.iter().find_map(greek).unwrap_or(name)
}

fn digit_in(script: [char; 10], c: char) -> Option<char> {
    ('0'..='9').zip(script).find(|pair| pair.1 == c).map(|pair| pair.0)
}

#[derive(Clone, Copy)]
pub struct Power {
    pub exponent: u64,
    pub inverted: bool,
}

impl Power {
    pub const FIRST: Self = Self { exponent: 1, inverted: false };
}

/// The first power, if no other is written.
pub fn power(input: &mut &str) -> Parsed<Power> {
    blanks(input)?;
    let start = *input;
    let raised = (opt('⁻'), take_while(1.., SUPERSCRIPTS));
    let (minus, digits): (_, String) =
        if let Some((minus, raised)) = opt(raised).parse_next(input)? {
            (minus, raised.chars().filter_map(|c| digit_in(SUPERSCRIPTS, c)).collect())
        } else if opt((alt(("^", "**")), blanks)).parse_next(input)?.is_some() {
            match opt(exponent).parse_next(input)? {
                Some((minus, digits)) => (minus, digits.to_owned()),
                None => return refuse(input, "an exponent must be a whole number, as in x^2"),
            }
        } else {
            return Ok(Power::FIRST);
        };
    match digits.parse() {
        Ok(exponent) => Ok(Power { exponent, inverted: minus.is_some() }),
        Err(_) => {
            *input = start;
            refuse(input, "this exponent is far too large; use a smaller one")
        }
    }
}

fn exponent<'t>(input: &mut &'t str) -> Parsed<(Option<char>, &'t str)> {
    let mut signed = (opt(one_of(MINUS_SIGNS)), digit1);
    match opt(opening).parse_next(input)? {
        Some(close) => delimited(blanks, signed, (blanks, close)).parse_next(input),
        None => signed.parse_next(input),
    }
}

/// The base and the exponent of a field's size: `256`, `2^8`, or `2, 8` as in a call.
pub fn field_size(input: &mut &str) -> Parsed<(u64, u64)> {
    let number = || delimited(blanks, digit1.parse_to::<u64>(), blanks);
    let raised = power.verify_map(|power: Power| (!power.inverted).then_some(power.exponent));
    (number(), terminated(alt((preceded(',', number()), raised)), blanks)).parse_next(input)
}
