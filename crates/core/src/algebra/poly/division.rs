//! Division with remainder, inverses of power series, and Euclid's algorithm.

use super::{Poly, multiply_lanes, product_seconds};
use crate::algebra::Cx;
use crate::algebra::field::integers::power;
use crate::algebra::field::{Field, Symbol};

/// Long division of many lanes takes this much of the quotient in one product.
const QUOTIENT_ROWS: usize = 16;

/// Whether long division, for a quotient of `len` rows, beats this many products.
fn long_division_wins<S: Symbol>(
    field: &Field<S>,
    len: usize,
    divisor: usize,
    lanes: usize,
    products: f64,
) -> bool {
    let calls = if lanes == 1 { 1 } else { divisor };
    let long =
        len as f64 * (8.0 * calls as f64 + 2.0 * field.symbol_cost() * (divisor * lanes) as f64);
    long < 2000.0
        || long * 1e-9 < products * product_seconds(field, [1, 1, lanes], [len, len.max(divisor)])
}

/// Divides in place: the remainder is left in the rows below the divisor's degree, the quotient above.
fn long_division<S: Symbol>(cx: Cx<S>, rows: &mut [S], lanes: usize, divisor: &Poly<S>) {
    let (&lead, lower) = divisor.split_last().expect("a nonzero divisor");
    let unit = cx.inv(lead);
    let (degree, mut end) = (lower.len(), rows.len() / lanes);
    if lanes == 1 {
        for top in (degree..end).rev() {
            cx.check();
            let (below, quotient) = rows[top - degree..].split_at_mut(degree);
            quotient[0] = cx.mul(quotient[0], unit);
            cx.add_scaled(below, cx.neg(quotient[0]), lower);
        }
        return;
    }
    // Falling from just below the leading term, and then zeros.
    let terms: Vec<S> =
        lower.iter().rev().map(|&c| cx.neg(c)).chain([S::ZERO; QUOTIENT_ROWS]).collect();
    let mut matrix = Vec::new();
    while end > degree {
        cx.check();
        let len = QUOTIENT_ROWS.min(end - degree);
        let (below, quotient) =
            rows[(end - len - degree) * lanes..end * lanes].split_at_mut(degree * lanes);
        for i in (0..len).rev() {
            let (row, above) = quotient[i * lanes..].split_at_mut(lanes);
            cx.add_matrix_product(row, &terms[..len - 1 - i], above, lanes);
            cx.scale(row, unit);
        }
        matrix.clear();
        (0..degree).rev().for_each(|depth| matrix.extend_from_slice(&terms[depth..][..len]));
        cx.add_matrix_product(below, &matrix, quotient, lanes);
        end -= len;
    }
}

/// As [`long_division`], given the top coefficients of the divisor's reciprocal, lowest first.
fn newton_division<S: Symbol>(
    cx: Cx<S>,
    rows: &mut [S],
    lanes: usize,
    divisor: &Poly<S>,
    reciprocal: &[S],
) {
    let degree = divisor.len() - 1;
    // From the top, as many rows at a time as the reciprocal's precision gives.
    let mut end = rows.len() / lanes;
    while end > degree {
        let len = reciprocal.len().min(end - degree);
        let (below, top) =
            rows[(end - len - degree) * lanes..end * lanes].split_at_mut(degree * lanes);
        let product = multiply_lanes(cx, &[&reciprocal[reciprocal.len() - len..]], &[top], lanes)
            .swap_remove(0);
        top.copy_from_slice(&product[(len - 1) * lanes..]);
        let low = &top[..len.min(degree) * lanes];
        let product = multiply_lanes(cx, &[&divisor[..degree]], &[low], lanes).swap_remove(0);
        cx.sub_slice(below, &product[..degree * lanes]);
        end -= len;
    }
}

impl<S: Symbol> Poly<S> {
    /// 1/self mod x^len, by Newton's iteration. The constant term must not be 0.
    pub fn inverse_series(&self, cx: Cx<S>, len: usize) -> Self {
        match len {
            0 => return Self::zero(),
            1 => return Self::constant(cx.inv(self.coefficient(0))),
            _ => {}
        }
        let half = len.div_ceil(2);
        let mut inverse = self.inverse_series(cx, half);
        let error = self.mul_truncated(cx, &inverse, len).high(half);
        let correction = error.mul_truncated(cx, &inverse, len - half);
        inverse.add_term_multiple(&cx, cx.neg(S::ONE), half, &correction);
        inverse
    }

    /// ⌊x^(degree + len − 1) / self⌋, which has `len` coefficients.
    pub fn reciprocal(&self, cx: Cx<S>, len: usize) -> Self {
        let top = self.high(self.len().saturating_sub(len));
        top.reversed(top.len()).inverse_series(cx, len).reversed(len)
    }

