//! Univariate polynomials.
//!
//! Much of this works on many polynomials at once, in *lanes*: row i of a buffer holds coefficient
//! or value i of each. A product by a constant then runs along a whole row, which vectorises.

mod division;
mod domain;
mod evaluator;
mod factor;
mod product;
mod subproduct;
#[cfg(test)]
mod tests;
pub mod transform;
mod translate;

use std::ops::Deref;

pub use division::Modulus;
pub use domain::{Domain, horner};
pub use evaluator::{Evaluator, direct_evaluation_limit};
pub use product::{multiply_lanes, multiply_matrices, product_seconds};
pub use translate::translate_lanes;

use super::field::{Field, Symbol};

/// Dereferences to its coefficients: lowest first, with no trailing zero. So 0 is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Poly<S>(Vec<S>);

impl<S> Deref for Poly<S> {
    type Target = [S];

    fn deref(&self) -> &[S] {
        &self.0
    }
}

/// A row-major matrix that begins with these rows. Zeros fill up each of them, and the rest.
pub fn padded_rows<S: Symbol>(
    rows: &[impl Deref<Target = [S]>],
    [height, width]: [usize; 2],
) -> Vec<S> {
    let mut matrix = vec![S::ZERO; height * width];
    for (i, row) in rows.iter().enumerate() {
        matrix[i * width..][..width][..row.len()].copy_from_slice(row);
    }
    matrix
}

/// The memory that these take together.
pub fn polys_bytes<'a, S: Symbol>(polys: impl IntoIterator<Item = &'a Poly<S>>) -> usize {
    polys.into_iter().map(|poly| size_of_val(poly) + size_of_val(&poly[..])).sum()
}

/// `coefficients` without its trailing zeros.
pub fn trimmed<S: Symbol>(mut coefficients: &[S]) -> &[S] {
    while coefficients.last().is_some_and(|c| c.is_zero())
        && let Some((rest, last)) = coefficients.split_last_chunk::<32>()
        && *last == [S::ZERO; 32]
    {
        coefficients = rest;
    }
    let top = coefficients.iter().rposition(|c| !c.is_zero());
    &coefficients[..top.map_or(0, |top| top + 1)]
}

impl<S: Symbol> Poly<S> {
    pub fn new(mut coefficients: Vec<S>) -> Self {
        coefficients.truncate(trimmed(&coefficients).len());
        Self(coefficients)
    }

    pub fn from_slice(coefficients: &[S]) -> Self {
        Self(trimmed(coefficients).to_vec())
    }

    pub const fn zero() -> Self {
        Self(Vec::new())
    }

    pub fn one() -> Self {
        Self::constant(S::ONE)
    }

    pub fn x() -> Self {
        Self::monomial(S::ONE, 1)
    }

    pub fn constant(c: S) -> Self {
        Self::monomial(c, 0)
    }

    pub fn monomial(c: S, degree: usize) -> Self {
        Self::from_slice(&[c]).shifted(degree)
    }

    /// x − root
    pub fn linear(field: &Field<S>, root: S) -> Self {
        Self(vec![field.neg(root), S::ONE])
    }

    pub fn into_vec(self) -> Vec<S> {
        self.0
    }

    /// Its coefficients, padded with zeros or cut to `len`.
    pub fn padded(&self, len: usize) -> Vec<S> {
        let mut coefficients = self.0[..len.min(self.len())].to_vec();
        coefficients.resize(len, S::ZERO);
        coefficients
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> Option<usize> {
        self.len().checked_sub(1)
    }

    /// The leading coefficient; 0 for 0.
    pub fn lead(&self) -> S {
        self.last().copied().unwrap_or_default()
    }

    pub fn coefficient(&self, i: usize) -> S {
        self.get(i).copied().unwrap_or_default()
    }

    /// The exponent of the lowest term.
    pub fn valuation(&self) -> Option<usize> {
        self.iter().position(|c| !c.is_zero())
    }

    /// self·x^shift
    pub fn shifted(&self, shift: usize) -> Self {
        if self.is_zero() {
            return Self::zero();
        }
        let mut coefficients = vec![S::ZERO; shift + self.len()];
        coefficients[shift..].copy_from_slice(self);
        Self(coefficients)
    }

    /// self mod x^len
    pub fn truncated(&self, len: usize) -> Self {
        Self::from_slice(&self[..len.min(self.len())])
    }

    /// ⌊self / x^shift⌋
    pub fn high(&self, shift: usize) -> Self {
        Self(self[shift.min(self.len())..].to_vec())
    }

    /// The first `len` coefficients in reverse: the reversal at formal degree `len − 1`.
    pub fn reversed(&self, len: usize) -> Self {
        let mut coefficients = self.padded(len);
        coefficients.reverse();
        Self::new(coefficients)
    }

    /// self += c·x^shift·other
    pub fn add_term_multiple(&mut self, field: &Field<S>, c: S, shift: usize, other: &[S]) {
        if c.is_zero() || other.is_empty() {
            return;
        }
        self.0.resize(self.len().max(shift + other.len()), S::ZERO);
        field.add_scaled(&mut self.0[shift..], c, other);
        self.0.truncate(trimmed(self).len());
    }

    pub fn add_assign(&mut self, field: &Field<S>, other: &Self) {
        self.add_term_multiple(field, S::ONE, 0, other);
    }

    pub fn sub_assign(&mut self, field: &Field<S>, other: &Self) {
        self.add_term_multiple(field, field.neg(S::ONE), 0, other);
    }

    pub fn add(&self, field: &Field<S>, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add_assign(field, other);
        sum
    }

    pub fn sub(&self, field: &Field<S>, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.sub_assign(field, other);
        difference
    }

    pub fn scaled(&self, field: &Field<S>, c: S) -> Self {
        let mut coefficients = self.0.clone();
        field.scale(&mut coefficients, c);
        Self::new(coefficients)
    }

    pub fn neg(&self, field: &Field<S>) -> Self {
        self.scaled(field, field.neg(S::ONE))
    }

    /// Scaled to leading coefficient 1; 0 stays 0.
    pub fn monic(&self, field: &Field<S>) -> Self {
        match self.last() {
            Some(&lead) => self.scaled(field, field.inv(lead)),
            None => Self::zero(),
        }
    }

    pub fn evaluate(&self, field: &Field<S>, point: S) -> S {
        self.iter().rev().fold(S::ZERO, |value, &c| field.add(field.mul(value, point), c))
    }

    pub fn derivative(&self, field: &Field<S>) -> Self {
        let terms = self.iter().zip(0..).skip(1);
        Self::new(terms.map(|(&c, i)| field.mul(c, field.integer(i))).collect())
    }

    /// The first `len` coefficients of self(x + point), in `len` passes.
    pub fn taylor(&self, field: &Field<S>, point: S, len: usize) -> Self {
        let mut c = self.0.clone();
        for low in 0..len.min(c.len()) {
            for i in (low + 1..c.len()).rev() {
                c[i - 1] = field.add(c[i - 1], field.mul(point, c[i]));
            }
        }
        c.truncate(len);
        Self::new(c)
    }
}
