//! The modulus of a field, as a polynomial in any one letter or as its integer.

use super::expand::{Meaning, residue};
use super::tokens::{plain_name, trimmed};
use super::{Term, invalid, power, read};
use crate::algebra::{Error, Result};

/// The monic modulus of GF(p^degree) that `text` names, from the constant up. Whether it is
/// irreducible is not checked here.
pub fn parse_modulus(text: &str, p: u32, degree: u32) -> Result<Vec<u32>> {
    let (terms, ring) = read_modulus(text, p)?;
    let (found, leading) = terms.iter().max().map_or((0, 0), |term| (term.0[0], term.1));
    if found != degree {
        let order = u64::from(p).saturating_pow(degree);
        return Err(invalid(format!(
            "the modulus has degree {found}, but GF({order}) needs degree {degree}; as an integer \
             it lies from {order} to {}, with its leading term counted",
            order.saturating_mul(2) - 1
        )));
    }
    let scale = ring.inverse(leading);
    let mut coefficients = vec![0; degree as usize + 1];
    for (exponents, value) in terms {
        coefficients[exponents[0] as usize] = ring.mul(value, scale);
    }
    Ok(coefficients)
}

/// The letter that a modulus is written in, unless it is an integer.
pub(super) fn modulus_letter(text: &str, p: u32) -> Option<String> {
    read_modulus(text, p).ok()?.1.letter
}

fn read_modulus(text: &str, p: u32) -> Result<(Vec<Term>, PrimePolynomials)> {
    if let Some((digits, radix)) = integer(trimmed(text)) {
        return Ok((base_p_digits(digits, radix, p)?, PrimePolynomials { p, letter: None }));
    }
    let reading = |least_subfield| {
        let mut ring = PrimePolynomials { p, letter: None };
        Ok((read(text, least_subfield, &mut ring)?.numerator, ring))
    };
    // In a modulus whose letter is Z, Z(3) is a product.
    reading(u64::MAX).or_else(|error: Error| match text.contains("Z(") {
        true => reading(p.into()),
        false => Err(error),
    })
}

/// Prints a polynomial in z over the prime field, given from the constant up. Ids rest on this form.
pub fn format_modulus(coefficients: &[u32]) -> String {
    let terms = coefficients.iter().enumerate().rev();
    let terms: Vec<_> = terms
        .filter_map(|(exponent, &coefficient)| match (exponent, coefficient) {
            (_, 0) => None,
            (0, _) => Some(coefficient.to_string()),
            (_, 1) => Some(power('z', exponent as u32)),
            _ => Some(format!("{coefficient}*{}", power('z', exponent as u32))),
        })
        .collect();
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

/// The digits and their radix, if the text is one integer.
fn integer(text: &str) -> Option<(&str, u32)> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', b'o' | b'O', ..] => (&text[2..], 8),
        [b'0', b'b' | b'B', ..] => (&text[2..], 2),
        _ => (text, 10),
    };
    (!digits.is_empty() && digits.chars().all(|c| c.is_digit(radix))).then_some((digits, radix))
}

fn base_p_digits(digits: &str, radix: u32, p: u32) -> Result<Vec<Term>> {
    let mut value = u64::from_str_radix(digits, radix).map_err(|_| {
        invalid("the modulus is too large an integer for any field; write it as a polynomial in z")
    })?;
    let mut terms = Vec::new();
    while value > 0 {
        terms.push(([terms.len() as u32, 0, 0], (value % u64::from(p)) as u32));
        value /= u64::from(p);
    }
    Ok(terms)
}

/// GF(p)[letter], where the letter is the first that the text uses.
struct PrimePolynomials {
    p: u32,
    letter: Option<String>,
}

impl Meaning for PrimePolynomials {
    fn characteristic(&self) -> u32 {
        self.p
    }

    fn order(&self) -> u64 {
        self.p.into()
    }

    fn add(&self, a: u32, b: u32) -> u32 {
        (a + b) % self.p
    }

    fn mul(&self, a: u32, b: u32) -> u32 {
        (u64::from(a) * u64::from(b) % u64::from(self.p)) as u32
    }

    fn integer(&self, digits: &str) -> Result<u32, String> {
        Ok(residue(digits, self.p))
    }

    fn name(&mut self, name: &str) -> Result<Term, String> {
        let name = plain_name(name);
        if *self.letter.get_or_insert_with(|| name.clone()) != name {
            return Err("a modulus is a polynomial in one letter, with ^ before each exponent, \
                 as in z^4 + z + 1; or its integer, as in 0x13"
                .into());
        }
        Ok(([1, 0, 0], 1))
    }

    fn generator(&mut self, name: &str) -> Result<Term, String> {
        self.name(name)
    }

    fn conway_root(&self, _order: u64) -> Result<u32, String> {
        Err(format!("the coefficients of a modulus lie in GF({}); write them as integers", self.p))
    }

    fn has_fractions(&self) -> bool {
        false
    }
}
