//! Functions as polynomials in x and y over one denominator in x, and their values and expansions.

use super::branch::{Local, quotient};
use super::vector::Vector;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::field::integers::power;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Poly, multiply_lanes};

pub struct Functions<S> {
    /// The numerators one after another, each with an entry for each power of y.
    numerators: Vector<S>,
    y_len: usize,
    denominator: Poly<S>,
}

impl<S: Symbol> Functions<S> {
    pub fn new(numerators: &[Vector<S>], denominator: Poly<S>) -> Self {
        Self { numerators: Vector::join(numerators), y_len: numerators[0].width(), denominator }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.numerators.data()) + size_of_val(&self.denominator[..])
    }

    /// A row for each power of y, of its coefficient in each function at this x. None where the
    /// denominator vanishes.
    pub fn fibre(&self, cx: Cx<S>, x: S) -> Option<Matrix<S>> {
        let denominator = self.denominator.evaluate(&cx, x);
        if denominator.is_zero() {
            return None;
        }
        let width = self.numerators.width();
        let mut powers: Vec<S> = cx.powers(x).take(self.numerators.len()).collect();
        cx.scale(&mut powers, cx.inv(denominator));
        let mut entries = vec![S::ZERO; width];
        cx.add_matrix_product(&mut entries, &powers, self.numerators.data(), width);
        Some(Matrix::new(width / self.y_len, self.y_len, entries).transposed(&cx))
    }

    /// The coefficients of t^lowest and onwards, `terms` of them, in each function's expansion.
    pub fn expand(&self, cx: Cx<S>, at: &Local<S>, lowest: i64, terms: usize) -> Vec<Poly<S>> {
        // In the coordinate c, which is x or 1/x, the denominator is (c − c(0))^zeros·cofactor.
        let degree = self.numerators.len().saturating_sub(1) as i64;
        let (zeros, cofactor) = match at.centre {
            Some(centre) => {
                let (zeros, rest) =
                    without_factor(cx, &self.denominator, &Poly::linear(&cx, centre));
                (zeros as i64, rest)
            }
            None => {
                let len = self.denominator.len();
                (degree + 1 - len as i64, self.denominator.reversed(len))
            }
        };
        let pole = zeros * at.ramification as i64 + ((self.y_len - 1) * at.y_pole) as i64;
        let skipped = lowest + pole;
        let precision = (skipped + terms as i64).max(1) as usize;
        let rows = self.numerators.len().max(cofactor.len());
        let _room = cx.reserve::<S>(
            (precision + rows).saturating_mul(rows + 2 * self.numerators.width()),
            "an expansion at a place",
        );

        let [c, y] = at.coordinates(cx, precision + at.ramification);
        let powers = series_powers(cx, &c, rows, precision);
        let mut coefficients = match at.centre {
            Some(_) => self.numerators.data().to_vec(),
            None => self.numerators.rows().rev().flatten().copied().collect(),
        };
        coefficients.resize(rows * self.numerators.width(), S::ZERO);
        let coefficients = Matrix::new(rows, self.numerators.width(), coefficients);

        let cofactor = Poly::new(powers.apply(&cx, &cofactor.padded(rows)));
        let unit = series_power(cx, &c.high(at.ramification), -zeros, precision);
        let mut factor = quotient(cx, &unit, &cofactor, precision);
        let mut y_powers: Vec<Poly<S>> = Vec::new();
        for missing in (0..self.y_len).rev() {
            cx.check();
            y_powers.push(factor.shifted(missing * at.y_pole).truncated(precision));
            factor = factor.mul_truncated(cx, &y, precision);
        }
        // Products of series are the costly step, so they go to the powers or to the functions,
        // whichever are fewer.
        let sums = if rows < self.numerators.width() / self.y_len {
            sums_of_monomials(cx, &coefficients, &powers, &y_powers)
        } else {
            let composed = coefficients.transposed(&cx).mul(cx, &powers);
            let y_powers: Vec<&[S]> = y_powers.iter().map(|power| &power[..]).collect();
            multiply_lanes(cx, &composed.rows().collect::<Vec<_>>(), &y_powers, 1)
        };
        let window = |sum: Vec<S>| {
            let series = Poly::new(sum).high(skipped.max(0) as usize);
            series.shifted(((-skipped).max(0) as usize).min(terms)).truncated(terms)
        };
        sums.into_iter().map(window).collect()
    }
}

/// Each function's series, to the precision of `powers`, from those of the monomials. Row i of
/// `coefficients` goes with power i, and holds each function's entry for each power of y.
fn sums_of_monomials<S: Symbol>(
    cx: Cx<S>,
    coefficients: &Matrix<S>,
    powers: &Matrix<S>,
    y_powers: &[Poly<S>],
) -> Vec<Vec<S>> {
    let (y_len, precision) = (y_powers.len(), powers.width());
    let mut monomials = Matrix::zero(0, precision);
    let mut weights = Matrix::zero(coefficients.width() / y_len, powers.height() * y_len);
    for (i, power) in powers.rows().enumerate() {
        let power = Poly::from_slice(power);
        for y_power in y_powers {
            cx.check();
            monomials.push_row(&power.mul_truncated(cx, y_power, precision));
        }
        for (function, entries) in coefficients.row(i).chunks_exact(y_len).enumerate() {
            weights.row_mut(function)[i * y_len..][..y_len].copy_from_slice(entries);
        }
    }
    weights.mul(cx, &monomials).rows().map(<[S]>::to_vec).collect()
}

/// How often `factor` divides a nonzero polynomial, and what is left without it.
pub fn without_factor<S: Symbol>(cx: Cx<S>, poly: &Poly<S>, factor: &Poly<S>) -> (usize, Poly<S>) {
    let (mut count, mut rest) = (0, poly.clone());
    while let Some(quotient) = rest.div_exact(cx, factor) {
        (count, rest) = (count + 1, quotient);
    }
    (count, rest)
}

/// The first `count` powers of a series, as rows.
fn series_powers<S: Symbol>(
    cx: Cx<S>,
    series: &Poly<S>,
    count: usize,
    precision: usize,
) -> Matrix<S> {
    let next = |power: &Poly<S>| {
        cx.check();
        Some(power.mul_truncated(cx, series, precision))
    };
    let powers = std::iter::successors(Some(Poly::one()), next).take(count);
    Matrix::from_rows(precision, powers.map(Poly::into_vec))
}

/// A power of either sign of an invertible series.
fn series_power<S: Symbol>(cx: Cx<S>, unit: &Poly<S>, exponent: i64, precision: usize) -> Poly<S> {
    let base = match exponent {
        ..0 => unit.inverse_series(cx, precision),
        _ => unit.truncated(precision),
    };
    let mul = |a: &Poly<S>, b: &Poly<S>| a.mul_truncated(cx, b, precision);
    power(Poly::one(), &base, exponent.unsigned_abs(), mul)
}
