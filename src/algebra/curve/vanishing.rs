//! The functions of one twist that vanish at every place, as their reduced Gröbner basis over F[x].
//!
//! Where all μ places above a value α of x are used, they ask only for the factor x − α (Beelen,
//! Rosenkilde and Solomatov, Lemma V.3). So only the other places need an interpolation.

use super::{Function, FunctionRing, Twist};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Conditions, PreparedBasis, Weights, interpolation_basis, popov};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::{Cx, Lazy};

/// Row j leads in coordinate j.
pub struct Vanishing<S> {
    weights: Weights,
    /// The values of x with μ places, and the product that vanishes at them.
    full_fibres: Vec<S>,
    product: Lazy<Modulus<S>>,
    /// The basis for the other places, if there are any.
    partial: Option<Vec<Function<S>>>,
    degrees: Vec<usize>,
    prepared: Lazy<PreparedBasis<S>>,
}

impl<S: Symbol> Vanishing<S> {
    pub fn new(cx: Cx<S>, ring: &dyn FunctionRing<S>, twist: Twist) -> Self {
        let (rank, xs) = (ring.rank(), ring.x_values());
        let weights = Weights { scale: rank, shifts: ring.orders(cx, twist) };
        let _room = cx.reserve::<S>(2 * xs.len(), "the places' Gröbner basis");
        let mut sorted = xs.to_vec();
        sorted.sort_unstable();
        let fibres = sorted.chunk_by(S::eq).filter(|fibre| fibre.len() == rank);
        let full_fibres: Vec<S> = fibres.map(|fibre| fibre[0]).collect();
        let others = xs.len() - rank * full_fibres.len();
        let partial = (others > 0).then(|| {
            let _room = cx.reserve::<Poly<S>>(2 * rank * rank, "the places' Gröbner basis");
            let mut conditions = Conditions::new(cx, rank, others);
            for (place, x) in
                xs.iter().enumerate().filter(|(_, x)| full_fibres.binary_search(x).is_err())
            {
                cx.check();
                conditions.push_value(*x, &ring.basis_values(cx, twist, place));
            }
            popov(cx, interpolation_basis(cx, &conditions, &weights), &weights)
        });
        let degree =
            |j: usize| full_fibres.len() + partial.as_ref().map_or(0, |rows| rows[j][j].len() - 1);
        let degrees = (0..rank).map(degree).collect();
        Self {
            weights,
            full_fibres,
            product: Lazy::default(),
            partial,
            degrees,
            prepared: Lazy::default(),
        }
    }

    /// The degree of each row's leading entry. They add up to the number of places: the multiples of
    /// basis function j by lower powers of x are those that are independent on the places.
    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    fn product(&self, cx: Cx<S>) -> &Modulus<S> {
        self.product
            .get_or_build(cx, |cx| Modulus::new(cx, Poly::from_roots(cx, &self.full_fibres)))
    }

    /// The basis is this polynomial times the identity, if every fibre of x is full.
    pub fn principal(&self, cx: Cx<S>) -> Option<&Modulus<S>> {
        self.partial.is_none().then(|| self.product(cx))
    }

    pub fn row(&self, cx: Cx<S>, j: usize) -> Function<S> {
        let product = self.product(cx).poly();
        match &self.partial {
            Some(rows) => rows[j].iter().map(|entry| entry.mul(cx, product)).collect(),
            None => (0..self.degrees.len())
                .map(|i| if i == j { product.clone() } else { Poly::zero() })
                .collect(),
        }
    }

    pub fn rows(&self, cx: Cx<S>) -> Vec<Function<S>> {
        let _room = cx.work.reserve(self.dense_bytes(), "the places' Gröbner basis");
        (0..self.degrees.len()).map(|j| self.row(cx, j)).collect()
    }

    /// A bound on the memory of [`Vanishing::rows`].
    pub fn dense_bytes(&self) -> usize {
        let (rank, places) = (self.degrees.len(), self.degrees.iter().sum::<usize>());
        let symbols = if self.partial.is_some() { rank * (places + 1) } else { places + rank };
        rank * rank * size_of::<Poly<S>>() + symbols * size_of::<S>()
    }

    /// The least function with the same values as `f`.
    pub fn normal_form(&self, cx: Cx<S>, f: Function<S>) -> Function<S> {
        if f.iter().zip(&self.degrees).all(|(entry, &degree)| entry.len() <= degree) {
            return f;
        }
        if let Some(product) = self.principal(cx) {
            return f.into_iter().map(|entry| product.reduce(cx, entry)).collect();
        }
        let prepared = self
            .prepared
            .get_or_build(cx, |cx| PreparedBasis::new(cx, self.rows(cx), &self.weights));
        prepared.div_rem(cx, &f).1
    }

    pub fn bytes(&self) -> usize {
        let entries = self.partial.iter().flatten().flatten();
        let partial: usize =
            entries.map(|entry| size_of_val(entry) + size_of_val(&entry[..])).sum();
        let prepared = self.prepared.get().map_or(0, |_| 2 * self.dense_bytes());
        3 * size_of_val(&self.full_fibres[..]) + 16 * self.degrees.len() + partial + prepared
    }
}
