//! The dimensions of a code's hulls and of its square.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Size, StandardForm};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::{Cx, Result};

/// A batch of products misses what is left of the square with a chance below 2^−this. There are
/// at most 2^24 batches, so the dimension is too small with a chance below 2^−100.
const CERTAINTY_BITS: f64 = 124.0;

#[derive(Debug, PartialEq)]
pub struct Invariants {
    pub hull: usize,
    /// If the alphabet is a square.
    pub hermitian_hull: Option<usize>,
    pub square: usize,
}

impl Invariants {
    /// Refuses a code whose standard form and hull alone would take too long.
    pub fn check_time<S: Symbol>(cx: Cx<S>, size: Size) -> Result<()> {
        check_time(cx, 2.0 * size.n as f64 * (size.smaller_side().k as f64).powi(2), "the hull")
    }

    pub fn of<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>) -> Result<Self> {
        let conjugation = cx.degree().is_multiple_of(2).then(|| cx.order().isqrt());
        // A code and its dual have the same hull, and conjugate Hermitian ones.
        let (hull, hermitian_hull) = form.on_smaller_side(cx, |form| {
            let hull = |exponent| hull_dimension(cx, form, exponent);
            (hull(1), conjugation.map(hull))
        });
        Ok(Self { hull, hermitian_hull, square: square_dimension(cx, form)? })
    }
}

fn check_time<S: Symbol>(cx: Cx<S>, products: f64, what: &str) -> Result<()> {
    // Sums of products stay in registers, which halves their cost.
    cx.work.check_time(products * cx.symbol_cost() / 2e9, what, "take a shorter code")
}

/// Under Σ uᵢ·vᵢ^exponent: the corank of the rows' Gram matrix, which is I + A·Āᵀ.
pub(super) fn hull_dimension<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>, exponent: u64) -> usize {
    let (k, parity) = (form.information.len(), &form.parity);
    if k == 0 {
        return 0;
    }
    let _room = cx.reserve::<S>(parity.entries().len() + k * k, "the hull");
    let mut conjugate = parity.transposed(&cx);
    if exponent > 1 {
        let conjugates: Vec<S> = cx.elements().map(|a| cx.pow(a, exponent)).collect();
        for i in 0..conjugate.height() {
            cx.check();
            conjugate.row_mut(i).iter_mut().for_each(|a| *a = conjugates[a.index()]);
        }
    }
    let mut gram = parity.mul(cx, &conjugate);
    (0..k).for_each(|i| gram.row_mut(i)[i] = cx.add(gram.row(i)[i], S::ONE));
    k - gram.row_reduce(cx).len()
}

/// The rows' squares are independent on the information set, where their other products vanish.
/// Those k²/2 others span the same as Σ uᵢ·vⱼ·aᵢ·aⱼ over i ≠ j, for far fewer random u and v.
fn square_dimension<S: Symbol>(cx: Cx<S>, form: &StandardForm<S>) -> Result<usize> {
    let (k, r, parity) = (form.information.len(), form.redundancy.len(), &form.parity);
    let _room = cx.reserve::<S>(k * r, "the square");
    let product = |a: Matrix<S>, b: &Matrix<S>| {
        let mut entries = a.into_entries();
        cx.mul_slice(&mut entries, b.entries());
        Matrix::new(b.height(), b.width(), entries)
    };
    let squares = product(parity.clone(), parity);
    // A nonzero bilinear form vanishes with a chance of at most 1 − (1 − 1/q)².
    let miss = 1.0 - (1.0 - 1.0 / cx.order() as f64).powi(2);
    let least_batch = (CERTAINTY_BITS / -miss.log2()).ceil() as usize;

    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let (mut span, mut gained) = (Matrix::zero(0, r), 0);
    while span.height() < r {
        let known = span.height();
        let batch = least_batch + (2 * gained).min(r - known);
        let products = 3.0 * (batch * k) as f64 + ((known + batch) as f64).powi(2);
        check_time(cx, products * r as f64, "the square")?;
        let _room = cx.reserve::<S>(2 * (batch * (k + r) + known * r), "the square");
        let mut random = || {
            let row = |_| {
                cx.check();
                cx.random_vector(k, rng)
            };
            Matrix::from_rows(k, (0..batch).map(row))
        };
        let (u, v) = (random(), random());
        let mut samples = product(u.mul(cx, parity), &v.mul(cx, parity)).into_entries();
        cx.sub_slice(&mut samples, product(u, &v).mul(cx, &squares).entries());
        samples.chunks_exact(r).for_each(|sample| span.push_row(sample));
        gained = span.row_reduce(cx).len() - known;
        if gained == 0 {
            break;
        }
    }
    Ok(k + span.height())
}
