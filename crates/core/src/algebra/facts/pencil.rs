//! The weights of u + c·v for every c at once, in a time that does not grow with the field.

use crate::algebra::field::{Field, Symbol};

pub struct Pencil<S> {
    /// The positions where u or v is not 0.
    pub support: usize,
    /// For each position where v is not 0, the c that makes it 0; sorted.
    roots: Vec<S>,
}

impl<S: Symbol> Pencil<S> {
    pub fn new(field: &Field<S>, u: &[S], v: &[S]) -> Self {
        let (mut roots, mut numerators) =
            (Vec::with_capacity(v.len()), Vec::with_capacity(v.len()));
        let mut support = 0;
        for (&a, &b) in u.iter().zip(v) {
            support += usize::from(!a.is_zero() || !b.is_zero());
            if !b.is_zero() {
                roots.push(b);
                numerators.push(field.neg(a));
            }
        }
        field.invert_all(&mut roots);
        field.mul_slice(&mut roots, &numerators);
        roots.sort_unstable();
        Self { support, roots }
    }

    /// Each c whose word weighs less than `support`, with that weight.
    pub fn lighter_words(&self) -> impl Iterator<Item = (S, usize)> {
        self.roots.chunk_by(S::eq).map(|equal| (equal[0], self.support - equal.len()))
    }

    pub fn weight_of_v(&self) -> usize {
        self.roots.len()
    }
}

pub fn cost(length: usize) -> f64 {
    150.0 + 20.0 * length as f64
}
