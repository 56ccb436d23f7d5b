//! The zeros of a polynomial of degree at most 4 in characteristic 2, with no search (Berlekamp, Rumsey
//! and Solomon). It divides a polynomial with only the terms 1, x, x², x⁴ and x⁸, whose at most eight
//! zeros solve a linear system over GF(2).

use crate::algebra::field::{Field, Symbol};

pub(super) const MOST_TERMS: usize = 5;
/// Rough nanoseconds for one polynomial.
pub(super) const COST: f64 = 500.0;

pub(super) struct AffineSolver<'a, S> {
    field: &'a Field<S>,
    /// The powers 1, 2, 4 and 8 of each symbol that is one bit.
    powers: Vec<[S; 4]>,
}

impl<'a, S: Symbol> AffineSolver<'a, S> {
    /// It looks among the symbols of this many bits, at most 16.
    pub fn new(field: &'a Field<S>, bits: u32) -> Self {
        let powers = (0..bits).map(|bit| [1, 2, 4, 8].map(|e| field.pow(S::new(1 << bit), e)));
        Self { field, powers: powers.collect() }
    }

    /// The coefficients of 1, x, x², x⁴ and x⁸ in a multiple that is not zero.
    fn multiple(&self, poly: [S; MOST_TERMS]) -> [S; 5] {
        let (field, [c0, c1, c2, c3, c4]) = (self.field, poly);
        let mul_add = |a: S, b: S, c: S| field.add(field.mul(a, b), c);
        if c3.is_zero() {
            return [c0, c1, c2, c4, S::ZERO];
        }
        if c4.is_zero() {
            // Times x + a, which cancels x³.
            let a = field.div(c2, c3);
            return [field.mul(a, c0), mul_add(a, c1, c0), mul_add(a, c2, c1), c3, S::ZERO];
        }
        // x⁸ plus its remainder, plus the multiple of the polynomial that cancels x³.
        let unit = field.inv(c4);
        let low = [c0, c1, c2, c3].map(|c| field.mul(c, unit));
        let mut rest = low;
        for _ in 4..8 {
            let shifted = [S::ZERO, rest[0], rest[1], rest[2]];
            rest = [0, 1, 2, 3].map(|i| mul_add(rest[3], low[i], shifted[i]));
        }
        let factor = field.div(rest[3], low[3]);
        let [a0, a1, a2] = [0, 1, 2].map(|i| mul_add(factor, low[i], rest[i]));
        [a0, a1, a2, factor, S::ONE]
    }

    /// Gives each zero once. The polynomial, lowest coefficient first, must not be zero.
    pub fn zeros(&self, poly: [S; MOST_TERMS], mut found: impl FnMut(S)) {
        let (field, [constant, linear @ ..]) = (self.field, self.multiple(poly));
        // An image stands above its preimage, and each pivot clears its own top bit.
        let reduce = |pivots: &[u32], row: u32| pivots.iter().fold(row, |row, p| row.min(row ^ p));
        let (mut pivots, mut rank, mut kernel, mut nullity) = ([0u32; 16], 0, [0u32; 16], 0);
        for (bit, powers) in self.powers.iter().enumerate() {
            let image = (0..4).fold(0, |sum, i| sum ^ field.mul(linear[i], powers[i]).get());
            let row = reduce(&pivots[..rank], image << 16 | 1 << bit);
            if row >> 16 == 0 {
                kernel[nullity] = row;
                nullity += 1;
            } else {
                pivots[rank] = row;
                rank += 1;
            }
        }
        let mut x = reduce(&pivots[..rank], constant.get() << 16);
        if x >> 16 != 0 {
            return;
        }
        for step in 0..1u32 << nullity {
            x ^= kernel.get(step.trailing_zeros() as usize).copied().unwrap_or(0);
            let horner = |sum: S, &c: &S| field.add(field.mul(sum, S::new(x)), c);
            if poly.iter().rev().fold(S::ZERO, horner).is_zero() {
                found(S::new(x));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::testing::field;

    #[test]
    fn it_finds_the_zeros_of_every_polynomial_over_a_small_field() {
        let field = field::<u8>(8);
        let solver = AffineSolver::new(&field, 3);
        for index in 1..1u32 << 15 {
            let poly = [0, 3, 6, 9, 12].map(|shift| (index >> shift & 7) as u8);
            let value = |x: u8| poly.iter().rev().fold(0, |sum, &c| field.mul(sum, x) ^ c);
            let mut zeros = Vec::new();
            solver.zeros(poly, |x| zeros.push(x));
            zeros.sort_unstable();
            assert!(zeros.into_iter().eq((0..8).filter(|&x| value(x) == 0)), "{poly:?}");
        }
    }
}
