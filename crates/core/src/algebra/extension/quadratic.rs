//! The quadratic extension F(θ) of any field, too large as it may be for tables.
//!
//! a + b·θ is held as a + b·2^32. Work on slices is split into the planes of a and b, where a
//! constant acts as a 2 × 2 matrix, so it runs on the base field's kernels and transforms.

use std::sync::Arc;

use crate::algebra::field::{CustomArithmetic, Field, Symbol};
use crate::algebra::poly::{Poly, multiply_lanes, product_seconds};
use crate::algebra::{Cx, Work};

/// Nanoseconds to take one element apart and put it together again.
const SPLITTING_COST: f64 = 1.0;

/// θ² = `constant` in odd characteristic, and θ + `constant` in even, for the least constant that
/// leaves θ outside the base field.
pub struct Quadratic<S> {
    base: Field<S>,
    constant: S,
}

fn split<S: Symbol>(element: u64) -> [S; 2] {
    [element as u32, (element >> 32) as u32].map(S::new)
}

fn join<S: Symbol>(a: S, b: S) -> u64 {
    a.to_u64() | b.to_u64() << 32
}

fn planes<S: Symbol>(elements: &[u64]) -> [Vec<S>; 2] {
    [0, 32].map(|shift| elements.iter().map(|&element| S::new((element >> shift) as u32)).collect())
}

fn join_planes<S: Symbol>(elements: &mut [u64], a: &[S], b: &[S]) {
    elements.iter_mut().zip(a.iter().zip(b)).for_each(|(element, (&a, &b))| *element = join(a, b));
}

impl<S: Symbol> Quadratic<S> {
    pub const THETA: u64 = 1 << 32;

    /// The extension of `cx`'s field, whose symbols keep their values in it.
    pub fn field(cx: Cx<S>) -> Field<u64> {
        let is_even = cx.characteristic() == 2;
        let is_irreducible =
            |&c: &S| Poly::new(vec![cx.neg(c), S::new(is_even.into()), S::ONE]).is_irreducible(cx);
        // The trace decides in even characteristic, and it is linear in the bits.
        let mut candidates =
            (1..cx.order()).filter(|c| !is_even || c.is_power_of_two()).map(S::from_u64);
        let constant = candidates.find(is_irreducible).expect("an irreducible quadratic");
        Field::custom(
            cx.characteristic(),
            cx.order().pow(2),
            Arc::new(Self { base: cx.field.clone(), constant }),
        )
    }

    /// a, from a + b·θ.
    pub fn base_part(element: u64) -> S {
        split(element)[0]
    }

    fn is_even(&self) -> bool {
        self.base.characteristic() == 2
    }

    /// The planes of θ times these planes.
    fn times_theta(&self, [a, b]: &[Vec<S>; 2]) -> [Vec<S>; 2] {
        let (mut low, mut high) = (b.clone(), a.clone());
        self.base.scale(&mut low, self.constant);
        if self.is_even() {
            self.base.add_slice(&mut high, b);
        }
        [low, high]
    }

    /// Entry [i][j] takes plane j of a factor to plane i of its product with `elements`.
    fn as_matrix(&self, elements: &[u64]) -> [[Vec<S>; 2]; 2] {
        let plain = planes(elements);
        let ([c, d], [a, b]) = (self.times_theta(&plain), plain);
        [[a, c], [b, d]]
    }
}

impl<S: Symbol> CustomArithmetic<u64> for Quadratic<S> {
    fn add(&self, x: u64, y: u64) -> u64 {
        let ([a, b], [c, d]) = (split(x), split(y));
        join(self.base.add(a, c), self.base.add(b, d))
    }

    fn neg(&self, x: u64) -> u64 {
        let [a, b] = split(x).map(|part| self.base.neg(part));
        join(a, b)
    }

    fn mul(&self, x: u64, y: u64) -> u64 {
        let (f, [a, b], [c, d]) = (&self.base, split(x), split(y));
        let (square, cross) = (f.mul(b, d), f.add(f.mul(a, d), f.mul(b, c)));
        join(
            f.add(f.mul(a, c), f.mul(self.constant, square)),
            if self.is_even() { f.add(cross, square) } else { cross },
        )
    }

    fn inv(&self, x: u64) -> u64 {
        let (f, [a, b]) = (&self.base, split(x));
        let conjugate = join(if self.is_even() { f.add(a, b) } else { a }, f.neg(b));
        let norm = Self::base_part(self.mul(x, conjugate));
        self.mul(conjugate, f.inv(norm).to_u64())
    }

