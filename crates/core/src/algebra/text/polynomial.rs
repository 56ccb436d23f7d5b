//! Polynomials in up to three named variables over a finite field.

use super::terms::{SymbolField, sort_canonically};
use super::{MAX_TEXT_BYTES, Notation, Term, format_modulus, invalid, power};
use crate::algebra::Result;

/// [`Notation::polynomial`] in at most three letters.
pub fn parse_polynomial(
    text: &str,
    variables: &[char],
    field: &dyn SymbolField,
) -> Result<Vec<Term>> {
    Notation::new(variables).polynomial(text, field)
}

/// Prints terms with distinct exponents, given in any order. Ids rest on this form: falling powers
/// of the last variable, then of the one before it, as in `y^2 + (z + 1)*x*y + z*x^3`.
pub fn format_polynomial(terms: &[Term], variables: &[char], characteristic: u32) -> String {
    let mut terms: Vec<Term> = terms.iter().copied().filter(|term| term.1 != 0).collect();
    if terms.is_empty() {
        return "0".into();
    }
    sort_canonically(&mut terms);
    let spelt = terms.iter().map(|term| format_term(term, variables, characteristic));
    spelt.collect::<Vec<_>>().join(" + ")
}

/// [`format_polynomial`] for a text that will be stored: one too long to be read again is refused.
pub fn canonical_polynomial(
    terms: &[Term],
    variables: &[char],
    characteristic: u32,
) -> Result<String> {
    let too_long = || {
        invalid(format!(
            "multiplied out, the polynomial has {} terms and passes the limit of {MAX_TEXT_BYTES} \
             bytes of text; use one with fewer terms",
            terms.len()
        ))
    };
    if terms.iter().filter(|term| term.1 != 0).count() > MAX_TEXT_BYTES {
        return Err(too_long());
    }
    let text = format_polynomial(terms, variables, characteristic);
    if text.len() > MAX_TEXT_BYTES {
        return Err(too_long());
    }
    Ok(text)
}

fn format_term(&(exponents, symbol): &Term, variables: &[char], p: u32) -> String {
    let rests = std::iter::successors(Some(symbol), |rest| (*rest >= p).then(|| rest / p));
    let digits: Vec<u32> = rests.map(|rest| rest % p).collect();
    let coefficient = format_modulus(&digits);
    let powers = variables.iter().zip(exponents).filter(|pair| pair.1 > 0);
    let powers: Vec<_> = powers.map(|(&name, e)| power(name, e)).collect();
    let monomial = powers.join("*");
    if monomial.is_empty() {
        coefficient
    } else if symbol == 1 {
        monomial
    } else if coefficient.contains('+') {
        format!("({coefficient})*{monomial}")
    } else {
        format!("{coefficient}*{monomial}")
    }
}
