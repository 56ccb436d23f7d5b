//! The functions of one twist that vanish at every place, as their reduced Gröbner basis over F[x].
//!
//! Where all μ places above a value α of x are used, they ask only for the factor x − α (Beelen,
//! Rosenkilde and Solomatov, Lemma V.3). So only the other places need an interpolation.

use super::function::{Function, Twist};
use super::local::basis_function;
use super::partial_basis::PartialBasis;
use super::ring::{FunctionRing, from_lanes, to_lanes};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::module::{Conditions, Weights, interpolation_basis, popov};
use crate::algebra::poly::{Domain, Modulus, Poly, multiply_lanes};
use crate::algebra::{Cx, Lazy};

/// The fewest fibres at which the basis is evaluated in one go.
const FIBRE_RUN: usize = 128;

/// Takes the places of a fibre, a column of the ring's basis values for each, and two matrices.
pub type FibreJob<'a, S> = &'a mut dyn FnMut(&[usize], &Matrix<S>, [&Matrix<S>; 2]);

/// The basis is M·T, for a polynomial M and a matrix T. Row j leads in coordinate j.
pub struct Vanishing<S> {
    /// The values of x with μ places, and M, which vanishes at them.
    full_fibres: Vec<S>,
    product: Lazy<Modulus<S>>,
    /// T, the basis for the other places, if there are any.
    partial: Option<PartialBasis<S>>,
    degrees: Vec<usize>,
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
            let rows = popov(cx, interpolation_basis(cx, &conditions, &weights), &weights);
            let fibres = sorted.chunk_by(S::eq).filter(|fibre| fibre.len() < rank);
            PartialBasis::new(rows, weights, fibres.map(|fibre| fibre[0]).collect())
        });
        let degree =
            |j: usize| full_fibres.len() + partial.as_ref().map_or(0, |t| t.rows[j][j].len() - 1);
        let degrees = (0..rank).map(degree).collect();
        Self { full_fibres, product: Lazy::default(), partial, degrees }
    }

    /// The degree of each row's leading entry. They add up to the number of places: the multiples of
    /// basis function j by lower powers of x are those that are independent on the places.
    pub fn degrees(&self) -> &[usize] {
        &self.degrees
    }

    /// M
    pub fn full_product(&self, cx: Cx<S>) -> &Modulus<S> {
        self.product
            .get_or_build(cx, |cx| Modulus::new(cx, Poly::from_roots(cx, &self.full_fibres)))
    }

    /// The basis is this polynomial times the identity, if every fibre of x is full.
    pub fn principal(&self, cx: Cx<S>) -> Option<&Modulus<S>> {
        self.partial.is_none().then(|| self.full_product(cx))
    }

    /// T
    pub(super) fn cofactor(&self) -> Vec<Function<S>> {
        let rank = self.degrees.len();
        let identity = || (0..rank).map(|j| basis_function(rank, j)).collect();
        self.partial.as_ref().map_or_else(identity, |partial| partial.rows.clone())
    }

    pub fn row(&self, cx: Cx<S>, j: usize) -> Function<S> {
        let product = self.full_product(cx).poly();
        match &self.partial {
            Some(partial) => partial.rows[j].iter().map(|entry| entry.mul(cx, product)).collect(),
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
        let mut lane = to_lanes(cx, &f);
        self.reduce_lanes(cx, &mut lane, 1);
        from_lanes(cx, &lane, f.len())
    }

    /// [`Self::normal_form`] for functions side by side, as in [`FunctionRing::evaluate_lanes`].
    /// That of M·q + r is M times that of q by T, plus r; so only q meets the matrix.
    pub fn reduce_lanes(&self, cx: Cx<S>, functions: &mut Vec<S>, lanes: usize) {
        let (row, degree) = (self.degrees.len() * lanes, self.full_fibres.len());
        let _room = cx.reserve::<S>(2 * functions.len(), "a division by a basis");
        if degree == 0 {
            return self.partial.iter().for_each(|partial| partial.reduce(cx, functions, lanes));
        }
        if functions.len() <= degree * row {
            return;
        }
        let product = self.full_product(cx);
        product.divide_lanes(cx, functions, row);
        let mut quotients = functions.split_off(degree * row);
        if let Some(partial) = &self.partial {
            partial.reduce(cx, &mut quotients, lanes);
            let mut sums = multiply_lanes(cx, &[product.poly()], &[&quotients], row).swap_remove(0);
            cx.add_slice(&mut sums, functions);
            *functions = sums;
        }
    }

    /// Calls `job` for each fibre among these places of `ring`, by rising x, with T there, and with
    /// its derivative or else an empty matrix. The basis must be of twist 1.
    pub fn on_fibres(
        &self,
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        places: &[usize],
        with_derivative: bool,
        job: FibreJob<S>,
    ) {
        let (rank, xs) = (self.degrees.len(), ring.x_values());
        let len = 1 + self.degrees.iter().max().expect("a row") - self.full_fibres.len();
        let (lanes, run) = (
            (1 + usize::from(with_derivative)) * rank * rank,
            len.next_power_of_two().max(FIBRE_RUN),
        );
        let purpose = "the values of the places' Gröbner basis";
        let _room = [
            cx.reserve::<usize>(3 * places.len(), purpose),
            cx.reserve::<S>((3 * len + run.min(places.len())) * lanes, purpose),
        ];
        let mut entries: Vec<Poly<S>> = match &self.partial {
            Some(partial) => partial.rows.concat(),
            None => Matrix::identity(rank).entries().iter().map(|&c| Poly::constant(c)).collect(),
        };
        for i in 0..lanes - rank * rank {
            entries.push(entries[i].derivative(&cx));
        }
        let coefficients = to_lanes(cx, &entries);
        let mut places = places.to_vec();
        places.sort_by_key(|&place| xs[place]);
        let fibres: Vec<&[usize]> = places.chunk_by(|&a, &b| xs[a] == xs[b]).collect();
        for fibres in fibres.chunks(run) {
            let domain = Domain::new(cx, fibres.iter().map(|fibre| xs[fibre[0]]).collect());
            let values = domain.evaluate_lanes(cx, &coefficients, lanes);
            for (fibre, values) in fibres.iter().zip(values.chunks_exact(lanes)) {
                cx.check();
                let basis = fibre.iter().map(|&place| ring.basis_values(cx, 1, place));
                let matrices = <[&[S]; 2]>::from(values.split_at(rank * rank))
                    .map(|entries| Matrix::new(entries.len() / rank, rank, entries.to_vec()));
                job(fibre, &Matrix::from_rows(rank, basis).transposed(&cx), matrices.each_ref());
            }
        }
    }

    pub fn bytes(&self) -> usize {
        let partial = self.partial.as_ref().map_or(0, PartialBasis::bytes);
        3 * size_of_val(&self.full_fibres[..]) + 16 * self.degrees.len() + partial
    }
}