    fn symbol_cost(&self) -> f64 {
        SPLITTING_COST + 4.0 * self.base.symbol_cost()
    }

    fn add_products(&self, dst: &mut [u64], a: &[u64], b: &[u64]) {
        let (mut sums, b) = (planes(dst), planes(b));
        for (sum, row) in sums.iter_mut().zip(self.as_matrix(a)) {
            row.iter().zip(&b).for_each(|(a, b)| self.base.add_products(sum, a, b));
        }
        join_planes(dst, &sums[0], &sums[1]);
    }

    fn combine(
        &self,
        dst: &mut [u64],
        width: usize,
        matrix: &[u64],
        src: &[u64],
        offsets: &[usize],
    ) {
        let terms: Vec<&[u64]> = offsets.iter().map(|&offset| &src[offset..][..width]).collect();
        let (mut sums, terms) = (planes(dst), planes(&terms.concat()));
        let offsets: Vec<usize> = (0..offsets.len()).map(|term| term * width).collect();
        for (sum, row) in sums.iter_mut().zip(self.as_matrix(matrix)) {
            row.iter().zip(&terms).for_each(|(factors, terms)| {
                self.base.combine(sum, width, factors, terms, &offsets)
            });
        }
        join_planes(dst, &sums[0], &sums[1]);
    }

    fn multiply_lanes(
        &self,
        work: &Work,
        left: &[&[u64]],
        right: &[&[u64]],
        lanes: usize,
    ) -> Vec<Vec<u64>> {
        let cx = Cx::new(&self.base, work);
        let symbols = |entries: &[&[u64]]| entries.iter().map(|entry| entry.len()).sum::<usize>();
        let _room =
            cx.reserve::<S>(4 * symbols(left) + 2 * symbols(right), "a product of polynomials");
        let matrices: Vec<_> = left.iter().map(|entry| self.as_matrix(entry)).collect();
        let rows = matrices
            .chunks(right.len())
            .flat_map(|row| [0, 1].map(|i| row.iter().flat_map(move |matrix| &matrix[i])));
        let left: Vec<&[S]> = rows.flatten().map(Vec::as_slice).collect();
        let right: Vec<Vec<S>> = right.iter().flat_map(|entry| planes(entry)).collect();
        let product =
            multiply_lanes(cx, &left, &right.iter().map(Vec::as_slice).collect::<Vec<_>>(), lanes);
        let _room =
            cx.reserve::<u64>(product.iter().map(Vec::len).sum(), "a product of polynomials");
        product
            .chunks_exact(2)
            .map(|pair| pair[0].iter().zip(&pair[1]).map(|(&a, &b)| join(a, b)).collect())
            .collect()
    }

    fn product_seconds(&self, [rows, inner, columns]: [usize; 3], lens: [usize; 2]) -> f64 {
        let elements =
            (rows * inner + (rows + inner) * columns) as f64 * (lens[0] + lens[1]) as f64;
        product_seconds(&self.base, [2 * rows, 2 * inner, columns], lens)
            + 1e-9 * SPLITTING_COST * elements
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::testing::{TestRng, in_each_field};

    #[test]
    fn slices_and_products_agree_with_single_elements() {
        fn check<S: Symbol>(base: Cx<S>, rng: &mut TestRng) {
            let field = Quadratic::field(base);
            let cx = Cx::new(&field, base.work);
            let mut random = |len| {
                (0..len)
                    .map(|_| join(base.random(rng), base.random_nonzero(rng)))
                    .collect::<Vec<_>>()
            };
            let (a, b) = (random(40), random(90));
            assert!(a.iter().all(|&a| cx.mul(a, cx.inv(a)) == 1 && cx.pow(a, cx.order()) == a));

            let mut expected = vec![0; a.len() + b.len() - 1];
            for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
                expected[i + j] = cx.add(expected[i + j], cx.mul(a[i], b[j]));
            }
            assert_eq!(Poly::product(cx, &a, &b).into_vec(), expected);

            let mut sum = a.clone();
            cx.mul_slice(&mut sum, &b[..40]);
            cx.add_scaled(&mut sum, b[50], &a);
            assert!((0..40).all(|i| sum[i] == cx.mul(a[i], cx.add(b[i], b[50]))));
        }
        in_each_field!(check);
    }
}