    /// Panics if `divisor` is 0.
    pub fn div_rem(&self, cx: Cx<S>, divisor: &Self) -> (Self, Self) {
        let degree = divisor.degree().expect("a nonzero divisor");
        if self.len() <= degree {
            return (Self::zero(), self.clone());
        }
        let (mut rows, len) = (self.to_vec(), self.len() - degree);
        let step = len.min(degree);
        if degree == 0 {
            cx.scale(&mut rows, cx.inv(divisor[0]));
        } else if long_division_wins(&cx, step, degree, 1, 4.0) {
            long_division(cx, &mut rows, 1, divisor);
        } else {
            newton_division(cx, &mut rows, 1, divisor, &divisor.reciprocal(cx, step));
        }
        (Self::new(rows.split_off(degree)), Self::new(rows))
    }

    pub fn div(&self, cx: Cx<S>, divisor: &Self) -> Self {
        self.div_rem(cx, divisor).0
    }

    pub fn rem(&self, cx: Cx<S>, divisor: &Self) -> Self {
        self.div_rem(cx, divisor).1
    }

    /// The quotient, if there is no remainder.
    pub fn div_exact(&self, cx: Cx<S>, divisor: &Self) -> Option<Self> {
        let (quotient, remainder) = self.div_rem(cx, divisor);
        remainder.is_zero().then_some(quotient)
    }

    /// Monic, or 0.
    pub fn gcd(&self, cx: Cx<S>, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            a = a.rem(cx, &b);
            std::mem::swap(&mut a, &mut b);
        }
        a.monic(&cx)
    }

    /// `[g, u, v]` with g = u·self + v·other the monic gcd.
    pub fn extended_gcd(&self, cx: Cx<S>, other: &Self) -> [Self; 3] {
        let mut a = [self.clone(), Self::one(), Self::zero()];
        let mut b = [other.clone(), Self::zero(), Self::one()];
        while !b[0].is_zero() {
            let (quotient, remainder) = a[0].div_rem(cx, &b[0]);
            a[0] = remainder;
            for i in 1..3 {
                a[i].sub_assign(&cx, &quotient.mul(cx, &b[i]));
            }
            std::mem::swap(&mut a, &mut b);
        }
        let unit = a[0].last().map_or(S::ONE, |&lead| cx.inv(lead));
        a.map(|poly| poly.scaled(&cx, unit))
    }
}

/// A nonzero polynomial, prepared for many reductions: the ring F[x]/(f).
#[derive(Clone, Debug)]
pub struct Modulus<S> {
    poly: Poly<S>,
    reciprocal: Poly<S>,
}

impl<S: Symbol> Modulus<S> {
    pub fn new(cx: Cx<S>, poly: Poly<S>) -> Self {
        Self { reciprocal: poly.reciprocal(cx, poly.len() - 1), poly }
    }

    pub fn poly(&self) -> &Poly<S> {
        &self.poly
    }

    pub fn degree(&self) -> usize {
        self.poly.len() - 1
    }

    /// [`Poly::reciprocal`], to as many terms as the degree.
    pub fn reciprocal(&self) -> &Poly<S> {
        &self.reciprocal
    }

    /// Divides in place: the remainders are left in the rows below the degree, the quotients above.
    pub fn divide_lanes(&self, cx: Cx<S>, rows: &mut [S], lanes: usize) {
        let len = (rows.len() / lanes).saturating_sub(self.degree()).min(self.degree());
        if long_division_wins(&cx, len, self.degree(), lanes, 2.0) {
            long_division(cx, rows, lanes, &self.poly);
        } else {
            newton_division(cx, rows, lanes, &self.poly, &self.reciprocal);
        }
    }

    pub fn reduce(&self, cx: Cx<S>, poly: Poly<S>) -> Poly<S> {
        let mut rows = poly.into_vec();
        self.divide_lanes(cx, &mut rows, 1);
        rows.truncate(self.degree());
        Poly::new(rows)
    }

    pub fn mul(&self, cx: Cx<S>, a: &Poly<S>, b: &Poly<S>) -> Poly<S> {
        self.reduce(cx, a.mul(cx, b))
    }

    pub fn pow(&self, cx: Cx<S>, a: &Poly<S>, exponent: u64) -> Poly<S> {
        power(Poly::one(), &self.reduce(cx, a.clone()), exponent, |a, b| self.mul(cx, a, b))
    }

    /// None if `a` shares a factor with the modulus.
    pub fn inverse(&self, cx: Cx<S>, a: &Poly<S>) -> Option<Poly<S>> {
        let [gcd, inverse, _] = self.reduce(cx, a.clone()).extended_gcd(cx, &self.poly);
        (gcd.len() == 1).then_some(inverse)
    }
}
