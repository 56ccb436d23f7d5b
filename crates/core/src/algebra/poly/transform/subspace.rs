//! Additive subgroups of a field, with the polynomials that vanish on them.

use crate::algebra::field::{Field, Symbol};

/// Any power of two is a period of Cantor's basis. This one suits `Field::cantor_levels`.
const CANTOR_PERIOD: usize = 4;

/// A basis vector β, and the monic polynomial s that vanishes on the span of those before it.
pub(super) struct Level<S> {
    /// s is linear over the prime field: these are its coefficients of x, x^p, x^(p²), ...
    pub vanishing: Vec<S>,
    /// s(β)
    pub step: S,
}

impl<S: Symbol> Level<S> {
    pub fn at(&self, field: &Field<S>, mut x: S) -> S {
        self.vanishing.iter().fold(S::ZERO, |sum, &c| {
            let term = field.mul(c, x);
            x = field.pow(x, field.characteristic().into());
            field.add(sum, term)
        })
    }
}

pub struct Subspace<S> {
    pub(super) levels: Vec<Level<S>>,
    /// A k for which βᵢ₊ₖ^(2^k) + βᵢ₊ₖ = βᵢ, and the first k vectors span GF(2^k).
    pub(super) period: Option<usize>,
    /// Σ cᵢ βᵢ stands at index Σ cᵢ pⁱ.
    elements: Vec<S>,
    /// The index of each symbol, or `u32::MAX`.
    indices: Vec<u32>,
}

impl<S: Symbol> Subspace<S> {
    pub fn whole(field: &Field<S>) -> Self {
        Self::with_sparse_basis(field, &field.elements().collect::<Vec<_>>())
    }

    /// The span of `vectors` over the prime field, unless it has more than `limit` elements.
    /// The field must be small enough for a table.
    pub fn spanned_by(
        field: &Field<S>,
        mut vectors: impl Iterator<Item = S>,
        limit: usize,
    ) -> Option<Self> {
        let span = Self::as_listed(field, &mut vectors, limit)?;
        Some(Self::with_sparse_basis(field, &span.elements))
    }

    /// The same, with the basis that the vectors give in their own order.
    pub fn as_listed(
        field: &Field<S>,
        vectors: &mut dyn Iterator<Item = S>,
        limit: usize,
    ) -> Option<Self> {
        let mut span = Self::trivial(field);
        for vector in vectors {
            if span.index_of(vector).is_none() {
                if span.elements.len() * field.characteristic() as usize > limit {
                    return None;
                }
                span.extend(field, vector);
            }
        }
        Some(span)
    }

    fn trivial(field: &Field<S>) -> Self {
        let mut indices = vec![u32::MAX; field.order() as usize];
        indices[0] = 0;
        Self { levels: Vec::new(), period: None, elements: vec![S::ZERO], indices }
    }

    /// Follows Cantor's basis (β₀ = 1, βᵢ^p − βᵢ = βᵢ₋₁) as far as the subgroup holds it: its
    /// polynomials have few terms, all in the prime field, and its steps are 1. Where that basis
    /// ends early, a binary field of even degree has a like one over its subfield of half the degree.
    fn with_sparse_basis(field: &Field<S>, members: &[S]) -> Self {
        let (degree, is_binary) = (field.degree(), field.characteristic() == 2);
        let is_whole = members.len() as u64 == field.order();
        if is_binary && is_whole && degree % 2 == 0 && !degree.is_power_of_two() {
            return Self::over_subfield(field, degree / 2);
        }
        let mut span = Self::trivial(field);
        let artin_schreier = |a: S| field.sub(field.pow(a, field.characteristic().into()), a);
        let mut cantor = members.contains(&S::ONE).then_some(S::ONE);
        while let Some(vector) = cantor {
            span.extend(field, vector);
            cantor = members.iter().copied().find(|&a| artin_schreier(a) == vector);
        }
        if is_binary && span.elements.len() == members.len() {
            span.period = Some(CANTOR_PERIOD);
        }
        for &vector in members {
            if span.index_of(vector).is_none() {
                span.extend(field, vector);
            }
        }
        span
    }

    /// The whole of GF(2^(2·period)).
    fn over_subfield(field: &Field<S>, period: usize) -> Self {
        let trace = |a: S| field.add(field.pow(a, 1 << period), a);
        let subfield: Vec<S> = field.elements().filter(|&a| trace(a).is_zero()).collect();
        let mut span = Self::with_sparse_basis(field, &subfield);
        for i in 0..period {
            let above = field.elements().find(|&a| trace(a) == span.elements[1 << i]);
            span.extend(field, above.expect("the trace is onto"));
        }
        Self { period: Some(period), ..span }
    }

    fn extend(&mut self, field: &Field<S>, vector: S) {
        let p = field.characteristic();
        // The next polynomial is s^p − s(β)^(p−1)·s.
        let vanishing = self.levels.last().map_or(vec![S::ONE], |last| {
            let raised = last.vanishing.iter().map(|&c| field.pow(c, p.into()));
            let mut next: Vec<S> = std::iter::once(S::ZERO).chain(raised).collect();
            field.add_scaled(
                &mut next,
                field.neg(field.pow(last.step, u64::from(p) - 1)),
                &last.vanishing,
            );
            next
        });
        let mut level = Level { vanishing, step: S::ZERO };
        level.step = level.at(field, vector);
        self.levels.push(level);
        for i in 0..self.elements.len() * (p as usize - 1) {
            let element = field.add(self.elements[i], vector);
            self.indices[element.index()] = self.elements.len() as u32;
            self.elements.push(element);
        }
    }

    pub fn dimension(&self) -> usize {
        self.levels.len()
    }

    pub fn elements(&self) -> &[S] {
        &self.elements
    }

    pub fn index_of(&self, element: S) -> Option<usize> {
        let index = self.indices[element.index()];
        (index != u32::MAX).then_some(index as usize)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.elements[..]) + size_of_val(&self.indices[..])
    }
}
