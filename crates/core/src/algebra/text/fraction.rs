//! A quotient of two lists of terms, and its passage between the projective and the affine plane.

use super::{ONE, Term};

/// Its terms are in no order, and it need not be in lowest terms. The denominator is not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Fraction {
    pub numerator: Vec<Term>,
    pub denominator: Vec<Term>,
}

impl Fraction {
    pub(super) fn of(numerator: Vec<Term>) -> Self {
        Self { numerator, denominator: vec![ONE] }
    }

    pub fn is_polynomial(&self) -> bool {
        self.denominator == [ONE]
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        self.numerator.iter().chain(&self.denominator)
    }

    fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.numerator.iter_mut().chain(&mut self.denominator)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of::<Term>() * self.terms().count()
    }

    pub fn holds(&self, variable: usize) -> bool {
        self.terms().any(|term| term.0[variable] > 0)
    }

    pub(super) fn without_common_monomial(mut self) -> Self {
        if !self.is_polynomial() {
            for variable in 0..3 {
                let common = self.terms().map(|term| term.0[variable]).min().unwrap_or(0);
                self.terms_mut().for_each(|term| term.0[variable] -= common);
            }
        }
        self
    }

    /// The least and the greatest total degree in a part that is not homogeneous.
    pub fn uneven_degrees(&self) -> Option<(u32, u32)> {
        [&self.numerator, &self.denominator].into_iter().find_map(|terms| {
            let degrees = terms.iter().map(total_degree);
            Some((degrees.clone().min()?, degrees.max()?)).filter(|(least, most)| least < most)
        })
    }

    /// Brings every term to one degree, by powers of a variable that none holds.
    pub(super) fn homogenise(&mut self, variable: usize) {
        let degree = self.terms().map(total_degree).max().unwrap_or(0);
        self.terms_mut().for_each(|term| term.0[variable] = degree - total_degree(term));
    }

    /// Both parts must be homogeneous, so that no two terms merge.
    pub fn set_third_to_one(&mut self) {
        self.terms_mut().for_each(|term| term.0[2] = 0);
    }
}

fn total_degree(term: &Term) -> u32 {
    term.0.iter().sum()
}
