//! From a curve as its user wrote it, in any letters, projective or with denominators, to one
//! polynomial in x and y.

use super::equation::{Equation, VARIABLES};
use crate::algebra::text::{Fraction, Label, Notation, canonical_polynomial, parse_polynomial};
use crate::algebra::{Cx, Error, Result};

pub struct WrittenCurve {
    /// A polynomial in x and y, with constants in z.
    pub equation: String,
    /// Says that the text has a second reading, and how to get it.
    pub warning: Option<String>,
    notation: Notation,
}

impl WrittenCurve {
    /// `modulus` is the field's as it was written, for the sake of its letter.
    pub fn read(
        cx: Cx<u32>,
        text: &str,
        variables: Option<&[String]>,
        modulus: Option<&str>,
    ) -> Result<Self> {
        let at_equation = |error: Error| error.at("/equation");
        let (notation, warning) = match variables {
            Some(names) => {
                let notation = Notation::of_curve(names).map_err(|error| error.at("/variables"))?;
                (notation.with_modulus(modulus, cx.field), None)
            }
            None => default_notation(cx, text, modulus).map_err(at_equation)?,
        };
        let equation = plain_equation(cx, text, &notation).map_err(at_equation)?;
        Ok(Self { equation, warning, notation })
    }

    /// The label in x, y and z, unless it is so already. The error has no pointer.
    pub fn plain_label(&self, cx: Cx<u32>, label: &str) -> Result<Option<String>> {
        let plain = Notation::new(&VARIABLES);
        let parse = |notation| Label::parse(label, notation, cx.field, cx.work);
        if self.notation == plain || self.notation.is_in(&VARIABLES) && parse(&plain).is_ok() {
            return Ok(None);
        }
        // Replies give labels in x and y, so those must read back wherever they are free.
        let are_free = !self.notation.names("x") && !self.notation.names("y");
        match parse(&self.notation) {
            Ok(label) => label.plain_text(cx.characteristic()).map(Some),
            Err(_) if are_free && parse(&plain).is_ok() => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// A canonical label as [`WrittenCurve::plain_label`] reads it: in the curve's own letters, if
    /// those give x or y a meaning.
    pub fn own_label(&self, label: String) -> String {
        let are_free = !self.notation.names("x") && !self.notation.names("y");
        if are_free { label } else { self.notation.respell(&label) }
    }
}

/// Over an extension field ids rest on z being the generator, so there it stays that, with a
/// warning if it could be a third variable.
fn default_notation(
    cx: Cx<u32>,
    text: &str,
    modulus: Option<&str>,
) -> Result<(Notation, Option<String>)> {
    let affine = Notation::new(&VARIABLES).with_modulus(modulus, cx.field);
    if !text.contains(['z', 'Z']) {
        return Ok((affine, None));
    }
    let projective = Notation::new(&['x', 'y', 'z']).with_modulus(modulus, cx.field);
    let reading = projective.fraction(text, cx.field);
    if cx.degree() == 1 {
        return Ok((if reading?.holds(2) { projective } else { affine }, None));
    }
    let warning = reading.is_ok_and(|f| f.holds(2) && f.uneven_degrees().is_none()).then(|| {
        format!(
            "the equation is homogeneous in x, y and z, but z was read as the generator of GF({}), \
             a constant; for the projective curve add \"variables\": [\"x\", \"y\", \"z\"], or keep \
             this reading with [\"x\", \"y\"]",
            cx.order()
        )
    });
    Ok((affine, warning))
}

fn plain_equation(cx: Cx<u32>, text: &str, notation: &Notation) -> Result<String> {
    cx.check();
    if notation.is_in(&VARIABLES) && parse_polynomial(text, &VARIABLES, cx.field).is_ok() {
        return Ok(text.to_owned());
    }
    cx.check();
    let mut fraction = notation.fraction(text, cx.field)?;
    if notation.is_projective() {
        if let Some((least, most)) = fraction.uneven_degrees() {
            let detail = format!(
                "an equation in three variables must be homogeneous, and this one has terms of \
                 degrees {least} and {most}; give them all one degree, or write the curve in two \
                 variables"
            );
            return Err(Error::invalid_spec("/equation", detail));
        }
        fraction.set_third_to_one();
    }
    match fraction.is_polynomial() {
        true => canonical_polynomial(&fraction.numerator, &VARIABLES, cx.characteristic()),
        false => lowest_numerator(cx, &fraction)?.text(&cx),
    }
}

/// A factor that it shared with the denominator would be a false component of the curve.
fn lowest_numerator(cx: Cx<u32>, fraction: &Fraction) -> Result<Equation<u32>> {
    let numerator = Equation::of_terms(cx, &fraction.numerator)?;
    let common = numerator.gcd(cx, &Equation::of_terms(cx, &fraction.denominator)?);
    Ok(numerator.exact_quotient(cx, &common))
}
