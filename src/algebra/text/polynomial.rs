//! Polynomials in up to three named variables over a finite field.

use super::expand::{Meaning, residue};
use super::{Exponents, MAX_TEXT_BYTES, Term, format_modulus, invalid, power, read};
use crate::algebra::Result;

/// What text needs of GF(p^degree). The symbol Σ cᵢ pⁱ stands for Σ cᵢ zⁱ.
pub trait SymbolField {
    fn characteristic(&self) -> u32;
    fn degree(&self) -> u32;
    fn add_symbols(&self, a: u32, b: u32) -> u32;
    fn mul_symbols(&self, a: u32, b: u32) -> u32;
}

/// The nonzero terms of a polynomial, or of `left − right` for an equation, in canonical order.
/// `variables` holds at most three letters, which match in either case.
pub fn parse_polynomial(
    text: &str,
    variables: &[char],
    field: &dyn SymbolField,
) -> Result<Vec<Term>> {
    let mut terms = read(text, &mut Polynomials { variables, field })?;
    sort_canonically(&mut terms);
    Ok(terms)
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

fn sort_canonically(terms: &mut [Term]) {
    terms.sort_unstable_by_key(|&([i, j, k], _)| std::cmp::Reverse([k, j, i]));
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

struct Polynomials<'a> {
    variables: &'a [char],
    field: &'a dyn SymbolField,
}

impl Polynomials<'_> {
    fn order(&self) -> u64 {
        u64::from(self.field.characteristic()).pow(self.field.degree())
    }

    fn variable(&self, name: &str) -> Option<usize> {
        let matches = |letter: &char| name.eq_ignore_ascii_case(letter.encode_utf8(&mut [0; 4]));
        self.variables.iter().position(matches)
    }

    /// SageMath calls the root of GF(p^4) `z4`.
    fn is_root(&self, name: &str) -> bool {
        matches!(name, "z" | "a" | "alpha" | "α" | "w")
            || name.strip_prefix('z').map(str::parse) == Some(Ok(self.field.degree()))
    }

    fn advice_on_name(&self, name: &str) -> String {
        let letter = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let in_extension = self.field.degree() > 1;
        if letter != name
            && (self.variable(letter).is_some() || in_extension && self.is_root(letter))
        {
            return format!("write ^ before an exponent and * before a factor, as in {letter}^2");
        }
        let variables: Vec<_> = self.variables.iter().map(char::to_string).collect();
        let constants =
            if in_extension { "written in z, the root of the modulus" } else { "integers" };
        format!(
            "this letter means nothing here; write the polynomial in {}, and the constants of \
             GF({}) are {constants}",
            variables.join(", "),
            self.order()
        )
    }
}

impl Meaning for Polynomials<'_> {
    fn add(&self, a: u32, b: u32) -> u32 {
        self.field.add_symbols(a, b)
    }

    fn mul(&self, a: u32, b: u32) -> u32 {
        self.field.mul_symbols(a, b)
    }

    fn minus_one(&self) -> u32 {
        self.field.characteristic() - 1
    }

    fn integer(&self, digits: &str) -> Result<u32, String> {
        let p = self.field.characteristic();
        if self.field.degree() > 1 && !digits.parse().is_ok_and(|value: u32| value < p) {
            return Err(format!(
                "in GF({}) an integer of {p} or more could mean a symbol or a residue modulo {p}; \
                 write the constant in z, such as z + 1 for the symbol {}",
                self.order(),
                p + 1
            ));
        }
        Ok(residue(digits, p))
    }

    fn name(&mut self, name: &str) -> Result<Term, String> {
        let name = name.to_lowercase();
        let mut exponents = Exponents::default();
        if let Some(index) = self.variable(&name) {
            exponents[index] = 1;
            Ok((exponents, 1))
        } else if self.field.degree() > 1 && self.is_root(&name) {
            Ok((exponents, self.field.characteristic()))
        } else {
            Err(self.advice_on_name(&name))
        }
    }
}
