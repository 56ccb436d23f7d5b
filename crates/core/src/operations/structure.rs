//! What a code is made of: its field, positions, functions and matrices.

use super::Batch;
use super::batch::widen;
use crate::algebra::code::{AnyCode, Construction};
use crate::algebra::curve::Place;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::Poly;
use crate::algebra::roots::RootFinder;
use crate::algebra::text::format_modulus;
use crate::algebra::{Error, ErrorKind, Result, Work};
use crate::with_code;

/// A row for each power of y, holding the coefficients of 1, x, x², ...
pub type Bivariate = Vec<Vec<u32>>;

pub struct FieldFacts {
    pub order: u64,
    pub characteristic: u32,
    pub degree: usize,
    pub modulus: String,
}

pub enum Positions {
    /// x and y of each, end to end.
    Points(Vec<u32>),
    Labels(Vec<String>),
}

pub struct Root {
    pub message: Vec<u32>,
    pub codeword: Vec<u32>,
}

impl FieldFacts {
    pub(super) fn of<S: Symbol>(field: &Field<S>) -> Self {
        Self {
            order: field.order(),
            characteristic: field.characteristic(),
            degree: field.degree(),
            modulus: format_modulus(field.modulus()),
        }
    }
}

pub fn field(code: &AnyCode) -> FieldFacts {
    with_code!(code, code => FieldFacts::of(&code.field))
}

/// Where the message stands in a codeword, if it does.
pub fn information_set(code: &AnyCode) -> Option<&[u32]> {
    with_code!(code, code => code.encoder.information_set())
}

/// The name and the bytes of each part of the context that is built.
pub fn context_parts(code: &AnyCode) -> Vec<(&'static str, usize)> {
    with_code!(code, code => code.context_parts())
}

fn no_such_part(part: &str) -> Error {
    let detail =
        format!("this family of codes has no {part}; ask for its generator-matrix instead");
    Error::new(ErrorKind::UnsupportedOption, detail)
}

/// Whether [`positions`] gives labels.
pub fn has_labels(code: &AnyCode) -> bool {
    with_code!(code, code => code.construction.places().is_some())
}

pub fn positions(code: &AnyCode) -> Result<Positions> {
    with_code!(code, code => {
        if let Some(places) = code.construction.places() {
            return Ok(Positions::Labels(places.iter().map(Place::to_string).collect()));
        }
        let ring = code.written_places().ring();
        let (_, ys) = ring.plane_model().ok_or_else(|| no_such_part("points"))?;
        let points = ring.x_values().iter().zip(ys).map(|(x, y)| [x.get(), y.get()]);
        Ok(Positions::Points(points.collect::<Vec<_>>().into_flattened()))
    })
}

/// i and j of each xⁱyʲ, end to end, by rising pole order.
pub fn monomials(code: &AnyCode) -> Result<Vec<u32>> {
    with_code!(code, code => {
        let Construction::MonomialEvaluation { monomials, .. } = &code.construction else {
            return Err(no_such_part("basis of monomials"));
        };
        let exponents = monomials.monomials().map(|(i, j)| [i as u32, j as u32]);
        Ok(exponents.collect::<Vec<_>>().into_flattened())
    })
}

/// Of the points' ideal: reduced and monic, by rising leading monomial.
pub fn groebner_basis(code: &AnyCode, work: &Work) -> Result<Vec<Bivariate>> {
    with_code!(code, code => {
        let basis = code.groebner_basis(work).ok_or_else(|| no_such_part("ideal of plane points"))?;
        Ok(bivariates(&basis, work))
    })
}

pub(super) fn bivariates<S: Symbol>(polynomials: &[Vec<Poly<S>>], work: &Work) -> Vec<Bivariate> {
    let bytes = |row: &Poly<S>| row.len() * size_of::<u32>() + size_of::<Vec<u32>>();
    let _room = work.reserve(polynomials.iter().flatten().map(bytes).sum(), "the polynomials");
    polynomials.iter().map(|rows| rows.iter().map(|row| widen(row)).collect()).collect()
}

/// k rows of n, end to end: message × rows = codeword.
pub fn generator_matrix(code: &AnyCode, work: &Work) -> Vec<u32> {
    with_code!(code, code => widen(code.generator_matrix(work).entries()))
}

/// n − k rows of n, end to end, in reduced row echelon form.
pub fn parity_check_matrix(code: &AnyCode, work: &Work) -> Vec<u32> {
    with_code!(code, code => widen(code.parity_check_matrix(work).entries()))
}

/// The parity-check matrix times a batch of one word.
pub fn syndrome(code: &AnyCode, word: &Batch, work: &Work) -> Vec<u32> {
    with_code!(code, code => widen(&code.syndrome(word.symbols(), work)))
}

/// The codewords whose functions are roots of a polynomial in T, x and y, by message.
pub fn roots(code: &AnyCode, text: &str, finder: RootFinder, work: &Work) -> Result<Vec<Root>> {
    with_code!(code, code => {
        let roots = code.roots(text, finder, work)?.into_iter();
        Ok(roots.map(|it| Root { message: widen(&it.message), codeword: widen(&it.codeword) }).collect())
    })
}
