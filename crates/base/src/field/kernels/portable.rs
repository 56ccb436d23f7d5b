//! Kernels on the field's scalar arithmetic: for any CPU, any field, and runs too short for a vector.

use std::sync::Arc;

use super::{Fold, Kernels};
use crate::field::Symbol;
use crate::field::scalar::{CustomArithmetic, Scalars, xor};

pub(super) struct Portable<S> {
    pub scalars: Arc<Scalars<S>>,
    pub binary: bool,
}

impl Fold {
    /// The fold by the kernels on slices, unless its runs are shorter than `shortest`.
    #[inline(always)]
    pub(super) fn by_runs<S: Symbol>(
        self,
        kernels: &impl Kernels<S>,
        portable: &Portable<S>,
        shortest: usize,
        data: &mut [S],
        c: S,
    ) {
        if self.len < shortest {
            return portable.fold(data, self, c);
        }
        for block in data.chunks_exact_mut(self.block) {
            match self.split(block) {
                (dst, Some(src)) => kernels.add_scaled(dst, c, src),
                (dst, None) => kernels.scale(dst, portable.scalars.add(c, S::ONE)),
            }
        }
    }
}

/// Runs `body` with `add` and `mul` bound, choosing the kind of field outside its loops.
macro_rules! with_arithmetic {
    ($self:ident, |$add:ident, $mul:ident| $body:expr) => {
        match &*$self.scalars {
            Scalars::Binary(logs) => {
                let ($add, $mul) = (xor::<S>, |a, b| logs.mul(a, b));
                $body
            }
            scalars => {
                let ($add, $mul) = (|a, b| scalars.add(a, b), |a, b| scalars.mul(a, b));
                $body
            }
        }
    };
}

/// The pairs (low, high, twiddle) of one layer of butterflies.
#[inline(always)]
fn for_each_pair<S: Symbol>(
    data: &mut [S],
    half: usize,
    twiddles: &[S],
    f: impl Fn(S, S, S) -> (S, S),
) {
    for (block, &t) in data.chunks_exact_mut(2 * half).zip(twiddles) {
        let (low, high) = block.split_at_mut(half);
        for (low, high) in low.iter_mut().zip(high) {
            (*low, *high) = f(*low, *high, t);
        }
    }
}

impl<S: Symbol> Portable<S> {
    /// A custom field's own kernels, for a run long enough to repay their copies.
    fn custom_for(&self, len: usize) -> Option<&dyn CustomArithmetic<S>> {
        self.scalars.custom().filter(|_| len >= 8)
    }
}

impl<S: Symbol> Kernels<S> for Portable<S> {
    fn symbol_cost(&self) -> f64 {
        match *self.scalars {
            Scalars::Binary(_) => 0.7,
            Scalars::Prime(..) => 1.2,
            Scalars::OddExtension(_) => 2.5,
            Scalars::Custom(ref custom) => custom.symbol_cost(),
        }
    }

    #[inline(never)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        with_arithmetic!(self, |add, _mul| dst
            .iter_mut()
            .zip(src)
            .for_each(|(d, &s)| *d = add(*d, s)));
    }

    #[inline(never)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        self.add_scaled(dst, self.scalars.neg(S::ONE), src);
    }

    #[inline(never)]
    fn scale(&self, dst: &mut [S], c: S) {
        dst.iter_mut().for_each(|d| *d = self.scalars.mul(c, *d));
    }

    #[inline(never)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        if let Some(custom) = self.custom_for(dst.len()) {
            return custom.combine(dst, src.len(), &[c], src, &[0]);
        }
        with_arithmetic!(self, |add, mul| for (d, &s) in dst.iter_mut().zip(src) {
            *d = add(*d, mul(c, s));
        });
    }

    #[inline(never)]
    fn mul(&self, dst: &mut [S], src: &[S]) {
        if let Some(custom) = self.custom_for(dst.len()) {
            let factors = dst.to_vec();
            dst.fill(S::ZERO);
            return custom.add_products(dst, &factors, src);
        }
        dst.iter_mut().zip(src).for_each(|(d, &s)| *d = self.scalars.mul(*d, s));
    }

    #[inline(never)]
    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        if let Some(custom) = self.custom_for(dst.len()) {
            return custom.add_products(dst, a, b);
        }
        with_arithmetic!(self, |add, mul| for ((d, &a), &b) in dst.iter_mut().zip(a).zip(b) {
            *d = add(*d, mul(a, b));
        });
    }

    #[inline(never)]
    fn dot(&self, a: &[S], b: &[S]) -> S {
        let pairs = a.iter().zip(b);
        with_arithmetic!(self, |add, mul| pairs.fold(S::ZERO, |sum, (&a, &b)| add(sum, mul(a, b))))
    }

    #[inline(never)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        if let Some(custom) = self.custom_for(width) {
            return custom.combine(dst, width, matrix, src, offsets);
        }
        let rows = dst.chunks_exact_mut(width).zip(matrix.chunks_exact(offsets.len()));
        with_arithmetic!(self, |add, mul| for (row, factors) in rows {
            for (&c, &offset) in factors.iter().zip(offsets) {
                for (d, &s) in row.iter_mut().zip(&src[offset..offset + width]) {
                    *d = add(*d, mul(c, s));
                }
            }
        });
    }

    #[inline(never)]
    fn fold(&self, data: &mut [S], Fold { block, to, from, len }: Fold, c: S) {
        with_arithmetic!(self, |add, mul| for block in data.chunks_exact_mut(block) {
            for i in 0..len {
                let term = if c == S::ONE { block[from + i] } else { mul(c, block[from + i]) };
                block[to + i] = add(block[to + i], term);
            }
        });
    }

    #[inline(never)]
    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        with_arithmetic!(self, |add, mul| for_each_pair(data, half, twiddles, |low, high, t| {
            let product = mul(t, high);
            if self.binary {
                (add(low, product), add(add(low, product), high))
            } else {
                (add(low, product), add(low, self.scalars.neg(product)))
            }
        }));
    }

    #[inline(never)]
    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        with_arithmetic!(self, |add, mul| for_each_pair(data, half, twiddles, |low, high, t| {
            let sum = add(low, high);
            if self.binary {
                (add(low, mul(t, sum)), sum)
            } else {
                (sum, mul(t, add(low, self.scalars.neg(high))))
            }
        }));
    }
}
